//! Clipping by midpoint subdivision.

use super::{Outcodes, Region, Side};
use crate::Result;
use crate::base::error::require;
use crate::course::textbook::scalar::{abs, max};
use crate::course::textbook::{Point, Scalar, Trace, Window, note, step, table};

/// Midpoint subdivision: finds each end of the visible part by halving, with no other division.
///
/// The ends are inside the window and within `tolerance` of the true ones along each axis. A
/// visible part shorter than that can be missed. Fails unless the tolerance is positive.
pub fn midpoint<T: Scalar>(
    segment: [Point<T>; 2],
    window: &Window<T>,
    tolerance: T,
    trace: &mut impl Trace,
) -> Result<Option<[Point<T>; 2]>> {
    subdivide(segment, window, Some(tolerance), Outcodes::default(), trace)
}

/// [`midpoint`]; with no tolerance, each midpoint is rounded to a pixel, as hardware did it.
pub(crate) fn subdivide<T: Scalar>(
    [from, to]: [Point<T>; 2],
    window: &Window<T>,
    tolerance: Option<T>,
    codes: Outcodes,
    trace: &mut impl Trace,
) -> Result<Option<[Point<T>; 2]>> {
    if let Some(tolerance) = tolerance {
        require!(
            tolerance > T::ZERO,
            "the tolerance must be above 0, but it is {tolerance}"
        );
    }
    let mut farthest = |ends| farthest_visible(ends, window, tolerance, codes, trace);
    let Some(last) = farthest([from, to]) else {
        return Ok(None);
    };
    let first = farthest([to, from]).unwrap_or(last);
    let in_order = (last - first).dot(to - from) >= T::ZERO;
    Ok(Some(if in_order {
        [first, last]
    } else {
        [last, first]
    }))
}

fn farthest_visible<T: Scalar>(
    [mut near, mut far]: [Point<T>; 2],
    window: &Window<T>,
    tolerance: Option<T>,
    codes: Outcodes,
    trace: &mut impl Trace,
) -> Option<Point<T>> {
    /// More halvings than there are binary digits between the largest `f64` and the smallest.
    const ENOUGH: usize = 2200;

    table!(trace, "The visible point farthest from {near}");
    if window.outcode(far) == 0 {
        note!(trace, "{far} is inside");
        return Some(far);
    }
    codes.note_bits(window, trace);
    if tolerance.is_none() {
        note!(
            trace,
            "Midpoints are whole pixels, halves round up, and one on the edge ends the search"
        );
    }
    for _ in 0..ENOUGH {
        if window.outcode(near) & window.outcode(far) != 0 {
            note!(
                trace,
                "{near} and {far} are beyond the same edge: nothing is visible"
            );
            return None;
        }
        let mut middle = (near + far) / T::from(2);
        if tolerance.is_none() {
            middle = middle.map(|at| T::from(at.ceiling()));
        }
        let gap = max(abs(far.x - near.x), abs(far.y - near.y));
        if gap <= tolerance.unwrap_or(T::ONE) || middle == near || middle == far {
            break;
        }
        let far_half_is_hidden = window.outcode(middle) & window.outcode(far) != 0;
        step!(trace,
            "near" => near, "far" => far, "midpoint" => middle,
            "code" => codes.spell(window, window.outcode(middle)),
            "keep" => if far_half_is_hidden { "near half" } else { "far half" },
        );
        let is_on = |side: Side| {
            side.position(window)
                == if side.is_vertical() {
                    middle.x
                } else {
                    middle.y
                }
        };
        let is_at_exit = Side::ALL
            .into_iter()
            .any(|side| is_on(side) && side.excludes(window, far));
        if tolerance.is_none() && is_at_exit && window.contains(middle) {
            return Some(middle);
        } else if far_half_is_hidden {
            far = middle;
        } else {
            near = middle;
        }
    }
    window.contains(near).then_some(near)
}
