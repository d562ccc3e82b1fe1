//! Work on meshes that no file format owns.

#[cfg(feature = "cli")]
mod health;
pub(crate) mod triangulate;

use glam::{DVec3, Vec3};

#[cfg(feature = "cli")]
pub(crate) use health::Health;

/// Perpendicular to a polygon, on its counter-clockwise side, and twice its area long. For one
/// that is not flat, this is Newell's normal.
pub(crate) fn area_vector(mut corners: impl Iterator<Item = Vec3>) -> DVec3 {
    let first = corners.next().unwrap_or_default().as_dvec3();
    let (mut sum, mut previous) = (DVec3::ZERO, DVec3::ZERO);
    for corner in corners {
        let spoke = corner.as_dvec3() - first;
        sum += previous.cross(spoke);
        previous = spoke;
    }
    sum
}
