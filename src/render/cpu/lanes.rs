//! Sixteen of everything: triangles, vertices, or the pixels of a 4 x 4 block.
//!
//! The width is the same on every SIMD level, and so is every operation and its order; a narrower
//! CPU just takes several registers for one vector. Vector code must be inlined into the function
//! that `dispatch!` compiles for a level, hence `#[inline(always)]` and [`each!`] throughout.

use std::ops::{Add, Mul, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16, i32x16, mask32x16};
use glam::Mat3;

pub(super) const LANES: usize = 16;

pub(super) type Floats<S> = f32x16<S>;
pub(super) type Ints<S> = i32x16<S>;
pub(super) type Mask<S> = mask32x16<S>;

/// A mask as a number: bit k is lane k.
pub(super) type Bits = u16;

/// An array of the expression for each `k` below 2, 3 or 4. `array::from_fn` would do, but its
/// closure may not be inlined, and is then compiled without the level's instructions.
macro_rules! each {
    ($k:ident < 2 => $value:expr) => { each!(@ $k [0 1] $value) };
    ($k:ident < 3 => $value:expr) => { each!(@ $k [0 1 2] $value) };
    ($k:ident < 4 => $value:expr) => { each!(@ $k [0 1 2 3] $value) };
    (@ $k:ident [$($index:literal)+] $value:expr) => { [$({ let $k: usize = $index; $value }),+] };
}
pub(super) use each;

/// A vector at rest in memory, of no particular SIMD level.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(super) struct Lanes<T>(pub [T; LANES]);

macro_rules! impl_lanes {
    ($scalar:ty, $vector:ident) => {
        impl Lanes<$scalar> {
            #[inline(always)]
            pub fn get<S: Simd>(&self, simd: S) -> $vector<S> {
                $vector::load_array_ref(simd, &self.0)
            }

            /// One lane's value in every lane.
            #[inline(always)]
            pub fn splat<S: Simd>(&self, simd: S, lane: usize) -> $vector<S> {
                $vector::splat(simd, self.0[lane % LANES])
            }

            /// Overwrites the lanes in the mask.
            #[inline(always)]
            pub fn merge<S: Simd>(&mut self, mask: Mask<S>, value: $vector<S>) {
                let merged = mask.select(value, self.get(value.simd));
                // Keeps the compiler from making a masked store, which is slow on many CPUs.
                std::hint::black_box(());
                *self = merged.into();
            }
        }

        impl<S: Simd> From<$vector<S>> for Lanes<$scalar> {
            #[inline(always)]
            fn from(vector: $vector<S>) -> Self {
                Self(vector.into())
            }
        }
    };
}
impl_lanes!(f32, Floats);
impl_lanes!(i32, Ints);

pub(super) const LANE_INDEX: Lanes<i32> =
    Lanes([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
/// Where each lane's pixel is in its block.
pub(super) const LANE_X: Lanes<i32> = Lanes([0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3]);
pub(super) const LANE_Y: Lanes<i32> = Lanes([0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3]);

#[inline(always)]
pub(super) fn bits<S: Simd>(mask: Mask<S>) -> Bits {
    mask.to_bitmask() as Bits
}

#[inline(always)]
pub(super) fn mask<S: Simd>(simd: S, bits: Bits) -> Mask<S> {
    Mask::from_bitmask(simd, bits.into())
}

/// The first `count` lanes, or all of them.
#[inline(always)]
pub(super) fn first_lanes(count: usize) -> Bits {
    ((1u32 << count.min(LANES)) - 1) as Bits
}

/// The lanes in a mask, lowest first.
#[inline(always)]
pub(super) fn lanes_in(mut bits: Bits) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then_some(bits.trailing_zeros() as usize % LANES);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

#[inline(always)]
pub(super) fn floats<S: Simd>(ints: Ints<S>) -> Floats<S> {
    ints.to_float()
}

/// Four numbers that are loaded together.
pub(super) type Quad = [f32; 4];

/// Loads sixteen quads whole and transposes them, which beats four gather instructions.
#[inline(always)]
pub(super) fn gather<'a, S: Simd>(simd: S, quad: impl Fn(usize) -> &'a Quad) -> [Floats<S>; 4] {
    let rows = each!(row < 4 => {
        let [a, b, c, d] = each!(k < 4 => f32x4::load_array_ref(simd, quad(4 * row + k)));
        a.combine(b).combine(c.combine(d))
    });
    transpose(rows)
}

/// [`gather`], for four numbers in a row from each lane's index times `STRIDE`.
#[inline(always)]
pub(super) fn gather_at<S: Simd, const STRIDE: usize>(
    simd: S,
    numbers: &[f32],
    indices: &Lanes<i32>,
) -> [Floats<S>; 4] {
    // Limiting each index is cheaper than sixteen checks, each with its own way to fail.
    let last = numbers[4..].len();
    gather(simd, |lane| {
        let first = (indices.0[lane] as u32 as usize * STRIDE).min(last);
        &numbers[first..][..4].as_chunks().0[0]
    })
}

/// [`gather`], for sixteen quads in a row.
#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, quads: &[Quad]) -> [Floats<S>; 4] {
    let numbers = quads[..LANES].as_flattened();
    transpose(each!(k < 4 => Floats::from_slice(simd, &numbers[k * LANES..][..LANES])))
}

