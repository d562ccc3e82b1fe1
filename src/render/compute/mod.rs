//! The `compute` back end: every stage in WGSL compute shaders, under `shaders/compute/`.
//!
//! The CPU only records dispatches. How many triangles reach each stage is known to the GPU alone,
//! which sizes its own dispatches.

mod atlas;
mod lists;
mod order;
mod scene;

use glam::UVec2;

use super::gpu::Gpu;
use super::gpu::abuffer::ABuffer;
use super::gpu::backend::{GpuBackend, Outcome, Stages, background_pixel};
use super::gpu::mesh::Chunk;
use super::gpu::programs::{Library, shader_files};
use super::gpu::recorder::{Groups, Recorder};
use super::gpu::region::Region;
use super::gpu::samples::{self, Samples};
use super::gpu::variant::{Pass, Variant};
use super::{View, Visibility};
use crate::{Result, Scene};
use lists::{Lists, Planned};
use order::PaintOrder;
use scene::ComputeScene;

pub(crate) type Compute = GpuBackend<ComputeStages>;

const SHADERS: &str = shader_files![
    "compute/table",
    "compute/lists",
    "compute/transform",
    "compute/cull",
    "compute/clip",
    "compute/bin",
    "compute/coverage",
    "compute/raster",
    "compute/depth_sort",
    "compute/interpolate",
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
        source: |variant| {
            format!(
                "const MAX_WALK = {};\n{SHADERS}",
                lists::max_walk(variant.pass)
            )
        },
    };

    type Scene = ComputeScene;

    fn upload(gpu: &Gpu, scene: &Scene) -> Result<(ComputeScene, Vec<String>)> {
        ComputeScene::upload(gpu, &scene.draw_list().meshes[0])
    }

    fn new(gpu: &Gpu) -> Self {
        Self {
            variant: Variant::default(),
            lists: Lists::new(gpu),
            samples: Samples::default(),
            abuffer: ABuffer::default(),
            order: PaintOrder::default(),
        }
    }

    fn begin(&mut self, recorder: &mut Recorder, scene: &ComputeScene, view: &View) -> Result<u32> {
        self.variant = scene.variant(view);
        scene.bind(recorder);
        self.lists.begin_frame(&recorder.gpu);
        match view.visibility {
            Visibility::Painter => self.order.by_newell(recorder, &scene.mesh, view)?,
            Visibility::DepthSort => self.order.by_depth(recorder, &scene.mesh)?,
            _ => self.order.none(recorder),
        }
        Ok(Samples::max_tiles(&recorder.gpu, self.variant))
    }

    fn begin_page(
        &mut self,
        recorder: &mut Recorder,
        view: &View,
        page: &wgpu::TextureView,
    ) -> Result<()> {
        if !self.variant.look.is_direct {
            return Ok(());
        }
        // Only tiles that something touches are shaded; the rest keep this.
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
        scene: &ComputeScene,
        view: &View,
        region: &Region,
    ) -> Result<Outcome> {
        let variant = self.variant;
        self.samples.reset(recorder, variant, region.sample_count());
        self.abuffer.reset(recorder, variant, region);
        self.lists.reset(recorder, region, scene);
        let mut job = Job {
            recorder,
            lists: &self.lists,
            order: &self.order,
            scene,
            view,
            variant,
        };

        // Opaque things go first, so that nothing behind them enters the A-buffer. But under the
        // painter, strokes are tested against the last coat, even if it is transparent.
        job.opaque_triangles()?;
        if !variant.paints {
            job.strokes()?;
        }
        let mut outcome = Outcome::Drawn { fullness: 0.0 };
        if variant.has_lists {
            job.transparent_triangles()?;
            outcome = self.abuffer.composite(job.recorder, variant, region)?;
        }
        if let Outcome::Drawn { .. } = outcome {
            if variant.paints {
                job.strokes()?;
            }
            samples::resolve(recorder, variant, region, view.outputs.has_data())?;
        }

        let has_overflowed = self.lists.review(recorder)?;
        Ok(match outcome {
            Outcome::Drawn { fullness } if has_overflowed => Outcome::Overflowed { fullness },
            _ => outcome,
        })
    }
}

/// The drawing of one region.
struct Job<'a> {
    recorder: &'a mut Recorder,
    lists: &'a Lists,
    order: &'a PaintOrder,
    scene: &'a ComputeScene,
    view: &'a View<'a>,
    variant: Variant,
}

