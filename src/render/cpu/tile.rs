//! The second half of a frame: one thread takes one tile from its bins to finished pixels.

use glam::IVec2;

use super::arena::Arena;
use super::batch::Batch;
use super::bin::{Bins, Entry, Item};
use super::clip::Packer;
use super::clock::{Clock, Stage};
use super::cull_clusters::CullCamera;
use super::grid::{BLOCK, BLOCKS, BLOCKS_ACROSS, Columns, Output};
use super::lanes::{LANES, first_lanes, lanes_in};
use super::raster::lists::Lists;
use super::raster::zbuffer::ZBuffer;
use super::shade::{Colours, Shader};
use super::sort::Sorter;
use super::strokes::Strokes;
use super::transform::ScreenVertices;
use super::{Context, cull, cull_clusters, outputs, prefetch, raster, resolve, shadows, transform};
use crate::base::memory::{self, OutOfMemory};

/// Entries go through the stages a few at a time, in *waves*. Shorter waves give occlusion culling
/// fresher depths, but read the stage clock more often.
const CLUSTERS_IN_A_WAVE: usize = 8;
const ENTRIES_IN_A_WAVE: usize = 256;

/// One thread's memory, used again for each tile.
#[derive(Default)]
pub(super) struct Tile {
    /// What is still to be drawn, as a stack.
    entries: Vec<Entry>,
    wave: Wave,
    zbuffer: ZBuffer,
    lists: Lists,
    fragments: Arena<raster::Fragments>,
    shader: Shader,
    /// For one row of blocks, by sample and then by column. A supersampled tile keeps every row.
    colours: Vec<Colours>,
    layer_colours: Vec<Colours>,
    sorter: Sorter,
}

#[derive(Default)]
struct Wave {
    entries: Vec<Entry>,
    vertices: Arena<ScreenVertices>,
    batches: Arena<Batch>,
    /// Every batch to draw, in order.
    sources: Vec<Source>,
}

#[derive(Clone, Copy)]
enum Source {
    Wave(usize),
    /// With the entry that listed it.
    Bins {
        thread: usize,
        index: usize,
        entry: usize,
    },
}

impl Tile {
    pub fn draw(
        &mut self,
        context: &Context,
        bins: &[Bins],
        tile: IVec2,
        output: &mut Output,
        clock: &mut Clock,
    ) -> Result<(), OutOfMemory> {
        let (view, grid) = (context.view, &context.grid);
        self.entries.clear();
        for bins in bins {
            memory::extend(&mut self.entries, &bins.tiles[grid.index(tile)])?;
        }
        if self.entries.is_empty() && !view.has_floor() {
            resolve::empty_tile(context, output);
            outputs::clear(context, output, 0, usize::MAX);
            clock.lap(Stage::Resolve);
            return Ok(());
        }
        sort_for_popping(&mut self.entries);
        clock.lap(Stage::Bin);

        self.zbuffer
            .clear(context.level, grid.raster(tile), view.samples.len());
        self.lists.clear(view.samples.len());
        self.shader.clear();
        self.fragments.clear();
        self.fragments.reserve(BLOCKS)?;
        while !self.entries.is_empty() {
            self.gather_wave(context);
            self.put_wave_on_screen(context, bins, grid.index(tile), clock);
            self.shader.reserve(context, self.wave.sources.len())?;
            self.raster_wave(context, bins, clock);
            if self.lists.has_overflowed {
                return Err(OutOfMemory);
            }
            // The first wave is the nearest, and draws the most. Later ones are alike enough to sample.
            if !self.entries.is_empty() {
                clock.start_turn();
            }
        }
        clock.end_loop();

        // The rest is done a row of blocks at a time, which keeps the colours in the nearest cache.
        self.colours.resize(BLOCKS, Colours::default());
        let rows = 0..self.zbuffer.blocks().y as usize;
        if view.supersampling > 1 {
            for row in rows {
                self.colour_row(context, row, row * BLOCKS_ACROSS, clock)?;
            }
            resolve::filtered(
                context,
                grid.pixels(tile),
                self.zbuffer.rect,
                &self.colours,
                output,
            );
            clock.lap(Stage::Resolve);
            return Ok(());
        }
        for row in rows {
            if self.lists.is_empty() {
                clock.start_turn();
            }
            let lines = output
                .pixels
                .chunks_mut(BLOCK as usize)
                .nth(row)
                .unwrap_or_default();
            lines.iter().for_each(|line| prefetch::all(line));
            if view.outputs.are_interpolated() {
                let filled = self.colour_row(context, row, 0, clock)?;
                resolve::blocks(context, &self.colours, filled, lines);
            }
            if view.outputs.has_data() {
                outputs::row(context, &self.zbuffer, &self.shader, row, output);
            }
            clock.lap(Stage::Resolve);
        }
        clock.end_loop();
        Ok(())
    }

