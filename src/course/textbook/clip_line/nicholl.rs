//! The Nicholl-Lee-Nicholl clipper.

use std::cmp::Ordering;

use super::Side;
use crate::course::textbook::scalar::{abs, order};
use crate::course::textbook::{Point, Scalar, Trace, Window, step};

/// Nicholl-Lee-Nicholl: rays from the first end through the window's corners divide the plane.
/// Comparing the line's slope with theirs tells which edges it crosses, so that the only
/// intersections worked out are the ends of the result.
pub fn nicholl_lee_nicholl<T: Scalar>(
    segment: [Point<T>; 2],
    window: &Window<T>,
    trace: &mut impl Trace,
) -> Option<[Point<T>; 2]> {
    let [start, end] = segment.map(|point| Zone::of(point, window));
    step!(trace, "question" => "where is \"from\"?", "point" => segment[0], "answer" => start.name());
    step!(trace, "question" => "where is \"to\"?", "point" => segment[1], "answer" => end.name());
    if start.shares_a_side(end) {
        step!(trace, "question" => "beyond the same edge?", "answer" => "yes: reject");
        return None;
    }

    // From a corner zone the line enters by the edge that it reaches second, and on the way to
    // one it leaves by the edge that it reaches first.
    let entry = match start {
        Zone(Some(a), Some(b)) => Some(if race(segment, window, a, b, trace).is_ge() {
            a
        } else {
            b
        }),
        Zone(a, b) => a.or(b),
    };
    let exit = match end {
        Zone(Some(a), Some(b)) => Some(if race(segment, window, a, b, trace).is_le() {
            a
        } else {
            b
        }),
        Zone(a, b) => a.or(b),
    };
    if let (Some(entry), Some(exit)) = (entry, exit)
        && entry.is_vertical() != exit.is_vertical()
        && race(segment, window, exit, entry, trace).is_lt()
    {
        step!(trace, "question" => "passes outside that corner?", "answer" => "yes: reject");
        return None;
    }

    let first = entry.map_or(segment[0], |side| side.crossing(window, segment));
    let last = exit.map_or(segment[1], |side| side.crossing(window, segment));
    step!(trace, "question" => "enters by?", "point" => first, "answer" => entry.map_or("starts inside", Side::name));
    step!(trace, "question" => "leaves by?", "point" => last, "answer" => exit.map_or("ends inside", Side::name));
    Some([first, last])
}

/// Whether the line reaches side `a` before side `b`, which is at right angles to it. That is a
/// comparison of its slope with the slope of the ray to their corner, multiplied out.
fn race<T: Scalar>(
    [from, to]: [Point<T>; 2],
    window: &Window<T>,
    a: Side,
    b: Side,
    trace: &mut impl Trace,
) -> Ordering {
    let (vertical, horizontal) = if a.is_vertical() { (a, b) } else { (b, a) };
    let corner = Point::new(vertical.position(window), horizontal.position(window));
    let (line, ray) = ((to - from).map(abs), (corner - from).map(abs));
    let steepness = order(line.y * ray.x, ray.y * line.x);
    let slope = |d: Point<T>| (d.x != T::ZERO).then(|| d.y / d.x);
    step!(trace,
        "question" => format!("which side of the {} {} corner?", horizontal.name(), vertical.name()),
        "point" => corner,
        "answer" => match steepness {
            Ordering::Less => format!("reaches {} first", vertical.name()),
            Ordering::Equal => "through it".into(),
            Ordering::Greater => format!("reaches {} first", horizontal.name()),
        },
        "line_slope" => slope(to - from),
        "ray_slope" => slope(corner - from),
    );
    if a.is_vertical() {
        steepness
    } else {
        steepness.reverse()
    }
}

/// One of nine zones: the vertical and the horizontal side that a point is beyond, if any.
#[derive(Clone, Copy)]
struct Zone(Option<Side>, Option<Side>);

impl Zone {
    fn of<T: Scalar>(point: Point<T>, window: &Window<T>) -> Self {
        let beyond = |sides: [Side; 2]| sides.into_iter().find(|side| side.excludes(window, point));
        Self(
            beyond([Side::Left, Side::Right]),
            beyond([Side::Bottom, Side::Top]),
        )
    }

    fn shares_a_side(self, other: Self) -> bool {
        (self.0.is_some() && self.0 == other.0) || (self.1.is_some() && self.1 == other.1)
    }

    fn name(self) -> String {
        match self {
            Self(None, None) => "inside".into(),
            Self(Some(side), None) | Self(None, Some(side)) => format!("{} edge zone", side.name()),
            Self(Some(x), Some(y)) => format!("{} {} corner zone", y.name(), x.name()),
        }
    }
}
