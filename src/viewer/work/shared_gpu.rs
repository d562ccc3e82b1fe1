//! The window's device, as the drawing thread sees it.
//!
//! A device has one queue, so the window's painting waits behind any frame that is drawn on it.
//! Only frames that are known to be quick are; the others go to a second device.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::Duration;

use crate::render::gpu::Gpu;

/// The controls still feel immediate behind a frame this long.
const LONGEST_FRAME: Duration = Duration::from_millis(30);
/// The window has stopped painting once it has not done so for this long.
const QUIET_TIME: Duration = Duration::from_millis(15);
const MAX_WAITS: usize = 20;

#[derive(Clone)]
pub(crate) struct SharedGpu {
    pub gpu: Gpu,
    /// The longest frame that may be drawn on it.
    pub longest_frame: Duration,
    /// Held to draw a frame on another thread, or to configure the surface: never both at once.
    lock: Arc<Mutex<()>>,
    /// Goes up as the window begins to paint itself and as it ends, so it is odd meanwhile.
    paint_counter: Arc<AtomicU64>,
}

impl SharedGpu {
    pub fn new(gpu: Gpu) -> Self {
        let (lock, paint_counter) = Default::default();
        Self {
            gpu,
            longest_frame: LONGEST_FRAME,
            lock,
            paint_counter,
        }
    }

    pub fn while_painting<T>(&self, paint: impl FnOnce() -> T) -> T {
        self.paint_counter.fetch_add(1, Ordering::Relaxed);
        let output = paint();
        self.paint_counter.fetch_add(1, Ordering::Relaxed);
        output
    }

    pub(super) fn paint_count(&self) -> u64 {
        self.paint_counter.load(Ordering::Relaxed)
    }

    pub(super) fn has_painted_since(&self, count: u64) -> bool {
        count % 2 == 1 || self.paint_count() != count
    }

    /// Waits a little for the window to stop painting, and then for the GPU to finish that work.
    pub(super) fn wait_for_painting(&self) {
        for _ in 0..MAX_WAITS {
            let before = self.paint_count();
            std::thread::sleep(QUIET_TIME);
            if !self.has_painted_since(before) {
                break;
            }
        }
        let _guard = self.lock();
        self.gpu.poll(wgpu::PollType::wait_indefinitely());
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, ()> {
        self.lock.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn try_lock(&self) -> Option<MutexGuard<'_, ()>> {
        match self.lock.try_lock() {
            Ok(lock) => Some(lock),
            Err(TryLockError::Poisoned(lock)) => Some(lock.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }
}
