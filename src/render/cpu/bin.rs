//! Bin: the first half of a frame, which lists for each tile what may show in it.
//!
//! An instance or a cluster that is small on the screen is binned whole, by its box. Its vertices
//! are not read until a tile finds that it is not hidden. Anything else is transformed, culled and
//! clipped here, once, and binned a batch at a time.

use std::ops::Range;

use fearless_simd::prelude::*;
use glam::IVec2;

use super::arena::Arena;
use super::batch::{Batch, Role};
use super::clip::{self, Packer};
use super::clock::{Clock, Stage};
use super::cull::Boxes;
use super::cull_clusters::{ClusterBoxes, CullCamera};
use super::grid::Grid;
use super::lanes::{Bits, Floats, Ints, LANES, bits, each, first_lanes, lanes_in, mask};
use super::pieces::Pieces;
use super::strokes::Strokes;
use super::tasks::Task;
use super::transform::ScreenVertices;
use super::{Context, cull, cull_clusters, transform};
use crate::base::memory;
use crate::render::cpu::level::dispatch;
use crate::render::painter::Piece;
use crate::render::rules::screen::PixelRect;
use crate::render::rules::strokes;
use crate::render::{PrimitiveId, SUBPIXELS, View};

/// Each tile transforms a whole cluster anew, which stops paying beyond this many tiles.
const MOST_TILES_FOR_A_CLUSTER: i32 = 6;

/// The same for a whole instance, whose clusters each tile must cull anew.
const MOST_TILES_FOR_AN_INSTANCE: i32 = 4;
/// Large clusters are transformed about this many at a time, so their vertices stay in the cache.
const MOST_LARGE_CLUSTERS: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Item {
    /// All the clusters of an instance.
    Instance,
    Cluster(u32),
    /// A cluster's lines, points or polygon edges.
    Strokes(u32),
    /// A run of the tile's list in one thread's [`Pieces`].
    Pieces {
        thread: u16,
        first: u32,
        count: u8,
    },
    /// In the arena of one thread's [`Bins`].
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
    pub instance: u32,
    pub item: Item,
    /// The item covers nothing outside this rectangle, and nothing nearer than this depth.
    pub rect: PixelRect,
    pub nearest: f32,
}

impl Entry {
    /// `boxes` are those of the sixteen clusters that this is one of.
    #[inline(always)]
    pub fn of_cluster(
        context: &Context,
        instance: u32,
        index: usize,
        boxes: &ClusterBoxes,
    ) -> Self {
        let (mesh, nearest) = (context.instance(instance).1, boxes.nearest.0[index % LANES]);
        let is_blended =
            context.is_blended(mesh.first_material + mesh.clusters.list[index].material);
        Self {
            order: nearest_first(is_blended, nearest, 0),
            instance,
            item: Item::Cluster(index as u32),
            rect: boxes.rect(index % LANES),
            nearest,
        }
    }

    /// A cluster's entry, made into one for its strokes: wider by their radius, and nearer by depth
    /// bias.
    fn for_strokes(self, view: &View, role: Role) -> Self {
        let radius = match role {
            Role::Point => strokes::point_radius(view),
            _ => strokes::line_radius(view),
        };
        let (reach, nearest) = (
            IVec2::splat(radius / SUBPIXELS + 1),
            view.pulled(self.nearest),
        );
        let rect = PixelRect {
            min: self.rect.min.saturating_sub(reach),
            max: self.rect.max.saturating_add(reach),
        };
        Self {
            // Under the painter's algorithm, strokes come after all the surfaces.
            order: nearest_first(view.paints(), nearest, 0),
            item: if let Item::Cluster(index) = self.item {
                Item::Strokes(index)
            } else {
                self.item
            },
            rect: rect.intersection(PixelRect::whole(view)),
            nearest,
            ..self
        }
    }
}

