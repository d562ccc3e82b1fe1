//! The shapes that a file can name, and the keys of each.

use super::placement::one_of;
use super::value::{Table, Value};
use crate::Result;
use crate::base::toml_file::unknown;
use crate::course::draw::{Canvas, Curve, Fractal, curve};
use crate::course::textbook::Point;
use crate::course::textbook::curve::Knots;
use crate::course::textbook::fill::Connect;

type Draw = Box<dyn Fn(&mut Canvas) -> Result<()>>;
type Reader = fn(Table) -> Result<Shape>;

/// A shape's name, its own keys, and how to read them.
pub(super) struct Kind(pub &'static str, pub &'static [&'static str], pub Reader);

pub(super) const KINDS: &[Kind] = &[
    Kind("points", &["points"], |t| through(t, 1, Canvas::points)),
    Kind("markers", &["points"], |t| through(t, 1, Canvas::markers)),
    Kind("line", &["from", "to"], line),
    Kind("polyline", &["points"], |t| through(t, 2, Canvas::polyline)),
    Kind("polygon", &["points", "holes"], polygon),
    Kind("rectangle", &["corners"], rectangle),
    Kind("circle", &["centre", "radius"], circle),
    Kind("ellipse", &["centre", "radii"], ellipse),
    Kind(
        "arc",
        &["centre", "radius", "radii", "angles", "close"],
        arc,
    ),
    Kind("bezier", &["points", "degree", "closed"], bezier),
    Kind("bspline", &["points", "degree", "knots", "closed"], bspline),
    Kind("hermite", &["points", "tangents", "closed"], hermite),
    Kind("spline", &["points", "closed"], |t| {
        fitted(t, Curve::natural)
    }),
    Kind("cubic", &["points", "closed"], |t| {
        fitted(t, Curve::interpolating)
    }),
    Kind("text", &["at", "text"], text),
    Kind("flood-fill", &["seed", "connect"], flood_fill),
    Kind(
        "boundary-fill",
        &["seed", "boundary", "connect"],
        boundary_fill,
    ),
    Kind("koch", &["from", "to", "depth"], koch),
    Kind("snowflake", &["centre", "radius", "depth"], snowflake),
    Kind("sierpinski", &["points", "depth"], sierpinski),
    Kind(
        "fractal",
        &["points", "generator", "depth", "closed"],
        generator,
    ),
];

impl Kind {
    pub fn named(name: Value) -> Result<&'static Self> {
        let text: String = name.plain()?;
        let missing = || name.error(unknown("shape", &text, KINDS.iter().map(|kind| kind.0)));
        KINDS.iter().find(|kind| kind.0 == text).ok_or_else(missing)
    }
}

pub(super) struct Shape {
    pub draw: Draw,
    /// Its points, characters or fractal parts.
    pub parts: usize,
    pub dimension: Option<f64>,
}

fn shape(parts: usize, draw: impl Fn(&mut Canvas) -> Result<()> + 'static) -> Result<Shape> {
    Ok(Shape {
        draw: Box::new(draw),
        parts,
        dimension: None,
    })
}

fn at_least(value: Value, fewest: usize) -> Result<Vec<Point>> {
    let points = value.points()?;
    if points.len() < fewest {
        let count = points.len();
        return Err(value.error(format!(
            "expected {fewest} or more points, but found {count}"
        )));
    }
    Ok(points)
}

fn through(
    table: Table,
    fewest: usize,
    draw: fn(&mut Canvas, &[Point]) -> Result<()>,
) -> Result<Shape> {
    let points = at_least(table.need("points")?, fewest)?;
    shape(points.len(), move |canvas| draw(canvas, &points))
}

fn line(table: Table) -> Result<Shape> {
    let (from, to) = (table.need("from")?.point()?, table.need("to")?.point()?);
    shape(2, move |canvas| canvas.line(from, to))
}

fn polygon(table: Table) -> Result<Shape> {
    let holes = table.maybe("holes", |holes| holes.list(|hole| at_least(hole, 3)))?;
    let mut outlines = holes.unwrap_or_default();
    outlines.push(at_least(table.need("points")?, 3)?);
    let corners = outlines.iter().map(Vec::len).sum();
    shape(corners, move |canvas| canvas.polygons(&outlines))
}

fn rectangle(table: Table) -> Result<Shape> {
    let corners = table.need("corners")?.rectangle()?.corners();
    shape(4, move |canvas| canvas.polygon(&corners))
}

fn circle(table: Table) -> Result<Shape> {
    let (centre, radius) = (
        table.need("centre")?.point()?,
        table.need("radius")?.number()?,
    );
    shape(1, move |canvas| canvas.circle(centre, radius))
}

fn ellipse(table: Table) -> Result<Shape> {
    let (centre, radii) = (
        table.need("centre")?.point()?,
        table.need("radii")?.point()?,
    );
    shape(1, move |canvas| canvas.ellipse(centre, radii))
}

fn arc(table: Table) -> Result<Shape> {
    let centre = table.need("centre")?.point()?;
    let radii = one_of(table, &["radius", "radii"])?.1.pair()?;
    let angles = (table.need("angles")?).array("2 angles, as [from, to]", Value::number)?;
    let closure = table.maybe("close", Value::choice)?.unwrap_or_default();
    shape(1, move |canvas| canvas.arc(centre, radii, angles, closure))
}

fn is_closed(table: Table) -> Result<bool> {
    Ok(table.maybe("closed", Value::plain)?.unwrap_or(false))
}

/// A curve that `fit` makes of the table's points.
fn fitted(table: Table, fit: impl FnOnce(&[Point]) -> Result<Curve>) -> Result<Shape> {
    let points = table.need("points")?.points()?;
    let curve = table.whole.blame(fit(&points))?;
    let draw = if is_closed(table)? {
        Canvas::closed_curve
    } else {
        Canvas::curve
    };
    shape(points.len(), move |canvas| draw(canvas, &curve))
}

fn bezier(table: Table) -> Result<Shape> {
    let degree = table.maybe("degree", Value::plain)?;
    fitted(table, |points| {
        Curve::bezier(points, degree.unwrap_or(points.len().saturating_sub(1)))
    })
}

fn hermite(table: Table) -> Result<Shape> {
    let tangents = table.need("tangents")?.points()?;
    fitted(table, |points| Curve::hermite(points, &tangents))
}

fn bspline(table: Table) -> Result<Shape> {
    let degree = table.maybe("degree", Value::plain)?.unwrap_or(3);
    let Some(knots) = table.get("knots") else {
        return if is_closed(table)? {
            fitted(table, |points| Curve::closed_bspline(points, degree))
        } else {
            spaced_bspline(table, degree, Knots::open)
        };
    };
    match knots.text() {
        Some("open") => spaced_bspline(table, degree, Knots::open),
        Some("uniform") => spaced_bspline(table, degree, Knots::uniform),
        Some(other) => Err(knots.error(unknown("value", other, ["open", "uniform"]))),
        None => {
            let (values, count) = (
                knots.list(Value::number)?,
                table.need("points")?.points()?.len(),
            );
            let needed = (count + 1).saturating_add(degree);
            if values.len() != needed {
                return Err(knots.error(format!(
                    "{count} points of degree {degree} need {needed} knots, but there are {}",
                    values.len()
                )));
            }
            fitted(table, |points| Curve::bspline(points, &values))
        }
    }
}

fn spaced_bspline(
    table: Table,
    degree: usize,
    space: fn(usize, usize) -> Result<Knots>,
) -> Result<Shape> {
    fitted(table, |points| {
        curve::check(points, degree)?;
        Curve::bspline(points, space(points.len(), degree)?.values())
    })
}

fn text(table: Table) -> Result<Shape> {
    let (at, text) = (
        table.need("at")?.point()?,
        table.need("text")?.plain::<String>()?,
    );
    shape(text.len(), move |canvas| canvas.text(at, &text))
}

fn connect(table: Table) -> Result<Connect> {
    let read = |value: Value| value.blame(value.plain::<i64>()?.to_string().parse());
    Ok(table.maybe("connect", read)?.unwrap_or_default())
}

fn flood_fill(table: Table) -> Result<Shape> {
    let (seed, connect) = (table.need("seed")?.point()?, connect(table)?);
    shape(1, move |canvas| canvas.flood_fill(seed, connect))
}

fn boundary_fill(table: Table) -> Result<Shape> {
    let (seed, connect) = (table.need("seed")?.point()?, connect(table)?);
    let boundary = table.need("boundary")?.colour()?;
    shape(1, move |canvas| {
        canvas.boundary_fill(seed, boundary, connect)
    })
}

/// The fractal that `grow` makes at the table's depth.
fn fractal(table: Table, grow: impl FnOnce(u32) -> Result<Fractal>) -> Result<Shape> {
    let fractal = table.whole.blame(grow(table.need("depth")?.plain()?))?;
    Ok(Shape {
        parts: fractal.parts(),
        dimension: Some(fractal.dimension()),
        draw: Box::new(move |canvas| canvas.fractal(&fractal)),
    })
}

fn koch(table: Table) -> Result<Shape> {
    let (from, to) = (table.need("from")?.point()?, table.need("to")?.point()?);
    fractal(table, |depth| Fractal::koch(from, to, depth))
}

fn snowflake(table: Table) -> Result<Shape> {
    let (centre, radius) = (
        table.need("centre")?.point()?,
        table.need("radius")?.number()?,
    );
    fractal(table, |depth| Fractal::snowflake(centre, radius, depth))
}

fn sierpinski(table: Table) -> Result<Shape> {
    let corners = table.need("points")?.array("3 points", Value::point)?;
    fractal(table, |depth| Fractal::sierpinski(corners, depth))
}

fn generator(table: Table) -> Result<Shape> {
    let (points, closed) = (table.need("points")?.points()?, is_closed(table)?);
    let generator = table.need("generator")?.points()?;
    fractal(table, |depth| {
        Fractal::generator(&points, closed, &generator, depth)
    })
}
