//! The second pass: trilinear filtering, as in `reference::texture`.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::job::{Job, are_alike};
use super::materials::FastMap;
use super::texels::{self, Texels, WHOLE_WEIGHT};
use crate::Wrap;
use crate::render::cpu::lanes::{Floats, Ints, Lanes, at_least, each, floats, polynomial};
use crate::render::cpu::shuffle::{self, permute};
use crate::render::cpu::{Context, prefetch};
use crate::render::rules::interpolate::LOG2_TERMS;

/// Neighbouring pixels mostly share a cache line, so two from each row and column are enough.
const PREFETCHED_LANES: [usize; 8] = [0, 3, 5, 6, 9, 10, 12, 15];

/// A bilinear sample for each pixel of a job, from one mip level.
#[derive(Default)]
struct Tap {
    addresses: Lanes<i32>,
    fractions: [Lanes<f32>; 2],
    weight: Lanes<f32>,
}

/// The finer level's tap, and the coarser's if it counts.
#[derive(Default)]
pub(super) struct Taps {
    levels: [Tap; 2],
    has_coarser: bool,
    /// First the footprint's squared length in texels; `set_taps` turns that into the mip level.
    level: Lanes<f32>,
}

impl Tap {
    #[inline(always)]
    fn set<S: Simd>(
        &mut self,
        (addresses, fractions): (Ints<S>, [Floats<S>; 2]),
        weight: Floats<S>,
    ) {
        (self.addresses, self.weight) = (addresses.into(), weight.into());
        self.fractions = each!(k < 2 => fractions[k].into());
    }

    #[inline(always)]
    fn prefetch(&self, words: &[f32]) {
        for lane in PREFETCHED_LANES {
            let address = self.addresses.0[lane] as u32 as usize;
            prefetch::line(words.as_ptr().wrapping_add(address));
        }
    }

    /// This level's share of the colour, by channel.
    #[inline(always)]
    fn filter<S: Simd>(&self, simd: S, words: &[f32]) -> [Ints<S>; 3] {
        let [x, y] = each!(k < 2 => self.fractions[k].get(simd));
        let right = self.weight.get(simd) * x;
        let columns = [self.weight.get(simd) - right, right];
        let words = fetch(simd, words, &self.addresses);
        let [left, right] = each!(k < 2 => {
            let upper = columns[k] * y;
            texels::mix([words[2 * k], words[2 * k + 1]], [columns[k] - upper, upper])
        });
        each!(k < 3 => left[k] + right[k])
    }
}

/// Sets the colour in `texels` of each job that has a colour map. All the texels are asked for
/// before any is used, so that the waits for memory overlap.
pub(super) fn colours(context: &Context, jobs: &mut [Job]) {
    for alike in jobs.chunk_by_mut(are_alike) {
        if let Some(map) = &context.materials[alike[0].kind.material as usize].colour {
            let words = &map.texels.words[..];
            if map.is_usual {
                dispatch!(context.level, simd => set_taps::<_, true>(simd, map, &map.texels, alike));
            } else {
                dispatch!(context.level, simd => set_taps::<_, false>(simd, map, &map.texels, alike));
            }
            for Job { taps, .. } in alike.iter() {
                taps.levels[0].prefetch(words);
                if taps.has_coarser {
                    taps.levels[1].prefetch(words);
                }
            }
            dispatch!(context.level, simd => filter(simd, words, alike));
        }
    }
}

/// Sets the alpha in each job's `texels`. It decides where holes are, so it is exactly the
/// reference's.
pub(super) fn alphas(context: &Context, jobs: &mut [Job]) {
    dispatch!(context.level, simd => for job in jobs.iter_mut() {
        let mut alpha = Floats::splat(simd, 1.0);
        for map in &context.materials[job.kind.material as usize].alphas {
            let footprint = Footprint::<_, false>::of(map, job, mip_level(map, footprint_squared(simd, map, job)));
            let [fine, coarse] = each!(k < 2 => {
                let (addresses, [x, y]) = footprint.locate(map, k as i32);
                let [lower_left, upper_left, lower_right, upper_right] = fetch(simd, &map.texels.words, &addresses.into());
                blend(blend(lower_left, lower_right, x), blend(upper_left, upper_right, x), y)
            });
            alpha *= blend(fine, coarse, footprint.toward_coarser);
        }
        job.texels[3] = alpha.into();
    });
}

/// The square of the longer side of each pixel's footprint, in texels.
#[inline(always)]
fn footprint_squared<S: Simd>(simd: S, map: &FastMap, job: &Job) -> Floats<S> {
    let [x, y] = each!(axis < 2 => {
        let [u, v] = each!(k < 2 => job.uv_steps[axis][k].get(simd) * map.texels_in_unit[k]);
        u * u + v * v
    });
    at_least(x, y)
}

