//! glTF's reflection model at sixteen points, as in `reference::metallic_roughness`.

use fearless_simd::prelude::*;

use super::{dot, fifth_power, fused, lerp};
use crate::render::View;
use crate::render::cpu::lanes::{Floats, MultiplyAdd, Vectors, at_least};
use crate::render::cpu::shade::light::{LitPoints, arriving};
use crate::scene::DIELECTRIC;

pub(super) struct Points<S: Simd> {
    /// What they scatter and what they mirror, seen head-on.
    pub scattered: Vectors<S>,
    pub head_on: Vectors<S>,
    pub roughness: Floats<S>,
}

impl<S: Simd> Points<S> {
    #[inline(always)]
    pub fn new(base: Vectors<S>, metallic: Floats<S>, roughness: Floats<S>) -> Self {
        Self {
            scattered: base * metallic.times_plus(DIELECTRIC - 1.0, 1.0 - DIELECTRIC),
            head_on: lerp(
                Vectors::splat(metallic.simd, [DIELECTRIC; 3]),
                base,
                metallic,
            ),
            roughness,
        }
    }

    /// The sum over the lights. The point's directions must be unit vectors.
    #[inline(always)]
    pub fn light(&self, view: &View, point: &LitPoints<S>) -> Vectors<S> {
        let (simd, n, v) = (self.roughness.simd, point.normal, point.to_viewer);
        let alpha_squared = (self.roughness * self.roughness) * (self.roughness * self.roughness);
        let (smooth, n_v) = (-alpha_squared + 1.0, dot(n, v).abs());
        let reach_v = smooth.times_plus(n_v * n_v, alpha_squared).sqrt();
        let mut total = Vectors::splat(simd, [0.0; 3]);
        for light in view.lights.iter().enumerate() {
            let (l, intensity) = arriving(light, true, point);
            let n_l = at_least(dot(n, l), 0.0);
            let reach_l = smooth.times_plus(n_l * n_l, alpha_squared).sqrt();

            // The halfway vector keeps its length, which is 2 V.H, and one division serves all terms.
            let (h, across) = (l + v, n.cross(l + v));
            let hh = dot(h, h);
            let spread = smooth.times_plus(dot(across, across), alpha_squared * hh);
            let hidden = n_l.times_plus(reach_v, n_v * reach_l);
            let facets = (alpha_squared * 0.5) * (hh * hh) / (spread * spread * hidden).max(1e-30);
            let grazing = fifth_power(hh.sqrt().times_plus(-0.5, 1.0));

            // Fresnel's law moves light from the head-on colours to a white highlight.
            let facets = Vectors([facets; 3]);
            let reflected = lerp(fused(self.head_on, facets, self.scattered), facets, grazing);
            total = fused(intensity * n_l, reflected, total);
        }
        total
    }
}
