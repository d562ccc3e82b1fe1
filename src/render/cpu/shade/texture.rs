//! The second pass: trilinear filtering, as in `reference::texture`.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::Job;
use super::materials::{FastMap, Texels};
use super::planes::UV;
use crate::render::cpu::lanes::{
    self, Floats, Ints, Lanes, Mask, bits, each, floats, mask, permute, polynomial,
};
use crate::render::cpu::pool::Pool;
use crate::render::cpu::{Context, prefetch};
use crate::render::rules::interpolate::LOG2_TERMS;

/// Neighbouring pixels mostly share a cache line, so two from each row and column are enough.
const PREFETCHED_LANES: [usize; 8] = [0, 3, 5, 6, 9, 10, 12, 15];

/// A bilinear sample for each pixel of a job, from one of its two mip levels.
#[derive(Default)]
pub(super) struct Tap {
    job: usize,
    /// Whether it is added to the finer level's.
    is_second: bool,
    addresses: Lanes<i32>,
    fractions: [Lanes<f32>; 2],
    weight: Lanes<f32>,
}

impl Tap {
    #[inline(always)]
    fn set<S: Simd>(
        &mut self,
        job: usize,
        is_second: bool,
        (addresses, fractions): (Ints<S>, [Floats<S>; 2]),
        weight: Floats<S>,
    ) {
        (self.job, self.is_second) = (job, is_second);
        (self.addresses, self.weight) = (addresses.into(), weight.into());
        self.fractions = each!(k < 2 => fractions[k].into());
    }
}

/// Sets the colour in `texels` of each job that has a colour map. All the texels are asked for
/// before any is used, so that the waits for memory overlap.
pub(super) fn colours(context: &Context, jobs: &mut [Job], taps: &mut Pool<Tap>) {
    taps.clear();
    dispatch!(context.level, simd => for (index, job) in jobs.iter().enumerate() {
        if let Some(map) = &context.materials[job.material as usize].colour {
            add_taps(simd, map, job, index, taps);
        }
    });
    for tap in taps.iter() {
        if let Some(map) = &context.materials[jobs[tap.job].material as usize].colour {
            for lane in PREFETCHED_LANES {
                let address = tap.addresses.0[lane] as u32 as usize;
                prefetch::line(map.texels.words.as_ptr().wrapping_add(address));
            }
        }
    }
    dispatch!(context.level, simd => for tap in taps.iter() {
        let job = &mut jobs[tap.job];
        if let Some(map) = &context.materials[job.material as usize].colour {
            filter_colour(simd, &map.texels, tap, job);
        }
    });
}

/// Sets the alpha in each job's `texels`. It decides where holes are, so it is exactly the
/// reference's.
pub(super) fn alphas(context: &Context, jobs: &mut [Job]) {
    dispatch!(context.level, simd => for job in jobs.iter_mut() {
        let mut alpha = Floats::splat(simd, 1.0);
        for map in &context.materials[job.material as usize].alphas {
            let footprint = Footprint::of(map, job, mip_level(map, squared_reach(simd, map, job)));
            let [fine, coarse] = each!(k < 2 => {
                let (addresses, [x, y]) = footprint.locate(map, k as i32);
                let [lower_left, upper_left, lower_right, upper_right] = fetch(simd, &map.texels, &addresses.into());
                blend(blend(lower_left, lower_right, x), blend(upper_left, upper_right, x), y)
            });
            alpha *= blend(fine, coarse, footprint.toward_coarser);
        }
        job.texels[3] = alpha.into();
    });
}

/// The square of the longer side of each pixel's footprint, in texels.
#[inline(always)]
fn squared_reach<S: Simd>(simd: S, map: &FastMap, job: &Job) -> Floats<S> {
    let [x, y] = each!(axis < 2 => {
        let [u, v] = each!(k < 2 => job.uv_steps[axis][k].get(simd) * map.texels_in_unit[k]);
        u * u + v * v
    });
    x.max_precise(y)
}

#[inline(always)]
fn mip_level<S: Simd>(map: &FastMap, squared_reach: Floats<S>) -> Floats<S> {
    (log2(squared_reach.max_precise(1.0)) * 0.5).min(map.texels.last_level as f32)
}

/// Where a job's pixels fall in a texture.
struct Footprint<S: Simd> {
    pixels: Mask<S>,
    /// From 0 to 1, unless the map is clamped.
    uv: [Floats<S>; 2],
    finer: Ints<S>,
    toward_coarser: Floats<S>,
}

impl<S: Simd> Footprint<S> {
    #[inline(always)]
    fn of(map: &FastMap, job: &Job, level: Floats<S>) -> Self {
        let simd = level.simd;
        let uv = each!(k < 2 => {
            let moved = job.varyings[UV + k].get(simd) * map.scale[k] + map.offset[k];
            if map.clamp { moved } else { moved - moved.floor() }.max_precise(0.0)
        });
        let finer: Ints<S> = level.to_int();
        Self {
            pixels: mask(simd, job.pixels),
            uv,
            finer,
            toward_coarser: level - floats(finer),
        }
    }

