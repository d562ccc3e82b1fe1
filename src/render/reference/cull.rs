//! Cull: drop the triangles that cannot show.

use glam::Vec2;

use super::transform::ClipTriangle;
use crate::render::View;
use crate::render::rules::clip::{self, outcode};
use crate::render::rules::screen::ScreenTriangle;

/// Why a triangle is dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Culled {
    /// All its corners are outside the same plane of the view frustum.
    OutOfView,
    /// Back-face culling, or front-face if the settings ask for that.
    Facing,
    /// It has no area, or falls between the samples.
    NoSamples,
}

pub(crate) fn reason(view: &View, triangle: &ClipTriangle) -> Option<Culled> {
    let [a, b, c] = triangle
        .corners
        .map(|corner| outcode(corner.position, Vec2::ONE));
    if a & b & c != 0 {
        return Some(Culled::OutOfView);
    }
    if clip::is_needed(view, &triangle.corners) {
        // It cannot be projected until it is clipped; its parts are culled then.
        return None;
    }
    reason_on_screen(
        view,
        &ScreenTriangle::project(view, triangle.id, triangle.corners),
    )
}

pub(crate) fn reason_on_screen(view: &View, triangle: &ScreenTriangle) -> Option<Culled> {
    if triangle.signed_area() == 0 {
        Some(Culled::NoSamples)
    } else if triangle.is_culled(view) {
        Some(Culled::Facing)
    } else if triangle.bounds(view).is_empty() {
        Some(Culled::NoSamples)
    } else {
        None
    }
}
