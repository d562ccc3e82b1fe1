//! Shade: each visible pixel once, a block at a time.
//!
//! Blocks are queued as *jobs* and taken through short passes: interpolate, texture, light. One
//! long function for each block would leave the CPU waiting on its chain of dependent steps.

mod interpolate;
mod light;
mod materials;
mod planes;
mod texture;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use glam::IVec2;

use super::Context;
use super::batch::{Batch, Role};
use super::grid::{BLOCKS_ACROSS, Columns, block_corner};
use super::lanes::{Bits, Floats, Ints, LANES, Lanes, bits, each, mask, permute};
use super::pool::Pool;
use super::raster::lists::Lists;
use super::raster::zbuffer::{NO_ID, ZBuffer};
pub(super) use light::Mode;
pub(super) use materials::{FastMaterial, prepare_materials};
pub(super) use planes::{Needs, Planes};

/// Sixteen colours in linear light with premultiplied alpha.
pub(super) type Colours = [Lanes<f32>; 4];

/// Jobs are run this many at a time, so that the passes share the first-level cache.
const JOBS_AT_ONCE: usize = 16;

/// The pixels of a block that have one material and role.
#[derive(Default)]
struct Job {
    pixels: Bits,
    material: u32,
    role: Role,
    /// The block's first raster pixel.
    corner: IVec2,
    /// Where in the colours the result goes.
    slot: usize,
    ids: Lanes<i32>,
    /// Interpolated; see [`planes`] for what is where.
    varyings: [Lanes<f32>; planes::VARYINGS],
    /// How u and v change from one pixel to the next, by axis.
    uv_steps: [[Lanes<f32>; 2]; 2],

    /// The colour map's colour, and the product of both maps' alphas.
    texels: Colours,
}

/// The pixels of a job that show one batch.
#[derive(Clone, Copy)]
struct Part {
    job: usize,
    planes: usize,
    pixels: Bits,
    /// Whether the job has no earlier part, whose pixels must be left alone.
    is_first: bool,
}

#[derive(Default)]
pub(super) struct Shader {
    /// One for each batch that the tile has kept.
    planes: Pool<Planes>,
    jobs: Pool<Job>,
    parts: Vec<Part>,
    taps: Pool<texture::Tap>,
}

impl Shader {
    pub fn clear(&mut self) {
        self.planes.clear();
    }

    #[inline(always)]
    pub fn planes(&self) -> &[Planes] {
        &self.planes
    }

    /// Gives the batch the next sixteen ids.
    pub fn admit(&mut self, batch: &Batch) {
        self.planes.grow().label(batch);
    }

    /// Takes back the last batch's ids.
    pub fn dismiss(&mut self) {
        self.planes.shrink();
    }

    /// Works out the planes of the batch that was admitted as `index`, unless that is done.
    pub fn prepare(&mut self, context: &Context, batch: &Batch, index: usize) {
        self.planes[index].fill(context, batch);
    }

    /// Of some pixels of a block, those where a texture cuts away one triangle of the last batch.
    pub fn holes(
        &mut self,
        context: &Context,
        batch: &Batch,
        lane: usize,
        corner: IVec2,
        pixels: Bits,
    ) -> Bits {
        let last = self.planes.len() - 1;
        self.prepare(context, batch, last);
        let ids = Lanes([(last * LANES + lane) as i32; LANES]);
        dispatch!(context.level, simd => self.queue(simd, corner, &ids, pixels, 0));
        interpolate::run(context, &self.planes, &self.parts, &mut self.jobs);
        texture::alphas(context, &mut self.jobs);
        let is_hole = |alpha: f32| {
            if context.view.blends() {
                alpha == 0.0
            } else {
                alpha < 0.5
            }
        };
        let alphas = self.jobs[0].texels[3].0;
        self.jobs.clear();
        self.parts.clear();
        (0..LANES).fold(0, |holes, lane| {
            holes | Bits::from(is_hole(alphas[lane])) << lane
        })
    }

    /// Fills `colours`, by sample and then by column, with what the Z-buffer shows in one row of
    /// blocks. Returns the columns that it filled; the others show nothing but the background.
    pub fn opaque(
        &mut self,
        context: &Context,
        zbuffer: &ZBuffer,
        lists: &Lists,
        row: usize,
        colours: &mut [Colours],
    ) -> Columns {
        dispatch!(context.level, simd => self.shade_opaque(simd, context, zbuffer, lists, row, colours))
    }

