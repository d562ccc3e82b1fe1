//! Stereo pictures from two off-axis views.
//!
//! The eyes look along parallel lines and their frusta are sheared to meet at the camera's target,
//! the *focus*. What is as far away as the focus has no parallax, and nothing has any up or down.

use glam::Vec3;

use crate::base::error::require;
use crate::base::named::named_enum;
use crate::base::{picture_file, pool, srgb};
use crate::{Camera, Frame, Renderer, Result, Scene, Settings, Stats};

/// The stereographer's rule: the eyes are a thirtieth as far apart as the focus is far away.
const DEFAULT_EYE_DISTANCE: f64 = 1.0 / 30.0;

named_enum! {
    /// How two views share a picture.
    pub(crate) enum StereoMode as "stereo mode" {
        /// The left eye's view in red and the right eye's in cyan, for tinted glasses.
        Anaglyph = "anaglyph",
        /// The left eye's view in the left half, and the right eye's in the right half.
        SideBySide = "side-by-side",
    }
}

named_enum! {
    /// What `--stereo` takes: a [`StereoMode`], or none, to override a saved view's.
    pub(super) enum StereoChoice as "stereo mode" {
        None = "none",
        Anaglyph = "anaglyph",
        SideBySide = "side-by-side",
    }
}

impl StereoChoice {
    pub fn of(stereo: Option<Stereo>) -> Self {
        match stereo.map(|stereo| stereo.mode) {
            None => Self::None,
            Some(StereoMode::Anaglyph) => Self::Anaglyph,
            Some(StereoMode::SideBySide) => Self::SideBySide,
        }
    }

    /// This mode, with the eye distance that `old` has.
    pub fn over(self, old: Option<Stereo>) -> Option<Stereo> {
        let mode = match self {
            Self::None => return None,
            Self::Anaglyph => StereoMode::Anaglyph,
            Self::SideBySide => StereoMode::SideBySide,
        };
        let eye_distance = old.and_then(|old| old.eye_distance);
        Some(Stereo { mode, eye_distance })
    }
}

/// How to make a stereo picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stereo {
    pub mode: StereoMode,
    /// In the model's units. A negative one swaps the eyes, for cross-eyed viewing.
    pub eye_distance: Option<f64>,
}

impl Stereo {
    /// Draws both views into one picture of the size that `settings` gives. Its stats are the sum
    /// of the two views'. It has no depths or triangle numbers.
    pub fn render(
        &self,
        renderer: &mut Renderer,
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
    ) -> Result<Frame> {
        let eye_settings = self.eye_settings(settings)?;
        let [left, right] = self.eyes(scene, camera, &eye_settings)?;
        let (width, half) = (settings.width as usize, eye_settings.width as usize);
        // A side-by-side picture of odd width has a column of background between its halves.
        let background = (settings.background).map_or([0; 4], |[r, g, b]| [r, g, b, u8::MAX]);
        let background = u32::from_ne_bytes(background);
        let mut pixels = picture_file::filled(background, settings.width, settings.height)?;

        let left = renderer.render(&left, &eye_settings)?;
        let left_stats = left.stats.clone();
        for (row, from) in pixels.chunks_mut(width).zip(left.pixels.chunks(half)) {
            row[..half].copy_from_slice(from);
        }
        let right = renderer.render(&right, &eye_settings)?;
        let rows = pixels.chunks_mut(width).zip(right.pixels.chunks(half));
        pool::for_each(rows, |(row, from)| match self.mode {
            StereoMode::SideBySide => row[width - half..].copy_from_slice(from),
            StereoMode::Anaglyph => {
                for (left, &right) in row.iter_mut().zip(from) {
                    *left = anaglyph(*left, right);
                }
            }
        });
        Ok(Frame {
            width: settings.width,
            height: settings.height,
            pixels,
            stats: sum(left_stats, right.stats()),
            ..Frame::default()
        })
    }

    /// The settings that each eye draws with. Frame a camera with these, so that the model fits.
    pub fn eye_settings(&self, settings: &Settings) -> Result<Settings> {
        settings.validate()?;
        let width = match self.mode {
            StereoMode::Anaglyph => settings.width,
            StereoMode::SideBySide => settings.width / 2,
        };
        require!(
            width > 0,
            "a side-by-side picture must be at least 2 pixels wide"
        );
        Ok(Settings {
            width,
            depth_and_numbers: false,
            ..settings.clone()
        })
    }

    /// The left and the right eye's cameras.
    fn eyes(&self, scene: &Scene, camera: &Camera, settings: &Settings) -> Result<[Camera; 2]> {
        let focus = camera.pose(scene, settings)?.distance();
        let apart = self.eye_distance.unwrap_or(focus * DEFAULT_EYE_DISTANCE);
        require!(
            apart.is_finite(),
            "the eye distance must be finite, not {apart}"
        );
        Ok([-0.5, 0.5].map(|side| Camera {
            eye_offset: camera.eye_offset + side * apart,
            ..*camera
        }))
    }
}

/// Red carries the left view's brightness and not its red alone: otherwise a red or a cyan
/// surface would be black to one eye.
fn anaglyph(left: u32, right: u32) -> u32 {
    const LUMINANCE: Vec3 = Vec3::new(0.2126, 0.7152, 0.0722);
    let [left, right] = [left, right].map(|pixel| srgb::decode_premultiplied(pixel.to_ne_bytes()));
    let colour = right.with_x(left.truncate().dot(LUMINANCE));
    u32::from_ne_bytes(srgb::encode_premultiplied(
        colour.with_w(left.w.max(right.w)),
    ))
}

fn sum(mut stats: Stats, other: &Stats) -> Stats {
    fn add<T: std::ops::Add<Output = T>>(total: &mut Option<T>, more: Option<T>) {
        *total = total.take().zip(more).map(|(total, more)| total + more);
    }
    stats.total += other.total;
    for stage in &other.stages {
        stats.add(stage.name, stage.time);
    }
    add(&mut stats.readback, other.readback);
    stats.triangles_in += other.triangles_in;
    add(&mut stats.triangles_culled, other.triangles_culled);
    add(&mut stats.triangles_clipped, other.triangles_clipped);
    add(&mut stats.triangles_drawn, other.triangles_drawn);
    stats.order_tests += other.order_tests;
    stats.splits += other.splits;
    stats.unordered += other.unordered;
    stats
}
