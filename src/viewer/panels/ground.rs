//! A grid on the ground under the model. It is drawn behind the picture, so the model hides it.

use egui::{Color32, Painter, Pos2, Rect, Stroke, vec2};
use glam::{DAffine3, DMat3, DMat4, DVec2, DVec4};

use crate::render::View;
use crate::viewer::results::Shown;

/// Draws the ground as the camera of the picture in `rect` sees it.
pub(super) fn paint(painter: &Painter, rect: Rect, shown: &Shown) {
    let (camera, settings) = (&shown.camera, shown.job.settings());
    let Ok(view) = View::new(&shown.job.scene, camera, settings) else {
        return;
    };
    let to_clip = view.projection * DMat4::from(view.world_to_view);

    // The ground's own axes: across, up, and toward the front.
    let [across, up, front] = [[90.0, 0.0], [0.0, 90.0], [0.0, 0.0]].map(|a| camera.direction(a));
    let to_ground = DAffine3::from_mat3(DMat3::from_cols(across, front, up).transpose());
    let [min, max] = view.scene.bounds(to_ground * settings.transform.matrix());
    let radius = 0.9 * min.distance(max);
    if !radius.is_normal() {
        return;
    }
    let (centre, step) = (min.midpoint(max).truncate(), round_step(radius / 14.0));
    let to_screen = |at: DVec2| to_clip * (across * at.x + front * at.y + up * min.z).extend(1.0);

    let is_light = (settings.background).is_some_and(|[_, green, _]| green > 140);
    let ink = if is_light {
        Color32::BLACK
    } else {
        Color32::WHITE
    };
    let (cells, first) = ((radius / step) as i32 + 1, (centre / step).round());
    for (column, row) in (-cells..=cells).flat_map(|c| (-cells..=cells).map(move |r| (c, r))) {
        let from = (first + DVec2::new(column.into(), row.into())) * step;
        for to in [from + DVec2::X * step, from + DVec2::Y * step] {
            let fade = 1.0 - from.midpoint(to).distance(centre) / radius;
            if let (true, Some(ends)) = (fade > 0.0, in_front(to_screen(from), to_screen(to))) {
                let stroke = Stroke::new(1.0, ink.gamma_multiply(0.2 * fade as f32));
                painter.line_segment(ends.map(|end| project(end, rect)), stroke);
            }
        }
    }
}

/// The first of 1, 2 or 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|factor| factor * power);
    (steps.into_iter().find(|&step| step >= least)).unwrap_or(10.0 * power)
}

/// The part of a segment in clip space that is in front of the eye.
fn in_front(a: DVec4, b: DVec4) -> Option<[DVec4; 2]> {
    let (far, near) = if a.w > b.w { (a, b) } else { (b, a) };
    let least = far.w * 0.02;
    match far.w > 0.0 {
        true if near.w < least => Some([far, far.lerp(near, (far.w - least) / (far.w - near.w))]),
        true => Some([far, near]),
        false => None,
    }
}

fn project(clip: DVec4, rect: Rect) -> Pos2 {
    rect.center() + vec2((clip.x / clip.w) as f32, (-clip.y / clip.w) as f32) * rect.size() / 2.0
}
