//! What is said over the picture: progress, faults, messages and legends.

use egui::{Align2, Label, ProgressBar, Rect, RichText, Ui, vec2};

use super::widgets::{Card, key, rgb};
use crate::base::text::{safe, thousands};
use crate::viewer::results::Results;
use crate::viewer::state::{Action, Message, Mode, Request, State};
use crate::viewer::theme;
use crate::viewer::work::Findings;

/// How long a message that is no error stays, and how long the note of a key does.
const MESSAGE_SECONDS: f64 = 5.0;
const KEY_NOTE_SECONDS: f64 = 1.5;
/// The points at the bottom left that the axes take.
const GIZMO_WIDTH: f32 = 110.0;

pub(super) fn show(ui: &Ui, area: Rect, state: &mut State, results: &Results) {
    let card = |name, pivot: Align2, margin: f32| Card {
        name,
        pivot,
        at: pivot.pos_in_rect(&area.shrink2(vec2(10.0, margin))),
        max_width: (area.width() - 40.0).min(600.0),
        has_controls: false,
    };
    middle(
        ui,
        card("middle", Align2::CENTER_CENTER, 0.0),
        state,
        results,
    );

    let mut corner = card("corner", Align2::RIGHT_BOTTOM, 10.0);
    corner.max_width = corner.max_width.min(area.width() - GIZMO_WIDTH - 20.0);
    if let Some(done) = results.exporting {
        corner.has_controls = true;
        corner.show(ui, |ui| {
            progress(ui, "Writing the turntable", done);
            if ui.button("Cancel").clicked() {
                state.requests.push(Request::CancelExport);
            }
        });
    } else if let Some(findings) = results
        .findings()
        .filter(|findings| findings.legend.is_some())
    {
        corner.has_controls = !findings.spots.is_empty();
        corner.show(ui, |ui| legend(ui, state, findings));
    } else if let Some(&first) = state.selected.first().filter(|_| !state.is_stereo()) {
        let text = match state.selected.len() {
            1 => state.object_name(first),
            count => format!("{} objects", thousands(count as u64)),
        };
        corner.show(ui, |ui| {
            drop(ui.add(Label::new(RichText::new(text).color(theme::SELECTION)).truncate()))
        });
    }

    if let Some(note) = unexpired(ui, &mut state.key_note, KEY_NOTE_SECONDS) {
        let card = card("key", Align2::CENTER_BOTTOM, 72.0);
        card.show(ui, |ui| {
            drop(ui.label(RichText::new(&note.text).strong().size(16.0)))
        });
    }
    message(ui, card("message", Align2::CENTER_TOP, 48.0), state);
}

fn middle(ui: &Ui, mut card: Card, state: &mut State, results: &Results) {
    let shown = results.shown.as_ref().map(|shown| &shown.job);
    let awaited = (state.job())
        .filter(|job| results.is_busy && shown.is_none_or(|shown| !shown.is_like(job)));
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        card.show(ui, |ui| drop(ui.heading("Drop to open")));
    } else if let Some((name, done)) = &results.loading {
        card.show(ui, |ui| {
            progress(ui, &format!("Loading {}", safe(name)), *done)
        });
    } else if let Some(job) = awaited {
        let text = format!(
            "Drawing {} ({})…",
            job.scene.model.name,
            job.captions().join("; ")
        );
        card.show(ui, |ui| drop(ui.label(text)));
    } else if let Some(fault) = &results.fault {
        card.show(ui, |ui| drop(ui.colored_label(theme::ERROR, fault)));
    } else if state.open.is_none() {
        card.show(ui, |ui| {
            drop(ui.label("Drop a model file here, or press Ctrl+O"))
        });
    } else if let Some(cause) = results
        .findings()
        .and_then(|findings| findings.emptiness.as_ref())
    {
        (card.has_controls, card.max_width) = (true, card.max_width.min(420.0));
        card.show(ui, |ui| emptiness(ui, state, cause));
    }
}

fn progress(ui: &mut Ui, text: &str, done: f32) {
    ui.label(text);
    ui.add(
        ProgressBar::new(done)
            .desired_width(240.0)
            .desired_height(8.0),
    );
}

fn emptiness(ui: &mut Ui, state: &mut State, cause: &str) {
    let (first, rest) = cause.split_at(1);
    ui.label(format!("{}{rest}.", first.to_uppercase()));
    ui.horizontal(|ui| {
        if ui.button("Frame the model").on_hover_text("Home").clicked() {
            (state.shot.camera.near, state.shot.camera.far) = (None, None);
            state.apply(Action::FrameAll);
        }
        let is_reduced = state.hidden_count() > 0 || state.section_side().is_some();
        if is_reduced && ui.button("Show all of it").clicked() {
            state.shot.selection.section = None;
            state.apply(Action::ShowAll);
            state.apply(Action::FrameAll);
        }
    });
}

fn legend(ui: &mut Ui, state: &mut State, findings: &Findings) {
    let Some(legend) = &findings.legend else {
        return;
    };
    ui.label(&legend.summary);
    ui.horizontal_wrapped(|ui| {
        for (colour, text) in &legend.keys {
            key(ui, rgb(*colour), text);
        }
        let has_rings = !findings.spots.is_empty() && state.lab.mode == Mode::Difference;
        if has_rings
            && ui
                .small_button("Jump to a ring")
                .on_hover_text("J")
                .clicked()
        {
            state.apply(Action::JumpToDifference(1));
        }
    });
}

/// Drops a message that has had its time. An error stays.
fn unexpired<'a>(ui: &Ui, slot: &'a mut Option<Message>, seconds: f64) -> Option<&'a Message> {
    let (message, now) = (slot.as_mut()?, ui.ctx().time());
    let left = seconds - (now - *message.since.get_or_insert(now));
    match message.is_error {
        true => {}
        false if left > 0.0 => ui.ctx().request_repaint_after_secs(left as f32),
        false => *slot = None,
    }
    slot.as_ref()
}

fn message(ui: &Ui, mut card: Card, state: &mut State) {
    let Some(message) = unexpired(ui, &mut state.message, MESSAGE_SECONDS) else {
        return;
    };
    let mut is_dismissed = false;
    card.has_controls = message.is_error;
    card.show(ui, |ui| {
        let lines: Vec<_> = message.text.lines().map(safe).collect();
        let text = RichText::new(lines.join("\n"));
        if message.is_error {
            ui.add(Label::new(text.color(theme::ERROR)).selectable(true));
            is_dismissed = ui.button("Dismiss").on_hover_text("Esc").clicked();
        } else {
            ui.label(text);
        }
    });
    state.message.take_if(|_| is_dismissed);
}
