//! Large buffers or tables that many meshes share, so that one dispatch can draw them all.

use std::marker::PhantomData;
use std::ops::Range;

use bytemuck::Pod;
use wgpu::{BufferUsages, TextureUsages};

use super::recorder::Resource;
use super::table::TEXEL_BYTES;
use super::{Gpu, texture_view};

/// In records. A scene that gains small meshes one at a time then seldom needs a new block.
const SMALLEST_BLOCK: u64 = 4096;

/// How a back end's shaders read a list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Storage {
    Buffer,
    Table,
}

/// A run of records in a pool.
pub(crate) struct Allocation {
    pub block: Resource,
    pub range: Range<u32>,
}

struct Block {
    memory: Resource,
    capacity: u32,
    gaps: Vec<Range<u32>>,
}

/// Holds records of type `T`, each a whole number of texels.
pub(super) struct Pool<T> {
    storage: Storage,
    blocks: Vec<Block>,
    /// How many more records it has been told to expect.
    expected: u64,
    record: PhantomData<T>,
}

impl<T: Pod> Pool<T> {
    const RECORD_BYTES: u64 = size_of::<T>() as u64;

    pub fn new(storage: Storage) -> Self {
        Self {
            storage,
            blocks: Vec::new(),
            expected: 0,
            record: PhantomData,
        }
    }

    /// Frees all but these allocations, ahead of `expected` new records. An empty block is kept only
    /// if it suits those, as it does when a mesh's vertices are replaced.
    pub fn retain<'a>(&mut self, kept: impl Iterator<Item = &'a Allocation>, expected: u64) {
        let kept: Vec<_> = kept.collect();
        self.expected = expected;
        self.blocks.retain_mut(|block| {
            let in_block = kept.iter().filter(|one| one.block == block.memory);
            let mut ranges: Vec<_> = in_block.map(|one| &one.range).collect();
            ranges.sort_unstable_by_key(|range| range.start);
            let starts = [0].into_iter().chain(ranges.iter().map(|range| range.end));
            let ends = ranges
                .iter()
                .map(|range| range.start)
                .chain([block.capacity]);
            let gaps = starts.zip(ends).map(|(start, end)| start..end);
            block.gaps = gaps.filter(|gap| !gap.is_empty()).collect();
            let suits =
                expected > 0 && u64::from(block.capacity) <= 2 * expected.max(SMALLEST_BLOCK);
            !ranges.is_empty() || suits
        });
    }

    /// Puts the records, which must fit one table, in the first gap that is large enough.
    pub fn upload(&mut self, gpu: &Gpu, records: &[T]) -> Allocation {
        let allocation = self.allocate(gpu, records.len() as u32);
        self.expected = self.expected.saturating_sub(records.len() as u64);
        let offset = u64::from(allocation.range.start) * Self::RECORD_BYTES;
        match &allocation.block {
            Resource::Buffer(buffer) => {
                gpu.queue
                    .write_buffer(buffer, offset, bytemuck::cast_slice(records))
            }
            Resource::Texture(table) => {
                gpu.write_table(
                    table.texture(),
                    (offset / TEXEL_BYTES) as u32,
                    bytemuck::cast_slice(records),
                );
            }
            Resource::Sampler(_) => unreachable!("a block is a buffer or a table"),
        }
        allocation
    }

    fn allocate(&mut self, gpu: &Gpu, length: u32) -> Allocation {
        for block in &mut self.blocks {
            if let Some(gap) = block
                .gaps
                .iter_mut()
                .find(|gap| gap.len() >= length as usize)
            {
                gap.start += length;
                return Allocation {
                    block: block.memory.clone(),
                    range: gap.start - length..gap.start,
                };
            }
        }
        // Each block adds a share of those before it, which keeps them few.
        let held: u64 = self
            .blocks
            .iter()
            .map(|block| u64::from(block.capacity))
            .sum();
        let wanted = self.expected.max(held / 4).max(SMALLEST_BLOCK);
        let capacity = length.max(wanted.min(gpu.max_table() / Self::RECORD_BYTES) as u32);
        let bytes = u64::from(capacity) * Self::RECORD_BYTES;
        let memory: Resource = match self.storage {
            Storage::Buffer => {
                (&gpu.buffer(bytes, BufferUsages::STORAGE | BufferUsages::VERTEX)).into()
            }
            Storage::Table => (&texture_view(&gpu.table(bytes, TextureUsages::COPY_DST))).into(),
        };
        let gaps = std::iter::once(length..capacity).collect();
        self.blocks.push(Block {
            memory: memory.clone(),
            capacity,
            gaps,
        });
        Allocation {
            block: memory,
            range: 0..length,
        }
    }
}
