//! A sea shell: a ribbed tube that grows as it winds about an axis.

use glam::{DAffine3, DVec3};

use super::{WHITE, glossy};
use crate::shapes::shape::{Shape, Vertex};
use crate::shapes::surface::{circle, direction, grid};

const WHORLS: f64 = 5.5;
/// The natural logarithm of how much each whorl is larger than the last.
const GROWTH: f64 = 0.56;
const RIBS_IN_A_WHORL: f64 = 14.0;

pub(super) fn shell() -> Shape {
    let shape = grid([36, 170], |u, v| {
        // The small whorls need fewer faces.
        let age = WHORLS * (1.0 - v) * (1.0 - 0.55 * v);
        let along = direction(|age| point(u, age), age);
        let across = direction(|u| point(u, age), u);
        Vertex {
            colour: Some(colour(u, age)),
            ..Vertex::new(point(u, age), along.cross(across))
        }
    });
    let pose = DAffine3::from_rotation_z(1.05) * DAffine3::from_rotation_y(0.25);
    shape.moved(pose).made_of(glossy("shell", WHITE))
}

/// The point `u` of the way round the tube, `age` whorls back from the opening.
fn point(u: f64, age: f64) -> DVec3 {
    // The oldest part closes to the shell's tip.
    let tip = ((WHORLS - age) * 2.0).min(1.0);
    let size = libm::exp(-GROWTH * age) * tip;
    let section = -circle(u);
    let ribs = 1.0 + 0.035 * circle(RIBS_IN_A_WHORL * age).x;
    let radius = size * (0.42 + 0.42 * ribs * section.x);
    let drop = 1.55 * libm::exp(-GROWTH * age);
    let height = size * 0.56 * ribs * -section.y - drop;
    let around = circle(age);
    DVec3::new(radius * around.x, height + 1.0, -radius * around.y)
}

/// Bands on cream, from rust at the opening to plum at the tip.
fn colour(u: f64, age: f64) -> DVec3 {
    const CREAM: DVec3 = DVec3::new(1.0, 0.94, 0.82);
    const RUST: DVec3 = DVec3::new(0.78, 0.3, 0.12);
    const PLUM: DVec3 = DVec3::new(0.5, 0.2, 0.42);
    let bands = circle(6.0 * u).x;
    let dark = RUST.lerp(PLUM, (age / 3.0).min(1.0));
    CREAM.lerp(dark, (0.3 - 0.8 * bands).clamp(0.0, 1.0))
}
