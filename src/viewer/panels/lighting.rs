//! The look and the lights.

use egui::{Button, Id, Ui};

use super::widgets::{choice, colour_button, list, numbers, row, section, slider};
use crate::scene::MAX_LIGHTS;
use crate::{Environment, Light, LightSource, Look, Settings, Specular, ToneMap};

pub(super) fn show(ui: &mut Ui, settings: &mut Settings) {
    section(ui, "Look", true, |ui| {
        row(ui, "Set to", |ui| {
            for &look in Look::ALL {
                if ui.button(look.name()).clicked() {
                    settings.set_look(look);
                }
            }
        });
        ui.horizontal(|ui| {
            ui.checkbox(&mut settings.shadows, "Shadows");
            ui.checkbox(&mut settings.occlusion, "Occlusion");
            ui.checkbox(&mut settings.floor, "Floor");
        });
        environment(ui, &mut settings.environment);
        slider(ui, "Exposure", &mut settings.exposure, -4.0..=4.0);
        choice(
            ui,
            "Tone map",
            &mut settings.tone_map,
            ToneMap::ALL,
            ToneMap::name,
        );
    });
    section(ui, "Lights", false, |ui| {
        slider(ui, "Ambient", &mut settings.ambient, 0.0..=1.0);
        row(ui, "", |ui| {
            ui.checkbox(&mut settings.use_ka, "Multiply it by Ka")
        });
        choice(
            ui,
            "Highlight",
            &mut settings.specular,
            Specular::ALL,
            Specular::name,
        );
        let mut number = 0;
        settings.lights.retain_mut(|light| {
            number += 1;
            ui.separator();
            ui.push_id(number, |ui| edit(ui, number, light)).inner
        });
        ui.separator();
        let has_room = settings.lights.len() < MAX_LIGHTS;
        if (ui.add_enabled(has_room, Button::new("Add a light"))).clicked() {
            (settings.lights).push(Light::new(LightSource::Direction([1.0, 1.0, 0.0])));
        }
    });
}

/// A panorama that a flag or a saved view gave stays in the list while another is tried.
fn environment(ui: &mut Ui, environment: &mut Environment) {
    let id = Id::unique("panorama");
    if let Environment::Map(_) = environment {
        ui.data_mut(|data| data.insert_temp(id, environment.clone()));
    }
    let panorama: Option<Environment> = ui.data(|data| data.get_temp(id));
    let all = Vec::from_iter(Environment::NAMED.iter().chain(&panorama));
    let mut chosen = &environment.clone();
    if choice(ui, "Environment", &mut chosen, &all, Environment::name) {
        *environment = chosen.clone();
    }
}

/// Returns false if the user removed the light.
fn edit(ui: &mut Ui, number: usize, light: &mut Light) -> bool {
    let (LightSource::Direction(mut vector) | LightSource::Position(mut vector)) = light.source;
    let mut is_point = matches!(light.source, LightSource::Position(_));
    let is_removed = row(ui, &format!("Light {number}"), |ui| {
        colour_button(ui, &mut light.colour);
        ui.button("Remove").clicked()
    });
    row(ui, "Kind", |ui| {
        let name = |is_point| if is_point { "point" } else { "directional" };
        list(ui, &mut is_point, &[false, true], name);
    });
    let label = if is_point { "Position" } else { "Toward it" };
    row(ui, label, |ui| numbers(ui, &mut vector, 0.02));
    row(ui, "", |ui| {
        ui.checkbox(&mut light.follows_camera, "Moves with the camera")
    });
    slider(ui, "Intensity", &mut light.intensity, 0.0..=4.0);
    light.source = if is_point {
        if row(ui, "Attenuation", |ui| {
            numbers(ui, &mut light.attenuation, 0.005)
        }) {
            light.attenuation = light.attenuation.map(|term| term.max(0.0));
        }
        LightSource::Position(vector)
    } else {
        LightSource::Direction(vector)
    };
    !is_removed
}
