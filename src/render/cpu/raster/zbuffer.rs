//! A tile's Z-buffer.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use glam::IVec2;

use crate::render::cpu::Context;
use crate::render::cpu::bin::Entry;
use crate::render::cpu::grid::{BLOCK, BLOCKS, BLOCKS_ACROSS, blocks_over};
use crate::render::cpu::lanes::{Bits, Floats, Ints, LANES, Lanes, Mask, bits, lanes_in, mask};
use crate::render::cpu::level::dispatch;
use crate::render::cpu::shade::BatchRecord;
use crate::render::rules::screen::PixelRect;

/// The id of a sample that shows the background.
pub(in crate::render::cpu) const NO_ID: i32 = -1;

/// One sample of each pixel of a block.
#[derive(Clone, Copy)]
pub(in crate::render::cpu) struct Cell {
    pub depths: Lanes<f32>,
    pub ids: Lanes<i32>,
}

impl Cell {
    const EMPTY: Self = Self {
        depths: Lanes([f32::NEG_INFINITY; LANES]),
        ids: Lanes([NO_ID; LANES]),
    };

    /// The depth test: the covered lanes in which the primitive is in front of what is stored.
    #[inline(always)]
    pub fn test<S: Simd>(
        &self,
        covered: Mask<S>,
        depths: Floats<S>,
        primitive: &i32,
        records: &[BatchRecord],
    ) -> Mask<S> {
        let simd = depths.simd;
        let nearer = covered & depths.simd_gt(self.depths.get(simd));
        let tied = bits(covered & depths.simd_eq(self.depths.get(simd)));
        if tied == 0 {
            nearer
        } else {
            nearer | mask(simd, self.ties_won(tied, *primitive, records))
        }
    }

    /// Overwrites the lanes in the mask.
    #[inline(always)]
    pub fn merge<S: Simd>(&mut self, mask: Mask<S>, depths: Floats<S>, ids: Ints<S>) {
        let depths = mask.select(depths, self.depths.get(ids.simd));
        self.ids.merge(mask, ids);
        self.depths = depths.into();
    }

    /// Of two equal depths, the earlier primitive is in front.
    #[cold]
    #[inline(never)]
    fn ties_won(&self, tied: Bits, primitive: i32, records: &[BatchRecord]) -> Bits {
        // The batch being drawn is the last.
        let own = records.last().map(|record| (record.instance, primitive));
        let wins = |&lane: &usize| own < BatchRecord::primitive(records, self.ids.0[lane]);
        lanes_in(tied)
            .filter(wins)
            .fold(0, |won, lane| won | 1 << lane)
    }
}

pub(in crate::render::cpu) struct ZBuffer {
    /// The tile's raster pixels.
    pub rect: PixelRect,
    /// By sample, then by block.
    pub samples: Vec<[Cell; BLOCKS]>,
}

impl Default for ZBuffer {
    fn default() -> Self {
        Self {
            rect: PixelRect {
                min: IVec2::ZERO,
                max: IVec2::ZERO,
            },
            samples: Vec::new(),
        }
    }
}

impl ZBuffer {
    pub fn clear(&mut self, level: Level, rect: PixelRect, samples: usize) {
        self.rect = rect;
        self.samples.resize_with(samples, || [Cell::EMPTY; BLOCKS]);
        let blocks = self.blocks();
        dispatch!(level, _simd => for cells in &mut self.samples {
            for row in cells.chunks_mut(BLOCKS_ACROSS).take(blocks.y as usize) {
                row[..blocks.x as usize].fill(Cell::EMPTY);
            }
        });
    }

    /// How many blocks the tile has, across and down.
    #[inline(always)]
    pub fn blocks(&self) -> IVec2 {
        (self.rect.max - self.rect.min) / BLOCK + 1
    }

    /// A rectangle's part in this tile, counted from the tile's corner.
    pub fn local(&self, rect: PixelRect) -> PixelRect {
        let PixelRect { min, max } = rect.intersection(self.rect);
        PixelRect {
            min: min - self.rect.min,
            max: max - self.rect.min,
        }
    }

    /// Occlusion culling: whether every sample in the entry's rectangle is already nearer than it.
    /// Never under the painter's algorithm, where a later triangle overwrites a nearer one.
    pub fn hides(&self, context: &Context, entry: &Entry) -> bool {
        !context.view.paints()
            && dispatch!(context.level, simd => self.is_all_nearer(simd, self.local(entry.rect), entry.nearest))
    }

    #[inline(always)]
    fn is_all_nearer<S: Simd>(
        &self,
        simd: S,
        PixelRect { min, max }: PixelRect,
        depth: f32,
    ) -> bool {
        for cells in &self.samples {
            for row in blocks_over(min.y, max.y) {
                let mut farthest = Floats::splat(simd, f32::INFINITY);
                for cell in &cells[row * BLOCKS_ACROSS..][blocks_over(min.x, max.x)] {
                    farthest = farthest.min(cell.depths.get(simd));
                }
                if farthest.simd_le(depth).any_true() {
                    return false;
                }
            }
        }
        true
    }
}
