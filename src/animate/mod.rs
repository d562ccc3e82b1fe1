//! Pictures that move: keyframes, morphing, and the files that frames go to.

mod animation;
mod clip;
pub(crate) mod film;
mod keyframes;
pub(crate) mod morph;
mod track;

pub(crate) use animation::{Animation, Moment, Motion};
pub(crate) use clip::{At, ModelClip};
pub(crate) use keyframes::Keyframes;

use crate::Result;
use crate::base::error::require;

/// Over an hour at the default rate.
const MAX_FRAMES: u32 = 100_000;
pub(crate) const DEFAULT_FPS: f64 = 25.0;

/// How many frames there are, and how fast they are shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Timing {
    frames: u32,
    fps: f64,
}

impl Timing {
    pub fn new(frames: u64, fps: f64) -> Result<Self> {
        require!(
            (0.1..=240.0).contains(&fps),
            "{fps} frames a second are outside the limit of 0.1 to 240"
        );
        require!(
            (1..=MAX_FRAMES.into()).contains(&frames),
            "{frames} frames are outside the limit of 1 to 100,000"
        );
        let frames = frames as u32;
        Ok(Self { frames, fps })
    }

    pub fn frames(self) -> u32 {
        self.frames
    }

    pub fn fps(self) -> f64 {
        self.fps
    }
}
