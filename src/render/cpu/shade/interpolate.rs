//! The first pass: each pixel's attributes. The pixels of a part all show triangles of one batch,
//! so one shuffle hands each of them its own triangle's number from a vector of sixteen.

use std::ops::Range;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::planes::{DIFFUSE, DISTANCE, NORMAL, Planes, SPECULAR, TINT, UV};
use super::{Job, Part};
use crate::render::cpu::Context;
use crate::render::cpu::lanes::{
    Floats, Ints, LANE_X, LANE_Y, LANES, Lanes, Mask, bits, each, floats, mask, permute,
};

pub(super) fn run(context: &Context, planes: &[Planes], parts: &[Part], jobs: &mut [Job]) {
    dispatch!(context.level, simd => for part in parts {
        let (planes, job) = (&planes[part.planes], &mut jobs[part.job]);
        let ids = job.ids.get(simd);
        let lane = job.ids.0[part.pixels.trailing_zeros() as usize % LANES];
        if !part.is_first {
            let pixels = Some(mask(simd, part.pixels));
            interpolate(simd, context, planes, SomeTriangles { ids, pixels }, job);
        } else if part.pixels & bits(ids.simd_ne(lane)) == 0 {
            interpolate(simd, context, planes, OneTriangle { simd, lane: lane as usize }, job);
        } else {
            interpolate(simd, context, planes, SomeTriangles { ids, pixels: None }, job);
        }
    });
}

/// How a part's pixels get their triangles' numbers, and leave the job's other pixels alone.
trait Pixels<S: Simd>: Copy {
    fn pick(self, by_triangle: &Lanes<f32>) -> Floats<S>;
    fn put(self, place: &mut Lanes<f32>, values: Floats<S>);
}

#[derive(Clone, Copy)]
struct SomeTriangles<S: Simd> {
    ids: Ints<S>,
    /// `None` where the other lanes may be overwritten.
    pixels: Option<Mask<S>>,
}

impl<S: Simd> Pixels<S> for SomeTriangles<S> {
    #[inline(always)]
    fn pick(self, by_triangle: &Lanes<f32>) -> Floats<S> {
        permute(by_triangle.get(self.ids.simd), self.ids)
    }

    #[inline(always)]
    fn put(self, place: &mut Lanes<f32>, values: Floats<S>) {
        match self.pixels {
            Some(pixels) => place.merge(pixels, values),
            None => *place = values.into(),
        }
    }
}

/// A job's first part, if it shows one triangle, needs neither shuffles nor masks.
#[derive(Clone, Copy)]
struct OneTriangle<S: Simd> {
    simd: S,
    lane: usize,
}

impl<S: Simd> Pixels<S> for OneTriangle<S> {
    #[inline(always)]
    fn pick(self, by_triangle: &Lanes<f32>) -> Floats<S> {
        by_triangle.splat(self.simd, self.lane)
    }

    #[inline(always)]
    fn put(self, place: &mut Lanes<f32>, values: Floats<S>) {
        *place = values.into();
    }
}

#[inline(always)]
fn interpolate<S: Simd>(
    simd: S,
    context: &Context,
    planes: &Planes,
    pixels: impl Pixels<S>,
    job: &mut Job,
) {
    let needs = context.needs;

    // As `Barycentrics::of`.
    let centre =
        each!(axis < 2 => floats([LANE_X, LANE_Y][axis].get(simd) + job.corner[axis]) + 0.5);
    let step = each!(axis < 2 => centre[axis] - pixels.pick(&planes.origin[axis]));
    let sum = each!(axis < 2 => pixels.pick(&planes.sum[axis]));
    let over_w = each!(axis < 2 => each!(k < 2 => pixels.pick(&planes.over_w[axis][k])));
    let w = (sum[0] * step[0] + 1.0 + sum[1] * step[1]).recip();
    let weights = each!(k < 2 => (over_w[0][k] * step[0] + over_w[1][k] * step[1]) * w);

    if needs.normal {
        vary(NORMAL..NORMAL + 3, planes, weights, pixels, job);
    }
    if needs.distance {
        vary(DISTANCE..DISTANCE + 1, planes, weights, pixels, job);
    }
    if needs.light_sums {
        vary(DIFFUSE..SPECULAR + 3, planes, weights, pixels, job);
    }
    if needs.tint {
        vary(TINT..TINT + 3, planes, weights, pixels, job);
    }
    if needs.uv && context.materials[job.material as usize].has_maps {
        let changes =
            each!(axis < 2 => each!(k < 2 => (over_w[axis][k] - weights[k] * sum[axis]) * w));
        for k in 0..2 {
            let [first, to_1, to_2] = each!(n < 3 => pixels.pick(&planes.varyings[UV + k][n]));
            pixels.put(
                &mut job.varyings[UV + k],
                first + (to_1 * weights[0] + to_2 * weights[1]),
            );
            for (steps, change) in job.uv_steps.iter_mut().zip(changes) {
                pixels.put(&mut steps[k], to_1 * change[0] + to_2 * change[1]);
            }
        }
    }
}

/// As `Varying::at`.
#[inline(always)]
fn vary<S: Simd>(
    varyings: Range<usize>,
    planes: &Planes,
    weights: [Floats<S>; 2],
    pixels: impl Pixels<S>,
    job: &mut Job,
) {
    for k in varyings {
        let [first, to_1, to_2] = each!(n < 3 => pixels.pick(&planes.varyings[k][n]));
        pixels.put(
            &mut job.varyings[k],
            first + (to_1 * weights[0] + to_2 * weights[1]),
        );
    }
}