#[inline(always)]
fn transpose<S: Simd>([a, b, c, d]: [Floats<S>; 4]) -> [Floats<S>; 4] {
    let ((xz_low, yw_low), (xz_high, yw_high)) = (a.deinterleave(b), c.deinterleave(d));
    let ((x, z), (y, w)) = (xz_low.deinterleave(xz_high), yw_low.deinterleave(yw_high));
    [x, y, z, w]
}

/// The inverse of [`load`].
#[inline(always)]
pub(super) fn store<S: Simd>([x, y, z, w]: [Floats<S>; 4], quads: &mut [Quad]) {
    let ((xz_low, xz_high), (yw_low, yw_high)) = (x.interleave(z), y.interleave(w));
    let ((a, b), (c, d)) = (xz_low.interleave(yw_low), xz_high.interleave(yw_high));
    let numbers = quads[..LANES].as_flattened_mut();
    for (k, vector) in [a, b, c, d].into_iter().enumerate() {
        vector.store_slice(&mut numbers[k * LANES..][..LANES]);
    }
}

/// For each lane, the entry of `table` that the low four bits of its index name.
#[inline(always)]
pub(super) fn permute<S: Simd>(table: Floats<S>, index: Ints<S>) -> Floats<S> {
    let simd = table.simd;
    // The portable shuffle works on bytes, which costs x86 several times as much.
    #[cfg(target_arch = "x86_64")]
    {
        if let Some(avx512) = simd.level().as_avx512() {
            return x86::permute_avx512(avx512, table.into(), index.into()).simd_into(simd);
        }
        if let Some(avx2) = simd.level().as_avx2() {
            return x86::permute_avx2(avx2, table.into(), index.into()).simd_into(simd);
        }
    }
    table.swizzle_dyn(((index & 15) * 0x0404_0404 + 0x0302_0100).to_bytes())
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use fearless_simd::prelude::*;
    use fearless_simd::{f32x8, f32x16, i32x16};

    fearless_simd::kernel!(
        #[inline(always)]
        pub fn permute_avx512(simd: Avx512, table: [f32; 16], index: [i32; 16]) -> [f32; 16] {
            let (table, index) = (
                f32x16::load_array(simd, table),
                i32x16::load_array(simd, index),
            );
            f32x16::simd_from(simd, _mm512_permutexvar_ps(index.into(), table.into())).into()
        }
    );

    fearless_simd::kernel!(
        #[inline(always)]
        pub fn permute_avx2(simd: Avx2, table: [f32; 16], index: [i32; 16]) -> [f32; 16] {
            let (low, high) = f32x16::load_array(simd, table).split();
            let half = |index: __m256i| {
                let from_low = _mm256_permutevar8x32_ps(low.into(), index);
                let from_high = _mm256_permutevar8x32_ps(high.into(), index);
                let is_high = _mm256_castsi256_ps(_mm256_slli_epi32::<28>(index));
                f32x8::simd_from(simd, _mm256_blendv_ps(from_low, from_high, is_high))
            };
            let (first, second) = i32x16::load_array(simd, index).split();
            half(first.into()).combine(half(second.into())).into()
        }
    );
}

/// Sixteen 3D vectors, or colours.
#[derive(Clone, Copy)]
pub(super) struct Vectors<S: Simd>(pub [Floats<S>; 3]);

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    pub fn splat(simd: S, vector: impl Into<[f32; 3]>) -> Self {
        let vector = vector.into();
        Self(each!(k < 3 => Floats::splat(simd, vector[k])))
    }

    /// The first three of `lanes`.
    #[inline(always)]
    pub fn get(simd: S, lanes: &[Lanes<f32>]) -> Self {
        Self(each!(k < 3 => lanes[k].get(simd)))
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Floats<S> {
        let [x, y, z] = (self * other).0;
        x + y + z
    }

    #[inline(always)]
    pub fn cross(self, Self(b): Self) -> Self {
        let a = self.0;
        Self(each!(k < 3 => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]))
    }

    /// Zero stays zero.
    #[inline(always)]
    pub fn normalised(self) -> Self {
        self * self.dot(self).max(f32::MIN_POSITIVE).sqrt().recip()
    }

    /// `matrix * self`.
    #[inline(always)]
    pub fn transformed(self, matrix: &Mat3) -> Self {
        let [x, y, z] = self.0;
        let Mat3 {
            x_axis,
            y_axis,
            z_axis,
        } = matrix;
        Self(each!(k < 3 => x * x_axis[k] + y * y_axis[k] + z * z_axis[k]))
    }
}

macro_rules! impl_operator {
    ($operator:ident, $method:ident) => {
        impl<S: Simd> $operator for Vectors<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(each!(k < 3 => self.0[k].$method(other.0[k])))
            }
        }

        impl<S: Simd> $operator<Floats<S>> for Vectors<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Floats<S>) -> Self {
                self.$method(Self([other; 3]))
            }
        }
    };
}
impl_operator!(Add, add);
impl_operator!(Sub, sub);
impl_operator!(Mul, mul);

/// Horner's rule; the highest power comes first.
#[inline(always)]
pub(super) fn polynomial<S: Simd, const N: usize>(x: Floats<S>, terms: [f32; N]) -> Floats<S> {
    let mut sum = Floats::splat(x.simd, terms[0]);
    for &term in &terms[1..] {
        sum = sum * x + term;
    }
    sum
}

/// Limited to 0..=1, with NaN as 0.
#[inline(always)]
pub(super) fn saturate<S: Simd>(x: Floats<S>) -> Floats<S> {
    x.max_precise(0.0).min(1.0)
}
