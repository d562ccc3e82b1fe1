//! Transposing between AoS and SoA: sixteen records of four numbers to four vectors, and back.

use fearless_simd::f32x4;
#[cfg(target_arch = "x86_64")]
use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::lanes::{Floats, Ints, LANES, Lanes, each};
#[cfg(target_arch = "x86_64")]
use super::x86;

/// Four numbers that are loaded together.
pub(super) type Float4 = [f32; 4];

/// Loads sixteen records a quad at a time and transposes them, which beats gather instructions.
#[inline(always)]
pub(super) fn gather<'a, S: Simd, const N: usize>(
    simd: S,
    record: impl Fn(usize) -> &'a [Float4; N],
) -> [[Floats<S>; 4]; N] {
    let mut gathered = [[Floats::splat(simd, 0.0); 4]; N];
    // Shuffles between a register's halves are slow in AVX2, so the loads do that part.
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2().filter(|_| is_avx2::<S>()) {
        let [low, high] = each!(half < 2 => {
            let pairs = each!(k < 4 => each!(n < 2 => record(8 * half + 4 * n + k)));
            let mut eights = [[[0.0; 8]; 4]; N];
            for (quad, eights) in eights.iter_mut().enumerate() {
                *eights = x86::transpose_halves(avx2, each!(k < 4 => {
                    let [a, b] = each!(n < 2 => f32x4::load_array_ref(simd, &pairs[k][n][quad]));
                    a.combine(b).into()
                }));
            }
            eights
        });
        for (quad, vectors) in gathered.iter_mut().enumerate() {
            *vectors = each!(k < 4 => {
                f32x8::load_array(simd, low[quad][k]).combine(f32x8::load_array(simd, high[quad][k]))
            });
        }
        return gathered;
    }
    let rows = each!(row < 4 => each!(k < 4 => record(4 * row + k)));
    for (quad, vectors) in gathered.iter_mut().enumerate() {
        *vectors = transpose(each!(row < 4 => {
            let [a, b, c, d] = each!(k < 4 => f32x4::load_array_ref(simd, &rows[row][k][quad]));
            a.combine(b).combine(c.combine(d))
        }));
    }
    gathered
}

/// [`gather`], for the records that start at each lane's index times `STRIDE`.
#[inline(always)]
pub(super) fn gather_at<S: Simd, const STRIDE: usize, const N: usize>(
    simd: S,
    numbers: &[f32],
    indices: &Lanes<i32>,
) -> [[Floats<S>; 4]; N] {
    // Clamping each index is cheaper than sixteen bounds checks, each with its own panic.
    let last = numbers[4 * N..].len();
    gather(
        simd,
        #[inline(always)]
        |lane| {
            let first = (indices.0[lane] as u32 as usize * STRIDE).min(last);
            &numbers[first..][..4 * N].as_chunks().0.as_chunks().0[0]
        },
    )
}

/// [`gather`], for a quad that is worked out for each lane.
#[inline(always)]
pub(super) fn transposed<S: Simd>(simd: S, quad: impl Fn(usize) -> f32x4<S>) -> [Floats<S>; 4] {
    #[cfg(not(target_arch = "x86_64"))]
    let _ = simd;
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2().filter(|_| is_avx2::<S>()) {
        let [low, high] = each!(half < 2 => {
            let rows = each!(k < 4 => quad(8 * half + k).combine(quad(8 * half + 4 + k)).into());
            x86::transpose_halves(avx2, rows)
        });
        return each!(k < 4 => f32x8::load_array(simd, low[k]).combine(f32x8::load_array(simd, high[k])));
    }
    transpose(each!(row < 4 => {
        let [a, b, c, d] = each!(k < 4 => quad(4 * row + k));
        a.combine(b).combine(c.combine(d))
    }))
}

/// [`gather`], for sixteen quads in a row.
#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, quads: &[Float4]) -> [Floats<S>; 4] {
    let quads = &quads[..LANES];
    if is_avx2::<S>() {
        return gather(simd, |lane| std::array::from_ref(&quads[lane]))[0];
    }
    transpose(each!(k < 4 => Floats::from_slice(simd, &quads.as_flattened()[k * LANES..][..LANES])))
}

#[inline(always)]
fn transpose<S: Simd>([a, b, c, d]: [Floats<S>; 4]) -> [Floats<S>; 4] {
    let ((xz_low, yw_low), (xz_high, yw_high)) = (a.deinterleave(b), c.deinterleave(d));
    let ((x, z), (y, w)) = (xz_low.deinterleave(xz_high), yw_low.deinterleave(yw_high));
    [x, y, z, w]
}

/// The inverse of [`gather`]: hands each lane's quad to `put`.
#[inline(always)]
pub(super) fn scatter<S: Simd>(vectors: [Floats<S>; 4], mut put: impl FnMut(usize, Float4)) {
    let [x, y, z, w] = vectors;
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = x.simd.level().as_avx2().filter(|_| is_avx2::<S>()) {
        let halves = each!(k < 4 => vectors[k].split());
        let halves = [
            each!(k < 4 => halves[k].0.into()),
            each!(k < 4 => halves[k].1.into()),
        ];
        for (half, rows) in halves.into_iter().enumerate() {
            for (k, pair) in x86::transpose_halves(avx2, rows).into_iter().enumerate() {
                let (a, b) = f32x8::load_array(x.simd, pair).split();
                put(8 * half + k, a.into());
                put(8 * half + 4 + k, b.into());
            }
        }
        return;
    }
    let ((xz_low, xz_high), (yw_low, yw_high)) = (x.interleave(z), y.interleave(w));
    let ((a, b), (c, d)) = (xz_low.interleave(yw_low), xz_high.interleave(yw_high));
    for (row, vector) in [a, b, c, d].into_iter().enumerate() {
        for (k, &quad) in vector.to_array().as_chunks().0.iter().enumerate() {
            put(4 * row + k, quad);
        }
    }
}

/// Whether the level is AVX2 and no higher.
#[inline(always)]
fn is_avx2<S: Simd>() -> bool {
    cfg!(target_arch = "x86_64") && size_of::<S::f32s>() == 32
}

/// For each lane, the entry of `table` that the low four bits of its index name.
#[inline(always)]
pub(super) fn permute<S: Simd>(table: Ints<S>, index: Ints<S>) -> Ints<S> {
    // The portable shuffle works on bytes, which costs x86 several times as much.
    #[cfg(target_arch = "x86_64")]
    {
        let simd = table.simd;
        if let Some(avx512) = simd.level().as_avx512() {
            return x86::permute_avx512(avx512, table.into(), index.into()).simd_into(simd);
        }
        if let Some(avx2) = simd.level().as_avx2() {
            return x86::permute_avx2(avx2, table.into(), index.into()).simd_into(simd);
        }
    }
    table.swizzle_dyn(((index & 15) * 0x0404_0404 + 0x0302_0100).to_bytes())
}
