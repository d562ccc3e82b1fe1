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
mod context;
mod counts;
mod cull;
mod cull_clusters;
mod edges;
mod encode;
mod grid;
mod lanes;
mod level;
mod outputs;
mod pieces;
mod prefetch;
mod raster;
mod refit;
mod resolve;
mod shade;
mod shadows;
mod shuffle;
mod sort;
mod strokes;
mod tasks;
mod threads;
mod tile;
mod transform;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::sync::Mutex;

use fearless_simd::Level;

use super::shadows::{Image, KeptMaps, Shadows};
use super::{Buffers, Device, Pipeline, Stats, View, Work, painter};
use crate::base::memory::OutOfMemory;
use crate::base::pool::{self, lock};
use crate::{RendererOptions, Result, Scene};
use bin::Bins;
use context::{Context, PreparedMesh};
#[cfg(feature = "viewer")]
pub(crate) use grid::TILE;
use grid::{Output, Queue};
pub(crate) use level::simd_levels;
use tile::Tile;

pub(crate) struct Cpu {
    level: Level,
    level_name: &'static str,
    threads: usize,
    /// One of each for each thread.
    bins: Vec<Bins>,
    tiles: Vec<Tile>,
    maps: KeptMaps<Image>,
}

impl Cpu {
    pub fn new(options: &RendererOptions) -> Result<Self> {
        let (level_name, level) = level::choose(options.simd.as_deref())?;
        let threads = options
            .threads
            .map_or(Ok(pool::threads()), pool::check_threads)?;
        Ok(Self {
            level,
            level_name,
            threads,
            bins: (0..threads).map(Bins::new).collect(),
            tiles: (0..threads).map(|_| Tile::default()).collect(),
            maps: KeptMaps::default(),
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

    fn prepare(&mut self, scene: &Scene) -> Result<()> {
        let mut meshes = scene.draw_list().meshes.iter();
        pool::with_threads(self.threads, || {
            meshes.try_for_each(|mesh| PreparedMesh::of(self.level, mesh, None).map(drop))
        })
        .map_err(OutOfMemory::error)
    }

    fn shadows<'a>(
        &'a mut self,
        scene: &'a Scene,
        view: &'a View,
        stats: &'a mut Stats,
    ) -> Work<'a, Shadows> {
        Box::pin(async move {
            let mut maps = std::mem::take(&mut self.maps);
            let shadows = super::shadows::draw(self, &mut maps, scene, view, stats).await;
            self.maps = maps;
            shadows
        })
    }

    fn draw(&mut self, view: &View, buffers: Buffers, stats: &mut Stats) -> Result<()> {
        let pieces = match view.paints() {
            true => pool::with_threads(self.threads, || painter::order(view, stats))?,
            false => Vec::new(),
        };
        let mut context =
            Context::new(self.level, view, self.threads).map_err(OutOfMemory::error)?;
        context.tallies = stats.work.map(|_| Default::default());
        let grid = &context.grid;

        let tasks = Mutex::new(
            tasks::all(&context, &pieces, self.threads)
                .into_iter()
                .zip(0..),
        );
        threads::run(&mut self.bins, stats, |_, bins, clock| {
            bins.clear(grid.len());
            for (task, sequence) in std::iter::from_fn(|| lock(&tasks).next()) {
                bins.run(&context, task, sequence, clock);
                if bins.is_out_of_memory() {
                    return Err(OutOfMemory);
                }
            }
            Ok(())
        })?;

        let queue = Queue::new(grid, buffers);
        let is_empty = |tile: usize| {
            !view.has_floor() && self.bins.iter().all(|bins| bins.tiles[tile].is_empty())
        };
        threads::run(&mut self.tiles, stats, |thread, tile, clock| {
            // Each thread starts on its own band (row of tiles), then helps with the others. On
            // neighbouring tiles, threads would fight over cache lines and read the same texels.
            let first = thread * queue.bands / self.threads;
            let mut output = Output::default();
            for band in (first..queue.bands).chain(0..first) {
                let mut pixels = 0;
                while let Some((position, count)) = queue.take(band, &mut output, is_empty) {
                    tile.draw(&context, &self.bins, position, &mut output, clock)?;
                    pixels += count;
                }
                view.report_progress(pixels);
            }
            Ok(())
        })?;

        context.report_counts(stats);
        Ok(())
    }
}
