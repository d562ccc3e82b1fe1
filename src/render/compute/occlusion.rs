//! The depth pyramid's memory, and when it is worth building. The method is in
//! `shaders/compute/cull_clusters.wgsl`.

use glam::UVec2;

use crate::Result;
use crate::render::View;
use crate::render::gpu::Scratch;
use crate::render::gpu::batch::Batches;
use crate::render::gpu::recorder::{Groups, Recorder};
use crate::render::gpu::region::Region;
use crate::render::gpu::variant::Variant;

/// Building the pyramid reads every sample, which is wasted on a scene with fewer triangles than
/// one to this many samples.
const SAMPLES_TO_A_TRIANGLE: u64 = 16;

/// As in `depth_pyramid.wgsl`.
const LEVELS: u64 = 4;
const CELLS_ACROSS_A_TILE: u32 = 2;
const GROUP_CELLS: u32 = 8;
const CELL_BYTES: u64 = 8;

/// A frame may have passes of several kinds, each of which is guessed best from its own last.
const MAX_PYRAMIDS: usize = 4;

/// The values of the shaders' `slice.occlusion_test`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OcclusionTest {
    None,
    /// Keeps what the pyramid does not hide.
    FirstPass,
    /// Keeps what it hid before it was last built, but no longer does.
    SecondPass,
}

impl OcclusionTest {
    /// The test to begin with. The painter ignores depth, and a picture that is drawn in parts has
    /// no depths at hand from the last frame.
    pub fn first_for(view: &View, batches: &Batches, region: &Region) -> Self {
        let counts = batches.triangles.batches.iter();
        let triangles: u64 = counts.map(|batch| u64::from(batch.primitive_count)).sum();
        let is_worthwhile = triangles * SAMPLES_TO_A_TRIANGLE >= region.sample_count();
        let is_whole = region.viewport.size == view.raster_size;
        if is_worthwhile && is_whole && !view.paints() && view.draws_surfaces() {
            Self::FirstPass
        } else {
            Self::None
        }
    }
}

/// The most recently used first; each with its size in tiles, and whether its pass has colours.
#[derive(Default)]
pub(super) struct DepthPyramids(Vec<((UVec2, bool), Scratch)>);

impl DepthPyramids {
    /// Binds the one that the last such pass left. A new one hides nothing.
    pub fn bind(&mut self, recorder: &mut Recorder, view: &View, region: &Region) {
        let kind = (region.tiles, view.outputs.colour);
        let known = self.0.iter().position(|(other, _)| *other == kind);
        let mut pyramid = known.map_or_else(Scratch::default, |index| self.0.remove(index).1);
        let cells = (region.tiles * CELLS_ACROSS_A_TILE + GROUP_CELLS).element_product();
        let bytes = u64::from(cells) * LEVELS * CELL_BYTES;
        recorder.bind("depth_pyramid", &pyramid.at_least(&recorder.gpu, bytes));
        self.0.insert(0, (kind, pyramid));
        self.0.truncate(MAX_PYRAMIDS);
    }
}

/// Builds the bound pyramid from what has been drawn so far.
pub(super) fn build_pyramid(
    recorder: &mut Recorder,
    variant: Variant,
    region: &Region,
) -> Result<()> {
    let cells = Groups::over(region.tiles * CELLS_ACROSS_A_TILE);
    recorder.dispatch("cull", "build_depth_pyramid", variant.for_geometry(), cells)
}
