//! The `cpu` back end: the reference's picture, sixteen lanes at a time on every core.
//!
//! A frame has two halves, each shared among the threads. [`bin`] lists for each tile what may
//! show in it. Then [`tile`] takes each tile through the other stages, nearest things first,
//! within one core's cache: raster finds each sample's triangle, and only then is it shaded.

mod arena;
mod batch;
mod bin;
mod clip;
mod clock;
mod clusters;
mod counts;
mod cull;
mod cull_clusters;
mod encode;
mod grid;
mod lanes;
mod level;
mod prefetch;
mod raster;
mod resolve;
mod shade;
mod shuffle;
mod sort;
mod threads;
mod tile;
mod transform;

use std::sync::Mutex;

use fearless_simd::Level;

use super::painter::{self, Piece};
use super::rules::strokes;
use super::{Device, Frame, Pipeline, STAGES, StageTime, View};
use crate::base::pool::{self, lock};
use crate::base::{memory, srgb};
use crate::{Error, RendererOptions, Result, Scene};
use bin::{Bins, Task};
use clusters::Clusters;
use counts::Counts;
use cull_clusters::Eye;
#[cfg(feature = "viewer")]
pub(crate) use grid::TILE;
use grid::{Grid, Output, Queue};
#[cfg(feature = "cli")]
pub(crate) use level::simd_levels;
use shade::{Attributes, FastMaterial, Mode};
use tile::Tile;

/// Task sizes: short enough to share out evenly, long enough to be worth taking.
const CLUSTER_GROUPS_IN_A_TASK: usize = 4;
const TRIANGLES_IN_A_TASK: usize = 1024;

pub(crate) struct Cpu {
    level: Level,
    level_name: &'static str,
    threads: usize,
    clusters: Clusters,
    materials: Vec<FastMaterial>,
    has_textures: bool,
    counts: Counts,
    /// One of each for each thread.
    bins: Vec<Bins>,
    tiles: Vec<Tile>,
}

/// What every thread reads during a frame.
struct Context<'a> {
    level: Level,
    view: &'a View<'a>,
    clusters: &'a Clusters,
    materials: &'a [FastMaterial],
    counts: &'a Counts,
    grid: &'a Grid,
    taps: &'a [(i32, f32)],
    eye: Eye,
    attributes: Attributes,
    mode: Mode,
    sample_span: [i32; 2],
    /// As a pixel of the frame.
    background: u32,
    /// Whether a picture pixel has just one sample.
    is_one_sample: bool,
    /// Whether no surface gets more than 1 from all the lights together.
    light_cannot_exceed_one: bool,
}

impl Context<'_> {
    /// Whether what is behind a surface of this material shows through it.
    #[inline(always)]
    fn is_blended(&self, material: u32) -> bool {
        self.view.blends() && self.materials[material as usize].is_transparent
    }
}

impl Cpu {
    pub fn new(scene: &Scene, options: &RendererOptions) -> Result<Self> {
        let (level_name, level) = level::choose(options.simd.as_deref())?;
        let threads = options
            .threads
            .map_or(Ok(pool::threads()), pool::check_threads)?;
        let geometry = scene.geometry();
        // About what the clusters take while they are built; without it, building would abort.
        let room = 40 * geometry.triangles.len() + 100 * geometry.positions.len();
        memory::check_room(room).map_err(|_| {
            let advice = "allow more, or simplify the model";
            Error::Unavailable(format!(
                "there is not enough memory to prepare this model; {advice}"
            ))
        })?;
        let (clusters, materials) = pool::with_threads(threads, || {
            (
                Clusters::build(geometry),
                shade::prepare_materials(&geometry.materials),
            )
        });
        Ok(Self {
            level,
            level_name,
            has_textures: materials.iter().any(|material| material.has_maps),
            materials,
            counts: Counts::new(clusters.groups.len(), geometry.triangles.len()),
            clusters,
            bins: (0..threads).map(Bins::new).collect(),
            tiles: (0..threads).map(|_| Tile::default()).collect(),
            threads,
        })
    }
}

