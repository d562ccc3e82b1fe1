//! From one picture, polygon or mesh to another. A *share* says how far along an in-between is:
//! 0 is the first, and 1 the second.

mod faces;
mod field;
mod lines_file;
mod mesh;
mod picture;
mod polygon;

pub(crate) use self::field::Features;
pub(crate) use self::mesh::MeshMorph;
pub(crate) use self::picture::{Mapping, PictureMorph};
pub(crate) use self::polygon::PolygonMorph;
use super::Timing;
pub(crate) use super::track::Easing;
use crate::Result;
use crate::base::error::require;

/// How the frames are spread between the two ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    timing: Timing,
    easing: Easing,
    /// Whether the second half goes back, stopping one frame short of the start.
    returns: bool,
}

impl Pace {
    pub fn new(timing: Timing, easing: Easing, returns: bool) -> Result<Self> {
        let frames = timing.frames();
        require!(
            frames >= 2,
            "a morph needs at least 2 frames, one for each end"
        );
        require!(
            !returns || frames.is_multiple_of(2),
            "going there and back needs an even number of frames, not {frames}"
        );
        Ok(Self {
            timing,
            easing,
            returns,
        })
    }

    pub fn share(self, frame: u32) -> f64 {
        let frames = self.timing.frames();
        let (step, steps) = match self.returns {
            true => (frame.min(frames - frame), frames / 2),
            false => (frame, frames - 1),
        };
        self.easing.apply(f64::from(step) / f64::from(steps))
    }
}
