//! The second pass: trilinear filtering, as in `reference::texture`.
//!
//! A run of jobs is *located* first, which finds each pixel's texels and their weights, and then
//! *filtered*. All the texels are asked for before any is used, so the waits for memory overlap.

mod alpha;
mod decode;
mod fetch;
mod map;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i16x32};

use super::job::{Job, are_alike};
use crate::render::cpu::Context;
use crate::render::cpu::arena::Arena;
use crate::render::cpu::lanes::{
    Bits, Floats, Ints, Lanes, Shorts, bits, each, floats, high_pair, high_product, pair,
};
use crate::scene::MipLevel;
pub(super) use alpha::alphas;
use decode::{WHITE, decode};
use fetch::{Addresses, Levels};
pub(super) use map::FastMap;
use map::Layout;

/// What the weights of a pixel's texels add up to, as signed 16-bit numbers.
const WHOLE_WEIGHT: i32 = 32_767;

#[derive(Default)]
pub(super) struct Sampler {
    /// One for each of the jobs that were located last.
    footprints: Arena<Footprint>,
}

/// Where a job's pixels fall in a texture.
#[derive(Default)]
struct Footprint {
    /// On the finer mip level and, if any pixel is minified, on the coarser.
    taps: [Tap; 2],
    is_minified: bool,
    level: Lanes<f32>,
    /// The finer level, if all the pixels share it.
    shared_level: Option<i32>,
}

/// A bilinear sample for each pixel of a job.
#[derive(Default)]
struct Tap {
    addresses: Addresses,
    /// By row: the left texel's weight in the low half of a lane, and the right's in the high.
    weights: [Lanes<i32>; 2],
}

impl Sampler {
    /// Sets `texels` and `maps` in each job whose material has such maps.
    pub fn colours(&mut self, context: &Context, jobs: &mut [Job]) {
        for alike in jobs.chunk_by_mut(are_alike) {
            let material = &context.materials[alike[0].kind.material as usize];
            if let Some(map) = &material.colour {
                self.locate(context, map, alike);
                self.filter(context, map, alike, &|job| &mut job.texels);
            }
            let mut previous = material.colour.as_ref();
            for (index, map) in material.looks.maps_for(context, alike[0].kind).enumerate() {
                // Maps of one size and placement share their addresses and weights.
                match previous
                    .replace(map)
                    .is_some_and(|other| other.layout == map.layout)
                {
                    true => self.prefetch(map),
                    false => self.locate(context, map, alike),
                }
                self.filter(context, map, alike, &|job| &mut job.maps[index]);
            }
        }
    }

    pub fn locate(&mut self, context: &Context, map: &FastMap, jobs: &[Job]) {
        self.footprints.set_len(jobs.len());
        let footprints = &mut self.footprints[..];
        if map.layout.is_usual() {
            dispatch!(context.level, simd => locate(simd, &map.layout.as_usual(), jobs, footprints));
        } else {
            dispatch!(context.level, simd => locate(simd, &map.layout, jobs, footprints));
        }
        self.prefetch(map);
    }

    fn prefetch(&self, map: &FastMap) {
        for footprint in self.footprints.iter() {
            for tap in footprint.taps() {
                tap.addresses.prefetch(map.texture.levels());
            }
        }
    }

    /// Writes red, green and blue, from 0 to 1, to one field of each job. The jobs must be those
    /// that were located last, in this map or in one with the same size and placement.
    pub fn filter(
        &self,
        context: &Context,
        map: &FastMap,
        jobs: &mut [Job],
        field: &dyn Fn(&mut Job) -> &mut [Lanes<f32>; 3],
    ) {
        let (footprints, levels) = (&self.footprints[..], map.texture.levels());
        if map.is_linear {
            dispatch!(context.level, simd => filter(simd, levels, true, footprints, jobs, field));
        } else {
            dispatch!(context.level, simd => filter(simd, levels, false, footprints, jobs, field));
        }
    }
}

