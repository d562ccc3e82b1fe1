//! From linear light to the frame's bytes. After one square root the work is in 16-bit numbers,
//! twice as many of which fit in a register.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, u16x16};

use super::lanes::{Floats, Ints, each, high_products};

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

/// Sixteen colours, half way to bytes.
#[derive(Clone, Copy)]
pub(super) struct Roots<S: Simd> {
    /// In fractions of 65,536.
    channels: [u16x16<S>; 3],
    alpha: u16x16<S>,
}

#[inline(always)]
pub(super) fn roots<S: Simd>([r, g, b, a]: [Floats<S>; 4], has_alpha: bool) -> Roots<S> {
    let (mut light, mut alpha) = ([r, g, b], u16x16::splat(a.simd, 255));
    if has_alpha {
        let scale = a.simd_gt(0.0).select(a.recip(), Floats::splat(a.simd, 0.0));
        light = each!(k < 3 => (light[k] * scale).min_precise(1.0));
        alpha = narrow((a * 255.0 + 0.5).to_int());
    }
    let channels = each!(k < 3 => {
        // Adding 256 converts to fixed point: an f32 from 256 to 512 has a last bit of 2^-15.
        let half = narrow((light[k].sqrt() + 256.0).bitcast());
        half.saturating_add(half)
    });
    Roots { channels, alpha }
}

/// With [`roots`], as `srgb::encode_premultiplied`, within an eighth of a step before rounding.
#[inline(always)]
pub(super) fn pixels<S: Simd>(Roots { channels, alpha }: Roots<S>) -> Ints<S> {
    let [r, g, b] = each!(k < 3 => byte(channels[k]));
    let (low, high) = if cfg!(target_endian = "little") {
        (r | (g << 8), b | (alpha << 8))
    } else {
        (alpha | (b << 8), g | (r << 8))
    };
    let [low, high]: [i32x8<S>; 2] = [low.bitcast(), high.bitcast()];
    ((low & 0xffff) | (high << 16)).combine(((low >> 16) & 0xffff) | (high & !0xffff))
}

/// The low 16 bits of each lane. Lanes k and k + 8 end up adjacent, which needs no shuffle.
#[inline(always)]
fn narrow<S: Simd>(numbers: Ints<S>) -> u16x16<S> {
    let (first, second) = numbers.split();
    ((first & 0xffff) | (second << 16)).bitcast()
}

#[inline(always)]
fn byte<S: Simd>(root: u16x16<S>) -> u16x16<S> {
    let simd = root.simd;
    // Written out, since a build with link-time optimisation leaves a loop rolled up and slow.
    let term = |k: usize| (TERMS[k] * STEP + 0.5) as u16;
    let [a, b, c, d] = each!(k < 4 => u16x16::splat(simd, term(k + 1)));
    let inner = b - times(a - times(u16x16::splat(simd, term(0)), root), root);
    let curved = times(d - times(c - times(inner, root), root), root) - term(5);

    let scaled = root
        + times(
            root,
            u16x16::splat(simd, ((TOE_SCALE - 1.0) * 65_536.0) as u16),
        );
    let straight = times(scaled, scaled) + (1 << (FRACTION - 1));
    root.simd_le((TOE * 65_536.0) as u16)
        .select(straight, curved)
        >> FRACTION
}

/// The second number is a fraction of 65,536.
#[inline(always)]
fn times<S: Simd>(a: u16x16<S>, b: u16x16<S>) -> u16x16<S> {
    u16x16::load_array(a.simd, high_products(a.into(), b.into()))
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
            let got = dispatch!(Level::new(), simd => pixels(roots([Floats::splat(simd, light); 4], false)).to_array()[0].to_ne_bytes()[0]);
            assert!(
                (f32::from(got) - exact).abs() <= 0.625,
                "{exact} gave {got}"
            );
        }
    }
}
