//! One view drawn by several back ends, and how far the pictures differ.

mod diagnosis;
mod layout;
mod thumbnail;

use std::path::Path;
use std::time::Duration;

use image::ImageReader;

pub(crate) use self::diagnosis::Diagnosis;
use super::difference::Difference;
use super::lineup::{Lineup, Missing};
use super::shortfalls::Shortfalls;
use super::timing::{self, Timing};
use crate::base::size::MAX_PICTURE_SIDE;
use crate::{Backend, Camera, Error, Frame, Renderer, Result, Scene, Settings};

/// About how long each back end is timed for.
const TIME_EACH: Duration = Duration::from_millis(400);

/// Every back end's picture. The first is the one that the rest are measured against.
pub(crate) struct Comparison {
    pub entries: Vec<Entry>,
    pub missing: Vec<Missing>,
    pub guest: Option<Guest>,
    pub tolerance: u8,
}

/// One back end's picture, and what it cost.
pub(crate) struct Entry {
    pub backend: Backend,
    pub device: String,
    pub is_on_software_adapter: bool,
    pub frame: Frame,
    pub timing: Timing,
    pub prepare_ms: f64,
    pub difference: Difference,
    pub warnings: Vec<String>,
}

/// Somebody else's picture of the same view.
pub(crate) struct Guest {
    pub picture: Picture,
    pub difference: Difference,
    pub diagnosis: Option<Diagnosis>,
}

/// A picture from a file.
pub(crate) struct Picture {
    pub name: String,
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<[u8; 4]>,
}

impl Comparison {
    pub fn draw(
        mut lineup: Lineup,
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
        tolerance: u8,
    ) -> Result<Self> {
        let mut entries: Vec<Entry> = Vec::new();
        for mut renderer in lineup.renderers(scene, None)? {
            let drawn = Entry::draw(&mut renderer, scene, camera, settings);
            if let Some(mut entry) = lineup.excuse(renderer.backend(), drawn)? {
                let standard = entries.first().unwrap_or(&entry).frame.pixels();
                entry.difference = Difference::between(standard, entry.frame.pixels(), tolerance);
                entries.push(entry);
            }
        }
        Ok(Self {
            entries,
            missing: lineup.missing,
            guest: None,
            tolerance,
        })
    }

    /// The entry that the rest are measured against. A lineup never excuses all its back ends.
    pub fn standard(&self) -> &Entry {
        &self.entries[0]
    }

    /// Sets a picture of the same size against ours, which was drawn on this background.
    pub fn add_guest(&mut self, picture: Picture, background: Option<[u8; 3]>) {
        let ours = self.standard().frame.pixels();
        self.guest = Some(Guest {
            difference: Difference::between(ours, &picture.pixels, self.tolerance),
            diagnosis: Diagnosis::of(&picture, ours, background, self.tolerance),
            picture,
        });
    }
}

impl Entry {
    fn draw(
        renderer: &mut Renderer,
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
    ) -> Result<Self> {
        let timing = timing::time_view(renderer, scene, camera, settings, TIME_EACH)?;
        let frame = renderer.render(camera, settings)?.clone();
        Ok(Self {
            warnings: Shortfalls::of(renderer, [frame.stats()]).warnings(),
            timing,
            frame,
            backend: renderer.backend(),
            device: renderer.device(),
            is_on_software_adapter: renderer.is_on_software_adapter(),
            prepare_ms: timing::milliseconds(renderer.preparation_time()),
            difference: Difference::default(),
        })
    }

    /// The back end's name, marked if it ran on a software adapter.
    pub fn label(&self) -> String {
        let mark = if self.is_on_software_adapter { "*" } else { "" };
        format!("{}{mark}", self.backend)
    }
}

impl Picture {
    pub fn load(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let reader = ImageReader::open(path).and_then(ImageReader::with_guessed_format);
        let mut reader = reader.map_err(Error::io(path))?;
        let mut limits = image::Limits::default();
        limits.max_image_width = Some(MAX_PICTURE_SIDE);
        limits.max_image_height = Some(MAX_PICTURE_SIDE);
        limits.max_alloc = Some(8 * u64::from(MAX_PICTURE_SIDE).pow(2));
        reader.limits(limits);
        let image = reader.decode().map_err(|cause| {
            Error::Data(match cause {
                image::ImageError::Limits(_) => {
                    format!("{name}: the picture is over the limit of 16,384 pixels a side")
                }
                _ => format!(
                    "{name}: cannot be read as PNG, JPEG, BMP, TIFF, GIF, WebP, TGA or PPM: {cause}"
                ),
            })
        })?;
        let image = image.into_rgba8();
        Ok(Self {
            name,
            width: image.width(),
            height: image.height(),
            pixels: image.as_raw().as_chunks().0.to_vec(),
        })
    }
}