    /// Takes the next few entries, skipping the clusters and instances that are occluded.
    fn gather_wave(&mut self, context: &Context) {
        self.wave.entries.clear();
        let mut clusters = 0;
        while clusters < CLUSTERS_IN_A_WAVE
            && self.wave.entries.len() < ENTRIES_IN_A_WAVE
            && let Some(entry) = self.entries.pop()
        {
            match entry.item {
                Item::Batch { .. } => self.wave.entries.push(entry),
                Item::Pieces { .. } => {
                    self.wave.entries.push(entry);
                    clusters += 1;
                }
                _ if self.zbuffer.hides(context, &entry) => {}
                Item::Instance => self.expand_instance(context, entry.instance),
                Item::Cluster(index) | Item::Strokes(index) => {
                    let mesh = context.instance(entry.instance).1;
                    mesh.clusters.list[index as usize].prefetch(&mesh.geometry.positions);
                    self.wave.entries.push(entry);
                    clusters += 1;
                }
            }
        }
    }

    /// Puts an instance's clusters next in line, if they may show in this tile.
    fn expand_instance(&mut self, context: &Context, index: u32) {
        let (instance, mesh) = context.instance(index);
        let (eye, first) = (CullCamera::of(context.view, instance), self.entries.len());
        for (packet, bounds) in mesh.geometry.bounds.iter().enumerate() {
            let boxes = cull_clusters::packet(context, &eye, bounds);
            let lanes =
                lanes_in(boxes.may_show & first_lanes(mesh.clusters.list.len() - packet * LANES));
            let entries =
                lanes.map(|lane| Entry::of_cluster(context, index, packet * LANES + lane, &boxes));
            self.entries.extend(
                entries.filter(|entry| !entry.rect.intersection(self.zbuffer.rect).is_empty()),
            );
        }
        sort_for_popping(&mut self.entries[first..]);
    }

    fn put_wave_on_screen(
        &mut self,
        context: &Context,
        bins: &[Bins],
        tile: usize,
        clock: &mut Clock,
    ) {
        let Wave {
            entries,
            vertices,
            batches,
            sources,
        } = &mut self.wave;
        let cluster =
            |instance: u32, index: u32| &context.instance(instance).1.clusters.list[index as usize];
        clock.lap(Stage::Cull);

        vertices.clear();
        for &Entry { instance, item, .. } in entries.iter() {
            if let Item::Cluster(index) | Item::Strokes(index) = item {
                transform::cluster(
                    context,
                    instance,
                    cluster(instance, index),
                    false,
                    vertices.grow(),
                );
            }
        }
        clock.lap(Stage::Transform);

        batches.clear();
        sources.clear();
        let mut transformed = 0;
        for (entry, &Entry { instance, item, .. }) in entries.iter().enumerate() {
            match item {
                // `gather_wave` has replaced instances with their clusters.
                Item::Instance => {}
                Item::Cluster(index) => {
                    let (first, rect) = (batches.len(), self.zbuffer.rect);
                    cull::cluster(
                        context,
                        instance,
                        cluster(instance, index),
                        &vertices[transformed],
                        rect,
                        batches,
                        &mut Vec::new(),
                    );
                    transformed += 1;
                    sources.extend((first..batches.len()).map(Source::Wave));
                }
                Item::Strokes(index) => {
                    let strokes = Strokes {
                        context,
                        instance,
                        cluster: index as usize,
                        vertices: &vertices[transformed],
                    };
                    let first = batches.len();
                    strokes.cull(self.zbuffer.rect, batches, &mut Vec::new());
                    transformed += 1;
                    sources.extend((first..batches.len()).map(Source::Wave));
                }
                Item::Pieces {
                    thread,
                    first,
                    count,
                } => {
                    let (pieces, before) = (&bins[usize::from(thread)].pieces, batches.len());
                    pieces.pack(tile, first, count, Packer::new(context, batches));
                    sources.extend((before..batches.len()).map(Source::Wave));
                }
                Item::Batch { thread, index } => {
                    sources.push(Source::Bins {
                        thread: thread.into(),
                        index: index as usize,
                        entry,
                    });
                }
            }
        }
        clock.lap(Stage::Cull);
    }

