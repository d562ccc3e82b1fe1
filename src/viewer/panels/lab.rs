//! The laboratory's controls: comparisons, and views of the stages.

use egui::{Slider, Ui};

use super::motion::play_button;
use super::widgets::{heading, list, note, row};
use crate::base::text::thousands;
use crate::viewer::results::Results;
use crate::viewer::state::{Action, Mode, State, Variant};
use crate::{Antialiasing, Backend, Shading, Visibility};

pub(super) fn show(ui: &mut Ui, state: &mut State, results: &Results) {
    modes(ui, state, &[Mode::Single]);
    heading(ui, "Compare A with B");
    ui.horizontal(|ui| modes(ui, state, &Mode::COMPARISONS));
    sides(ui, state);

    ui.add_space(6.0);
    heading(ui, "View a stage");
    modes(ui, state, &Mode::STAGES);
    ui.separator();
    note(ui, about(state.lab.mode));
    match state.lab.mode {
        Mode::CulledFaces => {
            let mut is_held = state.lab.culling_camera.is_some();
            if ui
                .checkbox(&mut is_held, "Keep culling from here")
                .changed()
            {
                state.lab.culling_camera = state.framed_camera().filter(|_| is_held);
            }
        }
        Mode::Divider | Mode::SideBySide
            if ui
                .button("Save it with its labels")
                .on_hover_text("Shift+F12")
                .clicked() =>
        {
            state.apply(Action::Screenshot { has_labels: true });
        }
        Mode::PainterOrder => replay(ui, state, results),
        _ => {}
    }
}

fn modes(ui: &mut Ui, state: &mut State, modes: &[Mode]) {
    for &mode in modes {
        if ui.radio(state.lab.mode == mode, mode.name()).clicked() {
            state.apply(Action::SetMode(mode));
        }
    }
}

fn sides(ui: &mut Ui, state: &mut State) {
    let (mut a, b) = (Variant::of(&state.shot), &mut state.lab.other);
    row(ui, "", |ui| {
        ui.columns(2, |columns| {
            columns[0].strong("A");
            columns[1].strong("B");
        });
    });
    pair(
        ui,
        "Back end",
        [&mut a.backend, &mut b.backend],
        Backend::ALL,
        Backend::name,
    );
    let both = [&mut a.visibility, &mut b.visibility];
    pair(ui, "Visibility", both, Visibility::ALL, Visibility::name);
    pair(
        ui,
        "Shading",
        [&mut a.shading, &mut b.shading],
        Shading::ALL,
        Shading::name,
    );
    let both = [&mut a.antialiasing, &mut b.antialiasing];
    pair(
        ui,
        "Anti-aliasing",
        both,
        Antialiasing::ALL,
        Antialiasing::name,
    );
    if row(ui, "", |ui| ui.button("Swap")).clicked() {
        std::mem::swap(&mut a, b);
    }
    a.apply(&mut state.shot);
}

fn pair<T: Copy + PartialEq>(
    ui: &mut Ui,
    label: &str,
    both: [&mut T; 2],
    values: &[T],
    name: fn(T) -> &'static str,
) {
    row(ui, label, |ui| {
        ui.spacing_mut().button_padding.x = 5.0;
        ui.columns(2, |columns| {
            for (ui, value) in columns.iter_mut().zip(both) {
                list(ui, value, values, name);
            }
        });
    });
}

fn replay(ui: &mut Ui, state: &mut State, results: &Results) {
    let Some(polygons) = results.findings().and_then(|findings| findings.polygons) else {
        return;
    };
    let before = state.lab.paint_limit.unwrap_or(polygons).min(polygons);
    let mut painted = before;
    ui.spacing_mut().slider_width = ui.available_width();
    ui.add(Slider::new(&mut painted, 0..=polygons).show_value(false));
    ui.horizontal(|ui| {
        if ui.button("<").on_hover_text("One polygon back").clicked() {
            painted = painted.saturating_sub(1);
        }
        play_button(ui, state);
        if ui.button(">").on_hover_text("One polygon more").clicked() {
            painted += 1;
        }
        let [done, all] = [before, polygons].map(|count| thousands(count as u64));
        ui.label(format!("{done} of {all}"));
    });
    if painted != before {
        state.lab.paint_limit = Some(painted).filter(|&painted| painted < polygons);
        state.playback.is_playing = false;
    }
}

fn about(mode: Mode) -> &'static str {
    match mode {
        Mode::Single => "B steps through the comparisons, and T through the stages.",
        Mode::SideBySide => "A on the left and B on the right, from one camera.",
        Mode::Divider => "A to the left of the divider and B to its right. Drag the divider.",
        Mode::Difference => {
            "The pixels where A and B differ, over a dim copy of A. J jumps to those that are ringed."
        }
        Mode::CulledFaces => {
            "Each triangle coloured by whether it is drawn, or why it is culled. Keep the culling, then orbit, to see what \
             the camera left out."
        }
        Mode::Depth => "The depths that the chosen back end found.",
        Mode::Overdraw => {
            "How many triangles cover each pixel: the depth tests that a plain Z-buffer makes."
        }
        Mode::ListLength => {
            "The fragments that the A-buffer keeps: the nearest opaque one, and every \
             transparent one in front of it."
        }
        Mode::TileLoad => {
            "How many triangles reach each of the cpu back end's tiles, before hidden ones are \
             skipped. One thread draws a whole tile."
        }
        Mode::PainterOrder => {
            "The painter works from the back to the front. Set A's visibility to depth-sort to \
             replay that order instead of Newell's."
        }
    }
}
