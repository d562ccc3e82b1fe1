//! The threads that draw. The caller is one of them, which saves waking a thread to do its share.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::clock::Clock;
use crate::base::error::require;
use crate::render::Stats;
use crate::{Error, Result};

const MAX_THREADS: usize = 1024;
const LONGEST_LINGER: Duration = Duration::from_millis(1);

pub(super) struct Threads {
    pub count: usize,
    others: Option<ThreadPool>,
}

impl Threads {
    pub fn new(count: Option<usize>) -> Result<Self> {
        let cores = || {
            std::thread::available_parallelism()
                .map_or(1, usize::from)
                .min(MAX_THREADS)
        };
        let count = count.unwrap_or_else(cores);
        require!(
            (1..=MAX_THREADS).contains(&count),
            "threads must be from 1 to {MAX_THREADS}, not {count}"
        );
        let others = (count > 1).then(|| ThreadPoolBuilder::new().num_threads(count - 1).build());
        let others = others.transpose().map_err(|cause| {
            Error::Unavailable(format!(
                "{count} threads cannot be started ({cause}); ask for fewer"
            ))
        })?;
        Ok(Self { count, others })
    }

    /// Runs `work` on every thread at once, with its index and its state, and reports the stage times.
    pub fn run<T: Send>(
        &self,
        states: &mut [T],
        stats: &mut Stats,
        work: impl Fn(usize, &mut T, &mut Clock) + Sync,
    ) {
        let start = Instant::now();
        let clocks = Mutex::new(Vec::with_capacity(states.len()));
        let timed = |(index, state): (usize, &mut T)| {
            let mut clock = Clock::start();
            work(index, state, &mut clock);
            lock(&clocks).push(clock);
        };
        let (working, lingering) = (
            AtomicUsize::new(self.count),
            AtomicUsize::new(self.count - 1),
        );
        match (&self.others, states) {
            (Some(pool), [mine, theirs @ ..]) => pool.in_place_scope(|scope| {
                for state in (1..).zip(theirs) {
                    scope.spawn(|_| {
                        timed(state);
                        working.fetch_sub(1, Relaxed);
                        linger_until_zero(&working);
                        lingering.fetch_sub(1, Relaxed);
                    });
                }
                timed((0, mine));
                working.fetch_sub(1, Relaxed);
                linger_until_zero(&lingering);
            }),
            (_, states) => states.iter_mut().enumerate().for_each(timed),
        }
        Clock::report(&lock(&clocks), start.elapsed(), stats);
    }
}

/// Stays awake a little while for the other threads. One that sleeps is often woken on a core
/// that is already busy, and a short frame is over before the system moves it.
fn linger_until_zero(count: &AtomicUsize) {
    let start = Instant::now();
    while count.load(Relaxed) > 0 && start.elapsed() < LONGEST_LINGER {
        std::thread::yield_now();
    }
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
