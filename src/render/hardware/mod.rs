//! The `hardware` back end: the GPU's own rasterizer, with the shaders under `shaders/hardware/`.

mod attachments;
mod draws;
mod pipelines;
mod scene;

use super::View;
use super::gpu::Gpu;
use super::gpu::abuffer::ABuffer;
use super::gpu::backend::{GpuBackend, Outcome, Stages};
use super::gpu::programs::{Library, shader_files};
use super::gpu::recorder::{Groups, Recorder};
use super::gpu::region::{Region, TILE_SAMPLES};
use super::gpu::samples::{self, Samples};
use super::gpu::variant::Variant;
use crate::{Error, Result, Scene};
use attachments::{Attachments, Layout};
use draws::Draws;
use pipelines::Pipelines;
use scene::HardwareScene;

pub(crate) type Hardware = GpuBackend<HardwareStages>;

const SHADERS: &str = shader_files!["hardware/transform", "hardware/shade", "hardware/resolve"];

/// A render pass does all of these at once.
const RENDER_STAGES: &str = "transform+cull+clip+raster+shade";

/// The most samples in a region's attachments, which keeps them to a few hundred megabytes.
const MAX_SAMPLES: u32 = 1 << 25;

pub(crate) struct HardwareStages {
    variant: Variant,
    layout: Layout,
    pipelines: Pipelines,
    draws: Draws,
    page: Option<wgpu::TextureView>,
    attachments: Option<Attachments>,
    samples: Samples,
    abuffer: ABuffer,
}

fn variant_of(view: &View) -> Variant {
    let mut variant = Variant::of(view);
    // The painter's pieces come in order, so the GPU's own blending serves.
    variant.has_lists &= !view.paints();
    variant.look.is_direct &= !view.outputs.has_data();
    variant
}

impl Stages for HardwareStages {
    const LIBRARY: Library = Library {
        name: "hardware",
        source: |variant| {
            let kind = if variant.is_msaa {
                "multisampled_2d"
            } else {
                "2d"
            };
            format!(
                "alias FloatAttachment = texture_{kind}<f32>;\n\
                 alias UintAttachment = texture_{kind}<u32>;\n{SHADERS}"
            )
        },
    };

    type Scene = HardwareScene;

    fn upload(gpu: &Gpu, scene: &Scene) -> Result<(HardwareScene, Vec<String>)> {
        HardwareScene::upload(gpu, &scene.draw_list().meshes[0])
    }

    fn new(_: &Gpu) -> Self {
        Self {
            variant: Variant::default(),
            layout: Layout::default(),
            pipelines: Pipelines::default(),
            draws: Draws::default(),
            page: None,
            attachments: None,
            samples: Samples::default(),
            abuffer: ABuffer::default(),
        }
    }

    fn begin(
        &mut self,
        recorder: &mut Recorder,
        scene: &HardwareScene,
        view: &View,
    ) -> Result<u32> {
        let variant = variant_of(view);
        let layout = Layout {
            is_direct: variant.look.is_direct,
            is_msaa: variant.is_msaa,
            is_unloaded: variant.has_lists || view.outputs.has_data(),
        };
        let is_opengl = recorder.gpu.adapter.get_info().backend == wgpu::Backend::Gl;
        if is_opengl && layout.is_msaa && layout.is_unloaded {
            return Err(Error::Unavailable(
                "on OpenGL the hardware back end cannot read single samples, which msaa4 needs for \
                 the A-buffer and for depths and numbers; use ssaa2, or the compute back end"
                    .into(),
            ));
        }
        (self.variant, self.layout) = (variant, layout);
        self.draws = Draws::of(recorder, scene, view, variant);
        Ok(match layout {
            Layout {
                is_direct: true, ..
            } => u32::MAX / TILE_SAMPLES,
            Layout {
                is_unloaded: true, ..
            } => Samples::max_tiles(&recorder.gpu, variant),
            _ => MAX_SAMPLES / TILE_SAMPLES,
        })
    }

    fn begin_page(&mut self, _: &mut Recorder, _: &View, page: &wgpu::TextureView) -> Result<()> {
        self.page = self.layout.is_direct.then(|| page.clone());
        Ok(())
    }

    fn draw(
        &mut self,
        recorder: &mut Recorder,
        scene: &HardwareScene,
        view: &View,
        region: &Region,
    ) -> Result<Outcome> {
        let (variant, layout, size) = (self.variant, self.layout, region.window.size);
        self.attachments.take_if(|old| !old.will_do(layout, size));
        let attachments =
            (self.attachments).get_or_insert_with(|| Attachments::new(&recorder.gpu, layout, size));
        let prepare = |recorder: &mut Recorder, draws| {
            (self.pipelines).prepare(recorder, scene, view, layout, draws)
        };

        // Everything but what goes to the A-buffer.
        let commands = prepare(recorder, &self.draws.attached)?;
        let colours = attachments.cleared_colours(view, self.page.as_ref());
        recorder.render(
            RENDER_STAGES,
            &colours,
            Some(attachments.cleared_depth()),
            |pass| {
                commands.record(pass, size);
            },
        )?;
        let mut outcome = Outcome::Drawn { fullness: 0.0 };
        if layout.is_direct {
            return Ok(outcome);
        }

        attachments.bind(recorder);
        let sample_count = if layout.is_unloaded {
            region.sample_count()
        } else {
            1
        };
        self.samples.reset(recorder, variant, sample_count);
        if layout.is_unloaded {
            recorder.dispatch(
                "resolve",
                "unload",
                variant.colourless(),
                Groups::over(size),
            )?;
        }
        if variant.has_lists {
            self.abuffer.reset(recorder, variant, region);
            let commands = prepare(recorder, &self.draws.listed)?;
            recorder.render(RENDER_STAGES, &[], Some(attachments.kept_depth()), |pass| {
                commands.record(pass, size);
            })?;
            outcome = self.abuffer.composite(recorder, variant, region)?;
        }
        if let Outcome::Drawn { .. } = outcome {
            samples::resolve(recorder, variant, region, view.outputs.has_data())?;
        }
        Ok(outcome)
    }
}
