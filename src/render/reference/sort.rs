//! Sort: put each pixel's A-buffer list in order, back to front.

use std::cmp::Reverse;

use glam::IVec2;

use super::raster::{sample_position, samples_in};
use super::visibility::{Buffers, Fragment};
use crate::render::View;
use crate::render::rules::screen::{DepthPlane, ScreenTriangle};

pub(crate) fn lists(view: &View, triangles: &[ScreenTriangle], buffers: &mut Buffers) {
    for (pixel, list) in buffers.rect.pixels().zip(&mut buffers.lists) {
        if list.len() > 1 {
            *list = sorted(view, triangles, pixel, list);
        }
    }
}

/// Surfaces that cross inside a pixel have a different order at each sample. So fragments are
/// taken apart into samples and sorted, and joined again where they end up side by side.
fn sorted(
    view: &View,
    triangles: &[ScreenTriangle],
    pixel: IVec2,
    list: &[Fragment],
) -> Vec<Fragment> {
    let mut parts = Vec::new();
    for fragment in list {
        let triangle = &triangles[fragment.triangle as usize];
        let plane = DepthPlane::of(triangle);
        for sample in samples_in(fragment.coverage) {
            let depth = plane.at(sample_position(view, pixel, sample));
            let part = Fragment {
                coverage: 1 << sample,
                ..*fragment
            };
            parts.push((depth, Reverse(triangle.primitive), part));
        }
    }
    parts.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));

    let mut joined: Vec<Fragment> = Vec::with_capacity(list.len());
    for (_, _, part) in parts {
        match joined.last_mut() {
            Some(last) if last.triangle == part.triangle => last.coverage |= part.coverage,
            _ => joined.push(part),
        }
    }
    joined
}
