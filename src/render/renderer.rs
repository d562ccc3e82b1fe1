//! One front for all back ends.

use std::time::{Duration, Instant};

use super::cpu::Cpu;
use super::reference::Reference;
use super::{Frame, Settings, Stats, View};
#[cfg(feature = "gpu")]
use super::{compute::Compute, gpu::Gpu, hardware::Hardware};
use crate::base::memory;
use crate::base::named::named_enum;
use crate::{Camera, Result, Scene};

/// The triangles from which loading and preparing leave enough scratch memory to give back.
const LARGE_SCENE: usize = 250_000;

named_enum! {
    /// Who does the drawing. All draw the same picture.
    pub enum Backend as "back end" {
        /// SIMD and threads; needs no graphics driver.
        Cpu = "cpu",
        /// Scalar code on one thread, written to be read.
        Reference = "reference",
        /// The same stages in WGSL compute shaders.
        Compute = "compute" | "gpu",
        /// The GPU's own rasterizer.
        Hardware = "hardware",
    }
}

impl Backend {
    pub(crate) fn needs_adapter(self) -> bool {
        matches!(self, Self::Compute | Self::Hardware)
    }
}

/// What a renderer runs on. None of it changes what `cpu` draws.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RendererOptions {
    /// For `cpu`: how many threads; by default, one for each core.
    pub threads: Option<usize>,
    /// For `cpu`: a SIMD level by name, or `none` for the lowest; by default, the best there is.
    pub simd: Option<String>,
    /// For `compute` and `hardware`: an adapter's index, or part of its name.
    pub adapter: Option<String>,
}

/// What a back end runs on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Device {
    /// For reports. An adapter that is itself software says so here.
    pub label: String,
    pub is_software_adapter: bool,
}

/// A back end that has been given its scene.
pub(crate) trait Pipeline: Send {
    fn device(&self) -> Device;

    /// What had to be given up to fit the scene on the device.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// Draws, and returns when the pixels are finished: in `frame`, whose buffers have the right
    /// size, or in a texture. Fills in the stages and counts of `frame.stats`.
    fn draw(&mut self, view: &View, frame: &mut Frame) -> Result<()>;

    /// Copies what the last `draw` left on the GPU into `frame`.
    fn read_back(&mut self, _view: &View, _frame: &mut Frame) -> Result<()> {
        Ok(())
    }

    /// The last picture, if it is on the GPU in one piece: `Rgba8Unorm`, holding sRGB bytes with
    /// straight alpha, exactly the picture's size, and usable as a texture binding.
    #[cfg(feature = "viewer")]
    fn texture(&self) -> Option<wgpu::Texture> {
        None
    }
}

/// Draws one scene, as often as asked, on one back end.
pub struct Renderer {
    backend: Backend,
    scene: Scene,
    pipeline: Box<dyn Pipeline>,
    preparation: Duration,
    frame: Frame,
}

impl Renderer {
    /// Prepares the scene for the back end.
    ///
    /// # Errors
    /// If the back end cannot run here; another is never used in its place.
    pub fn new(backend: Backend, scene: &Scene) -> Result<Self> {
        Self::with_options(backend, scene, &RendererOptions::default())
    }

    /// [`new`](Self::new), with a choice of threads, SIMD level or adapter.
    ///
    /// # Errors
    /// If the back end cannot run here, or an option names something that this machine lacks.
    pub fn with_options(
        backend: Backend,
        scene: &Scene,
        options: &RendererOptions,
    ) -> Result<Self> {
        match backend {
            Backend::Cpu => Self::prepare(backend, scene, || Cpu::new(scene, options)),
            Backend::Reference => Self::prepare(backend, scene, || Ok(Reference)),
            #[cfg(feature = "gpu")]
            _ => Self::on_gpu(
                backend,
                scene,
                options,
                &Gpu::open(options.adapter.as_deref())?,
            ),
            #[cfg(not(feature = "gpu"))]
            _ => Err(crate::Error::Unavailable(format!(
                "the {backend} back end needs rasterlab's `gpu` feature, which this build lacks"
            ))),
        }
    }

    /// Like [`with_options`](Self::with_options), but a GPU back end uses this device.
    #[cfg(feature = "gpu")]
    pub(crate) fn on_gpu(
        backend: Backend,
        scene: &Scene,
        options: &RendererOptions,
        gpu: &Gpu,
    ) -> Result<Self> {
        match backend {
            Backend::Compute => Self::prepare(backend, scene, || Compute::new(gpu, scene)),
            Backend::Hardware => Self::prepare(backend, scene, || Hardware::new(gpu, scene)),
            Backend::Cpu | Backend::Reference => Self::with_options(backend, scene, options),
        }
    }

    fn prepare<P: Pipeline + 'static>(
        backend: Backend,
        scene: &Scene,
        build: impl FnOnce() -> Result<P>,
    ) -> Result<Self> {
        let start = Instant::now();
        let pipeline = Box::new(build()?);
        if scene.triangle_count() >= LARGE_SCENE {
            memory::release_freed();
        }
        let preparation = start.elapsed();
        Ok(Self {
            backend,
            scene: scene.clone(),
            pipeline,
            preparation,
            frame: Frame::default(),
        })
    }

    /// Draws a picture. The frame's memory is used again by the next call; clone it to keep it.
    ///
    /// # Errors
    /// If the camera or the settings are out of range, memory runs out, or the GPU is lost.
    pub fn render(&mut self, camera: &Camera, settings: &Settings) -> Result<&Frame> {
        self.draw(camera, settings)?;
        self.read_back(camera, settings)
    }

    /// Draws, but leaves a GPU's picture on the GPU.
    pub(crate) fn draw(&mut self, camera: &Camera, settings: &Settings) -> Result<&Stats> {
        let start = Instant::now();
        let view = View::new(&self.scene, camera, settings)?;
        self.frame.prepare(&view)?;
        let triangles_in = self.scene.triangle_count() as u64;
        self.frame.stats = Stats {
            triangles_in,
            ..Stats::default()
        };
        self.pipeline.draw(&view, &mut self.frame)?;
        self.frame.stats.total = start.elapsed();
        Ok(&self.frame.stats)
    }

    /// The frame that the last [`draw`](Self::draw), with these same arguments, made.
    pub(crate) fn read_back(&mut self, camera: &Camera, settings: &Settings) -> Result<&Frame> {
        if self.backend.needs_adapter() {
            let view = View::new(&self.scene, camera, settings)?;
            let start = Instant::now();
            self.pipeline.read_back(&view, &mut self.frame)?;
            self.frame.stats.readback = Some(start.elapsed());
        }
        Ok(&self.frame)
    }

    /// See [`Pipeline::texture`].
    #[cfg(feature = "viewer")]
    pub(crate) fn texture(&self) -> Option<wgpu::Texture> {
        self.pipeline.texture()
    }

    /// Which back end this is.
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// What it runs on: the CPU's SIMD level and threads, or the adapter's name.
    pub fn device(&self) -> String {
        self.pipeline.device().label
    }

    /// Whether it runs on an adapter that is itself software, whose times are not a GPU's.
    pub fn is_on_software_adapter(&self) -> bool {
        self.pipeline.device().is_software_adapter
    }

    /// What had to be given up to fit the scene on the device, such as a texture's largest levels.
    pub fn warnings(&self) -> Vec<String> {
        self.pipeline.warnings()
    }

    /// The time spent once on the scene: building clusters, or uploading to the GPU.
    pub fn preparation_time(&self) -> Duration {
        self.preparation
    }
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Renderer({} on {})", self.backend, self.device())
    }
}
