//! Buffers and textures, within the device's limits.

use bytemuck::Pod;
use glam::{UVec2, UVec3};
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

use super::Gpu;

impl Gpu {
    /// The most bytes that a shader can see of one buffer.
    pub fn max_binding(&self) -> u64 {
        let limits = self.device.limits();
        (limits.max_storage_buffer_binding_size).min(limits.max_buffer_size)
    }

    pub fn max_texture_side(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    /// A buffer of zeros.
    pub fn buffer(&self, size: u64, usage: BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage: usage | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        })
    }

    /// A buffer that holds `items`. An empty one cannot be bound, so it gets one of zeros.
    pub fn upload<T: Pod>(&self, items: &[T], usage: BufferUsages) -> wgpu::Buffer {
        let buffer = self.buffer(size_of_val(items).max(size_of::<T>()) as u64, usage);
        (self.queue).write_buffer(&buffer, 0, bytemuck::cast_slice(items));
        buffer
    }

    pub fn uniform<T: Pod>(&self, value: T) -> wgpu::Buffer {
        self.upload(&[value], BufferUsages::UNIFORM)
    }

    /// Describes a 2D texture with one layer, level and sample.
    pub fn describe_texture(
        size: UVec2,
        format: TextureFormat,
        usage: TextureUsages,
    ) -> wgpu::TextureDescriptor<'static> {
        wgpu::TextureDescriptor {
            label: None,
            size: extent(size),
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        }
    }

    /// Fills a rectangle of one level of a texture; `corner.z` is the layer.
    pub fn write_texels<T: Pod>(
        &self,
        texture: &wgpu::Texture,
        mip_level: u32,
        corner: UVec3,
        width: u32,
        texels: &[T],
    ) {
        let UVec3 { x, y, z } = corner;
        self.queue.write_texture(
            wgpu::TexelCopyTextureInfo {
                mip_level,
                origin: wgpu::Origin3d { x, y, z },
                ..texture.as_image_copy()
            },
            bytemuck::cast_slice(texels),
            wgpu::TexelCopyBufferLayout {
                bytes_per_row: Some(width * size_of::<T>() as u32),
                ..Default::default()
            },
            extent(UVec2::new(width, texels.len() as u32 / width)),
        );
    }

    /// Finishes the uploads so far, which frees the copies that wgpu keeps of them.
    pub fn flush(&self) -> crate::Result<()> {
        self.queue.submit([]);
        self.poll(wgpu::PollType::wait_indefinitely());
        self.check()
    }
}

pub(crate) fn extent(size: UVec2) -> wgpu::Extent3d {
    wgpu::Extent3d {
        width: size.x,
        height: size.y,
        depth_or_array_layers: 1,
    }
}

pub(crate) fn texture_view(texture: &wgpu::Texture) -> wgpu::TextureView {
    texture.create_view(&wgpu::TextureViewDescriptor::default())
}

/// A storage buffer that is kept from frame to frame, and grows as needed.
#[derive(Default)]
pub(crate) struct Scratch(Option<wgpu::Buffer>);

impl Scratch {
    pub fn size(&self) -> u64 {
        self.0.as_ref().map_or(0, wgpu::Buffer::size)
    }

    /// The buffer, with at least this many bytes. Growing loses its contents.
    pub fn at_least(&mut self, gpu: &Gpu, size: u64) -> wgpu::Buffer {
        if self.size() < size {
            self.0 = None;
        }
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC;
        (self.0.get_or_insert_with(|| gpu.buffer(size, usage))).clone()
    }

    /// After an overflow: grows to hold this many bytes and some to spare, or as far as it can.
    /// Returns whether they now fit.
    pub fn grow_for(&mut self, gpu: &Gpu, size: u64) -> bool {
        if self.size() < size {
            self.at_least(
                gpu,
                (size + size / 4)
                    .next_multiple_of(16)
                    .min(gpu.max_binding()),
            );
        }
        size <= self.size()
    }
}
