//! Windows and polygons, checked once so that the algorithms need not.

use super::scalar::{max, min};
use super::{Point, Point3, Scalar};
use crate::base::error::require;
use crate::{Error, Result};

/// An upright rectangle, with its edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window<T = f64> {
    pub(super) min: Point<T>,
    pub(super) max: Point<T>,
}

impl<T: Scalar> Window<T> {
    /// From the bottom left and top right corners. Fails if they leave no area.
    pub fn new(min: Point<T>, max: Point<T>) -> Result<Self> {
        require!(
            min.x < max.x && min.y < max.y,
            "the rectangle from {min} to {max} is empty; give its bottom left corner, then its top right"
        );
        Ok(Self { min, max })
    }

    /// The corners, counter-clockwise from the bottom left.
    pub fn corners(&self) -> [Point<T>; 4] {
        let Self { min, max } = *self;
        [min, Point::new(max.x, min.y), max, Point::new(min.x, max.y)]
    }

    /// Whether the point is inside or on an edge.
    pub fn contains(&self, point: Point<T>) -> bool {
        (self.min.x..=self.max.x).contains(&point.x) && (self.min.y..=self.max.y).contains(&point.y)
    }
}

/// An upright box, with its faces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Volume<T = f64> {
    pub(super) min: Point3<T>,
    pub(super) max: Point3<T>,
}

impl<T: Scalar> Volume<T> {
    /// From the corners with the least and the greatest coordinates. Fails if they leave no room.
    pub fn new(min: Point3<T>, max: Point3<T>) -> Result<Self> {
        require!(
            min.x < max.x && min.y < max.y && min.z < max.z,
            "the box from {min} to {max} is empty; give its least x, y and z, then its greatest"
        );
        Ok(Self { min, max })
    }
}

/// A polygon whose outline never meets itself, with its edges. It may be concave.
#[derive(Clone, Debug, PartialEq)]
pub struct Polygon<T = f64> {
    corners: Vec<Point<T>>,
}

impl<T: Scalar> Polygon<T> {
    /// From corners in either winding; a corner repeated at once counts once. Fails with fewer
    /// than three corners, or if two edges cross or touch. Every pair of edges is checked.
    pub fn new(mut corners: Vec<Point<T>>) -> Result<Self> {
        drop_repeats(&mut corners);
        let count = corners.len();
        require!(
            count >= 3,
            "a polygon needs at least 3 different corners, but this has {count}"
        );
        let sides: Vec<_> = edges(&corners).collect();
        for (i, &[a, b]) in sides.iter().enumerate() {
            let c = sides[(i + 1) % count][1];
            let doubles_back = is_on([a, b], c) || is_on([b, c], a);
            require!(!doubles_back, "the polygon doubles back on itself at {b}");
            let mut apart = sides.iter().take(i + count - 1).skip(i + 2);
            if let Some([c, d]) = apart.find(|&&other| meet([a, b], other)) {
                return Err(Error::Invalid(format!(
                    "the polygon's edge from {a} to {b} meets its edge from {c} to {d}; list the corners in order around the outline"
                )));
            }
        }
        if twice_area(&corners) < T::ZERO {
            corners[1..].reverse();
        }
        Ok(Self { corners })
    }

    /// The corners, counter-clockwise.
    pub fn corners(&self) -> &[Point<T>] {
        &self.corners
    }

    /// Whether no corner turns inward.
    pub fn is_convex(&self) -> bool {
        let following = self.corners.iter().cycle().skip(2);
        edges(&self.corners)
            .zip(following)
            .all(|(edge, &next)| side(edge, next) >= T::ZERO)
    }

    /// Whether the point is inside or on an edge.
    pub fn contains(&self, point: Point<T>) -> bool {
        encloses(&self.corners, point) || edges(&self.corners).any(|edge| is_on(edge, point))
    }
}

impl<T: Scalar> From<Window<T>> for Polygon<T> {
    fn from(window: Window<T>) -> Self {
        Self {
            corners: window.corners().into(),
        }
    }
}

/// Each corner of a closed outline with the one after it.
pub(crate) fn edges<P: Copy>(corners: &[P]) -> impl Iterator<Item = [P; 2]> + Clone {
    let following = corners.iter().cycle().skip(1);
    corners.iter().zip(following).map(|(&a, &b)| [a, b])
}

/// Removes each corner of a closed outline that is the same as its neighbour.
pub(super) fn drop_repeats<P: PartialEq>(corners: &mut Vec<P>) {
    corners.dedup();
    if corners.len() > 1 && corners.first() == corners.last() {
        corners.pop();
    }
}

/// Positive for a counter-clockwise outline.
pub(super) fn twice_area<T: Scalar>(corners: &[Point<T>]) -> T {
    edges(corners).fold(T::ZERO, |sum, [a, b]| sum + a.cross(b))
}

/// Positive if the point is left of the edge's line, negative if right, and zero if on it.
pub(super) fn side<T: Scalar>([a, b]: [Point<T>; 2], point: Point<T>) -> T {
    (b - a).cross(point - a)
}

/// Whether the point is on the edge, ends included.
pub(super) fn is_on<T: Scalar>([a, b]: [Point<T>; 2], point: Point<T>) -> bool {
    let between = |a: T, b: T, value: T| (min(a, b)..=max(a, b)).contains(&value);
    between(a.x, b.x, point.x) && between(a.y, b.y, point.y) && side([a, b], point) == T::ZERO
}

/// Where two edges cross, if each has its ends on opposite sides of the other.
pub(super) fn crossing<T: Scalar>(first: [Point<T>; 2], second: [Point<T>; 2]) -> Option<Point<T>> {
    let opposite = |[a, b]: [T; 2]| min(a, b) < T::ZERO && max(a, b) > T::ZERO;
    let [a, b] = first.map(|end| side(second, end));
    (opposite([a, b]) && opposite(second.map(|end| side(first, end))))
        .then(|| first[0].lerp(first[1], a / (a - b)))
}

fn meet<T: Scalar>(first: [Point<T>; 2], second: [Point<T>; 2]) -> bool {
    crossing(first, second).is_some()
        || first.iter().any(|&end| is_on(second, end))
        || second.iter().any(|&end| is_on(first, end))
}

/// The even-odd test: a ray to the right crosses an odd number of edges. As in a scan-line fill,
/// left and bottom edges are inside, and right and top edges are not.
pub(crate) fn encloses<T: Scalar>(corners: &[Point<T>], point: Point<T>) -> bool {
    let crossed = edges(corners).filter(|&[a, b]| {
        let upward = if a.y < b.y { [a, b] } else { [b, a] };
        (upward[0].y..upward[1].y).contains(&point.y) && side(upward, point) > T::ZERO
    });
    crossed.count() % 2 == 1
}
