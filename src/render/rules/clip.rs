//! Clipping in homogeneous coordinates, before the division by w can go wrong.

use glam::{DVec3, DVec4, Vec2, Vec3, Vec4};

use crate::render::{View, ViewInstance};

/// Room for a clipped triangle's corners. Each plane adds at most one; the rest is for rounding.
pub(crate) const MAX_CORNERS: usize = 16;

/// A corner of a triangle, or of a part cut from it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Corner {
    /// In clip space.
    pub position: Vec4,
    /// Its barycentric coordinates in the unclipped triangle, from which attributes follow.
    pub weights: Vec3,
}

/// A position in clip space. Spelled out so that no platform fuses or reorders it.
pub(crate) fn to_clip(instance: &ViewInstance, p: Vec3) -> Vec4 {
    let m = &instance.to_clip;
    m.x_axis * p.x + m.y_axis * p.y + m.z_axis * p.z + m.w_axis
}

/// A bit for each of the planes near, far, left, right, bottom and top that `p` is outside.
/// `reach` widens the sides: 1 gives the view frustum, and `view.guard` the guard band.
pub(crate) fn outcode(p: Vec4, reach: Vec2) -> u8 {
    let (x, y) = (reach.x * p.w, reach.y * p.w);
    let outside = [p.z > p.w, p.z < 0.0, p.x < -x, p.x > x, p.y < -y, p.y > y];
    (0..6).map(|plane| u8::from(outside[plane]) << plane).sum()
}

/// Whether some corner is beyond the near or far plane or the guard band.
pub(crate) fn is_needed(view: &View, corners: &[Corner]) -> bool {
    corners
        .iter()
        .any(|corner| outcode(corner.position, view.guard) != 0)
}

/// A corner in f64: cutting a long edge close to the eye subtracts nearly equal numbers.
type Wide = (DVec4, DVec3);

fn widen(corner: Corner) -> Wide {
    (corner.position.as_dvec4(), corner.weights.as_dvec3())
}

fn narrow((position, weights): Wide) -> Corner {
    Corner {
        position: position.as_vec4(),
        weights: weights.as_vec3(),
    }
}

/// The planes in [`outcode`]'s order; a position is inside one if their dot product is 0 or more.
fn planes(view: &View) -> [DVec4; 6] {
    let guard = view.guard.as_dvec2();
    [
        DVec4::new(0.0, 0.0, -1.0, 1.0),
        DVec4::new(0.0, 0.0, 1.0, 0.0),
        DVec4::new(1.0, 0.0, 0.0, guard.x),
        DVec4::new(-1.0, 0.0, 0.0, guard.x),
        DVec4::new(0.0, 1.0, 0.0, guard.y),
        DVec4::new(0.0, -1.0, 0.0, guard.y),
    ]
}

/// Where an edge meets a plane. Always going from the inside outward gives both triangles on
/// a shared edge the very same point.
fn crossing(plane: DVec4, inside: Wide, outside: Wide) -> Wide {
    let (from, to) = (plane.dot(inside.0), plane.dot(outside.0));
    let t = from / (from - to);
    (
        inside.0 + (outside.0 - inside.0) * t,
        inside.1 + (outside.1 - inside.1) * t,
    )
}

/// Sutherland-Hodgman: calls `emit` with a fan of triangles over what is inside every plane.
pub(crate) fn triangle(view: &View, corners: [Corner; 3], mut emit: impl FnMut([Corner; 3])) {
    if !is_needed(view, &corners) {
        return emit(corners);
    }
    let mut polygon = [Wide::default(); MAX_CORNERS];
    polygon[..3].copy_from_slice(&corners.map(widen));
    let mut count = 3;
    for plane in planes(view) {
        let (input, inputs) = (polygon, std::mem::take(&mut count));
        for k in 0..inputs {
            let (a, b) = (input[k], input[(k + 1) % inputs]);
            let kept = match (plane.dot(a.0) >= 0.0, plane.dot(b.0) >= 0.0) {
                (true, true) => [Some(a), None],
                (true, false) => [Some(a), Some(crossing(plane, a, b))],
                (false, true) => [Some(crossing(plane, b, a)), None],
                (false, false) => [None, None],
            };
            for corner in kept.into_iter().flatten().take(MAX_CORNERS - count) {
                polygon[count] = corner;
                count += 1;
            }
        }
    }
    for k in 2..count {
        emit([polygon[0], polygon[k - 1], polygon[k]].map(narrow));
    }
}

/// What is left of a line segment inside every plane.
pub(crate) fn segment(view: &View, ends: [Corner; 2]) -> Option<[Corner; 2]> {
    let [mut a, mut b] = ends.map(widen);
    for plane in planes(view) {
        match (plane.dot(a.0) >= 0.0, plane.dot(b.0) >= 0.0) {
            (true, true) => {}
            (true, false) => b = crossing(plane, a, b),
            (false, true) => a = crossing(plane, b, a),
            (false, false) => return None,
        }
    }
    Some([a, b].map(narrow))
}
