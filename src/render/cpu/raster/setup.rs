//! Edge functions and depth planes for sixteen triangles at once.

use fearless_simd::prelude::*;
use glam::IVec2;

use crate::render::SUBPIXELS;
use crate::render::cpu::batch::Batch;
use crate::render::cpu::cull::Boxes;
use crate::render::cpu::grid::BLOCK;
use crate::render::cpu::lanes::{
    Floats, Ints, LANE_X, LANE_Y, Lanes, Mask, each, floats, lanes_in,
};

/// An edge function this far from 0 keeps its sign across a tile.
const FAR: i64 = 1 << 30;

/// Triangle setup for a batch, in one tile and at one sample position.
///
/// A step of a whole pixel never changes the low eight bits of an edge function, so they are
/// shifted out. What is left is exact in 32 bits, and is 0 or more just where a sample is inside.
#[derive(Clone, Copy)]
pub(super) struct Setup {
    /// By axis, counted from the tile's corner: the first pixel of the triangle's box...
    pub start: [Lanes<i32>; 2],
    /// ...and how many pixels further its last pixel is.
    pub extent: [Lanes<i32>; 2],
    /// By edge: the function at `start`, and its step for a pixel along each axis.
    pub edges: [Lanes<i32>; 3],
    pub steps: [[Lanes<i32>; 2]; 3],
    /// As in `DepthPlane`, with the subpixels from its origin to the sample at `start`.
    pub depth: Lanes<f32>,
    pub slope: [Lanes<f32>; 2],
    pub from_origin: [Lanes<f32>; 2],
    pub nearest: Lanes<f32>,
}

impl Setup {
    /// Each box starts at a multiple of `stride`. Lanes with no box hold nonsense.
    #[inline(always)]
    pub fn new<S: Simd>(
        batch: &Batch,
        boxes: &Boxes<S>,
        stride: i32,
        tile_corner: IVec2,
        sample: IVec2,
    ) -> Self {
        let simd = boxes.min[0].simd;
        let (x, y) = (
            each!(k < 3 => batch.x[k].get(simd)),
            each!(k < 3 => batch.y[k].get(simd)),
        );
        let start = each!(k < 2 => (boxes.min[k] - tile_corner[k]) & -stride);
        let at = each!(k < 2 => ((start[k] + tile_corner[k]) << 8) + sample[k]);
        let area = batch.area.get(simd);

        let is_reversed = area.simd_lt(0.0);
        let steps = each!(k < 3 => {
            let (dx, dy) = (x[(k + 1) % 3] - x[k], y[(k + 1) % 3] - y[k]);
            [is_reversed.select(dy, -dy), is_reversed.select(-dx, dx)]
        });
        let edges = each!(k < 3 => {
            let step = steps[k];
            let is_top_or_left = step[0].simd_gt(0) | (step[0].simd_eq(0) & step[1].simd_gt(0));
            let bias = (!is_top_or_left).to_vector();
            let offset = [at[0] - x[k], at[1] - y[k]];
            let mut edge = Lanes::from((step[0] * offset[0] + step[1] * offset[1] + bias) >> 8);
            if boxes.occupied & boxes.large != 0 {
                let [step, offset] = each!(n < 2 => each!(axis < 2 => [step, offset][n][axis].to_array()));
                let bias = bias.to_array();
                for lane in lanes_in(boxes.occupied & boxes.large) {
                    let [x, y] = each!(axis < 2 => i64::from(step[axis][lane]) * i64::from(offset[axis][lane]));
                    edge.0[lane] = ((x + y + i64::from(bias[lane])) >> 8).clamp(-FAR, FAR) as i32;
                }
            }
            edge
        });

        // As `DepthPlane::of`.
        let [z0, z1, z2] = each!(k < 3 => batch.depth[k].get(simd));
        let [(ux, uy), (vx, vy)] =
            each!(k < 2 => (floats(x[k + 1] - x[0]), floats(y[k + 1] - y[0])));
        let (du, dv, inverse_area) = (z1 - z0, z2 - z0, area.recip());
        let slope = [
            (du * vy - dv * uy) * inverse_area,
            (dv * ux - du * vx) * inverse_area,
        ];
        Self {
            start: each!(k < 2 => start[k].into()),
            extent: each!(k < 2 => (boxes.max[k] - tile_corner[k] - start[k]).into()),
            edges,
            steps: each!(k < 3 => each!(axis < 2 => steps[k][axis].into())),
            depth: z0.into(),
            slope: each!(k < 2 => slope[k].into()),
            from_origin: [floats(at[0] - x[0]).into(), floats(at[1] - y[0]).into()],
            nearest: z0.max(z1).max(z2).into(),
        }
    }

