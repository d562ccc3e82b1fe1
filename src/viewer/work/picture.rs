//! Pictures in the form that egui draws: premultiplied, and with the background cleared where
//! the ground grid is to show through.

use egui::{Color32, ColorImage};
use wgpu::util::DeviceExt;

use crate::Result;
use crate::render::gpu::Gpu;

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

pub(crate) enum Picture {
    /// To be uploaded.
    Pixels(ColorImage),
    /// Drawn on the GPU, and never read back.
    Texture(wgpu::Texture),
}

/// From sRGB pixels with straight alpha; those of the colour `cleared` become transparent.
pub(crate) fn image_of(size: [u32; 2], pixels: &[[u8; 4]], cleared: Option<[u8; 3]>) -> ColorImage {
    let cleared = pixel_of(cleared);
    let colour = |&pixel: &[u8; 4]| match pixel {
        _ if pixel == cleared => Color32::TRANSPARENT,
        [r, g, b, u8::MAX] => Color32::from_rgb(r, g, b),
        [r, g, b, a] => Color32::from_rgba_unmultiplied(r, g, b, a),
    };
    let size = size.map(|side| side as usize);
    ColorImage::new(size, pixels.iter().map(colour).collect())
}

fn pixel_of(background: Option<[u8; 3]>) -> [u8; 4] {
    background.map_or([0; 4], |[r, g, b]| [r, g, b, u8::MAX])
}

/// Does on the GPU what [`image_of`] does. The window needs a copy in any case, since the back
/// end draws its next frame while this one is shown.
pub(super) struct Copier(wgpu::RenderPipeline);

impl Copier {
    pub fn new(Gpu { device, .. }: &Gpu) -> Self {
        let module = &device.create_shader_module(wgpu::include_wgsl!("picture.wgsl"));
        Self(
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some("copy for the window"),
                layout: None,
                vertex: wgpu::VertexState {
                    module,
                    entry_point: None,
                    compilation_options: Default::default(),
                    buffers: &[],
                },
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: None,
                    compilation_options: Default::default(),
                    targets: &[Some(FORMAT.into())],
                }),
                primitive: Default::default(),
                depth_stencil: None,
                multisample: Default::default(),
                multiview_mask: None,
                cache: None,
            }),
        )
    }

    pub fn copy(
        &self,
        gpu: &Gpu,
        picture: &wgpu::Texture,
        cleared: Option<[u8; 3]>,
    ) -> Result<wgpu::Texture> {
        let device = &gpu.device;
        let copy = device.create_texture(&wgpu::TextureDescriptor {
            label: Some("picture in the window"),
            size: picture.size(),
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: FORMAT,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        });
        let cleared = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: bytemuck::bytes_of(&pixel_of(cleared).map(u32::from)),
            usage: wgpu::BufferUsages::UNIFORM,
        });
        let [source, target] = [picture, &copy].map(|t| t.create_view(&Default::default()));
        let entry = |binding, resource| wgpu::BindGroupEntry { binding, resource };
        let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.0.get_bind_group_layout(0),
            entries: &[
                entry(0, wgpu::BindingResource::TextureView(&source)),
                entry(1, cleared.as_entire_binding()),
            ],
        });

        let mut encoder = device.create_command_encoder(&Default::default());
        let mut pass = cleared_pass(&mut encoder, &target);
        pass.set_pipeline(&self.0);
        pass.set_bind_group(0, &bindings, &[]);
        pass.draw(0..3, 0..1);
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
        gpu.check().map(|()| copy)
    }
}

/// A render pass onto a target that starts out black.
pub(crate) fn cleared_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
) -> wgpu::RenderPass<'a> {
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(wgpu::Color::BLACK),
                store: wgpu::StoreOp::Store,
            },
        })],
        ..Default::default()
    })
}
