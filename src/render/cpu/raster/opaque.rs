//! The common case: opaque triangles against the Z-buffer.

use fearless_simd::prelude::*;
use glam::IVec2;

use super::setup::{Setup, inside};
use super::zbuffer::{Cell, ZBuffer};
use crate::render::SUBPIXELS;
use crate::render::cpu::Context;
use crate::render::cpu::batch::Batch;
use crate::render::cpu::cull::Boxes;
use crate::render::cpu::grid::{BLOCK, BLOCKS, BLOCKS_ACROSS};
use crate::render::cpu::lanes::{
    Bits, Floats, Ints, LANE_INDEX, LANES, Lanes, Mask, bits, each, floats, lanes_in,
};
use crate::render::cpu::shade::Planes;

/// A triangle whose box has more blocks than this is walked a row at a time.
const MOST_BLOCKS_FOR_SMALL: i32 = 12;

/// Where one batch is drawn, at one sample position.
struct Target<'a, S: Simd> {
    cells: &'a mut [Cell; BLOCKS],
    planes: &'a [Planes],
    primitives: &'a Lanes<i32>,
    ids: Lanes<i32>,
    written: Mask<S>,
}

impl<S: Simd> Target<'_, S> {
    #[inline(always)]
    fn write(&mut self, lane: usize, block: usize, covered: Mask<S>, depths: Floats<S>) {
        let cell = &mut self.cells[block % BLOCKS];
        let passed = cell.test(covered, depths, &self.primitives.0[lane], self.planes);
        cell.merge(passed, depths, self.ids.splat(depths.simd, lane));
        self.written |= passed;
    }
}

#[inline(always)]
pub(super) fn draw<S: Simd>(
    simd: S,
    context: &Context,
    batch: &Batch,
    zbuffer: &mut ZBuffer,
    planes: &[Planes],
) -> bool {
    let window = zbuffer.window;
    let boxes = Boxes::of_batch(simd, batch, context.sample_span, window);
    let ids = (LANE_INDEX.get(simd) + ((planes.len() - 1) * LANES) as i32).into();
    let mut written = Mask::splat(simd, false);

    for (cells, &sample) in zbuffer.samples.iter_mut().zip(context.view.samples) {
        let setup = Setup::new(batch, &boxes, boxes.occupied, window.min, sample);
        let blocks = each!(k < 2 => (setup.extent[k].get(simd) >> 2) + 1);
        let is_small = bits((blocks[0] * blocks[1]).simd_le(MOST_BLOCKS_FOR_SMALL));

        let mut target = Target {
            cells,
            planes,
            primitives: &batch.primitives,
            ids,
            written,
        };
        small_triangles(simd, &setup, boxes.occupied & is_small, &mut target);
        for lane in lanes_in(boxes.occupied & !is_small) {
            large_triangle(simd, &setup, lane, &mut target);
        }
        written = target.written;
    }
    written.any_true()
}

/// How much greater an edge function can be anywhere in a block than at its first pixel.
#[inline(always)]
fn rise_over_block<S: Simd>([x, y]: [Ints<S>; 2]) -> Ints<S> {
    (x.max(0) + y.max(0)) * (BLOCK - 1)
}

/// All the triangles step through their boxes together: every first block, then every second.
/// Loops over each box in turn would be too short and uneven for the CPU to predict.
#[inline(always)]
fn small_triangles<S: Simd>(simd: S, setup: &Setup, mut live: Bits, target: &mut Target<S>) {
    let steps = each!(k < 3 => each!(axis < 2 => setup.steps[k][axis].get(simd)));
    let rise = each!(k < 3 => rise_over_block(steps[k]));
    let [mut x, mut y] = [Ints::splat(simd, 0); 2];
    while live != 0 {
        let edges = each!(k < 3 => setup.edges[k].get(simd) + steps[k][0] * x + steps[k][1] * y);
        let may_cover = bits(inside(each!(k < 3 => edges[k] + rise[k])));
        let edges = each!(k < 3 => Lanes::from(edges[k]));
        let [column, row] = each!(k < 2 => (setup.start[k].get(simd) + [x, y][k]) >> 2);
        let blocks = Lanes::from(row * BLOCKS_ACROSS as i32 + column);
        let from_origin = each!(k < 2 => Lanes::from(setup.from_origin[k].get(simd) + floats([x, y][k] * SUBPIXELS)));

        for lane in lanes_in(live & may_cover) {
            let covered = inside(setup.edges_over_block(simd, lane, &edges));
            let depths = setup.depth_over_block(simd, lane, each!(k < 2 => from_origin[k].0[lane]));
            target.write(lane, blocks.0[lane] as usize, covered, depths);
        }

        let is_row_done = (x + BLOCK).simd_gt(setup.extent[0].get(simd));
        x = is_row_done.select(Ints::splat(simd, 0), x + BLOCK);
        y = is_row_done.select(y + BLOCK, y);
        live &= bits(y.simd_le(setup.extent[1].get(simd)));
    }
}

/// For each row of blocks, one vector test finds which of sixteen the triangle may touch.
#[inline(always)]
fn large_triangle<S: Simd>(simd: S, setup: &Setup, lane: usize, target: &mut Target<S>) {
    let [start, extent] = setup.start_and_extent(lane);
    let steps = each!(k < 3 => each!(axis < 2 => setup.steps[k][axis].splat(simd, lane)));
    let first_block = setup.edges_over_block(simd, lane, &setup.edges);
    let across = each!(k < 3 => steps[k][0] * BLOCK);

    for left in (0..extent.x + 1).step_by(LANES * BLOCK as usize) {
        let lefts = LANE_INDEX.get(simd) * BLOCK + left;
        let in_box = lefts.simd_le(extent.x);
        let mut peaks = each!(k < 3 => setup.edges[k].splat(simd, lane) + steps[k][0] * lefts + rise_over_block(steps[k]));
        let mut row_start = first_block;

        for top in (0..extent.y + 1).step_by(BLOCK as usize) {
            let touched = bits(inside(peaks) & in_box);
            if touched != 0 {
                // A triangle is convex, so the blocks that it touches are side by side.
                let mut at = IVec2::new(left + touched.trailing_zeros() as i32 * BLOCK, top);
                let mut edges = each!(k < 3 => row_start[k] + steps[k][0] * at.x);
                let block = ((start.y + top) / BLOCK) as usize * BLOCKS_ACROSS
                    + ((start.x + at.x) / BLOCK) as usize;
                for block in block..block + touched.count_ones() as usize {
                    let depths = setup.depth_over_block(simd, lane, setup.subpixels_to(lane, at));
                    target.write(lane, block, inside(edges), depths);
                    edges = each!(k < 3 => edges[k] + across[k]);
                    at.x += BLOCK;
                }
            }
            peaks = each!(k < 3 => peaks[k] + steps[k][1] * BLOCK);
            row_start = each!(k < 3 => row_start[k] + steps[k][1] * BLOCK);
        }
    }
}