#[inline(always)]
fn locate<S: Simd>(simd: S, layout: &Layout, jobs: &[Job], footprints: &mut [Footprint]) {
    // Each test has a loop of its own, so that its result is ready when the next branches on it.
    for (job, footprint) in jobs.iter().zip(&mut *footprints) {
        let squared = layout.footprint_squared(simd, job);
        footprint.is_minified = bits(squared.simd_gt(1.0)) & job.place.pixels != 0;
        footprint.level = squared.into();
    }
    for (job, footprint) in jobs.iter().zip(&mut *footprints) {
        if footprint.is_minified {
            let (level, used) = (
                layout.mip_level(footprint.level.get(simd)),
                job.place.pixels,
            );
            let finer: Ints<S> = level.to_int();
            let first = Lanes::from(finer).first_in(used);
            footprint.level = level.into();
            footprint.shared_level = (used & !bits(finer.simd_eq(first)) == 0).then_some(first);
        }
    }
    for (job, footprint) in jobs.iter().zip(footprints) {
        let (uv, used) = (layout.wrapped_uv(simd, job), job.place.pixels);
        if !footprint.is_minified {
            let whole = Ints::splat(simd, WHOLE_WEIGHT);
            footprint.taps[0].set(layout, Levels::all(simd, 0), uv, whole, used);
            continue;
        }
        let level = footprint.level.get(simd);
        let finer: Ints<S> = level.to_int();
        let coarser: Ints<S> = ((level - floats(finer)) * WHOLE_WEIGHT as f32).to_int();
        let weights = [-coarser + WHOLE_WEIGHT, coarser];
        if let Some(finer) = footprint.shared_level {
            each!(k < 2 => {
                let levels = Levels::all(simd, layout.last_level.min(finer + k as i32));
                footprint.taps[k].set(layout, levels, uv, weights[k], used);
            });
        } else {
            each!(k < 2 => {
                let levels = Levels { each: (finer + k as i32).min(layout.last_level), shared: None };
                footprint.taps[k].set(layout, levels, uv, weights[k], used);
            });
        }
    }
}

#[inline(always)]
fn filter<S: Simd>(
    simd: S,
    levels: &[MipLevel],
    is_linear: bool,
    footprints: &[Footprint],
    jobs: &mut [Job],
    field: &dyn Fn(&mut Job) -> &mut [Lanes<f32>; 3],
) {
    let scale = 1.0 / (f32::from(WHITE) * WHOLE_WEIGHT as f32);
    for (footprint, job) in footprints.iter().zip(jobs) {
        let (colour, mut sums) = (field(job), [Ints::splat(simd, 0); 3]);
        for tap in footprint.taps() {
            let texels = tap.addresses.fetch(simd, levels);
            each!(row < 2 => {
                let weights: i16x32<S> = tap.weights[row].get(simd).bitcast();
                let channels = channels(texels[row]);
                sums = each!(k < 3 => {
                    sums[k] + weights.pairwise_dot_product(decode(channels[k], is_linear).bitcast::<i16x32<S>>())
                });
            });
        }
        *colour = each!(k < 3 => (floats(sums[k]) * scale).into());
    }
}

/// By channel: a left and a right texel's bytes side by side, as [`decode`] takes them.
#[inline(always)]
fn channels<S: Simd>([left, right]: [Ints<S>; 2]) -> [Shorts<S>; 3] {
    let [red_green, blue_alpha] = [pair(left, right), high_pair(left, right)];
    [red_green << 8, red_green & 0xff00, blue_alpha << 8]
}

impl Footprint {
    #[inline(always)]
    fn taps(&self) -> &[Tap] {
        &self.taps[..1 + usize::from(self.is_minified)]
    }
}

impl Tap {
    /// `weight` is the share of [`WHOLE_WEIGHT`] that these levels have.
    #[inline(always)]
    fn set<S: Simd>(
        &mut self,
        layout: &Layout,
        levels: Levels<S>,
        uv: [Floats<S>; 2],
        weight: Ints<S>,
        used: Bits,
    ) {
        let size = layout.sizes(levels.each);
        let position = layout.position(uv, size);
        // In fixed point: the texel in the high half, and the way to the next in the low.
        let [x, y]: [Ints<S>; 2] = each!(k < 2 => (position[k] * 65_536.0).to_int());
        let columns = high_product(pair(!x, x), pair(weight, weight));
        let upper = high_product(columns, pair(y, y));
        self.weights = each!(row < 2 => [columns - upper, upper][row].bitcast::<Ints<S>>().into());
        self.addresses.set(levels, size, [x >> 16, y >> 16], used);
    }
}
