//! The few steps for which x86 has a far quicker way than the portable one.

use std::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, i32x16, u16x8, u16x16, u16x32};

fearless_simd::kernel!(
    /// Transposes the four by four numbers in the rows' low halves, and those in their high.
    #[inline(always)]
    pub fn transpose_halves(simd: Avx2, rows: [[f32; 8]; 4]) -> [[f32; 8]; 4] {
        let row = |k: usize| f32x8::load_array(simd, rows[k]).into();
        let xy = [
            _mm256_unpacklo_ps(row(0), row(1)),
            _mm256_unpacklo_ps(row(2), row(3)),
        ];
        let zw = [
            _mm256_unpackhi_ps(row(0), row(1)),
            _mm256_unpackhi_ps(row(2), row(3)),
        ];
        let column = |column: __m256| f32x8::simd_from(simd, column).into();
        [
            column(_mm256_shuffle_ps::<0x44>(xy[0], xy[1])),
            column(_mm256_shuffle_ps::<0xee>(xy[0], xy[1])),
            column(_mm256_shuffle_ps::<0x44>(zw[0], zw[1])),
            column(_mm256_shuffle_ps::<0xee>(zw[0], zw[1])),
        ]
    }
);

fearless_simd::kernel!(
    #[inline(always)]
    pub fn permute_avx512(simd: Avx512, table: [i32; 16], index: [i32; 16]) -> [i32; 16] {
        let (table, index) = (
            i32x16::load_array(simd, table),
            i32x16::load_array(simd, index),
        );
        i32x16::simd_from(simd, _mm512_permutexvar_epi32(index.into(), table.into())).into()
    }
);

fearless_simd::kernel!(
    #[inline(always)]
    pub fn permute_avx2(simd: Avx2, table: [i32; 16], index: [i32; 16]) -> [i32; 16] {
        let (low, high) = i32x16::load_array(simd, table).split();
        let half = |index: __m256i| {
            let from_low = _mm256_permutevar8x32_epi32(low.into(), index);
            let from_high = _mm256_permutevar8x32_epi32(high.into(), index);
            let is_high =
                _mm256_cmpgt_epi32(_mm256_setzero_si256(), _mm256_slli_epi32::<28>(index));
            i32x8::simd_from(simd, _mm256_blendv_epi8(from_low, from_high, is_high))
        };
        let (first, second) = i32x16::load_array(simd, index).split();
        half(first.into()).combine(half(second.into())).into()
    }
);

/// As `lanes::high_product`, in the widest registers that the level has.
#[inline(always)]
pub fn high_product<S: Simd>(simd: S, a: [u16; 32], b: [u16; 32]) -> Option<[u16; 32]> {
    let level = simd.level();
    match (level.as_avx512(), level.as_avx2()) {
        (Some(avx512), _) => Some(high_product_avx512(avx512, a, b)),
        (_, Some(avx2)) => Some(high_product_avx2(avx2, a, b)),
        _ => Some(high_product_sse2(level.as_sse2()?, a, b)),
    }
}

macro_rules! high_product {
    ($name:ident, $level:ident, $register:ident, $multiply:ident) => {
        fearless_simd::kernel!(
            #[inline(always)]
            fn $name(simd: $level, a: [u16; 32], b: [u16; 32]) -> [u16; 32] {
                let mut products = a;
                for (a, b) in products.as_chunks_mut().0.iter_mut().zip(b.as_chunks().0) {
                    let (x, y) = (
                        $register::load_array(simd, *a),
                        $register::load_array(simd, *b),
                    );
                    *a = $register::simd_from(simd, $multiply(x.into(), y.into())).into();
                }
                products
            }
        );
    };
}
high_product!(high_product_avx512, Avx512, u16x32, _mm512_mulhi_epu16);
high_product!(high_product_avx2, Avx2, u16x16, _mm256_mulhi_epu16);
high_product!(high_product_sse2, Sse2, u16x8, _mm_mulhi_epu16);
