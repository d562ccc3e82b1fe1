//! Reading the mask, for the shade stage.

use fearless_simd::prelude::*;

use super::cells::{cell_widths, cells_at, gather};
use crate::render::View;
use crate::render::cpu::lanes::{Floats, Ints, Lanes, at_least, each, floats};
use crate::render::shadows::sampling::MASK_TOLERANCE;
use crate::render::shadows::{Image, Mask, cells_per_pixel, light_weights};
use crate::scene::MAX_LIGHTS;

/// The `LightFactors` of sixteen pixels.
#[derive(Default)]
pub(in crate::render::cpu) struct Factors {
    pub ambient: Lanes<f32>,
    pub lights: [Lanes<f32>; MAX_LIGHTS],
}

/// Nine cells for each pixel, with their weights.
type Taps<S> = [([Ints<S>; 2], Floats<S>); 9];

impl Factors {
    /// For surfaces that are at these distances in these raster pixels.
    #[inline(always)]
    pub fn read<S: Simd>(
        &mut self,
        view: &View,
        mask: &Mask,
        pixels: [Ints<S>; 2],
        distance: Floats<S>,
    ) {
        let (simd, scale) = (distance.simd, cells_per_pixel(view, mask.grid.size));
        let position = each!(k < 2 => (floats(pixels[k]) + 0.5) * scale[k]);
        let middle = each!(k < 2 => position[k].floor() + 0.5);
        let per_width = cell_widths(&mask.grid, distance).recip();
        let faint = likeness(Floats::splat(simd, MASK_TOLERANCE)) * 8.0;

        let (mut taps, mut total): (Taps<S>, _) = ([(pixels, faint); 9], faint);
        for (k, tap) in taps.iter_mut().enumerate() {
            let centre = each!(axis < 2 => middle[axis] + ([k % 3, k / 3][axis] as f32 - 1.0));
            let [across, down] = each!(axis < 2 => -(centre[axis] - position[axis]).abs() + 1.5);
            let (tent, cells) = (across * down, cells_at(&mask.distances, centre));
            let apart = (gather(&mask.distances, cells) - distance) * per_width;
            *tap = (cells, tent * tent * likeness(-at_least(-apart.abs(), -1e4)));
            total += tap.1;
        }
        self.ambient = mean(mask.ambient.as_ref(), &taps, faint, total).into();
        for (light, factor) in self.lights[..view.lights.len()].iter_mut().enumerate() {
            *factor = mean(mask.lights.get(light), &taps, faint, total).into();
        }
    }

    /// One factor for all the lights together; see [`light_weights`].
    #[inline(always)]
    pub fn of_all_lights<S: Simd>(&self, simd: S, view: &View) -> Floats<S> {
        let mut sum = Floats::splat(simd, 1.0);
        for (factor, weight) in self.lights[..view.lights.len()]
            .iter()
            .zip(light_weights(view))
        {
            sum += (factor.get(simd) - 1.0) * weight;
        }
        sum
    }
}

#[inline(always)]
fn likeness<S: Simd>(cells: Floats<S>) -> Floats<S> {
    let unlikeness = cells * cells + 1.0;
    (unlikeness * unlikeness).recip()
}

#[inline(always)]
fn mean<S: Simd>(
    factors: Option<&Image>,
    taps: &Taps<S>,
    faint: Floats<S>,
    total: Floats<S>,
) -> Floats<S> {
    let Some(factors) = factors else {
        return Floats::splat(total.simd, 1.0);
    };
    let mut sum = faint;
    for &(cells, weight) in taps {
        sum += gather(factors, cells) * weight;
    }
    sum / total
}
