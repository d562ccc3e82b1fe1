//! Sixteen of everything: triangles, vertices, or the pixels of a 4 x 4 block.
//!
//! The width is the same on every SIMD level, and so is every operation and its order; a narrower
//! CPU just takes several registers for one vector. Vector code must be inlined into the function
//! that `dispatch!` compiles for a level, hence `#[inline(always)]` and [`each!`] throughout.

use std::ops::{Add, Mul, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16, u16x32};
use glam::Mat3;

pub(super) const LANES: usize = 16;

pub(super) type Floats<S> = f32x16<S>;
pub(super) type Ints<S> = i32x16<S>;
/// Two 16-bit numbers in each lane.
pub(super) type Shorts<S> = u16x32<S>;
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

/// A vector stored in memory, the same for every SIMD level (instruction set).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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

impl Lanes<i32> {
    /// The value in the first lane whose bit is set.
    #[inline(always)]
    pub fn first_in(&self, lanes: Bits) -> i32 {
        self.0[lanes.trailing_zeros() as usize % LANES]
    }
}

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

pub(super) trait MultiplyAdd<S: Simd> {
    /// `self * factor + term`, rounded once, with the same bits on every level.
    fn times_plus(
        self,
        factor: impl SimdInto<Floats<S>, S>,
        term: impl SimdInto<Floats<S>, S>,
    ) -> Floats<S>;
}

impl<S: Simd> MultiplyAdd<S> for Floats<S> {
    #[inline(always)]
    fn times_plus(self, factor: impl SimdInto<Self, S>, term: impl SimdInto<Self, S>) -> Self {
        /// x86 before AVX2 has no such instruction, and the stand-in is too long to inline.
        #[inline(never)]
        fn emulated<S: Simd>([a, b, c]: [Floats<S>; 3]) -> Floats<S> {
            a.simd.vectorize(
                #[inline(always)]
                || a.mul_add_precise(b, c),
            )
        }
        let (factor, term) = (factor.simd_into(self.simd), term.simd_into(self.simd));
        if const { cfg!(target_arch = "x86_64") && size_of::<S::f32s>() == 16 } {
            emulated([self, factor, term])
        } else {
            self.mul_add_precise(factor, term)
        }
    }
}

/// `a * b + c`, rounded once.
#[inline(always)]
pub(super) fn fused<S: Simd>(a: Vectors<S>, b: Vectors<S>, c: Vectors<S>) -> Vectors<S> {
    Vectors(each!(k < 3 => a.0[k].times_plus(b.0[k], c.0[k])))
}

/// [`Vectors::dot`] in three instructions and not five, where it need not round as `reference`.
#[inline(always)]
pub(super) fn fused_dot<S: Simd>(Vectors(a): Vectors<S>, Vectors(b): Vectors<S>) -> Floats<S> {
    a[2].times_plus(b[2], a[1].times_plus(b[1], a[0] * b[0]))
}

/// Horner's rule; the highest power comes first.
#[inline(always)]
pub(super) fn polynomial<S: Simd, const N: usize>(x: Floats<S>, terms: [f32; N]) -> Floats<S> {
    let mut sum = Floats::splat(x.simd, terms[0]);
    for &term in &terms[1..] {
        sum = sum * x + term;
    }
    sum
}

/// The low halves of two vectors' lanes, as the low and the high half of one lane.
#[inline(always)]
pub(super) fn pair<S: Simd>(low: Ints<S>, high: Ints<S>) -> Shorts<S> {
    ((low & 0xffff) | (high << 16)).bitcast()
}

/// [`pair`], for the high halves.
#[inline(always)]
pub(super) fn high_pair<S: Simd>(low: Ints<S>, high: Ints<S>) -> Shorts<S> {
    (((low >> 16) & 0xffff) | (high & !0xffff)).bitcast()
}

/// The high half of each product, which takes one number as a fraction of 65,536.
#[inline(always)]
pub(super) fn high_product<S: Simd>(a: Shorts<S>, b: Shorts<S>) -> Shorts<S> {
    let (simd, mut a, b) = (a.simd, a.to_array(), b.to_array());
    // In a chain of these, the compiler makes five x86 instructions of the loop below, not one.
    #[cfg(target_arch = "x86_64")]
    if let Some(product) = super::x86::high_product(simd, a, b) {
        return product.simd_into(simd);
    }
    for (a, b) in a.iter_mut().zip(b) {
        *a = ((u32::from(*a) * u32::from(b)) >> 16) as u16;
    }
    a.simd_into(simd)
}

/// The greater of the two, or `floor` where `x` is NaN.
#[inline(always)]
pub(super) fn at_least<S: Simd>(x: Floats<S>, floor: impl SimdInto<Floats<S>, S>) -> Floats<S> {
    // x86's one instruction does just that; `max_precise` takes three, in case `floor` is NaN.
    if cfg!(target_arch = "x86_64") {
        x.max(floor)
    } else {
        x.max_precise(floor)
    }
}

/// Limited to 0..=1, with NaN as 0.
#[inline(always)]
pub(super) fn saturate<S: Simd>(x: Floats<S>) -> Floats<S> {
    at_least(x, 0.0).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::cpu::level;

    #[test]
    fn nan_saturates_to_zero_on_every_level() {
        for name in level::simd_levels() {
            let (_, level) = level::choose(Some(name)).unwrap();
            for nan in [f32::NAN, -f32::NAN] {
                let nan = std::hint::black_box(nan);
                let result = fearless_simd::dispatch!(level, simd => saturate(Floats::splat(simd, nan)).to_array());
                assert_eq!(result, [0.0; LANES], "{name}");
            }
        }
    }
}