    /// One triangle's edge functions over its first block.
    #[inline(always)]
    pub fn edges_over_block<S: Simd>(&self, simd: S, lane: usize) -> [Ints<S>; 3] {
        each!(k < 3 => {
            self.edges[k].splat(simd, lane)
                + self.steps[k][0].splat(simd, lane) * LANE_X.get(simd)
                + self.steps[k][1].splat(simd, lane) * LANE_Y.get(simd)
        })
    }

    /// Edge functions over a block, moved by some pixels.
    #[inline(always)]
    pub fn moved<S: Simd>(&self, edges: [Ints<S>; 3], lane: usize, pixels: IVec2) -> [Ints<S>; 3] {
        each!(k < 3 => {
            let [x, y] = each!(axis < 2 => self.steps[k][axis].0[lane].wrapping_mul(pixels[axis]));
            edges[k] + x.wrapping_add(y)
        })
    }

    /// One triangle's depth plane, in every lane.
    #[inline(always)]
    pub fn depth_plane<S: Simd>(&self, simd: S, lane: usize) -> DepthPlanes<S> {
        DepthPlanes {
            depth: self.depth.splat(simd, lane),
            slope: each!(k < 2 => self.slope[k].splat(simd, lane)),
            nearest: self.nearest.splat(simd, lane),
        }
    }

    /// Each triangle's depth plane, in its own lane.
    #[inline(always)]
    pub fn depth_planes<S: Simd>(&self, simd: S) -> DepthPlanes<S> {
        DepthPlanes {
            depth: self.depth.get(simd),
            slope: each!(k < 2 => self.slope[k].get(simd)),
            nearest: self.nearest.get(simd),
        }
    }

    /// `from_origin` for the block that is some pixels from the triangle's first.
    #[inline(always)]
    pub fn subpixels_to(&self, lane: usize, pixels: IVec2) -> [f32; 2] {
        each!(k < 2 => self.from_origin[k].0[lane] + (pixels[k] * SUBPIXELS) as f32)
    }

    #[inline(always)]
    pub fn start_and_extent(&self, lane: usize) -> [IVec2; 2] {
        [&self.start, &self.extent].map(|[x, y]| IVec2::new(x.0[lane], y.0[lane]))
    }
}

pub(super) struct DepthPlanes<S: Simd> {
    depth: Floats<S>,
    slope: [Floats<S>; 2],
    nearest: Floats<S>,
}

impl<S: Simd> DepthPlanes<S> {
    /// At samples that are some subpixels from the origin; as `DepthPlane::at`.
    #[inline(always)]
    pub fn at(&self, [x, y]: [Floats<S>; 2]) -> Floats<S> {
        (self.depth + self.slope[1] * y + self.slope[0] * x).min(self.nearest)
    }

    /// Over a block whose first sample is some subpixels from the origin.
    #[inline(always)]
    pub fn over_block(&self, first: [f32; 2]) -> Floats<S> {
        self.at(
            each!(k < 2 => floats([LANE_X, LANE_Y][k].get(self.depth.simd) * SUBPIXELS) + first[k]),
        )
    }
}

#[inline(always)]
pub(super) fn inside<S: Simd>([a, b, c]: [Ints<S>; 3]) -> Mask<S> {
    (a | b | c).simd_ge(0)
}

/// How much greater an edge function can be anywhere in a block than at its first pixel.
#[inline(always)]
pub(super) fn rise_over_block<S: Simd>([x, y]: [Ints<S>; 2]) -> Ints<S> {
    (x.max(0) + y.max(0)) * (BLOCK - 1)
}
