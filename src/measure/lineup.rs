//! The back ends that take part in a comparison or a benchmark.

use serde::{Deserialize, Serialize};

#[cfg(feature = "gpu")]
use crate::render::gpu::Gpu;
use crate::{Backend, Error, Renderer, RendererOptions, Result, Scene};

/// A back end that was left out, and why.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Missing {
    pub backend: Backend,
    pub reason: String,
}

/// Either the back ends that were named, all of which must work, or whichever are available.
pub(crate) struct Lineup {
    backends: Vec<Backend>,
    were_named: bool,
    options: RendererOptions,
    /// Opened once, for every scene and both GPU back ends.
    #[cfg(feature = "gpu")]
    gpu: Option<Gpu>,
    pub missing: Vec<Missing>,
}

impl Lineup {
    /// With none named, every back end but `reference`, which is not meant to be fast.
    pub fn new(named: &[Backend], options: &RendererOptions) -> Self {
        let usual = [Backend::Cpu, Backend::Compute, Backend::Hardware];
        Self {
            backends: distinct(if named.is_empty() { &usual } else { named }),
            were_named: !named.is_empty(),
            options: options.clone(),
            #[cfg(feature = "gpu")]
            gpu: None,
            missing: Vec::new(),
        }
    }

    /// A renderer of the scene for each back end that can make one. `threads` overrides the option.
    pub fn renderers(&mut self, scene: &Scene, threads: Option<usize>) -> Result<Vec<Renderer>> {
        let options = RendererOptions {
            threads: threads.or(self.options.threads),
            ..self.options.clone()
        };
        let mut renderers = Vec::new();
        for backend in self.backends.clone() {
            let renderer = self.renderer(backend, scene, &options);
            renderers.extend(self.excuse(backend, renderer)?);
        }
        Ok(renderers)
    }

    fn renderer(
        &mut self,
        backend: Backend,
        scene: &Scene,
        options: &RendererOptions,
    ) -> Result<Renderer> {
        #[cfg(feature = "gpu")]
        if backend.needs_adapter() {
            let gpu = match self.gpu.take() {
                Some(gpu) if gpu.check().is_ok() => gpu,
                _ => Gpu::open(options.adapter.as_deref())?,
            };
            return Renderer::on_gpu(backend, scene, options, self.gpu.insert(gpu));
        }
        Renderer::with_options(backend, scene, options)
    }

    /// Notes the failure of a GPU back end that nobody asked for, so that the others can go on.
    pub fn excuse<T>(&mut self, backend: Backend, outcome: Result<T>) -> Result<Option<T>> {
        let is_optional =
            backend.needs_adapter() && !self.were_named && self.options.adapter.is_none();
        match outcome {
            Err(Error::Unavailable(reason) | Error::Device(reason)) if is_optional => {
                let missing = Missing { backend, reason };
                if !self.missing.contains(&missing) {
                    self.missing.push(missing);
                }
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }
}

/// The list without its repeats, in order.
pub(crate) fn distinct<T: Copy + PartialEq>(list: &[T]) -> Vec<T> {
    let mut kept = Vec::new();
    for item in list {
        if !kept.contains(item) {
            kept.push(*item);
        }
    }
    kept
}
