//! Commands that go to the GPU together, and what comes back with them: timestamps and counters.

use std::collections::HashMap;
use std::ops::Range;

use super::Gpu;
use super::readback::{Mapping, Readback};
use super::timer::{MAX_PASSES, MAX_STAMPS, Timer};
use crate::{Result, Stats};

/// Where counters go in the buffer that the CPU reads, after the timestamps.
const COUNTERS_AT: usize = 8 * MAX_STAMPS as usize;
const MAX_COUNTER_BYTES: usize = 1024;

/// The bytes of counters, by name.
pub(super) type Fetched = HashMap<&'static str, Vec<u8>>;

/// The memory for one submission's results. It is used again once they have been read.
pub(super) struct Results {
    timer: Option<Timer>,
    readback: Readback,
    /// Where each fetched counter is in `readback`.
    counters: Vec<(&'static str, Range<usize>)>,
}

impl Results {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            timer: Timer::new(gpu),
            readback: Readback::new(gpu, (COUNTERS_AT + MAX_COUNTER_BYTES) as u64),
            counters: Vec::new(),
        }
    }

    fn submit_with_stamps(&mut self, gpu: &Gpu, mut encoder: wgpu::CommandEncoder) -> Mapping {
        if let Some(timer) = &self.timer {
            timer.copy(&mut encoder, &self.readback.buffer);
        }
        self.readback.submit(gpu, encoder)
    }
}

pub(super) struct Recording {
    /// A stage's dispatches share one pass, which stays open until something else is recorded.
    open_pass: Option<(&'static str, wgpu::ComputePass<'static>)>,
    encoder: wgpu::CommandEncoder,
    /// Dispatches and render passes.
    length: u32,
    results: Results,
}

impl Recording {
    pub fn new(gpu: &Gpu, mut results: Results) -> Self {
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        if let Some(timer) = &mut results.timer {
            timer.start(&mut encoder);
        }
        Self {
            open_pass: None,
            encoder,
            length: 0,
            results,
        }
    }

    pub fn is_full(&self) -> bool {
        self.length == MAX_PASSES
    }

    /// For commands outside any pass.
    pub fn encoder(&mut self) -> &mut wgpu::CommandEncoder {
        self.open_pass = None;
        &mut self.encoder
    }

    /// For one dispatch.
    pub fn compute_pass(&mut self, stage: &'static str) -> &mut wgpu::ComputePass<'static> {
        self.length += 1;
        self.open_pass.take_if(|(open, _)| *open != stage);
        let begin = || {
            let timer = self.results.timer.as_mut();
            let pass = (self.encoder).begin_compute_pass(&wgpu::ComputePassDescriptor {
                label: Some(stage),
                timestamp_writes: timer.map(|timer| timer.end_of(stage)),
            });
            (stage, pass.forget_lifetime())
        };
        &mut self.open_pass.get_or_insert_with(begin).1
    }

    pub fn render_pass(
        &mut self,
        stage: &'static str,
        colours: &[Option<wgpu::RenderPassColorAttachment>],
        depth: Option<wgpu::RenderPassDepthStencilAttachment>,
    ) -> wgpu::RenderPass<'_> {
        (self.length, self.open_pass) = (self.length + 1, None);
        let stamp = (self.results.timer.as_mut()).map(|timer| timer.end_of(stage));
        self.encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(stage),
            color_attachments: colours,
            depth_stencil_attachment: depth,
            timestamp_writes: stamp.map(|stamp| wgpu::RenderPassTimestampWrites {
                query_set: stamp.query_set,
                beginning_of_pass_write_index: stamp.beginning_of_pass_write_index,
                end_of_pass_write_index: stamp.end_of_pass_write_index,
            }),
            ..Default::default()
        })
    }

    pub fn fetch(&mut self, name: &'static str, buffer: &wgpu::Buffer, bytes: usize) {
        let counters = &mut self.results.counters;
        let start = counters.last().map_or(COUNTERS_AT, |(_, last)| last.end);
        counters.push((name, start..start + bytes));
        let to = self.results.readback.buffer.clone();
        (self.encoder()).copy_buffer_to_buffer(buffer, 0, &to, start as u64, bytes as u64);
    }

    pub fn submit(mut self, gpu: &Gpu, copies_stamps_later: bool) -> Submission {
        drop(self.open_pass);
        let mapping = match copies_stamps_later {
            true => self.results.readback.submit(gpu, self.encoder),
            false => self.results.submit_with_stamps(gpu, self.encoder),
        };
        Submission {
            mapping,
            lacks_stamps: copies_stamps_later,
            results: self.results,
        }
    }
}

pub(super) struct Submission {
    mapping: Mapping,
    lacks_stamps: bool,
    results: Results,
}

impl Submission {
    /// Pauses until it has run, and adds its stages' times to `stats`.
    pub async fn read(self, gpu: &Gpu, stats: &mut Stats, to: &mut Fetched) -> Result<Results> {
        let (mut mapping, mut results) = (self.mapping, self.results);
        if self.lacks_stamps && results.timer.is_some() {
            // The counters stay in the buffer through a second submission.
            results.readback.read(gpu, mapping, |_| ()).await?;
            let encoder = gpu.device.create_command_encoder(&Default::default());
            mapping = results.submit_with_stamps(gpu, encoder);
        }
        let read = |bytes: &[u8]| {
            if let Some(timer) = &results.timer {
                timer.report(gpu, bytes, stats);
            }
            let counters = results.counters.drain(..);
            to.extend(counters.map(|(name, place)| (name, bytes[place].to_vec())));
        };
        results.readback.read(gpu, mapping, read).await?;
        Ok(results)
    }
}
