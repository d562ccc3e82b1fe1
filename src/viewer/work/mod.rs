//! Everything slow, on threads of its own, so that the controls never wait.

mod loader;
mod numbered_file;
mod picture;
mod renderers;
mod watcher;
mod worker;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};

pub(super) use loader::Loader;
pub(super) use numbered_file::write_numbered;
pub(super) use picture::{Picture, cleared_pass, image_of};
pub(super) use renderers::{Benchmarked, Drawn, Job, Renderers, Sample};
pub(super) use worker::Worker;

use crate::render::gpu::Gpu;
use crate::shot::Shot;
use crate::{Camera, Result, Scene};

/// Asks, from any thread, for the window to be drawn again.
pub(super) type Waker = Arc<dyn Fn() + Send + Sync>;

/// A scene that is compared by identity, which is cheap, and not by its contents.
#[derive(Clone, Debug)]
pub(super) struct SameScene(pub Scene);

impl PartialEq for SameScene {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_same_as(&other.0)
    }
}

impl std::ops::Deref for SameScene {
    type Target = Scene;

    fn deref(&self) -> &Scene {
        &self.0
    }
}

/// The window's device, which the GPU back ends draw on too.
#[derive(Clone)]
pub(super) struct SharedGpu {
    pub gpu: Gpu,
    /// Held to draw a frame on another thread, or to configure the surface: never both at once.
    lock: Arc<Mutex<()>>,
}

impl SharedGpu {
    pub fn new(gpu: Gpu) -> Self {
        let lock = Arc::default();
        Self { gpu, lock }
    }

    fn lock(&self) -> MutexGuard<'_, ()> {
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

/// The shot's camera with its eye and target worked out.
pub(super) fn framed(scene: &Scene, shot: &Shot) -> Result<Camera> {
    shot.camera.framed(scene, &shot.framing()?)
}
