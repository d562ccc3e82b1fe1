//! The `compute` back end: every stage in WGSL compute shaders, under `shaders/compute/`.
//!
//! The CPU only records dispatches. How many triangles reach each stage is known to the GPU alone,
//! which sizes its own dispatches.

mod atlas;
mod job;
mod lists;
mod materials;
mod occlusion;
mod order;

use super::gpu::abuffer::ABuffer;
use super::gpu::backend::{GpuBackend, Outcome, Stages, background_pixel};
use super::gpu::batch::Batches;
use super::gpu::pool::Storage;
use super::gpu::programs::{Library, shader_files};
use super::gpu::recorder::Recorder;
use super::gpu::region::Region;
use super::gpu::samples::{self, Samples};
use super::gpu::variant::{Pass, Variant};
use super::gpu::{Gpu, Tuning};
use super::{View, Visibility};
use crate::Result;
use job::Job;
use lists::Lists;
use materials::MaterialTable;
use occlusion::{DepthPyramids, OcclusionTest};
use order::PaintOrder;

pub(crate) type Compute = GpuBackend<ComputeStages>;

const SHADERS: &str = shader_files![
    "compute/lists",
    "compute/cull_clusters",
    "compute/depth_pyramid",
    "compute/transform",
    "compute/cull",
    "compute/clip",
    "compute/bin",
    "compute/coverage",
    "compute/raster",
    "compute/raster_small",
    "compute/raster_large",
    "compute/depth_sort",
    "compute/surface",
    "compute/vertex_light",
    "compute/texture",
    "compute/shade",
];

/// The shaders, fitted to the adapter.
fn source(variant: Variant, tuning: Tuning) -> String {
    // On a card, one invocation with a larger triangle keeps its neighbours waiting. A CPU runs only
    // a few side by side, and gains nothing from workgroup memory but its barriers.
    let (small_blocks, uses_workgroup_memory) = match tuning.is_for_a_card {
        true => (4, true),
        false => (16, false),
    };
    let atomics = match is_one_pass(variant, tuning) {
        true => shader_files!["compute/atomics_64"],
        false => shader_files!["compute/atomics_32"],
    };
    format!(
        "const MAX_WALK = {};\n\
         const SMALL_BLOCKS = {small_blocks};\n\
         const USES_WORKGROUP_MEMORY = {uses_workgroup_memory};\n{}{SHADERS}{atomics}",
        lists::max_walk(variant.pass),
        materials::map_functions(variant.options.maps),
    )
}

/// Whether a small triangle writes its depth and its id with one 64-bit atomic. The painter keeps a
/// rank as well, which is too much for one; and transparent triangles write neither.
fn is_one_pass(variant: Variant, tuning: Tuning) -> bool {
    let is_painted = variant.paints && !variant.pass.is_stroke();
    tuning.has_64_bit_atomics && !is_painted && variant.pass != Pass::Blended
}

pub(crate) struct ComputeStages {
    variant: Variant,
    lists: Lists,
    samples: Samples,
    abuffer: ABuffer,
    order: PaintOrder,
    pyramids: DepthPyramids,
}

impl Stages for ComputeStages {
    const LIBRARY: Library = Library {
        name: "compute",
        is_back_end: true,
        source,
    };

    const VERTEX_STORAGE: Storage = Storage::Table;

    type Materials = MaterialTable;

    fn new(gpu: &Gpu) -> Self {
        Self {
            variant: Variant::default(),
            lists: Lists::new(gpu),
            samples: Samples::default(),
            abuffer: ABuffer::default(),
            order: PaintOrder::default(),
            pyramids: DepthPyramids::default(),
        }
    }

    fn begin(
        &mut self,
        recorder: &mut Recorder,
        materials: &MaterialTable,
        view: &View,
        batches: &Batches,
    ) -> Result<u32> {
        self.variant = materials.variant(view);
        self.variant.counts_work = recorder.stats.work.is_some();
        materials.bind(recorder);
        self.lists.begin_frame(&recorder.gpu);
        let triangles = &batches.triangles;
        match view.visibility {
            Visibility::Painter => self.order.by_newell(recorder, view, triangles)?,
            Visibility::DepthSort => {
                self.order
                    .by_depth(recorder, self.variant, &triangles.batches)?
            }
            _ => self.order.none(),
        }
        let has_clusters = view.draws_surfaces() && !view.paints();
        if let Some(work) = recorder.stats.work.as_mut().filter(|_| has_clusters) {
            let counts = triangles.batches.iter().map(|batch| batch.cluster_count);
            work.clusters = Some(counts.map(u64::from).sum());
        }
        self.order.bind_placeholder(recorder);
        Ok(Samples::max_tiles(&recorder.gpu, self.variant))
    }

    fn begin_page(
        &mut self,
        recorder: &mut Recorder,
        view: &View,
        page: Option<&wgpu::TextureView>,
    ) -> Result<()> {
        let Some(page) = page.filter(|_| self.variant.options.is_direct) else {
            return Ok(());
        };
        // Only tiles that something is drawn in are shaded; the rest keep this.
        let cleared = wgpu::RenderPassColorAttachment {
            view: page,
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(background_pixel(view)),
                store: wgpu::StoreOp::Store,
            },
        };
        recorder.render("shade", &[Some(cleared)], None, |_| {})
    }

    fn draw(
        &mut self,
        recorder: &mut Recorder,
        view: &View,
        batches: &Batches,
        region: &Region,
    ) -> Result<()> {
        let variant = self.variant;
        self.samples.reset(recorder, variant, region.sample_count());
        self.abuffer.reset(recorder, variant, region);
        self.lists
            .reset(recorder, region, batches, variant.options.shading);
        self.pyramids.bind(recorder, view, region);
        let mut job = Job {
            recorder,
            lists: &self.lists,
            order: &self.order,
            batches,
            view,
            region,
            variant,
            occlusion_test: OcclusionTest::first_for(view, batches, region),
        };

        // Opaque things go first, so that nothing behind them enters the A-buffer. But under the
        // painter, strokes are tested against the last piece painted, even if it is transparent.
        job.opaque_triangles()?;
        if !variant.paints {
            job.strokes()?;
        }
        if variant.has_abuffer {
            job.transparent_triangles()?;
            self.abuffer.composite(job.recorder, variant, region)?;
        }
        if variant.paints {
            job.strokes()?;
        }
        self.lists.fetch_counters(recorder);
        samples::resolve(recorder, variant, region)
    }

    fn outcome(&mut self, recorder: &mut Recorder) -> Result<Outcome> {
        let outcome = self.abuffer.outcome(recorder, self.variant);
        Ok(outcome.unless(self.lists.check_overflow(recorder)?))
    }
}
