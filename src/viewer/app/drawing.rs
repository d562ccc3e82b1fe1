//! Schedules the drawing thread. In order of priority it makes a screenshot, runs a benchmark,
//! draws the picture, or times the back ends that are not shown.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Duration;

use egui::{Context, Ui};

use crate::shot::Shot;
use crate::shot::section::Section;
use crate::viewer::results::Results;
use crate::viewer::shell::RegisterTexture;
use crate::viewer::state::{Mode, State};
use crate::viewer::work::{
    Benchmarked, Drawn, Job, Renderers, Sample, Screenshot, SharedGpu, Subject, Waker, Worker,
    write_numbered,
};
use crate::{Backend, Camera, Error, Result};

/// The view counts as moving for this many seconds after it last did.
const SETTLE_SECONDS: f64 = 0.2;
/// While the camera moves, a frame slower than this is drawn with fewer pixels.
const SLOWEST_SMOOTH_FRAME: Duration = Duration::from_millis(70);
const MAX_REDUCTION: u32 = 4;
/// After this many seconds, the window says that it is drawing.
const BUSY_NOTICE_SECONDS: f64 = 0.3;

/// What a drag can change smoothly: the camera, the section, the explosion and the time.
type Draggable = (Camera, Option<Section>, f64, Option<f64>);

/// What the thread is doing.
enum Task {
    Draw { job: Box<Job>, is_draft: bool },
    Time(Box<Subject>),
    Benchmark(Box<Subject>, Backend),
    Screenshot,
}

enum Done {
    Drawn(Box<Drawn>),
    Timed(Sample),
    Benchmarked(Benchmarked),
    Saved(PathBuf),
}

pub(super) struct Drawing {
    worker: Worker<Renderers, Done>,
    /// The task under way, and when it began.
    task: Option<(Task, f64)>,
    /// The last job that was started, whether or not it could be drawn.
    tried: Option<Job>,
    /// With when it was last seen to change.
    moved: Option<(Draggable, f64)>,
    /// Whether another back end has been timed since the last picture, and which of them is next.
    has_timed: bool,
    next_timed: usize,
    /// Each with the start of its file's name.
    screenshots: VecDeque<(Screenshot, PathBuf)>,
}

impl Drawing {
    pub fn spawn(gpu: Option<SharedGpu>, waker: &Waker) -> Result<Self> {
        Ok(Self {
            worker: Worker::spawn("drawing", waker, move || Renderers::new(gpu.clone()))?,
            task: None,
            tried: None,
            moved: None,
            has_timed: false,
            next_timed: 0,
            screenshots: VecDeque::new(),
        })
    }

    /// Drivers crash if the process ends while a thread is inside them.
    pub fn finish(self) {
        self.worker.finish();
    }

    pub fn is_idle(&self) -> bool {
        self.task.is_none()
    }

    pub fn screenshot(&mut self, screenshot: Screenshot, stem: PathBuf) {
        self.screenshots.push_back((screenshot, stem));
    }

    /// Takes what the thread has finished.
    pub fn collect(
        &mut self,
        state: &mut State,
        results: &mut Results,
        ui: &Ui,
        register: RegisterTexture,
    ) {
        let Some((done, (task, _))) = self
            .worker
            .poll()
            .and_then(|d| Some((d, self.task.take()?)))
        else {
            return;
        };
        let mut add_row = |subject: &Subject, backend, row| {
            // The benchmark may have been dropped since, and another begun.
            if let Some(benchmark) = &mut results.benchmark
                && (&benchmark.subject, benchmark.waiting.front()) == (subject, Some(&backend))
            {
                benchmark.waiting.pop_front();
                benchmark.rows.push((backend, row));
            }
        };
        match (task, done) {
            (Task::Draw { job, is_draft }, Ok(Done::Drawn(drawn))) => {
                let job = *job;
                if state.shows_timings()
                    && job.mode == Mode::Single
                    && !state.is_stereo()
                    && !is_draft
                {
                    let subject = (job.scene.clone(), job.shots[0].clone());
                    results.record(subject, Ok(drawn.findings.samples[0].clone()), false);
                }
                results.show(job, is_draft, *drawn, ui, register);
            }
            (Task::Draw { .. }, Err(error @ Error::Device(_))) => {
                // Forget the job, so that choosing this back end again retries it.
                self.tried = None;
                state.leave_gpu(&error);
            }
            (Task::Draw { .. }, Err(error)) => results.fault = Some(error.to_string()),
            (Task::Time(subject), Ok(Done::Timed(sample))) => {
                results.record(*subject, Ok(sample), true)
            }
            (Task::Time(subject), Err(error)) => {
                results.record(*subject, Err(error.to_string()), true)
            }
            (Task::Benchmark(subject, backend), Ok(Done::Benchmarked(row))) => {
                add_row(&subject, backend, Ok(row))
            }
            (Task::Benchmark(subject, backend), Err(error)) => {
                add_row(&subject, backend, Err(error.to_string()))
            }
            (_, Ok(Done::Saved(path))) => state.say(format!("Saved {}", path.display())),
            (_, Err(error)) => state.fail(&error),
            (_, Ok(Done::Drawn(_) | Done::Timed(_) | Done::Benchmarked(_))) => {}
        }
    }

