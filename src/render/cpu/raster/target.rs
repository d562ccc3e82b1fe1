//! Where a batch of opaque triangles is drawn, at one sample position.

use fearless_simd::prelude::*;

use super::setup::inside;
use super::zbuffer::Cell;
use crate::render::cpu::grid::BLOCKS;
use crate::render::cpu::lanes::{Floats, Ints, LANES, Lanes, Mask, at_least};
use crate::render::cpu::shade::BatchRecord;

/// Equal depths are rare, and breaking the tie is slow. Without `BREAKS_TIES` a tie is only
/// recorded in `tied`, and the caller draws the batch again with `BREAKS_TIES`.
pub(super) struct Target<'a, S: Simd, const BREAKS_TIES: bool> {
    pub cells: &'a mut [Cell; BLOCKS],
    pub records: &'a [BatchRecord],
    pub primitives: &'a Lanes<i32>,
    pub ids: &'a Lanes<i32>,
    pub written: Mask<S>,
    pub tied: Mask<S>,
    /// How many samples have been tested against a triangle's edges.
    pub tested: usize,
}

impl<S: Simd, const BREAKS_TIES: bool> Target<'_, S, BREAKS_TIES> {
    /// Draws one triangle in one block, from its edge functions and its depths there.
    #[inline(always)]
    pub fn write(&mut self, lane: usize, block: usize, edges: [Ints<S>; 3], depths: Floats<S>) {
        let (cell, simd) = (&mut self.cells[block % BLOCKS], depths.simd);
        let ids = self.ids.splat(simd, lane);
        if BREAKS_TIES {
            let primitive = &self.primitives.0[lane % LANES];
            let passed = cell.test(inside(edges), depths, primitive, self.records);
            cell.merge(passed, depths, ids);
            self.written |= passed;
            return;
        }
        // Outside the triangle all bits are set. That is a NaN, which fails every comparison.
        let outside = (edges[0] | edges[1] | edges[2]) >> 31;
        let depths: Floats<S> = (depths.bitcast::<Ints<S>>() | outside).bitcast();
        let old = cell.depths.get(simd);
        let passed = depths.simd_gt(old);
        self.tied |= depths.simd_eq(old);
        self.written |= passed;
        cell.ids.merge(passed, ids);
        cell.depths = at_least(depths, old).into();
    }
}
