//! A tile's A-buffer: for each pixel, the list of its transparent fragments.
//!
//! A block's sixteen lists lie side by side. *Layer* n holds fragment n of each, so a layer is
//! shaded, sorted and composited as one vector whichever triangles it came from.

use std::collections::TryReserveError;

use fearless_simd::prelude::*;

use super::zbuffer::NO_ID;
use crate::render::cpu::grid::BLOCKS;
use crate::render::cpu::lanes::{Floats, Ints, LANES, Lanes, Mask, bits};

/// A fragment's coverage mask is kept in its depths: a sample that it misses has this one.
pub(in crate::render::cpu) const UNCOVERED: f32 = f32::NEG_INFINITY;

/// One block's lists.
#[derive(Clone, Default)]
pub(in crate::render::cpu) struct Layers {
    lengths: Lanes<i32>,
    /// By sample: how many fragments at the start of each list the painter has covered up.
    pub hidden: [Lanes<i32>; 4],
    /// By layer; `NO_ID` where a list is shorter.
    pub ids: Vec<Lanes<i32>>,
    pub primitives: Vec<Lanes<i32>>,
    /// By layer, then by sample.
    pub depths: Vec<Lanes<f32>>,
}

impl Layers {
    /// The id of the last fragment in a lane's list that shows at a sample.
    pub fn last_shown(&self, sample: usize, lane: usize) -> Option<i32> {
        let samples = self.depths.len().checked_div(self.ids.len())?;
        (self.hidden[sample].0[lane] as usize..self.lengths.0[lane] as usize)
            .rfind(|layer| self.depths[layer * samples + sample].0[lane] > UNCOVERED)
            .map(|layer| self.ids[layer].0[lane])
    }

    fn reserve_one(&mut self, samples: usize) -> Result<(), TryReserveError> {
        self.ids.try_reserve(1)?;
        self.primitives.try_reserve(1)?;
        self.depths.try_reserve(samples)
    }
}

#[derive(Default)]
pub(in crate::render::cpu) struct Lists {
    samples: usize,
    blocks: Vec<Layers>,
    /// The blocks that have any layers.
    used: Vec<usize>,
    /// Whether some fragment found no room, which fails the frame.
    pub has_overflowed: bool,
}

impl Lists {
    pub fn clear(&mut self, samples: usize) {
        (self.samples, self.has_overflowed) = (samples, false);
        self.blocks.resize_with(BLOCKS, Layers::default);
        for block in self.used.drain(..) {
            let layers = &mut self.blocks[block];
            (layers.lengths, layers.hidden) = Default::default();
            layers.ids.clear();
            layers.primitives.clear();
            layers.depths.clear();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.used.is_empty()
    }

    #[inline(always)]
    pub fn has_layers(&self, block: usize) -> bool {
        !self.is_empty() && !self.blocks[block].ids.is_empty()
    }

    pub fn layers(&self, block: usize) -> &Layers {
        &self.blocks[block]
    }

    /// Appends a fragment to the list of each pixel in which it covers a sample.
    #[inline(always)]
    pub fn push<S: Simd>(
        &mut self,
        block: usize,
        [id, primitive]: [i32; 2],
        covered: &[Mask<S>],
        depths: &[Floats<S>],
    ) {
        let simd = depths[0].simd;
        let layers = &mut self.blocks[block];
        if layers.ids.is_empty() {
            self.used.push(block);
        }
        let mut pixels = covered[0];
        for &sample in &covered[1..] {
            pixels |= sample;
        }

        let (lengths, mut waiting) = (layers.lengths, bits(pixels));
        while waiting != 0 {
            let layer = lengths.0[waiting.trailing_zeros() as usize % LANES];
            let here = pixels & lengths.get(simd).simd_eq(layer);
            waiting &= !bits(here);

            let layer = layer as usize;
            if layer == layers.ids.len() {
                if layers.reserve_one(self.samples).is_err() {
                    self.has_overflowed = true;
                    return;
                }
                layers.ids.push(Lanes([NO_ID; LANES]));
                layers.primitives.push(Lanes::default());
                layers
                    .depths
                    .resize((layer + 1) * self.samples, Lanes([UNCOVERED; LANES]));
            }
            layers.ids[layer].merge(here, Ints::splat(simd, id));
            layers.primitives[layer].merge(here, Ints::splat(simd, primitive));
            for sample in 0..covered.len() {
                layers.depths[layer * self.samples + sample]
                    .merge(here & covered[sample], depths[sample]);
            }
        }
        layers.lengths.merge(pixels, lengths.get(simd) + 1);
    }

    /// For the painter's algorithm: opaque paint hides the fragments listed before it. They are
    /// only counted, since marking each would take time in the square of the layers.
    #[inline(always)]
    pub fn hide_fragments<S: Simd>(&mut self, block: usize, sample: usize, covered: Mask<S>) {
        if self.has_layers(block) {
            let layers = &mut self.blocks[block];
            layers.hidden[sample].merge(covered, layers.lengths.get(covered.token()));
        }
    }

    #[inline(always)]
    pub fn hide_fragments_in_lane(&mut self, block: usize, sample: usize, lane: usize) {
        let layers = &mut self.blocks[block];
        layers.hidden[sample].0[lane] = layers.lengths.0[lane];
    }
}
