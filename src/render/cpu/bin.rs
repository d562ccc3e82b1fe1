//! Bin: the first half of a frame, which lists for each tile what may show in it.
//!
//! A cluster that is small on the screen is binned whole, by its box. Its vertices are not read
//! until a tile finds that it is not hidden. Anything else is put on the screen here, once, and
//! binned a batch at a time.

use std::ops::Range;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use glam::IVec2;

use super::arena::Arena;
use super::batch::{Batch, Role};
use super::clip::Packer;
use super::clock::{Clock, Stage};
use super::cull::Boxes;
use super::grid::Grid;
use super::lanes::{Floats, Ints, LANES, bits, each, first_lanes, lanes_in, mask};
use super::transform::ScreenVertices;
use super::{Context, cull, cull_clusters, transform};
use crate::render::painter::Piece;
use crate::render::rules::screen::PixelRect;

/// Each tile transforms a whole cluster anew, which stops paying beyond this many tiles.
const MOST_TILES_FOR_A_CLUSTER: i32 = 6;

/// A share of the work, for whichever thread is free.
pub(super) enum Task<'a> {
    /// Entries of `Clusters::bounds`.
    Clusters(Range<usize>),
    /// The same, for the edges of their polygons.
    Edges(Range<usize>),
    /// The painter's pieces, and how many such tasks come before.
    Pieces(&'a [Piece], usize),
    Strokes(Range<u32>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Item {
    Cluster(u32),
    /// A cluster's polygon edges.
    Edges(u32),
    /// In the pool of one thread's [`Bins`].
    Batch {
        thread: u16,
        index: u32,
    },
}

/// Something that may show in a tile.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// A tile draws its entries in this order.
    pub order: u64,
    pub item: Item,
    /// The item covers nothing outside this rectangle, and nothing nearer than this depth.
    pub rect: PixelRect,
    pub nearest: f32,
}

/// What one thread has binned.
#[derive(Default)]
pub(super) struct Bins {
    thread: u16,
    pub tiles: Vec<Vec<Entry>>,
    pub batches: Arena<Batch>,
    vertices: Arena<ScreenVertices>,
    large_clusters: Vec<(usize, bool)>,
    to_clip: Vec<u32>,
}

impl Bins {
    pub fn new(thread: usize) -> Self {
        Self {
            thread: thread as u16,
            ..Self::default()
        }
    }

    pub fn clear(&mut self, tiles: usize) {
        self.tiles.resize_with(tiles, Vec::new);
        self.tiles.iter_mut().for_each(Vec::clear);
        self.batches.clear();
    }

    pub fn run(&mut self, context: &Context, task: Task, clock: &mut Clock) {
        let first_batch = self.batches.len();
        let sequence = match task {
            Task::Clusters(cluster_groups) => {
                let sequence = cluster_groups.start;
                self.bin_small_clusters(context, cluster_groups, clock);
                self.put_large_clusters_on_screen(context, clock);
                sequence
            }
            Task::Edges(cluster_groups) => {
                self.bin_edges(context, cluster_groups.clone());
                clock.lap(Stage::Clip);
                cluster_groups.start
            }
            Task::Pieces(pieces, before) => {
                let mut packer = Packer::new(context, &mut self.batches);
                pieces.iter().for_each(|piece| packer.piece(piece));
                clock.lap(Stage::Clip);
                before
            }
            Task::Strokes(primitives) => {
                let mut packer = Packer::new(context, &mut self.batches);
                primitives
                    .clone()
                    .for_each(|primitive| packer.stroke(primitive));
                clock.lap(Stage::Clip);
                primitives.start as usize
            }
        };
        dispatch!(context.level, simd => self.bin_batches(simd, context, first_batch, sequence as u32));
        clock.lap(Stage::Bin);
    }

    fn bin_small_clusters(
        &mut self,
        context: &Context,
        cluster_groups: Range<usize>,
        clock: &mut Clock,
    ) {
        let Context { clusters, grid, .. } = *context;
        self.large_clusters.clear();
        for sixteen in cluster_groups {
            let boxes = cull_clusters::sixteen(context, &clusters.bounds[sixteen]);
            for lane in
                lanes_in(boxes.may_show & first_lanes(clusters.list.len() - sixteen * LANES))
            {
                let index = sixteen * LANES + lane;
                if boxes.may_clip >> lane & 1 == 1 {
                    self.large_clusters.push((index, true));
                    continue;
                }
                let (rect, nearest) = (boxes.rect(lane), boxes.nearest.0[lane]);

                let is_blended = context.is_blended(clusters.list[index].material);
                let order = nearest_first(is_blended, nearest, 0);
                let entry = Entry {
                    order,
                    item: Item::Cluster(index as u32),
                    rect,
                    nearest,
                };
                if !self.enter_if_small(grid, entry) {
                    self.large_clusters.push((index, false));
                }
            }
        }
        clock.lap(Stage::Bin);
    }

    fn bin_edges(&mut self, context: &Context, cluster_groups: Range<usize>) {
        let Context {
            view,
            clusters,
            grid,
            ..
        } = *context;
        for sixteen in cluster_groups {
            let boxes = cull_clusters::sixteen(context, &clusters.bounds[sixteen]);
            for lane in lanes_in(first_lanes(clusters.list.len() - sixteen * LANES)) {
                // An edge stands out from its triangle: sideways, and toward the eye.
                let (PixelRect { min, max }, reach) = (boxes.rect(lane), view.supersampling as i32);
                let rect = PixelRect {
                    min: min.saturating_sub(IVec2::splat(reach)),
                    max: max.saturating_add(IVec2::splat(reach)),
                };
                let nearest = view.pulled(boxes.nearest.0[lane]);
                let index = sixteen * LANES + lane;
                let entry = Entry {
                    // Under the painter, strokes come after all the paint.
                    order: nearest_first(view.paints(), nearest, 0),
                    item: Item::Edges(index as u32),
                    rect: rect.intersection(PixelRect::whole(view)),
                    nearest,
                };
                if boxes.may_clip >> lane & 1 == 1 || !self.enter_if_small(grid, entry) {
                    Packer::new(context, &mut self.batches).edges(&clusters.list[index]);
                }
            }
        }
    }

    /// Returns false, and enters nothing, if the entry would stand in too many tiles.
    fn enter_if_small(&mut self, grid: &Grid, entry: Entry) -> bool {
        if entry.rect.is_empty() {
            return true;
        }
        let tiles = grid.tiles_under(entry.rect);
        let is_small = (tiles.max - tiles.min + 1).element_product() <= MOST_TILES_FOR_A_CLUSTER;
        if is_small {
            tiles
                .pixels()
                .for_each(|tile| self.tiles[grid.index(tile)].push(entry));
        }
        is_small
    }

    fn put_large_clusters_on_screen(&mut self, context: &Context, clock: &mut Clock) {
        if self.large_clusters.is_empty() {
            return;
        }
        let list = &context.clusters.list;
        self.vertices.clear();
        for &(index, _) in &self.large_clusters {
            list[index].prefetch(&context.clusters.vertices.positions);
        }
        for &(index, may_clip) in &self.large_clusters {
            transform::cluster(context, &list[index], may_clip, self.vertices.grow());
        }
        clock.lap(Stage::Transform);

        let rect = PixelRect::whole(context.view);
        for (&(index, _), vertices) in self.large_clusters.iter().zip(&*self.vertices) {
            cull::cluster(
                context,
                &list[index],
                vertices,
                rect,
                &mut self.batches,
                &mut self.to_clip,
            );
        }
        clock.lap(Stage::Cull);

        // A batch is drawn with the opaque surfaces or with the transparent ones, never both.
        let is_blended =
            |&t: &u32| context.is_blended(context.view.geometry.triangle_materials[t as usize]);
        for alike in self.to_clip.chunk_by(|a, b| is_blended(a) == is_blended(b)) {
            let mut packer = Packer::new(context, &mut self.batches);
            alike
                .iter()
                .for_each(|&triangle| packer.piece(&Piece::whole(triangle)));
        }
        self.to_clip.clear();
        clock.lap(Stage::Clip);
    }

    /// Enters each batch from `first` on in the tiles that one of its triangles' boxes meets.
    #[inline(always)]
    fn bin_batches<S: Simd>(&mut self, simd: S, context: &Context, first: usize, sequence: u32) {
        let Context { view, grid, .. } = *context;
        for (index, batch) in self.batches.iter().enumerate().skip(first) {
            let boxes = Boxes::of_batch(simd, batch, context.sample_span, PixelRect::whole(view));
            let live = mask(simd, batch.live);
            let (least, most) = (Ints::splat(simd, i32::MIN), Ints::splat(simd, i32::MAX));
            let rect = PixelRect {
                min: IVec2::from(each!(k < 2 => live.select(boxes.min[k], most).reduce_min())),
                max: IVec2::from(each!(k < 2 => live.select(boxes.max[k], least).reduce_max())),
            };
            let [a, b, c] = each!(k < 3 => batch.depth[k].get(simd));
            let nearest = live
                .select(a.max(b).max(c), Floats::splat(simd, 0.0))
                .reduce_max();

            let is_surface = batch.role == Role::Surface;
            let order = if view.paints() {
                u64::from(!is_surface) << 63 | u64::from(sequence)
            } else {
                let material = batch.material_of(batch.live.trailing_zeros() as usize);
                nearest_first(
                    is_surface && context.is_blended(material),
                    nearest,
                    sequence,
                )
            };
            let item = Item::Batch {
                thread: self.thread,
                index: index as u32,
            };

            let tiles = grid.tiles_under(rect);
            for y in tiles.min.y..tiles.max.y + 1 {
                for x in tiles.min.x..tiles.max.x + 1 {
                    let PixelRect { min, max } = grid.raster(IVec2::new(x, y));
                    let meets =
                        each!(k < 2 => boxes.min[k].simd_le(max[k]) & boxes.max[k].simd_ge(min[k]));
                    if bits(meets[0] & meets[1] & live) != 0 {
                        self.tiles[grid.index(IVec2::new(x, y))].push(Entry {
                            order,
                            item,
                            rect,
                            nearest,
                        });
                    }
                }
            }
        }
    }
}

/// Opaque before transparent, then near before far, so that as much as possible is found hidden.
/// The sequence settles ties the same way whichever thread binned what.
fn nearest_first(goes_last: bool, depth: f32, sequence: u32) -> u64 {
    let farness = !depth.to_bits() & 0x7fff_ffff;
    u64::from(goes_last) << 63 | u64::from(farness) << 32 | u64::from(sequence)
}
