//! Lists of records kept in textures, as `shaders/table.wgsl` reads them.

use bytemuck::Pod;
use glam::{UVec2, UVec3};
use wgpu::{TextureFormat, TextureUsages};

use super::{Gpu, texture_view};

pub(crate) const TEXEL_BYTES: u64 = 16;

impl Gpu {
    /// The most bytes in a table.
    pub fn max_table(&self) -> u64 {
        let side = u64::from(self.max_texture_side());
        (self.max_binding()).min((side << side.ilog2()) * TEXEL_BYTES)
    }

    /// Its width is a power of two, and small, so that texels that share a cache line are near
    /// each other in the list.
    pub(super) fn table(&self, bytes: u64, usage: TextureUsages) -> wgpu::Texture {
        let texels = bytes.div_ceil(TEXEL_BYTES).max(1) as u32;
        let width = (texels.div_ceil(self.max_texture_side()).max(16)).next_power_of_two();
        let size = UVec2::new(width, texels.div_ceil(width));
        let usage = usage | TextureUsages::TEXTURE_BINDING;
        (self.device).create_texture(&Gpu::describe_texture(
            size,
            TextureFormat::Rgba32Uint,
            usage,
        ))
    }

    /// A table that holds `records`, each a whole number of texels.
    pub fn upload_table<T: Pod>(&self, records: &[T]) -> wgpu::TextureView {
        let texture = self.table(size_of_val(records) as u64, TextureUsages::COPY_DST);
        self.write_table(&texture, 0, bytemuck::cast_slice(records));
        texture_view(&texture)
    }

    /// Writes from texel `start`: the rest of its row, whole rows, and what is left.
    pub(super) fn write_table(
        &self,
        table: &wgpu::Texture,
        mut start: u32,
        mut texels: &[[u32; 4]],
    ) {
        while !texels.is_empty() {
            let (x, y) = (start % table.width(), start / table.width());
            let width = (table.width() - x).min(texels.len() as u32);
            let rows = if x == 0 {
                texels.len() as u32 / width
            } else {
                1
            };
            let (part, rest) = texels.split_at((width * rows) as usize);
            self.write_texels(table, 0, UVec3::new(x, y, 0), width, part);
            (start, texels) = (start + width * rows, rest);
        }
    }
}

/// A table that shaders fill. It is kept from frame to frame, and grows as needed.
pub(crate) struct ScratchTable {
    record_bytes: u64,
    capacity: u32,
    view: Option<wgpu::TextureView>,
}

impl ScratchTable {
    pub fn new(record_bytes: u64) -> Self {
        Self {
            record_bytes,
            capacity: 0,
            view: None,
        }
    }

    /// In records.
    pub fn capacity(&self) -> u32 {
        self.capacity
    }

    /// The table, with room for this many records or as many as can be. Growing loses its contents.
    pub fn at_least(&mut self, gpu: &Gpu, records: u32) -> wgpu::TextureView {
        let records = u64::from(records).min(gpu.max_table() / self.record_bytes) as u32;
        if self.capacity < records {
            (self.view, self.capacity) = (None, records);
        }
        let bytes = u64::from(self.capacity) * self.record_bytes;
        let make = || texture_view(&gpu.table(bytes, TextureUsages::STORAGE_BINDING));
        self.view.get_or_insert_with(make).clone()
    }

    /// After an overflow: grows to hold this many records and some to spare, or as far as it can.
    /// Returns whether they now fit.
    pub fn grow_for(&mut self, gpu: &Gpu, records: u32) -> bool {
        if self.capacity < records {
            self.at_least(gpu, records.saturating_add(records / 4));
        }
        records <= self.capacity
    }
}
