//! Cubics that pass through given points.

use crate::Result;
use crate::base::error::require;
use crate::course::textbook::{Point, Scalar, Trace, Vector, step};

/// The weights of four points for the cubic that passes through them at t = 0, 1/3, 2/3 and 1.
pub fn interpolating_basis<T: Scalar>(t: T) -> [T; 4] {
    // Lagrange's polynomials in 3t: each is 1 at its own point and 0 at the others.
    [0, 1, 2, 3].map(|own| {
        let others = (0..4).filter(|&other| other != own);
        others.fold(T::ONE, |product, other| {
            product * (T::from(3) * t - T::from(other)) / T::from(own - other)
        })
    })
}

/// The weights of the start, the end, the tangent at the start and the tangent at the end.
pub fn hermite_basis<T: Scalar>(t: T) -> [T; 4] {
    let (t2, t3) = (t * t, t * t * t);
    let arrival = T::from(3) * t2 - T::from(2) * t3;
    [T::ONE - arrival, arrival, t3 - T::from(2) * t2 + t, t3 - t2]
}

/// The Bezier control points of a Hermite curve, given in the order of [`hermite_basis`].
pub fn hermite_to_bezier<T: Scalar>(hermite: [Point<T>; 4]) -> [Point<T>; 4] {
    as_bezier(hermite)
}

/// The inverse of [`hermite_to_bezier`].
pub fn bezier_to_hermite<T: Scalar>(controls: [Point<T>; 4]) -> [Point<T>; 4] {
    as_hermite(controls)
}

pub(crate) fn as_bezier<T: Scalar, P: Vector<T>>(
    [start, end, leaving, arriving]: [P; 4],
) -> [P; 4] {
    let three = T::from(3);
    [start, start + leaving / three, end - arriving / three, end]
}

pub(crate) fn as_hermite<T: Scalar, P: Vector<T>>([p0, p1, p2, p3]: [P; 4]) -> [P; 4] {
    [p0, p3, (p1 - p0) * T::from(3), (p3 - p2) * T::from(3)]
}

/// Cubics through given values, joined with equal first and second derivatives, and with no
/// curvature at either end. A curve needs one for each coordinate.
#[derive(Clone, Debug, PartialEq)]
pub struct NaturalSpline<T = f64> {
    times: Vec<T>,
    values: Vec<T>,
    slopes: Vec<T>,
}

impl<T: Scalar> NaturalSpline<T> {
    /// Solves for the slope at each time. Fails unless there are at least two times, increasing,
    /// and a value for each.
    pub fn new(times: &[T], values: &[T], trace: &mut impl Trace) -> Result<Self> {
        let count = times.len();
        require!(
            count >= 2,
            "a spline needs at least 2 points, but this has {count}"
        );
        require!(
            values.len() == count,
            "a spline has {count} times but {} values",
            values.len()
        );
        require!(
            times.is_sorted_by(|a, b| a < b),
            "a spline's times must increase"
        );

        // Equation i: before·D(i-1) + 2(before + after)·D(i) + after·D(i+1) = right, where `before`
        // and `after` are 1 / the length of the interval on that side, or 0 if there is none.
        let interval = |i: usize| {
            let weight = T::ONE / (times[i + 1] - times[i]);
            (
                weight,
                T::from(3) * (values[i + 1] - values[i]) * weight * weight,
            )
        };
        let equation = |i: usize| {
            let none = (T::ZERO, T::ZERO);
            let (before, left) = if i > 0 { interval(i - 1) } else { none };
            let (after, right) = if i + 1 < count { interval(i) } else { none };
            [before, T::from(2) * (before + after), after, left + right]
        };

        // The system is tridiagonal: eliminate downward, then substitute upward.
        let (mut upper, mut slopes) = (Vec::new(), Vec::new());
        let (mut last_upper, mut last_right) = (T::ZERO, T::ZERO);
        for [before, own, after, right] in (0..count).map(equation) {
            let pivot = own - before * last_upper;
            (last_upper, last_right) = (after / pivot, (right - before * last_right) / pivot);
            upper.push(last_upper);
            slopes.push(last_right);
        }
        for i in (0..count - 1).rev() {
            slopes[i] = slopes[i] - upper[i] * slopes[i + 1];
        }
        for (i, &slope) in slopes.iter().enumerate() {
            step!(trace, "i" => i, "coefficients" => equation(i)[..3], "right_side" => equation(i)[3], "slope" => slope);
        }
        Ok(Self {
            times: times.to_vec(),
            values: values.to_vec(),
            slopes,
        })
    }

    /// The value at `time`. Beyond the first or last time, the nearest cubic carries on.
    pub fn at(&self, time: T) -> T {
        let passed = self.times.partition_point(|&knot| knot <= time);
        let i = passed.clamp(1, self.times.len() - 1) - 1;
        let length = self.times[i + 1] - self.times[i];
        let [a, b, c, d] = hermite_basis((time - self.times[i]) / length);
        a * self.values[i]
            + b * self.values[i + 1]
            + (c * self.slopes[i] + d * self.slopes[i + 1]) * length
    }
}
