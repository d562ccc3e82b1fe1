//! The `compute` back end: every stage in WGSL compute shaders, under `shaders/compute/`.
//!
//! The CPU only records dispatches. How many triangles reach each stage is known to the GPU alone,
//! which sizes its own dispatches.

mod atlas;
mod lists;
mod materials;
mod order;

use glam::UVec2;

use super::gpu::Gpu;
use super::gpu::abuffer::ABuffer;
use super::gpu::backend::{GpuBackend, Outcome, Stages, background_pixel};
use super::gpu::batch::{Batch, Batches};
use super::gpu::pool::Storage;
use super::gpu::programs::{Library, shader_files};
use super::gpu::recorder::{Groups, Recorder};
use super::gpu::region::Region;
use super::gpu::samples::{self, Samples};
use super::gpu::variant::{Pass, Variant};
use super::{View, Visibility};
use crate::{Result, Shading};
use lists::{Indirect, Lists};
use materials::MaterialTable;
use order::PaintOrder;

pub(crate) type Compute = GpuBackend<ComputeStages>;

const SHADERS: &str = shader_files![
    "compute/lists",
    "compute/transform",
    "compute/cull",
    "compute/clip",
    "compute/bin",
    "compute/coverage",
    "compute/raster",
    "compute/depth_sort",
    "compute/surface",
    "compute/vertex_light",
    "compute/texture",
    "compute/shade",
];

pub(crate) struct ComputeStages {
    variant: Variant,
    lists: Lists,
    samples: Samples,
    abuffer: ABuffer,
    order: PaintOrder,
}

impl Stages for ComputeStages {
    const LIBRARY: Library = Library {
        name: "compute",
        is_back_end: true,
        source: |variant| {
            format!(
                "const MAX_WALK = {};\n{}{SHADERS}",
                lists::max_walk(variant.pass),
                materials::map_functions(variant.options.maps)
            )
        },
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
        let mut job = Job {
            recorder,
            lists: &self.lists,
            order: &self.order,
            batches,
            view,
            variant,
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

/// The drawing of one region.
struct Job<'a> {
    recorder: &'a mut Recorder,
    lists: &'a Lists,
    order: &'a PaintOrder,
    batches: &'a Batches<'a>,
    view: &'a View<'a>,
    variant: Variant,
}

impl Job<'_> {
    fn opaque_triangles(&mut self) -> Result<()> {
        for index in 0..self.batches.triangles.batches.len() {
            if self.triangles(index, &[Pass::Solid, Pass::Cutout])? {
                self.shade(Pass::Solid)?;
            }
        }
        Ok(())
    }

    /// These are shaded as they are rasterized.
    fn transparent_triangles(&mut self) -> Result<()> {
        for index in 0..self.batches.triangles.batches.len() {
            self.triangles(index, &[Pass::Blended])?;
        }
        Ok(())
    }

    /// Takes those of a batch's triangles that belong to these passes as far as the raster stage.
    /// Returns whether there are any.
    fn triangles(&mut self, index: usize, passes: &[Pass]) -> Result<bool> {
        let batch = &self.batches.triangles.batches[index];
        let passes: Vec<_> = passes
            .iter()
            .filter(|pass| batch.passes.contains(pass))
            .collect();
        if passes.is_empty() || !self.view.draws_surfaces() {
            return Ok(false);
        }
        batch.bind(self.recorder);
        let (variant, recorder) = (self.variant, &mut *self.recorder);
        let [vertices, triangles] = [batch.vertex_count, batch.primitive_count].map(Groups::Along);
        recorder.dispatch(
            "transform",
            "transform",
            variant.only_instancing(),
            vertices,
        )?;
        match variant.options.shading {
            Shading::Gouraud => recorder.dispatch("shade", "light_vertices", variant, vertices)?,
            Shading::Flat => recorder.dispatch("shade", "light_triangles", variant, triangles)?,
            _ => {}
        }

        for &pass in passes {
            if !variant.paints {
                self.slices(pass, batch.primitive_count)?;
            }
            for pieces in self.order.of_batch(index) {
                self.recorder.bind("pieces", &pieces.buffer);
                self.slices(pass, pieces.count)?;
            }
        }
        Ok(true)
    }

    fn strokes(&mut self) -> Result<()> {
        for batch in &self.batches.lines.batches {
            self.strokes_of(batch, Pass::Lines, batch.primitive_count)?;
        }
        if self.view.draws_edges() {
            for batch in &self.batches.triangles.batches {
                self.strokes_of(batch, Pass::Edges, 3 * batch.primitive_count)?;
            }
        }
        Ok(())
    }

    fn strokes_of(&mut self, batch: &Batch, pass: Pass, count: u32) -> Result<()> {
        batch.bind(self.recorder);
        self.slices(pass, count)?;
        self.shade(pass)
    }

    /// Rasterizes this many primitives, usually in one slice.
    fn slices(&mut self, pass: Pass, count: u32) -> Result<()> {
        let (variant, size) = (self.variant.in_pass(pass), self.lists.slice_size());
        for first in (0..count).step_by(size as usize) {
            let count = size.min(count - first);
            self.lists.begin_slice(self.recorder, first, count);
            self.set_up(variant.without_shading(), count)?;
            self.raster(variant)?;
        }
        Ok(())
    }

    /// The cull, clip and bin stages.
    fn set_up(&mut self, variant: Variant, count: u32) -> Result<()> {
        let (recorder, lists) = (&mut *self.recorder, self.lists);
        let size_dispatches = |recorder: &mut Recorder, stage| {
            recorder.dispatch(
                stage,
                "size_dispatches",
                Variant::default(),
                Groups::Grid(UVec2::ONE),
            )
        };
        if variant.pass.is_stroke() {
            recorder.dispatch("clip", "clip_strokes", variant, Groups::Along(count))?;
        } else {
            recorder.dispatch("cull", "cull", variant, Groups::Along(count))?;
            size_dispatches(recorder, "clip")?;
            recorder.dispatch("clip", "clip", variant, lists.groups(Indirect::Clip))?;
        }
        size_dispatches(recorder, "bin")?;
        recorder.dispatch("bin", "bin", variant, lists.groups(Indirect::Bin))?;
        size_dispatches(recorder, "bin")
    }

    fn raster(&mut self, variant: Variant) -> Result<()> {
        let (recorder, lists, pass) = (&mut *self.recorder, self.lists, variant.pass);
        let variant = match pass {
            Pass::Cutout | Pass::Blended => variant,
            _ => variant.without_shading(),
        };
        // Opaque triangles take a depth pass and an id pass; transparent ones are just listed.
        let rounds = if pass == Pass::Blended { 1 } else { 2 };
        for is_id_pass in 0..rounds {
            recorder.bind_numbers("small_pass", [is_id_pass]);
            recorder.dispatch(
                "raster",
                "raster_small",
                variant,
                lists.groups(Indirect::RasterSmall),
            )?;
        }
        for _ in 0..lists.walks() {
            recorder.dispatch(
                "raster",
                "raster_large",
                variant,
                lists.groups(Indirect::RasterLarge),
            )?;
        }
        Ok(())
    }

    /// Shades the samples that show what the bound batch has drawn in this pass.
    fn shade(&mut self, pass: Pass) -> Result<()> {
        if !self.view.outputs.colour {
            return Ok(());
        }
        let groups = self.lists.groups(Indirect::Shade);
        (self.recorder).dispatch("shade", "shade", self.variant.in_pass(pass), groups)?;
        self.lists.clear_tiles_to_shade(self.recorder);
        Ok(())
    }
}
