//! Records passes, binding their variables by name and timing their stages.

use std::collections::HashMap;

use bytemuck::Pod;
use glam::UVec2;

use super::Gpu;
use super::programs::{Interface, Library};
use super::readback::Readback;
use super::reuse::Reused;
use super::timer::{MAX_PASSES, MAX_STAMPS, Timer};
use super::variant::{GROUP_SIZE, Variant};
use crate::{Error, Result, Stats};

/// Where counters go in the buffer that the CPU reads, after the timestamps.
const COUNTERS_AT: u64 = 8 * MAX_STAMPS as u64;
const MAX_COUNTER_BYTES: u64 = 256;

/// What a shader's variable can be bound to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Resource {
    Buffer(wgpu::Buffer),
    Texture(wgpu::TextureView),
    Sampler(wgpu::Sampler),
}

impl Resource {
    pub fn binding(&self) -> wgpu::BindingResource<'_> {
        match self {
            Self::Buffer(buffer) => buffer.as_entire_binding(),
            Self::Texture(texture) => wgpu::BindingResource::TextureView(texture),
            Self::Sampler(sampler) => wgpu::BindingResource::Sampler(sampler),
        }
    }
}

impl From<&wgpu::Buffer> for Resource {
    fn from(buffer: &wgpu::Buffer) -> Self {
        Self::Buffer(buffer.clone())
    }
}

impl From<&wgpu::TextureView> for Resource {
    fn from(texture: &wgpu::TextureView) -> Self {
        Self::Texture(texture.clone())
    }
}

impl From<&wgpu::Sampler> for Resource {
    fn from(sampler: &wgpu::Sampler) -> Self {
        Self::Sampler(sampler.clone())
    }
}

/// How many workgroups a dispatch has.
#[derive(Clone, Copy)]
pub(crate) enum Groups<'a> {
    /// Enough for an invocation for each of this many items.
    Along(u32),
    Grid(UVec2),
    /// As an earlier shader wrote at this offset.
    Indirect(&'a wgpu::Buffer, u64),
}

impl Groups<'_> {
    /// Enough of 8 x 8 for an invocation for each pixel.
    pub fn over(size: UVec2) -> Self {
        Self::Grid((size + 7) / 8)
    }
}

pub(crate) struct Recorder {
    pub gpu: Gpu,
    /// The stage times so far are added to these.
    pub stats: Stats,
    pub reused: Reused,
    library: Library,
    bound: HashMap<&'static str, Resource>,
    encoder: Option<wgpu::CommandEncoder>,
    passes: u32,
    pub(super) timer: Option<Timer>,
    results: Readback,
}

impl Recorder {
    pub fn new(gpu: &Gpu, library: Library) -> Self {
        Self {
            gpu: gpu.clone(),
            stats: Stats::default(),
            reused: Reused::default(),
            library,
            bound: HashMap::new(),
            encoder: None,
            passes: 0,
            timer: Timer::new(gpu),
            results: Readback::new(gpu, COUNTERS_AT + MAX_COUNTER_BYTES),
        }
    }

    /// Lets go of what the last frame bound, which the scene may no longer use.
    pub fn begin_frame(&mut self) {
        self.bound.clear();
        self.reused.begin_pass();
    }

    /// Lets go of all bind groups too, and so of the memory that they hold.
    pub fn release(&mut self) {
        self.bound.clear();
        self.reused = Reused::default();
    }

    /// A uniform for this frame alone.
    pub fn uniform<T: Pod>(&mut self, value: T) -> wgpu::Buffer {
        (self.reused).buffer(&self.gpu, &[value], wgpu::BufferUsages::UNIFORM)
    }

    pub fn bind_uniform<T: Pod>(&mut self, name: &'static str, value: T) {
        let uniform = self.uniform(value);
        self.bind(name, &uniform);
    }

    /// From now on, the shaders' variable of this name is this resource.
    pub fn bind(&mut self, name: &'static str, resource: impl Into<Resource>) {
        self.bound.insert(name, resource.into());
    }

    /// Binds a uniform struct of up to four `u32`s.
    pub fn bind_numbers<const N: usize>(&mut self, name: &'static str, numbers: [u32; N]) {
        let padded: [u32; 4] = std::array::from_fn(|k| numbers.get(k).copied().unwrap_or(0));
        self.bind_uniform(name, padded);
    }

    pub fn bind_group(&mut self, interface: &Interface) -> Result<wgpu::BindGroup> {
        let resource = |(name, binding): &(String, u32)| match self.bound.get(name.as_str()) {
            Some(resource) => Ok((*binding, resource.clone())),
            None => Err(Error::Device(format!("a shader's `{name}` is not bound"))),
        };
        let resources = interface
            .variables
            .iter()
            .map(resource)
            .collect::<Result<_>>()?;
        Ok((self.reused).bind_group(&self.gpu, &interface.layout, resources))
    }

