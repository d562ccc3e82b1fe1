//! What the threads have sent back, for the panels to show.

use std::collections::{HashMap, VecDeque};
use std::time::Duration;

use egui::{TextureHandle, TextureId, TextureOptions};

use super::shell::RegisterTexture;
use super::work::{Benchmarked, Drawn, Job, Picture, SameScene, Sample};
use crate::measure::explain::History;
use crate::measure::explain::maps::Legend;
use crate::measure::timing::milliseconds;
use crate::shot::Shot;
use crate::{Backend, Camera, Model};

/// How many frames the graph remembers for each back end.
pub(super) const GRAPH_FRAMES: usize = 120;

#[derive(Default)]
pub(super) struct Results {
    pub shown: Option<Shown>,
    /// Why the newest job could not be drawn.
    pub fault: Option<String>,
    /// The picked pixel's.
    pub history: Option<History>,
    pub timings: HashMap<Backend, Timings>,
    pub benchmark: Benchmark,
    /// The model that is being read, and how far that has come, from 0 to 1.
    pub loading: Option<(String, f32)>,
    /// Whether a frame has been under way for long enough to say so.
    pub is_busy: bool,
}

/// The pictures in the window.
pub(super) struct Shown {
    pub job: Job,
    /// Whether it was drawn with fewer pixels than the window has, to keep up with the user.
    pub is_draft: bool,
    /// The job's camera, framed.
    pub camera: Camera,
    pub textures: Vec<TextureId>,
    /// Keeps the textures that were uploaded alive.
    _uploads: Vec<TextureHandle>,
    /// One for each shot, from the last frame that was no draft.
    pub samples: Vec<Sample>,
    pub legend: Option<Legend>,
    pub polygons: Option<usize>,
}

/// A scene and a shot whose frames are timed.
pub(super) type Subject = (SameScene, Shot);

/// One back end's frames.
#[derive(Default)]
pub(super) struct Timings {
    /// What it last drew, and what that cost or why it failed.
    pub latest: Option<(Subject, Result<Sample, String>)>,
    /// Oldest first.
    pub milliseconds: VecDeque<f32>,
}

#[derive(Default)]
pub(super) struct Benchmark {
    pub subject: Option<Subject>,
    /// The back ends still to finish, the one under way first.
    pub waiting: VecDeque<Backend>,
    /// Each back end's times, or why it could not run.
    pub rows: Vec<(Backend, Result<Benchmarked, String>)>,
}

impl Results {
    pub fn show(
        &mut self,
        job: Job,
        is_draft: bool,
        drawn: Drawn,
        ui: &egui::Ui,
        register: RegisterTexture,
    ) {
        let mut uploads = Vec::new();
        let texture_of = |(slot, picture)| match picture {
            Picture::Texture(texture) => register(slot, &texture),
            Picture::Pixels(image) => {
                let upload = (ui.ctx()).load_texture("picture", image, TextureOptions::NEAREST);
                let id = upload.id();
                uploads.push(upload);
                id
            }
        };
        let textures = (drawn.pictures.into_iter().enumerate())
            .map(texture_of)
            .collect();
        let earlier = self.shown.take().filter(|_| is_draft);
        self.fault = None;
        self.shown = Some(Shown {
            job,
            is_draft,
            camera: drawn.camera,
            textures,
            _uploads: uploads,
            samples: earlier.map_or(drawn.samples, |earlier| earlier.samples),
            legend: drawn.legend,
            polygons: drawn.polygons,
        });
    }

    pub fn record(&mut self, subject: Subject, sample: Result<Sample, String>) {
        let timings = self.timings.entry(subject.1.backend).or_default();
        if let Ok(sample) = &sample {
            if timings.milliseconds.len() == GRAPH_FRAMES {
                timings.milliseconds.pop_front();
            }
            (timings.milliseconds).push_back(milliseconds(sample.stats.total) as f32);
        }
        timings.latest = Some((subject, sample));
    }

    pub fn has_timed(&self, subject: &Subject) -> bool {
        let timings = self.timings.get(&subject.1.backend);
        let latest = timings.and_then(|timings| timings.latest.as_ref());
        latest.is_some_and(|(timed, _)| timed == subject)
    }

    /// What is wrong with the model's files, then what the back ends shown made of it.
    pub fn warnings(&self, model: &Model) -> Vec<String> {
        let samples = self.shown.iter().flat_map(|shown| &shown.samples);
        let of_samples = samples.flat_map(|sample| {
            (sample.warnings.iter()).map(|warning| format!("{}: {warning}", sample.backend))
        });
        let of_files = model.warnings.iter().map(ToString::to_string);
        of_files.chain(of_samples).collect()
    }

    /// What the pictures shown took at their full size.
    pub fn frame_time(&self) -> Duration {
        let samples = self.shown.iter().flat_map(|shown| &shown.samples);
        samples.map(|sample| sample.stats.total).sum()
    }
}

/// Milliseconds, with as many decimals as are worth reading.
pub(super) fn time_text(milliseconds: f64) -> String {
    let decimals = match milliseconds {
        ..1.0 => 2,
        ..100.0 => 1,
        _ => 0,
    };
    format!("{milliseconds:.decimals$} ms")
}

impl Sample {
    pub(super) fn time_text(&self) -> String {
        time_text(milliseconds(self.stats.total))
    }

    /// A software adapter's label is long, and its end is the part that must not be cut off.
    pub(super) fn device_in_brief(&self) -> &str {
        if self.is_on_software_adapter {
            "software adapter, not a GPU"
        } else {
            &self.device
        }
    }
}
