//! The lights at sixteen points, as in `reference::light`.

use fearless_simd::prelude::*;
use glam::Vec3;

use super::Attributes;
use crate::render::cpu::lanes::{
    Floats, Ints, MultiplyAdd, Vectors, at_least, each, floats, fused, fused_dot, polynomial,
};
use crate::render::cpu::shadows::Factors;
use crate::render::{Shading, Specular, View, ViewLight};

/// The settings that choose between branches in lighting and colouring.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::render::cpu) struct Mode {
    pub(super) shading: Shading,
    pub(super) specular: Specular,
    pub(super) has_one_light: bool,
    pub(super) has_point_lights: bool,
    pub(super) is_parallel: bool,
    pub(super) is_skewed: bool,
    pub(super) use_ka: bool,
    pub(super) has_vertex_colours: bool,
    pub(super) blends: bool,
}

impl Mode {
    /// The defaults, for which the last pass is compiled a second time with the branches taken out.
    pub(super) const USUAL: Self = Self {
        shading: Shading::Phong,
        specular: Specular::Phong,
        has_one_light: true,
        has_point_lights: false,
        is_parallel: false,
        is_skewed: false,
        use_ka: false,
        has_vertex_colours: false,
        blends: false,
    };

    /// The same with Phong shading of directional lights, in Phong's own model.
    #[inline(always)]
    pub(super) fn with_phong_model(self) -> Self {
        Self {
            shading: Shading::Phong,
            specular: Specular::Phong,
            has_point_lights: false,
            is_skewed: false,
            ..self
        }
    }

    pub fn of(view: &View, attributes: Attributes) -> Self {
        Self {
            shading: view.settings.shading,
            specular: view.settings.specular,
            has_one_light: view.lights.len() == 1,
            has_point_lights: view.lights.iter().any(|light| light.is_point),
            is_parallel: view.projector.is_some(),
            is_skewed: view.ray_grid[2].x != 0.0,
            use_ka: view.settings.use_ka,
            has_vertex_colours: attributes.vertex_colour,
            blends: view.blends(),
        }
    }
}

/// As `LitPoint`, but the directions may have any length.
pub(super) struct LitPoints<'a, S: Simd> {
    pub position: Vectors<S>,
    pub normal: Vectors<S>,
    pub to_viewer: Vectors<S>,
    pub shininess: Floats<S>,
    /// Below this R.V or N.H a highlight is too faint to show, so most blocks skip [`power`].
    pub highlight_cutoff: f32,
    /// With shadows or occlusion.
    pub factors: Option<&'a Factors>,
}

/// The unit vector toward a light, and its intensity at these points.
#[inline(always)]
pub(super) fn arriving<S: Simd>(
    (index, light): (usize, &ViewLight),
    may_be_point: bool,
    points: &LitPoints<S>,
) -> (Vectors<S>, Vectors<S>) {
    let simd = points.shininess.simd;
    let [vector, mut intensity] =
        each!(k < 2 => Vectors::splat(simd, [light.vector, light.intensity][k]));
    if let Some(factors) = points.factors {
        intensity = intensity * factors.lights[index].get(simd);
    }
    if !(may_be_point && light.is_point) {
        return (vector, intensity);
    }
    let offset = vector - points.position;
    let d = offset.dot(offset).max(f32::MIN_POSITIVE).sqrt();
    let [a0, a1, a2] = light.attenuation.to_array();
    (
        offset * d.recip(),
        intensity * polynomial(d, [a2, a1, a0]).recip(),
    )
}

/// The diffuse light, and the specular light if there is any highlight.
#[inline(always)]
pub(super) fn light_terms<S: Simd>(
    lights: &[ViewLight],
    mode: Mode,
    points: &LitPoints<S>,
) -> (Vectors<S>, Option<Vectors<S>>) {
    let (simd, n, v) = (points.shininess.simd, points.normal, points.to_viewer);
    // Lengths are divided out last, so that the dot products need not wait for square roots.
    let nn = fused_dot(n, n).max(f32::MIN_POSITIVE);
    let over_nn = nn.recip();
    let over_n = nn.sqrt() * over_nn;
    // Adding to minus zero changes nothing at all, so the compiler can leave it out.
    let [mut diffuse, mut specular] = [Vectors::splat(simd, -Vec3::ZERO); 2];
    let mut has_highlight = false;
    for light in lights.iter().enumerate() {
        let (l, intensity) = arriving(light, mode.has_point_lights, points);

        let facing = fused_dot(n, l);
        diffuse = fused(
            intensity,
            Vectors([at_least(facing * over_n, 0.0); 3]),
            diffuse,
        );
        if points.highlight_cutoff >= 1.0 {
            continue;
        }
        // The alignment is `along` over the root of `squared`.
        let vv = fused_dot(v, v).max(f32::MIN_POSITIVE);
        let (along, squared) = match mode.specular {
            Specular::Phong => {
                let mirrored = (facing + facing) * fused_dot(n, v);
                (mirrored.times_plus(over_nn, -fused_dot(l, v)), vv)
            }
            Specular::Blinn => {
                let halfway = l * vv.sqrt() + v;
                (fused_dot(n, halfway) * over_n, fused_dot(halfway, halfway))
            }
        };
        let least = squared * (points.highlight_cutoff * points.highlight_cutoff);
        let is_aligned = (along * along.abs()).simd_gt(least);
        if is_aligned.any_true() {
            let shines = is_aligned & facing.simd_gt(0.0);
            has_highlight = true;
            let alignment_squared = (along * along / squared).min(1.0);
            let highlight = power(alignment_squared, points.shininess * 0.5);
            specular = specular + intensity * shines.select(highlight, Floats::splat(simd, 0.0));
        }
    }
    (diffuse, has_highlight.then_some(specular))
}

/// `x` to the power `y`, for `x` in 0..=1, within a thousandth wherever the result can be seen.
#[inline(always)]
pub(super) fn power<S: Simd>(x: Floats<S>, y: Floats<S>) -> Floats<S> {
    // x = 2^exponent * (1 + t), with 1 + t between sqrt(1/2) and sqrt(2).
    let bits: Ints<S> = x.bitcast();
    let exponent = (bits - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let t = (bits - (exponent << 23)).bitcast::<Floats<S>>() - 1.0;
    // Estrin's scheme: two short chains side by side, where Horner's rule has one long one.
    let tt = t * t;
    let high = tt.times_plus(0.261_138_83, t.times_plus(-0.392_466_52, 0.484_652_52));
    let low = t.times_plus(t.times_plus(-0.720_462_1, 1.442_655_8), floats(exponent));
    let log2 = (tt * t).times_plus(high, low);

    let wanted = (log2 * y).max(-60.0);
    let whole = wanted.round_ties_even();
    let f = wanted - whole;
    let [low, high] = [
        f.times_plus(0.693_261, 0.999_928_06),
        f.times_plus(0.055_171_77, 0.242_611_57),
    ];
    let mantissa = (f * f).times_plus(high, low);
    (mantissa.bitcast::<Ints<S>>() + (whole.to_int::<Ints<S>>() << 23)).bitcast()
}