    fn encoder_and_timer(&mut self) -> (&mut wgpu::CommandEncoder, Option<&mut Timer>) {
        let encoder = self.encoder.get_or_insert_with(|| {
            let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
            if let Some(timer) = &mut self.timer {
                timer.start(&mut encoder);
            }
            self.passes = 1;
            encoder
        });
        (encoder, self.timer.as_mut())
    }

    /// Zeroes some of a buffer's bytes.
    pub fn clear(&mut self, buffer: &wgpu::Buffer, bytes: std::ops::Range<u64>) {
        let (encoder, _) = self.encoder_and_timer();
        encoder.clear_buffer(buffer, bytes.start, Some(bytes.end - bytes.start));
    }

    /// Runs a compute shader as part of `stage`.
    pub fn dispatch(
        &mut self,
        stage: &'static str,
        entry: &'static str,
        variant: Variant,
        groups: Groups,
    ) -> Result<()> {
        let kernel = self.gpu.kernel(self.library, entry, variant)?;
        let bind_group = self.bind_group(&kernel.interface)?;
        let (encoder, timer) = self.encoder_and_timer();
        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
            label: Some(entry),
            timestamp_writes: timer.map(|timer| timer.end_of(stage)),
        });
        pass.set_pipeline(&kernel.pipeline);
        pass.set_bind_group(0, &bind_group, &[]);
        match groups {
            Groups::Along(count) => pass.dispatch_workgroups(count.div_ceil(GROUP_SIZE), 1, 1),
            Groups::Grid(size) => pass.dispatch_workgroups(size.x, size.y, 1),
            Groups::Indirect(buffer, offset) => pass.dispatch_workgroups_indirect(buffer, offset),
        }
        drop(pass);
        self.end_pass()
    }

    /// Runs a render pass as part of `stage`.
    pub fn render(
        &mut self,
        stage: &'static str,
        colours: &[Option<wgpu::RenderPassColorAttachment>],
        depth: Option<wgpu::RenderPassDepthStencilAttachment>,
        draw: impl FnOnce(&mut wgpu::RenderPass),
    ) -> Result<()> {
        let (encoder, timer) = self.encoder_and_timer();
        let stamp = timer.map(|timer| timer.end_of(stage));
        draw(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(stage),
            color_attachments: colours,
            depth_stencil_attachment: depth,
            timestamp_writes: stamp.map(|stamp| wgpu::RenderPassTimestampWrites {
                query_set: stamp.query_set,
                beginning_of_pass_write_index: stamp.beginning_of_pass_write_index,
                end_of_pass_write_index: stamp.end_of_pass_write_index,
            }),
            ..Default::default()
        }));
        self.end_pass()
    }

    /// A long frame goes in several submissions, so that none is ended by the driver's watchdog.
    fn end_pass(&mut self) -> Result<()> {
        self.passes += 1;
        if self.passes == MAX_PASSES {
            self.finish()?;
        }
        Ok(())
    }

    /// Runs all that is recorded, and then reads the start of a buffer.
    pub fn read<T: Pod>(&mut self, buffer: &wgpu::Buffer) -> Result<T> {
        let results = self.results.buffer.clone();
        let (encoder, _) = self.encoder_and_timer();
        encoder.copy_buffer_to_buffer(buffer, 0, &results, COUNTERS_AT, size_of::<T>() as u64);
        self.submit()
    }

    /// Runs all that is recorded, and waits for it.
    pub fn finish(&mut self) -> Result<()> {
        self.submit()
    }

    fn submit<T: Pod>(&mut self) -> Result<T> {
        let Some(mut encoder) = self.encoder.take() else {
            return Ok(T::zeroed());
        };
        if let Some(timer) = &self.timer {
            if timer.must_wait_for_stamps {
                // Any counters stay in `results` through the second submission.
                self.results.submit_and_read(&self.gpu, encoder, |_| ())?;
                encoder = self.gpu.device.create_command_encoder(&Default::default());
            }
            timer.copy(&mut encoder, &self.results.buffer);
        }
        self.results.submit_and_read(&self.gpu, encoder, |bytes| {
            if let Some(timer) = &self.timer {
                timer.report(&self.gpu, bytes, &mut self.stats);
            }
            bytemuck::pod_read_unaligned(&bytes[COUNTERS_AT as usize..][..size_of::<T>()])
        })
    }
}