    /// Starts the next task, if the thread is free and there is one.
    pub fn dispatch(&mut self, state: &State, results: &mut Results, context: &Context) {
        let now = context.time();
        let is_moving = self.is_moving(state, now) || state.playback.is_playing;
        if is_moving {
            context.request_repaint_after_secs(SETTLE_SECONDS as f32);
        }
        if self.task.is_none() {
            self.task = (self.start_queued(results))
                .or_else(|| self.start_frame(state, results, is_moving))
                .map(|task| (task, now));
        }
        let waited = match self.task {
            Some((Task::Draw { .. } | Task::Screenshot, since)) => Some(now - since),
            _ => None,
        };
        let was_busy = results.is_busy;
        results.is_busy = waited.is_some_and(|waited| waited >= BUSY_NOTICE_SECONDS);
        if results.is_busy != was_busy {
            context.request_repaint();
        } else if let (Some(waited), false) = (waited, was_busy) {
            context.request_repaint_after_secs((BUSY_NOTICE_SECONDS - waited) as f32);
        }
    }

    fn is_moving(&mut self, state: &State, now: f64) -> bool {
        let selection = &state.shot.selection;
        let current = (
            state.shot.camera,
            selection.section,
            selection.explode,
            state.loading.time,
        );
        let (last, since) = self.moved.get_or_insert((current, f64::NEG_INFINITY));
        if *last != current {
            (*last, *since) = (current, now);
        }
        now - *since < SETTLE_SECONDS
    }

    /// Starts a screenshot or a benchmark, if the user has asked for one.
    fn start_queued(&mut self, results: &Results) -> Option<Task> {
        if let Some((screenshot, stem)) = self.screenshots.pop_front() {
            self.worker.start(move |renderers| {
                let write = |path: &_| screenshot.save(renderers, path);
                write_numbered(&stem, "png", write).map(Done::Saved)
            });
            return Some(Task::Screenshot);
        }
        let benchmark = results.benchmark.as_ref()?;
        let (backend, (scene, shot)) = (*benchmark.waiting.front()?, benchmark.subject.clone());
        self.worker.start(move |renderers| {
            let shot = Shot { backend, ..shot };
            renderers.benchmark(&scene, &shot).map(Done::Benchmarked)
        });
        Some(Task::Benchmark(
            Box::new(benchmark.subject.clone()),
            backend,
        ))
    }

    fn start_frame(&mut self, state: &State, results: &Results, is_moving: bool) -> Option<Task> {
        let shows_timings = state.shows_timings();
        let times_all = shows_timings && is_moving && state.lab.times_all_while_moving;
        if times_all && !self.has_timed && self.tried.is_some() {
            self.has_timed = true;
            if let Some(task) = self.start_timing(state, results) {
                return Some(task);
            }
        }

        // No drafts for times and counts, which need the full size, or during playback, which
        // would never get its full picture.
        let may_draft = is_moving
            && !(shows_timings || state.playback.is_playing)
            && !matches!(state.lab.mode, Mode::Difference | Mode::TileLoad);
        let full_time = results.shown.as_ref().map(|shown| shown.full_frame_time);
        let slowness = full_time
            .unwrap_or_default()
            .div_duration_f64(SLOWEST_SMOOTH_FRAME);
        let divisor = (slowness.sqrt().ceil() as u32).clamp(1, MAX_REDUCTION);
        let is_draft = may_draft && divisor > 1;
        let job = if is_moving {
            state.moving_job()
        } else {
            state.job()
        };
        let job = job?.reduced(if is_draft { divisor } else { 1 });
        if self.tried.as_ref() != Some(&job) {
            (self.tried, self.has_timed) = (Some(job.clone()), false);
            let own = job.clone();
            (self.worker).start(move |renderers| Ok(Done::Drawn(Box::new(renderers.draw(&own)?))));
            return Some(Task::Draw {
                job: Box::new(job),
                is_draft,
            });
        }
        if shows_timings && !is_moving {
            return self.start_timing(state, results);
        }
        None
    }

    /// Times the next back end, in turn, that has not drawn this very view.
    fn start_timing(&mut self, state: &State, results: &Results) -> Option<Task> {
        let (scene, shot) = state.subject()?;
        let backends = state.timed_backends();
        let subject = (0..backends.len()).find_map(|_| {
            self.next_timed = (self.next_timed + 1) % backends.len();
            let mut subject = (scene.clone(), shot.clone());
            subject.1.backend = backends[self.next_timed];
            (!results.has_timed(&subject)).then_some(subject)
        })?;
        let (scene, shot) = subject.clone();
        (self.worker).start(move |renderers| renderers.time(&scene, &shot).map(Done::Timed));
        Some(Task::Time(Box::new(subject)))
    }
}
