//! Textures, laid out once for vector code.

use fearless_simd::prelude::*;
use fearless_simd::{i16x32, u16x32};

use crate::Texture;
use crate::base::memory::{self, OutOfMemory};
use crate::base::{pool, srgb};
use crate::render::cpu::lanes::{Floats, Ints, Lanes, each, high_products};
use crate::scene::MipLevel;

/// Colours are filtered in signed 16-bit numbers. These stand for 1, in a channel and in a weight.
pub(super) const WHITE: f32 = 32_700.0;
pub(super) const WHOLE_WEIGHT: f32 = 32_767.0;

const ROWS_IN_A_TASK: usize = 32;

/// One kind of value, colour or alpha, for every texel of every mip level.
///
/// Each texel is stored with the one above it, and each level has a wrapped-around border, so the
/// four texels of any bilinear sample are four consecutive words: one load, with no wrapping.
pub(super) struct Texels {
    /// Alphas are plain numbers. For colours, the low halves of two words hold the lower texel,
    /// and their high halves the upper; see [`pack`].
    pub words: Vec<f32>,
    pub size: [i32; 2],
    pub last_level: i32,
    /// By level: the index in `words` of the sample whose lower left texel is (0, 0).
    pub starts: Lanes<i32>,
}

impl Texels {
    fn new(
        texture: &Texture,
        encode: impl Fn([[u8; 4]; 2]) -> [f32; 2] + Sync,
    ) -> Result<Self, OutOfMemory> {
        let levels = texture.levels();
        let length =
            |level: &MipLevel| 2 * (level.width as usize + 2) * (level.height as usize + 1);
        let mut words = memory::filled(0.0, levels.iter().map(length).sum())?;
        let (mut starts, mut start) = (Lanes::default(), 0);
        for (index, level) in levels.iter().enumerate() {
            let (width, height) = (level.width as usize, level.height as usize);
            let pairs = words[start..start + length(level)].as_chunks_mut::<2>().0;
            pool::for_each(
                pairs.chunks_mut(ROWS_IN_A_TASK * (width + 2)).enumerate(),
                |(task, rows)| {
                    for (y, row) in (task * ROWS_IN_A_TASK..).zip(rows.chunks_mut(width + 2)) {
                        let rows = [y + height - 1, y]
                            .map(|y| &level.texels[y % height * width..][..width]);
                        for (pair, x) in row
                            .iter_mut()
                            .zip([width - 1].into_iter().chain(0..width).chain([0]))
                        {
                            *pair = encode(rows.map(|row| row[x]));
                        }
                    }
                },
            );
            starts.0[index] = (start + 2 * (width + 2) + 2) as i32;
            start += length(level);
        }
        let size = [levels[0].width as i32, levels[0].height as i32];
        Ok(Self {
            words,
            size,
            last_level: levels.len() as i32 - 1,
            starts,
        })
    }

    pub fn colours(texture: &Texture) -> Result<Self, OutOfMemory> {
        let roots: [u16; 256] = std::array::from_fn(|byte| root(byte as u8));
        Self::new(texture, |pair| {
            let [lower, upper] =
                pair.map(|[r, g, b, _]| pack([r, g, b].map(|byte| roots[usize::from(byte)])));
            [0, 1].map(|k| f32::from_bits(u32::from(lower[k]) | u32::from(upper[k]) << 16))
        })
    }

    pub fn alphas(texture: &Texture) -> Result<Self, OutOfMemory> {
        Self::new(texture, |pair| pair.map(|texel| srgb::decode_rgba(texel).w))
    }
}

/// A channel's square root in fixed point: the top 16 bits of its square are the linear value.
fn root(byte: u8) -> u16 {
    // The half makes up for the low bits, which are dropped.
    ((srgb::decode_byte(byte) * WHITE + 0.5).sqrt() * 256.0) as u16
}

/// Packs a colour's square roots into two numbers. Ten bits of root keep every sRGB byte apart,
/// and squaring is far cheaper than sRGB's curve or a table.
///
/// Red and green are the numbers themselves, whose low five bits are chosen to make up blue.
fn pack([red, green, blue]: [u16; 3]) -> [u16; 2] {
    let nearest_ending_in = |low: u16, wanted: u16| (wanted + 16).saturating_sub(low) & !31 | low;
    let blue = (blue + 32) >> 6;
    let second = nearest_ending_in(blue & 31, green);
    let first = nearest_ending_in(blue.wrapping_sub(second) >> 5 & 31, red);
    [first, second]
}

/// By channel, the weighted sum of a lower and an upper texel, from their two words.
#[inline(always)]
pub(super) fn mix<S: Simd>(words: [Floats<S>; 2], [lower, upper]: [Floats<S>; 2]) -> [Ints<S>; 3] {
    let weights: i16x32<S> =
        (lower.to_int::<Ints<S>>() | upper.to_int::<Ints<S>>() << 16).bitcast();
    let [first, second]: [u16x32<S>; 2] = each!(k < 2 => words[k].bitcast());
    let roots = [first, second, (first << 11) + (second << 6)];
    each!(k < 3 => {
        let squares = u16x32::load_array(weights.simd, high_products(roots[k].into(), roots[k].into()));
        weights.pairwise_dot_product(squares.bitcast::<i16x32<S>>())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packed_roots_come_back_within_ten_bits() {
        let (mut random, brightest) = (fastrand::Rng::with_seed(1), root(255));
        for _ in 0..20_000 {
            let roots = [(); 3].map(|()| root(random.u8(..)));
            let [first, second] = pack(roots);
            let unpacked = [first, second, (first << 11).wrapping_add(second << 6)];
            for (got, wanted) in unpacked.into_iter().zip(roots) {
                assert!(got.abs_diff(wanted) <= 32, "{roots:?} gave {unpacked:?}");
            }
        }
        assert!(u32::from(brightest + 32).pow(2) >> 16 <= i16::MAX as u32);
    }
}
