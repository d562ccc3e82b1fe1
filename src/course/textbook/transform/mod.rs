//! Transforms in homogeneous coordinates. Each function builds its matrix from simple ones, as a
//! textbook does, and reports every factor in the order that it is applied.
//!
//! ```
//! use rasterlab::textbook::{Point, Untraced, transform};
//!
//! let quarter_turn = transform::rotate(90.0, Point::new(5.0, 4.0), &mut Untraced);
//! assert_eq!(quarter_turn.apply(Point::new(7.0, 3.0)), Point::new(6.0, 6.0));
//! ```

mod matrix;
mod plane;
mod space;

pub use matrix::{Matrix, Transform, Transform3};
pub use plane::{frame, reflect, rotate, scale, shear, to_device, translate, window_to_viewport};
pub(crate) use space::{ViewSpace, align_points, camera};
pub use space::{
    align, camera_to_world, frame_3d, reflect_3d, rotate_3d, scale_3d, shear_3d, translate_3d,
};

use super::{Scalar, Trace, step};

/// Multiplies named factors, the first applied first. Those that change nothing are not reported.
pub(super) fn compose<T: Scalar, const N: usize>(
    factors: &[(&str, Matrix<T, N>)],
    trace: &mut impl Trace,
) -> Matrix<T, N> {
    factors
        .iter()
        .fold(Matrix::identity(), |product, &(name, factor)| {
            if factors.len() == 1 || factor != Matrix::identity() {
                step!(trace, "operation" => name, "matrix" => factor);
            }
            product.then(factor)
        })
}
