//! The textures that a render pass draws into.

use glam::UVec2;
use wgpu::{LoadOp, Operations, StoreOp, TextureFormat, TextureUsages, TextureView};

use crate::render::View;
use crate::render::gpu::backend::background_pixel;
use crate::render::gpu::recorder::Recorder;
use crate::render::gpu::{Gpu, texture_view};

pub(super) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
pub(super) const ID_FORMAT: TextureFormat = TextureFormat::Rg16Uint;

/// Which attachments a frame needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Layout {
    pub has_colour: bool,
    /// Whether the colours, if any, go straight to the picture.
    pub is_direct: bool,
    pub is_msaa: bool,
    /// Whether each sample's depth and id are read afterwards: by the A-buffer, or as data.
    pub keeps_ids: bool,
}

impl Layout {
    pub fn colour_format(self) -> Option<TextureFormat> {
        self.has_colour.then_some(match self.is_direct {
            true => TextureFormat::Rgba8Unorm,
            false => TextureFormat::Rgba16Float,
        })
    }

    pub fn samples(self) -> u32 {
        if self.is_msaa { 4 } else { 1 }
    }
}

pub(super) struct Attachments {
    layout: Layout,
    size: UVec2,
    depth: TextureView,
    colour: Option<TextureView>,
    ids: Option<TextureView>,
    /// Under msaa4, where the GPU averages the colour attachment's samples.
    averaged: Option<TextureView>,
}

impl Attachments {
    pub fn new(gpu: &Gpu, layout: Layout, size: UVec2) -> Self {
        let attachment = |format, sample_count, is_read: bool| {
            let mut usage = TextureUsages::RENDER_ATTACHMENT;
            usage.set(TextureUsages::TEXTURE_BINDING, is_read);
            texture_view(&gpu.device.create_texture(&wgpu::TextureDescriptor {
                sample_count,
                ..Gpu::describe_texture(size, format, usage)
            }))
        };
        let (format, samples) = (
            layout.colour_format().filter(|_| !layout.is_direct),
            layout.samples(),
        );
        let is_colour_read = layout.keeps_ids || !layout.is_msaa;
        Self {
            layout,
            size,
            depth: attachment(DEPTH_FORMAT, samples, layout.keeps_ids),
            colour: format.map(|format| attachment(format, samples, is_colour_read)),
            ids: (layout.keeps_ids).then(|| attachment(ID_FORMAT, samples, true)),
            averaged: (format.filter(|_| layout.is_msaa)).map(|format| attachment(format, 1, true)),
        }
    }

    /// Bands differ a little in size, so a viewport may use only part of the attachments; but not
    /// if the picture is one of them.
    pub fn suit(&self, layout: Layout, size: UVec2) -> bool {
        let is_roomy = size.cmple(self.size).all() && self.size.cmple(2 * size).all();
        self.layout == layout && (size == self.size || (is_roomy && !layout.is_direct))
    }

    pub fn bind(&self, recorder: &mut Recorder) {
        let named = [
            ("colour_attachment", self.colour.as_ref()),
            ("depth_attachment", Some(&self.depth)),
            ("id_attachment", self.ids.as_ref()),
            (
                "averaged_colours",
                self.averaged.as_ref().or(self.colour.as_ref()),
            ),
        ];
        for (name, texture) in named {
            if let Some(texture) = texture {
                recorder.bind(name, texture);
            }
        }
    }

    /// The colours, cleared to the background, and any ids, cleared to none.
    pub fn cleared_colours<'a>(
        &'a self,
        view: &View,
        picture: Option<&'a TextureView>,
    ) -> Vec<Option<wgpu::RenderPassColorAttachment<'a>>> {
        let cleared = |view, resolve_target, colour| wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target,
            ops: Operations {
                load: LoadOp::Clear(colour),
                store: store_if(self.layout.keeps_ids || !self.layout.is_msaa),
            },
        };
        let [r, g, b, a] = view.background.as_dvec4().to_array();
        let linear = wgpu::Color { r, g, b, a };
        let colour = match picture {
            Some(picture) => Some(cleared(picture, None, background_pixel(view))),
            None => {
                (self.colour.as_ref()).map(|colour| cleared(colour, self.averaged.as_ref(), linear))
            }
        };
        let ids = (self.ids.as_ref()).map(|ids| cleared(ids, None, wgpu::Color::TRANSPARENT));
        // With no gap where there are no colours: on OpenGL, wgpu would clear the wrong attachment.
        colour.into_iter().chain(ids).map(Some).collect()
    }

    /// Depth is reversed, so 0 is the far plane.
    pub fn cleared_depth(&self) -> wgpu::RenderPassDepthStencilAttachment<'_> {
        self.depth_with(LoadOp::Clear(0.0))
    }

    pub fn kept_depth(&self) -> wgpu::RenderPassDepthStencilAttachment<'_> {
        self.depth_with(LoadOp::Load)
    }

    fn depth_with(&self, load: LoadOp<f32>) -> wgpu::RenderPassDepthStencilAttachment<'_> {
        wgpu::RenderPassDepthStencilAttachment {
            view: &self.depth,
            depth_ops: Some(Operations {
                load,
                store: store_if(self.layout.keeps_ids),
            }),
            stencil_ops: None,
        }
    }
}

/// What nothing reads afterwards need never leave a tiled GPU's own memory.
fn store_if(is_read: bool) -> StoreOp {
    if is_read {
        StoreOp::Store
    } else {
        StoreOp::Discard
    }
}
