//! Asking for memory before it is needed. Vertices, texels and the frame do not fit in a core's
//! cache, and are read in an order that the CPU cannot guess.

const CACHE_LINE: usize = 64;

/// Starts loading the cache line at an address, which need not be a valid one.
#[inline(always)]
pub(super) fn line<T>(_address: *const T) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = fearless_simd::Level::baseline().as_sse2() {
        x86_prefetch(sse2, _address.cast());
    }
}

/// Starts loading all of a slice.
#[inline(always)]
pub(super) fn all<T>(items: &[T]) {
    let skipped = items.as_ptr().addr() % CACHE_LINE;
    let first = items.as_ptr().wrapping_byte_sub(skipped);
    for index in 0..(skipped + size_of_val(items)).div_ceil(CACHE_LINE) {
        line(first.wrapping_byte_add(index * CACHE_LINE));
    }
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn x86_prefetch(_simd: Sse2, address: *const i8) {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address);
    }
);
