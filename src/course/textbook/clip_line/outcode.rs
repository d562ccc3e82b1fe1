//! Clipping by outcodes: a bit for each boundary that a point is outside.

use super::Side;
use crate::Result;
use crate::base::error::require;
use crate::course::textbook::region::side;
use crate::course::textbook::scalar::{abs, max};
use crate::course::textbook::{Cell, Point, Point3, Polygon, Scalar, Trace, Volume, Window};
use crate::course::textbook::{edges, note, step, table};

/// Cohen-Sutherland with a rectangle: moves an outside end to a boundary that it is beyond, until
/// both ends are inside or both are beyond the same boundary.
pub fn cohen_sutherland<T: Scalar>(
    segment: [Point<T>; 2],
    window: &Window<T>,
    trace: &mut impl Trace,
) -> Option<[Point<T>; 2]> {
    note!(trace, "Code bits, from the left: top, bottom, right, left");
    clip(segment, window, trace)
}

/// Cohen-Sutherland with a bit for each edge of a window. Fails if the window is concave or has
/// over 64 edges.
pub fn cohen_sutherland_convex<T: Scalar>(
    segment: [Point<T>; 2],
    window: &Polygon<T>,
    trace: &mut impl Trace,
) -> Result<Option<[Point<T>; 2]>> {
    require!(
        window.is_convex(),
        "cohen-sutherland needs a convex window; cyrus-beck can take a concave one"
    );
    require!(
        window.count() <= 64,
        "cohen-sutherland has bits for 64 edges at most; cyrus-beck can take more"
    );
    note!(trace, "Code bits, from the right:");
    for (number, [a, b]) in (1..).zip(edges(window.corners())) {
        note!(trace, "  edge {number} from {a} to {b}");
    }
    Ok(clip(segment, window, trace))
}

/// Cohen-Sutherland in three dimensions, with six bits.
pub fn cohen_sutherland_3d<T: Scalar>(
    segment: [Point3<T>; 2],
    volume: &Volume<T>,
    trace: &mut impl Trace,
) -> Option<[Point3<T>; 2]> {
    note!(
        trace,
        "Code bits, from the left: front (z too large), back, top, bottom, right, left"
    );
    clip(segment, volume, trace)
}

fn clip<R: Region>(
    mut ends: [R::Point; 2],
    region: &R,
    trace: &mut impl Trace,
) -> Option<[R::Point; 2]> {
    // Rounding can leave a moved end a hair outside, so a boundary is used once for each end.
    let mut used = [0, 0];
    loop {
        let codes = [0, 1].map(|end| region.outcode(ends[end]) & !used[end]);
        let (accepted, rejected) = (codes[0] | codes[1] == 0, codes[0] & codes[1] != 0);
        let outside = usize::from(codes[0] == 0);
        let boundary = codes[outside].trailing_zeros() as usize;
        step!(trace,
            "from" => ends[0], "from_code" => region.bits(codes[0]),
            "to" => ends[1], "to_code" => region.bits(codes[1]),
            "and" => region.bits(codes[0] & codes[1]),
            "action" => match (accepted, rejected) {
                (true, _) => "accept".into(),
                (_, true) => "reject".into(),
                _ => format!("clip \"{}\" at {}", ["from", "to"][outside], region.name(boundary)),
            },
        );
        if accepted || rejected {
            return accepted.then_some(ends);
        }
        ends[outside] = region.crossing(boundary, ends);
        used[outside] |= 1 << boundary;
    }
}

