//! Memory for large models: running out of it is an error, not an abort, and scratch goes back.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The system refused more memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfMemory;

impl From<std::collections::TryReserveError> for OutOfMemory {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self
    }
}

impl OutOfMemory {
    /// For `map_err`. A `From` would stop users' closures from inferring their error type.
    pub fn error(self) -> crate::Error {
        crate::Error::Unavailable(
            "there is not enough memory; allow more, or try a smaller picture or model".into(),
        )
    }
}

impl From<OutOfMemory> for std::io::Error {
    fn from(_: OutOfMemory) -> Self {
        std::io::ErrorKind::OutOfMemory.into()
    }
}

pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>, OutOfMemory> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity)?;
    Ok(items)
}

pub(crate) fn filled<T: Clone>(item: T, length: usize) -> Result<Vec<T>, OutOfMemory> {
    let mut items = with_capacity(length)?;
    items.resize(length, item);
    Ok(items)
}

pub(crate) fn collect<T>(source: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, OutOfMemory> {
    let mut items = with_capacity(source.len())?;
    items.extend(source);
    Ok(items)
}

pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), OutOfMemory> {
    items.try_reserve(1)?;
    items.push(item);
    Ok(())
}

pub(crate) fn extend<T: Copy>(items: &mut Vec<T>, more: &[T]) -> Result<(), OutOfMemory> {
    items.try_reserve(more.len())?;
    items.extend_from_slice(more);
    Ok(())
}

pub(crate) fn resize<T: Clone>(
    items: &mut Vec<T>,
    length: usize,
    filler: T,
) -> Result<(), OutOfMemory> {
    items.try_reserve(length.saturating_sub(items.len()))?;
    items.resize(length, filler);
    Ok(())
}

pub(crate) fn copy<T: Copy>(items: &[T]) -> Result<Vec<T>, OutOfMemory> {
    collect(items.iter().copied())
}

/// Checks that this many bytes can be had, ahead of code that would abort without them. The pages
/// are never touched, so asking is cheap.
pub(crate) fn check_room(bytes: usize) -> Result<(), OutOfMemory> {
    with_capacity::<u8>(bytes).map(|room| drop(std::hint::black_box(room)))
}

/// Room for code that would abort without it, on one of several threads. While a promise is held,
/// others are made only if there is room for them besides.
pub(crate) struct Promise(usize);

static PROMISED: AtomicUsize = AtomicUsize::new(0);

impl Promise {
    pub fn of(bytes: usize) -> Result<Self, OutOfMemory> {
        check_room(bytes)?;
        let (others, promise) = (PROMISED.fetch_add(bytes, Relaxed), Self(bytes));
        check_room(others.saturating_add(bytes)).map(|()| promise)
    }
}

impl Drop for Promise {
    fn drop(&mut self) {
        PROMISED.fetch_sub(self.0, Relaxed);
    }
}

/// Hands freed memory back to the system. glibc would keep what loading a large model used for
/// scratch, which is more than the model itself.
pub(crate) fn release_freed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // SAFETY: this is glibc's signature. The function takes no pointer, locks each heap, and
        // touches only free blocks, so any thread may call it at any time.
        #[allow(unsafe_code, reason = "std has no way to trim the heap")]
        unsafe extern "C" {
            safe fn malloc_trim(bytes_to_keep: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}
