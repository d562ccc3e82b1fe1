//! The Z-buffer: each sample keeps the nearest triangle so far. Nothing is shaded until all are in.

use super::raster;
use super::samples::Samples;
use super::surface::is_hole;
use crate::Result;
use crate::render::rules::screen::{PixelRect, ScreenTriangle};
use crate::render::{PrimitiveId, View};

/// `None` is the background.
pub(crate) type ZBuffer = Samples<Option<Hit>>;

/// A triangle that covers a sample, and its depth there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hit {
    pub depth: f32,
    pub primitive: PrimitiveId,
    /// Its index among the screen triangles.
    pub triangle: u32,
}

impl Hit {
    /// Depth is reversed, so greater is nearer. Of two equal depths, the earlier primitive wins.
    pub fn is_in_front_of(&self, other: Option<Self>) -> bool {
        other.is_none_or(|other| {
            self.depth > other.depth
                || (self.depth == other.depth && self.primitive < other.primitive)
        })
    }
}

/// Depth-tests every covered sample. Each triangle comes with its index among the screen triangles.
pub(crate) fn fill<'a>(
    view: &View,
    triangles: impl Iterator<Item = (u32, &'a ScreenTriangle)>,
    rect: PixelRect,
) -> Result<ZBuffer> {
    let mut zbuffer = ZBuffer::new(rect, view.samples.len(), None)?;
    for (index, triangle) in triangles.filter(|(_, triangle)| !is_skipped(view, triangle)) {
        for sample in raster::samples(view, triangle, rect) {
            let hit = Hit {
                depth: sample.depth,
                primitive: triangle.primitive,
                triangle: index,
            };
            let nearest = &mut zbuffer[sample.pixel][sample.index];
            if hit.is_in_front_of(*nearest) && !is_hole(view, triangle, sample.pixel) {
                *nearest = Some(hit);
            }
        }
    }
    Ok(zbuffer)
}

/// Shadow maps leave glass out.
fn is_skipped(view: &View, triangle: &ScreenTriangle) -> bool {
    !triangle.is_stroke(view) && view.skips(view.material(triangle.primitive))
}
