//! Points, which also serve as vectors.

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Number, Scalar};
use crate::{Error, Result};

/// A point or a vector in the plane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Point<T = f64> {
    /// To the right.
    pub x: T,
    /// Up.
    pub y: T,
}

/// A point of the pixel grid.
pub type Pixel = Point<i32>;

/// A point or a vector in space, with right-handed axes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Point3<T = f64> {
    /// To the right.
    pub x: T,
    /// Up.
    pub y: T,
    /// Toward the viewer.
    pub z: T,
}

macro_rules! vector_operations {
    ($type:ident, $count:literal, $($axis:ident),+) => {
        impl<T> $type<T> {
            /// The point with these coordinates.
            pub const fn new($($axis: T),+) -> Self {
                Self { $($axis),+ }
            }

            /// Converts each coordinate.
            pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> $type<U> {
                $type { $($axis: convert(self.$axis)),+ }
            }

            /// The coordinates in order.
            pub fn to_array(self) -> [T; $count] {
                [$(self.$axis),+]
            }
        }

        impl<T: Scalar> $type<T> {
            /// The origin.
            pub const ZERO: Self = Self { $($axis: T::ZERO),+ };

            /// The dot product.
            pub fn dot(self, other: Self) -> T {
                [$(self.$axis * other.$axis),+].into_iter().reduce(T::add).unwrap_or(T::ZERO)
            }

            /// The distance from the origin.
            pub fn length(self) -> T {
                self.dot(self).sqrt()
            }

            /// The vector of length 1 in this direction, unless this one is zero.
            pub fn unit(self) -> Option<Self> {
                let length = self.length();
                (length > T::ZERO).then(|| self / length)
            }

            /// The point that is `t` of the way to `other`.
            pub fn lerp(self, other: Self, t: T) -> Self {
                if t == T::ONE { other } else { self + (other - self) * t }
            }
        }

        impl<T> From<[T; $count]> for $type<T> {
            fn from([$($axis),+]: [T; $count]) -> Self {
                Self { $($axis),+ }
            }
        }

        impl<T: Add<Output = T>> Add for $type<T> {
            type Output = Self;

            fn add(self, other: Self) -> Self {
                Self { $($axis: self.$axis + other.$axis),+ }
            }
        }

        impl<T: Sub<Output = T>> Sub for $type<T> {
            type Output = Self;

            fn sub(self, other: Self) -> Self {
                Self { $($axis: self.$axis - other.$axis),+ }
            }
        }

        impl<T: Neg<Output = T>> Neg for $type<T> {
            type Output = Self;

            fn neg(self) -> Self {
                self.map(T::neg)
            }
        }

        impl<T: Scalar> Mul<T> for $type<T> {
            type Output = Self;

            fn mul(self, factor: T) -> Self {
                self.map(|coordinate| coordinate * factor)
            }
        }

        impl<T: Scalar> Div<T> for $type<T> {
            type Output = Self;

            fn div(self, divisor: T) -> Self {
                self.map(|coordinate| coordinate / divisor)
            }
        }

        impl<T: Copy + Into<Number>> fmt::Display for $type<T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                super::Value::Point(self.map(T::into).to_array().into()).fmt(f)
            }
        }
    };
}

vector_operations!(Point, 2, x, y);
vector_operations!(Point3, 3, x, y, z);

impl<T: Scalar> Point<T> {
    /// Positive when `other` points to the left of this vector, zero when they are parallel.
    pub fn cross(self, other: Self) -> T {
        self.x * other.y - self.y * other.x
    }
}

impl<T: Scalar> Point3<T> {
    /// The cross product.
    pub fn cross(self, other: Self) -> Self {
        Self::new(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }

    /// The point without its z.
    pub fn xy(self) -> Point<T> {
        Point::new(self.x, self.y)
    }
}

/// A point of the plane or of space, for what is worked the same way in both.
pub(crate) trait Vector<T>:
    Copy
    + PartialEq
    + super::Cell
    + fmt::Display
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<T, Output = Self>
    + Div<T, Output = Self>
{
    const AXES: usize;
    /// With z = 0 if it has none.
    fn in_space(self) -> Point3<T>;
    fn from_axes(coordinate: impl FnMut(usize) -> T) -> Self;
}

impl<T: Scalar> Vector<T> for Point<T> {
    const AXES: usize = 2;

    fn in_space(self) -> Point3<T> {
        Point3::new(self.x, self.y, T::ZERO)
    }

    fn from_axes(coordinate: impl FnMut(usize) -> T) -> Self {
        std::array::from_fn(coordinate).into()
    }
}

impl<T: Scalar> Vector<T> for Point3<T> {
    const AXES: usize = 3;

    fn in_space(self) -> Self {
        self
    }

    fn from_axes(coordinate: impl FnMut(usize) -> T) -> Self {
        std::array::from_fn(coordinate).into()
    }
}

/// The unit vector, or an error that says `what` has no length.
pub(super) fn direction<T: Scalar>(vector: Point3<T>, what: &str) -> Result<Point3<T>> {
    vector
        .unit()
        .ok_or_else(|| Error::Invalid(format!("{what} has no length")))
}
