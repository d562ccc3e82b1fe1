//! What is said over the picture: progress, faults, messages and legends.

use egui::{Align2, Label, ProgressBar, Rect, RichText, Ui, vec2};

use super::widgets::{Card, key, rgb};
use crate::base::text::safe;
use crate::viewer::results::Results;
use crate::viewer::state::State;
use crate::viewer::theme;

/// A message that is no error goes after this long.
const MESSAGE_SECONDS: f64 = 5.0;

pub(super) fn show(ui: &Ui, area: Rect, state: &mut State, results: &Results) {
    let card = |name, pivot: Align2, margin: f32| Card {
        name,
        pivot,
        at: pivot.pos_in_rect(&area.shrink2(vec2(10.0, margin))),
        most_width: (area.width() - 40.0).min(600.0),
        has_controls: false,
    };
    let middle = card("middle", Align2::CENTER_CENTER, 0.0);
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        middle.show(ui, |ui| drop(ui.heading("Drop to open")));
    } else if let Some((name, done)) = &results.loading {
        middle.show(ui, |ui| {
            ui.label(format!("Loading {}", safe(name)));
            ui.add(
                ProgressBar::new(*done)
                    .desired_width(260.0)
                    .desired_height(8.0),
            );
        });
    } else if let Some(fault) = &results.fault {
        middle.show(ui, |ui| drop(ui.colored_label(theme::ERROR, fault)));
    } else if state.open.is_none() {
        middle.show(ui, |ui| {
            drop(ui.label("Drop a model file here, or press Ctrl+O"))
        });
    }

    if let Some(legend) = results
        .shown
        .as_ref()
        .and_then(|shown| shown.legend.as_ref())
    {
        let mut card = card("legend", Align2::RIGHT_BOTTOM, 10.0);
        // The axes are drawn in the other corner.
        card.most_width = card.most_width.min(area.width() - 130.0);
        card.show(ui, |ui| {
            ui.label(&legend.summary);
            ui.horizontal_wrapped(|ui| {
                for (colour, text) in &legend.keys {
                    key(ui, rgb(*colour), text);
                }
            });
        });
    }
    message(ui, card("message", Align2::CENTER_TOP, 48.0), state);
}

fn message(ui: &Ui, mut card: Card, state: &mut State) {
    let Some(message) = &mut state.message else {
        return;
    };
    let now = ui.ctx().time();
    let left = MESSAGE_SECONDS - (now - *message.since.get_or_insert(now));
    let mut is_over = !message.is_error && left <= 0.0;
    if !is_over {
        card.has_controls = message.is_error;
        card.show(ui, |ui| {
            let lines: Vec<_> = message.text.lines().map(safe).collect();
            let text = RichText::new(lines.join("\n"));
            if message.is_error {
                ui.add(Label::new(text.color(theme::ERROR)).selectable(true));
                is_over = ui.button("Dismiss").on_hover_text("Esc").clicked();
            } else {
                ui.label(text);
                ui.ctx().request_repaint_after_secs(left as f32);
            }
        });
    }
    if is_over {
        state.message = None;
    }
}
