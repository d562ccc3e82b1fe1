//! Lines and points. They cover just the samples that `reference` finds in their two triangles,
//! but with no edge functions: a point is a box, and a line is stepped along by a DDA. Testing
//! blocks against a line's triangles leaves seven lanes in eight empty.

use std::hint::select_unpredictable;
use std::ops::Range;

use fearless_simd::prelude::*;
use glam::IVec2;

use super::lists::Lists;
use super::zbuffer::{Cell, ZBuffer};
use crate::render::SUBPIXELS;
use crate::render::cpu::Context;
use crate::render::cpu::batch::{Batch, Role};
use crate::render::cpu::cull::Boxes;
use crate::render::cpu::grid::{BLOCK, BLOCKS, BLOCKS_ACROSS, TILE, blocks_over};
use crate::render::cpu::lanes::{
    Bits, Floats, Ints, LANE_X, LANE_Y, LANES, Lanes, bits, each, lanes_in, mask,
};
use crate::render::cpu::shade::BatchRecord;

/// The bits after the point in a DDA's position. A sample that is not on a line's side is at least
/// 2^-33 pixels from it, and a tile's steps err by less than 2^-36 in all, so coverage is exact.
const FRACTION: u32 = 44;
const LONGEST_SIDE: usize = if TILE.x > TILE.y { TILE.x } else { TILE.y } as usize;
const _: () = assert!(LONGEST_SIDE <= 256);

/// By axis and coordinate, what a pixel adds to its place in the tile: `block * LANES + lane`.
const PLACES: [[u16; LONGEST_SIDE]; 2] = {
    let (mut places, mut k, side) = ([[0; LONGEST_SIDE]; 2], 0, BLOCK as usize);
    while k < LONGEST_SIDE {
        places[0][k] = (k / side * LANES + k % side) as u16;
        places[1][k] = (k / side * LANES * BLOCKS_ACROSS + k % side * side) as u16;
        k += 1;
    }
    places
};

/// Draws the batch that is last in `records`. Returns whether any sample may now show it.
#[inline(always)]
pub(super) fn draw<S: Simd>(
    simd: S,
    context: &Context,
    batch: &Batch,
    zbuffer: &mut ZBuffer,
    lists: &mut Lists,
    records: &[BatchRecord],
) -> bool {
    let (view, rect) = (context.view, zbuffer.rect);
    let occupied = Boxes::of_batch(simd, batch, context.sample_span, rect).occupied;
    let mut has_written = false;
    for (sample, (cells, &offset)) in zbuffer.samples.iter_mut().zip(view.samples).enumerate() {
        let mut target = Target {
            cells,
            last_pixel: rect.max - rect.min,
            painted: (view.paints() && !lists.is_empty()).then_some(&mut *lists),
            sample,
            records,
        };
        // Corners are counted from this sample of the tile's first pixel.
        let origin = rect.min * SUBPIXELS + offset;
        for lane in lanes_in(occupied) {
            let id = ((records.len() - 1) * LANES + lane) as i32;
            let corners =
                each!(k < 3 => IVec2::new(batch.x[k].0[lane], batch.y[k].0[lane]) - origin);
            let depths = each!(k < 2 => batch.depth[k].0[lane]);
            has_written |= match batch.role {
                Role::Point => target.point(simd, id, [corners[0], corners[2]], depths[0]),
                _ => target.line(id, corners, depths),
            };
        }
    }
    has_written
}

/// The pixels, up to `last`, whose samples are from `start` up to but not at `end`.
#[inline(always)]
fn pixels_between(start: i32, end: i32, last: i32) -> Range<i32> {
    ((start + SUBPIXELS - 1) >> 8).max(0)..((end + SUBPIXELS - 1) >> 8).min(last + 1)
}

/// A tile, at one sample position.
struct Target<'a> {
    cells: &'a mut [Cell; BLOCKS],
    last_pixel: IVec2,
    /// The transparent fragments that the painter has left, which strokes are drawn over.
    painted: Option<&'a mut Lists>,
    sample: usize,
    records: &'a [BatchRecord],
}