    #[inline(always)]
    fn shade_opaque<S: Simd>(
        &mut self,
        simd: S,
        context: &Context,
        zbuffer: &ZBuffer,
        lists: &Lists,
        row: usize,
        colours: &mut [Colours],
    ) -> Columns {
        let background =
            each!(k < 4 => Lanes::from(Floats::splat(simd, context.view.background[k])));
        let (columns, mut filled) = (zbuffer.blocks().x as usize, 0);
        for (sample, cells) in zbuffer.samples.iter().enumerate() {
            for column in 0..columns {
                let (block, slot) = (
                    row * BLOCKS_ACROSS + column,
                    sample * BLOCKS_ACROSS + column,
                );
                let ids = cells[block].ids.get(simd);
                let mut pixels = bits(ids.simd_ne(NO_ID));
                if pixels == 0 && context.is_one_sample && !lists.has_layers(block) {
                    continue;
                }
                filled |= 1 << column;
                if pixels != Bits::MAX {
                    colours[slot] = background;
                }
                // A triangle is shaded once in a pixel, however many samples it covers.
                for (earlier, cells) in zbuffer.samples[..sample].iter().enumerate() {
                    let is_same = ids.simd_eq(cells[block].ids.get(simd));
                    let shaded = colours[earlier * BLOCKS_ACROSS + column];
                    for (channel, shaded) in colours[slot].iter_mut().zip(shaded) {
                        channel.merge(is_same, shaded.get(simd));
                    }
                    pixels &= !bits(is_same);
                }
                let corner = zbuffer.window.min + block_corner(block);
                self.queue(simd, corner, &cells[block].ids, pixels, slot);
                if self.jobs.len() >= JOBS_AT_ONCE {
                    self.flush(context, colours);
                }
            }
            self.flush(context, colours);
        }
        filled
    }

    /// Fills `colours` with the layers of these blocks, one block after another.
    pub fn layers(
        &mut self,
        context: &Context,
        tile_corner: IVec2,
        lists: &Lists,
        blocks: impl Iterator<Item = usize>,
        colours: &mut [Colours],
    ) {
        let mut slot = 0;
        dispatch!(context.level, simd => for block in blocks {
            for ids in &lists.layers(block).ids {
                let pixels = bits(ids.get(simd).simd_ne(NO_ID));
                self.queue(simd, tile_corner + block_corner(block), ids, pixels, slot);
                slot += 1;
                if self.jobs.len() >= JOBS_AT_ONCE {
                    self.flush(context, colours);
                }
            }
        });
        self.flush(context, colours);
    }

    /// Divides some pixels of a block into a part for each batch, and a job for each material.
    #[inline(always)]
    fn queue<S: Simd>(
        &mut self,
        simd: S,
        corner: IVec2,
        ids: &Lanes<i32>,
        mut waiting: Bits,
        slot: usize,
    ) {
        let first_job = self.jobs.len();
        let batches = ids.get(simd) >> 4;
        while waiting != 0 {
            let id = ids.0[waiting.trailing_zeros() as usize % LANES] as usize;
            let planes = &self.planes[id / LANES];
            let mut same = batches.simd_eq((id / LANES) as i32) & mask(simd, waiting);
            let material = match planes.material {
                Some(material) => material,
                None => {
                    let materials: Ints<S> =
                        permute(planes.materials.get(simd).bitcast(), ids.get(simd)).bitcast();
                    same &= materials.simd_eq(planes.materials.0[id % LANES]);
                    planes.materials.0[id % LANES] as u32
                }
            };
            let pixels = bits(same);
            waiting &= !pixels;

            let jobs_before = self.jobs.len();
            match &mut self.jobs[first_job..] {
                [.., job] if (job.material, job.role) == (material, planes.role) => {
                    job.pixels |= pixels
                }
                _ => {
                    let role = planes.role;
                    let job = self.jobs.grow();
                    (job.pixels, job.material, job.role) = (pixels, material, role);
                    (job.corner, job.slot, job.ids) = (corner, slot, *ids);
                }
            }
            self.parts.push(Part {
                job: self.jobs.len() - 1,
                planes: id / LANES,
                is_first: self.jobs.len() > jobs_before,
                pixels,
            });
        }
    }

    fn flush(&mut self, context: &Context, colours: &mut [Colours]) {
        interpolate::run(context, &self.planes, &self.parts, &mut self.jobs);
        if context.needs.uv {
            texture::colours(context, &mut self.jobs, &mut self.taps);
        }
        if context.view.blends() {
            texture::alphas(context, &mut self.jobs);
        }
        light::run(context, &self.jobs, colours);
        self.jobs.clear();
        self.parts.clear();
    }
}
