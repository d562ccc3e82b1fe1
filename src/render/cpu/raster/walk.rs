//! Small triangles, one in each lane, step through their bounding boxes in lockstep. A loop over
//! each box in turn would be too short and uneven for the CPU's branch predictor.

use std::hint::select_unpredictable;

use fearless_simd::i16x32;
use fearless_simd::prelude::*;

use super::setup::{Setup, inside, rise_over_block};
use super::target::Target;
use crate::render::SUBPIXELS;
use crate::render::cpu::grid::{BLOCK, BLOCKS, BLOCKS_ACROSS};
use crate::render::cpu::lanes::{
    Bits, Floats, Ints, LANE_X, LANE_Y, LANES, Lanes, Mask, bits, each, floats,
};

/// The hits of four steps, sixteen bits each, fill a `u64` and are drawn in one loop.
const STEPS_AT_ONCE: usize = 4;

/// Each triangle's place in its box, which moves `STRIDE` pixels at a step, row by row.
struct Walk<S: Simd, const STRIDE: i32> {
    /// By axis, from the box's start.
    at: [Ints<S>; 2],
    extent: [Ints<S>; 2],
    edges: [Ints<S>; 3],
    /// What is added to the edge functions along a row, and from one row's end to the next's start.
    along: [Ints<S>; 3],
    around: [Ints<S>; 3],
}

impl<S: Simd, const STRIDE: i32> Walk<S, STRIDE> {
    #[inline(always)]
    fn start(simd: S, setup: &Setup) -> Self {
        let steps = each!(k < 3 => each!(axis < 2 => setup.steps[k][axis].get(simd)));
        let extent = each!(axis < 2 => setup.extent[axis].get(simd) & -STRIDE);
        Self {
            at: [Ints::splat(simd, 0); 2],
            extent,
            edges: each!(k < 3 => setup.edges[k].get(simd)),
            along: each!(k < 3 => steps[k][0] * STRIDE),
            around: each!(k < 3 => steps[k][1] * STRIDE - steps[k][0] * extent[0]),
        }
    }

    #[inline(always)]
    fn step(&mut self) {
        let [x, y] = self.at;
        let is_row_done = x.simd_eq(self.extent[0]);
        self.edges =
            each!(k < 3 => self.edges[k] + is_row_done.select(self.around[k], self.along[k]));
        let done = is_row_done.to_vector();
        self.at = [(x + STRIDE) & !done, y + (done & STRIDE)];
    }

    /// The triangles that are still in their boxes, with none of these edge functions negative.
    #[inline(always)]
    fn hits(&self, [a, b, c]: [Ints<S>; 3]) -> Bits {
        bits(inside([a, b, c | (self.extent[1] - self.at[1])]))
    }

    /// From the tile's corner.
    #[inline(always)]
    fn pixel(&self, setup: &Setup) -> [Ints<S>; 2] {
        each!(k < 2 => setup.start[k].get(self.at[k].simd) + self.at[k])
    }

    /// From the depth plane's origin, in subpixels.
    #[inline(always)]
    fn beyond_origin(&self, setup: &Setup) -> [Floats<S>; 2] {
        each!(k < 2 => setup.from_origin[k].get(self.at[k].simd) + floats(self.at[k] * SUBPIXELS))
    }
}

#[inline(always)]
fn block_of<S: Simd>([x, y]: [Ints<S>; 2]) -> Ints<S> {
    (y >> 2) * BLOCKS_ACROSS as i32 + (x >> 2)
}

/// The step and the lane of each bit.
#[inline(always)]
fn each_hit(mut hits: u64) -> impl Iterator<Item = (usize, usize)> {
    std::iter::from_fn(move || {
        let bit = (hits != 0).then_some(hits.trailing_zeros() as usize % 64)?;
        hits &= hits - 1;
        Some((bit / LANES, bit % LANES))
    })
}

