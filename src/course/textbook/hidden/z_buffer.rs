//! The Z-buffer.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Face, Nearer};
use crate::course::textbook::clip_line::cyrus_beck_concave;
use crate::course::textbook::fill::scanline;
use crate::course::textbook::{
    Pixel, Point, Point3, Polygon, Scalar, Trace, Untraced, note, step, table,
};

/// The nearest depth so far at each pixel, and the face that it is from.
#[derive(Clone, Debug)]
pub struct DepthBuffer<T = f64> {
    nearer: Nearer,
    drawn: usize,
    /// Whether a face has the pixels on its right and top edges too.
    pub(crate) has_all_edges: bool,
    /// Only the pixels that have been written, so that faces may lie anywhere.
    pixels: BTreeMap<Pixel, (T, usize)>,
}

impl<T: Scalar> DepthBuffer<T> {
    /// A buffer that is infinitely far away at every pixel.
    pub fn new(nearer: Nearer) -> Self {
        Self {
            nearer,
            drawn: 0,
            has_all_edges: false,
            pixels: BTreeMap::new(),
        }
    }

    /// Scans a face, and keeps its depth wherever that is nearer. Of two faces as near, the first
    /// stays. The pixels are those of [`scanline`], and the depth takes one addition for each.
    pub fn draw(&mut self, face: &Face<T>, trace: &mut impl Trace) {
        let (plane, number) = (face.plane().simplified(), self.drawn);
        self.drawn += 1;
        table!(trace, "{}", face.name());
        let Point3 { x: a, y: b, z: c } = plane.normal;
        if c == T::ZERO {
            return note!(
                trace,
                "Its plane {plane} is seen edge-on, and covers no pixel"
            );
        }
        let (per_column, per_row) = (-a / c, -b / c);
        note!(
            trace,
            "In its plane {plane}, z changes by -A/C = {per_column} along x and by -B/C = {per_row} along y"
        );

        let edges = if self.has_all_edges {
            "all its edges"
        } else {
            "its left and bottom edges only"
        };
        note!(trace, "It has the pixels on {edges}");

        // Each span starts from the start of the last, and the first from the origin.
        let (mut start, mut start_z) = (Pixel::new(0, 0), plane.offset / c);
        for (y, columns) in spans(face.shadow(), self.has_all_edges) {
            let next = Pixel::new(columns.start, y);
            let shift = next.map(T::from) - start.map(T::from);
            (start, start_z) = (next, start_z + shift.x * per_column + shift.y * per_row);
            let mut z = start_z;
            for x in columns {
                let pixel = Pixel::new(x, y);
                let stored = self.get(pixel).map(|(depth, _)| depth);
                let is_nearer =
                    stored.is_none_or(|old| self.nearer.nearness(z) > self.nearer.nearness(old));
                step!(trace, "pixel" => pixel, "z" => z, "stored" => stored, "written" => is_nearer);
                if is_nearer {
                    self.pixels.insert(pixel, (z, number));
                }
                z = z + per_column;
            }
        }
    }

    /// A pixel's depth and its face, counted from 0 in the order drawn, if any face covers it.
    pub fn get(&self, pixel: Pixel) -> Option<(T, usize)> {
        self.pixels.get(&pixel).copied()
    }

    /// The pixels that some face covers, by x and then by y.
    pub fn covered(&self) -> impl Iterator<Item = Pixel> + Clone {
        self.pixels.keys().copied()
    }
}

/// Each run of pixels in an outline, with its y, from the bottom up.
fn spans<T: Scalar>(outline: Vec<Point<T>>, has_all_edges: bool) -> Vec<(i32, Range<i32>)> {
    let mut spans = Vec::new();
    let Some(polygon) = has_all_edges
        .then(|| Polygon::new(outline.clone()).ok())
        .flatten()
    else {
        scanline(
            &[outline],
            i32::MIN..i32::MAX,
            &mut Untraced,
            |y, columns| spans.push((y, columns)),
        );
        return spans;
    };
    // A window includes its edges, so each scan line is clipped to the outline.
    let floor = |at: T| (-at).ceiling().saturating_neg();
    let reach = |axis: usize| {
        let values = outline.iter().map(|corner| corner.to_array()[axis]);
        values.fold([i32::MAX, i32::MIN], |[low, high], at| {
            [low.min(floor(at)), high.max(at.ceiling())]
        })
    };
    let (across, [bottom, top]) = (reach(0), reach(1));
    for y in bottom..=top {
        let line = across.map(|x| Pixel::new(x, y).map(T::from));
        for [from, to] in cyrus_beck_concave(line, &polygon, &mut Untraced) {
            spans.push((y, from.x.ceiling()..floor(to.x).saturating_add(1)));
        }
    }
    spans
}
