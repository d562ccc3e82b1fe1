//! A file's own animations and cameras.

use std::fmt;
use std::sync::Arc;

use super::warning::quoted;
use super::{LoadOptions, Model};
use crate::base::error::require;
use crate::{Camera, Error, Object, Result, Scene};

/// One of a file's animations.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clip {
    /// Empty if the file gives none.
    pub name: String,
    /// The time of its last key, in seconds.
    pub duration: f64,
}

/// A time in one of a file's animations.
#[derive(Clone, Copy)]
#[cfg_attr(
    not(feature = "gltf"),
    allow(dead_code, reason = "only glTF has animations")
)]
pub(super) struct Instant {
    pub animation: usize,
    pub time: f64,
}

/// What a reader leaves behind to move its model. With no instant, the model is at rest.
pub(super) trait Poser: Send + Sync + std::panic::RefUnwindSafe {
    /// Gives the model's objects, which come first in `objects`, their poses and their vertices.
    fn pose(&self, instant: Option<Instant>, objects: &mut [Object]) -> Result<()>;

    fn camera(&self, index: usize, instant: Option<Instant>, scene: &Scene) -> Result<Camera>;
}

/// The animations and cameras of the files in a scene. Clones are cheap.
#[derive(Clone, Default)]
pub(crate) struct Playback {
    files: Vec<Played>,
    /// The time that the model was loaded at.
    pub time: Option<f64>,
}

#[derive(Clone)]
struct Played {
    poser: Arc<dyn Poser>,
    clips: Arc<[Clip]>,
    cameras: Arc<[String]>,
    /// An index into `clips`, unless that is empty.
    chosen: usize,
    first_object: usize,
}

impl Played {
    fn instant(&self, time: Option<f64>) -> Option<Instant> {
        let animation = self.chosen;
        time.filter(|_| !self.clips.is_empty())
            .map(|time| Instant { animation, time })
    }
}

impl Playback {
    #[cfg(feature = "gltf")]
    pub(super) fn new(clips: Vec<Clip>, cameras: Vec<String>, poser: Arc<dyn Poser>) -> Self {
        // A still model need not keep what would move it.
        let is_needed = !clips.is_empty() || !cameras.is_empty();
        let file = Played {
            poser,
            clips: clips.into(),
            cameras: cameras.into(),
            chosen: 0,
            first_object: 0,
        };
        Self {
            files: Vec::from_iter(is_needed.then_some(file)),
            time: None,
        }
    }

    /// How many seconds the chosen animation lasts; `None` if nothing moves, or a time was given.
    #[cfg(feature = "cli")]
    pub fn duration(&self) -> Option<f64> {
        let chosen = self
            .files
            .iter()
            .filter_map(|file| file.clips.get(file.chosen));
        let longest = chosen.map(|clip| clip.duration).fold(0.0, f64::max);
        (longest > 0.0 && self.time.is_none()).then_some(longest)
    }

    /// Adds those of another model, whose objects start at `first_object` in the joint scene.
    pub fn append(&mut self, other: Self, first_object: usize) {
        self.files
            .extend(other.files.into_iter().map(|file| Played {
                first_object: first_object + file.first_object,
                ..file
            }));
    }

    /// `scene`, which is the model's, at a time in the chosen animation.
    pub fn scene_at(&self, scene: &Scene, time: f64) -> Result<Scene> {
        require!(time.is_finite(), "the time must be finite, not {time}");
        let mut scene = scene.clone();
        for file in self.files.iter().filter(|file| !file.clips.is_empty()) {
            let objects = scene
                .objects_mut()
                .get_mut(file.first_object..)
                .unwrap_or_default();
            file.poser.pose(file.instant(Some(time)), objects)?;
        }
        Ok(scene)
    }

    /// A camera by its name or index, aimed at `scene`.
    pub fn camera(&self, wanted: &str, time: Option<f64>, scene: &Scene) -> Result<Camera> {
        let names = self.files.iter().flat_map(|file| file.cameras.iter());
        let index = find("camera", wanted, Vec::from_iter(names).into_iter())?;
        self.camera_at(index, time, scene)
    }

