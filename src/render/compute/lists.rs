//! The memory for the lists between the stages, and what to do when one overflows.

use std::mem::offset_of;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use wgpu::BufferUsages;

use super::occlusion::OcclusionTest;
use crate::render::gpu::batch::{Batch, Batches};
use crate::render::gpu::mesh::max_items;
use crate::render::gpu::recorder::{Groups, Recorder};
use crate::render::gpu::region::{MAX_TILES, Region};
use crate::render::gpu::table::{ScratchTable, TEXEL_BYTES};
use crate::render::gpu::variant::Pass;
use crate::render::gpu::{Gpu, Scratch};
use crate::{Error, Result, Shading};

/// A word for each tile, or for each entry of a list.
const WORD_BYTES: u64 = 4;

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
    Transform,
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
    lengths: [u32; 9],
    most_triangles: u32,
    most_entries: u32,
    extra_walks: u32,
    clusters_kept: u32,
    clipped: u32,
    drawn: u32,
    samples_tested: [u32; 2],
    pixels_shaded: [u32; 2],
}

pub(super) struct Lists {
    counters: wgpu::Buffer,
    dispatches: wgpu::Buffer,
    /// These have an entry for each tile.
    tiles_drawn_in: wgpu::Buffer,
    bin_counters: wgpu::Buffer,
    busy_tiles: ScratchTable,
    tiles_to_shade: ScratchTable,
    kept_clusters: ScratchTable,
    clip_queue: Scratch,
    huge_queue: Scratch,
    stored_light: ScratchTable,
    screen_triangles: ScratchTable,
    entries: Scratch,
    /// The bytes that the region uses of a buffer with a word for each tile.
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
        let for_each_tile = || buffer(WORD_BYTES * u64::from(MAX_TILES), BufferUsages::empty());
        Self {
            counters: buffer(size_of::<Counters>() as u64, BufferUsages::COPY_SRC),
            dispatches: buffer(16 * (Indirect::Shade as u64 + 1), BufferUsages::INDIRECT),
            tiles_drawn_in: for_each_tile(),
            bin_counters: for_each_tile(),
            busy_tiles: ScratchTable::new(TEXEL_BYTES),
            tiles_to_shade: ScratchTable::new(TEXEL_BYTES),
            kept_clusters: ScratchTable::new(TEXEL_BYTES),
            clip_queue: Scratch::default(),
            huge_queue: Scratch::default(),
            stored_light: ScratchTable::new(3 * TEXEL_BYTES),
            screen_triangles: ScratchTable::new(3 * TEXEL_BYTES),
            entries: Scratch::default(),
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
        let most = |count: fn(&Batch) -> u32| {
            (batches.triangles.batches.iter().map(count).max()).unwrap_or(1)
        };
        let (triangles, tiles) = (most(|batch| batch.primitive_count), region.tile_count());
        let clusters = most(|batch| batch.cluster_count);
        let lit = match shading {
            Shading::Gouraud => most(|batch| batch.vertex_count),
            Shading::Flat => triangles,
            _ => 1,
        };
        #[rustfmt::skip]
        let tables = [
            (["kept_clusters", "new_kept_clusters"], &mut self.kept_clusters, clusters),
            (["screen_triangles", "new_screen_triangles"], &mut self.screen_triangles, triangles / 2 + 1024),
            (["busy_tiles", "new_busy_tiles"], &mut self.busy_tiles, tiles),
            (["tiles_to_shade", "new_tiles_to_shade"], &mut self.tiles_to_shade, tiles),
            (["stored_light", "new_stored_light"], &mut self.stored_light, lit),
        ];
        for (names, table, records) in tables {
            let table = table.at_least(&gpu, records);
            (names.into_iter()).for_each(|name| recorder.bind(name, &table));
        }
        let words =
            |list: &mut Scratch, count: u32| list.at_least(&gpu, WORD_BYTES * u64::from(count));
        let entries = words(&mut self.entries, 8 * tiles);
        let clip_queue = words(&mut self.clip_queue, max_items(&gpu) as u32);
        let huge_queue = words(&mut self.huge_queue, self.screen_triangles.capacity());
        for (name, buffer) in [
            ("entries", &entries),
            ("new_entries", &entries),
            ("clip_queue", &clip_queue),
            ("huge_queue", &huge_queue),
            ("bin_counters", &self.bin_counters),
            ("tiles_drawn_in", &self.tiles_drawn_in),
            ("counters", &self.counters),
            ("dispatches", &self.dispatches),
        ] {
            recorder.bind(name, buffer);
        }

        self.tile_bytes = WORD_BYTES * u64::from(tiles);
        recorder.clear(&self.counters, 0..self.counters.size());
        recorder.clear(&self.tiles_drawn_in, 0..self.tile_bytes);
        // Dispatches are sized by a slice even where there is nothing to draw.
        self.begin_slice(recorder, &(0..0), OcclusionTest::None);
    }

    /// The most primitives in a slice.
    pub fn slice_size(&self) -> u32 {
        self.slice_size
    }

    pub fn begin_slice(&self, recorder: &mut Recorder, items: &Range<u32>, test: OcclusionTest) {
        let (first, count) = (items.start, items.len() as u32);
        let triangle_capacity = self.screen_triangles.capacity();
        let entry_capacity = (self.entries.size() / WORD_BYTES) as u32;
        let slice = [first, count, triangle_capacity, entry_capacity, test as u32];
        recorder.bind_uniform("slice", slice);
        let lengths = 0..offset_of!(Counters, most_triangles) as u64;
        recorder.clear(&self.counters, lengths);
        recorder.clear(&self.bin_counters, 0..self.tile_bytes);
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

        let wide = |[low, high]: [u32; 2]| u64::from(high) << 32 | u64::from(low);
        let stats = &mut recorder.stats;
        stats.add_work(
            |work| &mut work.samples_tested,
            wide(counters.samples_tested),
        );
        stats.add_work(|work| &mut work.pixels_shaded, wide(counters.pixels_shaded));
        if let Some(work) = stats.work.as_mut().filter(|work| work.clusters.is_some()) {
            work.clusters_kept = Some(counters.clusters_kept.into());
        }

        let mut has_overflowed = counters.extra_walks > self.extra_walks;
        self.extra_walks = self.extra_walks.max(counters.extra_walks);
        self.needed_extra_walks = self.needed_extra_walks.max(counters.extra_walks);

        let entry_bytes = WORD_BYTES * u64::from(counters.most_entries);
        has_overflowed |= counters.most_triangles > self.screen_triangles.capacity();
        has_overflowed |= entry_bytes > self.entries.size();
        let is_too_much = !(self.screen_triangles).grow_for(&recorder.gpu, counters.most_triangles)
            | !self.entries.grow_for(&recorder.gpu, entry_bytes);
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
