//! The shapes that a file can name, and the keys of each.

use serde::Deserialize;

use super::keys::{Table, need, value};
use super::placement::one_of;
use super::types::{Key, OneOrList, Placed, Stored, stored};
use crate::base::toml_file::unknown;
use crate::course::draw::{Canvas, Curve, Fractal, curve};
use crate::course::textbook::Point;
use crate::course::textbook::curve::Knots;
use crate::{Error, Result};

/// A shape's name, its own keys, and how to read them.
#[derive(Clone, Copy)]
pub(super) struct Kind(
    pub &'static str,
    pub &'static str,
    pub fn(&Table) -> Placed<Shape>,
);

const KINDS: &[Kind] = &[
    Kind("points", "points", |t| through(t, 1, Canvas::points)),
    Kind("markers", "points", |t| through(t, 1, Canvas::markers)),
    Kind("line", "from to", |t| {
        let (from, to) = (need!(t.from).value, need!(t.to).value);
        shape(2, move |canvas| canvas.line(from, to))
    }),
    Kind("polyline", "points", |t| through(t, 2, Canvas::polyline)),
    Kind("polygon", "points holes", |t| {
        let holes = t.holes.iter().flat_map(|holes| &holes.value);
        let outlines = holes.chain([need!(t.points)]).map(|key| at_least(key, 3));
        let outlines = outlines.collect::<Placed<Vec<_>>>()?;
        let corners = outlines.iter().map(Vec::len).sum();
        shape(corners, move |canvas| canvas.polygons(&outlines))
    }),
    Kind("rectangle", "corners", |t| {
        let corners = need!(t.corners).value.corners();
        shape(4, move |canvas| canvas.polygon(&corners))
    }),
    Kind("circle", "centre radius", |t| {
        let (centre, radius) = (need!(t.centre).value, radius(t)?);
        shape(1, move |canvas| canvas.circle(centre, radius))
    }),
    Kind("ellipse", "centre radii", |t| {
        let (centre, radii) = (need!(t.centre).value, need!(t.radii).value.0);
        shape(1, move |canvas| canvas.ellipse(centre, radii))
    }),
    Kind("arc", "centre radius radii angles close", |t| {
        let (centre, angles) = (need!(t.centre).value, need!(t.angles).value);
        let radii = one_of([&t.radius, &t.radii].map(value), "radius, radii")?.0;
        let closure = value(&t.close).unwrap_or_default();
        shape(1, move |canvas| canvas.arc(centre, radii, angles, closure))
    }),
    Kind("bezier", "points degree closed", |t| {
        let whole = need!(t.points).value.len().saturating_sub(1);
        fitted(t, |points| {
            Curve::bezier(points, value(&t.degree).unwrap_or(whole))
        })
    }),
    Kind("bspline", "points degree knots closed", bspline),
    Kind("hermite", "points tangents closed", |t| {
        fitted(t, |points| Curve::hermite(points, &need!(t.tangents).value))
    }),
    Kind("spline", "points closed", |t| fitted(t, Curve::natural)),
    Kind("cubic", "points closed", |t| {
        fitted(t, Curve::interpolating)
    }),
    Kind("text", "at text", |t| {
        let (at, text) = (need!(t.at).value, need!(t.text).value.clone());
        shape(text.len(), move |canvas| canvas.text(at, &text))
    }),
    Kind("flood-fill", "seed connect", |t| {
        let (seed, connect) = (need!(t.seed).value, value(&t.connect).unwrap_or_default());
        shape(1, move |canvas| canvas.flood_fill(seed, connect))
    }),
    Kind("boundary-fill", "seed boundary connect", |t| {
        let (seed, connect) = (need!(t.seed).value, value(&t.connect).unwrap_or_default());
        let boundary = need!(t.boundary).value;
        shape(1, move |canvas| {
            canvas.boundary_fill(seed, boundary, connect)
        })
    }),
    Kind("koch", "from to depth", |t| {
        let (from, to) = (need!(t.from).value, need!(t.to).value);
        fractal(Fractal::koch(from, to, need!(t.depth).value)?)
    }),
    Kind("snowflake", "centre radius depth", |t| {
        let (centre, depth) = (need!(t.centre).value, need!(t.depth).value);
        fractal(Fractal::snowflake(centre, radius(t)?, depth)?)
    }),
    Kind("sierpinski", "points depth", |t| {
        let points = need!(t.points);
        let Ok(corners) = points.value[..].try_into() else {
            return points.refuse("expected 3 points");
        };
        fractal(Fractal::sierpinski(corners, need!(t.depth).value)?)
    }),
    Kind("fractal", "points generator depth closed", |t| {
        let (points, generator) = (&need!(t.points).value, &need!(t.generator).value);
        let (closed, depth) = (value(&t.closed) == Some(true), need!(t.depth).value);
        fractal(Fractal::generator(points, closed, generator, depth)?)
    }),
];

