//! Floor: where it is, how much of the sky the scene hides from it, and how it is shown.

use fearless_simd::prelude::*;
use glam::IVec2;

use super::cells::{Kernel, Patterns, cells_at, coordinates, dot, gather, load, points, rotated};
use super::surfaces::Surfaces;
use crate::render::View;
use crate::render::cpu::Context;
use crate::render::cpu::grid::{BLOCKS_ACROSS, Columns, block_corner};
use crate::render::cpu::lanes::{Floats, LANE_X, LANE_Y, Vectors, at_least, each, floats};
use crate::render::cpu::level::dispatch;
use crate::render::cpu::raster::zbuffer::ZBuffer;
use crate::render::cpu::shade::Colours;
use crate::render::shadows::sampling::{DIRECTION_TURN, DIRECTIONS, FLOOR_STEPS};
use crate::render::shadows::{Floor, Grid, Image, NOTHING, ShadowMap, cells_per_pixel};

pub(super) struct Distances<'a> {
    pub grid: &'a Grid,
    pub floor: &'a Floor,
}

impl Kernel for Distances<'_> {
    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, first: IVec2) -> [Floats<S>; 1] {
        let (up, cell) = (
            Vectors::splat(simd, self.floor.up),
            coordinates(simd, first),
        );
        let [start, next] = each!(k < 2 => points(self.grid, cell, Floats::splat(simd, k as f32)));
        let descent = dot(up, start - next);
        let distance = (dot(up, start) + self.floor.eye_height) / descent;
        let mut meets = descent.simd_gt(1e-4);
        if self.grid.perspective != 0.0 {
            meets &= distance.simd_gt(0.0);
        }
        [meets.select(distance, Floats::splat(simd, NOTHING))]
    }
}

pub(super) struct Occlusion<'a> {
    pub surfaces: &'a Surfaces,
    pub floor: &'a Floor,
    pub maps: &'a [(ShadowMap, &'a Image)],
}

impl Kernel for Occlusion<'_> {
    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, first: IVec2) -> [Floats<S>; 1] {
        let [zero, one] = each!(k < 2 => Floats::splat(simd, k as f32));
        let Some(receivers) = self.surfaces.receivers(simd, first) else {
            return [one];
        };
        let [(above, tops), (below, undersides)] = [&self.maps[0], &self.maps[1]];
        let [from_above, from_below] = each!(k < 2 => {
            let map = [above, below][k];
            (rotated(&map.rotation, receivers.point) + Vectors::splat(simd, map.shift)).0
        });
        let per_texel = 1.0 / above.pitch;
        let from_middle = each!(k < 2 => from_above[k] * per_texel);
        let off_axis = from_middle[0].abs().max(from_middle[1].abs());
        let is_near = receivers.exist & off_axis.simd_lt(above.middle + self.floor.reach);
        if !is_near.any_true() {
            return [one];
        }

        let centre = each!(k < 2 => from_middle[k] + above.middle);
        let (mut patterns, mut hidden) = (Patterns::of(simd, first), zero);
        for _ in 0..DIRECTIONS {
            let (mut lowest, mut highest) = (one, zero);
            for step in 0..FLOOR_STEPS {
                let along = patterns.along(step, FLOOR_STEPS);
                let radius = along * along * self.floor.reach + 0.5;
                let [x, y] = patterns.taps(tops, centre, radius);
                let top = (-from_above[2] - gather(tops, [x, y])) * per_texel;
                let is_there = top.simd_gt(0.0);
                if is_there.any_true() {
                    let underside = gather(undersides, [-x + (tops.size.x - 1), y]) + from_below[2];
                    let heights = [top, (underside * per_texel).min(top)];
                    let [high, low] = each!(k < 2 => {
                        heights[k] * heights[k] / (heights[k] * heights[k] + radius * radius)
                    });
                    let high = high * (one - along * along * (along * along));
                    highest = is_there.select(highest.max(high), highest);
                    lowest = is_there.select(lowest.min(low), lowest);
                }
            }
            hidden += at_least(highest - lowest, 0.0);
            patterns.turn(DIRECTION_TURN);
        }
        [is_near.select(one - hidden * (1.0 / DIRECTIONS as f32), one)]
    }
}

pub(super) struct Darken<'a> {
    pub floor: &'a Floor,
    pub loss: Option<Image>,
    pub factors: Image,
    pub share: f32,
}

impl Kernel for Darken<'_> {
    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, first: IVec2) -> [Floats<S>; 1] {
        let (size, fades) = (self.floor.grid.size.as_vec2(), self.floor.fades);
        let [across, down] = each!(k < 2 => {
            let centre = coordinates(simd, first)[k] + 0.5;
            let t = (centre / fades[0][k]).min((-centre + size[k]) / fades[1][k]).min(1.0);
            t * t * (t * -2.0 + 3.0)
        });
        let own = (-load(simd, &self.factors, first, 1.0) + 1.0) * self.share * (across * down);
        match &self.loss {
            Some(loss) => [load(simd, loss, first, 0.0) + own],
            None => [own],
        }
    }
}

/// Lays a row of blocks over the shadowed background, if there is a floor. Only the `filled` columns
/// have colours so far. Returns those that have them now.
pub(in crate::render::cpu) fn put_floor_behind(
    context: &Context,
    zbuffer: &ZBuffer,
    row: usize,
    filled: Columns,
    colours: &mut [Colours],
) -> Columns {
    let Some(losses) = &context.view.shadows.floor else {
        return filled;
    };
    let columns = zbuffer.blocks().x as usize;
    dispatch!(context.level, simd => for (column, colour) in colours[..columns].iter_mut().enumerate() {
        let floor = floor_colours(simd, context.view, losses, zbuffer.rect.min + block_corner(row * BLOCKS_ACROSS + column));
        *colour = if filled & (1 << column) == 0 {
            each!(k < 4 => floor[k].into())
        } else {
            let rest = -colour[3].get(simd) + 1.0;
            each!(k < 4 => (colour[k].get(simd) + floor[k] * rest).into())
        };
    });
    Columns::MAX >> (BLOCKS_ACROSS - columns)
}

#[inline(always)]
fn floor_colours<S: Simd>(simd: S, view: &View, losses: &Image, corner: IVec2) -> [Floats<S>; 4] {
    let scale = cells_per_pixel(view, losses.size);
    let position =
        each!(k < 2 => (floats([LANE_X, LANE_Y][k].get(simd) + corner[k]) + 0.5) * scale[k] - 0.5);
    let cell = each!(k < 2 => position[k].floor());
    let t = each!(k < 2 => position[k] - cell[k]);
    let [upper, lower] = each!(y < 2 => {
        let [left, right] = each!(x < 2 => gather(losses, cells_at(losses, [cell[0] + x as f32, cell[1] + y as f32])));
        left + (right - left) * t[0]
    });
    let light = -(upper + (lower - upper) * t[1]) + 1.0;
    let [zero, one] = each!(k < 2 => Floats::splat(simd, k as f32));
    match view.floor_colour {
        Some(colour) => [light * colour.x, light * colour.y, light * colour.z, one],
        None => [zero, zero, zero, one - light.sqrt()],
    }
}
