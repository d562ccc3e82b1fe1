//! The camera's settings, and stereo.

use egui::Ui;

use super::widgets::{choice, numbers, optional_number, row, section, slider};
use crate::Projection;
use crate::shot::stereo::{Stereo, StereoMode};
use crate::viewer::results::Results;
use crate::viewer::state::{Action, State, UP_AXES, up_axis_name};

pub(super) fn show(ui: &mut Ui, state: &mut State, results: &Results) {
    section(ui, "Camera", true, |ui| {
        let mut projection = state.shot.camera.projection;
        if choice(
            ui,
            "Projection",
            &mut projection,
            Projection::ALL,
            Projection::name,
        ) {
            state.apply(Action::Project(projection));
        }
        let camera = &mut state.shot.camera;
        if projection == Projection::Oblique {
            slider(ui, "Angle", &mut camera.oblique[0], -180.0..=180.0);
            slider(ui, "Length", &mut camera.oblique[1], 0.0..=2.0);
        }
        if camera.intrinsics.is_none() {
            slider(ui, "Field of view", &mut camera.fov, 1.0..=150.0);
        } else if row(ui, "Lens", |ui| ui.button("Drop the intrinsics").clicked()) {
            state.drop_intrinsics();
        }
        let mut up = state.shot.camera.up;
        if choice(
            ui,
            "Up axis",
            &mut up,
            &UP_AXES.map(|(_, axis)| axis),
            up_axis_name,
        ) {
            state.apply(Action::SetUp(up));
        }
        row(ui, "A drag", |ui| {
            for (is_walking, name) in [(false, "orbits"), (true, "looks around")] {
                let is_chosen = state.is_walking == is_walking;
                if ui.selectable_label(is_chosen, name).clicked() && !is_chosen {
                    state.apply(Action::ToggleWalking);
                }
            }
        });
        if state.is_walking {
            slider(ui, "Walking speed", &mut state.walking_speed, 0.01..=1.0);
        }
        stereo(ui, state);
        super::motion::playback(ui, state);
    });
    section(ui, "Position and clipping", false, |ui| {
        position(ui, state, results);
    });
}

fn stereo(ui: &mut Ui, state: &mut State) {
    let size = state.model_size();
    let stereo = &mut state.shot.stereo;
    let mut mode = stereo.map(|stereo| stereo.mode);
    let modes = [
        None,
        Some(StereoMode::Anaglyph),
        Some(StereoMode::SideBySide),
    ];
    let name = |mode: Option<StereoMode>| mode.map_or("none", StereoMode::name);
    if choice(ui, "Stereo", &mut mode, &modes, name) {
        let eye_distance = stereo.and_then(|stereo| stereo.eye_distance);
        *stereo = mode.map(|mode| Stereo { mode, eye_distance });
    }
    if let Some(Stereo { eye_distance, .. }) = stereo {
        optional_number(ui, "Eye distance", eye_distance, size / 25.0, size / 2000.0);
    }
}

fn position(ui: &mut Ui, state: &mut State, results: &Results) {
    let size = state.model_size();
    let step = size / 400.0;
    let camera = &mut state.shot.camera;
    // Where the camera is left to frame the model, the last picture says where that put it.
    let drawn = results.shown.as_ref().map_or(*camera, |shown| shown.camera);
    let mut eye = camera.eye.or(drawn.eye).unwrap_or_default();
    let mut target = camera.target.or(drawn.target).unwrap_or_default();
    if row(ui, "Eye", |ui| numbers(ui, &mut eye, step))
        | row(ui, "Target", |ui| numbers(ui, &mut target, step))
    {
        (camera.eye, camera.target) = (Some(eye), Some(target));
        if camera.world_to_camera.take().is_some() {
            camera.up = drawn.up;
        }
    }
    let distance = glam::DVec3::from(eye).distance(target.into());
    optional_number(ui, "Near plane", &mut camera.near, distance * 0.9, step);
    optional_number(ui, "Far plane", &mut camera.far, distance + size, step);
    row(ui, "Eye offset", |ui| {
        numbers(ui, std::slice::from_mut(&mut camera.eye_offset), step);
    });
    row(ui, "", |ui| {
        for (label, action) in [
            ("Reset", Action::ResetCamera),
            ("Frame the model", Action::FrameAll),
        ] {
            if ui.button(label).clicked() {
                state.apply(action);
            }
        }
    });
}
