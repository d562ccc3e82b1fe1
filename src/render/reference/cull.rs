//! Cull: drop the triangles that cannot show.

use glam::Vec2;

use super::transform::ClipTriangle;
use crate::render::View;
use crate::render::rules::clip::{self, outcode};
use crate::render::rules::screen::ScreenTriangle;

/// Why a triangle is dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Culled {
    /// All its corners are beyond one plane of the view.
    OutOfView,
    /// It shows the side that is being culled.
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
        // It has no place on the screen yet; its parts are judged after clipping.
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
