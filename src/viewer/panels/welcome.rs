//! A line that tells a newcomer what the program is for.

use egui::{Align, Button, Layout, RichText, Ui};

use crate::viewer::state::{Action, Mode, Pick, Setting, State};
use crate::viewer::theme;

/// In a window narrower than this, only the things to try fit.
const FULL_TEXT_WIDTH: f32 = 960.0;

pub(super) fn show(ui: &mut Ui, state: &mut State) {
    let pixel = [
        state.shot.settings.width / 2,
        state.shot.settings.height / 2,
    ];
    let offers = [
        (
            "Switch the back end",
            "Space",
            Action::Cycle(Setting::Backend, 1),
        ),
        ("Compare two", "B", Action::SetMode(Mode::Divider)),
        (
            "Click a pixel",
            "Any pixel of the picture tells how it got its colour",
            Action::Pick(Pick { side: 0, pixel }),
        ),
        (
            "Open a lesson",
            "The classic algorithms, a step at a time",
            Action::OpenLesson,
        ),
    ];
    ui.horizontal_centered(|ui| {
        ui.spacing_mut().item_spacing.x = 14.0;
        ui.label(match ui.available_width() >= FULL_TEXT_WIDTH {
            true => {
                "One picture, drawn by the CPU, by compute shaders or by the GPU's rasterizer. Try:"
            }
            false => "Three rasterizers, one picture:",
        });
        for (label, help, action) in offers {
            let link =
                Button::new(RichText::new(label).color(theme::BLUE).underline()).frame(false);
            if ui.add(link).on_hover_text(help).clicked() {
                state.apply(action);
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            state.shows.welcome &= !ui.small_button("Dismiss").clicked();
        });
    });
}
