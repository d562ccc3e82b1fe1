//! Everything slow, on threads of its own, so that the controls never wait.

mod backends;
mod differences;
mod job;
mod loader;
mod numbered_file;
mod outline;
mod picture;
mod renderers;
mod screenshot;
mod shared_gpu;
mod turntable;
mod watcher;
mod worker;

use std::sync::Arc;

pub(super) use differences::{RING_RADIUS, Spot};
pub(super) use job::{Benchmarked, Drawn, Findings, Job, Sample};
pub(super) use loader::Loader;
pub(super) use numbered_file::write_numbered;
pub(super) use picture::{Picture, cleared_pass, image_of};
pub(super) use renderers::Renderers;
pub(super) use screenshot::Screenshot;
pub(super) use shared_gpu::SharedGpu;
pub(super) use turntable::{Exporter, Turntable};
pub(super) use worker::Worker;

use crate::shot::Shot;
use crate::{Camera, Result, Scene};

/// Asks, from any thread, for the window to be drawn again.
pub(super) type Waker = Arc<dyn Fn() + Send + Sync>;

/// Which model a scene shows. Reading a file again makes another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct ModelLabel {
    pub serial: u64,
    /// Safe to show.
    pub name: Arc<str>,
}

/// A scene that is compared by identity, which is cheap, and not by its contents.
#[derive(Clone, Debug)]
pub(super) struct SameScene {
    pub scene: Scene,
    pub model: ModelLabel,
}

impl PartialEq for SameScene {
    fn eq(&self, other: &Self) -> bool {
        self.scene.is_same_as(&other.scene) && self.model == other.model
    }
}

impl std::ops::Deref for SameScene {
    type Target = Scene;

    fn deref(&self) -> &Scene {
        &self.scene
    }
}

/// A scene and a shot: all that decides a frame.
pub(super) type Subject = (SameScene, Shot);

/// Whether the two draw one model by the same methods, on any back ends and at any moments.
pub(super) fn are_alike((scene, shot): &Subject, (other_scene, other): &Subject) -> bool {
    let mut shot = Shot {
        camera: other.camera,
        backend: other.backend,
        ..shot.clone()
    };
    shot.settings.transform = other.settings.transform;
    shot.settings.lights.clone_from(&other.settings.lights);
    scene.model == other_scene.model && shot == *other
}

/// The shot's camera with its eye and target worked out.
pub(super) fn framed(scene: &Scene, shot: &Shot) -> Result<Camera> {
    shot.camera.framed(scene, &shot.framing()?)
}
