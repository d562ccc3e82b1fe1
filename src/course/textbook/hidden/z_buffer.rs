//! The Z-buffer.

use std::collections::BTreeMap;

use super::{Face, Nearer};
use crate::course::textbook::fill::scanline;
use crate::course::textbook::{Pixel, Point3, Scalar, Trace, Untraced, note, step, table};

/// The nearest depth so far at each pixel, and the face that it is from.
#[derive(Clone, Debug)]
pub struct DepthBuffer<T = f64> {
    nearer: Nearer,
    drawn: usize,
    /// Only the pixels that have been written, so that faces may lie anywhere.
    pixels: BTreeMap<Pixel, (T, usize)>,
}

impl<T: Scalar> DepthBuffer<T> {
    /// A buffer that is infinitely far away at every pixel.
    pub fn new(nearer: Nearer) -> Self {
        Self {
            nearer,
            drawn: 0,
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

        // Each span starts from the start of the last, and the first from the origin.
        let (mut start, mut start_z) = (Pixel::new(0, 0), plane.offset / c);
        scanline(
            &[face.shadow()],
            i32::MIN..i32::MAX,
            &mut Untraced,
            |y, columns| {
                let next = Pixel::new(columns.start, y);
                let shift = next.map(T::from) - start.map(T::from);
                (start, start_z) = (next, start_z + shift.x * per_column + shift.y * per_row);
                let mut z = start_z;
                for x in columns {
                    let pixel = Pixel::new(x, y);
                    let stored = self.get(pixel).map(|(depth, _)| depth);
                    let is_nearer = stored
                        .is_none_or(|old| self.nearer.nearness(z) > self.nearer.nearness(old));
                    step!(trace, "pixel" => pixel, "z" => z, "stored" => stored, "written" => is_nearer);
                    if is_nearer {
                        self.pixels.insert(pixel, (z, number));
                    }
                    z = z + per_column;
                }
            },
        );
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
