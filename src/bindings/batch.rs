//! Draws one scene from a list of cameras, with renderers that are kept from call to call.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::keywords::{Options, without_flags};
use super::photograph;
use crate::base::error::require;
use crate::base::pool::{self, lock};
use crate::shot::Shot;
use crate::{Backend, Buffers, Error, Renderer, RendererOptions, Result, Scene};

/// Up to this many pixels, threads do better with a frame each than by sharing every frame.
const SMALL_FRAME: u32 = 640 * 480;
/// How many renderers are kept beyond one for each thread.
const SPARE_RENDERERS: usize = 4;

/// Renderers that nobody is using, the longest unused first. They are kept for their scratch memory
/// and their devices.
static IDLE: Mutex<Vec<(RendererOptions, Renderer)>> = Mutex::new(Vec::new());
/// The process that opened an adapter, or 0.
static ADAPTER_OWNER: AtomicU32 = AtomicU32::new(0);

/// One frame of a batch.
pub struct Job<'a> {
    /// Only its camera counts.
    pub camera: &'a Options,
    /// Where the frame goes.
    pub buffers: Buffers<'a>,
    /// RGB or RGBA bytes to go behind the picture, or none.
    pub photograph: &'a [u8],
}

/// Frames that are still to be drawn.
pub struct Batch<'a> {
    scene: Scene,
    shot: Shot,
    jobs: Mutex<std::vec::IntoIter<Job<'a>>>,
    warnings: Mutex<BTreeSet<String>>,
}

impl<'a> Batch<'a> {
    /// The pictures have the size of the first job's camera.
    pub fn new(
        scene: &Scene,
        options: &Options,
        empty_depth: f32,
        jobs: Vec<Job<'a>>,
    ) -> Result<Self> {
        let mut shot = options.0.clone();
        shot.settings.empty_depth = empty_depth;
        if let Some(first) = jobs.first() {
            (shot.settings.width, shot.settings.height) = first.camera.size();
            shot.settings
                .background
                .take_if(|_| !first.photograph.is_empty());
            require!(
                shot.stereo.is_none() || !first.buffers.outputs(&shot.settings)?.has_data(),
                "stereo gives only colours, so outputs must be (\"color\",)"
            );
        }
        let scene = shot.shown(scene);
        Ok(Self {
            scene: scene.map_err(|error| Error::Invalid(without_flags(error.to_string())))?,
            shot,
            jobs: Mutex::new(jobs.into_iter()),
            warnings: Mutex::default(),
        })
    }

    /// Starts frames until this much time has passed. Returns whether all are done.
    pub fn draw_for(&self, time: Duration) -> Result<bool> {
        let Shot {
            backend,
            settings,
            options,
            ..
        } = &self.shot;
        let (threads, left) = (
            options.threads.unwrap_or_else(pool::threads),
            lock(&self.jobs).len(),
        );
        let is_by_frame = left >= threads.max(2)
            && !backend.needs_adapter()
            && settings.width * settings.height <= SMALL_FRAME;
        pool::with_threads(threads, || {
            if !is_by_frame {
                return self.work_for(time, options);
            }
            // Left to themselves, the threads would each prepare every new mesh.
            self.with_renderer(options, |_| Ok(()))?;
            let alone = RendererOptions {
                threads: Some(1),
                ..options.clone()
            };
            let work = |_| pool::with_threads(1, || self.work_for(time, &alone));
            pool::map(0..threads, work).into_iter().collect()
        })?;
        Ok(lock(&self.jobs).len() == 0)
    }

    /// What the pictures lack, each said once.
    pub fn into_warnings(self) -> Vec<String> {
        std::mem::take(&mut *lock(&self.warnings))
            .into_iter()
            .collect()
    }

    fn work_for(&self, time: Duration, options: &RendererOptions) -> Result<()> {
        self.with_renderer(options, |renderer| {
            let (start, mut shot) = (Instant::now(), self.shot.clone());
            for job in std::iter::from_fn(|| lock(&self.jobs).next()) {
                shot.camera = job.camera.0.camera;
                self.draw(renderer, &shot, job)?;
                if start.elapsed() > time {
                    break;
                }
            }
            Ok(())
        })
    }

    fn draw(&self, renderer: &mut Renderer, shot: &Shot, mut job: Job) -> Result<()> {
        let stats = if shot.stereo.is_some() {
            let frame = shot.render(renderer, &self.scene)?;
            job.buffers.pixels.copy_from_slice(frame.pixels());
            frame.stats().clone()
        } else {
            renderer.render_into(&shot.camera, &shot.settings, &mut job.buffers)?
        };
        if let Some(warning) = stats.warning {
            lock(&self.warnings).insert(warning);
        }
        if stats.unordered > 0 {
            let warning =
                "the scene is too tangled for the painter, so some polygons may be out of order";
            lock(&self.warnings).insert(warning.into());
        }
        if job.photograph.is_empty() || job.buffers.pixels.is_empty() {
            return Ok(());
        }
        photograph::put_behind(job.buffers.pixels, job.photograph)
    }

    /// Lends `work` a renderer that has the scene. One that fails is not kept.
    fn with_renderer(
        &self,
        options: &RendererOptions,
        work: impl FnOnce(&mut Renderer) -> Result<()>,
    ) -> Result<()> {
        let backend = self.shot.backend;
        let mut renderer = match take_idle(backend, options)? {
            Some(mut renderer) => renderer.set_scene(&self.scene).map(|()| renderer)?,
            None => Renderer::with_options(backend, &self.scene, options)?,
        };
        lock(&self.warnings).extend(renderer.warnings());
        work(&mut renderer)?;
        // An idle renderer should not keep meshes alive, but a GPU's would have to upload them again.
        if !backend.needs_adapter() {
            renderer.set_scene(&Scene::default())?;
        }
        let mut idle = lock(&IDLE);
        idle.push((options.clone(), renderer));
        if idle.len() > pool::threads().max(options.threads.unwrap_or(0)) + SPARE_RENDERERS {
            idle.remove(0);
        }
        Ok(())
    }
}

fn take_idle(backend: Backend, options: &RendererOptions) -> Result<Option<Renderer>> {
    let mut idle = lock(&IDLE);
    let owner = ADAPTER_OWNER.load(Relaxed);
    if owner != 0 && owner != std::process::id() {
        // A driver's threads do not survive `fork`, so even closing a device could wait for ever.
        let inherited = idle.extract_if(.., |(_, renderer)| renderer.backend().needs_adapter());
        inherited.for_each(std::mem::forget);
        if backend.needs_adapter() {
            return Err(Error::Unavailable(format!(
                "the {backend} back end cannot run in a fork of a process that has used a GPU; \
                 start workers with \"spawn\", or use the cpu back end"
            )));
        }
    } else if backend.needs_adapter() {
        ADAPTER_OWNER.store(std::process::id(), Relaxed);
    }
    let fits = |(own, renderer): &(_, Renderer)| own == options && renderer.backend() == backend;
    Ok(idle
        .iter()
        .rposition(fits)
        .map(|index| idle.remove(index).1))
}
