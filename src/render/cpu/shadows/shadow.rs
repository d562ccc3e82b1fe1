//! Shadow: percentage-closer soft shadows.

use fearless_simd::prelude::*;
use glam::IVec2;

use super::cells::{Kernel, Pairs, Patterns, gather, rotated, spread};
use super::surfaces::{Receivers, Surfaces};
use crate::render::cpu::lanes::{Floats, Mask, Vectors, at_least, each, floats};
use crate::render::shadows::sampling::{
    FILTER_TAPS, GOLDEN_TURN, LIGHT_RADIUS, MIN_PENUMBRA, SEARCH_TAPS, SHADOW_BIAS,
    SHADOW_BIAS_SLOPE,
};
use crate::render::shadows::{Image, ShadowMap};

pub(super) struct Shadow<'a> {
    pub surfaces: &'a Surfaces,
    pub maps: &'a [(ShadowMap, &'a Image)],
}

impl Kernel for Shadow<'_> {
    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, first: IVec2) -> [Floats<S>; 1] {
        let mut factor = Floats::splat(simd, 1.0);
        if let Some(receivers) = self.surfaces.receivers(simd, first) {
            for (map, image) in self.maps {
                let lookup = Lookup::of(simd, &receivers, map, image);
                if lookup.is_inside.any_true() {
                    let own = lookup.factor(Patterns::of(simd, first));
                    factor = lookup.is_inside.select(own, factor);
                }
            }
        }
        [factor]
    }
}

struct Lookup<'a, S: Simd> {
    map: &'a ShadowMap,
    image: &'a Image,
    is_inside: Mask<S>,
    position: Pairs<S>,
    distance: Floats<S>,
    texel_width: Floats<S>,
    normal: Pairs<S>,
    steepness: Floats<S>,
}

impl<'a, S: Simd> Lookup<'a, S> {
    #[inline(always)]
    fn of(simd: S, receivers: &Receivers<S>, map: &'a ShadowMap, image: &'a Image) -> Self {
        let point = (rotated(&map.rotation, receivers.point) + Vectors::splat(simd, map.shift)).0;
        let normal = rotated(&map.rotation, receivers.normal).0;
        let texel_width = spread(map.perspective, -point[2]) * map.pitch;
        let from_middle = each!(k < 2 => point[k] / texel_width);
        let outward = normal[0] * from_middle[0] + normal[1] * from_middle[1];
        let facing = normal[2] - outward * (map.pitch * map.perspective);
        let off_axis = point[0].abs().max(point[1].abs());
        Self {
            map,
            image,
            is_inside: receivers.exist & off_axis.simd_lt(texel_width * map.extent),
            position: each!(k < 2 => from_middle[k] + map.middle),
            distance: -point[2],
            texel_width,
            normal: [normal[0], normal[1]],
            steepness: texel_width / at_least(facing, 1e-3),
        }
    }

    #[inline(always)]
    fn factor(&self, start: Patterns<S>) -> Floats<S> {
        let [zero, one] = each!(k < 2 => Floats::splat(self.distance.simd, k as f32));
        let per_height = one * LIGHT_RADIUS / self.texel_width;

        let (mut patterns, mut heights, mut blockers) = (start, zero, zero);
        for tap in 0..SEARCH_TAPS {
            let along = patterns.along(tap, SEARCH_TAPS);
            let radius = along * along * self.map.max_penumbra;
            let (blocks, height) = self.blocker(&patterns, radius);
            let counts = blocks & radius.simd_lt((height * per_height + MIN_PENUMBRA) * 2.0);
            heights += counts.select(height, zero);
            blockers += counts.select(one, zero);
            patterns.turn(GOLDEN_TURN);
        }
        let has_blockers = blockers.simd_gt(0.0) & self.is_inside;
        if !has_blockers.any_true() {
            return one;
        }

        let penumbra =
            at_least(heights / blockers * per_height, MIN_PENUMBRA).min(self.map.max_penumbra);
        let (mut patterns, mut lit) = (start, zero);
        for tap in 0..FILTER_TAPS {
            let radius = patterns.along(tap, FILTER_TAPS).sqrt() * penumbra;
            lit += self.blocker(&patterns, radius).0.select(zero, one);
            patterns.turn(GOLDEN_TURN);
        }
        has_blockers.select(lit * (1.0 / FILTER_TAPS as f32), one)
    }

    /// Which taps have a blocker, and its height.
    #[inline(always)]
    fn blocker(&self, patterns: &Patterns<S>, radius: Floats<S>) -> (Mask<S>, Floats<S>) {
        let texel = patterns.taps(self.image, self.position, radius);
        let height = self.distance - gather(self.image, texel);
        let offset = each!(k < 2 => self.position[k] - (floats(texel[k]) + 0.5));
        let plane = at_least(self.normal[0] * offset[0] + self.normal[1] * offset[1], 0.0);
        let bias = (plane + (radius * SHADOW_BIAS_SLOPE + SHADOW_BIAS)) * self.steepness;
        (height.simd_gt(bias.min(self.map.max_bias)), height)
    }
}
