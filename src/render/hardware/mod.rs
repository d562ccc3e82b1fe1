//! The `hardware` back end: the GPU's own rasterizer, with the shaders under `shaders/hardware/`.

mod attachments;
mod counts;
mod draws;
mod instancing;
mod materials;
mod pipelines;

use super::View;
use super::gpu::Gpu;
use super::gpu::abuffer::ABuffer;
use super::gpu::backend::{GpuBackend, Outcome, Stages};
use super::gpu::batch::{Batches, PieceRecord};
use super::gpu::pool::Storage;
use super::gpu::programs::{Library, shader_files};
use super::gpu::recorder::{Groups, Recorder};
use super::gpu::region::{Region, TILE_SAMPLES};
use super::gpu::samples::{self, Samples};
use super::gpu::variant::Variant;
use crate::{Error, Result, Shading};
use attachments::{Attachments, Layout};
use draws::Draws;
use materials::MaterialGroups;
use pipelines::Pipelines;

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
    /// For passes without colours, and for those with: a frame may have one of each.
    attachments: [Option<Attachments>; 2],
    samples: Samples,
    abuffer: ABuffer,
    /// The shaders name `pieces` even where they read none.
    no_pieces: wgpu::Buffer,
}

fn variant_of(view: &View) -> Variant {
    let mut variant = Variant::of(view);
    // The painter's pieces come in order, so the GPU's own blending serves.
    variant.has_abuffer &= !view.paints();
    variant
}

impl Stages for HardwareStages {
    const LIBRARY: Library = Library {
        name: "hardware",
        is_back_end: true,
        source: |variant, _| {
            let kind = if variant.is_msaa {
                "multisampled_2d"
            } else {
                "2d"
            };
            // WGSL has no way to choose an interpolation by a constant.
            let shaders = match variant.options.shading {
                Shading::Flat => SHADERS.replace("@interpolate(perspective)", "@interpolate(flat)"),
                _ => SHADERS.into(),
            };
            let maps = materials::map_declarations(variant.options.maps);
            format!(
                "alias FloatAttachment = texture_{kind}<f32>;\n\
                 alias UintAttachment = texture_{kind}<u32>;\n{maps}{shaders}"
            )
        },
    };

    const VERTEX_STORAGE: Storage = Storage::Buffer;

    type Materials = MaterialGroups;

    fn new(gpu: &Gpu) -> Self {
        Self {
            variant: Variant::default(),
            layout: Layout::default(),
            pipelines: Pipelines::default(),
            draws: Draws::default(),
            page: None,
            attachments: [None, None],
            samples: Samples::default(),
            abuffer: ABuffer::default(),
            no_pieces: gpu.upload::<PieceRecord>(&[], wgpu::BufferUsages::STORAGE),
        }
    }

    fn begin(
        &mut self,
        recorder: &mut Recorder,
        materials: &MaterialGroups,
        view: &View,
        batches: &Batches,
    ) -> Result<u32> {
        let variant = variant_of(view);
        if recorder.gpu.is_opengl() && variant.is_msaa && variant.has_abuffer {
            return Err(Error::Unavailable(
                "on OpenGL the hardware back end cannot read single samples, which msaa4 needs for \
                 the A-buffer; use ssaa2, or the compute back end"
                    .into(),
            ));
        }
        self.variant = variant;
        self.layout = Layout {
            has_colour: view.outputs.colour,
            is_direct: variant.options.is_direct,
            is_msaa: variant.is_msaa,
            keeps_ids: variant.has_abuffer || view.outputs.has_data(),
        };
        self.draws = Draws::of(recorder, materials, view, variant, batches)?;
        recorder.bind("pieces", &self.no_pieces);
        Ok(if self.layout.is_direct {
            u32::MAX / TILE_SAMPLES
        } else if variant.has_abuffer {
            Samples::max_tiles(&recorder.gpu, variant)
        } else {
            MAX_SAMPLES / TILE_SAMPLES
        })
    }

    fn begin_page(
        &mut self,
        _: &mut Recorder,
        _: &View,
        page: Option<&wgpu::TextureView>,
    ) -> Result<()> {
        self.page = page.filter(|_| self.layout.is_direct).cloned();
        Ok(())
    }

    fn draw(
        &mut self,
        recorder: &mut Recorder,
        view: &View,
        batches: &Batches,
        region: &Region,
    ) -> Result<()> {
        let (variant, layout, size) = (self.variant, self.layout, region.viewport.size);
        let kept = &mut self.attachments[usize::from(layout.has_colour)];
        kept.take_if(|old| !old.suit(layout, size));
        let attachments = kept.get_or_insert_with(|| Attachments::new(&recorder.gpu, layout, size));
        let prepare = |recorder: &mut Recorder, draws| {
            self.pipelines.prepare(recorder, batches, layout, draws)
        };

        let commands = prepare(recorder, &self.draws.to_attachments)?;
        let colours = attachments.cleared_colours(view, self.page.as_ref());
        let depth = Some(attachments.cleared_depth());
        commands.render(recorder, counts::OPAQUE_PASS, &colours, depth, size)?;
        attachments.bind(recorder);
        if layout.is_direct {
            return Ok(());
        }

        let sample_count = if variant.has_abuffer {
            region.sample_count()
        } else {
            1
        };
        self.samples.reset(recorder, variant, sample_count);
        if variant.has_abuffer {
            recorder.dispatch(
                "resolve",
                "copy_attachments",
                variant.without_shading(),
                Groups::over(size),
            )?;
            self.abuffer.reset(recorder, variant, region);
            let commands = prepare(recorder, &self.draws.to_abuffer)?;
            let depth = Some(attachments.kept_depth());
            commands.render(recorder, counts::ABUFFER_PASS, &[], depth, size)?;
            self.abuffer.composite(recorder, variant, region)?;
        }
        samples::resolve(recorder, variant, region)
    }

    fn outcome(&mut self, recorder: &mut Recorder) -> Result<Outcome> {
        counts::add_pixels_shaded(recorder);
        Ok(self.abuffer.outcome(recorder, self.variant))
    }
}
