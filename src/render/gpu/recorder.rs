//! Records passes, binding their variables by name and timing their stages.

use std::collections::HashMap;

use bytemuck::Pod;
use glam::UVec2;

use super::Gpu;
use super::programs::{Interface, Library};
use super::reuse::Reused;
use super::submission::{Fetched, Recording, Results, Submission};
use super::variant::{GROUP_SIZE, Variant};
use crate::{Error, Result, Stats};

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
    recording: Option<Recording>,
    /// What the GPU has been given, in order.
    submitted: Vec<Submission>,
    spare_results: Vec<Results>,
    fetched: Fetched,
    /// On Metal, stamps that are copied in the submission that takes them can be stale.
    pub(super) copies_stamps_later: bool,
}

impl Recorder {
    pub fn new(gpu: &Gpu, library: Library) -> Self {
        Self {
            gpu: gpu.clone(),
            stats: Stats::default(),
            reused: Reused::default(),
            library,
            bound: HashMap::new(),
            recording: None,
            submitted: Vec::new(),
            spare_results: Vec::new(),
            fetched: Fetched::default(),
            copies_stamps_later: gpu.adapter.get_info().backend == wgpu::Backend::Metal,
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

    fn recording(&mut self) -> &mut Recording {
        self.recording.get_or_insert_with(|| {
            let results = self.spare_results.pop();
            Recording::new(
                &self.gpu,
                results.unwrap_or_else(|| Results::new(&self.gpu)),
            )
        })
    }

    /// Zeroes some of a buffer's bytes.
    pub fn clear(&mut self, buffer: &wgpu::Buffer, bytes: std::ops::Range<u64>) {
        let encoder = self.recording().encoder();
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
        self.stats.add_work(|work| &mut work.dispatches, 1);
        let pass = self.recording().compute_pass(stage);
        pass.set_pipeline(&kernel.pipeline);
        pass.set_bind_group(0, &bind_group, &[]);
        match groups {
            Groups::Along(count) => pass.dispatch_workgroups(count.div_ceil(GROUP_SIZE), 1, 1),
            Groups::Grid(size) => pass.dispatch_workgroups(size.x, size.y, 1),
            Groups::Indirect(buffer, offset) => pass.dispatch_workgroups_indirect(buffer, offset),
        }
        self.submit_if_long();
        Ok(())
    }

    /// Runs a render pass as part of `stage`.
    pub fn render(
        &mut self,
        stage: &'static str,
        colours: &[Option<wgpu::RenderPassColorAttachment>],
        depth: Option<wgpu::RenderPassDepthStencilAttachment>,
        draw: impl FnOnce(&mut wgpu::RenderPass),
    ) -> Result<()> {
        draw(&mut self.recording().render_pass(stage, colours, depth));
        self.submit_if_long();
        Ok(())
    }

    /// A long frame goes in several submissions, so that none is ended by the driver's watchdog.
    fn submit_if_long(&mut self) {
        if self.recording().is_full() {
            self.submit();
        }
    }

    fn submit(&mut self) {
        if let Some(recording) = self.recording.take() {
            (self.submitted).push(recording.submit(&self.gpu, self.copies_stamps_later));
        }
    }

    /// Has the start of a buffer come back with the frame, as it is at this point.
    pub fn fetch<T: Pod>(&mut self, name: &'static str, buffer: &wgpu::Buffer) {
        self.recording().fetch(name, buffer, size_of::<T>());
    }

    /// Has the first query's result come back with the frame, as a `u64`.
    pub fn fetch_query(&mut self, name: &'static str, queries: &wgpu::QuerySet) {
        let usage = wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC;
        let result = self.gpu.buffer(size_of::<u64>() as u64, usage);
        (self.recording().encoder()).resolve_query_set(queries, 0..1, &result, 0);
        self.fetch::<u64>(name, &result);
    }

    /// Submits all that is recorded, and pauses until it has run.
    pub async fn finish(&mut self) -> Result<()> {
        self.submit();
        self.fetched.clear();
        for submission in std::mem::take(&mut self.submitted) {
            let results = submission.read(&self.gpu, &mut self.stats, &mut self.fetched);
            self.spare_results.push(results.await?);
        }
        Ok(())
    }

    /// What came back under this name at the last [`finish`](Self::finish).
    pub fn fetched<T: Pod>(&self, name: &str) -> Option<T> {
        bytemuck::try_pod_read_unaligned(self.fetched.get(name)?).ok()
    }
}
