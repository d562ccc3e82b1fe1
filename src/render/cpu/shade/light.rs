//! The last pass: from attributes to colours, as in `reference::shade` and `reference::light`.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use glam::Vec3;

use super::planes::{DIFFUSE, DISTANCE, NORMAL, SPECULAR, TINT};
use super::{Colours, Job};
use crate::render::cpu::Context;
use crate::render::cpu::batch::Role;
use crate::render::cpu::lanes::{
    Bits, Floats, Ints, LANE_X, LANE_Y, Vectors, each, floats, mask, polynomial, saturate,
};
use crate::render::{Shading, Specular, View};
use crate::{Material, srgb};

/// The settings that choose between branches in this pass.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::render::cpu) struct Mode {
    shading: Shading,
    specular: Specular,
    lights: usize,
    has_point_lights: bool,
    is_parallel: bool,
    use_ka: bool,
    has_tint: bool,
}

impl Mode {
    /// The defaults, for which the pass is compiled a second time with the branches taken out.
    const USUAL: Self = Self {
        shading: Shading::Phong,
        specular: Specular::Phong,
        lights: 1,
        has_point_lights: false,
        is_parallel: false,
        use_ka: false,
        has_tint: false,
    };

    pub fn of(view: &View) -> Self {
        Self {
            shading: view.settings.shading,
            specular: view.settings.specular,
            lights: view.lights.len(),
            has_point_lights: view.lights.iter().any(|light| light.is_point),
            is_parallel: view.projector.is_some(),
            use_ka: view.settings.use_ka,
            has_tint: !view.geometry.colours.is_empty(),
        }
    }
}

pub(super) fn run(context: &Context, jobs: &[Job], colours: &mut [Colours]) {
    if context.mode == Mode::USUAL {
        dispatch!(context.level, simd => shade_all(simd, context, Mode::USUAL, jobs, colours));
    } else {
        dispatch!(context.level, simd => shade_all(simd, context, context.mode, jobs, colours));
    }
}

#[inline(always)]
fn shade_all<S: Simd>(
    simd: S,
    context: &Context,
    mode: Mode,
    jobs: &[Job],
    colours: &mut [Colours],
) {
    for job in jobs {
        let colour = shade(simd, context, mode, job);
        let slot = &mut colours[job.slot];
        if job.pixels == Bits::MAX {
            *slot = each!(k < 4 => colour[k].into());
        } else {
            for k in 0..4 {
                slot[k].merge(mask(simd, job.pixels), colour[k]);
            }
        }
    }
}

#[inline(always)]
fn shade<S: Simd>(simd: S, context: &Context, mode: Mode, job: &Job) -> [Floats<S>; 4] {
    let view = context.view;
    let material = &view.geometry.materials[job.material as usize];
    let mut base = Vectors::splat(simd, context.materials[job.material as usize].diffuse);
    if material.colour_map.is_some() {
        base = base * Vectors::get(simd, &job.texels);
    }
    if mode.has_tint {
        base = base * Vectors::get(simd, &job.varyings[TINT..]);
    }

    let colour = match (job.role, mode.shading, view.settings.edges) {
        (Role::Surface, Shading::Phong, _) => lit(
            view,
            mode,
            material,
            base,
            light_pixels(simd, context, mode, material, job),
        ),
        (Role::Surface, Shading::Gouraud | Shading::Flat, _) => lit(
            view,
            mode,
            material,
            base,
            each!(k < 2 => Vectors::get(simd, &job.varyings[[DIFFUSE, SPECULAR][k]..])),
        ),
        (Role::Surface, Shading::Wireframe, _) => {
            return each!(k < 4 => Floats::splat(simd, view.background[k]));
        }
        (Role::Surface, Shading::Normals, _) => {
            let normal = Vectors::get(simd, &job.varyings[NORMAL..]).normalised();
            Vectors(each!(k < 3 => decode_srgb(normal.0[k] * 0.5 + 0.5)))
        }
        (Role::Surface, Shading::Depth, _) => {
            let [white, black] = view.depth_ramp;
            Vectors([decode_srgb((-job.varyings[DISTANCE].get(simd) + black) / (black - white)); 3])
        }
        (Role::Edge, _, Some(colour)) => Vectors::splat(simd, srgb::decode_rgb(colour)),
        (Role::Surface, Shading::Unlit, _) | (Role::Stroke | Role::Edge, ..) => base,
    };

    let [r, g, b] = each!(k < 3 => saturate(colour.0[k]));
    if view.blends() && job.role == Role::Surface {
        let opacity = job.texels[3].get(simd) * material.opacity;
        [r * opacity, g * opacity, b * opacity, opacity]
    } else {
        [r, g, b, Floats::splat(simd, 1.0)]
    }
}

#[inline(always)]
fn lit<S: Simd>(
    view: &View,
    mode: Mode,
    material: &Material,
    base: Vectors<S>,
    [diffuse, specular]: [Vectors<S>; 2],
) -> Vectors<S> {
    let (simd, settings) = (base.0[0].simd, view.settings);
    let (constant, ambient) = if mode.use_ka {
        (
            Vec3::from(material.emissive) + Vec3::from(material.ambient) * settings.ambient,
            0.0,
        )
    } else {
        (Vec3::from(material.emissive), settings.ambient)
    };
    Vectors::splat(simd, constant)
        + base * (diffuse + Floats::splat(simd, ambient))
        + Vectors::splat(simd, material.specular) * specular
}