    pub fn camera_at(&self, mut index: usize, time: Option<f64>, scene: &Scene) -> Result<Camera> {
        require!(time.is_none_or(f64::is_finite), "the time must be finite");
        for file in &self.files {
            match index.checked_sub(file.cameras.len()) {
                Some(later) => index = later,
                None => return file.poser.camera(index, file.instant(time), scene),
            }
        }
        Err(Error::Invalid("the model has no such camera".into()))
    }

    /// Chooses the animation in each file that has it. One must.
    pub fn choose(&mut self, wanted: &str) -> Result<()> {
        let mut outcome = find("animation", wanted, [].iter());
        for file in self.files.iter_mut().filter(|file| !file.clips.is_empty()) {
            let found = find(
                "animation",
                wanted,
                file.clips.iter().map(|clip| &clip.name),
            );
            file.chosen = *found.as_ref().unwrap_or(&0);
            outcome = outcome.or(found);
        }
        outcome.map(drop)
    }
}

impl fmt::Debug for Playback {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list()
            .entries(self.files.iter().flat_map(|file| file.clips.iter()))
            .finish()
    }
}

/// The place of the name that is `wanted`, or else the index that it spells.
fn find<'a>(
    what: &str,
    wanted: &str,
    names: impl ExactSizeIterator<Item = &'a String> + Clone,
) -> Result<usize> {
    const LISTED: usize = 30;
    let by_name = names
        .clone()
        .position(|name| name == wanted && !name.is_empty());
    by_name
        .or(wanted.parse().ok().filter(|&index| index < names.len()))
        .ok_or_else(|| {
            let entry = |(index, name): (usize, &String)| match name.as_str() {
                "" => index.to_string(),
                name => format!("{index} {}", quoted(name.as_bytes())),
            };
            let listed = names
                .clone()
                .enumerate()
                .take(LISTED)
                .map(entry)
                .collect::<Vec<_>>()
                .join(", ");
            let has = match names.len() {
                0 => "none".into(),
                1..=LISTED => listed,
                count => format!("{listed} and {} more", count - LISTED),
            };
            let cause = format!(
                "the model has no {what} {}; it has {has}",
                quoted(wanted.as_bytes())
            );
            Error::Invalid(crate::base::text::printable(&cause))
        })
}

impl Model {
    /// The file's animations, in its order.
    pub fn animations(&self) -> Vec<Clip> {
        self.playback
            .files
            .iter()
            .flat_map(|file| file.clips.iter().cloned())
            .collect()
    }

    /// The names of the file's cameras, in its order. A name may be empty.
    pub fn cameras(&self) -> Vec<String> {
        self.playback
            .files
            .iter()
            .flat_map(|file| file.cameras.iter().cloned())
            .collect()
    }

    /// The [`scene`](Self::scene) so many seconds into the animation that
    /// [`LoadOptions::animation`] chose. Its objects are moved, and skinned and morphed ones get new
    /// vertices, so [`Renderer::set_scene`](crate::Renderer::set_scene) has little to prepare.
    /// Outside the animation its nearer end holds, and a model with none stays as it is.
    ///
    /// # Errors
    /// If the time is not finite, or the animation takes something out of f64's range.
    pub fn scene_at(&self, time: f64) -> Result<Scene> {
        self.playback.scene_at(&self.scene, time)
    }

    /// One of the file's cameras, by its name or else its index. It is where the animation has it
    /// at `time`, or else at [`LoadOptions::time`].
    ///
    /// # Errors
    /// If there is no such camera; the message lists those that there are.
    pub fn camera(&self, name_or_index: &str, time: Option<f64>) -> Result<Camera> {
        self.playback
            .camera(name_or_index, time.or(self.playback.time), &self.scene)
    }

    /// The model in the animation and at the time that the options give.
    pub(crate) fn posed(mut self, options: &LoadOptions) -> Result<Self> {
        if let Some(wanted) = &options.animation {
            self.playback.choose(wanted)?;
        }
        if let Some(time) = options.time {
            (self.scene, self.playback.time) = (self.scene_at(time)?, Some(time));
        }
        Ok(self)
    }
}
