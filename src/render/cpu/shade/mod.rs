//! Shade: each visible pixel once, a block at a time.
//!
//! Blocks are queued, and taken as *jobs* through short passes: interpolate, texture, colour. One
//! long function for each block would leave the CPU waiting on its chain of dependent steps.

mod batch_record;
mod colour;
mod interpolate;
mod job;
mod light;
mod looks;
mod materials;
mod multisample;
mod planes;
mod texture;
mod vertex_light;
mod weights;

use fearless_simd::prelude::*;
use glam::IVec2;

use super::Context;
use super::arena::Arena;
use super::batch::{Batch, Role};
use super::grid::{BLOCK, BLOCKS_ACROSS, Columns, block_corner};
use super::lanes::{Bits, Floats, LANES, Lanes, bits, each};
use super::raster::lists::Lists;
use super::raster::zbuffer::{NO_ID, ZBuffer};
use crate::base::memory::OutOfMemory;
use crate::render::cpu::level::dispatch;
pub(super) use batch_record::BatchRecord;
use batch_record::Kind;
use job::{Block, Job, Place};
pub(super) use light::Mode;
pub(super) use looks::has_looks;
pub(super) use materials::{FastMaterial, prepare_materials};
pub(super) use planes::Attributes;
use planes::Planes;
use texture::Sampler;

/// Sixteen colours in linear light with premultiplied alpha.
pub(super) type Colours = [Lanes<f32>; 4];

/// Which of a row's blocks have been given colours.
#[derive(Clone, Copy, Default)]
pub(super) struct ShadedRow {
    /// The others show nothing but the background.
    pub filled: Columns,
    /// These have a colour for each sample; in the others, the first stands for all.
    pub multisampled: Columns,
}

#[derive(Default)]
pub(super) struct Shader {
    /// One for each batch that the tile has kept.
    records: Arena<BatchRecord>,
    /// The kind of all their triangles, if they have just one.
    only_kind: Option<Kind>,
    planes: Planes,
    blocks: Arena<Block>,
    jobs: Arena<Job>,
    edge_blocks: Arena<multisample::EdgeBlock>,
    looks: looks::Pass,
    sampler: Sampler,
}

impl Shader {
    pub fn clear(&mut self) {
        self.records.clear();
        self.planes.lit_vertices.clear();
    }

    #[inline(always)]
    pub fn records(&self) -> &[BatchRecord] {
        &self.records
    }

    /// Makes room for so many more batches.
    pub fn reserve(&mut self, context: &Context, batches: usize) -> Result<(), OutOfMemory> {
        self.records.reserve(batches)?;
        self.planes
            .reserve(context.attributes, (self.records.len() + batches) * LANES)
    }

    /// Gives the batch the next sixteen ids.
    pub fn push_batch(&mut self, batch: &Batch) {
        let kind = batch.material.map(|material| Kind {
            material,
            role: batch.role,
        });
        self.only_kind = kind.filter(|_| self.records.is_empty() || kind == self.only_kind);
        self.records.grow().set(batch);
    }

    /// Takes back the last batch's ids.
    pub fn pop_batch(&mut self) {
        self.records.shrink();
    }

    /// Sets up the attribute planes of the batch whose record is at `index`, once.
    pub fn prepare(&mut self, context: &Context, batch: &Batch, index: usize) {
        if !std::mem::replace(&mut self.records[index].has_planes, true) {
            self.planes.fill(context, batch, index * LANES);
        }
    }

    /// For the alpha test: filters the alphas of triangle `lane` of the last batch, in some blocks. Each is
    /// given by its corner and some pixels, of which it must have at least one.
    pub fn find_alphas(
        &mut self,
        context: &Context,
        batch: &Batch,
        lane: usize,
        blocks: impl Iterator<Item = (IVec2, Bits)>,
    ) {
        let last = self.records.len() - 1;
        self.prepare(context, batch, last);
        let ids = Lanes([(last * LANES + lane) as i32; LANES]);
        blocks.for_each(|(corner, pixels)| self.queue(corner, &ids, pixels, 0));
        interpolate::run(context, self);
        texture::alphas(context, &mut self.jobs);
    }

    /// What [`find_alphas`](Self::find_alphas) found, by block.
    #[inline(always)]
    pub fn alphas(&self) -> impl Iterator<Item = &Lanes<f32>> {
        self.jobs.iter().map(|job| &job.alpha)
    }

