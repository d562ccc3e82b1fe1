//! Reads models in the background, and again when their files change.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::watcher::Watcher;
use super::{Waker, Worker};
use crate::shot::model::ModelSource;
use crate::{LoadOptions, Model, Result};

/// Progress is counted in this many steps.
const STEPS: u32 = 100;

pub(crate) struct Loader {
    worker: Worker<(), Model>,
    watcher: Watcher,
    waker: Waker,
    /// The last model that was asked for; `is_pending` until the worker is given it.
    wanted: Option<ModelSource>,
    is_pending: bool,
    reading: Option<ModelSource>,
    progress: Arc<AtomicU32>,
    /// The last model that was read, and its files.
    loaded: Option<(ModelSource, Vec<PathBuf>)>,
}

impl Loader {
    pub fn spawn(waker: &Waker) -> Result<Self> {
        Ok(Self {
            worker: Worker::spawn("loading", waker, || ())?,
            watcher: Watcher::spawn(waker)?,
            waker: waker.clone(),
            wanted: None,
            is_pending: false,
            reading: None,
            progress: Arc::default(),
            loaded: None,
        })
    }

    pub fn request(&mut self, source: ModelSource) {
        (self.wanted, self.is_pending) = (Some(source), true);
        self.watch();
    }

    pub fn look_for_changes(&self) {
        self.watcher.look();
    }

    /// What is being read, and how much of it has been, from 0 to 1.
    pub fn progress(&self) -> Option<(&ModelSource, f32)> {
        let steps = self.progress.load(Ordering::Relaxed);
        Some((self.reading.as_ref()?, steps as f32 / STEPS as f32))
    }

    /// Moves the work along, and gives a model when one is done.
    pub fn poll(&mut self, options: LoadOptions) -> Option<Result<(ModelSource, Model)>> {
        self.notice_changes();
        let done = (self.worker.poll()).and_then(|model| Some((self.reading.take()?, model)));
        // The user may have moved on to another model meanwhile.
        let done = done.filter(|(source, _)| !self.is_pending || self.is_wanted(source));
        if let Some((source, Ok(model))) = &done {
            self.loaded = Some((source.clone(), model.files.clone()));
            self.watch();
        }
        if self.worker.is_idle() && std::mem::take(&mut self.is_pending) {
            self.start(options);
        }
        done.map(|(source, model)| Ok((source, model?)))
    }

    fn is_wanted(&self, source: &ModelSource) -> bool {
        self.wanted.as_ref() == Some(source)
    }

    fn wanted_file(&self) -> Option<&PathBuf> {
        match &self.wanted {
            Some(ModelSource::File(path)) => Some(path),
            _ => None,
        }
    }

    /// A file that failed to load is watched too, so that mending it opens it.
    fn watch(&self) {
        let files = self.loaded.iter().flat_map(|(_, files)| files);
        self.watcher.watch(files.chain(self.wanted_file()));
    }

    fn notice_changes(&mut self) {
        for path in self.watcher.changed() {
            if self.wanted_file() == Some(&path) {
                self.is_pending = true;
            } else if let Some((source, _)) = &self.loaded
                && !source.is_pipe()
                && (self.is_wanted(source) || (self.reading.is_none() && !self.is_pending))
            {
                self.request(source.clone());
            }
        }
    }

    fn start(&mut self, options: LoadOptions) {
        let Some(source) = self.wanted.clone() else {
            return;
        };
        self.reading = Some(source.clone());
        self.progress.store(0, Ordering::Relaxed);
        let (progress, wake) = (self.progress.clone(), self.waker.clone());
        self.worker.start(move |()| {
            source.read(&options, &|done, total| {
                let steps = total.and_then(|total| (done * u64::from(STEPS)).checked_div(total));
                let steps = steps.unwrap_or(0) as u32;
                if progress.swap(steps, Ordering::Relaxed) != steps {
                    wake();
                }
            })
        });
    }
}
