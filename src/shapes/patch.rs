//! Bezier and B-spline surfaces, and surfaces of revolution.

use glam::{DVec2, DVec3};

use super::shape::{Shape, Vertex};
use super::surface::{ProfilePoint, Segments, direction, grid, revolve, revolve_polyline};
use crate::Result;
use crate::base::error::require;
use crate::base::named::named_enum;
use crate::course::textbook::Untraced;
use crate::course::textbook::curve::{Knots, NaturalSpline, bezier_basis, bezier_slopes};

/// The work at each vertex grows with the square of the degree.
pub(super) const MAX_DEGREE: usize = 31;
/// Along one direction of a net, or in a profile.
pub(super) const MAX_CONTROL_POINTS: usize = 256;

/// How one parameter, from 0 to 1, weights a row of control points.
#[derive(Clone, Debug)]
pub(super) enum Basis {
    Bezier { degree: usize },
    BSpline(Knots),
}

impl Basis {
    pub fn bezier(count: usize) -> Result<Self> {
        require!(
            count <= MAX_DEGREE + 1,
            "{count} control points are over a Bezier curve's limit of {}; use a B-spline",
            MAX_DEGREE + 1
        );
        Ok(Self::Bezier { degree: count - 1 })
    }

    /// The weights of a point, and those of its derivative.
    fn at(&self, share: f64) -> [Vec<f64>; 2] {
        match self {
            &Self::Bezier { degree } => [bezier_basis(degree, share), bezier_slopes(degree, share)],
            Self::BSpline(knots) => {
                let [start, end] = knots.domain();
                let t = start * (1.0 - share) + end * share;
                let slopes = knots.slopes(t).into_iter().map(|s| s * (end - start));
                [knots.basis(t, &mut Untraced), slopes.collect()]
            }
        }
    }
}

/// The sum of each point times its weight. Weights past the last point go round to the first,
/// which is how a B-spline closes.
fn blend(weights: &[f64], count: usize, point: impl Fn(usize) -> DVec3) -> DVec3 {
    let terms = weights.iter().enumerate().filter(|(_, w)| **w != 0.0);
    terms.map(|(k, weight)| point(k % count) * weight).sum()
}

/// A tensor-product surface.
#[derive(Clone, Debug)]
pub(super) struct Patch {
    /// Rows of equal length. u runs along a row, and v from row to row.
    pub net: Vec<Vec<DVec3>>,
    pub bases: [Basis; 2],
}

impl Patch {
    pub fn shape(&self, segments: Segments) -> Shape {
        let origin = self.net[0][0];
        let size = (self.net.iter().flatten()).fold(0.0, |size, p| p.distance(origin).max(size));
        grid(segments, |u, v| {
            let (position, mut normal) = self.evaluate(u, v);
            // Where control points coincide a derivative is zero, and the normal is its limit.
            for nudge in [1e-7, 1e-4, 1e-2] {
                if normal.length() <= 1e-12 * size * size {
                    normal = (self.evaluate(u + (0.5 - u) * nudge, v + (0.5 - v) * nudge)).1;
                }
            }
            Vertex {
                uv: Some(DVec2::new(u, v)),
                ..Vertex::new(position, normal)
            }
        })
    }

    /// A point, and the cross product of the two partial derivatives there.
    fn evaluate(&self, u: f64, v: f64) -> (DVec3, DVec3) {
        let ([across, across_slopes], [up, up_slopes]) = (self.bases[0].at(u), self.bases[1].at(v));
        // Working from a corner keeps the derivatives of a distant net accurate.
        let origin = self.net[0][0];
        let sum = |across: &[f64], up: &[f64]| {
            blend(up, self.net.len(), |row| {
                let row = &self.net[row];
                blend(across, row.len(), |column| row[column] - origin)
            })
        };
        let normal = sum(&across_slopes, &up).cross(sum(&across, &up_slopes));
        (origin + sum(&across, &up), normal)
    }
}

named_enum! {
    /// How a profile's points make a curve.
    pub(crate) enum ProfileCurve as "curve" {
        /// Straight pieces.
        Polyline = "polyline",
        /// A natural cubic spline through them.
        Spline = "spline",
        /// One Bezier curve.
        Bezier = "bezier",
        /// A cubic B-spline with open knots.
        BSpline = "bspline",
    }
}

/// Turns a profile, whose points are a radius and a height, about the y axis.
pub(crate) fn revolution(
    profile: &[DVec2],
    curve: ProfileCurve,
    segments: Segments,
) -> Result<Shape> {
    let mut points = profile.to_vec();
    if matches!(curve, ProfileCurve::Spline | ProfileCurve::Polyline) {
        points.dedup();
    }
    let count = points.len();
    require!(
        (2..=MAX_CONTROL_POINTS).contains(&count),
        "a profile needs 2 to {MAX_CONTROL_POINTS} different points, but this has {count}"
    );
    for point in &points {
        require!(
            point.x >= 0.0,
            "a radius cannot be negative, as {} is",
            point.x
        );
    }
    // The faces look outward whichever end the profile starts from.
    let area = |pair: &[DVec2]| (pair[0].x + pair[1].x) * (pair[1].y - pair[0].y);
    if points.windows(2).map(area).sum::<f64>() < 0.0 {
        points.reverse();
    }
    let basis = match curve {
        ProfileCurve::Polyline => return Ok(revolve_polyline(segments, &points)),
        ProfileCurve::Spline => return revolve_spline(segments, &points),
        ProfileCurve::Bezier => Basis::bezier(count)?,
        ProfileCurve::BSpline => Basis::BSpline(Knots::open(count, 3.min(count - 1))?),
    };
    let sum = |weights: &[f64]| blend(weights, count, |k| points[k].extend(0.0)).truncate();
    Ok(revolve(segments, |v| ProfilePoint {
        position: sum(&basis.at(v)[0]),
        // A doubled end point has no derivative of its own.
        tangent: sum(&basis.at(v.clamp(1e-9, 1.0 - 1e-9))[1]),
    }))
}

/// The parameter is the distance along the points, which keeps unevenly spaced ones from looping.
fn revolve_spline(segments: Segments, points: &[DVec2]) -> Result<Shape> {
    let mut times = vec![0.0];
    let mut length = 0.0;
    for pair in points.windows(2) {
        length += pair[0].distance(pair[1]);
        times.push(length);
    }
    let spline = |axis: usize| {
        let values: Vec<f64> = points.iter().map(|point| point[axis]).collect();
        NaturalSpline::new(&times, &values, &mut Untraced)
    };
    let (radius, height) = (spline(0)?, spline(1)?);
    let curve = |v: f64| DVec3::new(radius.at(v * length), height.at(v * length), 0.0);
    Ok(revolve(segments, |v| ProfilePoint {
        position: curve(v).truncate(),
        tangent: direction(curve, v).truncate(),
    }))
}
