//! One front for all back ends.

use std::future::ready;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::cpu::Cpu;
use super::reference::Reference;
use super::shadows::Shadows;
use super::{
    Buffers, Frame, Outputs, PendingFrame, Progress, Settings, Stats, View, Waiter, Work,
    WorkCounts,
};
#[cfg(feature = "gpu")]
use super::{compute::Compute, gpu::Gpu, hardware::Hardware};
use crate::base::memory::{self, OutOfMemory};
use crate::base::named::named_enum;
use crate::geometry::tangents;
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

/// A back end.
pub(crate) trait Pipeline: Send {
    fn device(&self) -> Device;

    /// Does the work that no camera affects, for those of the scene's meshes that are new to it.
    fn prepare(&mut self, scene: &Scene) -> Result<()>;

    /// What had to be given up to fit the scene on the device.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// Runs the shadow, occlusion and floor stages for a view of `scene` that is about to be drawn
    /// in colour. A GPU back end keeps the results itself.
    fn shadows<'a>(
        &'a mut self,
        scene: &'a Scene,
        view: &'a View,
        stats: &'a mut Stats,
    ) -> Work<'a, Shadows>;

    /// Draws the view's outputs, and returns when they are finished: in `buffers`, which has a
    /// slice for just those, or on the GPU. Adds to the stages and sets the counts of `stats`.
    fn draw(&mut self, view: &View, buffers: Buffers, stats: &mut Stats) -> Result<()>;

    /// Like [`draw`](Self::draw), but it pauses instead of waiting for the GPU.
    fn submit<'a>(&'a mut self, view: &'a View, to: Buffers<'a>, stats: &'a mut Stats) -> Work<'a> {
        Box::pin(ready(self.draw(view, to, stats)))
    }

    /// Copies what the last frame left on the GPU into `buffers`.
    fn read_back<'a>(&'a mut self, _view: &'a View, _buffers: Buffers<'a>) -> Work<'a> {
        Box::pin(ready(Ok(())))
    }

    fn waiter(&self) -> Waiter {
        Waiter::default()
    }

    /// The last picture, if it is on the GPU in one piece: `Rgba8Unorm`, holding sRGB bytes with
    /// straight alpha, exactly the picture's size, and usable as a texture binding.
    #[cfg(feature = "viewer")]
    fn texture(&self) -> Option<wgpu::Texture> {
        None
    }
}

