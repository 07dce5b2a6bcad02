//! Bringing memory into the cache ahead of a read that the CPU could not foresee.

/// Asks for a cache line that will soon be read.
#[inline(always)]
pub(crate) fn prefetch_line(_address: *const u8) {
    // SAFETY: every x86-64 CPU has SSE, and a prefetch neither reads nor faults.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_address.cast());
    }
}

/// Asks for the start of some values.
#[inline(always)]
pub(crate) fn prefetch<T>(values: &[T]) {
    for offset in (0..size_of_val(values).min(512)).step_by(64) {
        prefetch_line(values.as_ptr().cast::<u8>().wrapping_add(offset));
    }
}
