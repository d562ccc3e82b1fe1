//! The plain solids that the built-in models are made of, centred on the origin.

use glam::{DVec2, DVec3};

use super::shape::Shape;
use super::surface::{ProfilePoint, Segments, circle, revolve};

pub(crate) fn sphere(radius: f64, segments: Segments) -> Shape {
    revolve(segments, |v| {
        let outward = circle(v / 2.0 - 0.25);
        ProfilePoint {
            position: outward * radius,
            tangent: outward.perp(),
        }
    })
}

/// A tube of radius `tube` around a circle of radius `radius`.
pub(crate) fn torus(radius: f64, tube: f64, segments: Segments) -> Shape {
    revolve(segments, |v| {
        let outward = -circle(v);
        ProfilePoint {
            position: DVec2::X * radius + outward * tube,
            tangent: outward.perp(),
        }
    })
}

/// A box that reaches so far along each axis. Its faces are +x, -x, +y, -y, +z and -z.
pub(crate) fn cuboid(reach: DVec3) -> Shape {
    Shape::faceted((0..6).map(|face| {
        let sign = if face % 2 == 0 { 1.0 } else { -1.0 };
        let outward = DVec3::AXES[face / 2] * sign;
        let right = DVec3::AXES[(face / 2 + 1) % 3];
        let up = outward.cross(right);
        [-right - up, right - up, right + up, up - right].map(|corner| (outward + corner) * reach)
    }))
}
