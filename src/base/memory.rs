//! Memory for large models: running out of it is an error, not an abort, and scratch goes back.

/// The system refused more memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfMemory;

impl From<std::collections::TryReserveError> for OutOfMemory {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self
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

/// Checks that this many bytes can be had, ahead of code that would abort without them. The pages
/// are never touched, so asking is cheap.
pub(crate) fn check_room(bytes: usize) -> Result<(), OutOfMemory> {
    with_capacity::<u8>(bytes).map(|room| drop(std::hint::black_box(room)))
}

/// Starts rayon's threads while there is room for their stacks. It panics if there is none.
pub(crate) fn start_threads() -> Result<(), OutOfMemory> {
    const STACK_BYTES: usize = 3 << 20;
    let asked_for = std::env::var("RAYON_NUM_THREADS").ok();
    let threads = (asked_for.and_then(|text| text.parse().ok()))
        .or(std::thread::available_parallelism().ok())
        .map_or(1, std::num::NonZero::get);
    check_room(threads.saturating_mul(STACK_BYTES))?;
    rayon::current_num_threads();
    Ok(())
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
