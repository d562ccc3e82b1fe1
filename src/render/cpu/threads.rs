//! Runs each half of a frame on all the threads, and times it.

use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::clock::Clock;
use crate::base::pool::{self, lock};
use crate::render::Stats;

const LONGEST_SPIN: Duration = Duration::from_millis(1);

/// Runs `work` on every thread at once, with its index and its state, and reports the stage times.
pub(super) fn run<T: Send>(
    states: &mut [T],
    stats: &mut Stats,
    work: impl Fn(usize, &mut T, &mut Clock) + Sync,
) {
    let (start, count) = (Instant::now(), states.len());
    let clocks = Mutex::new(Vec::with_capacity(count));
    let states: Vec<_> = states.iter_mut().map(Mutex::new).collect();
    let (working, spinning) = (AtomicUsize::new(count), AtomicUsize::new(count - 1));
    let share = |thread: usize| {
        let mut clock = Clock::start();
        work(thread, &mut lock(&states[thread]), &mut clock);
        working.fetch_sub(1, Relaxed);
        lock(&clocks).push(clock);
        if thread > 0 {
            spin_until_zero(&working);
            spinning.fetch_sub(1, Relaxed);
        } else {
            spin_until_zero(&spinning);
        }
    };
    pool::with_threads(count, || pool::broadcast(count, share));
    Clock::report(&lock(&clocks), start.elapsed(), stats);
}

/// Stays awake a little while for the other threads. One that sleeps is often woken on a core
/// that is already busy, and a short frame is over before the system moves it.
fn spin_until_zero(count: &AtomicUsize) {
    let start = Instant::now();
    while count.load(Relaxed) > 0 && start.elapsed() < LONGEST_SPIN {
        std::thread::yield_now();
    }
}
