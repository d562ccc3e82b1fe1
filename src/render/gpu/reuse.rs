//! Bind groups and a frame's small uploads, which are made once and then used again.
//!
//! Frames with the same settings ask for the same things in the same order. So a frame's nth upload
//! goes to the buffer that held the last frame's nth, and its bind groups are then the same too.

use std::collections::HashMap;
use std::hash::Hash;

use bytemuck::Pod;
use wgpu::{BufferUsages, TextureUsages};

use super::recorder::Resource;
use super::{Gpu, texture_view};

/// A picture and its data may take a pass each, so what one pass leaves unused is kept for the next.
const PASSES_KEPT: u64 = 2;

/// A map that forgets what has not been asked for lately.
struct Recent<K, V> {
    /// Each with the pass that last used it.
    entries: HashMap<K, (V, u64)>,
    pass: u64,
}

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self {
            entries: HashMap::new(),
            pass: 0,
        }
    }
}

impl<K: Eq + Hash, V: Clone> Recent<K, V> {
    fn begin_pass(&mut self) {
        self.pass += 1;
        self.entries
            .retain(|_, (_, used)| *used + PASSES_KEPT >= self.pass);
    }

    fn get_or_make(&mut self, key: K, make: impl FnOnce(&K) -> V) -> V {
        let (value, used) = self
            .entries
            .entry(key)
            .or_insert_with_key(|key| (make(key), 0));
        *used = self.pass;
        value.clone()
    }
}

#[derive(Default)]
pub(crate) struct Reused {
    /// In this pass.
    uploads: u32,
    /// By the upload's place in the pass, and its size.
    buffers: Recent<(u32, u64, BufferUsages), wgpu::Buffer>,
    tables: Recent<(u32, u64), wgpu::TextureView>,
    bind_groups: Recent<(wgpu::BindGroupLayout, Vec<(u32, Resource)>), wgpu::BindGroup>,
}

impl Reused {
    /// The GPU must have finished the last.
    pub fn begin_pass(&mut self) {
        self.uploads = 0;
        self.buffers.begin_pass();
        self.tables.begin_pass();
        self.bind_groups.begin_pass();
    }

    /// Sizes are rounded up, so that a few more instances in view do not need new memory.
    fn next_upload<T>(&mut self, items: &[T], most: u64) -> (u32, u64) {
        self.uploads += 1;
        let bytes = size_of_val(items).max(16) as u64;
        (self.uploads, bytes.next_power_of_two().min(most).max(bytes))
    }

    /// A buffer that holds `items` until the end of the pass.
    pub fn buffer<T: Pod>(&mut self, gpu: &Gpu, items: &[T], usage: BufferUsages) -> wgpu::Buffer {
        let (place, size) = self.next_upload(items, gpu.max_binding());
        let buffer = (self.buffers).get_or_make((place, size, usage), |_| gpu.buffer(size, usage));
        (gpu.queue).write_buffer(&buffer, 0, bytemuck::cast_slice(items));
        buffer
    }

    /// A table that holds `records` until the end of the pass.
    pub fn table<T: Pod>(&mut self, gpu: &Gpu, records: &[T]) -> wgpu::TextureView {
        let key = self.next_upload(records, gpu.max_table());
        let make = |&(_, size): &_| texture_view(&gpu.table(size, TextureUsages::COPY_DST));
        let table = self.tables.get_or_make(key, make);
        gpu.write_table(table.texture(), 0, bytemuck::cast_slice(records));
        table
    }

    /// Each resource comes with its binding number.
    pub fn bind_group(
        &mut self,
        gpu: &Gpu,
        layout: &wgpu::BindGroupLayout,
        resources: Vec<(u32, Resource)>,
    ) -> wgpu::BindGroup {
        self.bind_groups
            .get_or_make((layout.clone(), resources), |(layout, resources)| {
                gpu.bind_group(layout, resources)
            })
    }

    #[cfg(test)]
    pub fn bind_group_count(&self) -> usize {
        self.bind_groups.entries.len()
    }
}

impl Gpu {
    /// Each resource comes with its binding number.
    pub fn bind_group(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: &[(u32, Resource)],
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = (resources.iter())
            .map(|(binding, resource)| wgpu::BindGroupEntry {
                binding: *binding,
                resource: resource.binding(),
            })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    }
}
