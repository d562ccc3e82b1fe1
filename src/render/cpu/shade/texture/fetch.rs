//! Fetching the 2 x 2 texels of sixteen bilinear samples. [`Texels`] says how they are kept.

use fearless_simd::prelude::*;
use fearless_simd::{i16x32, u16x8, u64x2};

use crate::render::cpu::lanes::{Ints, Lanes, Shorts, each};
use crate::render::cpu::{prefetch, shuffle};
use crate::scene::Texels;

/// Neighbouring pixels mostly share cache lines, so these are enough.
const PREFETCHED_LANES: [usize; 6] = [0, 3, 6, 9, 12, 15];

/// The mip level of each lane.
#[derive(Clone, Copy)]
pub(super) struct Levels<S: Simd> {
    pub size: [Ints<S>; 2],
    /// The index of its texel (0, 0).
    pub start: Ints<S>,
    /// The distance between its rows, if all the lanes have one level.
    pub shared_stride: Option<usize>,
}

#[derive(Default)]
pub(super) struct Addresses {
    /// The index of each sample's lower left texel.
    lower: Lanes<i32>,
    /// That of its upper left one, unless there is a `shared_stride`.
    upper: Lanes<i32>,
    shared_stride: Option<usize>,
}

impl Addresses {
    /// `corner` has the lower left texel's column and row side by side, each from -1 on.
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, levels: Levels<S>, corner: Shorts<S>) {
        // Sides fit in 16 bits, where one instruction multiplies and adds.
        let stride = levels.size[0] + 2;
        let factors: i16x32<S> = ((stride << 16) | 1).bitcast();
        let lower = levels.start + factors.pairwise_dot_product(corner.bitcast::<i16x32<S>>());
        (self.lower, self.shared_stride) = (lower.into(), levels.shared_stride);
        if levels.shared_stride.is_none() {
            self.upper = (lower + stride).into();
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, texels: &Texels) {
        for lane in PREFETCHED_LANES {
            let lower = (texels.colours.as_ptr()).wrapping_add(self.lower.0[lane] as usize);
            prefetch::line(lower);
            prefetch::line(lower.wrapping_add(self.shared_stride.unwrap_or(0)));
        }
    }

    /// By column, left first: a texel's two numbers. A lane has the lower texel's and the upper's.
    #[inline(always)]
    pub fn colours<S: Simd>(&self, simd: S, texels: &Texels) -> [[Shorts<S>; 2]; 2] {
        let all = &texels.colours[..];
        let numbers = match self.shared_stride {
            Some(stride) => {
                let upper = &all[stride..];
                let (rows, last) = ([&all[..upper.len()], upper], upper[2..].len());
                shuffle::transposed(
                    simd,
                    #[inline(always)]
                    |lane| {
                        let first = clamped(&self.lower, lane, last);
                        square(simd, each!(row < 2 => &rows[row][first..][..2])).bitcast()
                    },
                )
            }
            None => {
                let (rows, last) = ([&self.lower, &self.upper], all[2..].len());
                shuffle::transposed(
                    simd,
                    #[inline(always)]
                    |lane| {
                        square(
                            simd,
                            each!(row < 2 => &all[clamped(rows[row], lane, last)..][..2]),
                        )
                        .bitcast()
                    },
                )
            }
        };
        each!(column < 2 => each!(k < 2 => numbers[2 * column + k].bitcast()))
    }

    /// By row, lower first, and then by column.
    #[inline(always)]
    pub fn alphas<S: Simd>(&self, simd: S, texels: &Texels) -> [[Ints<S>; 2]; 2] {
        let (all, last) = (&texels.alphas[..], texels.alphas[2..].len());
        let upper = match self.shared_stride {
            Some(stride) => (self.lower.get(simd) + stride as i32).into(),
            None => self.upper,
        };
        let bytes = Ints::from_fn(
            simd,
            #[inline(always)]
            |lane| {
                let [lower, upper] =
                    each!(row < 2 => &all[clamped([&self.lower, &upper][row], lane, last)..][..2]);
                i32::from_le_bytes([lower[0], lower[1], upper[0], upper[1]])
            },
        );
        each!(row < 2 => each!(column < 2 => (bytes >> (16 * row + 8 * column) as u32) & 0xff))
    }
}

/// Clamping each index is cheaper than sixteen bounds checks, each with its own panic.
#[inline(always)]
fn clamped(indices: &Lanes<i32>, lane: usize, last: usize) -> usize {
    (indices.0[lane] as u32 as usize).min(last)
}

/// Two rows of two texels, with their numbers interleaved.
#[inline(always)]
fn square<S: Simd>(simd: S, rows: [&[[u8; 4]]; 2]) -> u16x8<S> {
    let [lower, upper]: [u16x8<S>; 2] = each!(row < 2 => {
        let both = u64::from_ne_bytes(rows[row].as_flattened().as_chunks().0[0]);
        u64x2::load_array(simd, [both, 0]).bitcast()
    });
    lower.zip_low(upper)
}
