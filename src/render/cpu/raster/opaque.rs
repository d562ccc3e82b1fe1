//! The common case: opaque triangles against the Z-buffer.

use fearless_simd::prelude::*;

use super::setup::Setup;
use super::target::Target;
use super::zbuffer::ZBuffer;
use super::{spans, walk};
use crate::render::cpu::Context;
use crate::render::cpu::batch::Batch;
use crate::render::cpu::cull::Boxes;
use crate::render::cpu::grid::BLOCK;
use crate::render::cpu::lanes::{
    Bits, Ints, LANE_INDEX, LANES, Lanes, Mask, bits, each, lanes_in, mask,
};
use crate::render::cpu::shade::BatchRecord;

/// A batch in which no box has more pixels than this is walked a pixel at a time.
const MOST_PIXELS_FOR_TINY: usize = 16;
/// A triangle whose box has more blocks than this is walked a row at a time.
const MOST_BLOCKS_FOR_SMALL: i32 = 12;

pub(super) struct Drawn {
    pub has_written: bool,
    /// See [`Target`].
    pub has_tied: bool,
}

#[inline(always)]
pub(super) fn draw<S: Simd, const BREAKS_TIES: bool>(
    simd: S,
    context: &Context,
    batch: &Batch,
    zbuffer: &mut ZBuffer,
    records: &[BatchRecord],
) -> Drawn {
    let rect = zbuffer.rect;
    let boxes = Boxes::of_batch(simd, batch, context.sample_span, rect);
    let ids = Lanes::from(LANE_INDEX.get(simd) + ((records.len() - 1) * LANES) as i32);
    let sides = each!(k < 2 => boxes.max[k] - boxes.min[k] + 1);
    let pixels = greatest(sides[0] * sides[1], boxes.occupied);
    let is_tiny = pixels <= MOST_PIXELS_FOR_TINY && !BREAKS_TIES;
    let [mut written, mut tied] = [Mask::splat(simd, false); 2];

    for (cells, &sample) in zbuffer.samples.iter_mut().zip(context.view.samples) {
        let setup = Setup::new(
            batch,
            &boxes,
            if is_tiny { 1 } else { BLOCK },
            rect.min,
            sample,
        );
        let mut target = Target::<S, BREAKS_TIES> {
            cells,
            records,
            primitives: &batch.primitives,
            ids: &ids,
            written,
            tied,
            tested: 0,
        };
        if is_tiny {
            walk::by_pixels(simd, &setup, boxes.occupied, pixels, &mut target);
        } else {
            let [across, down] = each!(k < 2 => (setup.extent[k].get(simd) >> 2) + 1);
            let blocks = across * down;
            let small = boxes.occupied & !boxes.large & bits(blocks.simd_le(MOST_BLOCKS_FOR_SMALL));
            if small != 0 {
                walk::by_blocks(simd, &setup, small, greatest(blocks, small), &mut target);
            }
            for lane in lanes_in(boxes.occupied & !small) {
                spans::triangle(simd, &setup, lane, &mut target);
            }
        }
        context.count_samples(target.tested);
        (written, tied) = (target.written, target.tied);
    }
    Drawn {
        has_written: written.any_true(),
        has_tied: tied.any_true(),
    }
}

#[inline(always)]
fn greatest<S: Simd>(counts: Ints<S>, lanes: Bits) -> usize {
    (counts & mask(counts.simd, lanes).to_vector()).reduce_max() as usize
}