    /// For each part of a block that the last call of [`opaque`](Self::opaque) found a triangle in:
    /// its column, its pixels, and their normals and barycentrics.
    #[inline(always)]
    pub fn surfaces(
        &self,
    ) -> impl Iterator<Item = (usize, Bits, &[Lanes<f32>; 3], &[Lanes<f32>; 3])> {
        let jobs = self
            .jobs
            .iter()
            .filter(|job| job.kind.role == Role::Surface);
        jobs.map(|job| {
            (
                job.place.slot as usize,
                job.place.pixels,
                &job.normal,
                &job.barycentric,
            )
        })
    }

    /// Fills `colours`, by sample and then by column, with what the Z-buffer shows in one row of
    /// blocks.
    pub fn opaque(
        &mut self,
        context: &Context,
        zbuffer: &ZBuffer,
        lists: &Lists,
        row: usize,
        colours: &mut [Colours],
    ) -> ShadedRow {
        if zbuffer.samples.len() == 1 {
            dispatch!(context.level, simd => self.shade_row::<_, false>(simd, context, zbuffer, lists, row, colours))
        } else {
            dispatch!(context.level, simd => self.shade_row::<_, true>(simd, context, zbuffer, lists, row, colours))
        }
    }

    #[inline(always)]
    fn shade_row<S: Simd, const IS_MSAA: bool>(
        &mut self,
        simd: S,
        context: &Context,
        zbuffer: &ZBuffer,
        lists: &Lists,
        row: usize,
        colours: &mut [Colours],
    ) -> ShadedRow {
        let background = each!(k < 4 => Floats::splat(simd, context.view.background[k]));
        let (first, may_have_layers) = (row * BLOCKS_ACROSS, !lists.is_empty());
        let left = zbuffer.rect.min + block_corner(first);
        let cells = &zbuffer.samples[0][first..][..zbuffer.blocks().x as usize];
        // Supersampling's filter reads across blocks, so the empty ones need colours too.
        let may_skip_background = context.view.supersampling == 1;
        let mut shaded = ShadedRow::default();
        for (column, cell) in cells.iter().enumerate() {
            let corner = left + IVec2::X * BLOCK * column as i32;
            let has_layers = may_have_layers && lists.has_layers(first + column);
            if IS_MSAA {
                let ids = multisample::ids(simd, zbuffer, first + column);
                if has_layers || multisample::differ(ids) {
                    shaded.multisampled |= 1 << column;
                    self.queue_samples(corner, ids, column);
                    continue;
                }
            }
            let pixels = !bits(cell.ids.get(simd).simd_lt(0));
            if pixels == 0 && !has_layers && may_skip_background {
                continue;
            }
            shaded.filled |= 1 << column;
            if pixels != Bits::MAX {
                colours[column] = each!(k < 4 => background[k].into());
            }
            self.queue(corner, &cell.ids, pixels, column);
        }
        self.flush(context, colours);
        if IS_MSAA {
            self.spread_to_samples(background, colours);
        }
        shaded.filled |= shaded.multisampled;
        shaded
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
                self.queue(tile_corner + block_corner(block), ids, pixels, slot);
                slot += 1;
                if self.blocks.len() >= BLOCKS_ACROSS {
                    self.flush(context, colours);
                }
            }
        });
        self.flush(context, colours);
    }

    #[inline(always)]
    fn queue(&mut self, corner: IVec2, ids: &Lanes<i32>, pixels: Bits, slot: usize) {
        if pixels != 0 {
            let block = self.blocks.grow();
            block.ids = *ids;
            block.place = Place {
                pixels,
                corner,
                slot: slot as u32,
            };
        }
    }

    fn flush(&mut self, context: &Context, colours: &mut [Colours]) {
        if self.blocks.is_empty() {
            return self.jobs.clear();
        }
        context.count_pixels(self.blocks.iter().map(|block| block.place.pixels));
        interpolate::run(context, self);
        if !context.view.outputs.colour {
            return;
        }
        if context.attributes.uv {
            self.sampler.colours(context, &mut self.jobs);
        }
        if context.view.blends() {
            texture::alphas(context, &mut self.jobs);
        }
        match context.has_looks {
            true => self.looks.run(context, &self.jobs, colours),
            false => colour::run(context, &self.jobs, colours),
        }
    }
}
