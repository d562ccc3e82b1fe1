//! The first pass: each pixel's attributes. The pixels of a part all show triangles of one batch,
//! so one shuffle hands each of them its own triangle's number from a vector of sixteen.

use std::ops::Range;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::planes::{DIFFUSE, DISTANCE, NORMAL, Planes, SPECULAR, TINT, UV};
use super::{Job, Part};
use crate::render::cpu::Context;
use crate::render::cpu::lanes::{
    Floats, Ints, LANE_X, LANE_Y, Lanes, Mask, each, floats, mask, permute,
};

pub(super) fn run(context: &Context, planes: &[Planes], parts: &[Part], jobs: &mut [Job]) {
    dispatch!(context.level, simd => for part in parts {
        interpolate(simd, context, &planes[part.planes], mask(simd, part.pixels), &mut jobs[part.job]);
    });
}

#[inline(always)]
fn pick<S: Simd>(by_triangle: &Lanes<f32>, ids: Ints<S>) -> Floats<S> {
    permute(by_triangle.get(ids.simd), ids)
}

#[inline(always)]
fn interpolate<S: Simd>(
    simd: S,
    context: &Context,
    planes: &Planes,
    pixels: Mask<S>,
    job: &mut Job,
) {
    let (ids, needs) = (job.ids.get(simd), context.needs);

    // As `Barycentrics::of`.
    let centre =
        each!(axis < 2 => floats([LANE_X, LANE_Y][axis].get(simd) + job.corner[axis]) + 0.5);
    let step = each!(axis < 2 => centre[axis] - pick(&planes.origin[axis], ids));
    let sum = each!(axis < 2 => pick(&planes.sum[axis], ids));
    let over_w = each!(axis < 2 => each!(k < 2 => pick(&planes.over_w[axis][k], ids)));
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
            let [first, to_1, to_2] = each!(n < 3 => pick(&planes.varyings[UV + k][n], ids));
            job.varyings[UV + k].merge(pixels, first + (to_1 * weights[0] + to_2 * weights[1]));
            for (steps, change) in job.uv_steps.iter_mut().zip(changes) {
                steps[k].merge(pixels, to_1 * change[0] + to_2 * change[1]);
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
    pixels: Mask<S>,
    job: &mut Job,
) {
    let ids = job.ids.get(weights[0].simd);
    for k in varyings {
        let [first, to_1, to_2] = each!(n < 3 => pick(&planes.varyings[k][n], ids));
        job.varyings[k].merge(pixels, first + (to_1 * weights[0] + to_2 * weights[1]));
    }
}
