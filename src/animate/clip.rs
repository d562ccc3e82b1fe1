//! A model's own animation, as its file gives it.

use std::fmt;
use std::sync::Arc;

use crate::{Camera, Result, Scene};

/// What a clip shows so many seconds in.
pub(crate) type At<T> = Arc<dyn Fn(f64) -> Result<T> + Send + Sync>;

/// Its objects are the same at every time; they move, and may get new vertices.
#[derive(Clone)]
pub(crate) struct ModelClip {
    /// In seconds, above 0.
    pub duration: f64,
    pub scene: At<Scene>,
    /// The file's camera, if it is the one to look through.
    pub camera: Option<At<Camera>>,
}

impl ModelClip {
    /// The time within the clip, which starts again when it ends.
    pub fn wrapped(&self, time: f64) -> f64 {
        time % self.duration
    }
}

impl fmt::Debug for ModelClip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ModelClip({} s)", self.duration)
    }
}
