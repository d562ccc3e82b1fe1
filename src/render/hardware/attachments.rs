//! The textures that a render pass draws into.

use glam::UVec2;
use wgpu::{LoadOp, Operations, StoreOp, TextureFormat, TextureUsages, TextureView};

use crate::render::View;
use crate::render::gpu::backend::background_pixel;
use crate::render::gpu::recorder::Recorder;
use crate::render::gpu::{Gpu, texture_view};

pub(super) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
pub(super) const CLAIM_FORMAT: TextureFormat = TextureFormat::Rg16Uint;

/// Which attachments a frame needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Layout {
    /// Whether the picture itself is the colour attachment.
    pub is_direct: bool,
    pub is_msaa: bool,
    /// Whether each sample's depth and claim are read afterwards.
    pub is_unloaded: bool,
}

impl Layout {
    pub fn colour_format(self) -> TextureFormat {
        if self.is_direct {
            TextureFormat::Rgba8Unorm
        } else {
            TextureFormat::Rgba16Float
        }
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
    claims: Option<TextureView>,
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
        let (format, samples) = (layout.colour_format(), layout.samples());
        let is_colour_read = layout.is_unloaded || !layout.is_msaa;
        Self {
            layout,
            size,
            depth: attachment(DEPTH_FORMAT, samples, layout.is_unloaded),
            colour: (!layout.is_direct).then(|| attachment(format, samples, is_colour_read)),
            claims: (layout.is_unloaded).then(|| attachment(CLAIM_FORMAT, samples, true)),
            averaged: layout.is_msaa.then(|| attachment(format, 1, true)),
        }
    }

    /// Bands differ a little in size, so a window may use only part of the attachments; but not
    /// if the picture is one of them.
    pub fn will_do(&self, layout: Layout, size: UVec2) -> bool {
        let is_roomy = size.cmple(self.size).all() && self.size.cmple(2 * size).all();
        self.layout == layout && (size == self.size || (is_roomy && !layout.is_direct))
    }

    pub fn bind(&self, recorder: &mut Recorder) {
        let named = [
            ("colour_attachment", self.colour.as_ref()),
            ("depth_attachment", Some(&self.depth)),
            ("claim_attachment", self.claims.as_ref()),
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

    /// The colours, cleared to the background, and any claims, cleared to none.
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
                store: store_if(self.layout.is_unloaded || !self.layout.is_msaa),
            },
        };
        let [r, g, b, a] = view.background.as_dvec4().to_array();
        let linear = wgpu::Color { r, g, b, a };
        let attachments = [
            picture.map(|picture| cleared(picture, None, background_pixel(view))),
            (self.colour.as_ref()).map(|colour| cleared(colour, self.averaged.as_ref(), linear)),
            (self.claims.as_ref()).map(|claims| cleared(claims, None, wgpu::Color::TRANSPARENT)),
        ];
        attachments.into_iter().filter(Option::is_some).collect()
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
                store: store_if(self.layout.is_unloaded),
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
