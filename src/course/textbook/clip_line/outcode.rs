//! Clipping by outcodes: a bit for each boundary that a point is outside.

use super::Side;
use crate::Result;
use crate::base::error::require;
use crate::course::textbook::region::side;
use crate::course::textbook::{Cell, Point, Point3, Polygon, Scalar, Trace, Volume, Window};
use crate::course::textbook::{edges, note, step};

/// Cohen-Sutherland with a rectangle: moves an outside end to a boundary that it is beyond, until
/// both ends are inside or both are beyond the same boundary.
pub fn cohen_sutherland<T: Scalar>(
    segment: [Point<T>; 2],
    window: &Window<T>,
    trace: &mut impl Trace,
) -> Option<[Point<T>; 2]> {
    Outcodes::default().clip(segment, window, trace)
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
    Ok(Outcodes::default().shorten(segment, window, trace))
}

/// Cohen-Sutherland in three dimensions, with six bits.
pub fn cohen_sutherland_3d<T: Scalar>(
    segment: [Point3<T>; 2],
    volume: &Volume<T>,
    trace: &mut impl Trace,
) -> Option<[Point3<T>; 2]> {
    Outcodes::default().clip(segment, volume, trace)
}

/// What books differ on. Each is a list of a region's boundaries, or empty for the usual one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Outcodes<'a> {
    /// A code's bits, from the left.
    pub bits: &'a [usize],
    /// The order in which an end is tried against them.
    pub order: &'a [usize],
}

impl Outcodes<'_> {
    fn bits_of(self, region: &impl Region) -> Vec<usize> {
        match self.bits {
            [] => (0..region.count()).rev().collect(),
            bits => bits.to_vec(),
        }
    }

    pub fn spell(self, region: &impl Region, code: u64) -> String {
        let digit = |bit: usize| if code >> bit & 1 == 1 { '1' } else { '0' };
        self.bits_of(region).into_iter().map(digit).collect()
    }

    pub(super) fn note_bits(self, region: &impl Region, trace: &mut impl Trace) {
        note!(
            trace,
            "Code bits, from the left: {}",
            names(region, self.bits_of(region)).replace("front", "front (z too large)")
        );
    }

    /// Cohen-Sutherland with a rectangle or a box.
    pub fn clip<R: Region>(
        self,
        ends: [R::Point; 2],
        region: &R,
        trace: &mut impl Trace,
    ) -> Option<[R::Point; 2]> {
        self.note_bits(region, trace);
        let order = (0..region.count()).map(|place| *self.order.get(place).unwrap_or(&place));
        note!(
            trace,
            "An end is clipped at the first that it is beyond of: {}",
            names(region, order)
        );
        self.shorten(ends, region, trace)
    }

    fn shorten<R: Region>(
        self,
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
            let first = self
                .order
                .iter()
                .find(|&&bit| codes[outside] >> bit & 1 == 1);
            let boundary = first.map_or(codes[outside].trailing_zeros() as usize, |&bit| bit);
            step!(trace,
                "from" => ends[0], "from_code" => self.spell(region, codes[0]),
                "to" => ends[1], "to_code" => self.spell(region, codes[1]),
                "and" => self.spell(region, codes[0] & codes[1]),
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
}

fn names(region: &impl Region, boundaries: impl IntoIterator<Item = usize>) -> String {
    let names = boundaries.into_iter().map(|boundary| region.name(boundary));
    Vec::from_iter(names).join(", ")
}

/// A convex region, as numbered boundaries.
pub(crate) trait Region {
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
