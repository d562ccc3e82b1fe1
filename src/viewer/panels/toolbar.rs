//! The bar along the top: files, the back end, and ways to take the view elsewhere.

use egui::{Align, Button, Label, Layout, RichText, Ui};

use crate::viewer::input::keys;
use crate::viewer::results::Results;
use crate::viewer::state::{Action, BACKENDS, State};

/// The entries of the Export menu, and their keys. Files go to the current folder.
#[rustfmt::skip]
const EXPORTS: [(&str, &str, Action); 5] = [
    ("Screenshot", "F12", Action::Screenshot { has_labels: false }),
    ("Screenshot with labels", "Shift+F12", Action::Screenshot { has_labels: true }),
    ("Turntable as a GIF", "Ctrl+E", Action::ExportTurntable),
    ("Saved view", "Ctrl+S", Action::SaveView),
    ("Copy as command", "Ctrl+C", Action::CopyCommand),
];

pub(super) fn show(ui: &mut Ui, state: &mut State, results: &Results) {
    ui.horizontal_centered(|ui| {
        button(
            ui,
            state,
            "Open…",
            "Open models or a saved view (Ctrl+O)",
            Action::Open,
        );
        ui.menu_button("Export", |ui| {
            for (label, key, action) in EXPORTS {
                if ui
                    .add(Button::new(label).shortcut_text(keys::for_this_system(key)))
                    .clicked()
                {
                    state.apply(action);
                }
            }
        });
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
                .on_hover_text("List the keys (F1)");
            button(
                ui,
                state,
                "Lessons",
                "The classic algorithms, a step at a time",
                Action::OpenLesson,
            );
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                playlist(ui, state, results)
            });
        });
    });
}

fn button(ui: &mut Ui, state: &mut State, label: &str, help: &str, action: Action) {
    if ui.button(label).on_hover_text(help).clicked() {
        state.apply(action);
    }
}

fn playlist(ui: &mut Ui, state: &mut State, results: &Results) {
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
    // It names the picture, which may lag behind the list.
    if let (Some(open), Some(shown)) = (&state.open, &results.shown) {
        let model = &shown.job.scene.model;
        let is_current = open.label == *model && open.source == *state.playlist.current();
        let text = match count > 1 && is_current {
            true => format!("{}   ({position} of {count})", model.name),
            false => model.name.to_string(),
        };
        ui.add(Label::new(RichText::new(text).strong()).truncate());
    }
}
