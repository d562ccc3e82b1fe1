//! The bar along the bottom: the frame's time, size and device, and the model's warnings.

use egui::{Align, Button, Label, Layout, RichText, Ui};

use crate::Antialiasing;
use crate::base::text::thousands;
use crate::viewer::results::{Results, Shown};
use crate::viewer::state::{Action, State, Tab};
use crate::viewer::theme;

pub(super) fn show(ui: &mut Ui, state: &mut State, results: &Results) {
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 14.0;
        let Some(open) = &state.open else {
            return;
        };
        let warnings = results.warnings(&open.model).len();
        if warnings > 0 {
            let text = format!("{warnings} warning{}", if warnings > 1 { "s" } else { "" });
            let button = Button::new(RichText::new(text).color(theme::WARNING)).frame(false);
            if ui.add(button).on_hover_text("Show them").clicked() {
                state.apply(Action::ShowTab(Tab::Model));
            }
        }
        if let Some(Shown { job, .. }) = &results.shown {
            let [width, height] = job.size();
            ui.weak(format!(
                "{} triangles",
                thousands(job.scene.triangle_count() as u64)
            ));
            ui.weak(format!("{width} x {height}"));
        }
        if results.is_busy {
            ui.colored_label(theme::WARNING, "drawing…");
        } else if (results.shown.as_ref()).is_some_and(|shown| shown.is_draft) {
            ui.colored_label(theme::WARNING, "draft");
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 8.0;
            let samples = results.samples();
            let share = ui.available_width() / samples.len().max(1) as f32 - 8.0;
            for (side, sample) in samples.iter().enumerate() {
                ui.scope(|ui| {
                    ui.set_max_width(share);
                    ui.label(format!("{} {}", sample.backend, sample.time_text()));
                    let shot = results
                        .shown
                        .iter()
                        .flat_map(|shown| &shown.job.shots)
                        .nth(side);
                    let antialiasing = (shot.map(|shot| shot.settings.antialiasing))
                        .filter(|&antialiasing| antialiasing != Antialiasing::None);
                    let notes = [
                        Some(sample.device_in_brief()),
                        antialiasing.map(Antialiasing::name),
                        sample.caveat(),
                    ];
                    let notes: Vec<_> = notes.into_iter().flatten().collect();
                    let device = Label::new(RichText::new(notes.join("; ")).weak());
                    ui.add(device.truncate()).on_hover_text(&sample.device);
                });
            }
        });
    });
}
