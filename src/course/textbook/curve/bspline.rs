//! B-splines.

use crate::Result;
use crate::base::error::require;
use crate::course::textbook::scalar::{max, min, whole};
use crate::course::textbook::{Scalar, Trace, Untraced, step};

/// A knot vector and a degree, which between them fix a B-spline basis.
///
/// For a closed curve, use [`uniform`](Self::uniform) knots and repeat the first `degree` control
/// points at the end.
#[derive(Clone, Debug, PartialEq)]
pub struct Knots<T = f64> {
    values: Vec<T>,
    degree: usize,
}

impl<T: Scalar> Knots<T> {
    /// Any knots, for `values.len() - degree - 1` control points. Fails if they decrease, are too
    /// few, or leave t no room.
    pub fn new(values: Vec<T>, degree: usize) -> Result<Self> {
        check_count(
            values.len().saturating_sub(degree).saturating_sub(1),
            degree,
        )?;
        for pair in values.windows(2) {
            require!(
                pair[0] <= pair[1],
                "knots must not decrease, but {} is followed by {}",
                pair[0],
                pair[1]
            );
        }
        let knots = Self { values, degree };
        let [start, end] = knots.domain();
        require!(
            start < end,
            "these knots leave no curve: t would run from {start} to {end}"
        );
        Ok(knots)
    }

    /// The knots 0, 1, 2, … for `count` control points. Fails unless `count` is above `degree`.
    pub fn uniform(count: usize, degree: usize) -> Result<Self> {
        check_count(count, degree)?;
        Self::new((0..=count + degree).map(whole).collect(), degree)
    }

    /// Uniform knots with each end repeated, so that the curve starts and ends on a control point.
    pub fn open(count: usize, degree: usize) -> Result<Self> {
        check_count(count, degree)?;
        let knot = |i: usize| whole(i.clamp(degree, count) - degree);
        Self::new((0..=count + degree).map(knot).collect(), degree)
    }

    /// The knots, in order.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The first and last t of the curve.
    pub fn domain(&self) -> [T; 2] {
        [self.values[self.degree], self.values[self.count()]]
    }

    /// Each control point's weight at `t`, by the Cox-de Boor recurrence. A `t` outside the
    /// domain is moved to its nearer end.
    pub fn basis(&self, t: T, trace: &mut impl Trace) -> Vec<T> {
        let mut weights = self.cox_de_boor(self.degree, t, trace);
        weights.truncate(self.count());
        weights
    }

    /// The derivatives of [`basis`](Self::basis) with respect to `t`.
    pub fn slopes(&self, t: T) -> Vec<T> {
        let (u, p) = (&self.values, self.degree);
        let lower = self.cox_de_boor(p.saturating_sub(1), t, &mut Untraced);
        let term = |i: usize| lower.get(i).map_or(T::ZERO, |&n| share(n, u[i + p] - u[i]));
        (0..self.count())
            .map(|i| whole::<T>(p) * (term(i) - term(i + 1)))
            .collect()
    }

    fn count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    fn cox_de_boor(&self, degree: usize, t: T, trace: &mut impl Trace) -> Vec<T> {
        let (u, [start, end]) = (&self.values, self.domain());
        let t = min(end, max(start, t));
        // Degree 0 is 1 on the span that holds t. The domain's end belongs to the last span.
        let span = u.partition_point(|&knot| knot <= t && knot < end) - 1;
        let mut n = vec![T::ZERO; u.len() - 1];
        n[span] = T::ONE;
        step!(trace, "degree" => 0, "i" => span, "rising" => None::<T>, "falling" => None::<T>, "weight" => n[span]);
        for p in 1..=degree {
            for i in span - p..=span {
                let rising = share(t - u[i], u[i + p] - u[i]) * n[i];
                let falling = share(u[i + p + 1] - t, u[i + p + 1] - u[i + 1]) * n[i + 1];
                n[i] = rising + falling;
                step!(trace, "degree" => p, "i" => i, "rising" => rising, "falling" => falling, "weight" => n[i]);
            }
        }
        n
    }
}

/// A quotient in which a repeated knot's division by zero counts as 0.
fn share<T: Scalar>(part: T, span: T) -> T {
    if span == T::ZERO {
        T::ZERO
    } else {
        part / span
    }
}

fn check_count(count: usize, degree: usize) -> Result<()> {
    require!(
        count > degree,
        "a B-spline of degree {degree} needs more than {degree} control points, but this has {count}"
    );
    Ok(())
}
