//! Normals from triangles.

use glam::{DMat3, Mat3, Vec3};

use super::stretch;
use crate::base::memory::{self, OutOfMemory};
use crate::base::pool;

/// Perpendicular to the triangle, on the side from which it is counter-clockwise, and twice its
/// area long.
pub(crate) fn area_vector([a, b, c]: [Vec3; 3]) -> Vec3 {
    (b - a).cross(c - a)
}

/// The unit vector along `vector`, or +Z where it has no direction. Works at any magnitude.
pub(crate) fn unit(vector: Vec3) -> Vec3 {
    vector
        .as_dvec3()
        .try_normalize()
        .map_or(Vec3::Z, |unit| unit.as_vec3())
}

/// A transform scaled by a power of two, which is exact, so that its largest entry is near 1.
fn normalised(matrix: DMat3) -> DMat3 {
    let largest = stretch(matrix);
    if largest.is_normal() {
        matrix * libm::ldexp(1.0, -libm::ilogb(largest))
    } else {
        matrix
    }
}

/// Below this determinant a transform flattens, and the sign is only rounding.
const FLAT: f64 = 1e-14;

/// Whether a transform turns counter-clockwise into clockwise.
pub(crate) fn is_mirror(transform: DMat3) -> bool {
    normalised(transform).determinant() < -FLAT
}

/// The matrix that keeps normals perpendicular to a transformed surface, though not of unit length.
pub(crate) fn matrix_for(transform: DMat3) -> Mat3 {
    let matrix @ DMat3 {
        x_axis: x,
        y_axis: y,
        z_axis: z,
    } = normalised(transform);
    // The cofactors are the inverse transpose times the determinant, and exist even where that is 0.
    let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
    let determinant = matrix.determinant();
    normalised(if determinant.abs() > FLAT {
        cofactors / determinant
    } else {
        cofactors
    })
    .as_mat3()
}

/// The given normals at unit length, or else [`smooth`] ones.
pub(super) fn given_or_smooth(
    given: Option<&[[f32; 3]]>,
    positions: &[Vec3],
    triangles: &[[u32; 3]],
) -> Result<Vec<Vec3>, OutOfMemory> {
    match given {
        Some(given) => memory::collect(given.iter().map(|&normal| unit(normal.into()))),
        None => smooth(positions, triangles),
    }
}

/// For each vertex, the area-weighted mean normal of the triangles that use it. Triangles with an
/// index out of range are passed over.
fn smooth(positions: &[Vec3], triangles: &[[u32; 3]]) -> Result<Vec<Vec3>, OutOfMemory> {
    let mut sums = memory::filled(Vec3::ZERO, positions.len())?;
    for triangle in triangles {
        if let [Some(a), Some(b), Some(c)] = triangle.map(|v| positions.get(v as usize)) {
            let normal = area_vector([*a, *b, *c]);
            for &vertex in triangle {
                sums[vertex as usize] += normal;
            }
        }
    }
    pool::for_each(sums.chunks_mut(1 << 14), |sums| {
        sums.iter_mut().for_each(|sum| *sum = unit(*sum))
    });
    Ok(sums)
}
