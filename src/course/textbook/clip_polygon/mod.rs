//! Polygon clipping.

mod sutherland_hodgman;
mod weiler_atherton;

pub(super) use sutherland_hodgman::clip_against;
pub(crate) use sutherland_hodgman::{boundaries, pipeline};
pub use sutherland_hodgman::{split_bridges, sutherland_hodgman};
pub use weiler_atherton::{Keep, weiler_atherton};

use super::region::side;
use super::scalar::order;
use super::{Point, Scalar};

/// Sorts points of an edge from its start to its end, each once.
fn sort_along<T: Scalar>([start, end]: [Point<T>; 2], points: &mut Vec<Point<T>>) {
    let along = |point: Point<T>| (point - start).dot(end - start);
    points.sort_by(|&a, &b| order(along(a), along(b)));
    points.dedup();
}

/// The outline without the corners at which it does not turn.
fn without_straight_corners<T: Scalar>(corners: &[Point<T>]) -> Vec<Point<T>> {
    let count = corners.len();
    let neighbours = |i: usize| [corners[(i + count - 1) % count], corners[(i + 1) % count]];
    let turning = (0..count).filter(|&i| side(neighbours(i), corners[i]) != T::ZERO);
    turning.map(|i| corners[i]).collect()
}