    fn raster_wave(&mut self, context: &Context, bins: &[Bins], clock: &mut Clock) {
        let Self {
            wave:
                Wave {
                    entries,
                    batches,
                    sources,
                    ..
                },
            zbuffer,
            lists,
            fragments,
            shader,
            ..
        } = self;
        let batch = |source: Source| match source {
            Source::Wave(index) => &batches[index],
            Source::Bins { thread, index, .. } => &bins[thread].batches[index],
        };
        let first_kept = shader.records().len();
        sources.retain(|&source| {
            if let Source::Bins { entry, .. } = source
                && zbuffer.hides(context, &entries[entry])
            {
                return false;
            }
            shader.push_batch(batch(source));
            let may_show = raster::batch(context, batch(source), zbuffer, lists, fragments, shader);
            if !may_show {
                shader.pop_batch();
            }
            may_show
        });
        clock.lap(Stage::Raster);

        if context.view.outputs.are_interpolated() {
            for (index, &source) in (first_kept..).zip(sources.iter()) {
                shader.prepare(context, batch(source), index);
            }
        }
        clock.lap(Stage::Shade);
    }

    /// Colours a row of blocks, from `slot` on, and returns the columns that show anything.
    fn colour_row(
        &mut self,
        context: &Context,
        row: usize,
        slot: usize,
        clock: &mut Clock,
    ) -> Result<Columns, OutOfMemory> {
        let shaded = (self.shader).opaque(
            context,
            &self.zbuffer,
            &self.lists,
            row,
            &mut self.colours[slot..],
        );
        if !self.lists.is_empty() {
            self.blend_row(context, row, slot, clock)?;
        }
        clock.lap(Stage::Shade);
        let colours = &mut self.colours[slot..];
        resolve::average_samples(context, shaded.multisampled, colours);
        Ok(shadows::put_floor_behind(
            context,
            &self.zbuffer,
            row,
            shaded.filled,
            colours,
        ))
    }

    /// Shades a row's transparent fragments, and lays them over its colours.
    fn blend_row(
        &mut self,
        context: &Context,
        row: usize,
        slot: usize,
        clock: &mut Clock,
    ) -> Result<(), OutOfMemory> {
        let (lists, colours) = (&self.lists, &mut self.colours[slot..]);
        let blocks = (row * BLOCKS_ACROSS..(row + 1) * BLOCKS_ACROSS)
            .filter(|&block| lists.has_layers(block));
        let count = blocks
            .clone()
            .map(|block| lists.layers(block).ids.len())
            .sum();
        let shaded = &mut self.layer_colours;
        shaded.try_reserve(usize::saturating_sub(count, shaded.len()))?;
        shaded.resize(shaded.len().max(count), Colours::default());
        self.shader.layers(
            context,
            self.zbuffer.rect.min,
            lists,
            blocks.clone(),
            shaded,
        );
        clock.lap(Stage::Shade);

        let mut shaded = &shaded[..];
        for block in blocks {
            let layers = lists.layers(block);
            let (own, rest) = shaded.split_at(layers.ids.len());
            (self.sorter).composite(context, block % BLOCKS_ACROSS, layers, own, colours)?;
            shaded = rest;
        }
        clock.lap(Stage::Sort);
        Ok(())
    }
}

/// Sorts entries so that popping them gives the order to draw in.
fn sort_for_popping(entries: &mut [Entry]) {
    entries
        .sort_unstable_by_key(|entry| std::cmp::Reverse((entry.order, entry.item, entry.instance)));
}
