//! Occlusion: horizon-based ambient occlusion (Bavoil, Sainz and Dimitrov, 2008).
//!
//! The distances from the eye are a landscape. The higher its horizon round a point, the less
//! ambient light gets there.

use super::surfaces::{Receiver, Surfaces};
use crate::render::shadows::sampling::{
    DIRECTION_TURN, DIRECTIONS, MAX_OCCLUSION_REACH, OCCLUSION_BIAS, OCCLUSION_STEPS,
    OCCLUSION_STRENGTH, Pattern,
};

/// How much ambient light reaches the receiver, past the surfaces within `radius` of it.
pub(super) fn factor(surfaces: &Surfaces, receiver: &Receiver, radius: f32) -> f32 {
    let (grid, pattern) = (&surfaces.grid, Pattern::of(receiver.cell));
    // Lengths are in cell widths from here on.
    let per_width = 1.0 / receiver.cell_width;
    let reach = (radius * per_width).min(MAX_OCCLUSION_REACH * grid.size.min_element() as f32);
    let (centre, farthest) = (receiver.cell.as_vec2() + 0.5, radius - receiver.point.z);

    let mut hidden = 0.0;
    for (_, direction) in (0..DIRECTIONS).zip(pattern.directions(DIRECTION_TURN)) {
        let mut horizon = 0.0f32;
        for step in 0..OCCLUSION_STEPS {
            let along = pattern.along(step, OCCLUSION_STEPS);
            let cell =
                (surfaces.distances).cell_at(centre + direction * (along * along * reach + 1.0));
            let occluder = grid.point(cell, surfaces.distances.at(cell).min(farthest));
            let offset = (occluder - receiver.point) * per_width;
            let squared = offset.dot(offset).max(1.0);
            let sine = receiver.normal.dot(offset) / squared.sqrt();
            // What is far in front only seems near in the picture, and would have a dark halo.
            let nearness = (1.0 - squared * (1.0 / (reach * reach))).max(0.0);
            horizon = horizon.max((sine - OCCLUSION_BIAS) * nearness);
        }
        hidden += horizon;
    }
    // The eye sees only part of what occludes. Squaring gives a right-angled crease about the half
    // that it should have.
    let open = (1.0 - hidden * (OCCLUSION_STRENGTH / DIRECTIONS as f32)).max(0.0);
    open * open
}
