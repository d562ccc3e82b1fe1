//! How smoothly one Bezier curve joins the next.

use crate::Result;
use crate::base::error::require;
use crate::course::textbook::scalar::whole;
use crate::course::textbook::{Cell, Point, Point3, Scalar, Trace, Vector, step};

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
    let ([_, end], [start, _]) = (derivatives(first, 2)?, derivatives(second, 2)?);
    Ok(compare(&end, &start, trace))
}

/// Compares the positions and two or more derivatives of two curves where they are to meet.
pub(crate) fn compare<T: Scalar, P: Vector<T>>(
    end: &[P],
    start: &[P],
    trace: &mut impl Trace,
) -> Continuity {
    const NAMES: [&str; 4] = [
        "position",
        "first derivative",
        "second derivative",
        "third derivative",
    ];

    let mut parametric = None;
    for order in 0..end.len() {
        let holds = end[..=order] == start[..=order];
        parametric = if holds { Some(order) } else { parametric };
        step!(trace,
            "test" => format!("C{order}"),
            "compares" => NAMES.get(order).map_or(format!("derivative {order}"), |&name| name.into()),
            "first" => end[order], "second" => start[order], "holds" => holds,
        );
    }

    let [u, v] = [end[1], start[1]].map(P::in_space);
    // Curvature is (P' × P'') / |P'|³. With parallel tangents, the ratio of speeds needs no root.
    let bends = [u.cross(end[2].in_space()), v.cross(start[2].in_space())];
    let g0 = end[0] == start[0];
    let g1 = g0 && u.cross(v) == Point3::ZERO && u.dot(v) > T::ZERO;
    let g2 = g1 && {
        let ratio = v.dot(u) / u.dot(u);
        bends[0] * ratio * ratio * ratio == bends[1]
    };
    let speeds = [u, v].map(|velocity| Some(velocity.length()).filter(|&speed| speed > T::ZERO));
    let unit = |curve: usize| speeds[curve].map(|speed| [end, start][curve][1] / speed);
    // In the plane it is a signed number; in space, a vector along the binormal.
    let curvature = |curve: usize| {
        let bend = bends[curve] / speeds[curve].map(|speed| speed * speed * speed)?;
        Some(if P::AXES == 2 {
            bend.z.value()
        } else {
            bend.value()
        })
    };
    step!(trace, "test" => "G0", "compares" => "position", "first" => end[0], "second" => start[0], "holds" => g0);
    step!(trace, "test" => "G1", "compares" => "unit tangent", "first" => unit(0), "second" => unit(1), "holds" => g1);
    step!(trace, "test" => "G2", "compares" => "curvature", "first" => curvature(0), "second" => curvature(1), "holds" => g2);
    let geometric = [g0, g1, g2].iter().rposition(|&holds| holds);
    Continuity {
        parametric,
        geometric,
    }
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
    let points = continue_from(&derivatives(first, 2)?[1], degree, speed)?;
    Ok([points[0], points[1], points[2]])
}

/// A control point of the next curve for the position and for each derivative at an `end`.
pub(crate) fn continue_from<T: Scalar, P: Vector<T>>(
    end: &[P],
    degree: usize,
    speed: T,
) -> Result<Vec<P>> {
    let order = end.len() - 1;
    require!(
        degree >= order,
        "a curve needs degree {order} or more to match {order} derivatives"
    );
    require!(
        speed > T::ZERO,
        "the speed must be above 0, but it is {speed}"
    );
    // The kth derivative at the start is n(n - 1)…(n - k + 1) times the points' kth difference.
    let (mut differences, mut factor) = (end.to_vec(), T::ONE);
    for (k, difference) in differences.iter_mut().enumerate().skip(1) {
        factor = factor * speed / whole(degree + 1 - k);
        *difference = *difference * factor;
    }
    let mut points = Vec::new();
    while let Some(&point) = differences.first() {
        points.push(point);
        differences = differences
            .windows(2)
            .map(|pair| pair[0] + pair[1])
            .collect();
    }
    Ok(points)
}

/// A Bezier curve's position and derivatives up to an `order`: at its start, and at its end.
pub(crate) fn derivatives<T: Scalar, P: Vector<T>>(
    controls: &[P],
    order: usize,
) -> Result<[Vec<P>; 2]> {
    require!(
        controls.len() >= 2,
        "a Bezier curve needs at least 2 control points, but this has {}",
        controls.len()
    );
    // A derivative is a Bezier curve too, on the sides of the control polygon times the degree.
    let (mut points, zero) = (controls.to_vec(), P::from_axes(|_| T::ZERO));
    let [mut start, mut end] = [Vec::new(), Vec::new()];
    for _ in 0..=order {
        start.push(*points.first().unwrap_or(&zero));
        end.push(*points.last().unwrap_or(&zero));
        let degree: T = whole(points.len().saturating_sub(1));
        points = points
            .windows(2)
            .map(|side| (side[1] - side[0]) * degree)
            .collect();
    }
    Ok([start, end])
}