/// Phong shading: the lights at each pixel.
#[inline(always)]
fn light_pixels<S: Simd>(
    simd: S,
    context: &Context,
    mode: Mode,
    material: &Material,
    job: &Job,
) -> [Vectors<S>; 2] {
    let view = context.view;
    // As `View::ray`.
    let [corner, step] = view.ray_grid;
    let [x, y] = each!(k < 2 => floats([LANE_X, LANE_Y][k].get(simd) + job.corner[k]) * step[k] + (corner[k] + 0.5 * step[k]));
    let distance = job.varyings[DISTANCE].get(simd);
    let (position, to_viewer) = match view.projector.filter(|_| mode.is_parallel) {
        Some(projector) => {
            let origin = Vectors([x, y, Floats::splat(simd, 0.0)]);
            (
                origin + Vectors::splat(simd, projector / -projector.z) * distance,
                Vectors::splat(simd, projector),
            )
        }
        None => (
            Vectors([x * distance, y * distance, -distance]),
            Vectors([-x, -y, Floats::splat(simd, 1.0)]),
        ),
    };
    let points = LitPoints {
        position,
        normal: Vectors::get(simd, &job.varyings[NORMAL..]),
        to_viewer,
        shininess: Floats::splat(simd, material.shininess),
        faintest: if context.has_modest_lights {
            context.materials[job.material as usize].faintest
        } else {
            0.0
        },
    };
    light_sums(view, mode, &points)
}

/// As `LitPoint`, but the directions may have any length.
pub(super) struct LitPoints<S: Simd> {
    pub position: Vectors<S>,
    pub normal: Vectors<S>,
    pub to_viewer: Vectors<S>,
    pub shininess: Floats<S>,
    /// A highlight is left out up to this alignment, which saves most blocks the power.
    pub faintest: f32,
}

/// The diffuse and the specular sum.
#[inline(always)]
pub(super) fn light_sums<S: Simd>(
    view: &View,
    mode: Mode,
    points: &LitPoints<S>,
) -> [Vectors<S>; 2] {
    let (simd, n, v) = (points.shininess.simd, points.normal, points.to_viewer);
    // Lengths are divided out last, so that the dot products need not wait for square roots.
    let [nn, vv] = each!(k < 2 => [n, v][k].dot([n, v][k]).max(f32::MIN_POSITIVE));
    let over_nn = nn.recip();
    let over_n = nn.sqrt() * over_nn;
    // Adding to minus zero changes nothing at all, so the compiler can leave it out.
    let [mut diffuse, mut specular] = [Vectors::splat(simd, -Vec3::ZERO); 2];
    for light in &view.lights[..mode.lights] {
        let (mut l, mut intensity) = (
            Vectors::splat(simd, light.vector),
            Vectors::splat(simd, light.intensity),
        );
        if mode.has_point_lights && light.is_point {
            let offset = l - points.position;
            let d = offset.dot(offset).max(f32::MIN_POSITIVE).sqrt();
            let [a0, a1, a2] = light.attenuation.to_array();
            (l, intensity) = (
                offset * d.recip(),
                intensity * polynomial(d, [a2, a1, a0]).recip(),
            );
        }

        let facing = n.dot(l);
        diffuse = diffuse + intensity * (facing * over_n).max_precise(0.0);
        // The alignment is `along` over the root of `squared`.
        let (along, squared) = match mode.specular {
            Specular::Phong => ((facing + facing) * n.dot(v) * over_nn - l.dot(v), vv),
            Specular::Blinn => {
                let halfway = l * vv.sqrt() + v;
                (n.dot(halfway) * over_n, halfway.dot(halfway))
            }
        };
        let least = squared * (points.faintest * points.faintest);
        let shines = facing.simd_gt(0.0) & (along * along.abs()).simd_gt(least);
        if shines.any_true() {
            let alignment_squared = (along * along / squared).min(1.0);
            let highlight = power(alignment_squared, points.shininess * 0.5);
            specular = specular + intensity * shines.select(highlight, Floats::splat(simd, 0.0));
        }
    }
    [diffuse, specular]
}

/// `x` to the power `y`, for `x` in 0..=1, within a thousandth wherever the result can be seen.
#[inline(always)]
fn power<S: Simd>(x: Floats<S>, y: Floats<S>) -> Floats<S> {
    // x = 2^exponent * (1 + t), with 1 + t between the roots of a half and of two.
    let bits: Ints<S> = x.bitcast();
    let exponent = (bits - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let t = (bits - (exponent << 23)).bitcast::<Floats<S>>() - 1.0;
    // Estrin's scheme: two short chains side by side, where Horner's rule has one long one.
    let tt = t * t;
    let high = tt * 0.261_138_83 + (t * -0.392_466_52 + 0.484_652_52);
    let log2 = (floats(exponent) + t * (t * -0.720_462_1 + 1.442_655_8)) + (tt * t) * high;

    let wanted = (log2 * y).max(-60.0);
    let whole = wanted.round_ties_even();
    let f = wanted - whole;
    let mantissa = (f * 0.693_261 + 0.999_928_06) + (f * f) * (f * 0.055_171_77 + 0.242_611_57);
    (mantissa.bitcast::<Ints<S>>() + (whole.to_int::<Ints<S>>() << 23)).bitcast()
}

#[inline(always)]
fn decode_srgb<S: Simd>(value: Floats<S>) -> Floats<S> {
    let value = saturate(value);
    let curved = power(
        (value + 0.055) * (1.0 / 1.055),
        Floats::splat(value.simd, 2.4),
    );
    value.simd_le(0.04045).select(value * (1.0 / 12.92), curved)
}
