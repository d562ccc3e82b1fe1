//! The memory for the lists between the stages, and what to do when one overflows.

use std::mem::offset_of;

use bytemuck::{Pod, Zeroable};
use wgpu::BufferUsages;

use crate::render::gpu::batch::Batches;
use crate::render::gpu::mesh::max_items;
use crate::render::gpu::recorder::{Groups, Recorder};
use crate::render::gpu::region::{MAX_TILES, Region};
use crate::render::gpu::table::{ScratchTable, TEXEL_BYTES};
use crate::render::gpu::variant::Pass;
use crate::render::gpu::{Gpu, Scratch};
use crate::{Error, Result, Shading};

/// An array with a word for each tile.
const TILE_ARRAY_BYTES: u64 = 4 * MAX_TILES as u64;

/// The most entries of a bin that one dispatch walks. Lavapipe silently ends an invocation's loops
/// after 65,535 iterations in all, so passes with more loops inside the walk take fewer steps.
pub(super) fn max_walk(pass: Pass) -> u32 {
    match pass {
        Pass::Blended => 256,
        Pass::Cutout => 512,
        Pass::Solid | Pass::Lines | Pass::Edges => 8192,
    }
}

/// The dispatches that the GPU sizes, in the order of `Dispatches` in `lists.wgsl`.
#[derive(Clone, Copy)]
pub(super) enum Indirect {
    Clip,
    Bin,
    RasterSmall,
    RasterLarge,
    Shade,
}

/// `Counters` in `lists.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Counters {
    of_the_slice: [u32; 5],
    tiles_to_shade: u32,
    most_triangles: u32,
    most_entries: u32,
    extra_walks: u32,
    clipped: u32,
    drawn: u32,
}

pub(super) struct Lists {
    counters: wgpu::Buffer,
    dispatches: wgpu::Buffer,
    to_shade: wgpu::Buffer,
    bins: wgpu::Buffer,
    clip_queue: Scratch,
    clip_positions: ScratchTable,
    stored_light: ScratchTable,
    screen_triangles: ScratchTable,
    entries: ScratchTable,
    /// The bytes of a tile array that the region uses.
    tile_bytes: u64,
    slice_size: u32,
    /// How many more dispatches than one it takes to walk the longest bin.
    extra_walks: u32,
    /// The most that this frame has needed.
    needed_extra_walks: u32,
}

impl Lists {
    pub fn new(gpu: &Gpu) -> Self {
        let buffer = |size, usage| gpu.buffer(size, BufferUsages::STORAGE | usage);
        Self {
            counters: buffer(size_of::<Counters>() as u64, BufferUsages::COPY_SRC),
            dispatches: buffer(16 * (Indirect::Shade as u64 + 1), BufferUsages::INDIRECT),
            to_shade: buffer(2 * TILE_ARRAY_BYTES, BufferUsages::empty()),
            bins: buffer(3 * TILE_ARRAY_BYTES, BufferUsages::empty()),
            clip_queue: Scratch::default(),
            clip_positions: ScratchTable::new(TEXEL_BYTES),
            stored_light: ScratchTable::new(3 * TEXEL_BYTES),
            screen_triangles: ScratchTable::new(3 * TEXEL_BYTES),
            entries: ScratchTable::new(TEXEL_BYTES),
            tile_bytes: 0,
            slice_size: 1,
            extra_walks: 0,
            needed_extra_walks: 0,
        }
    }

    pub fn begin_frame(&mut self, gpu: &Gpu) {
        self.slice_size = max_items(gpu) as u32;
        self.extra_walks = std::mem::take(&mut self.needed_extra_walks);
    }