/// What one thread has binned.
#[derive(Default)]
pub(super) struct Bins {
    thread: u16,
    pub tiles: Vec<Vec<Entry>>,
    pub batches: Arena<Batch>,
    pub pieces: Pieces,
    vertices: Arena<ScreenVertices>,
    large_clusters: Vec<(usize, bool)>,
    to_clip: Vec<u32>,
    /// Whether some tile had no room for an entry.
    has_overflowed: bool,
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
        self.pieces.clear(tiles);
        self.has_overflowed = false;
    }

    pub fn is_out_of_memory(&self) -> bool {
        self.has_overflowed || self.batches.has_overflowed
    }

    /// `sequence` is the task's place among all the tasks.
    pub fn run(&mut self, context: &Context, task: Task, sequence: u32, clock: &mut Clock) {
        let first_batch = self.batches.len();
        match task {
            Task::Instances(indices) => {
                for index in indices {
                    let mesh = context.instance(index).1;
                    if !self.bin_instance_if_small(context, index) {
                        self.bin_clusters(context, index, 0..mesh.geometry.bounds.len(), clock);
                    }
                }
            }
            Task::Clusters(index, packets) => self.bin_clusters(context, index, packets, clock),
            Task::Pieces(pieces) => {
                let binned =
                    (self.pieces).bin(context, pieces, (self.thread, sequence), &mut self.tiles);
                self.has_overflowed |= binned.is_err();
                clock.lap(Stage::Clip);
            }
        }
        dispatch!(context.level, simd => self.bin_batches(simd, context, first_batch, sequence));
        clock.lap(Stage::Bin);
    }

    /// Returns false, and bins nothing, if the instance must go cluster by cluster.
    fn bin_instance_if_small(&mut self, context: &Context, index: u32) -> bool {
        let (view, (instance, mesh)) = (context.view, context.instance(index));
        // Strokes need entries of their own, and transparent clusters must follow all opaque ones.
        let has_late_clusters = view.draws_edges()
            || instance.mesh.counts()[1..] != [0, 0]
            || (view.blends() && instance.mesh.has_transparency);
        if has_late_clusters || view.paints() || mesh.clusters.list.len() < 2 {
            return false;
        }
        let whole = cull_clusters::packet(
            context,
            &CullCamera::of(view, instance),
            &mesh.geometry.whole,
        );
        let (rect, nearest) = (whole.rect(0), whole.nearest.0[0]);
        let entry = Entry {
            order: nearest_first(false, nearest, 0),
            instance: index,
            item: Item::Instance,
            rect,
            nearest,
        };
        whole.may_show & 1 == 0
            || (whole.may_clip & 1 == 0
                && self.enter_if_small(&context.grid, entry, MOST_TILES_FOR_AN_INSTANCE))
    }

    fn bin_clusters(
        &mut self,
        context: &Context,
        index: u32,
        packets: Range<usize>,
        clock: &mut Clock,
    ) {
        let (view, (instance, mesh)) = (context.view, context.instance(index));
        let has_lines_or_points = instance.mesh.counts()[1..] != [0, 0];
        let eye = CullCamera::of(view, instance);
        for packet in packets {
            let boxes = cull_clusters::packet(context, &eye, &mesh.geometry.bounds[packet]);
            let lanes = first_lanes(mesh.clusters.list.len() - packet * LANES);
            let entry = |lane| Entry::of_cluster(context, index, packet * LANES + lane, &boxes);
            let may_clip = |lane: usize| boxes.may_clip >> lane & 1 == 1;
            let role = |lane: usize| mesh.clusters.list[packet * LANES + lane].role;
            let lines_and_points = lanes_in(if has_lines_or_points { lanes } else { 0 })
                .fold(0, |all, lane| {
                    all | Bits::from(role(lane) != Role::Surface) << lane
                });
            if view.draws_surfaces() && !view.paints() {
                for lane in lanes_in(lanes & !lines_and_points & boxes.may_show) {
                    if may_clip(lane)
                        || !self.enter_if_small(
                            &context.grid,
                            entry(lane),
                            MOST_TILES_FOR_A_CLUSTER,
                        )
                    {
                        self.large_clusters
                            .push((packet * LANES + lane, may_clip(lane)));
                    }
                }
            }
            let strokes = if view.draws_edges() {
                lanes
            } else {
                lines_and_points
            };
            for lane in lanes_in(strokes & boxes.may_show_strokes) {
                let strokes = entry(lane).for_strokes(view, role(lane));
                if may_clip(lane)
                    || !self.enter_if_small(&context.grid, strokes, MOST_TILES_FOR_A_CLUSTER)
                {
                    self.put_strokes_on_screen(context, index, packet * LANES + lane, clock);
                }
            }
            if self.large_clusters.len() >= MOST_LARGE_CLUSTERS {
                self.put_large_clusters_on_screen(context, index, clock);
            }
        }
        self.put_large_clusters_on_screen(context, index, clock);
    }

    /// Adds the entry to each tile that it overlaps; or, if those are too many, returns false.
    fn enter_if_small(&mut self, grid: &Grid, entry: Entry, most_tiles: i32) -> bool {
        if entry.rect.is_empty() {
            return true;
        }
        let tiles = grid.tiles_under(entry.rect);
        let is_small = (tiles.max - tiles.min + 1).element_product() <= most_tiles;
        if is_small {
            for tile in tiles.pixels() {
                self.has_overflowed |=
                    memory::push(&mut self.tiles[grid.index(tile)], entry).is_err();
            }
        }
        is_small
    }

    fn put_strokes_on_screen(
        &mut self,
        context: &Context,
        instance: u32,
        cluster: usize,
        clock: &mut Clock,
    ) {
        clock.lap(Stage::Bin);
        self.vertices.clear();
        let (vertices, list) = (
            self.vertices.grow(),
            &context.instance(instance).1.clusters.list,
        );
        transform::cluster(context, instance, &list[cluster], true, vertices);
        clock.lap(Stage::Transform);

        let strokes = Strokes {
            context,
            instance,
            cluster,
            vertices,
        };
        strokes.cull(
            PixelRect::whole(context.view),
            &mut self.batches,
            &mut self.to_clip,
        );
        clock.lap(Stage::Cull);

        let mut packer = Packer::new(context, &mut self.batches);
        for index in self.to_clip.drain(..) {
            packer.stroke(PrimitiveId { instance, index });
        }
        clock.lap(Stage::Clip);
    }

    fn put_large_clusters_on_screen(
        &mut self,
        context: &Context,
        instance: u32,
        clock: &mut Clock,
    ) {
        if self.large_clusters.is_empty() {
            return;
        }
        clock.lap(Stage::Bin);
        let (view, (_, mesh)) = (context.view, context.instance(instance));
        let list = &mesh.clusters.list;
        self.vertices.clear();
        for &(index, _) in &self.large_clusters {
            list[index].prefetch(&mesh.geometry.positions);
        }
        for &(index, may_clip) in &self.large_clusters {
            transform::cluster(
                context,
                instance,
                &list[index],
                may_clip,
                self.vertices.grow(),
            );
        }
        clock.lap(Stage::Transform);

        let rect = PixelRect::whole(view);
        for ((index, _), vertices) in self.large_clusters.drain(..).zip(&*self.vertices) {
            cull::cluster(
                context,
                instance,
                &list[index],
                vertices,
                rect,
                &mut self.batches,
                &mut self.to_clip,
            );
        }
        clock.lap(Stage::Cull);

        // A batch is drawn with the opaque surfaces or with the transparent ones, never both.
        let id = |index: u32| PrimitiveId { instance, index };
        let is_blended = |&index: &u32| view.blends() && view.material(id(index)).is_transparent();
        for alike in self.to_clip.chunk_by(|a, b| is_blended(a) == is_blended(b)) {
            let mut packer = Packer::new(context, &mut self.batches);
            for &index in alike {
                clip::piece(context, &Piece::whole(id(index)), |part| {
                    packer.surface(part)
                });
            }
        }
        self.to_clip.clear();
        clock.lap(Stage::Clip);
    }

    /// Adds each batch from `first` on to every tile that one of its triangles' boxes overlaps.
    #[inline(always)]
    fn bin_batches<S: Simd>(&mut self, simd: S, context: &Context, first: usize, sequence: u32) {
        let (view, grid) = (context.view, &context.grid);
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

            let goes_last = match batch.role {
                Role::Surface => {
                    context.is_blended(batch.material_of(batch.live.trailing_zeros() as usize))
                }
                _ => view.paints(),
            };
            let order = nearest_first(goes_last, nearest, sequence);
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
                        let entry = Entry {
                            order,
                            instance: batch.instance,
                            item,
                            rect,
                            nearest,
                        };
                        let list = &mut self.tiles[grid.index(IVec2::new(x, y))];
                        self.has_overflowed |= memory::push(list, entry).is_err();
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
