//! Large triangles, one at a time. A triangle is convex, so the blocks that it touches in a row
//! form one span. Each lane finds one row's span, so a single vector does the whole tile.

use fearless_simd::prelude::*;

use super::setup::{Setup, rise_over_block};
use super::target::Target;
use crate::render::SUBPIXELS;
use crate::render::cpu::grid::{BLOCK, BLOCKS_ACROSS, TILE};
use crate::render::cpu::lanes::{
    Floats, Ints, LANE_INDEX, LANES, Lanes, bits, each, floats, lanes_in,
};

const _: () = assert!(TILE.y <= BLOCK * LANES as i32);

/// In blocks; far more than the rounding in finding a span's ends. A block too many is harmless.
const MARGIN: f32 = 0.01;

#[inline(always)]
pub(super) fn triangle<S: Simd, const BREAKS_TIES: bool>(
    simd: S,
    setup: &Setup,
    lane: usize,
    target: &mut Target<S, BREAKS_TIES>,
) {
    // A copy, so that the compiler need not reload it after each write.
    let plane = setup.depth_plane(simd, lane);
    let [start, extent] = setup.start_and_extent(lane);
    let steps = each!(k < 3 => each!(axis < 2 => setup.steps[k][axis].splat(simd, lane)));
    let tops = LANE_INDEX.get(simd) * BLOCK;
    let down = each!(k < 3 => steps[k][1] * tops);
    let across = each!(k < 3 => steps[k][0] * BLOCK);

    let (mut first, mut last) = (
        Floats::splat(simd, 0.0),
        Floats::splat(simd, (extent.x / BLOCK) as f32),
    );
    for k in 0..3 {
        let peak = setup.edges[k].splat(simd, lane) + down[k] + rise_over_block(steps[k]);
        // `peak` is the edge function's maximum over each row's first block; find where it crosses
        // 0 along the row. Adding a half makes an exact 0 count as inside, for horizontal edges.
        let slope = setup.steps[k][0].0[lane] * BLOCK;
        let reach = (floats(peak) + 0.5) * (1.0 / (slope.abs() as f32).max(1e-6));
        let (is_left, far) = (slope > 0, Floats::splat(simd, f32::MAX));
        first = first.max(if is_left { -reach } else { -far } - MARGIN);
        last = last.min(if is_left { far } else { reach } + MARGIN);
    }
    let (first, last) = (first.ceil(), last.floor());
    let rows = bits(first.simd_le(last) & tops.simd_le(extent.y));
    let [first, last]: [Ints<S>; 2] = [first.to_int(), last.to_int()];

    let corner = (start.y / BLOCK) * BLOCKS_ACROSS as i32 + start.x / BLOCK;
    let blocks = Lanes::from(LANE_INDEX.get(simd) * BLOCKS_ACROSS as i32 + corner + first);
    let lengths = Lanes::from(last - first + 1);
    let moves = each!(k < 3 => Lanes::from(down[k] + across[k] * first));
    let beyond_origin = each!(k < 2 => {
        Lanes::from(setup.from_origin[k].splat(simd, lane) + floats([first * BLOCK, tops][k] * SUBPIXELS))
    });
    let first_block = setup.edges_over_block(simd, lane);

    for row in lanes_in(rows) {
        let mut edges = each!(k < 3 => first_block[k] + moves[k].splat(simd, row));
        target.tested += LANES * lengths.0[row] as usize;
        let [mut x, y] = each!(k < 2 => beyond_origin[k].0[row]);
        for block in (blocks.0[row] as usize..).take(lengths.0[row] as usize) {
            target.write(lane, block, edges, plane.over_block([x, y]));
            edges = each!(k < 3 => edges[k] + across[k]);
            x += (BLOCK * SUBPIXELS) as f32;
        }
    }
}
