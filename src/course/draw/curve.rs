//! The textbook's curves, as pieces that can be flattened into a path.

use std::fmt;
use std::sync::Arc;

use super::path::{FLATNESS, Path, stretch};
use crate::Result;
use crate::base::error::require;
use crate::course::textbook::curve::{self, Knots, NaturalSpline, blend};
use crate::course::textbook::transform::Transform;
use crate::course::textbook::{Point, Untraced};

const MAX_DEGREE: usize = 64;
const MAX_POINTS: usize = 10_000;
/// A piece is cut into at least this many chords for each degree, so that no wave is missed.
const CHORDS_PER_DEGREE: usize = 2;
const MAX_HALVINGS: u32 = 7;

/// A polynomial curve in pieces, of at most 10,000 points and degree 64. Each constructor fails
/// beyond those limits, or if the number of points does not suit it.
#[derive(Clone)]
pub struct Curve {
    pieces: usize,
    degree: usize,
    /// A piece's point, for t from 0 to 1.
    at: Arc<dyn Fn(usize, f64) -> Point + Send + Sync>,
}

impl fmt::Debug for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Curve({} pieces of degree {})", self.pieces, self.degree)
    }
}

impl Curve {
    /// Bezier curves of one degree, each starting on the last control point of the one before.
    pub fn bezier(controls: &[Point], degree: usize) -> Result<Self> {
        Self::chain(controls, degree, move |controls, t| {
            blend(&curve::bezier_basis(degree, t), controls)
        })
    }

    /// Cubics through four points each, each starting on the last point of the one before.
    pub fn interpolating(points: &[Point]) -> Result<Self> {
        Self::chain(points, 3, |points, t| {
            blend(&curve::interpolating_basis(t), points)
        })
    }

    /// Cubics through the points, with the given tangent at each.
    pub fn hermite(points: &[Point], tangents: &[Point]) -> Result<Self> {
        check(points, 3)?;
        require!(
            points.len() == tangents.len(),
            "a Hermite curve needs a tangent for each of its {} points, but has {}",
            points.len(),
            tangents.len()
        );
        let (p, d) = (points.to_vec(), tangents.to_vec());
        Ok(Self::new(points.len() - 1, 3, move |k, t| {
            blend(&curve::hermite_basis(t), &[p[k], p[k + 1], d[k], d[k + 1]])
        }))
    }

    /// The natural cubic spline through the points, which it reaches at equal steps of t.
    pub fn natural(points: &[Point]) -> Result<Self> {
        check(points, 3)?;
        let times: Vec<f64> = (0..points.len()).map(|k| k as f64).collect();
        let spline = |axis: usize| {
            let values: Vec<f64> = points.iter().map(|p| p.to_array()[axis]).collect();
            NaturalSpline::new(&times, &values, &mut Untraced)
        };
        let (x, y) = (spline(0)?, spline(1)?);
        Ok(Self::new(points.len() - 1, 3, move |k, t| {
            Point::new(x.at(k as f64 + t), y.at(k as f64 + t))
        }))
    }

    /// A B-spline on any knots. Its degree is what their number leaves: one less than the
    /// difference from the number of control points.
    pub fn bspline(controls: &[Point], knots: &[f64]) -> Result<Self> {
        require!(
            knots.len() > controls.len() + 1,
            "{} control points need at least {} knots, but there are {}",
            controls.len(),
            controls.len() + 2,
            knots.len()
        );
        let degree = knots.len() - controls.len() - 1;
        check(controls, degree)?;
        Knots::new(knots.to_vec(), degree)?;
        // A span depends only on the knots and control points near it.
        let span = |k: usize| {
            let near = Knots::new(knots[k - degree..=k + degree + 1].to_vec(), degree)?;
            Ok((near, controls[k - degree..=k].to_vec()))
        };
        let spans = (degree..controls.len()).filter(|&k| knots[k] < knots[k + 1]);
        let spans = spans.map(span).collect::<Result<Vec<_>>>()?;
        Ok(Self::new(spans.len(), degree, move |k, t| {
            let (knots, controls) = &spans[k];
            let [start, end] = knots.domain();
            let weights = knots.basis(start + (end - start) * t, &mut Untraced);
            blend(&weights, controls)
        }))
    }

    /// A uniform B-spline that comes back smoothly to its start.
    pub fn closed_bspline(controls: &[Point], degree: usize) -> Result<Self> {
        check(controls, degree)?;
        let count = controls.len() + degree;
        let wrapped: Vec<Point> = controls.iter().copied().cycle().take(count).collect();
        Self::bspline(&wrapped, Knots::uniform(count, degree)?.values())
    }

    fn new(
        pieces: usize,
        degree: usize,
        at: impl Fn(usize, f64) -> Point + Send + Sync + 'static,
    ) -> Self {
        let at = Arc::new(at);
        Self { pieces, degree, at }
    }

    fn chain(
        points: &[Point],
        degree: usize,
        at: impl Fn(&[Point], f64) -> Point + Send + Sync + 'static,
    ) -> Result<Self> {
        check(points, degree)?;
        require!(
            (points.len() - 1).is_multiple_of(degree),
            "pieces of degree {degree} need {} points, or {}, and so on, but there are {}",
            degree + 1,
            2 * degree + 1,
            points.len()
        );
        let (pieces, points) = ((points.len() - 1) / degree, points.to_vec());
        Ok(Self::new(pieces, degree, move |k, t| {
            at(&points[k * degree..=(k + 1) * degree], t)
        }))
    }

    pub(super) fn flatten(&self, to_raster: &Transform) -> Result<Path> {
        let tolerance = FLATNESS / stretch(to_raster);
        let chords = CHORDS_PER_DEGREE * self.degree;
        let mut points = Vec::new();
        for piece in 0..self.pieces {
            let at = |t| (self.at)(piece, t);
            let most = 1 + (chords << MAX_HALVINGS);
            points.try_reserve(most).map_err(|_| super::no_room())?;
            points.push(at(0.0));
            for chord in 0..chords {
                let times = [chord, chord + 1].map(|k| k as f64 / chords as f64);
                halve(&at, times, tolerance, MAX_HALVINGS, &mut points);
            }
        }
        Ok(Path::open(points, to_raster)?.curved())
    }
}

/// Adds the end of a chord, after as many points between as keep it near the curve.
fn halve(
    at: &impl Fn(f64) -> Point,
    [start, end]: [f64; 2],
    tolerance: f64,
    halvings_left: u32,
    points: &mut Vec<Point>,
) {
    let (middle, last) = ((start + end) / 2.0, at(end));
    let strays = |t: f64| (at(start + (end - start) * t) - at(start).lerp(last, t)).length();
    // Not the middle alone: at an inflection that lies on the chord.
    if halvings_left > 0 && strays(1.0 / 3.0).max(strays(2.0 / 3.0)) > tolerance {
        halve(at, [start, middle], tolerance, halvings_left - 1, points);
        halve(at, [middle, end], tolerance, halvings_left - 1, points);
    } else {
        points.push(last);
    }
}

pub(super) fn check(points: &[Point], degree: usize) -> Result<()> {
    require!(
        (2..=MAX_POINTS).contains(&points.len()),
        "a curve has from 2 to {MAX_POINTS} points, but this has {}",
        points.len()
    );
    require!(
        (1..=MAX_DEGREE).contains(&degree),
        "a curve's degree is from 1 to {MAX_DEGREE}, but this one's is {degree}"
    );
    Ok(())
}
