//! Clip: cut triangles at the near and far planes and the guard band, then project them.
//!
//! The guard band is a wide margin around the picture. A triangle that stays within it needs no
//! clipping at the sides, since the raster stage visits only the picture's pixels.

use super::cull;
use super::transform::ClipTriangle;
use crate::Result;
use crate::base::memory::{self, OutOfMemory};
use crate::render::rules::clip;
use crate::render::rules::screen::ScreenTriangle;
use crate::render::{PrimitiveId, Stats, View};

#[derive(Default)]
pub(super) struct Clipped {
    triangles: Vec<ScreenTriangle>,
    /// The triangles that needed cutting.
    cut: Vec<PrimitiveId>,
}

impl Clipped {
    pub fn add(&mut self, view: &View, triangles: &[ClipTriangle]) -> Result<(), OutOfMemory> {
        for triangle in triangles {
            if clip::is_needed(view, &triangle.corners) {
                memory::push(&mut self.cut, triangle.id)?;
            }
            self.triangles.try_reserve(clip::MAX_CORNERS)?;
            clip::triangle(view, triangle.corners, |corners| {
                let part = ScreenTriangle::project(view, triangle.id, corners);
                if cull::reason_on_screen(view, &part).is_none() {
                    self.triangles.push(part);
                }
            });
        }
        Ok(())
    }

    /// Counts each triangle once, however many parts it has.
    pub fn finish(self, stats: &mut Stats) -> Result<Vec<ScreenTriangle>> {
        let drawn = memory::collect(self.triangles.iter().map(|part| part.primitive))
            .map_err(OutOfMemory::error)?;
        let [cut, drawn] = [self.cut, drawn].map(|mut ids| {
            ids.sort_unstable();
            ids.dedup();
            ids.len() as u64
        });
        stats.count(cut, drawn);
        Ok(self.triangles)
    }
}
