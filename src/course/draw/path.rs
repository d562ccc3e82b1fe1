//! Shapes as chains of points on the raster.

use crate::course::textbook::transform::{self, Transform};
use crate::course::textbook::{Pixel, Point, Untraced};
use crate::{Error, Result};

/// How far a chord may be from its curve, in samples.
pub(super) const FLATNESS: f64 = 0.05;
/// In samples. Within this an `f64` still places an edge to a small fraction of one.
const MAX_COORDINATE: f64 = 1e9;
const CHORDS_PER_TURN: [f64; 2] = [16.0, 4096.0];

/// Points in samples, no two neighbours the same.
#[derive(Clone, Debug)]
pub(super) struct Path {
    pub points: Vec<Point>,
    pub is_closed: bool,
    /// Its slight bends stand for a curve, and are not corners.
    pub is_curved: bool,
}

impl AsRef<[Point]> for Path {
    fn as_ref(&self) -> &[Point] {
        &self.points
    }
}

impl Path {
    pub fn open(points: impl IntoIterator<Item = Point>, to_raster: &Transform) -> Result<Self> {
        let points = points.into_iter();
        check_room_for(points.size_hint().0)?;
        let placed = points.map(|point| place(point, to_raster));
        let mut points = placed.collect::<Result<Vec<_>>>()?;
        points.dedup();
        Ok(Self {
            points,
            is_closed: false,
            is_curved: false,
        })
    }

    /// Part of an upright ellipse, from one angle to another. The angles are those of the circle
    /// that the ellipse is stretched from.
    pub fn arc(
        centre: Point,
        radii: Point,
        angles: [f64; 2],
        to_raster: &Transform,
    ) -> Result<Self> {
        let points = arc(centre, radii, angles, stretch(to_raster));
        Ok(Self::open(points, to_raster)?.curved())
    }

    pub fn closed(mut self) -> Self {
        if self.points.len() > 1 && self.points.first() == self.points.last() {
            self.points.pop();
        }
        self.is_closed = self.points.len() > 1;
        self
    }

    pub fn curved(mut self) -> Self {
        self.is_curved = true;
        self
    }

    pub fn segments(&self) -> impl Iterator<Item = [Point; 2]> + Clone {
        let count = (self.points.len() + usize::from(self.is_closed)).saturating_sub(1);
        crate::course::textbook::edges(&self.points).take(count)
    }
}

/// Checks that there is the memory to place, stroke and fill so many points, if they are many.
pub(super) fn check_room_for(points: usize) -> Result<()> {
    if points < 1024 {
        Ok(())
    } else {
        super::check_room(256 * points)
    }
}

/// Where a point falls on the raster.
pub(super) fn place(point: Point, to_raster: &Transform) -> Result<Point> {
    let placed = to_raster.apply(point);
    if placed.x.abs() <= MAX_COORDINATE && placed.y.abs() <= MAX_COORDINATE {
        return Ok(placed.map(snap));
    }
    Err(Error::Invalid(format!(
        "the point ({:e}, {:e}) is too far from the picture; the limit is {MAX_COORDINATE:e} \
         samples, after transforms",
        point.x, point.y
    )))
}

/// Removes a transform's rounding error, so that an edge meant to lie on a sample does.
pub(super) fn snap(coordinate: f64) -> f64 {
    const STEPS: f64 = (1 << 20) as f64;
    (coordinate * STEPS).round() / STEPS
}

/// Halves round up, so that a shape has the same samples wherever it is moved.
pub(super) fn nearest_sample(point: Point) -> Pixel {
    point.map(|coordinate| (coordinate + 0.5).floor() as i32)
}

/// The unit vector at an angle.
pub(super) fn direction(degrees: f64) -> Point {
    transform::rotate(degrees, Point::ZERO, &mut Untraced).apply(Point::new(1.0, 0.0))
}

/// A bound on how much a transform lengthens anything.
pub(super) fn stretch(transform: &Transform) -> f64 {
    let [[a, b, _], [c, d, _], _] = transform.rows;
    (a * a + b * b + c * c + d * d).sqrt()
}

/// Points along an arc, close enough to look smooth at `scale` samples to the unit.
pub(super) fn arc(
    centre: Point,
    radii: Point,
    [from, to]: [f64; 2],
    scale: f64,
) -> impl Iterator<Item = Point> {
    // A chord over the angle a lies r·a²/8 inside its circle.
    let radius = radii.x.max(radii.y) * scale;
    let per_turn = std::f64::consts::TAU * (radius / (8.0 * FLATNESS)).sqrt();
    let [fewest, most] = CHORDS_PER_TURN;
    let per_quarter = (per_turn.clamp(fewest, most) / 4.0).ceil();
    let chords = (per_quarter * (to - from).abs() / 90.0).ceil().max(1.0);
    (0..=chords as u32).map(move |k| {
        let unit = direction(from + (to - from) * f64::from(k) / chords);
        centre + Point::new(unit.x * radii.x, unit.y * radii.y)
    })
}