    /// On the finer level (0) or the coarser (1): each sample's address, and its place among its
    /// four texels.
    #[inline(always)]
    fn locate(&self, map: &FastMap, coarser: i32) -> (Ints<S>, [Floats<S>; 2]) {
        let (simd, texels) = (self.finer.simd, &map.texels);
        let level = (self.finer + coarser).min(texels.last_level);
        let size = each!(k < 2 => (Ints::splat(simd, texels.size[k]) >> level).max(1));
        self.locate_in(
            map,
            size,
            permute(texels.starts.get(simd).bitcast(), level).bitcast(),
        )
    }

    /// [`locate`](Self::locate), on a level of this size that starts at this address.
    #[inline(always)]
    fn locate_in(
        &self,
        map: &FastMap,
        size: [Ints<S>; 2],
        start: Ints<S>,
    ) -> (Ints<S>, [Floats<S>; 2]) {
        let position = each!(k < 2 => {
            let position = self.uv[k] * floats(size[k]) - 0.5;
            if map.clamp { position.max(0.0).min(floats(size[k] - 1)) } else { position }
        });
        let corner = each!(k < 2 => position[k].floor());
        let [x, y] = each!(k < 2 => corner[k].to_int::<Ints<S>>());

        let address = start + ((y * (size[0] + 2) + x) << 1);
        // Lanes outside the job hold leftovers, which could point anywhere.
        (
            self.pixels.select(address, Ints::splat(start.simd, 0)),
            each!(k < 2 => position[k] - corner[k]),
        )
    }
}

/// As `rules::interpolate::log2`.
#[inline(always)]
fn log2<S: Simd>(x: Floats<S>) -> Floats<S> {
    let bits: Ints<S> = x.bitcast();
    let t = ((bits & 0x007f_ffff) | 1f32.to_bits() as i32).bitcast::<Floats<S>>() - 1.0;
    floats((bits >> 23) - 127) + t * polynomial(t, LOG2_TERMS)
}

#[inline(always)]
fn blend<S: Simd>(a: Floats<S>, b: Floats<S>, t: Floats<S>) -> Floats<S> {
    a + (b - a) * t
}

/// The lower left, upper left, lower right and upper right texel of each sample.
#[inline(always)]
fn fetch<S: Simd>(simd: S, texels: &Texels, addresses: &Lanes<i32>) -> [Floats<S>; 4] {
    lanes::gather_at::<S, 1>(simd, &texels.words, addresses)
}

#[inline(always)]
fn add_taps<S: Simd>(simd: S, map: &FastMap, job: &Job, index: usize, taps: &mut Pool<Tap>) {
    let reach = squared_reach(simd, map, job);
    if job.pixels & bits(reach.simd_gt(1.0)) == 0 {
        // Magnified throughout, so only the largest level counts.
        let size = each!(k < 2 => Ints::splat(simd, map.texels.size[k]));
        let footprint = Footprint::of(map, job, Floats::splat(simd, 0.0));
        let place = footprint.locate_in(map, size, map.texels.starts.splat(simd, 0));
        return taps
            .grow()
            .set(index, false, place, Floats::splat(simd, 1.0));
    }
    let footprint = Footprint::of(map, job, mip_level(map, reach));
    let toward_coarser = footprint.toward_coarser;
    taps.grow().set(
        index,
        false,
        footprint.locate(map, 0),
        -toward_coarser + 1.0,
    );
    taps.grow()
        .set(index, true, footprint.locate(map, 1), toward_coarser);
}

#[inline(always)]
fn filter_colour<S: Simd>(simd: S, texels: &Texels, tap: &Tap, job: &mut Job) {
    let words = fetch(simd, texels, &tap.addresses);
    let ([x, y], all) = (
        each!(k < 2 => tap.fractions[k].get(simd)),
        tap.weight.get(simd),
    );
    let right = all * x;
    let left = all - right;
    let (upper_left, upper_right) = (left * y, right * y);
    let weights = [
        left - upper_left,
        upper_left,
        right - upper_right,
        upper_right,
    ];

    // A channel is not shifted down: `FastMaterial::diffuse` divides its place value out.
    let mut sums = each!(channel < 3 => {
        let [a, b, c, d] = each!(k < 4 => {
            let root = floats(words[k].bitcast::<Ints<S>>() & (1023 << (10 * channel)));
            root * root * weights[k]
        });
        (a + b) + (c + d)
    });
    if tap.is_second {
        sums = each!(k < 3 => sums[k] + job.texels[k].get(simd));
    }
    [job.texels[0], job.texels[1], job.texels[2]] = each!(k < 3 => sums[k].into());
}
