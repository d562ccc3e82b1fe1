//! The model's counts, warnings and materials.

use egui::{Key, Label, RichText, TextEdit, Ui};

use super::widgets::{fact, heading, note, rgb, row, section, short, slider, swatch};
use crate::Material;
use crate::base::srgb;
use crate::base::text::{safe, thousands};
use crate::shot::model::ModelSource;
use crate::viewer::results::Results;
use crate::viewer::state::{Action, OpenModel, State};
use crate::viewer::theme;

/// A longer list is cut short; `rasterlab info` has it all.
const MAX_ROWS: usize = 300;

pub(super) fn show(ui: &mut Ui, state: &mut State, results: &Results, typed_path: &mut String) {
    row(ui, "Open", |ui| {
        let field = TextEdit::singleline(typed_path).hint_text("a path, or builtin:NAME");
        let field = ui.add(field.desired_width(f32::INFINITY));
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if is_entered && !typed_path.trim().is_empty() && typed_path.trim() != "-" {
            let argument = std::ffi::OsString::from(typed_path.trim());
            state.open_sources(vec![argument.into()]);
        }
    });
    if matches!(state.playlist.current(), ModelSource::File(_)) {
        let crease = slider(ui, "Crease angle", &mut state.loading.crease, 0.0..=180.0)
            .on_hover_text("Computed normals are smooth across edges that bend up to this much");
        if crease.drag_stopped() || (crease.changed() && !crease.dragged()) {
            state.apply(Action::Reload);
        }
    }
    let Some(OpenModel { source, model, .. }) = &state.open else {
        return;
    };
    let scene = &model.scene;
    heading(ui, &safe(&source.name()));
    note(ui, safe(&source.to_string()));
    for (label, count) in [
        ("Triangles", scene.triangle_count()),
        ("Vertices", model.vertex_count()),
        ("Lines", scene.line_count()),
        ("Points", scene.point_count()),
    ] {
        fact(ui, label, thousands(count as u64));
    }
    let [min, max] = scene.bounds().map(glam::DVec3::from);
    let three = |vector: glam::DVec3, between| vector.to_array().map(short).join(between);
    fact(ui, "Size", three(max - min, " x "));
    fact(ui, "Centre", three(min.midpoint(max), ", "));
    ui.add_space(4.0);

    section_of(ui, "Warnings", &results.warnings(model), |ui, warning| {
        let text = RichText::new(safe(warning)).color(theme::WARNING);
        ui.add(Label::new(text).wrap().selectable(true));
    });
    section_of(ui, "Materials", scene.materials(), material);
}

fn section_of<T>(ui: &mut Ui, title: &str, items: &[T], mut show: impl FnMut(&mut Ui, &T)) {
    section(ui, &format!("{title} ({})", items.len()), true, |ui| {
        for item in items.iter().take(MAX_ROWS) {
            show(ui, item);
        }
        if items.len() > MAX_ROWS {
            note(ui, "and more, which `rasterlab info` lists");
        }
    });
}

fn material(ui: &mut Ui, material: &Material) {
    ui.spacing_mut().interact_size.y = 15.0;
    ui.horizontal(|ui| {
        swatch(ui, rgb(material.diffuse.map(srgb::encode_byte)));
        let mut text = safe(&material.name).into_owned();
        if material.maps().next().is_some() {
            text.push_str(", textured");
        }
        if material.opacity < 1.0 {
            text.push_str(&format!(", {:.0}% opaque", 100.0 * material.opacity));
        }
        ui.add(Label::new(text).truncate());
    });
}
