//! What the drawing thread is asked for, and what it gives back.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::ColorImage;

use super::{Picture, SameScene, Spot, framed};
use crate::measure::explain::maps::Legend;
use crate::measure::timing::Timing;
use crate::shot::Shot;
use crate::viewer::state::{Mode, Variant};
use crate::{Backend, Camera, Result, Settings, Stats};

/// Everything that decides what the picture area shows.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Job {
    pub scene: SameScene,
    /// As many as the mode has sides, with one camera and one size.
    pub shots: Vec<Shot>,
    pub mode: Mode,
    pub culling_camera: Option<Camera>,
    /// Whether the background is left transparent, for the window to draw a ground behind.
    pub clears_background: bool,
    /// Indices of the scene's objects.
    pub outlined: Arc<BTreeSet<usize>>,
    /// Only then is there time to find out why a picture is empty.
    pub is_at_rest: bool,
}

impl Job {
    pub fn settings(&self) -> &Settings {
        &self.shots[0].settings
    }

    pub fn size(&self) -> [u32; 2] {
        [self.settings().width, self.settings().height]
    }

    /// The colour that the window makes transparent.
    pub(super) fn cleared_colour(&self) -> Option<[u8; 3]> {
        self.settings()
            .background
            .filter(|_| self.clears_background)
    }

    /// The same with fewer pixels.
    pub fn reduced(mut self, divisor: u32) -> Self {
        let [width, height] = self.size().map(|side| side.div_ceil(divisor));
        (self.shots.iter_mut()).for_each(|shot| shot.resize([width.max(2), height]));
        self
    }

    /// With the camera framed, which is then no part of the frames' times.
    pub(super) fn framed(&self) -> Result<Self> {
        let camera = framed(&self.scene, &self.shots[0])?;
        let mut job = self.clone();
        job.shots.iter_mut().for_each(|shot| shot.camera = camera);
        Ok(job)
    }

    /// What each side shows, in words.
    pub fn captions(&self) -> Vec<String> {
        match &self.shots[..] {
            [a, b] => vec![
                format!("A: {}", Variant::of(a)),
                format!("B: {}", Variant::of(b)),
            ],
            shots if self.mode == Mode::Single => vec![Variant::of(&shots[0]).to_string()],
            _ => vec![format!("Stage: {}", self.mode.name())],
        }
    }

    /// Whether the two show one model by the same methods, wherever they see it from.
    pub fn is_like(&self, other: &Self) -> bool {
        let methods = |shot: &Shot| {
            (
                shot.backend,
                shot.settings.visibility,
                shot.settings.shading,
            )
        };
        (&self.scene.model, self.mode) == (&other.scene.model, other.mode)
            && (self.shots.iter().map(methods)).eq(other.shots.iter().map(methods))
    }
}

/// What one frame on one back end cost.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub backend: Backend,
    pub device: String,
    pub is_on_software_adapter: bool,
    pub stats: Stats,
    /// Whether it was the first with its model and settings, and so may have compiled shaders and
    /// sized buffers too.
    pub is_first: bool,
    /// Whether the window painted itself meanwhile, on the same queue or the same cores.
    pub overlaps_painting: bool,
    /// What the back end gave up to fit the model on its device.
    pub warnings: Vec<String>,
}

/// The times of many frames, and a sample that says what they were drawn on.
pub(crate) type Benchmarked = (Timing, Sample);

#[derive(Default)]
pub(crate) struct Drawn {
    /// The job's camera, framed.
    pub camera: Camera,
    pub pictures: Vec<Picture>,
    pub outline: Option<ColorImage>,
    pub findings: Findings,
}

/// What is known of a job's pictures.
#[derive(Default)]
pub(crate) struct Findings {
    /// One for each shot.
    pub samples: Vec<Sample>,
    pub legend: Option<Legend>,
    /// In a difference, the pixels that are ringed.
    pub spots: Vec<Spot>,
    /// How many polygons the painter has to paint, when its order is replayed.
    pub polygons: Option<usize>,
    /// Why the picture shows next to nothing, if it does.
    pub emptiness: Option<String>,
}