#[inline(always)]
fn mip_level<S: Simd>(map: &FastMap, footprint_squared: Floats<S>) -> Floats<S> {
    (log2(at_least(footprint_squared, 1.0)) * 0.5).min(map.texels.last_level as f32)
}

/// Where a job's pixels fall in a texture.
struct Footprint<S: Simd, const IS_USUAL: bool> {
    /// From 0 to 1, unless the map is clamped.
    uv: [Floats<S>; 2],
    finer: Ints<S>,
    toward_coarser: Floats<S>,
}

impl<S: Simd, const IS_USUAL: bool> Footprint<S, IS_USUAL> {
    #[inline(always)]
    fn of(map: &FastMap, job: &Job, level: Floats<S>) -> Self {
        let simd = level.simd;
        let uv = each!(k < 2 => {
            let moved = job.uv[k].get(simd) * map.scale[k] + map.offset[k];
            let within = match map.wrap[k] {
                _ if IS_USUAL => moved - moved.floor(),
                Wrap::Repeat => moved - moved.floor(),
                Wrap::Clamp => moved,
                Wrap::Mirror => (moved - (moved * 0.5).round_ties_even() * 2.0).abs(),
            };
            at_least(within, 0.0)
        });
        let finer: Ints<S> = level.to_int();
        Self {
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
        self.locate_in(map, size, permute(texels.starts.get(simd), level))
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
            let texels = self.uv[k] * floats(size[k]);
            match map.wrap[k] {
                _ if IS_USUAL => texels - 0.5,
                _ if map.is_nearest => texels.floor().min(floats(size[k] - 1)),
                Wrap::Repeat => texels - 0.5,
                Wrap::Clamp | Wrap::Mirror => (texels - 0.5).max(0.0).min(floats(size[k] - 1)),
            }
        });
        let corner = each!(k < 2 => position[k].floor());
        let [x, y] = each!(k < 2 => corner[k].to_int::<Ints<S>>());

        let address = start + ((y * (size[0] + 2) + x) << 1);
        (address, each!(k < 2 => position[k] - corner[k]))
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

/// Each sample's two words for its left texels, and two for its right.
#[inline(always)]
fn fetch<S: Simd>(simd: S, words: &[f32], addresses: &Lanes<i32>) -> [Floats<S>; 4] {
    shuffle::gather_at::<S, 1, 1>(simd, words, addresses)[0]
}

#[inline(always)]
fn set_taps<S: Simd, const IS_USUAL: bool>(
    simd: S,
    map: &FastMap,
    texels: &Texels,
    jobs: &mut [Job],
) {
    let whole = Floats::splat(simd, WHOLE_WEIGHT);
    // A loop of its own, so that `has_coarser` is ready when the next loop branches on it.
    for job in jobs.iter_mut() {
        let reach = footprint_squared(simd, map, job);
        job.taps.has_coarser = reach.simd_gt(1.0).any_true();
        job.taps.level = reach.into();
    }
    for Job { taps, .. } in jobs.iter_mut().filter(|job| job.taps.has_coarser) {
        taps.level = mip_level(map, taps.level.get(simd)).into();
    }
    for job in jobs {
        if job.taps.has_coarser {
            let footprint = Footprint::<S, IS_USUAL>::of(map, job, job.taps.level.get(simd));
            let coarser = footprint.toward_coarser * whole;
            job.taps.levels[0].set(footprint.locate(map, 0), whole - coarser);
            job.taps.levels[1].set(footprint.locate(map, 1), coarser);
        } else {
            // Magnified throughout, so only the largest level counts.
            let size = each!(k < 2 => Ints::splat(simd, texels.size[k]));
            let footprint = Footprint::<S, IS_USUAL>::of(map, job, Floats::splat(simd, 0.0));
            job.taps.levels[0].set(
                footprint.locate_in(map, size, texels.starts.splat(simd, 0)),
                whole,
            );
        }
    }
}

#[inline(always)]
fn filter<S: Simd>(simd: S, words: &[f32], jobs: &mut [Job]) {
    for Job { taps, texels, .. } in jobs {
        let mut sums = taps.levels[0].filter(simd, words);
        if taps.has_coarser {
            let coarser = taps.levels[1].filter(simd, words);
            sums = each!(k < 3 => sums[k] + coarser[k]);
        }
        [texels[0], texels[1], texels[2]] = each!(k < 3 => floats(sums[k]).into());
    }
}
