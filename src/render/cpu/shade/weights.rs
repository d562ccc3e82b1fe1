//! The screen-space gradients of barycentric coordinates, for sixteen triangles.

use fearless_simd::prelude::*;

use crate::render::SUBPIXELS;
use crate::render::cpu::batch::Batch;
use crate::render::cpu::lanes::{Floats, each, floats};

/// By component: a value at corner 0, two numbers that say how it changes, and one to spare.
type Components<S> = [[Floats<S>; 4]; 3];

/// The part of `Barycentrics::of` that does not depend on the pixel. Each pair is by axis.
pub(super) struct Weights<S: Simd> {
    /// Corner 0, in raster pixels.
    pub origin: [Floats<S>; 2],
    /// The slopes of 1 / w, and of weights 1 and 2 over w.
    pub inverse_w_slope: [Floats<S>; 2],
    pub corners: [[Floats<S>; 2]; 2],
}

impl<S: Simd> Weights<S> {
    #[inline(always)]
    pub fn of(simd: S, batch: &Batch) -> Self {
        let (x, y) = (
            each!(k < 3 => batch.x[k].get(simd)),
            each!(k < 3 => batch.y[k].get(simd)),
        );
        let [(ux, uy), (vx, vy)] =
            each!(k < 2 => (floats(x[k + 1] - x[0]), floats(y[k + 1] - y[0])));
        let scale = Floats::splat(simd, SUBPIXELS as f32) / batch.area.get(simd);
        let flat = [[vy * scale, -vx * scale], [-uy * scale, ux * scale]];
        let ratio = each!(k < 2 => batch.inverse_w[k + 1].get(simd) / batch.inverse_w[0].get(simd));
        Self {
            origin: each!(axis < 2 => floats([x[0], y[0]][axis]) * (1.0 / SUBPIXELS as f32)),
            inverse_w_slope: each!(axis < 2 => flat[0][axis] * (ratio[0] - 1.0) + flat[1][axis] * (ratio[1] - 1.0)),
            corners: each!(k < 2 => each!(axis < 2 => flat[k][axis] * ratio[k])),
        }
    }

    /// From differences to corners 1 and 2, to the slopes of (value - first value) over w.
    #[inline(always)]
    pub fn slopes(&self, varying: Components<S>) -> Components<S> {
        each!(k < 3 => {
            let [first, to_1, to_2, spare] = varying[k];
            let [x, y] = each!(axis < 2 => to_1 * self.corners[0][axis] + to_2 * self.corners[1][axis]);
            [first, x, y, spare]
        })
    }

    /// From [`slopes`](Self::slopes) to those of value / w. The spare numbers hold the origin.
    #[inline(always)]
    pub fn over_w(&self, slopes: Components<S>) -> Components<S> {
        each!(k < 3 => {
            let first = slopes[k][0];
            let [x, y] = each!(axis < 2 => first * self.inverse_w_slope[axis] + slopes[k][axis + 1]);
            [first, x, y, self.origin[k % 2]]
        })
    }
}
