//! Writes a turntable of the view as a GIF, with a thread and a renderer of its own.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use super::{Waker, Worker, write_numbered};
use crate::animate::film::{Film, Layout};
use crate::animate::{Animation, ModelClip, Motion};
use crate::shot::Shot;
use crate::{Error, Result, Scene};

/// What `animate --turntable` would draw.
pub(crate) struct Turntable {
    pub scene: Scene,
    pub shot: Shot,
    pub clip: Option<ModelClip>,
}

pub(crate) struct Exporter {
    worker: Worker<(), PathBuf>,
    progress: Arc<Progress>,
    waker: Waker,
}

#[derive(Default)]
struct Progress {
    percent: AtomicU32,
    is_cancelled: AtomicBool,
}

impl Exporter {
    pub fn spawn(waker: &Waker) -> Result<Self> {
        Ok(Self {
            worker: Worker::spawn("exporting", waker, || ())?,
            progress: Arc::default(),
            waker: waker.clone(),
        })
    }

    /// Does nothing while another is being written.
    pub fn start(&mut self, turntable: Turntable, stem: PathBuf) {
        if self.worker.is_idle() {
            self.progress = Arc::default();
            let (progress, wake) = (self.progress.clone(), self.waker.clone());
            self.worker.start(move |()| {
                write_numbered(&stem, "gif", |path| turntable.write(path, &progress, &wake))
            });
        }
    }

    /// From 0 to 1, while one is being written.
    pub fn progress(&self) -> Option<f32> {
        (!self.worker.is_idle()).then(|| self.progress.percent.load(Relaxed) as f32 / 100.0)
    }

    /// No file is left.
    pub fn cancel(&self) {
        self.progress.is_cancelled.store(true, Relaxed);
    }

    /// The file, once it is written. A failure that follows from cancelling is left out.
    pub fn poll(&mut self) -> Option<Result<PathBuf>> {
        let is_cancelled = self.progress.is_cancelled.load(Relaxed);
        (self.worker.poll()).filter(|outcome| outcome.is_ok() || !is_cancelled)
    }

    pub fn finish(self) {
        self.cancel();
        self.worker.finish();
    }
}

impl Turntable {
    fn write(self, path: &Path, progress: &Progress, wake: &Waker) -> Result<()> {
        let Self {
            scene,
            mut shot,
            clip,
        } = self;
        let motion = Motion {
            turntable: true,
            clip,
            ..Motion::default()
        };
        let timing = motion.timing()?;
        let animation = Animation::new(motion, &scene, &shot.camera, &shot.framing()?)?;
        let layout = Layout {
            width: shot.settings.width,
            height: shot.settings.height,
            has_alpha: shot.settings.background.is_none(),
        };
        let mut renderer = shot.renderer(&scene)?;
        Film::new(path, timing, 0..timing.frames())?.write(layout, |frame| {
            if progress.is_cancelled.load(Relaxed) {
                return Err(Error::Unavailable("the turntable was cancelled".into()));
            }
            progress
                .percent
                .store(100 * frame / timing.frames(), Relaxed);
            wake();
            let moment = animation.moment(frame)?;
            shot.camera = moment.camera;
            renderer.set_scene(&moment.scene)?;
            Ok(shot.render(&mut renderer, &moment.scene)?.pixels().to_vec())
        })
    }
}