/// Draws a scene, as often as asked, on one back end.
pub struct Renderer {
    backend: Backend,
    scene: Scene,
    pipeline: Box<dyn Pipeline>,
    preparation: Duration,
    frame: Frame,
    progress: Arc<Progress>,
    counts_work: bool,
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
            Backend::Cpu => Self::prepare(backend, scene, || Cpu::new(options)),
            Backend::Reference => Self::prepare(backend, scene, || Ok(Reference::default())),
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
        let mut renderer = Self {
            backend,
            scene: Scene::default(),
            pipeline: Box::new(build()?),
            preparation: Duration::ZERO,
            frame: Frame::default(),
            progress: Arc::default(),
            counts_work: false,
        };
        renderer.set_scene(scene)?;
        if scene.triangle_count() >= LARGE_SCENE {
            memory::release_freed();
        }
        renderer.preparation = start.elapsed();
        Ok(renderer)
    }

    /// Draws this scene from now on. Only meshes and textures that are new are prepared, so moving,
    /// hiding, adding or removing objects costs nothing for each triangle.
    ///
    /// # Errors
    /// If the scene is beyond a limit, or memory runs out. The renderer then keeps its old scene.
    pub fn set_scene(&mut self, scene: &Scene) -> Result<()> {
        let start = Instant::now();
        scene.draw_list().check()?;
        for mesh in &scene.draw_list().meshes {
            tangents::of(mesh).map_err(OutOfMemory::error)?;
        }
        self.pipeline.prepare(scene)?;
        (self.scene, self.preparation) = (scene.clone(), start.elapsed());
        Ok(())
    }

    /// Draws a picture. The frame's memory is used again by the next call; clone it to keep it.
    ///
    /// # Errors
    /// If the camera or the settings are out of range, memory runs out, or the GPU is lost.
    pub fn render(&mut self, camera: &Camera, settings: &Settings) -> Result<&Frame> {
        (self.pipeline.waiter()).finish(self.draw_frame(camera, settings, true))?;
        Ok(&self.frame)
    }

    /// Like [`render`](Self::render), but it returns as soon as the GPU has been given its work.
    /// `cpu` and `reference` have no one else to give it to, and finish the frame first.
    ///
    /// ```
    /// # use rasterlab::{Backend, Camera, Renderer, Scene, Settings};
    /// # let mut renderer = Renderer::new(Backend::Cpu, &Scene::default())?;
    /// let mut pending = renderer.submit(&Camera::default(), &Settings::sized(64, 48));
    /// while !pending.poll() {
    ///     // Do something else for a while.
    /// }
    /// assert_eq!(pending.wait()?.width(), 64);
    /// # Ok::<(), rasterlab::Error>(())
    /// ```
    pub fn submit(&mut self, camera: &Camera, settings: &Settings) -> PendingFrame<'_> {
        let (camera, settings, waiter) = (*camera, settings.clone(), self.pipeline.waiter());
        let work = async move {
            self.draw_frame(&camera, &settings, true).await?;
            Ok(&self.frame)
        };
        PendingFrame::start(Box::pin(work), waiter)
    }

    /// Draws into memory of your own. The outputs are those that `buffers` has slices for, whatever
    /// the settings ask for.
    ///
    /// # Errors
    /// As [`render`](Self::render), and if a slice does not fit the picture.
    pub fn render_into(
        &mut self,
        camera: &Camera,
        settings: &Settings,
        buffers: &mut Buffers,
    ) -> Result<Stats> {
        (self.pipeline.waiter()).finish(self.draw_passes(camera, settings, buffers, true))
    }

    /// Draws, but leaves a GPU's colours on the GPU.
    #[cfg(feature = "cli")]
    pub(crate) fn draw(&mut self, camera: &Camera, settings: &Settings) -> Result<&Stats> {
        (self.pipeline.waiter()).finish(self.draw_frame(camera, settings, false))
    }

    /// Draws a frame only to count its work.
    #[cfg(feature = "cli")]
    pub(crate) fn count_work(
        &mut self,
        camera: &Camera,
        settings: &Settings,
    ) -> Result<WorkCounts> {
        self.counts_work = true;
        let counts = self.draw(camera, settings).map(|stats| WorkCounts {
            triangles_kept: stats.triangles_drawn,
            ..stats.work.unwrap_or_default()
        });
        self.counts_work = false;
        counts
    }

    async fn draw_frame(
        &mut self,
        camera: &Camera,
        settings: &Settings,
        reads_back: bool,
    ) -> Result<&Stats> {
        settings.validate()?;
        let mut frame = std::mem::take(&mut self.frame);
        let mut buffers = frame.prepare(settings)?;
        frame.stats = (self.draw_passes(camera, settings, &mut buffers, reads_back)).await?;
        self.frame = frame;
        Ok(&self.frame.stats)
    }

    /// One pass; or two, where the colours need other samples or surfaces than the data do.
    async fn draw_passes(
        &mut self,
        camera: &Camera,
        settings: &Settings,
        buffers: &mut Buffers<'_>,
        reads_back: bool,
    ) -> Result<Stats> {
        let start = Instant::now();
        let mut view = View::new(&self.scene, camera, settings)?;
        view.progress = Some(&self.progress);
        let outputs = buffers.outputs(settings)?;
        let passes = match outputs.colour && outputs.has_data() && !view.has_data_with_colours() {
            true => &[
                Outputs {
                    colour: false,
                    ..outputs
                },
                Outputs::default(),
            ][..],
            false => &[outputs],
        };
        self.progress
            .start(u64::from(settings.width * settings.height) * passes.len() as u64);

        let mut stats = Stats {
            triangles_in: self.scene.triangle_count() as u64,
            warning: settings.environment.warning(),
            work: self.counts_work.then(WorkCounts::default),
            ..Stats::default()
        };
        for &pass in passes {
            view.select(pass);
            if pass.colour {
                let shadows = self.pipeline.shadows(&self.scene, &view, &mut stats);
                view.shadows = shadows.await?.into();
            }
            (self.pipeline.submit(&view, buffers.only(pass), &mut stats)).await?;
            if self.backend.needs_adapter() && (reads_back || pass.has_data()) {
                let start = Instant::now();
                self.pipeline.read_back(&view, buffers.only(pass)).await?;
                *stats.readback.get_or_insert_default() += start.elapsed();
            }
        }
        stats.sort_stages();
        stats.total = start
            .elapsed()
            .saturating_sub(stats.readback.unwrap_or_default());
        Ok(stats)
    }

    /// The frame that the last [`draw`](Self::draw), with these same arguments, made.
    #[cfg(feature = "cli")]
    pub(crate) fn read_back(&mut self, camera: &Camera, settings: &Settings) -> Result<&Frame> {
        if self.backend.needs_adapter() && settings.outputs.colour {
            let view = View::new(&self.scene, camera, settings)?;
            let start = Instant::now();
            let mut buffers = self.frame.prepare(settings)?;
            let waiter = self.pipeline.waiter();
            waiter.finish(self.pipeline.read_back(&view, buffers.only(view.outputs)))?;
            self.frame.stats.readback = Some(start.elapsed());
        }
        Ok(&self.frame)
    }

    /// Follows each frame as it is drawn.
    #[cfg(feature = "cli")]
    pub(crate) fn progress(&self) -> Arc<Progress> {
        self.progress.clone()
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

    /// The time spent once on the latest scene: building clusters, or uploading to the GPU.
    pub fn preparation_time(&self) -> Duration {
        self.preparation
    }
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Renderer({} on {})", self.backend, self.device())
    }
}
