//! Runs each half of a frame on all the threads, and times it.

use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::{Duration, Instant};

use super::clock::Clock;
use crate::Result;
use crate::base::memory::OutOfMemory;
use crate::base::pool::{self, lock};
use crate::render::Stats;

const LONGEST_SPIN: Duration = Duration::from_millis(1);

/// Runs `work` on every thread at once, with its index and its state, and reports the stage times.
pub(super) fn run<T: Send>(
    states: &mut [T],
    stats: &mut Stats,
    work: impl Fn(usize, &mut T, &mut Clock) -> Result<(), OutOfMemory> + Sync,
) -> Result<()> {
    let (start, count) = (Instant::now(), states.len());
    let clocks = Mutex::new(Vec::with_capacity(count));
    let states: Vec<_> = states.iter_mut().map(Mutex::new).collect();
    let (working, spinning) = (AtomicUsize::new(count), AtomicUsize::new(count - 1));
    let has_failed = AtomicBool::new(false);
    let share = |thread: usize| {
        let mut clock = Clock::start();
        if work(thread, &mut lock(&states[thread]), &mut clock).is_err() {
            has_failed.store(true, Relaxed);
        }
        working.fetch_sub(1, Relaxed);
        lock(&clocks).push(clock);
        if thread > 0 {
            spin_until_zero(&working);
            spinning.fetch_sub(1, Relaxed);
        } else {
            spin_until_zero(&spinning);
        }
    };
    pool::with_enough_stack(|| pool::with_threads(count, || pool::broadcast(count, share)));
    Clock::report(&lock(&clocks), start.elapsed(), stats);
    if has_failed.into_inner() {
        Err(OutOfMemory.error())
    } else {
        Ok(())
    }
}

/// Stays awake a little while for the other threads. One that sleeps is often woken on a core
/// that is already busy, and a short frame is over before the system moves it.
fn spin_until_zero(count: &AtomicUsize) {
    let start = Instant::now();
    while count.load(Relaxed) > 0 && start.elapsed() < LONGEST_SPIN {
        std::thread::yield_now();
    }
}
