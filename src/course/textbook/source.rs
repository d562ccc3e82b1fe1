//! Eyes and lamps.

use super::{Point3, Scalar};

/// Where something is seen or lit from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Source<T = f64> {
    /// A point.
    At(Point3<T>),
    /// Infinitely far away, in this direction.
    Toward(Point3<T>),
}

impl<T: Scalar> Source<T> {
    /// A vector from a point to the source.
    pub fn seen_from(self, point: Point3<T>) -> Point3<T> {
        match self {
            Self::At(position) => position - point,
            Self::Toward(direction) => direction,
        }
    }
}
