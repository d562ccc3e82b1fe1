//! What the threads have sent back, for the panels to show.

use std::collections::{HashMap, VecDeque};
use std::time::Duration;

use egui::{TextureHandle, TextureId, TextureOptions};

use super::shell::RegisterTexture;
use super::work::{Benchmarked, Drawn, Findings, Job, Picture, Sample, Subject, are_alike};
use crate::measure::explain::History;
use crate::measure::timing::milliseconds;
use crate::{Antialiasing, Backend, Camera, Model};

/// How many frames the graph remembers for each back end.
pub(super) const GRAPH_FRAMES: usize = 120;
/// About how many plain frames one with `msaa4` costs.
const MSAA_COST: u32 = 2;

/// Each result is kept with what it describes, so that the panels can tell when it is out of date.
#[derive(Default)]
pub(super) struct Results {
    pub shown: Option<Shown>,
    /// Why the newest job could not be drawn.
    pub fault: Option<String>,
    /// The picked pixel's.
    pub history: Option<(Subject, History)>,
    pub timings: HashMap<Backend, Timings>,
    pub benchmark: Option<Benchmark>,
    /// The model that is being read, and how far that has come, from 0 to 1.
    pub loading: Option<(String, f32)>,
    /// How far a turntable has been written, from 0 to 1.
    pub exporting: Option<f32>,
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
    pub outline: Option<TextureHandle>,
    /// Keeps the textures that were uploaded alive.
    _uploads: Vec<TextureHandle>,
    pub findings: Findings,
    /// About how long a moving frame takes at the full size.
    pub full_frame_time: Duration,
}

/// One back end's frames.
pub(super) struct Timings {
    /// What it last drew, and what that cost or why it failed.
    pub subject: Subject,
    pub latest: Result<Sample, String>,
    /// Whether that frame was drawn only to be timed, once the window was quiet.
    pub is_final: bool,
    /// Those like the latest, oldest first.
    pub milliseconds: VecDeque<f32>,
}

pub(super) struct Benchmark {
    pub subject: Subject,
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
        let upload = |image| (ui.ctx()).load_texture("picture", image, TextureOptions::NEAREST);
        let mut uploads = Vec::new();
        let texture_of = |(slot, picture)| match picture {
            Picture::Texture(texture) => register(slot, &texture),
            Picture::Pixels(image) => {
                let upload = upload(image);
                let id = upload.id();
                uploads.push(upload);
                id
            }
        };
        let textures = drawn
            .pictures
            .into_iter()
            .enumerate()
            .map(texture_of)
            .collect();

        // What a first frame sets up says nothing of the next; that of `cpu` is next to nothing.
        let samples = drawn.findings.samples.iter();
        let usual = samples.filter(|sample| !(sample.is_first && sample.backend.needs_adapter()));
        let mut time: Duration = usual.map(|sample| sample.stats.total).sum();
        if job.is_at_rest && job.settings().antialiasing == Antialiasing::Msaa4 {
            time /= MSAA_COST;
        }
        let earlier = self.shown.take().filter(|_| is_draft);
        self.fault = None;
        self.shown = Some(Shown {
            job,
            is_draft,
            camera: drawn.camera,
            textures,
            outline: drawn.outline.map(upload),
            _uploads: uploads,
            findings: drawn.findings,
            full_frame_time: earlier.map_or(time, |earlier| earlier.full_frame_time),
        });
    }

    pub fn findings(&self) -> Option<&Findings> {
        self.shown.as_ref().map(|shown| &shown.findings)
    }

    /// What the pictures in the window cost.
    pub fn samples(&self) -> &[Sample] {
        self.findings().map_or(&[], |findings| &findings.samples)
    }

    pub fn record(&mut self, subject: Subject, latest: Result<Sample, String>, is_final: bool) {
        // A first frame's time is not the back end's usual one, and a final time is not replaced.
        if latest.as_ref().is_ok_and(|sample| sample.is_first) || self.has_timed(&subject) {
            return;
        }
        let backend = subject.1.backend;
        let earlier =
            (self.timings.remove(&backend)).filter(|old| are_alike(&old.subject, &subject));
        let mut times = earlier
            .map(|earlier| earlier.milliseconds)
            .unwrap_or_default();
        times.extend(
            latest
                .iter()
                .map(|sample| milliseconds(sample.stats.total) as f32),
        );
        if times.len() > GRAPH_FRAMES {
            times.pop_front();
        }
        let timings = Timings {
            subject,
            latest,
            is_final,
            milliseconds: times,
        };
        self.timings.insert(backend, timings);
    }

    pub fn has_timed(&self, subject: &Subject) -> bool {
        let timings = self.timings.get(&subject.1.backend);
        timings.is_some_and(|timings| timings.is_final && timings.subject == *subject)
    }

    /// What is wrong with the model's files, then what the back ends shown made of it.
    pub fn warnings(&self, model: &Model) -> Vec<String> {
        let of_samples = self.samples().iter().flat_map(|sample| {
            (sample.warnings.iter()).map(|warning| format!("{}: {warning}", sample.backend))
        });
        let of_files = model.warnings.iter().map(ToString::to_string);
        of_files.chain(of_samples).collect()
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

    /// What its time includes beside the frame itself, if anything.
    pub(super) fn caveat(&self) -> Option<&'static str> {
        match self {
            Self {
                is_first: true,
                backend,
                ..
            } if backend.needs_adapter() => Some("with shader compilation"),
            Self { is_first: true, .. } => Some("first frame"),
            _ => self.overlaps_painting.then_some("while the window painted"),
        }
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
