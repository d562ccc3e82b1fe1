//! A bilateral blur.

use fearless_simd::prelude::*;
use glam::IVec2;

use super::cells::{Kernel, dot, load, rest_of_one};
use super::surfaces::Surfaces;
use crate::render::cpu::lanes::{Floats, at_least};
use crate::render::shadows::Image;
use crate::render::shadows::sampling::{BLUR_TAPS, BLUR_TOLERANCE};

pub(super) struct Blur<'a> {
    pub surfaces: &'a Surfaces,
    pub image: Image,
    pub axis: IVec2,
}

impl Kernel for Blur<'_> {
    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, first: IVec2) -> [Floats<S>; 1] {
        let (mut sum, mut weights) = (
            load(simd, &self.image, first, 0.0),
            Floats::splat(simd, 1.0),
        );
        let Some(own) = self.surfaces.receivers(simd, first) else {
            return [sum];
        };
        let per_tolerance = (own.cell_width * BLUR_TOLERANCE).recip();
        for (steps, weight) in BLUR_TAPS {
            let cells = first + self.axis * steps;
            if let Some(other) = self.surfaces.receivers(simd, cells) {
                let off_plane = dot(own.normal, other.point - own.point).abs();
                let is_near = rest_of_one(off_plane * per_tolerance);
                let is_parallel = at_least(dot(own.normal, other.normal), 0.0);
                let weight = (own.exist & other.exist)
                    .select(is_near * is_parallel * weight, Floats::splat(simd, 0.0));
                sum += load(simd, &self.image, cells, 0.0) * weight;
                weights += weight;
            }
        }
        [sum / weights]
    }
}
