//! The picture's settings.

use egui::Ui;

use super::widgets::{choice, colour_button, numbers, row, section, slider};
use crate::geometry::Highlight;
use crate::viewer::state::{State, antialiasing_choices, antialiasing_name};
use crate::{
    AaFilter, Antialiasing, Backend, Cull, Settings, Shading, TextureFilter, Transform, Visibility,
};

pub(super) fn show(ui: &mut Ui, state: &mut State) {
    section(ui, "Drawing", true, |ui| {
        let (backend, s) = (&mut state.shot.backend, &mut state.shot.settings);
        choice(ui, "Back end", backend, Backend::ALL, Backend::name);
        choice(
            ui,
            "Visibility",
            &mut s.visibility,
            Visibility::ALL,
            Visibility::name,
        );
        choice(ui, "Shading", &mut s.shading, Shading::ALL, Shading::name);
        if s.shading == Shading::Wireframe {
            row(ui, "", |ui| {
                ui.checkbox(&mut s.show_hidden_lines, "Show hidden lines")
            });
        }
        choice(ui, "Culling", &mut s.cull, Cull::ALL, Cull::name);
        let mut antialiasing = state.antialiasing();
        if choice(
            ui,
            "Anti-aliasing",
            &mut antialiasing,
            &antialiasing_choices(),
            antialiasing_name,
        ) {
            state.set_antialiasing(antialiasing);
        }
        let s = &mut state.shot.settings;
        if !matches!(s.antialiasing, Antialiasing::None | Antialiasing::Msaa4) {
            choice(
                ui,
                "Filter",
                &mut s.aa_filter,
                AaFilter::ALL,
                AaFilter::name,
            );
        }
        let filters = TextureFilter::ALL.iter().copied().map(Some);
        let filters = Vec::from_iter([None].into_iter().chain(filters));
        choice(ui, "Textures", &mut s.texture_filter, &filters, |filter| {
            filter.map_or("auto", TextureFilter::name)
        });
        let usual = Settings::default().background.unwrap_or_default();
        optional_colour(ui, "Background", &mut s.background, usual, "transparent");
        optional_colour(ui, "Edges", &mut s.edges, [0; 3], "none");
        slider(ui, "Point size", &mut s.point_size, 1.0..=64.0);
        choice(
            ui,
            "Mark",
            &mut state.shot.highlight,
            Highlight::ALL,
            Highlight::name,
        );
        row(ui, "Guides", |ui| {
            ui.checkbox(&mut state.shows.grid, "Ground grid");
            ui.checkbox(&mut state.shows.axes, "Axes");
        });
    });
}

fn optional_colour(
    ui: &mut Ui,
    label: &str,
    colour: &mut Option<[u8; 3]>,
    usual: [u8; 3],
    absence: &str,
) {
    row(ui, label, |ui| {
        let mut is_on = colour.is_some();
        if ui.checkbox(&mut is_on, "").changed() {
            *colour = is_on.then_some(usual);
        }
        match colour {
            Some(colour) => colour_button(ui, colour),
            None => drop(ui.weak(absence)),
        }
    });
}

pub(super) fn transform(ui: &mut Ui, state: &mut State) {
    let step = state.model_size() / 400.0;
    let transform = &mut state.shot.settings.transform;
    section(ui, "Moving the model", false, |ui| {
        row(ui, "Scale", |ui| numbers(ui, &mut transform.scale, 0.01));
        row(ui, "Rotate", |ui| numbers(ui, &mut transform.rotate, 0.5));
        row(ui, "Translate", |ui| {
            numbers(ui, &mut transform.translate, step)
        });
        if row(ui, "", |ui| ui.button("Reset")).clicked() {
            *transform = Transform::default();
        }
    });
}
