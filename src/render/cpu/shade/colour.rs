//! The last pass: from attributes to colours, as in `reference::shade`.

use fearless_simd::prelude::*;
use glam::{Vec2, Vec3};

use super::Colours;
use super::batch_record::Kind;
use super::job::{Job, are_alike};
use super::light::{LitPoints, Mode, light_terms, power};
use crate::base::srgb;
use crate::render::cpu::Context;
use crate::render::cpu::batch::Role;
use crate::render::cpu::lanes::{Bits, Floats, MultiplyAdd, Vectors, each, fused, mask, saturate};
use crate::render::cpu::level::dispatch;
use crate::render::{Shading, View, ViewLight};

pub(super) fn run(context: &Context, jobs: &[Job], colours: &mut [Colours]) {
    // Each call is compiled on its own, without the branches that its constants decide.
    let mode = context.mode;
    if mode == Mode::USUAL {
        dispatch!(context.level, simd => shade_all(simd, context, Mode::USUAL, jobs, colours));
    } else if mode == mode.with_phong_model() {
        dispatch!(context.level, simd => shade_all(simd, context, mode.with_phong_model(), jobs, colours));
    } else {
        dispatch!(context.level, simd => shade_all(simd, context, mode, jobs, colours));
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
    for alike in jobs.chunk_by(are_alike) {
        let (view, Kind { material, role }) = (context.view, alike[0].kind);
        let surface = Surface::of(context, mode, material as usize);
        let is_lit = matches!(
            mode.shading,
            Shading::Phong | Shading::Gouraud | Shading::Flat
        );
        if role == Role::Surface && is_lit && !context.materials[material as usize].plain.unlit {
            for job in alike {
                put(
                    lit(simd, view, mode, &surface, job),
                    surface.opacity,
                    job,
                    colours,
                );
            }
        } else {
            for job in alike {
                unlit(simd, view, mode, &surface, job, colours);
            }
        }
    }
}

/// All that lighting needs of a material and of the view, copied out once for a run of jobs.
pub(super) struct Surface {
    diffuse: [f32; 3],
    has_map: bool,
    specular: [f32; 3],
    shininess: f32,
    highlight_cutoff: f32,
    /// The emissive term, plus the ambient term if that uses `Ka`.
    constant: Vec3,
    /// Otherwise, the ambient light that multiplies the base colour.
    ambient: f32,
    /// `None` where nothing is blended.
    pub opacity: Option<f32>,
    ray_grid: [Vec2; 3],
    first_light: Option<ViewLight>,
}

impl Surface {
    #[inline(always)]
    pub fn of(context: &Context, mode: Mode, index: usize) -> Self {
        let (view, fast) = (context.view, &context.materials[index]);
        let (material, ambient) = (&fast.plain, view.ambient);
        let emissive = Vec3::from(material.emissive);
        let (constant, ambient) = if mode.use_ka {
            (emissive + Vec3::from(material.ambient) * ambient, 0.0)
        } else {
            (emissive, ambient)
        };
        Self {
            diffuse: material.diffuse,
            has_map: fast.colour.is_some(),
            specular: material.specular,
            shininess: material.shininess,
            highlight_cutoff: if context.light_cannot_exceed_one || material.specular == [0.0; 3] {
                fast.highlight_cutoff
            } else {
                0.0
            },
            constant,
            ambient,
            opacity: (mode.blends && fast.is_transparent).then_some(material.opacity),
            ray_grid: view.ray_grid,
            first_light: mode.has_one_light.then(|| view.lights[0]),
        }
    }

    #[inline(always)]
    pub fn base<S: Simd>(&self, simd: S, mode: Mode, job: &Job) -> Vectors<S> {
        let mut base = Vectors::splat(simd, self.diffuse);
        if self.has_map {
            base = base * Vectors::get(simd, &job.texels);
        }
        if mode.has_vertex_colours {
            base = base * Vectors::get(simd, &job.vertex_colour);
        }
        base
    }
}

/// Writes a job's pixels to its slot.
#[inline(always)]
pub(super) fn put<S: Simd>(
    colour: Vectors<S>,
    opacity: Option<f32>,
    job: &Job,
    colours: &mut [Colours],
) {
    let ([r, g, b], simd) = (each!(k < 3 => saturate(colour.0[k])), colour.0[0].simd);
    let colour = match opacity {
        Some(opacity) => {
            let opacity = job.alpha.get(simd) * opacity;
            [r * opacity, g * opacity, b * opacity, opacity]
        }
        None => [r, g, b, Floats::splat(simd, 1.0)],
    };
    put_premultiplied(colour, job, colours);
}

#[inline(always)]
fn put_premultiplied<S: Simd>(colour: [Floats<S>; 4], job: &Job, colours: &mut [Colours]) {
    let (slot, pixels) = (&mut colours[job.place.slot as usize], job.place.pixels);
    if pixels == Bits::MAX {
        *slot = each!(k < 4 => colour[k].into());
    } else {
        for k in 0..4 {
            slot[k].merge(mask(colour[k].simd, pixels), colour[k]);
        }
    }
}

/// Strokes, and surfaces in the modes that have no lights.
#[inline(always)]
fn unlit<S: Simd>(
    simd: S,
    view: &View,
    mode: Mode,
    surface: &Surface,
    job: &Job,
    colours: &mut [Colours],
) {
    let colour = match (job.kind.role, mode.shading, view.settings.edges) {
        (Role::Surface, Shading::Wireframe, _) => {
            let background = each!(k < 4 => Floats::splat(simd, view.background[k]));
            return put_premultiplied(background, job, colours);
        }
        (Role::Surface, Shading::Normals, _) => {
            let normal = Vectors::get(simd, &job.normal).normalised();
            Vectors(each!(k < 3 => decode_srgb(normal.0[k] * 0.5 + 0.5)))
        }
        (Role::Surface, Shading::Depth, _) => {
            let [white, black] = view.depth_ramp;
            Vectors([decode_srgb((-job.distance.get(simd) + black) / (black - white)); 3])
        }
        (Role::Edge, _, Some(colour)) => Vectors::splat(simd, srgb::decode_rgb(colour)),
        _ => surface.base(simd, mode, job),
    };
    let opacity = surface.opacity.filter(|_| job.kind.role == Role::Surface);
    put(colour, opacity, job, colours);
}

#[inline(always)]
fn lit<S: Simd>(simd: S, view: &View, mode: Mode, surface: &Surface, job: &Job) -> Vectors<S> {
    let (diffuse, specular) = if mode.shading == Shading::Phong {
        let lights = if mode.has_one_light {
            surface.first_light.as_slice()
        } else {
            &view.lights
        };
        light_terms(lights, mode, &lit_points(simd, view, mode, surface, job))
    } else {
        let [diffuse, specular] = each!(k < 2 => Vectors::get(simd, &job.light_terms[k]));
        (diffuse, Some(specular))
    };
    let diffuse = diffuse + Floats::splat(simd, surface.ambient);
    let matt = fused(
        surface.base(simd, mode, job),
        diffuse,
        Vectors::splat(simd, surface.constant),
    );
    match specular {
        Some(specular) => fused(Vectors::splat(simd, surface.specular), specular, matt),
        None => matt,
    }
}

/// A job's pixels, for Phong shading.
#[inline(always)]
pub(super) fn lit_points<S: Simd>(
    simd: S,
    view: &View,
    mode: Mode,
    surface: &Surface,
    job: &Job,
) -> LitPoints<'static, S> {
    // As `View::ray`, reversed.
    let [corner, right, down] = surface.ray_grid;
    let [column, row] = each!(k < 2 => job.place.float_pixels(simd, k));
    let mut x = column.times_plus(-right.x, -corner.x - 0.5 * (right.x + down.x));
    let y = row.times_plus(-down.y, -corner.y - 0.5 * down.y);
    if mode.is_skewed {
        x -= row * down.x;
    }
    let distance = job.distance.get(simd);
    let (position, to_viewer) = match view.projector.filter(|_| mode.is_parallel) {
        Some(projector) => {
            let origin = Vectors([-x, -y, Floats::splat(simd, 0.0)]);
            (
                origin + Vectors::splat(simd, projector / -projector.z) * distance,
                Vectors::splat(simd, projector),
            )
        }
        None => {
            let to_viewer = Vectors([x, y, Floats::splat(simd, 1.0)]);
            (to_viewer * -distance, to_viewer)
        }
    };
    LitPoints {
        position,
        normal: Vectors::get(simd, &job.normal),
        to_viewer,
        shininess: Floats::splat(simd, surface.shininess),
        highlight_cutoff: surface.highlight_cutoff,
        factors: None,
    }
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
