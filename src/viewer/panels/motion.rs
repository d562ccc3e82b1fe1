//! A model's own animations and cameras, and the playing of turntables and keyframes.

use egui::Ui;

use super::widgets::{choice, row, section, slider};
use crate::viewer::state::{Action, Mode, Names, State};

/// Shows nothing for a model that has neither animations nor cameras.
pub(super) fn show(ui: &mut Ui, state: &mut State) {
    let Some(open) = &state.open else { return };
    let clips = open.model.animations().into_iter();
    let (animations, cameras) = (
        Names(clips.map(|clip| clip.name).collect()),
        Names(open.model.cameras()),
    );
    if animations.0.is_empty() && cameras.0.is_empty() {
        return;
    }
    section(ui, "In this model", true, |ui| {
        let playing = animations.find(Some(state.loading.animation.as_deref().unwrap_or("0")));
        let playing = playing.filter(|_| state.loading.time.is_some());
        if let Some(name) = choose(ui, "Animation", &animations, playing, "at rest") {
            state.choose_animation(name);
        }
        if let (Some(duration), None) = (state.clip_duration(), state.playback.position()) {
            let mut time = state.loading.time.unwrap_or_default();
            if slider(ui, "Seconds", &mut time, 0.0..=duration).changed() {
                state.pin_camera();
                (state.loading.time, state.playback.is_playing) = (Some(time), false);
            }
            row(ui, "", |ui| play_button(ui, state));
        }
        let chosen = cameras.find(state.file_camera_name());
        if let Some(name) = choose(ui, "Camera", &cameras, chosen, "free") {
            state.look_through(name);
        }
    });
}

/// A list of the names, if there are any. Gives a new choice, as a flag would have it.
fn choose(
    ui: &mut Ui,
    label: &str,
    names: &Names,
    mut chosen: Option<usize>,
    none: &str,
) -> Option<Option<String>> {
    let name = |index: Option<usize>| index.map_or(none.into(), |index| names.label(index));
    let has_changed = !names.0.is_empty() && choice(ui, label, &mut chosen, &names.choices(), name);
    has_changed.then(|| chosen.map(|index| names.argument(index)))
}

/// The controls of the keyframes, or else of the turntable.
pub(super) fn playback(ui: &mut Ui, state: &mut State) {
    if state.lab.mode == Mode::PainterOrder {
        return;
    }
    if let Some((mut frame, frames)) = state.playback.position() {
        row(ui, "Keyframes", |ui| play_button(ui, state));
        if slider(ui, "Frame", &mut frame, 0..=frames - 1).changed() {
            state.playback.is_playing = false;
            state.seek(frame);
        }
        return;
    }
    row(ui, "Turntable", |ui| {
        // While there is an animation, Play is that one's.
        if state.clip_duration().is_none() {
            play_button(ui, state);
        }
        if ui.button("Export a GIF").on_hover_text("Ctrl+E").clicked() {
            state.apply(Action::ExportTurntable);
        }
    });
}

pub(super) fn play_button(ui: &mut Ui, state: &mut State) {
    let label = if state.playback.is_playing {
        "Pause"
    } else {
        "Play"
    };
    let button = egui::Button::new(label).min_size(egui::vec2(54.0, 0.0));
    if ui.add(button).on_hover_text("P").clicked() {
        state.apply(Action::TogglePlaying);
    }
}
