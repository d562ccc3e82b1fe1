//! How smoothly one Bezier curve joins the next.

use crate::Result;
use crate::base::error::require;
use crate::course::textbook::scalar::whole;
use crate::course::textbook::{Point, Scalar, Trace, step};

/// The orders of continuity that a join has, each `None` if the curves do not even meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Continuity {
    /// The n of Cn, up to 2: the derivatives agree up to the nth.
    pub parametric: Option<usize>,
    /// The n of Gn, up to 2: position, then direction, then curvature agree. Where a curve's
    /// first derivative is zero it has no direction, and this is 0.
    pub geometric: Option<usize>,
}

/// Compares the end of one Bezier curve with the start of the next, exactly. Fails if either has
/// fewer than two control points.
pub fn continuity<T: Scalar>(
    first: &[Point<T>],
    second: &[Point<T>],
    trace: &mut impl Trace,
) -> Result<Continuity> {
    let (end, start) = (derivatives_at_end(first)?, derivatives_at_start(second)?);
    let mut parametric = None;
    for order in 0..3 {
        let holds = end[..=order] == start[..=order];
        parametric = if holds { Some(order) } else { parametric };
        step!(trace,
            "test" => format!("C{order}"),
            "compares" => ["position", "first derivative", "second derivative"][order],
            "first" => end[order], "second" => start[order], "holds" => holds,
        );
    }

    let g0 = end[0] == start[0];
    let g1 = g0 && end[1].cross(start[1]) == T::ZERO && end[1].dot(start[1]) > T::ZERO;
    // Curvature is (P' × P'') / |P'|³. With parallel tangents, the ratio of speeds needs no root.
    let g2 = g1 && {
        let ratio = start[1].dot(end[1]) / end[1].dot(end[1]);
        end[1].cross(end[2]) * ratio * ratio * ratio == start[1].cross(start[2])
    };
    step!(trace, "test" => "G0", "compares" => "position", "first" => end[0], "second" => start[0], "holds" => g0);
    step!(trace, "test" => "G1", "compares" => "unit tangent", "first" => end[1].unit(), "second" => start[1].unit(), "holds" => g1);
    step!(trace, "test" => "G2", "compares" => "curvature", "first" => curvature(end), "second" => curvature(start), "holds" => g2);
    let geometric = [g0, g1, g2].iter().rposition(|&holds| holds);
    Ok(Continuity {
        parametric,
        geometric,
    })
}

/// The first three control points of a Bezier curve of the given `degree` that continues `first`:
/// the first gives C0, the second C1 and the third C2.
///
/// With a `speed` other than 1, the new curve starts that many times as fast, and the points give
/// G0, G1 and G2. Fails if the degree is below 2 or the speed is not positive.
pub fn continuation<T: Scalar>(
    first: &[Point<T>],
    degree: usize,
    speed: T,
) -> Result<[Point<T>; 3]> {
    require!(
        degree >= 2,
        "a curve needs degree 2 or more to match a second derivative"
    );
    require!(
        speed > T::ZERO,
        "the speed must be above 0, but it is {speed}"
    );
    let [q0, velocity, acceleration] = derivatives_at_end(first)?;
    let n = whole::<T>(degree);
    let q1 = q0 + velocity * speed / n;
    let q2 = q1 + (q1 - q0) + acceleration * speed * speed / (n * (n - T::ONE));
    Ok([q0, q1, q2])
}

fn curvature<T: Scalar>([_, velocity, acceleration]: [Point<T>; 3]) -> Option<T> {
    let speed = velocity.length();
    (speed > T::ZERO).then(|| velocity.cross(acceleration) / (speed * speed * speed))
}

/// P(0), P'(0) and P''(0).
fn derivatives_at_start<T: Scalar>(p: &[Point<T>]) -> Result<[Point<T>; 3]> {
    require!(
        p.len() >= 2,
        "a Bezier curve needs at least 2 control points, but this has {}",
        p.len()
    );
    let n = whole::<T>(p.len() - 1);
    let bend = p
        .get(2)
        .map_or(Point::ZERO, |&third| (third - p[1]) - (p[1] - p[0]));
    Ok([p[0], (p[1] - p[0]) * n, bend * n * (n - T::ONE)])
}

/// P(1), P'(1) and P''(1).
fn derivatives_at_end<T: Scalar>(controls: &[Point<T>]) -> Result<[Point<T>; 3]> {
    let reversed: Vec<_> = controls.iter().rev().copied().collect();
    let [position, backward, acceleration] = derivatives_at_start(&reversed)?;
    Ok([position, -backward, acceleration])
}