/// Midpoint subdivision: finds each end of the visible part by halving, with no other division.
///
/// The ends are inside the window and within `tolerance` of the true ones along each axis. A
/// visible part shorter than that can be missed. Fails unless the tolerance is positive.
pub fn midpoint<T: Scalar>(
    [from, to]: [Point<T>; 2],
    window: &Window<T>,
    tolerance: T,
    trace: &mut impl Trace,
) -> Result<Option<[Point<T>; 2]>> {
    require!(
        tolerance > T::ZERO,
        "the tolerance must be above 0, but it is {tolerance}"
    );
    let Some(last) = farthest_visible([from, to], window, tolerance, trace) else {
        return Ok(None);
    };
    let first = farthest_visible([to, from], window, tolerance, trace).unwrap_or(last);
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
    tolerance: T,
    trace: &mut impl Trace,
) -> Option<Point<T>> {
    /// More halvings than there are binary digits between the largest `f64` and the smallest.
    const ENOUGH: usize = 2200;

    table!(trace, "The visible point farthest from {near}");
    if window.outcode(far) == 0 {
        note!(trace, "{far} is inside");
        return Some(far);
    }
    for _ in 0..ENOUGH {
        if window.outcode(near) & window.outcode(far) != 0 {
            note!(
                trace,
                "{near} and {far} are beyond the same edge: nothing is visible"
            );
            return None;
        }
        let middle = (near + far) / T::from(2);
        let gap = max(abs(far.x - near.x), abs(far.y - near.y));
        if gap <= tolerance || middle == near || middle == far {
            break;
        }
        let far_half_is_hidden = window.outcode(middle) & window.outcode(far) != 0;
        step!(trace,
            "near" => near, "far" => far, "midpoint" => middle,
            "code" => window.bits(window.outcode(middle)),
            "keep" => if far_half_is_hidden { "near half" } else { "far half" },
        );
        if far_half_is_hidden {
            far = middle;
        } else {
            near = middle;
        }
    }
    window.contains(near).then_some(near)
}

/// A convex region, as numbered boundaries.
trait Region {
    type Point: Copy + Cell;

    fn count(&self) -> usize;
    fn name(&self, boundary: usize) -> String;
    fn excludes(&self, boundary: usize, point: Self::Point) -> bool;
    fn crossing(&self, boundary: usize, ends: [Self::Point; 2]) -> Self::Point;

    fn outcode(&self, point: Self::Point) -> u64 {
        (0..self.count()).fold(0, |code, bit| {
            code | u64::from(self.excludes(bit, point)) << bit
        })
    }

    fn bits(&self, code: u64) -> String {
        format!("{code:0width$b}", width = self.count())
    }
}

impl<T: Scalar> Region for Window<T> {
    type Point = Point<T>;

    fn count(&self) -> usize {
        4
    }

    fn name(&self, boundary: usize) -> String {
        Side::ALL[boundary].name().into()
    }

    fn excludes(&self, boundary: usize, point: Point<T>) -> bool {
        Side::ALL[boundary].excludes(self, point)
    }

    fn crossing(&self, boundary: usize, ends: [Point<T>; 2]) -> Point<T> {
        Side::ALL[boundary].crossing(self, ends)
    }
}

impl<T: Scalar> Polygon<T> {
    fn edge(&self, index: usize) -> [Point<T>; 2] {
        [index, (index + 1) % self.count()].map(|corner| self.corners()[corner])
    }
}

impl<T: Scalar> Region for Polygon<T> {
    type Point = Point<T>;

    fn count(&self) -> usize {
        self.corners().len()
    }

    fn name(&self, boundary: usize) -> String {
        format!("edge {}", boundary + 1)
    }

    fn excludes(&self, boundary: usize, point: Point<T>) -> bool {
        side(self.edge(boundary), point) < T::ZERO
    }

    fn crossing(&self, boundary: usize, ends: [Point<T>; 2]) -> Point<T> {
        let [a, b] = ends.map(|end| side(self.edge(boundary), end));
        ends[0].lerp(ends[1], a / (a - b))
    }
}

/// Boundaries 2k and 2k + 1 are the two limits of axis k.
impl<T: Scalar> Region for Volume<T> {
    type Point = Point3<T>;

    fn count(&self) -> usize {
        6
    }

    fn name(&self, boundary: usize) -> String {
        ["left", "right", "bottom", "top", "back", "front"][boundary].into()
    }

    fn excludes(&self, boundary: usize, point: Point3<T>) -> bool {
        let [min, max, at] = [self.min, self.max, point].map(|p| p.to_array()[boundary / 2]);
        [at < min, at > max][boundary % 2]
    }

    fn crossing(&self, boundary: usize, [a, b]: [Point3<T>; 2]) -> Point3<T> {
        let axis = boundary / 2;
        let limit = [self.min, self.max][boundary % 2];
        let [from, to, limit] = [a, b, limit].map(|point| point.to_array()[axis]);
        let mut crossing = a.lerp(b, (limit - from) / (to - from)).to_array();
        crossing[axis] = limit;
        crossing.into()
    }
}
