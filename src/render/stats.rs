//! What a frame cost.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// The stages in the order that a triangle meets them, and then those that only some frames have.
pub(crate) const STAGES: [&str; 11] = [
    "transform",
    "cull",
    "clip",
    "bin",
    "raster",
    "sort",
    "shade",
    "resolve",
    "shadow",
    "occlusion",
    "floor",
];

/// The time spent in one stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StageTime {
    /// `transform`, `cull`, `clip`, `bin`, `raster`, `sort`, `shade`, `resolve`, `shadow`,
    /// `occlusion` or `floor`; or several joined by `+` where a back end can only time them
    /// together. The last three include the drawing of their own depths.
    pub name: &'static str,
    /// For work shared among threads, the stage's share of the wall-clock time.
    pub time: Duration,
}

/// Times and counts for one frame.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Wall-clock time from a known camera to finished pixels: in memory for the CPU, in a
    /// texture with the queue idle for the GPU.
    pub total: Duration,
    /// The stages that the back end has and can time.
    pub stages: Vec<StageTime>,
    /// Copying the pixels from the GPU, where that was done; not part of `total`.
    pub readback: Option<Duration>,
    /// Triangles in the scene.
    pub triangles_in: u64,
    /// Triangles dropped before the raster stage: out of view, facing away, too small to hold a
    /// sample, or hidden. `None` where the back end cannot see it, as with the next two.
    pub triangles_culled: Option<u64>,
    /// Triangles that crossed the near or far plane or the guard band.
    pub triangles_clipped: Option<u64>,
    /// Triangles that reached the raster stage.
    pub triangles_drawn: Option<u64>,
    /// Pairs of polygons that the painter tested.
    pub order_tests: u64,
    /// Polygons that the painter split.
    pub splits: u64,
    /// Polygons that the painter placed by depth alone, because the scene was too tangled to
    /// order within its limit on work. The picture may be wrong where they overlap.
    pub unordered: u64,
    /// Why the frame lacks its environment, if it does.
    pub(crate) warning: Option<String>,
    /// A back end fills in what it can if this is not `None`, and may take longer.
    pub(crate) work: Option<WorkCounts>,
}

/// How much work a frame took, which unlike its time does not depend on the machine's load. Each is `None`
/// where the back end has no such thing, or cannot see it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct WorkCounts {
    /// The clusters of the instances in view, and how many of them were not culled whole.
    pub clusters: Option<u64>,
    pub clusters_kept: Option<u64>,
    /// Those that reached the raster stage.
    pub triangles_kept: Option<u64>,
    /// How many times a sample was tested against a triangle's edges.
    pub samples_tested: Option<u64>,
    /// How many times a surface's colour was worked out for a pixel.
    pub pixels_shaded: Option<u64>,
    /// Dispatches and draw calls.
    pub dispatches: Option<u64>,
}

impl Stats {
    /// Adds to a stage's time.
    pub(crate) fn add(&mut self, name: &'static str, time: Duration) {
        match self.stages.iter_mut().find(|stage| stage.name == name) {
            Some(stage) => stage.time += time,
            None => self.stages.push(StageTime { name, time }),
        }
    }

    /// Puts the stages in the order of [`STAGES`]; they were added as each first ran.
    pub(super) fn sort_stages(&mut self) {
        self.stages
            .sort_by_key(|stage| STAGES.iter().position(|name| stage.name.starts_with(name)));
    }

    /// Runs `work` as the stage `name`.
    pub(crate) fn time<T>(&mut self, name: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.add(name, start.elapsed());
        result
    }

    /// Adds to one of the counts of work, if they are wanted.
    #[cfg(feature = "gpu")]
    pub(crate) fn add_work(&mut self, which: fn(&mut WorkCounts) -> &mut Option<u64>, more: u64) {
        if let Some(work) = &mut self.work {
            *which(work).get_or_insert(0) += more;
        }
    }

    /// Sets the counts; whatever was not drawn was culled.
    pub(crate) fn count(&mut self, clipped: u64, drawn: u64) {
        self.triangles_clipped = Some(clipped);
        self.triangles_drawn = Some(drawn);
        self.triangles_culled = Some(self.triangles_in.saturating_sub(drawn));
    }
}

/// How far a renderer has got with its frame, for another thread to show.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    /// In pixels of the picture, counted once for each pass.
    done: AtomicU64,
    total: AtomicU64,
}

impl Progress {
    pub(super) fn start(&self, total: u64) {
        self.done.store(0, Relaxed);
        self.total.store(total, Relaxed);
    }

    pub(super) fn advance(&self, pixels: u64) {
        self.done.fetch_add(pixels, Relaxed);
    }

    /// From 0 to 1.
    #[cfg(feature = "cli")]
    pub fn share(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64).min(1.0)
    }
}