    /// Binds empty lists. Those whose length cannot be known start from a guess.
    pub fn reset(
        &mut self,
        recorder: &mut Recorder,
        region: &Region,
        batches: &Batches,
        shading: Shading,
    ) {
        let gpu = recorder.gpu.clone();
        let all = || batches.triangles.batches.iter();
        let vertices = all().map(|batch| batch.vertex_count).max().unwrap_or(1);
        let triangles = all().map(|batch| batch.primitive_count).max().unwrap_or(1);
        let mut bind = |names: [&'static str; 2], list: &mut ScratchTable, records: u32| {
            let table = list.at_least(&gpu, records);
            names
                .into_iter()
                .for_each(|name| recorder.bind(name, &table));
        };
        bind(
            ["clip_positions", "new_clip_positions"],
            &mut self.clip_positions,
            vertices,
        );
        let lit = match shading {
            Shading::Gouraud => vertices,
            Shading::Flat => triangles,
            _ => 1,
        };
        bind(
            ["stored_light", "new_stored_light"],
            &mut self.stored_light,
            lit,
        );
        bind(
            ["screen_triangles", "new_screen_triangles"],
            &mut self.screen_triangles,
            triangles / 2 + 1024,
        );
        bind(
            ["entries", "new_entries"],
            &mut self.entries,
            8 * region.tile_count() + 1,
        );
        let clip_queue = self.clip_queue.at_least(&gpu, 4 * max_items(&gpu) as u64);
        recorder.bind("clip_queue", &clip_queue);
        recorder.bind("bins", &self.bins);
        recorder.bind("counters", &self.counters);
        recorder.bind("dispatches", &self.dispatches);
        recorder.bind("to_shade", &self.to_shade);

        self.tile_bytes = 4 * u64::from(region.tile_count());
        recorder.clear(&self.counters, 0..self.counters.size());
        self.clear_tiles_to_shade(recorder);
    }

    /// The most primitives in a slice.
    pub fn slice_size(&self) -> u32 {
        self.slice_size
    }

    pub fn begin_slice(&self, recorder: &mut Recorder, first: u32, count: u32) {
        let (triangle_capacity, entry_capacity) =
            (self.screen_triangles.capacity(), self.entries.capacity());
        recorder.bind_numbers("slice", [first, count, triangle_capacity, entry_capacity]);
        recorder.clear(
            &self.counters,
            0..offset_of!(Counters, tiles_to_shade) as u64,
        );
        // The heads, then the lengths.
        for start in [0, TILE_ARRAY_BYTES] {
            recorder.clear(&self.bins, start..start + self.tile_bytes);
        }
    }

    pub fn clear_tiles_to_shade(&self, recorder: &mut Recorder) {
        let count = offset_of!(Counters, tiles_to_shade) as u64;
        recorder.clear(&self.counters, count..count + 4);
        recorder.clear(&self.to_shade, 0..self.tile_bytes);
    }

    pub fn groups(&self, dispatch: Indirect) -> Groups<'_> {
        Groups::Indirect(&self.dispatches, 16 * dispatch as u64)
    }

    /// How many dispatches walk the bins.
    pub fn walks(&self) -> u32 {
        1 + self.extra_walks
    }

    pub fn fetch_counters(&self, recorder: &mut Recorder) {
        recorder.fetch::<Counters>("counters", &self.counters);
    }

    /// Takes the statistics of a region that has been drawn. Returns whether it must be drawn again,
    /// now with longer lists, more walks, or smaller slices.
    pub fn check_overflow(&mut self, recorder: &mut Recorder) -> Result<bool> {
        let counters = recorder.fetched("counters").unwrap_or(Counters::zeroed());
        // The GPU counts pieces, which are not triangles once the painter has split any.
        if recorder.stats.splits == 0 {
            (recorder.stats).count(counters.clipped.into(), counters.drawn.into());
        }

        let mut has_overflowed = counters.extra_walks > self.extra_walks;
        self.extra_walks = self.extra_walks.max(counters.extra_walks);
        self.needed_extra_walks = self.needed_extra_walks.max(counters.extra_walks);

        let mut is_too_much = false;
        for (list, needed) in [
            (&mut self.screen_triangles, counters.most_triangles),
            // Entries are counted from 1.
            (&mut self.entries, counters.most_entries + 1),
        ] {
            has_overflowed |= needed > list.capacity();
            is_too_much |= !list.grow_for(&recorder.gpu, needed);
        }
        if is_too_much {
            // A slice has about as many primitives as triangles on the screen, if not more.
            self.slice_size = self.slice_size.min(counters.most_triangles) / 2;
            if self.slice_size == 0 {
                return Err(Error::Unavailable(
                    "the GPU's buffers are too small to bin one triangle".into(),
                ));
            }
        }
        Ok(has_overflowed)
    }
}
