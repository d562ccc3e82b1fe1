//! How much work a frame took, worked out afterwards so that the stages need not count.

use glam::IVec2;

use super::abuffer::Lists;
use super::zbuffer::ZBuffer;
use crate::render::rules::screen::ScreenTriangle;
use crate::render::{View, WorkCounts};

pub(super) fn of(
    view: &View,
    triangles: &[ScreenTriangle],
    zbuffer: &ZBuffer,
    lists: Option<&Lists>,
) -> WorkCounts {
    let samples = view.samples.len();
    // The raster stage tests every sample in a triangle's bounding box.
    let boxes = (triangles.iter().map(|triangle| triangle.bounds(view)))
        .map(|bounds| bounds.intersection(zbuffer.rect))
        .filter(|bounds| !bounds.is_empty());
    // A pixel is shaded once for each opaque triangle in it, and once for each fragment.
    let shadings = |pixel: IVec2| {
        let on = |sample: usize| zbuffer[pixel][sample].map(|hit| hit.triangle);
        let is_new = |&k: &usize| on(k).is_some() && (0..k).all(|earlier| on(earlier) != on(k));
        (0..samples).filter(is_new).count() + lists.map_or(0, |lists| lists.of(pixel).len())
    };
    WorkCounts {
        samples_tested: Some(boxes.map(|one| (one.pixel_count() * samples) as u64).sum()),
        pixels_shaded: Some(zbuffer.rect.pixels().map(|at| shadings(at) as u64).sum()),
        ..WorkCounts::default()
    }
}
