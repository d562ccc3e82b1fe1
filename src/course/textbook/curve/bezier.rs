//! Bezier curves of any degree.

use crate::course::textbook::scalar::whole;
use crate::course::textbook::{Point, Scalar, Trace, Vector, step};

/// The `degree` + 1 Bernstein polynomials at `t`.
pub fn bezier_basis<T: Scalar>(degree: usize, t: T) -> Vec<T> {
    // Pascal's triangle, weighted: B(i, n) = (1 - t)·B(i, n - 1) + t·B(i - 1, n - 1).
    let mut weights = vec![T::ZERO; degree + 1];
    weights[0] = T::ONE;
    for n in 1..=degree {
        for i in (1..=n).rev() {
            weights[i] = (T::ONE - t) * weights[i] + t * weights[i - 1];
        }
        weights[0] = (T::ONE - t) * weights[0];
    }
    weights
}

/// The derivatives of [`bezier_basis`] with respect to `t`.
pub fn bezier_slopes<T: Scalar>(degree: usize, t: T) -> Vec<T> {
    let lower = bezier_basis(degree.saturating_sub(1), t);
    let at = |i: Option<usize>| i.and_then(|i| lower.get(i)).copied().unwrap_or(T::ZERO);
    (0..=degree)
        .map(|i| whole::<T>(degree) * (at(i.checked_sub(1)) - at(Some(i))))
        .collect()
}

/// De Casteljau's construction: divides each side of the control polygon at `t`, again and again,
/// until one point is left. With no control points, that is the origin.
pub fn de_casteljau<T: Scalar>(controls: &[Point<T>], t: T, trace: &mut impl Trace) -> Point<T> {
    divide_sides(controls, t, trace).unwrap_or(Point::ZERO)
}

/// [`de_casteljau`], in the plane or in space.
pub(crate) fn divide_sides<T: Scalar, P: Vector<T>>(
    controls: &[P],
    t: T,
    trace: &mut impl Trace,
) -> Option<P> {
    let mut points = controls.to_vec();
    for level in 1..controls.len() {
        for i in 0..points.len() - 1 {
            let between = points[i].in_space().lerp(points[i + 1].in_space(), t);
            points[i] = P::from_axes(|axis| between.to_array()[axis]);
        }
        points.pop();
        step!(trace, "level" => level, "points" => points);
    }
    points.first().copied()
}
