//! The bar along the top: files, the back end, and ways to take the view elsewhere.

use egui::{Align, Button, Label, Layout, RichText, Ui};

use crate::base::text::safe;
use crate::viewer::state::{Action, BACKENDS, State};

/// In a window narrower than this, the longer labels are cut short.
const FULL_LABELS_WIDTH: f32 = 960.0;

pub(super) fn show(ui: &mut Ui, state: &mut State) {
    let is_roomy = ui.available_width() >= FULL_LABELS_WIDTH;
    let label = |long, short| if is_roomy { long } else { short };
    ui.horizontal_centered(|ui| {
        button(
            ui,
            state,
            "Open…",
            "Open models or a saved view (Ctrl+O)",
            Action::Open,
        );
        ui.separator();
        for backend in BACKENDS {
            (ui.selectable_value(&mut state.shot.backend, backend, backend.name()))
                .on_hover_text("Who draws the picture (Space)");
        }
        ui.separator();
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.toggle_value(&mut state.shows.panel, "Panel")
                .on_hover_text("Show the side panel (N)");
            ui.toggle_value(&mut state.shows.keys, "Keys")
                .on_hover_text("List the keys (H)");
            ui.separator();
            let help = "Save the picture in the current folder (F12)";
            button(
                ui,
                state,
                label("Screenshot", "Shot"),
                help,
                Action::Screenshot,
            );
            let help = "Save these settings in the current folder, for --view (Ctrl+S)";
            button(
                ui,
                state,
                label("Save view", "Save"),
                help,
                Action::SaveView,
            );
            let help = "Copy the `rasterlab render` line for this picture (Ctrl+C)";
            button(
                ui,
                state,
                label("Copy as command", "Copy"),
                help,
                Action::CopyCommand,
            );
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                playlist(ui, state);
            });
        });
    });
}

fn button(ui: &mut Ui, state: &mut State, label: &str, help: &str, action: Action) {
    if ui.button(label).on_hover_text(help).clicked() {
        state.apply(action);
    }
}

fn playlist(ui: &mut Ui, state: &mut State) {
    let (position, count) = state.playlist.position();
    for (label, help, by) in [
        ("<", "The model before (Left)", -1),
        (">", "The next model (Right)", 1),
    ] {
        let button = ui.add_enabled(count > 1, Button::new(label));
        if button.on_hover_text(help).clicked() {
            state.apply(Action::Step(by));
        }
    }
    if let Some(open) = &state.open {
        let name = safe(&open.source.name()).into_owned();
        let text = match count > 1 && open.source == *state.playlist.current() {
            true => format!("{name}   ({position} of {count})"),
            false => name,
        };
        ui.add(Label::new(RichText::new(text).strong()).truncate());
    }
}