/// A pixel at a step, for triangles so tiny that most of a block's lanes would be wasted on them.
/// It reports equal depths, but cannot break the tie; see [`Target`].
#[inline(always)]
pub(super) fn by_pixels<S: Simd, const BREAKS_TIES: bool>(
    simd: S,
    setup: &Setup,
    live: Bits,
    steps: usize,
    target: &mut Target<S, BREAKS_TIES>,
) {
    let mut walk = Walk::<S, 1>::start(simd, setup);
    let mut samples = [Lanes::default(); STEPS_AT_ONCE];
    let mut depths = [Lanes::default(); STEPS_AT_ONCE];
    let (mut has_written, mut has_tied) = (false, false);
    for first in (0..steps).step_by(STEPS_AT_ONCE) {
        let mut hits = 0;
        for step in 0..STEPS_AT_ONCE.min(steps - first) {
            hits |= u64::from(live & walk.hits(walk.edges)) << (step * LANES);
            let pixel @ [x, y] = walk.pixel(setup);
            samples[step] = (block_of(pixel) * LANES as i32 + (y & 3) * BLOCK + (x & 3)).into();
            depths[step] = setup
                .depth_planes(simd)
                .at(walk.beyond_origin(setup))
                .into();
            walk.step();
        }
        for (step, lane) in each_hit(hits) {
            let (sample, depth): (i32, f32) = (samples[step].0[lane], depths[step].0[lane]);
            let cell = &mut target.cells[sample as usize / LANES % BLOCKS];
            let (old, id) = (
                &mut cell.depths.0[sample as usize % LANES],
                &mut cell.ids.0[sample as usize % LANES],
            );
            let is_nearer = depth > *old;
            has_tied |= depth == *old;
            has_written |= is_nearer;
            *id = select_unpredictable(is_nearer, target.ids.0[lane], *id);
            *old = if is_nearer { depth } else { *old };
        }
    }
    target.tested += steps * live.count_ones() as usize;
    target.written |= Mask::splat(simd, has_written);
    target.tied |= Mask::splat(simd, has_tied);
}

/// A block at a step, for triangles whose edge functions' steps fit in 16 bits.
#[inline(always)]
pub(super) fn by_blocks<S: Simd, const BREAKS_TIES: bool>(
    simd: S,
    setup: &Setup,
    live: Bits,
    steps: usize,
    target: &mut Target<S, BREAKS_TIES>,
) {
    let slopes = each!(k < 3 => each!(axis < 2 => setup.steps[k][axis].get(simd)));
    let rise = each!(k < 3 => rise_over_block(slopes[k]));
    // With x and y side by side in a lane, one instruction multiplies both and adds them.
    let pairs = each!(k < 3 => Lanes::from((slopes[k][0] & 0xffff) | (slopes[k][1] << 16)));
    let in_block: i16x32<S> = (LANE_X.get(simd) | (LANE_Y.get(simd) << 16)).bitcast();

    let mut walk = Walk::<S, BLOCK>::start(simd, setup);
    let mut edges = [[Lanes::<i32>::default(); STEPS_AT_ONCE]; 3];
    let mut blocks = [Lanes::<i32>::default(); STEPS_AT_ONCE];
    let mut beyond_origin = [[Lanes::<f32>::default(); STEPS_AT_ONCE]; 2];
    for first in (0..steps).step_by(STEPS_AT_ONCE) {
        let mut hits = 0;
        for step in 0..STEPS_AT_ONCE.min(steps - first) {
            let may_cover = walk.hits(each!(k < 3 => walk.edges[k] + rise[k]));
            hits |= u64::from(live & may_cover) << (step * LANES);
            [edges[0][step], edges[1][step], edges[2][step]] = each!(k < 3 => walk.edges[k].into());
            blocks[step] = block_of(walk.pixel(setup)).into();
            [beyond_origin[0][step], beyond_origin[1][step]] =
                each!(k < 2 => walk.beyond_origin(setup)[k].into());
            walk.step();
        }
        target.tested += LANES * hits.count_ones() as usize;
        for (step, lane) in each_hit(hits) {
            let edges = each!(k < 3 => {
                edges[k][step].splat(simd, lane) + in_block.pairwise_dot_product(pairs[k].splat(simd, lane).bitcast::<i16x32<S>>())
            });
            let depths = setup
                .depth_plane(simd, lane)
                .over_block(each!(k < 2 => beyond_origin[k][step].0[lane]));
            target.write(lane, blocks[step].0[lane] as usize, edges, depths);
        }
    }
}
