//! Stage times, from the GPU's own clock.

use std::time::Duration;

use super::Gpu;
use crate::Stats;

/// The most passes that are timed in one submission, besides the one that starts the clock.
pub(super) const MAX_PASSES: u32 = 256;
pub(super) const MAX_STAMPS: u32 = 2 * MAX_PASSES + 1;

/// Stamps the end of each pass. A stage lasts from the stamp before to its own, so the clearing
/// and waiting that lead up to it are counted with it.
pub(super) struct Timer {
    queries: wgpu::QuerySet,
    ticks: wgpu::Buffer,
    /// The stage that each stamp ends; `None` for a spare one, at the start of a pass.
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
        let stamps = ticks.zip(self.stages.iter().copied());
        add_times(stamps, gpu.queue.get_timestamp_period().into(), stats);
    }
}

fn add_times(
    stamps: impl Iterator<Item = (u64, Option<&'static str>)>,
    nanoseconds_in_a_tick: f64,
    stats: &mut Stats,
) {
    // Metal leaves 0 for a pass with nothing to do, such as the first, and all ones for an error.
    let taken = stamps.filter(|&(tick, _)| tick != 0 && tick != u64::MAX);
    let mut start = None;
    for (tick, stage) in taken {
        let Some(stage) = stage else {
            start.get_or_insert(tick);
            continue;
        };
        // Some drivers restart their clock.
        if let Some(ticks) = start
            .replace(tick)
            .and_then(|start| tick.checked_sub(start))
        {
            let nanoseconds = ticks as f64 * nanoseconds_in_a_tick;
            stats.add(stage, Duration::from_nanos(nanoseconds as u64));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stamp_that_was_not_taken_loses_no_time() {
        let times = |ticks: [u64; 6]| {
            let stages = [Some(""), None, Some("cull"), None, Some("bin"), Some("bin")];
            let mut stats = Stats::default();
            add_times(ticks.into_iter().zip(stages), 2.0, &mut stats);
            let time = |stage: &crate::StageTime| (stage.name, stage.time.as_nanos());
            stats.stages.iter().map(time).collect::<Vec<_>>()
        };
        assert_eq!(times([10, 12, 20, 21, 30, 50]), [("cull", 20), ("bin", 60)]);
        assert_eq!(times([0, 12, 20, 0, 0, 50]), [("cull", 16), ("bin", 60)]);
        assert_eq!(
            times([0, 12, 20, 21, 30, u64::MAX]),
            [("cull", 16), ("bin", 20)]
        );
        assert_eq!(times([0; 6]), []);
    }
}
