//! The second pass: trilinear filtering, as in `reference::texture`.
//!
//! A run of jobs is *located* first, which finds each pixel's texels and their weights, and then
//! *filtered*. All the texels are asked for before any is used, so the waits for memory overlap.

mod alpha;
mod fetch;
mod map;

use fearless_simd::i16x32;
use fearless_simd::prelude::*;

use super::job::{Job, are_alike};
use crate::render::cpu::Context;
use crate::render::cpu::arena::Arena;
use crate::render::cpu::lanes::{
    Floats, Ints, Lanes, Shorts, bits, each, floats, high_pair, high_product, pair,
};
use crate::render::cpu::level::dispatch;
use crate::scene::{SQUARED_WHITE, Texels};
pub(super) use alpha::alphas;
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
    /// By column: the lower texel's weight in the low half of a lane, and the upper's in the high.
    weights: [Lanes<i32>; 2],
}

impl Sampler {
    /// Sets `texels` and `maps` in each job whose material has such maps.
    pub fn colours(&mut self, context: &Context, jobs: &mut [Job]) {
        for alike in jobs.chunk_by_mut(are_alike) {
            let material = &context.materials[alike[0].kind.material as usize];
            if let Some(map) = &material.colour {
                self.locate(context, map, alike);
                self.filter(context, map, alike, None);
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
                self.filter(context, map, alike, Some(index));
            }
        }
    }

    fn locate(&mut self, context: &Context, map: &FastMap, jobs: &[Job]) {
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
                tap.addresses.prefetch(map.texture.texels());
            }
        }
    }

    /// Writes red, green and blue, from 0 to 1, to one of each job's `maps`, or else to its `texels`.
    /// The jobs must be those that were located last, in this map or in one with the same layout.
    fn filter(&self, context: &Context, map: &FastMap, jobs: &mut [Job], place: Option<usize>) {
        let (footprints, texels) = (&self.footprints[..], map.texture.texels());
        if map.is_linear {
            dispatch!(context.level, simd => filter(simd, texels, true, footprints, jobs, place));
        } else {
            dispatch!(context.level, simd => filter(simd, texels, false, footprints, jobs, place));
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
        let uv = layout.wrapped_uv(simd, job);
        if !footprint.is_minified {
            let whole = Ints::splat(simd, WHOLE_WEIGHT);
            footprint.taps[0].set(layout, layout.level(simd, 0), uv, whole);
            continue;
        }
        let level = footprint.level.get(simd);
        let finer: Ints<S> = level.to_int();
        let coarser: Ints<S> = ((level - floats(finer)) * WHOLE_WEIGHT as f32).to_int();
        let weights = [-coarser + WHOLE_WEIGHT, coarser];
        if let Some(finer) = footprint.shared_level {
            each!(k < 2 => footprint.taps[k].set(layout, layout.level(simd, finer + k as i32), uv, weights[k]));
        } else {
            each!(k < 2 => footprint.taps[k].set(layout, layout.levels(finer + k as i32), uv, weights[k]));
        }
    }
}

#[inline(always)]
fn filter<S: Simd>(
    simd: S,
    texels: &Texels,
    is_linear: bool,
    footprints: &[Footprint],
    jobs: &mut [Job],
    place: Option<usize>,
) {
    let white = if is_linear { 255.0 } else { SQUARED_WHITE };
    let scale = 1.0 / (white * WHOLE_WEIGHT as f32);
    for (footprint, job) in footprints.iter().zip(jobs) {
        let mut sums = [Ints::splat(simd, 0); 3];
        for tap in footprint.taps() {
            let columns = tap.addresses.colours(simd, texels);
            each!(column < 2 => {
                let weights: i16x32<S> = tap.weights[column].get(simd).bitcast();
                let channels = channels(columns[column], is_linear);
                sums = each!(k < 3 => sums[k] + weights.pairwise_dot_product(channels[k].bitcast::<i16x32<S>>()));
            });
        }
        let colour = place.map_or(&mut job.texels, |place| &mut job.maps[place]);
        *colour = each!(k < 3 => (floats(sums[k]) * scale).into());
    }
}

/// Red, green and blue in linear light, from a texel's two numbers.
#[inline(always)]
fn channels<S: Simd>([first, second]: [Shorts<S>; 2], is_linear: bool) -> [Shorts<S>; 3] {
    if is_linear {
        return [first & 0xff, first >> 8, second];
    }
    let roots = [first, second, (first << 11) + (second << 6)];
    each!(k < 3 => high_product(roots[k], roots[k]))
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
    ) {
        // In fixed point: the texel in the high half, and the way to the next in the low.
        let [x, y] = layout.fixed_position(uv, levels.size);
        let rows = high_product(pair(!y, y), pair(weight, weight));
        let right = high_product(rows, pair(x, x));
        self.weights = each!(k < 2 => [rows - right, right][k].bitcast::<Ints<S>>().into());
        self.addresses.set(levels, high_pair(x, y));
    }
}