impl Target<'_> {
    #[inline(always)]
    fn point<S: Simd>(&mut self, simd: S, id: i32, [min, max]: [IVec2; 2], depth: f32) -> bool {
        let [xs, ys] = each!(k < 2 => pixels_between(min[k], max[k], self.last_pixel[k]));
        if xs.is_empty() || ys.is_empty() {
            return false;
        }
        let mut written = 0;
        for row in blocks_over(ys.start, ys.end - 1) {
            let in_row = lanes_within(simd, &LANE_Y, row, &ys);
            for column in blocks_over(xs.start, xs.end - 1) {
                let block = (row * BLOCKS_ACROSS + column) % BLOCKS;
                let covered = in_row & lanes_within(simd, &LANE_X, column, &xs);
                let old = self.cells[block].depths.get(simd);
                let mut passed = covered & bits(old.simd_lt(depth));
                for lane in lanes_in(covered & bits(old.simd_eq(depth))) {
                    passed |= Bits::from(self.wins_tie(id, block, lane)) << lane;
                }
                let (depths, ids) = (Floats::splat(simd, depth), Ints::splat(simd, id));
                self.cells[block].merge(mask(simd, passed), depths, ids);
                if let Some(lists) = &mut self.painted {
                    lists.hide_fragments(block, self.sample, mask(simd, passed));
                }
                written |= passed;
            }
        }
        written != 0
    }

    /// `corners` are those of the line's first triangle: 0 to 1 is one long side, and 1 to 2 is
    /// across its end.
    #[inline(always)]
    fn line(&mut self, id: i32, corners: [IVec2; 3], [near_end, far_end]: [f32; 2]) -> bool {
        let is_x_major = corners[1].x == corners[2].x;
        let turned = |p: IVec2| select_unpredictable(is_x_major, p, IVec2::new(p.y, p.x));
        let ([from, to, opposite], last) = (corners.map(turned), turned(self.last_pixel));
        let [major_places, minor_places] = each!(k < 2 => &PLACES[k ^ usize::from(!is_x_major)]);
        // From here on x is the major axis.
        let (run, across) = (to - from, opposite.y - to.y);
        let columns = pixels_between(from.x, to.x, last.x);

        // The first row inside the line is `top / (run.x * SUBPIXELS)`, rounded up. By the top-left
        // rule a sample on that side is inside, unless the side faces right.
        let top = i64::from(from.y + across.min(0)) * i64::from(run.x)
            + i64::from(columns.start * SUBPIXELS - from.x) * i64::from(run.y);
        let nudge = select_unpredictable(is_x_major && run.y > 0, 0.5, -0.5);
        let scale = (1u64 << FRACTION) as f64 / f64::from(run.x);
        let first_row = ((top as f64 + nudge) * scale / f64::from(SUBPIXELS)) as i64;
        let rise = (f64::from(run.y) * scale) as i64;

        // As `DepthPlane::of_stroke`.
        let (slope, nearest) = ((far_end - near_end) / run.x as f32, near_end.max(far_end));
        let mut has_written = false;
        // Under supersampling a line is several rows thick.
        for layer in 1..across.abs() / SUBPIXELS + 1 {
            let start = first_row + (i64::from(layer) << FRACTION);
            let steps = steps_within(start, rise, columns.len(), last.y);
            let mut row = start + rise * i64::from(steps.start);
            for column in columns.start + steps.start..columns.start + steps.end {
                let place = major_places[column as usize % LONGEST_SIDE]
                    + minor_places[(row >> FRACTION) as usize % LONGEST_SIDE];
                let depth = near_end + slope * (column * SUBPIXELS - from.x) as f32;
                let depth = if depth < nearest { depth } else { nearest };
                has_written |= self.plot(id, place.into(), depth);
                row += rise;
            }
        }
        has_written
    }

    /// The depth test, at one pixel.
    #[inline(always)]
    fn plot(&mut self, id: i32, place: usize, depth: f32) -> bool {
        let (block, lane) = (place / LANES % BLOCKS, place % LANES);
        let old = self.cells[block].depths.0[lane];
        let passes = if depth == old {
            self.wins_tie(id, block, lane)
        } else {
            depth > old
        };
        let cell = &mut self.cells[block];
        cell.ids.0[lane] = select_unpredictable(passes, id, cell.ids.0[lane]);
        cell.depths.0[lane] = if depth > old { depth } else { old };
        if let Some(lists) = &mut self.painted
            && passes
        {
            lists.hide_fragments_in_lane(block, self.sample, lane);
        }
        passes
    }

    /// Of two equal depths, the earlier primitive is in front. Under the painter's algorithm the
    /// stored depth is that of whatever was painted last, which may be a transparent fragment.
    #[inline(always)]
    fn wins_tie(&self, id: i32, block: usize, lane: usize) -> bool {
        let fragment = (self.painted.as_ref())
            .and_then(|lists| lists.layers(block).last_shown(self.sample, lane));
        let other = fragment.unwrap_or(self.cells[block].ids.0[lane]);
        BatchRecord::primitive(self.records, id) < BatchRecord::primitive(self.records, other)
    }
}

/// The lanes of the `index`th block along an axis that are among these pixels.
#[inline(always)]
fn lanes_within<S: Simd>(simd: S, axis: &Lanes<i32>, index: usize, pixels: &Range<i32>) -> Bits {
    let at = axis.get(simd) + index as i32 * BLOCK;
    bits(at.simd_ge(pixels.start) & at.simd_lt(pixels.end))
}

/// Of a DDA's first `count` steps, those at which its row is from 0 to `last_row`.
#[inline(always)]
fn steps_within(start: i64, rise: i64, count: usize, last_row: i32) -> Range<i32> {
    let (count, bottom) = (count as i64, (i64::from(last_row + 1) << FRACTION) - 1);
    // A line that climbs is turned upside down.
    let (start, rise) = select_unpredictable(rise < 0, (bottom - start, -rise), (start, rise));
    let end = start + rise * (count - 1);
    if end < 0 || start > bottom || count == 0 {
        return 0..0;
    }
    let first = if start < 0 {
        (rise - 1 - start) / rise
    } else {
        0
    };
    let stop = if end > bottom {
        (bottom - start) / rise + 1
    } else {
        count
    };
    first as i32..stop as i32
}
