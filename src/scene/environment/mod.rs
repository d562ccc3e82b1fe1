//! Light from all round: what a surface scatters of it, and what it mirrors.
//!
//! Summing the surroundings at each pixel would be far too slow, so the sums are made once. The
//! [`Irradiance`] is the diffuse light for any normal. The [`Reflections`] are the surroundings
//! blurred as surfaces of several roughnesses mirror them.

mod irradiance;
pub(crate) mod octahedral;
mod panorama;
mod reflections;
mod studio;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use glam::Vec3;

use crate::Result;
use crate::base::error::require;
use crate::base::memory::OutOfMemory;
pub(crate) use irradiance::Irradiance;
use octahedral::OctahedralMap;
pub(crate) use panorama::Panorama;
pub(crate) use reflections::{LEVELS, Reflections};

/// Light from all round, diffuse and glossy. It takes the place of
/// [`Settings::ambient`](crate::Settings::ambient).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Environment {
    /// `Studio` if a metallic-roughness material is drawn under the default light; else `None`.
    #[default]
    Auto,
    /// Plain ambient light.
    None,
    /// A grey room with soft boxes. It moves with the camera, as the default light does.
    Studio,
    /// A panorama, fixed in the world. Its top is the camera's up, and with +y up its middle is
    /// toward -z.
    Map(EnvironmentMap),
}

/// An equirectangular panorama, prepared for lighting. Clones share their memory, and only clones
/// are equal.
#[derive(Clone)]
pub struct EnvironmentMap(Arc<Source>);

struct Source {
    path: Option<PathBuf>,
    /// Or why the file gave none. Such a map lights nothing, and a renderer warns of it.
    light: Result<Arc<EnvironmentLight>, String>,
}

/// The sums that lighting looks up.
pub(crate) struct EnvironmentLight {
    pub irradiance: Irradiance,
    pub reflections: Reflections,
}

impl EnvironmentLight {
    /// `samples` are the directions that go into each blurred texel.
    fn of(surroundings: OctahedralMap, samples: u32) -> Result<Self, OutOfMemory> {
        Ok(Self {
            irradiance: Irradiance::of(&surroundings),
            reflections: Reflections::of(surroundings, samples)?,
        })
    }

    /// Made on first use. Threads that race both make it, so that none waits after a `fork`.
    pub fn studio() -> Result<&'static Arc<Self>, OutOfMemory> {
        static STUDIO: OnceLock<Arc<EnvironmentLight>> = OnceLock::new();
        if let Some(light) = STUDIO.get() {
            return Ok(light);
        }
        let light = Self::of(OctahedralMap::of(128, studio::radiance)?, 48)?;
        Ok(STUDIO.get_or_init(|| light.into()))
    }

    pub fn of_panorama(panorama: Panorama) -> Result<Self, OutOfMemory> {
        Self::of(panorama.unfolded()?, 256)
    }
}

impl EnvironmentMap {
    /// Makes one from linear light, top row first. Values that are negative or not numbers count
    /// as 0.
    ///
    /// # Errors
    /// If there are no pixels, `rgb` is not `width * height` long, or there is not enough memory.
    pub fn from_rgb(width: u32, height: u32, rgb: &[[f32; 3]]) -> Result<Self> {
        let (width, height) = (width as usize, height as usize);
        require!(
            !rgb.is_empty() && rgb.len() == width * height,
            "an environment of {width}x{height} cannot be made of {} pixels",
            rgb.len()
        );
        let light = Panorama::of(width, height, rgb).and_then(EnvironmentLight::of_panorama);
        Ok(Self::new(None, Ok(light.map_err(OutOfMemory::error)?)))
    }

    pub(crate) fn new(path: Option<PathBuf>, light: Result<EnvironmentLight, String>) -> Self {
        let light = light.map(Arc::new);
        Self(Arc::new(Source { path, light }))
    }

    /// The file that it came from.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    pub(crate) fn light(&self) -> Result<&Arc<EnvironmentLight>, &str> {
        self.0.light.as_ref().map_err(String::as_str)
    }
}

impl Environment {
    /// Those that need no file.
    pub(crate) const NAMED: &[Self] = &[Self::Auto, Self::None, Self::Studio];

    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::None => "none",
            Self::Studio => "studio",
            Self::Map(_) => "panorama",
        }
    }

    /// What to tell the user if its file could not be read.
    pub(crate) fn warning(&self) -> Option<String> {
        let Self::Map(map) = self else { return None };
        let (path, cause) = (map.path()?.display(), map.light().err()?);
        Some(format!("the environment {path} is left out: {cause}"))
    }
}

impl PartialEq for EnvironmentMap {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for EnvironmentMap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("EnvironmentMap").field(&self.path()).finish()
    }
}

/// Keeps sums of any number of pixels finite, and is beyond any sun in a photograph.
fn within_range(light: Vec3) -> Vec3 {
    light.map(|value| if value > 0.0 { value.min(1e9) } else { 0.0 })
}
