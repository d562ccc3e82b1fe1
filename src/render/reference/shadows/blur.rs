//! A bilateral blur, which averages the sampling patterns of a tile without crossing an edge.

use glam::IVec2;

use super::surfaces::Surfaces;
use crate::render::shadows::Image;
use crate::render::shadows::sampling::{BLUR_TAPS, BLUR_TOLERANCE};

/// The mean of a cell and those of its neighbours along `axis` that lie on the same surface.
pub(super) fn mean(surfaces: &Surfaces, image: &Image, cell: IVec2, axis: IVec2) -> f32 {
    let (mut sum, mut weights) = (image.at(cell), 1.0);
    let Some(own) = surfaces.receiver(cell) else {
        return sum;
    };
    for (steps, weight) in BLUR_TAPS {
        if let Some(other) = surfaces.receiver(cell + axis * steps) {
            let off_plane = own.normal.dot(other.point - own.point).abs();
            let is_near = (1.0 - off_plane * (1.0 / (own.cell_width * BLUR_TOLERANCE))).max(0.0);
            let is_parallel = own.normal.dot(other.normal).max(0.0);
            let weight = is_near * is_parallel * weight;
            (sum, weights) = (sum + image.at(other.cell) * weight, weights + weight);
        }
    }
    sum / weights
}
