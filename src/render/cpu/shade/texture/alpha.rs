//! Filtering alpha. It decides where holes are, so it is exactly the reference's, in floats.

use fearless_simd::prelude::*;

use super::fetch::{Addresses, Levels};
use super::map::FastMap;
use crate::render::cpu::Context;
use crate::render::cpu::lanes::{Floats, Ints, Lanes, bits, each, floats, pair};
use crate::render::cpu::level::dispatch;
use crate::render::cpu::shade::job::Job;

/// Sets each job's `alpha`.
pub(in crate::render::cpu::shade) fn alphas(context: &Context, jobs: &mut [Job]) {
    let mut addresses = Addresses::default();
    dispatch!(context.level, simd => for job in jobs.iter_mut() {
        let mut alpha = Floats::splat(simd, 1.0);
        for map in &context.materials[job.kind.material as usize].alphas {
            alpha *= trilinear(simd, map, job, &mut addresses);
        }
        job.alpha = alpha.into();
    });
}

#[inline(always)]
fn trilinear<S: Simd>(simd: S, map: &FastMap, job: &Job, addresses: &mut Addresses) -> Floats<S> {
    let (layout, used) = (&map.layout, job.place.pixels);
    let (uv, squared) = (
        layout.wrapped_uv(simd, job),
        layout.footprint_squared(simd, job),
    );
    let is_minified = bits(squared.simd_gt(1.0)) & used != 0;
    let level = match is_minified {
        true => layout.mip_level(squared),
        false => Floats::splat(simd, 0.0),
    };
    let finer: Ints<S> = level.to_int();
    let first = Lanes::from(finer).first_in(used);
    let is_shared = used & !bits(finer.simd_eq(first)) == 0;

    let mut alphas = [Floats::splat(simd, 0.0); 2];
    for (coarser, alpha) in (0..1 + i32::from(is_minified)).zip(&mut alphas) {
        let levels = match is_shared {
            true => layout.level(simd, first + coarser),
            false => layout.levels(finer + coarser),
        };
        *alpha = bilinear(map, levels, uv, addresses);
    }
    blend(alphas[0], alphas[1], level - floats(finer))
}

#[inline(always)]
fn bilinear<S: Simd>(
    map: &FastMap,
    levels: Levels<S>,
    uv: [Floats<S>; 2],
    addresses: &mut Addresses,
) -> Floats<S> {
    let position = map.layout.position(uv, levels.size);
    let corner = each!(k < 2 => position[k].floor());
    addresses.set(levels, pair(corner[0].to_int(), corner[1].to_int()));
    let texels = addresses.alphas(uv[0].simd, map.texture.texels());
    let [x, y] = each!(k < 2 => position[k] - corner[k]);
    let [lower, upper] = each!(row < 2 => {
        let [left, right] = each!(k < 2 => floats(texels[row][k]) / 255.0);
        blend(left, right, x)
    });
    blend(lower, upper, y)
}

#[inline(always)]
fn blend<S: Simd>(a: Floats<S>, b: Floats<S>, t: Floats<S>) -> Floats<S> {
    a + (b - a) * t
}
