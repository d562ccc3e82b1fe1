//! The painter's algorithm: polygons are painted from back to front, with no depth test.
//! Finding that order is the hard part, and `render::painter` does it for every back end.

use super::abuffer::{Lists, is_blended};
use super::raster;
use super::surface::is_hole;
use super::transform::ClipTriangle;
use super::zbuffer::{Hit, ZBuffer};
use crate::Result;
use crate::base::memory::{self, OutOfMemory};
use crate::render::painter::{self, Piece};
use crate::render::rules::screen::{PixelRect, ScreenTriangle};
use crate::render::{Stats, View};

/// The triangles, or the pieces that they were split into, in clip space.
pub(super) fn back_to_front(view: &View, stats: &mut Stats) -> Result<Vec<ClipTriangle>> {
    let pieces = painter::order(view, stats)?;
    let transform = |piece: &Piece| ClipTriangle {
        id: piece.triangle,
        corners: piece.in_clip_space(view),
    };
    stats
        .time("transform", || {
            memory::collect(pieces.iter().map(transform))
        })
        .map_err(OutOfMemory::error)
}

/// The last opaque triangle on each sample, and the transparent ones painted after it.
pub(super) fn paint(
    view: &View,
    triangles: &[ScreenTriangle],
    rect: PixelRect,
) -> Result<(ZBuffer, Option<Lists>)> {
    let mut opaque = ZBuffer::new(rect, view.samples.len(), None)?;
    let mut last = ZBuffer::new(rect, view.samples.len(), None)?;
    let mut lists = Lists::new(rect)?;
    for (index, triangle) in (0..).zip(triangles) {
        for sample in raster::samples(view, triangle, rect) {
            let hit = Hit {
                depth: sample.depth,
                primitive: triangle.primitive,
                triangle: index,
            };
            // Lines and points are not sorted. They come last, and are depth-tested.
            let is_hidden =
                triangle.is_stroke(view) && !hit.is_in_front_of(last[sample.pixel][sample.index]);
            if is_hidden || is_hole(view, triangle, sample.pixel) {
                continue;
            }
            last[sample.pixel][sample.index] = Some(hit);
            if is_blended(view, triangle) {
                lists.add(index, sample)?;
            } else {
                opaque[sample.pixel][sample.index] = Some(hit);
                // Opaque paint covers whatever was painted before it.
                lists.of_mut(sample.pixel).retain_mut(|fragment| {
                    fragment.coverage &= !(1 << sample.index);
                    fragment.coverage != 0
                });
            }
        }
    }
    Ok((opaque, Some(lists)))
}
