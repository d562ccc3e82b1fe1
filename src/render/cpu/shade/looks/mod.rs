//! The last pass for all that goes beyond Phong's model with a colour map: the other maps,
//! metallic-roughness, an environment, shadows, occlusion and tone mapping. Frames with none of
//! these never come here.

mod environment;
mod material;
mod metallic_roughness;
mod tone_map;

use fearless_simd::prelude::*;

use super::batch_record::Kind;
use super::colour::{self, Surface};
use super::job::{Job, are_alike};
use super::light::{LitPoints, light_terms};
use super::{Colours, FastMaterial};
use crate::render::cpu::Context;
use crate::render::cpu::arena::Arena;
use crate::render::cpu::batch::Role;
use crate::render::cpu::lanes::{Floats, Lanes, Vectors, each, fused, fused_dot as dot};
use crate::render::cpu::level::dispatch;
use crate::render::cpu::shadows::Factors;
use crate::render::{Shading, View};
use crate::{MapSlot, ToneMap};
use environment::Reflection;
pub(super) use material::{Looks, MOST_MAPS, tangents};

/// Whether a frame needs this pass for any of its materials.
pub(in crate::render::cpu) fn has_looks(view: &View, materials: &[&FastMaterial]) -> bool {
    matches!(
        view.settings.shading,
        Shading::Phong | Shading::Gouraud | Shading::Flat
    ) && (affects_all(view) || materials.iter().any(|material| !material.looks.is_plain()))
}

fn affects_all(view: &View) -> bool {
    view.environment.is_some()
        || view.has_mask()
        || view.exposure != 1.0
        || view.settings.tone_map != ToneMap::None
}

fn is_lit(context: &Context, kind: Kind) -> bool {
    context.has_looks
        && kind.role == Role::Surface
        && !context.materials[kind.material as usize].plain.unlit
}

#[derive(Default)]
pub(super) struct Pass {
    /// One for each job of a run.
    points: Arena<Points>,
}

/// What the first steps hand on to the last.
#[derive(Default)]
struct Points {
    /// Unit vectors in view space.
    normal: [Lanes<f32>; 3],
    to_viewer: [Lanes<f32>; 3],
    reflection: Reflection,
    factors: Factors,
}

impl Pass {
    /// Takes the place of [`colour::run`], to which it leaves the plain surfaces.
    pub fn run(&mut self, context: &Context, jobs: &[Job], colours: &mut [Colours]) {
        for alike in jobs.chunk_by(are_alike) {
            let (view, kind) = (context.view, alike[0].kind);
            let material = context.materials[kind.material as usize];
            if !is_lit(context, kind) || (material.looks.is_plain() && !affects_all(view)) {
                colour::run(context, alike, colours);
                continue;
            }
            let surface = &Surface::of(context, context.mode, kind.material as usize);
            self.points.set_len(alike.len());
            let points = &mut self.points[..];
            if view.settings.shading == Shading::Phong {
                dispatch!(context.level, simd => for (job, points) in alike.iter().zip(&mut *points) {
                    let plain = colour::lit_points(simd, view, context.mode, surface, job);
                    points.normal = stored(material.looks.normal(plain.normal, job));
                    points.to_viewer = stored(plain.to_viewer.normalised());
                });
            }
            if let Some(mask) = &view.shadows.mask {
                dispatch!(context.level, simd => for (job, points) in alike.iter().zip(&mut *points) {
                    points.factors.read(view, mask, job.pixels(simd), job.distance.get(simd));
                });
            }
            if let Some(environment) = view
                .environment
                .as_ref()
                .filter(|_| material.looks.mirrors())
            {
                environment::reflections(context, environment, &material.looks, alike, points);
            }
            dispatch!(context.level, simd => for (job, points) in alike.iter().zip(&*points) {
                let light = lit(simd, context, material, surface, job, points);
                colour::put(tone_map::apply(view, light), surface.opacity, job, colours);
            });
        }
    }
}

/// As `reference::shade::Shader::terms`, summed.
#[inline(always)]
fn lit<S: Simd>(
    simd: S,
    context: &Context,
    material: &FastMaterial,
    surface: &Surface,
    job: &Job,
    points: &Points,
) -> Vectors<S> {
    let (view, mode, looks, plain) = (context.view, context.mode, &material.looks, &material.plain);
    let base = surface.base(simd, mode, job);
    let point = LitPoints {
        normal: Vectors::get(simd, &points.normal),
        to_viewer: Vectors::get(simd, &points.to_viewer),
        factors: view.shadows.mask.as_ref().map(|_| &points.factors),
        ..colour::lit_points(simd, view, mode, surface, job)
    };
    let (direct, ambient);
    if let Some(model) = plain
        .metallic_roughness
        .filter(|_| mode.shading == Shading::Phong)
    {
        let metallic = looks.number(simd, job, MapSlot::Metallic, 2) * model.metallic;
        let here = metallic_roughness::Points::new(base, metallic, looks.roughness(simd, job));
        direct = here.light(view, &point);
        ambient = match &view.environment {
            Some(environment) => {
                environment::on_metallic_roughness(environment, &here, &point, &points.reflection)
            }
            None => base * Floats::splat(simd, view.ambient),
        };
    } else {
        let (diffuse, specular) = match mode.shading {
            Shading::Phong => light_terms(&view.lights, mode, &point),
            _ => {
                let [diffuse, specular] = each!(k < 2 => match point.factors {
                    Some(factors) => Vectors::get(simd, &job.light_terms[k]) * factors.of_all_lights(simd, view),
                    None => Vectors::get(simd, &job.light_terms[k]),
                });
                (diffuse, Some(specular))
            }
        };
        let highlight = looks.colour(simd, job, MapSlot::Specular, plain.specular);
        direct = match specular {
            Some(specular) => fused(highlight, specular, base * diffuse),
            None => base * diffuse,
        };
        let scattered = match mode.use_ka && plain.metallic_roughness.is_none() {
            true => Vectors::splat(simd, plain.ambient),
            false => base,
        };
        ambient = match &view.environment {
            Some(environment) => environment::on_phong(
                environment,
                looks,
                [scattered, highlight],
                &point,
                &points.reflection,
            ),
            None => scattered * Floats::splat(simd, view.ambient),
        };
    }
    let emissive = looks.colour(simd, job, MapSlot::Emission, plain.emissive);
    let mut occlusion = looks.occlusion(simd, job);
    if let Some(factors) = point.factors {
        occlusion *= factors.ambient.get(simd);
    }
    fused(ambient, Vectors([occlusion; 3]), direct + emissive)
}

#[inline(always)]
fn stored<S: Simd>(vectors: Vectors<S>) -> [Lanes<f32>; 3] {
    each!(k < 3 => vectors.0[k].into())
}

#[inline(always)]
fn lerp<S: Simd>(a: Vectors<S>, b: Vectors<S>, t: Floats<S>) -> Vectors<S> {
    fused(b - a, Vectors([t; 3]), a)
}

#[inline(always)]
fn fifth_power<S: Simd>(x: Floats<S>) -> Floats<S> {
    (x * x) * (x * x) * x
}