stored! {
    impl for Kind = |name: String| {
        let missing = || Error::Data(unknown("shape", &name, KINDS.iter().map(|kind| kind.0)));
        KINDS.iter().copied().find(|kind| kind.0 == name).ok_or_else(missing)
    };
}

type Draw = Box<dyn Fn(&mut Canvas) -> Result<()>>;

pub(super) struct Shape {
    pub draw: Draw,
    /// Its points, characters or fractal parts.
    pub parts: usize,
    pub dimension: Option<f64>,
}

fn shape(parts: usize, draw: impl Fn(&mut Canvas) -> Result<()> + 'static) -> Placed<Shape> {
    Ok(Shape {
        draw: Box::new(draw),
        parts,
        dimension: None,
    })
}

fn radius(table: &Table) -> Placed<f64> {
    let key = need!(table.radius);
    match key.value.0 {
        Point { x, y } if x == y => Ok(x),
        _ => key.refuse("expected one number"),
    }
}

fn at_least(points: &Key<Vec<Point>>, fewest: usize) -> Placed<Vec<Point>> {
    match points.value.len() {
        count if count >= fewest => Ok(points.value.clone()),
        count => points.refuse(format!(
            "expected {fewest} or more points, but found {count}"
        )),
    }
}

fn through(
    table: &Table,
    fewest: usize,
    draw: fn(&mut Canvas, &[Point]) -> Result<()>,
) -> Placed<Shape> {
    let points = at_least(need!(table.points), fewest)?;
    shape(points.len(), move |canvas| draw(canvas, &points))
}

/// A curve that `fit` makes of the table's points.
fn fitted(table: &Table, fit: impl FnOnce(&[Point]) -> Result<Curve>) -> Placed<Shape> {
    let points = &need!(table.points).value;
    let curve = fit(points)?;
    let draw = match value(&table.closed) {
        Some(true) => Canvas::closed_curve,
        _ => Canvas::curve,
    };
    shape(points.len(), move |canvas| draw(canvas, &curve))
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Spacing {
    Open,
    Uniform,
}

fn bspline(table: &Table) -> Placed<Shape> {
    let (count, degree) = (
        need!(table.points).value.len(),
        value(&table.degree).unwrap_or(3),
    );
    let space = match value(&table.knots) {
        None if value(&table.closed) == Some(true) => {
            return fitted(table, |points| Curve::closed_bspline(points, degree));
        }
        None | Some(OneOrList::One(Spacing::Open)) => Knots::open,
        Some(OneOrList::One(Spacing::Uniform)) => Knots::uniform,
        Some(OneOrList::List(knots)) => {
            let (needed, found) = ((count + 1).saturating_add(degree), knots.len());
            if found == needed {
                return fitted(table, |points| Curve::bspline(points, &knots));
            }
            return need!(table.knots).refuse(format!(
                "{count} points of degree {degree} need {needed} knots, but there are {found}"
            ));
        }
    };
    fitted(table, |points| {
        curve::check(points, degree)?;
        Curve::bspline(points, space(count, degree)?.values())
    })
}

fn fractal(fractal: Fractal) -> Placed<Shape> {
    Ok(Shape {
        parts: fractal.parts(),
        dimension: Some(fractal.dimension()),
        draw: Box::new(move |canvas| canvas.fractal(&fractal)),
    })
}
