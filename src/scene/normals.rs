//! Normals from triangles.

use glam::Vec3;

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

/// For each vertex, the area-weighted mean normal of the triangles that use it. Triangles with an
/// index out of range are passed over.
pub(crate) fn smooth(positions: &[Vec3], triangles: &[[u32; 3]]) -> Vec<Vec3> {
    let mut sums = vec![Vec3::ZERO; positions.len()];
    for triangle in triangles {
        if let [Some(a), Some(b), Some(c)] = triangle.map(|v| positions.get(v as usize)) {
            let normal = area_vector([*a, *b, *c]);
            triangle
                .iter()
                .for_each(|&vertex| sums[vertex as usize] += normal);
        }
    }
    sums.into_iter().map(unit).collect()
}
