//! Raster: which samples does a triangle cover, and how deep is it at each?

use glam::IVec2;

use crate::render::rules::coverage::Edges;
use crate::render::rules::screen::{DepthPlane, PixelRect, ScreenTriangle};
use crate::render::{SUBPIXELS, View};

/// A sample that a triangle covers.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub pixel: IVec2,
    /// Which of the pixel's samples it is: always 0, except under `msaa4`.
    pub index: usize,
    pub depth: f32,
}

/// Tests every sample in the triangle's bounding box, within `rect`.
pub(crate) fn samples(
    view: &View,
    triangle: &ScreenTriangle,
    rect: PixelRect,
) -> impl Iterator<Item = Sample> {
    let edges = Edges::of(triangle);
    let plane = match triangle.is_stroke(view) {
        true => DepthPlane::of_stroke(triangle),
        false => DepthPlane::of(triangle),
    };
    let pixels = triangle.bounds(view).intersection(rect).pixels();
    let all = pixels.flat_map(|pixel| (0..view.samples.len()).map(move |index| (pixel, index)));
    all.filter_map(move |(pixel, index)| {
        let position = pixel * SUBPIXELS + view.samples[index];
        edges.covers(position).then(|| Sample {
            pixel,
            index,
            depth: plane.at(position),
        })
    })
}
