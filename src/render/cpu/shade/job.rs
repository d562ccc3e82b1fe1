//! What the passes hand on to each other.

use fearless_simd::prelude::*;
use glam::IVec2;

use super::batch_record::Kind;
use super::looks::MOST_MAPS;
use crate::render::cpu::lanes::{Bits, Floats, Ints, LANE_X, LANE_Y, Lanes, bits, each, floats};

/// Some pixels of a block, waiting to be shaded.
#[derive(Default)]
pub(super) struct Block {
    pub ids: Lanes<i32>,
    pub place: Place,
    pub triangles: BlockTriangles,
}

/// The triangles that some pixels show.
#[derive(Clone, Copy, Default)]
pub(super) struct BlockTriangles {
    pub first: i32,
    /// The pixels that do not show the first, and if there are any, an id among them.
    pub others: Bits,
    pub second: i32,
    pub is_many: bool,
}

impl BlockTriangles {
    #[inline(always)]
    pub fn of<S: Simd>(simd: S, ids: &Lanes<i32>, pixels: Bits) -> Self {
        let first = ids.first_in(pixels);
        let others = pixels & !bits(ids.get(simd).simd_eq(first));
        let second = ids.first_in(others);
        let is_many = others & !bits(ids.get(simd).simd_eq(second)) != 0;
        Self {
            first,
            others,
            second,
            is_many,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub pixels: Bits,
    /// The block's first raster pixel.
    pub corner: IVec2,
    /// Where in the colours the result goes.
    pub slot: u32,
}

impl Place {
    /// The column or the row of each lane's raster pixel.
    #[inline(always)]
    pub fn float_pixels<S: Simd>(&self, simd: S, axis: usize) -> Floats<S> {
        floats([LANE_X, LANE_Y][axis].get(simd)) + self.corner[axis] as f32
    }
}

/// A block's pixels that share a material and a role. Unused lanes repeat one of their triangles.
#[derive(Default)]
pub(super) struct Job {
    pub place: Place,
    pub kind: Kind,

    pub normal: [Lanes<f32>; 3],
    pub distance: Lanes<f32>,
    pub barycentric: [Lanes<f32>; 3],
    /// The diffuse and the specular light, for Gouraud and flat shading.
    pub light_terms: [[Lanes<f32>; 3]; 2],
    pub vertex_colour: [Lanes<f32>; 3],
    pub uv: [Lanes<f32>; 2],
    /// How u and v change from one pixel to the next, by axis.
    pub uv_steps: [[Lanes<f32>; 2]; 2],

    /// The colour map's colour.
    pub texels: [Lanes<f32>; 3],
    /// The product of the maps' alphas.
    pub alpha: Lanes<f32>,

    /// Only under a normal map.
    pub tangent: [Lanes<f32>; 3],
    pub handedness: Lanes<f32>,
    /// What the other maps hold; see `Looks`.
    pub maps: [[Lanes<f32>; 3]; MOST_MAPS],
}

impl Job {
    /// The column and the row of each lane's raster pixel.
    #[inline(always)]
    pub fn pixels<S: Simd>(&self, simd: S) -> [Ints<S>; 2] {
        each!(k < 2 => [LANE_X, LANE_Y][k].get(simd) + self.place.corner[k])
    }
}

/// Whether two jobs can share a pass's look-ups.
#[inline(always)]
pub(super) fn are_alike(a: &Job, b: &Job) -> bool {
    a.kind == b.kind
}
