//! The list of keys, with what each is set to.

use egui::{Align2, Area, Frame, Grid, Id, Order, RichText, ScrollArea, Ui};

use crate::viewer::input::keys::{Binding, GROUPS, SECOND_COLUMN, for_this_system};
use crate::viewer::state::State;
use crate::viewer::theme;

pub(super) fn show(ui: &Ui, state: &State) {
    let height = ui.ctx().content_rect().height() - 60.0;
    let area = Area::new(Id::unique("keys")).order(Order::Foreground);
    (area.anchor(Align2::CENTER_CENTER, [0.0, 0.0])).show(ui.ctx(), |ui| {
        Frame::window(ui.style()).inner_margin(14.0).show(ui, |ui| {
            ui.spacing_mut().interact_size.y = 15.0;
            let scroll = ScrollArea::vertical().min_scrolled_height(height);
            scroll.max_height(height).show(ui, |ui| {
                ui.weak("Shift steps back through the values of a setting.");
                ui.horizontal_top(|ui| {
                    ui.spacing_mut().item_spacing.x = 24.0;
                    let columns = [&GROUPS[..SECOND_COLUMN], &GROUPS[SECOND_COLUMN..]];
                    for (column, groups) in columns.into_iter().enumerate() {
                        let grid = Grid::new(column).spacing([12.0, 3.0]).min_col_width(76.0);
                        grid.show(ui, |ui| rows(ui, groups, state));
                    }
                });
            });
        });
    });
}

fn rows(ui: &mut Ui, groups: &[(&str, &[Binding])], state: &State) {
    for (index, (title, bindings)) in groups.iter().enumerate() {
        if index > 0 {
            ui.end_row();
        }
        ui.label(RichText::new(*title).strong().size(14.0));
        ui.end_row();
        for binding in *bindings {
            let label = for_this_system(binding.label);
            ui.label(RichText::new(label).monospace().color(theme::BLUE));
            ui.label(binding.help);
            ui.colored_label(theme::GOOD, (binding.status)(state));
            ui.end_row();
        }
    }
}
