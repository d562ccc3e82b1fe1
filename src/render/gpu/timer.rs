//! Stage times, from the GPU's own clock.

use std::time::Duration;

use super::Gpu;
use crate::Stats;

/// The most passes that are timed in one submission.
pub(super) const MAX_PASSES: u32 = 256;
pub(super) const MAX_STAMPS: u32 = 2 * MAX_PASSES;

/// Stamps the end of each pass. A stage lasts from the stamp before to its own, so the clearing
/// and waiting that lead up to it are counted with it.
pub(super) struct Timer {
    queries: wgpu::QuerySet,
    ticks: wgpu::Buffer,
    /// The stage that each stamp ends; `None` for one that is not read.
    stages: Vec<Option<&'static str>>,
}

impl Timer {
    /// `None` if the adapter has no timestamps.
    pub fn new(gpu: &Gpu) -> Option<Self> {
        let has_clock = (gpu.device.features()).contains(wgpu::Features::TIMESTAMP_QUERY);
        has_clock.then(|| Self {
            queries: gpu.device.create_query_set(&wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count: MAX_STAMPS,
            }),
            ticks: gpu.buffer(
                8 * u64::from(MAX_STAMPS),
                wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC,
            ),
            stages: Vec::new(),
        })
    }

    /// Forgets the stamps so far, and makes the first of a submission.
    pub fn start(&mut self, encoder: &mut wgpu::CommandEncoder) {
        self.stages.clear();
        encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
            label: None,
            timestamp_writes: Some(self.end_of("")),
        });
    }

    /// What a pass needs in order to stamp its end.
    pub fn end_of(&mut self, stage: &'static str) -> wgpu::ComputePassTimestampWrites<'_> {
        // Lavapipe may not take a stamp until it meets the next, which would count a stage's first
        // pass with the stage before. So a stage begins with a spare one.
        let is_new_stage = self.stages.last().is_some_and(|&last| last != Some(stage));
        let spare = is_new_stage.then_some(self.stages.len() as u32);
        self.stages.extend(spare.map(|_| None));
        self.stages.push(Some(stage));
        wgpu::ComputePassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: spare,
            end_of_pass_write_index: Some(self.stages.len() as u32 - 1),
        }
    }

    /// Copies the stamps to the start of `destination`.
    pub fn copy(&self, encoder: &mut wgpu::CommandEncoder, destination: &wgpu::Buffer) {
        let count = self.stages.len() as u32;
        encoder.resolve_query_set(&self.queries, 0..count, &self.ticks, 0);
        encoder.copy_buffer_to_buffer(&self.ticks, 0, destination, 0, 8 * u64::from(count));
    }

    /// Adds the times between the copied stamps to their stages.
    pub fn report(&self, gpu: &Gpu, bytes: &[u8], stats: &mut Stats) {
        let ticks = bytes
            .as_chunks()
            .0
            .iter()
            .map(|&tick| u64::from_le_bytes(tick));
        let stamps: Vec<_> = ticks
            .zip(&self.stages)
            .filter_map(|(tick, &stage)| Some((tick, stage?)))
            .collect();
        let nanoseconds_in_a_tick = f64::from(gpu.queue.get_timestamp_period());
        for (&(start, _), &(end, stage)) in stamps.iter().zip(stamps.iter().skip(1)) {
            // Some drivers offer timestamps and then leave them zero, or restart their clock.
            if start != 0 && end >= start {
                let nanoseconds = (end - start) as f64 * nanoseconds_in_a_tick;
                stats.add(stage, Duration::from_nanos(nanoseconds as u64));
            }
        }
    }
}
