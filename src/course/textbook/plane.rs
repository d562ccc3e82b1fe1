//! Planes in space.

use std::fmt;

use super::point::direction;
use super::{Number, Point3, Scalar, sum_of_terms};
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

    /// The same plane with a positive first factor, and any whole factors in lowest terms.
    pub(super) fn simplified(self) -> Self {
        let Point3 { x, y, z } = self.normal;
        let whole = [x, y, z, self.offset].map(|factor| Into::<Number>::into(factor).to_integer());
        let common = whole
            .into_iter()
            .try_fold(0, |common, factor| Some(gcd(common, factor?)));
        let common = common
            .and_then(|common| i32::try_from(common).ok())
            .unwrap_or(1);
        let first = [x, y, z].into_iter().find(|&factor| factor != T::ZERO);
        let divisor = T::from(if first < Some(T::ZERO) {
            -common
        } else {
            common
        });
        Self {
            normal: self.normal / divisor,
            offset: self.offset / divisor,
        }
    }

    pub(super) fn reversed(self) -> Self {
        Self {
            normal: -self.normal,
            offset: -self.offset,
        }
    }
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl<T: Scalar> fmt::Display for Plane<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self.normal.to_array().into_iter().zip(["x", "y", "z"]);
        write!(f, "{} = {}", sum_of_terms(terms), self.offset)
    }
}
