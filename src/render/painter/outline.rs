//! Convex outlines on the screen. They are in raster pixels, and wound so that their area is
//! positive.

use std::ops::{Add, Mul, Range, Sub};

use glam::{DVec2, IVec2};

/// Outlines that overlap by less than this many pixels only touch: snapping moves them as far.
pub(super) const TOUCH: f64 = 1.0 / 512.0;

/// A cut through a corner can leave an edge too short to have a direction.
const SHORTEST_EDGE: f64 = 1e-7;

/// Most outlines are triangles, which need no memory of their own.
#[derive(Clone, Debug)]
pub(super) enum Outline {
    Triangle([DVec2; 3]),
    Other(Box<[DVec2]>),
}

impl Outline {
    pub fn new(corners: &[DVec2]) -> Self {
        (corners.try_into()).map_or_else(|_| Self::Other(corners.into()), Self::Triangle)
    }

    pub fn corners(&self) -> &[DVec2] {
        match self {
            Self::Triangle(corners) => corners,
            Self::Other(corners) => corners,
        }
    }
}

/// A function that is linear on the screen: a polygon's nearness, or the distance from a line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Linear {
    pub slope: DVec2,
    pub at_origin: f64,
}

impl Linear {
    pub fn at(self, point: DVec2) -> f64 {
        self.slope.dot(point) + self.at_origin
    }

    /// The least and the greatest value on an outline.
    pub fn range(self, outline: &[DVec2]) -> [f64; 2] {
        let values = outline.iter().map(|&corner| self.at(corner));
        values.fold([f64::MAX, f64::MIN], |[least, greatest], value| {
            [least.min(value), greatest.max(value)]
        })
    }
}

impl Sub for Linear {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            slope: self.slope - other.slope,
            at_origin: self.at_origin - other.at_origin,
        }
    }
}

/// Each corner with the next.
fn edges<T: Copy>(corners: &[T]) -> impl Iterator<Item = (T, T)> {
    let mut previous = corners.last().copied();
    corners
        .iter()
        .filter_map(move |&corner| Some((previous.replace(corner)?, corner)))
}

/// For each edge, a function that is 0 on it and grows inward, by the edge's length a pixel.
fn sides(outline: &[DVec2]) -> impl Iterator<Item = Linear> {
    edges(outline)
        .map(|(from, to)| {
            let slope = (to - from).perp();
            let at_origin = -slope.dot(from);
            Linear { slope, at_origin }
        })
        .filter(|side| side.slope.abs().max_element() > SHORTEST_EDGE)
}

/// Twice the area.
pub(super) fn area(outline: &[DVec2]) -> f64 {
    let origin = outline.first().copied().unwrap_or_default();
    edges(outline)
        .map(|(from, to)| (from - origin).perp_dot(to - origin))
        .sum()
}

/// The corners of the box around an outline.
pub(super) fn bounds(outline: &[DVec2]) -> [DVec2; 2] {
    let empty = [DVec2::MAX, DVec2::MIN];
    outline
        .iter()
        .fold(empty, |[min, max], &p| [min.min(p), max.max(p)])
}

/// Sets `kept` to the part of a convex polygon, in any space, where `side` is not negative.
pub(super) fn cut<T>(corners: &[T], side: impl Fn(T) -> f64, kept: &mut Vec<T>)
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
{
    kept.clear();
    for (from, to) in edges(corners) {
        let (before, after) = (side(from), side(to));
        if before * after < 0.0 {
            kept.push(from + (to - from) * (before / (before - after)));
        }
        if after >= 0.0 {
            kept.push(to);
        }
    }
}

/// The line of an edge that has the two outlines on opposite sides. Convex outlines have one
/// unless they overlap.
pub(super) fn separator(a: &[DVec2], b: &[DVec2]) -> Option<Linear> {
    let has_outside = |side: &Linear, other: &[DVec2]| {
        let allowance = TOUCH * side.slope.abs().max_element();
        other.iter().all(|&corner| side.at(corner) <= allowance)
    };
    (sides(a).find(|side| has_outside(side, b)))
        .or_else(|| sides(b).find(|side| has_outside(side, a)))
}

/// Whether two triangles have a [`separator`]. It tries all six edges: most pairs are neighbours in
/// a mesh, and which edge parts them is too uneven for the CPU to predict an early exit.
pub(super) fn are_apart(a: &[DVec2; 3], b: &[DVec2; 3]) -> bool {
    // `f64::max` would take three instructions, to allow for NaN.
    let max = |x: f64, y: f64| if x > y { x } else { y };
    let parts = |from: DVec2, to: DVec2, other: &[DVec2; 3]| {
        let along = to - from;
        let [p, q, r] = other.map(|corner| along.perp_dot(corner - from));
        let length = max(along.x.abs(), along.y.abs());
        (max(max(p, q), r) <= TOUCH * length) & (length > SHORTEST_EDGE)
    };
    let any =
        |a: &[DVec2; 3], b| parts(a[0], a[1], b) | parts(a[1], a[2], b) | parts(a[2], a[0], b);
    any(a, b) | any(b, a)
}

/// Whether an outline is a triangle with room inside for a circle of this radius.
pub(super) fn is_wider_than(outline: &[DVec2], radius: f64) -> bool {
    let &[a, b, c] = outline else { return false };
    // The radius of the largest is twice the area over the perimeter, which this overestimates.
    let perimeter = ((b - a).abs() + (c - b).abs() + (a - c).abs()).element_sum();
    (b - a).perp_dot(c - a).abs() > radius * perimeter
}

/// Works out where two outlines overlap, in memory that is used again each time.
#[derive(Default)]
pub(super) struct Overlap {
    corners: Vec<DVec2>,
    spare: Vec<DVec2>,
}

impl Overlap {
    pub fn of(&mut self, a: &[DVec2], b: &[DVec2]) -> &[DVec2] {
        a.clone_into(&mut self.corners);
        for side in sides(b) {
            cut(&self.corners, |corner| side.at(corner), &mut self.spare);
            std::mem::swap(&mut self.corners, &mut self.spare);
        }
        &self.corners
    }
}

/// Row by row, the pixels whose sample at `offset` is within about `margin` of the outline.
pub(super) fn spans(
    outline: &[DVec2],
    offset: DVec2,
    margin: f64,
    raster: IVec2,
) -> impl Iterator<Item = (i32, Range<i32>)> {
    let between = |least: f64, greatest: f64, size: i32| {
        (least.ceil() as i32).max(0)..((greatest + 1.0) as i32).min(size)
    };
    let [min, max] = bounds(outline);
    let (min, max) = (min - offset - margin, max - offset + margin);
    between(min.y, max.y, raster.y).map(move |y| {
        let start = offset + DVec2::new(0.0, f64::from(y));
        let (mut left, mut right) = (min.x, max.x);
        for side in sides(outline) {
            let room = side.at(start) + margin * side.slope.abs().element_sum();
            if side.slope.x > 0.0 {
                left = left.max(-room / side.slope.x);
            } else if side.slope.x < 0.0 {
                right = right.min(-room / side.slope.x);
            }
        }
        (y, between(left, right, raster.x))
    })
}
