//! Points and normals, from nothing but distances.

use fearless_simd::prelude::*;
use glam::IVec2;

use super::cells::{Kernel, cell_widths, coordinates, dot, load, points};
use crate::Result;
use crate::render::cpu::Cpu;
use crate::render::cpu::lanes::{Floats, Mask, Vectors, at_least, each};
use crate::render::shadows::sampling::GAP;
use crate::render::shadows::{Grid, Image, NOTHING};

pub(crate) struct Surfaces {
    pub grid: Grid,
    pub distances: Image,
    /// Three rows for each of the grid's: x, y and z.
    normals: Image,
}

/// What sixteen cells show.
pub(super) struct Receivers<S: Simd> {
    /// The other lanes hold numbers that mean nothing.
    pub exist: Mask<S>,
    pub point: Vectors<S>,
    pub normal: Vectors<S>,
    pub cell_width: Floats<S>,
}

impl Surfaces {
    pub(super) fn of(cpu: &Cpu, grid: &Grid, distances: Image) -> Result<Self> {
        Ok(Self {
            grid: *grid,
            normals: cpu.image_of(grid.size, &Normals(grid, &distances))?,
            distances,
        })
    }

    /// `None` if all sixteen show nothing.
    #[inline(always)]
    pub(super) fn receivers<S: Simd>(&self, simd: S, first: IVec2) -> Option<Receivers<S>> {
        let distance = load(simd, &self.distances, first, NOTHING);
        let exist = distance.simd_lt(NOTHING);
        if !exist.any_true() {
            return None;
        }
        let normal =
            each!(k < 3 => load(simd, &self.normals, first.with_y(3 * first.y + k as i32), 0.0));
        Some(Receivers {
            exist,
            point: points(&self.grid, coordinates(simd, first), distance),
            normal: Vectors(normal),
            cell_width: cell_widths(&self.grid, distance),
        })
    }
}

struct Normals<'a>(&'a Grid, &'a Image);

impl Kernel<3> for Normals<'_> {
    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, first: IVec2) -> [Floats<S>; 3] {
        let distance = load(simd, self.1, first, NOTHING);
        if !distance.simd_lt(NOTHING).any_true() {
            return [Floats::splat(simd, 0.0); 3];
        }
        let [b, a] = each!(k < 2 => self.tangent(first, distance, IVec2::AXES[k]).0);
        let normal = Vectors(
            each!(k < 3 => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]),
        );
        (normal
            * at_least(dot(normal, normal), f32::MIN_POSITIVE)
                .sqrt()
                .recip())
        .0
    }
}

impl Normals<'_> {
    #[inline(always)]
    fn tangent<S: Simd>(&self, first: IVec2, distance: Floats<S>, axis: IVec2) -> Vectors<S> {
        let (simd, Self(grid, distances)) = (distance.simd, self);
        let changes = each!(k < 4 => load(simd, distances, first + axis * [1, -1, 2, -2][k], NOTHING) - distance);
        let errors = each!(k < 2 => (changes[k] * 2.0 - changes[k + 2]).abs());
        let is_ahead = errors[0].simd_le(errors[1]);
        let side = is_ahead.select(Floats::splat(simd, 1.0), Floats::splat(simd, -1.0));

        let width = cell_widths(grid, distance);
        let is_alone = is_ahead.select(errors[0], errors[1]).simd_gt(width * GAP);
        let neighbour =
            is_alone.select(distance, distance + is_ahead.select(changes[0], changes[1]));
        let cell = coordinates(simd, first);
        let next = each!(k < 2 => cell[k] + side * axis[k] as f32);
        (points(grid, next, neighbour) - points(grid, cell, distance)) * (side / width)
    }
}
