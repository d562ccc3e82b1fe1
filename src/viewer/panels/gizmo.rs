//! The world's axes, in a corner. A click on one looks along it.

use egui::{Align2, Area, Color32, FontId, Id, Rect, Sense, Stroke, Ui, Vec2, vec2};
use glam::DVec3;

use crate::Camera;
use crate::viewer::results::Results;
use crate::viewer::state::{Move, State};

const ARM: f32 = 30.0;
const KNOB: f32 = 8.5;
const AXES: [(&str, DVec3, Color32); 3] = [
    ("X", DVec3::X, Color32::from_rgb(0xf0, 0x6a, 0x6a)),
    ("Y", DVec3::Y, Color32::from_rgb(0x8a, 0xd4, 0x5e)),
    ("Z", DVec3::Z, Color32::from_rgb(0x62, 0xa8, 0xff)),
];

pub(super) fn show(ui: &Ui, area: Rect, state: &mut State, results: &Results) {
    let Some(shown) = &results.shown else {
        return;
    };
    // It uses the live camera, so it keeps up with a drag even when the picture lags.
    let camera = Some(state.shot.camera).filter(|camera| camera.eye.is_some());
    let camera = camera.unwrap_or(shown.camera);
    let Ok(pose) = camera.pose(&shown.job.scene, shown.job.settings()) else {
        return;
    };
    let mut knobs: Vec<_> = (AXES.iter())
        .flat_map(|&(name, axis, colour)| [(name, axis, colour), ("", -axis, colour)])
        .map(|(name, axis, colour)| (pose.axes.transpose() * axis, name, axis, colour))
        .collect();
    knobs.sort_by(|a, b| a.0.z.total_cmp(&b.0.z));

    let size = Vec2::splat(2.0 * (ARM + KNOB) + 2.0);
    let corner = area.left_bottom() + vec2(10.0, -10.0 - size.y);
    (Area::new(Id::unique("axes"))
        .fixed_pos(corner)
        .fade_in(false))
    .show(ui.ctx(), |ui| {
        let centre = ui.allocate_space(size).1.center();
        for (seen, name, axis, colour) in knobs {
            let tip = centre + vec2(seen.x as f32, -seen.y as f32) * ARM;
            let rect = Rect::from_center_size(tip, Vec2::splat(2.0 * KNOB));
            let id = ui.scope_id().with(axis.as_ivec3().to_array());
            let response = ui.interact(rect, id, Sense::CLICK);
            let painter = ui.painter();
            if name.is_empty() {
                painter.circle_filled(tip, KNOB * 0.6, colour.gamma_multiply(0.45));
            } else {
                painter.line_segment([centre, tip], Stroke::new(2.0, colour));
                painter.circle_filled(tip, KNOB, colour);
                let font = FontId::monospace(11.0);
                painter.text(tip, Align2::CENTER_CENTER, name, font, Color32::BLACK);
            }
            if response.hovered() {
                painter.circle_stroke(tip, KNOB, Stroke::new(1.5, Color32::WHITE));
            }
            if response.clicked() {
                state.move_camera(Move::Face(angles_of(&camera, axis)));
            }
        }
    });
}

/// The turn and tilt from which the camera looks back along `axis`.
fn angles_of(camera: &Camera, axis: DVec3) -> [f64; 2] {
    let [right, up, front] =
        [[90.0, 0.0], [0.0, 90.0], [0.0, 0.0]].map(|angles| camera.direction(angles).dot(axis));
    [right.atan2(front), up.clamp(-1.0, 1.0).asin()].map(f64::to_degrees)
}
