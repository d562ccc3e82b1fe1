//! Quadrics, about the y axis and centred on the origin.

use glam::{DAffine3, DVec2, DVec3};

use super::shape::{Shape, Vertex};
use super::solid::sphere;
use super::surface::{ProfilePoint, Segments, grid, revolve, revolve_polyline};

pub(crate) fn ellipsoid(radii: DVec3, segments: Segments) -> Shape {
    sphere(1.0, segments).moved(DAffine3::from_scale(radii))
}

/// Closed at both ends.
pub(crate) fn cylinder(radius: f64, height: f64, segments: Segments) -> Shape {
    let corners = [[0.0, -0.5], [1.0, -0.5], [1.0, 0.5], [0.0, 0.5]];
    let size = DVec2::new(radius, height);
    revolve_polyline(segments, &corners.map(|p| DVec2::from(p) * size))
}

/// Closed at its base, with its tip up.
pub(crate) fn cone(radius: f64, height: f64, segments: Segments) -> Shape {
    let corners = [[0.0, -0.5], [1.0, -0.5], [0.0, 0.5]];
    let size = DVec2::new(radius, height);
    revolve_polyline(segments, &corners.map(|p| DVec2::from(p) * size))
}

/// A bowl whose rim has the given radius.
pub(crate) fn paraboloid(radius: f64, height: f64, segments: Segments) -> Shape {
    let size = DVec2::new(radius, height);
    revolve(segments, |v| ProfilePoint {
        position: DVec2::new(v, v * v - 0.5) * size,
        tangent: DVec2::new(1.0, 2.0 * v) * size,
    })
}

/// The hyperboloid of one sheet whose rims have the given radius, and whose waist has half of it.
pub(crate) fn hyperboloid(radius: f64, height: f64, segments: Segments) -> Shape {
    let size = DVec2::new(radius, height);
    revolve(segments, |v| {
        let y = v - 0.5;
        let x = (0.25 + 3.0 * y * y).sqrt();
        ProfilePoint {
            position: DVec2::new(x, y) * size,
            tangent: DVec2::new(3.0 * y, x) * size,
        }
    })
}

/// The hyperbolic paraboloid over a square that reaches `radius` each way.
pub(crate) fn saddle(radius: f64, height: f64, segments: Segments) -> Shape {
    let unit = grid(segments, |u, v| {
        let (x, z) = (2.0 * u - 1.0, 1.0 - 2.0 * v);
        let position = DVec3::new(x, (x * x - z * z) / 2.0, z);
        Vertex {
            uv: Some(DVec2::new(u, v)),
            ..Vertex::new(position, DVec3::new(-x, 1.0, z))
        }
    });
    unit.moved(DAffine3::from_scale(DVec3::new(radius, height, radius)))
}
