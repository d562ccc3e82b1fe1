//! The arithmetic that the geometric algorithms ask for.

use std::cmp::Ordering;
use std::fmt::{Debug, Display};
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Number;

mod sealed {
    pub trait Sealed {}
    impl Sealed for f64 {}
    impl Sealed for super::Number {}
}

/// A real number: `f64` for speed, or [`Number`] for exact answers. No other type implements it.
pub trait Scalar:
    sealed::Sealed
    + Copy
    + Debug
    + Display
    + PartialOrd
    + From<i32>
    + Into<Number>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// Zero.
    const ZERO: Self;
    /// One.
    const ONE: Self;

    /// The nearest `f64`.
    fn to_f64(self) -> f64;
    /// A value that is known only approximately.
    fn from_f64(value: f64) -> Self;
    /// The square root.
    fn sqrt(self) -> Self;
    /// The least whole number that is not smaller, saturating at the ends of `i32`.
    fn ceiling(self) -> i32;
}

impl Scalar for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    fn to_f64(self) -> f64 {
        self
    }

    fn from_f64(value: f64) -> Self {
        value
    }

    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    fn ceiling(self) -> i32 {
        self.ceil() as i32
    }
}

/// A count or an index as a scalar.
pub(crate) fn whole<T: Scalar>(count: usize) -> T {
    i32::try_from(count).map_or_else(|_| T::from_f64(count as f64), T::from)
}

pub(crate) fn abs<T: Scalar>(value: T) -> T {
    if value < T::ZERO { -value } else { value }
}

pub(crate) fn min<T: Scalar>(a: T, b: T) -> T {
    if b < a { b } else { a }
}

pub(crate) fn max<T: Scalar>(a: T, b: T) -> T {
    if b > a { b } else { a }
}

/// A total order for sorting, with NaN last.
pub(crate) fn order<T: Scalar>(a: T, b: T) -> Ordering {
    let is_nan = |value: T| value.to_f64().is_nan();
    a.partial_cmp(&b)
        .unwrap_or_else(|| is_nan(a).cmp(&is_nan(b)))
}

/// Exact for whole exponents.
pub(crate) fn power<T: Scalar>(base: T, exponent: T) -> T {
    let times = exponent.ceiling();
    if exponent == T::from(times) && (0..=1024).contains(&times) {
        (0..times).fold(T::ONE, |product, _| product * base)
    } else {
        T::from_f64(libm::pow(base.to_f64(), exponent.to_f64()))
    }
}

/// The sine and cosine of an angle in degrees, exact at multiples of 30 and 45.
pub(crate) fn sin_cos<T: Scalar>(degrees: T) -> (T, T) {
    (sine(degrees), sine(degrees + T::from(90)))
}

fn sine<T: Scalar>(degrees: T) -> T {
    let turn = degrees.to_f64().rem_euclid(360.0);
    let half_turn = turn % 180.0;
    let acute = half_turn.min(180.0 - half_turn);
    // The sines of these five angles are √0/2, √1/2, √2/2, √3/2 and √4/2.
    let known = [0.0, 30.0, 45.0, 60.0, 90.0];
    let size = match known.iter().position(|&angle| angle == acute) {
        Some(index) => whole::<T>(index).sqrt() / T::from(2),
        None => T::from_f64(libm::sin(acute.to_radians())),
    };
    if turn > 180.0 { -size } else { size }
}