impl Pipeline for Cpu {
    fn device(&self) -> Device {
        let plural = if self.threads == 1 { "" } else { "s" };
        let label = format!(
            "CPU, SIMD {}, {} thread{plural}",
            self.level_name, self.threads
        );
        Device {
            label,
            is_software_adapter: false,
        }
    }

    fn draw(&mut self, view: &View, frame: &mut Frame) -> Result<()> {
        let mut stats = std::mem::take(&mut frame.stats);
        let pieces = if view.paints() {
            painter::order(view, &mut stats)
        } else {
            Vec::new()
        };
        let taps = view.filter_taps();
        let grid = Grid::new(view, &taps, self.threads);
        let brightness: f32 = view
            .lights
            .iter()
            .map(|light| light.intensity.max_element())
            .sum();
        let context = Context {
            level: self.level,
            view,
            clusters: &self.clusters,
            materials: &self.materials,
            counts: &self.counts,
            grid: &grid,
            taps: &taps,
            eye: Eye::of(view),
            mode: Mode::of(view),
            attributes: Attributes::of(view, self.has_textures),
            sample_span: view.sample_span(),
            background: u32::from_ne_bytes(srgb::encode_premultiplied(view.background)),
            is_one_sample: view.samples.len() == 1 && view.supersampling == 1,
            light_cannot_exceed_one: brightness <= 1.0
                && view.lights.iter().all(|light| !light.is_point),
        };

        let tasks = Mutex::new(tasks(view, &self.clusters, &pieces, self.threads));
        threads::run(&mut self.bins, &mut stats, |_, bins, clock| {
            bins.clear(grid.len());
            for task in std::iter::from_fn(|| lock(&tasks).next()) {
                bins.run(&context, task, clock);
            }
        });

        let queue = Queue::new(&grid, frame);
        let is_empty = |tile: usize| self.bins.iter().all(|bins| bins.tiles[tile].is_empty());
        threads::run(&mut self.tiles, &mut stats, |thread, tile, clock| {
            // Each thread starts in a part of the picture of its own, and goes on to help the
            // others. Side by side, they would fight over cache lines and read the same texels.
            let first = thread * queue.bands / self.threads;
            let mut output = Output::default();
            for band in (first..queue.bands).chain(0..first) {
                while let Some(position) = queue.take(band, &mut output, is_empty) {
                    tile.draw(&context, &self.bins, position, &mut output, clock);
                }
            }
        });

        drop(queue);
        drop(tasks);
        let (clipped, drawn) = self.counts.take();
        stats.count(clipped, drawn);
        // The halves share stages, and either may skip some.
        let place = |stage: &StageTime| STAGES.iter().position(|&name| name == stage.name);
        stats.stages.sort_by_key(place);
        frame.stats = stats;
        Ok(())
    }
}

fn tasks<'a>(
    view: &View,
    clusters: &Clusters,
    pieces: &'a [Piece],
    threads: usize,
) -> impl Iterator<Item = Task<'a>> + use<'a> {
    let cluster_groups = |is_wanted: bool| {
        let count = if is_wanted { clusters.bounds.len() } else { 0 };
        let step = (count / (8 * threads)).clamp(1, CLUSTER_GROUPS_IN_A_TASK);
        (0..count)
            .step_by(step)
            .map(move |first| first..count.min(first + step))
    };
    let surfaces = cluster_groups(view.draws_surfaces() && !view.paints()).map(Task::Clusters);
    let edges = cluster_groups(view.draws_edges()).map(Task::Edges);
    let pieces = pieces
        .chunks(TRIANGLES_IN_A_TASK)
        .enumerate()
        .map(|(k, chunk)| Task::Pieces(chunk, k));
    let all = strokes::lines_and_points(view.geometry);
    let strokes = (all.clone().step_by(TRIANGLES_IN_A_TASK))
        .map(move |first| Task::Strokes(first..all.end.min(first + TRIANGLES_IN_A_TASK as u32)));
    surfaces.chain(edges).chain(pieces).chain(strokes)
}
