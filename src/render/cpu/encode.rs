//! From linear light to the frame's bytes. After one square root the work is in 16-bit numbers,
//! twice as many of which fit in a register.

use fearless_simd::prelude::*;

use super::lanes::{Floats, Ints, Shorts, each, high_pair, high_product, pair};

/// Bytes are worked out with this many bits after the point.
const FRACTION: u32 = 6;
const STEP: f32 = (1 << FRACTION) as f32;

/// sRGB's curve is close to a square root, so a polynomial in the root fits it. These are its
/// coefficients from the fifth power down, with alternating signs; the last also does the rounding.
const TERMS: [f32; 6] = [
    131.922_32, 414.065_98, 518.090_2, 357.717_47, 387.081_67, 9.728_235,
];
/// The root below which the curve is a straight line in the light itself.
const TOE: f32 = 0.055_953_55;
/// A root times this, squared, is that line: the root of 12.92 * 255 * `STEP` / 65,536.
const TOE_SCALE: f32 = 1.793_707;

/// Two blocks' colours, half way to bytes. The first block's are in the low halves of the lanes.
#[derive(Clone, Copy)]
pub(super) struct Roots<S: Simd> {
    /// In fractions of 65,536.
    channels: [Shorts<S>; 3],
    alpha: Shorts<S>,
}

#[inline(always)]
pub(super) fn roots<S: Simd>(mut blocks: [[Floats<S>; 4]; 2], has_alpha: bool) -> Roots<S> {
    let simd = blocks[0][0].simd;
    let mut alpha = Shorts::splat(simd, 255);
    if has_alpha {
        let [first, second] = each!(n < 2 => (blocks[n][3] * 255.0 + 0.5).to_int());
        alpha = pair(first, second);
        blocks = each!(n < 2 => {
            let a = blocks[n][3];
            let scale = a.simd_gt(0.0).select(a.recip(), Floats::splat(simd, 0.0));
            each!(k < 4 => (blocks[n][k] * scale).min_precise(1.0))
        });
    }
    let channels = each!(k < 3 => {
        // Adding 256 converts to fixed point: an f32 from 256 to 512 has a last bit of 2^-15.
        let [first, second] = each!(n < 2 => (blocks[n][k].sqrt() + 256.0).bitcast());
        pair(first, second).saturating_add(pair(first, second))
    });
    Roots { channels, alpha }
}

/// With [`roots`], as `srgb::encode_premultiplied`, within an eighth of a step before rounding.
#[inline(always)]
pub(super) fn pixels<S: Simd>(Roots { channels, alpha }: Roots<S>) -> [Ints<S>; 2] {
    let [r, g, b] = each!(k < 3 => byte(channels[k]));
    let (low, high) = if cfg!(target_endian = "little") {
        (r | (g << 8), b | (alpha << 8))
    } else {
        (alpha | (b << 8), g | (r << 8))
    };
    let (low, high) = (low.bitcast(), high.bitcast());
    [pair(low, high).bitcast(), high_pair(low, high).bitcast()]
}

#[inline(always)]
fn byte<S: Simd>(root: Shorts<S>) -> Shorts<S> {
    let (simd, times) = (root.simd, high_product);
    // Written out, since a build with link-time optimisation leaves a loop rolled up and slow.
    let term = |k: usize| (TERMS[k] * STEP + 0.5) as u16;
    let [a, b, c, d] = each!(k < 4 => Shorts::splat(simd, term(k + 1)));
    let inner = b - times(a - times(Shorts::splat(simd, term(0)), root), root);
    let curved = times(d - times(c - times(inner, root), root), root) - term(5);

    let excess = Shorts::splat(simd, ((TOE_SCALE - 1.0) * 65_536.0) as u16);
    let scaled = root + times(root, excess);
    let straight = times(scaled, scaled) + (1 << (FRACTION - 1));
    root.simd_le((TOE * 65_536.0) as u16)
        .select(straight, curved)
        >> FRACTION
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn bytes_are_within_an_eighth_of_a_step_of_the_true_curve() {
        for step in 0..=255 * 64 {
            let exact = step as f32 / 64.0;
            let light = crate::base::srgb::decode(exact / 255.0);
            let got = dispatch!(Level::new(), simd => pixels(roots([[Floats::splat(simd, light); 4]; 2], false))[1].to_array()[0].to_ne_bytes()[0]);
            assert!(
                (f32::from(got) - exact).abs() <= 0.625,
                "{exact} gave {got}"
            );
        }
    }
}
