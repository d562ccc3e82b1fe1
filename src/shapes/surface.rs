//! Surfaces with two parameters, cut into quadrilaterals.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::shape::{Face, Shape, Vertex};

/// How many faces lie along a surface's two parameters.
pub(crate) type Segments = [u32; 2];

/// The point of the unit circle after so many turns. Quarter turns are exact, so seams close and
/// poles are single points.
pub(super) fn circle(turns: f64) -> DVec2 {
    let quarters = (turns * 4.0).round();
    let (sin, cos) = libm::sincos((turns - quarters / 4.0) * TAU);
    match (quarters as i64).rem_euclid(4) {
        0 => DVec2::new(cos, sin),
        1 => DVec2::new(-sin, cos),
        2 => DVec2::new(-cos, -sin),
        _ => DVec2::new(sin, -cos),
    }
}

/// Samples `vertex_at(u, v)` over the unit square. Seen from outside, u runs to the right and v
/// runs up. Where the surface pinches to a point, its faces are triangles.
pub(super) fn grid([columns, rows]: Segments, vertex_at: impl Fn(f64, f64) -> Vertex) -> Shape {
    let share = |step: u32, steps: u32| f64::from(step) / f64::from(steps);
    let mut shape = Shape::default();
    for row in 0..=rows {
        let v = share(row, rows);
        let vertices = (0..=columns).map(|column| vertex_at(share(column, columns), v));
        shape.vertices.extend(vertices);
    }
    let [min, max] = shape.bounds();
    let rounding = 1e-12 * min.distance(max);
    let position = |vertex: u32| shape.vertices[vertex as usize].position;
    let is_apart = |a: u32, b: u32| position(a).distance(position(b)) > rounding;
    for row in 0..rows {
        for column in 0..columns {
            let below = row * (columns + 1) + column;
            let above = below + columns + 1;
            let quad = [below, below + 1, above + 1, above];
            let distinct = (0..4).filter(|&k| is_apart(quad[k], quad[(k + 1) % 4]));
            let corners: Vec<u32> = distinct.map(|k| quad[k]).collect();
            if corners.len() >= 3 {
                shape.faces.push(Face {
                    corners,
                    material: 0,
                });
            }
        }
    }
    shape
}

/// A point of a profile curve: x is the distance from the axis, and y the height.
#[derive(Clone, Copy, Debug)]
pub(super) struct ProfilePoint {
    pub position: DVec2,
    /// The way that the curve runs, with the outside on its right.
    pub tangent: DVec2,
}

/// Turns `profile(v)` about the y axis. The seam is at the back.
pub(super) fn revolve(segments: Segments, profile: impl Fn(f64) -> ProfilePoint) -> Shape {
    grid(segments, |u, v| {
        let ProfilePoint { position, tangent } = profile(v);
        let around = -circle(u);
        let turned = |p: DVec2| DVec3::new(p.x * around.y, p.y, p.x * around.x);
        Vertex {
            uv: Some(DVec2::new(u, v)),
            ..Vertex::new(turned(position), turned(-tangent.perp()))
        }
    })
}

/// Turns straight pieces about the y axis, with a sharp edge at each corner. The pieces share the
/// rows of faces equally.
#[cfg(feature = "cli")]
pub(super) fn revolve_polyline([columns, rows]: Segments, corners: &[DVec2]) -> Shape {
    let pieces = corners.len() as u32 - 1;
    Shape::joined(corners.windows(2).zip(0..).map(|(ends, number)| {
        let mut band = revolve([columns, (rows / pieces).max(1)], |v| ProfilePoint {
            position: ends[0] * (1.0 - v) + ends[1] * v,
            tangent: ends[1] - ends[0],
        });
        for uv in band.vertices.iter_mut().filter_map(|v| v.uv.as_mut()) {
            uv.y = (f64::from(number) + uv.y) / f64::from(pieces);
        }
        band
    }))
}

/// The direction of a smooth curve, by central differences.
pub(super) fn direction(curve: impl Fn(f64) -> DVec3, t: f64) -> DVec3 {
    const STEP: f64 = 1e-5;
    (curve(t + STEP) - curve(t - STEP)).normalize_or_zero()
}
