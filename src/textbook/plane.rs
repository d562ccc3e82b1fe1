//! Planes in space.

use std::fmt;

use super::point::direction;
use super::scalar::abs;
use super::{Point3, Scalar};
use crate::Result;

/// The points p for which normal·p = offset. `{}` prints that equation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane<T = f64> {
    pub(super) normal: Point3<T>,
    pub(super) offset: T,
}

impl<T: Scalar> Plane<T> {
    /// The plane through a point. Fails if the normal is zero; it may have any other length.
    pub fn new(normal: Point3<T>, through: Point3<T>) -> Result<Self> {
        direction(normal, "the plane's normal")?;
        Ok(Self {
            normal,
            offset: normal.dot(through),
        })
    }

    /// The normal, as it was given.
    pub fn normal(&self) -> Point3<T> {
        self.normal
    }

    /// normal·point - offset: zero on the plane, and positive on the side of the normal.
    pub fn height(&self, point: Point3<T>) -> T {
        self.normal.dot(point) - self.offset
    }

    pub(super) fn reversed(self) -> Self {
        Self {
            normal: -self.normal,
            offset: -self.offset,
        }
    }
}

impl<T: Scalar> fmt::Display for Plane<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self.normal.to_array().into_iter().zip(["x", "y", "z"]);
        for (index, (factor, name)) in terms.filter(|&(factor, _)| factor != T::ZERO).enumerate() {
            f.write_str(match (index, factor < T::ZERO) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            })?;
            match abs(factor).to_string() {
                size if size == "1" => f.write_str(name)?,
                size if size.contains(['/', '√']) => write!(f, "({size}){name}")?,
                size => write!(f, "{size}{name}")?,
            }
        }
        write!(f, " = {}", self.offset)
    }
}
