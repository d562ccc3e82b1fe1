//! Small models that each show one thing about rendering.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3};

use super::{CORAL, GOLD, TEAL, glossy};
use crate::Material;
use crate::shapes::shape::Shape;
use crate::shapes::solid::{cuboid, sphere, torus};

/// Three planks, each over the next and under the one before, so that no order paints them right.
pub(super) fn cycle() -> Shape {
    let planks = [("coral", CORAL), ("gold", GOLD), ("teal", TEAL)];
    Shape::joined((planks.into_iter().zip(0..)).map(|((name, colour), side)| {
        let place = DAffine3::from_rotation_z(f64::from(side) * TAU / 3.0)
            * DAffine3::from_translation(DVec3::new(0.0, -0.36, 0.0))
            * DAffine3::from_rotation_y(0.17);
        let plank = cuboid(DVec3::new(1.1, 0.13, 0.045)).moved(place);
        plank.made_of(Material {
            specular: [0.1; 3],
            ..glossy(name, colour)
        })
    }))
}

/// Two glass balls and a glass ring that pass through each other, around opaque beads.
pub(super) fn glass() -> Shape {
    let tinted = |name, colour, opacity| Material {
        opacity,
        specular: [1.2; 3],
        shininess: 70.0,
        ..glossy(name, colour)
    };
    let ball = |x: f64, radius: f64, segments| {
        sphere(radius, segments).moved(DAffine3::from_translation(DVec3::X * x))
    };
    let tilt = DAffine3::from_rotation_z(0.45) * DAffine3::from_rotation_x(0.25);
    let beads = [-0.55, 0.55].map(|x| ball(x, 0.13, [20, 10]));
    Shape::joined([
        ball(-0.45, 0.72, [40, 20]).made_of(tinted("blue-glass", [0.05, 0.55, 1.0], 0.3)),
        ball(0.45, 0.72, [40, 20]).made_of(tinted("rose-glass", [1.0, 0.1, 0.25], 0.3)),
        (torus(1.04, 0.11, [56, 12]).moved(tilt)).made_of(tinted("amber-glass", GOLD, 0.45)),
        Shape::joined(beads).made_of(glossy("pearl", [0.9; 3])),
    ])
}

/// So few faces that flat shading shows facets and Gouraud shading smears the highlight.
pub(super) fn ball() -> Shape {
    sphere(1.0, [20, 10]).made_of(glossy("coral", CORAL))
}

/// Coral faces across x, gold across y and teal across z.
pub(super) fn cube() -> Shape {
    let mut cube = cuboid(DVec3::splat(0.5));
    for (face, number) in cube.faces.iter_mut().zip(0..) {
        face.material = number / 2;
    }
    let colours = [("coral", CORAL), ("gold", GOLD), ("teal", TEAL)];
    cube.materials = colours.map(|(name, colour)| glossy(name, colour)).into();
    cube
}
