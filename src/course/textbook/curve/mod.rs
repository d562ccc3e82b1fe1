//! Curves. Most are a basis: weights at a parameter t, which [`blend`] applies to control points.
//! The weights serve just as well in three dimensions, or for surfaces.
//!
//! ```
//! use rasterlab::textbook::{Point, curve};
//!
//! let controls = [[20.0, 20.0], [40.0, 80.0], [80.0, 80.0], [90.0, 50.0]].map(Point::from);
//! let middle = curve::blend(&curve::bezier_basis(3, 0.5), &controls);
//! assert_eq!(middle, Point::new(58.75, 68.75));
//! ```

mod bezier;
mod bspline;
mod continuity;
mod cubic;

pub use bezier::{bezier_basis, bezier_slopes, de_casteljau};
pub use bspline::Knots;
pub use continuity::{Continuity, continuation, continuity};
pub use cubic::{
    NaturalSpline, bezier_to_hermite, hermite_basis, hermite_to_bezier, interpolating_basis,
};
pub(crate) use {
    bezier::divide_sides,
    continuity::{compare, continue_from, derivatives},
    cubic::{as_bezier, as_hermite},
};

use super::{Point, Scalar};

/// The sum of each point times its weight.
pub fn blend<T: Scalar>(weights: &[T], points: &[Point<T>]) -> Point<T> {
    let terms = points.iter().zip(weights);
    terms.fold(Point::ZERO, |sum, (&point, &weight)| sum + point * weight)
}
