//! Fetching the 2 x 2 texels of sixteen bilinear samples, straight from the texture's own bytes.

use fearless_simd::i16x32;
use fearless_simd::prelude::*;

use crate::render::cpu::lanes::{Bits, Ints, Lanes, bits, each, pair};
use crate::render::cpu::{prefetch, shuffle};
use crate::scene::MipLevel;

/// Neighbouring pixels mostly share cache lines, so the block's corners are enough.
const PREFETCHED_LANES: [usize; 4] = [0, 3, 12, 15];

#[derive(Default)]
pub(super) struct Addresses {
    /// The index of each sample's lower left texel in its mip level.
    lower_left: Lanes<i32>,
    /// The level, if all the samples share it and none wraps around an edge. Two loads then fetch
    /// a sample, where otherwise it takes four, and the fields below.
    plain_level: Option<usize>,
    levels: Lanes<i32>,
    /// By axis, what to add to an index for the next texel.
    steps: [Lanes<i32>; 2],
}

/// The mip level of each lane, and that level again if all the lanes in use share it.
#[derive(Clone, Copy)]
pub(super) struct Levels<S: Simd> {
    pub each: Ints<S>,
    pub shared: Option<usize>,
}

impl<S: Simd> Levels<S> {
    #[inline(always)]
    pub fn all(simd: S, level: i32) -> Self {
        Self {
            each: Ints::splat(simd, level),
            shared: Some(level as usize),
        }
    }
}

impl Addresses {
    /// `corner` is the column and row of the lower left texels, from -1 to `size` - 1.
    #[inline(always)]
    pub fn set<S: Simd>(
        &mut self,
        levels: Levels<S>,
        size: [Ints<S>; 2],
        corner: [Ints<S>; 2],
        used: Bits,
    ) {
        let [x, y] = each!(k < 2 => corner[k] | (size[k] - 2 - corner[k]));
        let wraps = bits((x | y).simd_lt(0)) & used != 0;
        self.plain_level = levels.shared.filter(|_| !wraps);
        if self.plain_level.is_some() {
            self.lower_left = index(corner, size[0]).into();
            return;
        }
        let corner = each!(k < 2 => corner[k] + (size[k] & (corner[k] >> 31)));
        let [right, up] =
            each!(k < 2 => -(size[k] & (corner[k] + 1).simd_eq(size[k]).to_vector()) + 1);
        (self.lower_left, self.levels) = (index(corner, size[0]).into(), levels.each.into());
        self.steps = [right.into(), (up * size[0]).into()];
    }

    #[inline(always)]
    pub fn prefetch(&self, levels: &[MipLevel]) {
        if let Some(level) = self.plain_level.and_then(|level| levels.get(level)) {
            for lane in PREFETCHED_LANES {
                let lower = (level.texels.as_ptr()).wrapping_add(self.lower_left.0[lane] as usize);
                prefetch::line(lower);
                prefetch::line(lower.wrapping_add(level.width as usize));
            }
        }
    }

    /// By row, lower first, and then by column. Red is the low byte of a texel and alpha the high.
    #[inline(always)]
    pub fn fetch<S: Simd>(&self, simd: S, levels: &[MipLevel]) -> [[Ints<S>; 2]; 2] {
        match self.plain_level {
            Some(level) => {
                let MipLevel { width, texels, .. } = &levels[level];
                shuffle::gather_squares(simd, texels, *width as usize, &self.lower_left)
            }
            None => {
                let texels = self.fetch_one_by_one(levels);
                each!(row < 2 => each!(column < 2 => texels[row][column].get(simd)))
            }
        }
    }

    #[inline(never)]
    fn fetch_one_by_one(&self, levels: &[MipLevel]) -> [[Lanes<i32>; 2]; 2] {
        let mut fetched = [[Lanes::default(); 2]; 2];
        for (lane, &first) in self.lower_left.0.iter().enumerate() {
            let texels = &levels[self.levels.0[lane] as usize].texels[..];
            let [right, up] = each!(k < 2 => self.steps[k].0[lane]);
            for (row, first) in fetched.iter_mut().zip([first, first + up]) {
                [row[0].0[lane], row[1].0[lane]] =
                    each!(k < 2 => i32::from_le_bytes(texels[(first + k as i32 * right) as usize]));
            }
        }
        fetched
    }
}

/// `x + y * width`. Sides fit in 16 bits, where one instruction multiplies and adds.
#[inline(always)]
fn index<S: Simd>([x, y]: [Ints<S>; 2], width: Ints<S>) -> Ints<S> {
    let strides: i16x32<S> = ((width << 16) | 1).bitcast();
    strides.pairwise_dot_product(pair(x, y).bitcast::<i16x32<S>>())
}
