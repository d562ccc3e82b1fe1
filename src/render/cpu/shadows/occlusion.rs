//! Occlusion: horizon-based ambient occlusion.

use fearless_simd::prelude::*;
use glam::IVec2;

use super::cells::{Kernel, Patterns, coordinates, dot, gather, points, rest_of_one};
use super::surfaces::Surfaces;
use crate::render::cpu::lanes::{Floats, at_least, each, floats};
use crate::render::shadows::sampling::{
    DIRECTION_TURN, DIRECTIONS, MAX_OCCLUSION_REACH, OCCLUSION_BIAS, OCCLUSION_STEPS,
    OCCLUSION_STRENGTH,
};

pub(super) struct Occlusion<'a> {
    pub surfaces: &'a Surfaces,
    pub radius: f32,
}

impl Kernel for Occlusion<'_> {
    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, first: IVec2) -> [Floats<S>; 1] {
        let [zero, one] = each!(k < 2 => Floats::splat(simd, k as f32));
        let Some(receivers) = self.surfaces.receivers(simd, first) else {
            return [one];
        };
        let (grid, distances) = (&self.surfaces.grid, &self.surfaces.distances);
        let per_width = receivers.cell_width.recip();
        let reach =
            (per_width * self.radius).min(MAX_OCCLUSION_REACH * grid.size.min_element() as f32);
        let per_squared_reach = (reach * reach).recip();
        let centre = each!(k < 2 => coordinates(simd, first)[k] + 0.5);
        let farthest = -receivers.point.0[2] + self.radius;

        let (mut patterns, mut hidden) = (Patterns::of(simd, first), zero);
        for _ in 0..DIRECTIONS {
            let mut horizon = zero;
            for step in 0..OCCLUSION_STEPS {
                let along = patterns.along(step, OCCLUSION_STEPS);
                let cell = patterns.taps(distances, centre, along * along * reach + 1.0);
                let distance = gather(distances, cell).min(farthest);
                let occluder = points(grid, each!(k < 2 => floats(cell[k])), distance);
                let offset = (occluder - receivers.point) * per_width;
                let squared = at_least(dot(offset, offset), 1.0);
                let sine = dot(receivers.normal, offset) / squared.sqrt();
                let nearness = rest_of_one(squared * per_squared_reach);
                horizon = at_least((sine - OCCLUSION_BIAS) * nearness, horizon);
            }
            hidden += horizon;
            patterns.turn(DIRECTION_TURN);
        }
        let factor = rest_of_one(hidden * (OCCLUSION_STRENGTH / DIRECTIONS as f32));
        [receivers.exist.select(factor * factor, one)]
    }
}
