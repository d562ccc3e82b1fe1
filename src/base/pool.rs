//! The one pool of threads that all parallel work goes through.
//!
//! The caller always does a share itself, so a pool of one thread starts none. A child of `fork`
//! has none of its parent's threads, so the pool is made anew when the process id changes.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::error::require;
use super::memory;
use crate::Result;

const MAX_THREADS: usize = 1024;
/// Without optimisation, inlined vector code keeps every value that it computes on the stack.
const STACK_BYTES: usize = if cfg!(debug_assertions) { 16 } else { 2 } << 20;
/// A thread's stack, with some room for what it allocates first.
const BYTES_FOR_A_THREAD: usize = STACK_BYTES + (1 << 20);

/// What [`set_default_threads`] asked for, or 0.
static DEFAULT_THREADS: AtomicUsize = AtomicUsize::new(0);
/// The worker threads, and the process that they belong to.
static WORKERS: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);

thread_local! {
    /// What [`with_threads`] asked for on this thread.
    static THREADS: Cell<Option<usize>> = const { Cell::new(None) };
}

/// How many threads parallel work that starts here is shared among, this one included.
pub(crate) fn threads() -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    THREADS
        .get()
        .unwrap_or_else(|| match DEFAULT_THREADS.load(Relaxed) {
            0 => CORES.min(MAX_THREADS),
            count => count,
        })
}

pub(crate) fn check_threads(count: usize) -> Result<usize> {
    require!(
        (1..=MAX_THREADS).contains(&count),
        "threads must be from 1 to {MAX_THREADS}, not {count}"
    );
    Ok(count)
}

/// Sets [`threads`] for the whole process, as `--threads` does.
#[cfg(feature = "cli")]
pub(crate) fn set_default_threads(count: usize) {
    DEFAULT_THREADS.store(count.min(MAX_THREADS), Relaxed);
}

/// Sets [`threads`] while `work` runs.
pub(crate) fn with_threads<T>(count: usize, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<usize>);
    impl Drop for Restore {
        fn drop(&mut self) {
            THREADS.set(self.0);
        }
    }
    let _restore = Restore(THREADS.replace(Some(count.clamp(1, MAX_THREADS))));
    work()
}

/// Runs vector code. In a debug build it gets a thread of its own, as the caller's stack may be too small.
pub(crate) fn with_enough_stack(work: impl Fn() + Sync) {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    let has_run = cfg!(debug_assertions)
        && std::thread::scope(|scope| thread.spawn_scoped(scope, &work).is_ok());
    if !has_run {
        work();
    }
}

/// A pool with at least `count` workers, or the last one if the system refuses more.
fn workers(count: usize) -> Option<Arc<ThreadPool>> {
    // Waiting could last for ever in a child that was forked while another thread held the lock.
    let mut slot = (0..1000).find_map(|_| {
        WORKERS
            .try_lock()
            .inspect_err(|_| std::thread::yield_now())
            .ok()
    })?;
    let process = std::process::id();
    // Dropping the parent's pool would try to wake threads that are not there.
    std::mem::forget(slot.take_if(|(owner, _)| *owner != process));
    if slot
        .as_ref()
        .is_none_or(|(_, pool)| pool.current_num_threads() < count)
        && memory::check_room(count * BYTES_FOR_A_THREAD).is_ok()
        && let Ok(pool) = ThreadPoolBuilder::new()
            .num_threads(count)
            .stack_size(STACK_BYTES)
            .build()
    {
        *slot = Some((process, Arc::new(pool)));
    }
    slot.as_ref().map(|(_, pool)| pool.clone())
}

/// Calls `work` with each index below `count`, each on a thread of its own where one is free.
pub(crate) fn broadcast(count: usize, work: impl Fn(usize) + Sync) {
    let (threads, work) = (threads(), &work);
    match (count.min(threads) > 1)
        .then(|| workers(threads - 1))
        .flatten()
    {
        Some(pool) => pool.in_place_scope(|scope| {
            for index in 1..count {
                scope.spawn(move |_| with_threads(threads, || work(index)));
            }
            work(0);
        }),
        None => (0..count).for_each(work),
    }
}

/// Calls `work` with each item, in no set order. Taking one costs a lock, so pass chunks of at
/// least some microseconds' work.
pub(crate) fn for_each<I>(items: I, work: impl Fn(I::Item) + Sync)
where
    I: Iterator + Send,
{
    let count = threads().min(items.size_hint().1.unwrap_or(usize::MAX));
    let items = Mutex::new(items);
    let next = || lock(&items).next();
    broadcast(count, |_| std::iter::from_fn(next).for_each(&work));
}

/// [`for_each`], with the results in the items' order.
pub(crate) fn map<I, T: Send>(items: I, work: impl Fn(I::Item) -> T + Sync) -> Vec<T>
where
    I: Iterator + Send,
{
    let results = Mutex::new(Vec::new());
    for_each(items.enumerate(), |(index, item)| {
        let result = work(item);
        lock(&results).push((index, result));
    });
    let mut results = std::mem::take(&mut *lock(&results));
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Sets each item to `value` of its index.
pub(crate) fn fill<T: Send>(items: &mut [T], value: impl Fn(usize) -> T + Sync) {
    const CHUNK: usize = 8192;
    for_each(items.chunks_mut(CHUNK).enumerate(), |(k, chunk)| {
        for (index, item) in (k * CHUNK..).zip(chunk) {
            *item = value(index);
        }
    });
}

/// Locks a mutex, whatever became of the last thread to hold it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn nested_work_keeps_its_order() {
        let sums = with_threads(4, || map(0..50, |k| map(0..k, |n| n).iter().sum::<i32>()));
        assert_eq!(sums, (0..50).map(|k| k * (k - 1) / 2).collect::<Vec<_>>());
    }

    #[test]
    fn one_thread_is_the_callers_own() {
        let ids = with_threads(1, || map(0..1000, |_| std::thread::current().id()));
        assert_eq!(
            HashSet::from_iter(ids),
            HashSet::from([std::thread::current().id()])
        );
    }
}
