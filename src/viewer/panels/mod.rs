//! What the window shows: a file for each panel.

mod camera;
mod gizmo;
mod ground;
mod key_list;
mod lab;
mod lighting;
mod model;
mod notices;
mod picture;
mod pixel;
mod status_bar;
mod timings;
mod toolbar;
mod viewport;
mod widgets;

use egui::{CentralPanel, Panel, ScrollArea, Ui, Vec2, vec2};

use super::input::pointer::Pointer;
use super::results::Results;
use super::state::{State, Tab};
use super::theme;

const TOOLBAR_HEIGHT: f32 = 36.0;
const STATUS_HEIGHT: f32 = 26.0;
const SIDE_WIDTH: f32 = 320.0;
/// The points that the panels take from the window.
pub(super) const AROUND_PICTURE: Vec2 = vec2(SIDE_WIDTH, TOOLBAR_HEIGHT + STATUS_HEIGHT);

const TABS: [(Tab, &str); 5] = [
    (Tab::Picture, "Picture"),
    (Tab::Model, "Model"),
    (Tab::Lab, "Lab"),
    (Tab::Timings, "Timings"),
    (Tab::Pixel, "Pixel"),
];

/// What the panels remember from frame to frame.
#[derive(Default)]
pub(super) struct Panels {
    pointer: Pointer,
    is_moving_divider: Option<bool>,
    typed_path: String,
}

impl Panels {
    pub fn show(&mut self, ui: &mut Ui, state: &mut State, results: &Results) {
        (Panel::top("toolbar").exact_size(TOOLBAR_HEIGHT))
            .frame(theme::panel(8, 0))
            .show(ui, |ui| toolbar::show(ui, state));
        (Panel::bottom("status").exact_size(STATUS_HEIGHT))
            .frame(theme::panel(10, 0))
            .show(ui, |ui| status_bar::show(ui, state, results));
        if state.shows.panel {
            (Panel::right("side").exact_size(SIDE_WIDTH).resizable(false))
                .frame(theme::panel(10, 8))
                .show(ui, |ui| self.side(ui, state, results));
        }
        CentralPanel::no_frame().show(ui, |ui| {
            let area = ui.max_rect();
            self.viewport(ui, state, results);
            if state.shows.axes {
                gizmo::show(ui, area, state, results);
            }
            if !state.shows.panel {
                pixel::card(ui, area, state, results);
            }
            notices::show(ui, area, state, results);
        });
        if state.shows.keys {
            key_list::show(ui, state);
        }
    }

    fn side(&mut self, ui: &mut Ui, state: &mut State, results: &Results) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            for (tab, name) in TABS {
                ui.selectable_value(&mut state.tab, tab, name);
            }
        });
        ui.separator();
        let scroll = ScrollArea::vertical().id_salt(state.tab as u8);
        scroll.auto_shrink(false).show(ui, |ui| match state.tab {
            Tab::Picture => {
                picture::show(ui, state);
                camera::show(ui, state, results);
                lighting::show(ui, &mut state.shot.settings);
                picture::transform(ui, state);
            }
            Tab::Model => model::show(ui, state, results, &mut self.typed_path),
            Tab::Lab => lab::show(ui, state, results),
            Tab::Timings => timings::show(ui, state, results),
            Tab::Pixel => pixel::show(ui, state, results),
        });
    }
}