impl Job<'_> {
    fn opaque_triangles(&mut self) -> Result<()> {
        for index in 0..self.scene.mesh.triangles.len() {
            if self.triangles(index, &[Pass::Solid, Pass::Cutout])? {
                self.shade(Pass::Solid)?;
            }
        }
        Ok(())
    }

    /// These are shaded as they are rasterized.
    fn transparent_triangles(&mut self) -> Result<()> {
        for index in 0..self.scene.mesh.triangles.len() {
            self.triangles(index, &[Pass::Blended])?;
        }
        Ok(())
    }

    /// Takes those of a chunk's triangles that belong to these passes as far as the raster stage.
    /// Returns whether there are any.
    fn triangles(&mut self, index: usize, passes: &[Pass]) -> Result<bool> {
        let (chunk, kinds) = &self.scene.mesh.triangles[index];
        let passes: Vec<_> = (passes.iter().filter(|&&pass| kinds.has(pass, self.view))).collect();
        if passes.is_empty() || !self.view.draws_surfaces() {
            return Ok(false);
        }
        chunk.bind(self.recorder);
        let vertices = Groups::Along(chunk.vertex_count);
        (self.recorder).dispatch("transform", "transform", Variant::default(), vertices)?;

        for &pass in passes {
            if !self.variant.paints {
                self.batches(pass, chunk.count)?;
            }
            for pieces in self.order.of_chunk(index) {
                self.recorder.bind("pieces", &pieces.buffer);
                self.batches(pass, pieces.count)?;
            }
        }
        Ok(true)
    }

    fn strokes(&mut self) -> Result<()> {
        let mesh = &self.scene.mesh;
        for (chunk, _) in &mesh.lines {
            self.strokes_of(chunk, Pass::Lines, chunk.count)?;
        }
        if self.view.draws_edges() {
            for (chunk, _) in &mesh.triangles {
                self.strokes_of(chunk, Pass::Edges, 3 * chunk.count)?;
            }
        }
        Ok(())
    }

    fn strokes_of(&mut self, chunk: &Chunk, pass: Pass, count: u32) -> Result<()> {
        chunk.bind(self.recorder);
        self.batches(pass, count)?;
        self.shade(pass)
    }

    /// Rasterizes this many primitives, usually in one batch.
    fn batches(&mut self, pass: Pass, count: u32) -> Result<()> {
        let (variant, size) = (self.variant.in_pass(pass), self.lists.batch_size());
        for first in (0..count).step_by(size as usize) {
            let count = size.min(count - first);
            self.lists.begin_batch(self.recorder, first, count);
            self.set_up(variant.colourless(), count)?;
            self.raster(variant)?;
        }
        Ok(())
    }

    /// The cull, clip and bin stages.
    fn set_up(&mut self, variant: Variant, count: u32) -> Result<()> {
        let (recorder, lists) = (&mut *self.recorder, self.lists);
        let plan = |recorder: &mut Recorder, stage| {
            recorder.dispatch(stage, "plan", Variant::default(), Groups::Grid(UVec2::ONE))
        };
        if variant.pass.is_stroke() {
            recorder.dispatch("clip", "clip_strokes", variant, Groups::Along(count))?;
        } else {
            recorder.dispatch("cull", "cull", variant, Groups::Along(count))?;
            plan(recorder, "clip")?;
            recorder.dispatch("clip", "clip", variant, lists.groups(Planned::Clip))?;
        }
        plan(recorder, "bin")?;
        recorder.dispatch("bin", "bin", variant, lists.groups(Planned::Bin))?;
        plan(recorder, "bin")
    }

    fn raster(&mut self, variant: Variant) -> Result<()> {
        let (recorder, lists, pass) = (&mut *self.recorder, self.lists, variant.pass);
        let variant = match pass {
            Pass::Cutout | Pass::Blended => variant,
            _ => variant.colourless(),
        };
        // Opaque triangles settle the depths and then claim them; transparent ones are just listed.
        let rounds = if pass == Pass::Blended { 1 } else { 2 };
        for is_claiming in 0..rounds {
            recorder.bind_numbers("small_round", [is_claiming]);
            recorder.dispatch(
                "raster",
                "raster_small",
                variant,
                lists.groups(Planned::RasterSmall),
            )?;
        }
        for _ in 0..lists.walks() {
            recorder.dispatch(
                "raster",
                "raster_large",
                variant,
                lists.groups(Planned::RasterLarge),
            )?;
        }
        Ok(())
    }

    /// Shades what the bound chunk has claimed in this pass.
    fn shade(&mut self, pass: Pass) -> Result<()> {
        let groups = self.lists.groups(Planned::Shade);
        (self.recorder).dispatch("shade", "shade", self.variant.in_pass(pass), groups)?;
        self.lists.forget_touched_tiles(self.recorder);
        Ok(())
    }
}
