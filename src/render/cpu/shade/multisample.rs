//! `msaa4`: a triangle is shaded once in a pixel, however many samples it covers.
//!
//! Each pixel's first triangle goes in one vector, its second in the next, and so on. Along an edge
//! that makes two vectors, where one for each sample would make four that are nearly empty.

use fearless_simd::prelude::*;
use glam::IVec2;

use super::{Colours, Shader};
use crate::render::cpu::grid::BLOCKS_ACROSS;
use crate::render::cpu::lanes::{Floats, Ints, Lanes, bits, each};
use crate::render::cpu::raster::zbuffer::{NO_ID, ZBuffer};

/// A block whose samples do not all show the same.
#[derive(Default)]
pub(super) struct EdgeBlock {
    column: usize,
    /// By sample: which of its pixel's triangles it shows, or -1 for the background.
    ranks: [Lanes<i32>; 4],
    /// The most triangles in any pixel.
    count: usize,
}

/// A block's, by sample.
#[inline(always)]
pub(super) fn ids<S: Simd>(simd: S, zbuffer: &ZBuffer, block: usize) -> [Ints<S>; 4] {
    each!(sample < 4 => zbuffer.samples[sample][block].ids.get(simd))
}

#[inline(always)]
pub(super) fn differ<S: Simd>([a, b, c, d]: [Ints<S>; 4]) -> bool {
    !((a ^ b) | (a ^ c) | (a ^ d)).simd_eq(0).all_true()
}

impl Shader {
    /// Queues each pixel's nth triangle for the slot of sample n.
    #[inline(always)]
    pub(super) fn queue_samples<S: Simd>(
        &mut self,
        corner: IVec2,
        mut waiting: [Ints<S>; 4],
        column: usize,
    ) {
        let none = Ints::splat(waiting[0].simd, NO_ID);
        let (mut ranks, mut count) = ([none; 4], 0);
        loop {
            let ids = waiting[0].max(waiting[1]).max(waiting[2].max(waiting[3]));
            let has_one = ids.simd_gt(none);
            if !has_one.any_true() {
                break;
            }
            self.queue(
                corner,
                &ids.into(),
                bits(has_one),
                count * BLOCKS_ACROSS + column,
            );
            each!(sample < 4 => {
                let is_taken = has_one & waiting[sample].simd_eq(ids);
                ranks[sample] = is_taken.select(Ints::splat(ids.simd, count as i32), ranks[sample]);
                waiting[sample] |= is_taken.to_vector();
            });
            count += 1;
        }
        let ranks = each!(sample < 4 => ranks[sample].into());
        *self.edge_blocks.grow() = EdgeBlock {
            column,
            ranks,
            count,
        };
    }

    /// Once those are shaded, gives each sample the colour of the triangle that it shows.
    #[inline(always)]
    pub(super) fn spread_to_samples<S: Simd>(
        &mut self,
        background: [Floats<S>; 4],
        colours: &mut [Colours],
    ) {
        let simd = background[0].simd;
        for block in self.edge_blocks.iter() {
            let colours = &mut colours[block.column..=block.column + 3 * BLOCKS_ACROSS];
            for (channel, &background) in background.iter().enumerate() {
                let mut samples = [background; 4];
                for rank in 0..block.count {
                    let shaded = colours[rank * BLOCKS_ACROSS][channel].get(simd);
                    samples = each!(k < 4 => block.ranks[k].get(simd).simd_eq(rank as i32).select(shaded, samples[k]));
                }
                each!(k < 4 => colours[k * BLOCKS_ACROSS][channel] = samples[k].into());
            }
        }
        self.edge_blocks.clear();
    }
}
