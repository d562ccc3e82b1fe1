//! A trefoil knot in rope of three strands.

use glam::{DAffine3, DVec3};

use super::{CORAL, GOLD, TEAL, glossy};
use crate::Material;
use crate::shapes::shape::{Shape, Vertex};
use crate::shapes::surface::{circle, direction, grid};

/// How often the strands go round each other; one more than a multiple of 3 gives each lobe
/// its own colours.
const TWISTS: f64 = 4.0;
const STRAND_RADIUS: f64 = 0.088;
/// From the middle of the rope to the middle of a strand.
const LAY_RADIUS: f64 = 0.106;

pub(super) fn knot() -> Shape {
    let strands = [("coral", CORAL), ("gold", GOLD), ("teal", TEAL)];
    let strands = strands
        .into_iter()
        .zip(0..)
        .map(|((name, colour), number)| {
            strand(f64::from(number) / 3.0).made_of(Material {
                specular: [0.7; 3],
                shininess: 24.0,
                ..glossy(name, colour)
            })
        });
    // Almost facing the default camera.
    Shape::joined(strands).moved(DAffine3::from_rotation_y(0.25) * DAffine3::from_rotation_x(-0.2))
}

/// The middle of the rope, which closes as `t` goes from 0 to 1.
fn trefoil(t: f64) -> DVec3 {
    let (once, twice) = (circle(t), circle(2.0 * t));
    let depth = -0.95 * circle(3.0 * t).y;
    DVec3::new(once.y + 2.0 * twice.y, 2.0 * twice.x - once.x, depth) / 3.0
}

/// The unit vector at right angles to `along` that is so many turns round from `start`.
fn around(along: DVec3, start: DVec3, turns: f64) -> DVec3 {
    let across = start.reject_from_normalized(along).normalize();
    let angle = circle(turns);
    across * angle.x + along.cross(across) * angle.y
}

fn strand(phase: f64) -> Shape {
    let outward = |t: f64| around(direction(trefoil, t), DVec3::Z, TWISTS * t + phase);
    let middle = |t: f64| trefoil(t) + outward(t) * LAY_RADIUS;
    grid([12, 180], |u, v| {
        let t = v.fract();
        let normal = around(direction(middle, t), outward(t), u.fract());
        Vertex::new(middle(t) + normal * STRAND_RADIUS, normal)
    })
}
