//! From a texel's bytes to linear values, in 16-bit numbers, twice as many of which fit in a
//! register. The plain way is a table, but vectors have no quick look-up of 256 entries.

use fearless_simd::prelude::*;

use crate::render::cpu::lanes::{Shorts, high_product};

/// What a byte of 255 is decoded to: as much as a signed number can hold, within a little.
pub(super) const WHITE: u16 = 32_216;

/// sRGB's curve is the byte times a gain. The gain is this constant near black...
const TOE_GAIN: u16 = 2583;
/// ...and elsewhere a cubic in the byte. These are its terms from the third power down; the
/// first is negative.
const GAIN_TERMS: [u16; 4] = [6913, 23_157, 14_652, 1604];

/// Each number has its byte in the high half, and zero in the low.
#[inline(always)]
pub(super) fn decode<S: Simd>(bytes: Shorts<S>, is_linear: bool) -> Shorts<S> {
    let splat = |number: u16| Shorts::splat(bytes.simd, number);
    if is_linear {
        return high_product(bytes, splat((u32::from(WHITE) * 256).div_ceil(255) as u16));
    }
    let [a, b, c, d] = GAIN_TERMS;
    let inner = high_product(bytes, splat(b) - high_product(bytes, splat(a))) + c;
    high_product(bytes, (high_product(bytes, inner) + d).max(TOE_GAIN))
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::base::srgb;
    use crate::render::cpu::level;

    #[test]
    fn bytes_decode_to_within_a_third_of_a_step_on_every_level() {
        for name in level::simd_levels() {
            let (_, level) = level::choose(Some(name)).unwrap();
            let decoded = |byte: u16, is_linear: bool| {
                let number =
                    dispatch!(level, simd => decode(Shorts::splat(simd, byte << 8), is_linear)[31]);
                f32::from(number) / f32::from(WHITE)
            };
            for byte in 0..=255 {
                let again = [srgb::encode(decoded(byte, false)), decoded(byte, true)];
                let errors = again.map(|value| (value * 255.0 - f32::from(byte)).abs());
                assert!(errors[0] < 0.3 && errors[1] < 0.01, "{name}: {byte}");
            }
            assert_eq!([decoded(255, false), decoded(255, true)], [1.0; 2]);
        }
    }
}
