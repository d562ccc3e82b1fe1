//! Schedules the drawing thread. In order of priority it makes a screenshot, runs a benchmark,
//! draws the picture, or times the back ends that are not shown.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Duration;

use egui::{Context, Ui};

use crate::shot::Shot;
use crate::viewer::results::{Results, Subject};
use crate::viewer::shell::RegisterTexture;
use crate::viewer::state::{BACKENDS, Mode, State, Tab};
use crate::viewer::work::{
    Benchmarked, Drawn, Job, Renderers, Sample, SharedGpu, Waker, Worker, write_numbered,
};
use crate::{Camera, Error, Result};

/// The camera counts as moving for this many seconds after it last did.
const SETTLE_SECONDS: f64 = 0.2;
/// While the camera moves, a frame slower than this is drawn with fewer pixels.
const SLOWEST_SMOOTH_FRAME: Duration = Duration::from_millis(70);
const MAX_REDUCTION: u32 = 4;
/// After this many seconds, the window says that it is drawing.
const BUSY_NOTICE_SECONDS: f64 = 0.5;

/// What the thread is doing.
enum Task {
    Draw { job: Box<Job>, is_draft: bool },
    Time(Box<Subject>),
    Benchmark,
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
    /// The camera, and when it was last seen to change.
    moved: Option<(Camera, f64)>,
    /// Whether another back end has been timed since the last picture, and which of them is next.
    has_timed: bool,
    next_timed: usize,
    /// Each with the divider's place and the start of its file's name.
    screenshots: VecDeque<(Job, f32, PathBuf)>,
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

    pub fn screenshot(&mut self, job: Job, divider: f32, stem: PathBuf) {
        self.screenshots.push_back((job, divider, stem));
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
        let benchmark = &mut results.benchmark;
        let mut add_row = |row| {
            let backend = benchmark.waiting.pop_front();
            benchmark.rows.extend(backend.map(|backend| (backend, row)));
        };
        match (task, done) {
            (Task::Draw { job, is_draft }, Ok(Done::Drawn(drawn))) => {
                let job = *job;
                let subject = (job.scene.clone(), job.shots[0].clone());
                if !is_draft && (job.mode == Mode::Single || job.mode.sides() > 1) {
                    results.record(subject, Ok(drawn.samples[0].clone()));
                }
                results.show(job, is_draft, *drawn, ui, register);
            }
            (Task::Draw { .. }, Err(error @ Error::Device(_))) => {
                // Forget the job, so that choosing this back end again retries it.
                self.tried = None;
                state.leave_gpu(&error);
            }
            (Task::Draw { .. }, Err(error)) => results.fault = Some(error.to_string()),
            (Task::Time(subject), Ok(Done::Timed(sample))) => results.record(*subject, Ok(sample)),
            (Task::Time(subject), Err(error)) => results.record(*subject, Err(error.to_string())),
            (_, Ok(Done::Benchmarked(row))) => add_row(Ok(row)),
            (Task::Benchmark, Err(error)) => add_row(Err(error.to_string())),
            (_, Ok(Done::Saved(path))) => state.say(format!("Saved {}", path.display())),
            (_, Err(error)) => state.fail(&error),
            (_, Ok(Done::Drawn(_) | Done::Timed(_))) => {}
        }
    }

    /// Starts the next task, if the thread is free and there is one.
    pub fn dispatch(&mut self, state: &State, results: &mut Results, context: &Context) {
        let now = context.time();
        let is_moving = self.is_moving(state.shot.camera, now);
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

    fn is_moving(&mut self, camera: Camera, now: f64) -> bool {
        let (last, since) = self.moved.get_or_insert((camera, f64::NEG_INFINITY));
        if *last != camera {
            (*last, *since) = (camera, now);
        }
        now - *since < SETTLE_SECONDS
    }

    /// Starts a screenshot or a benchmark, if the user has asked for one.
    fn start_queued(&mut self, results: &Results) -> Option<Task> {
        if let Some((job, divider, stem)) = self.screenshots.pop_front() {
            self.worker.start(move |renderers| {
                let write = |path: &_| renderers.screenshot(&job, divider, path);
                write_numbered(&stem, "png", write).map(Done::Saved)
            });
            return Some(Task::Screenshot);
        }
        let backend = *results.benchmark.waiting.front()?;
        let (scene, shot) = results.benchmark.subject.clone()?;
        self.worker.start(move |renderers| {
            let shot = Shot { backend, ..shot };
            renderers.benchmark(&scene, &shot).map(Done::Benchmarked)
        });
        Some(Task::Benchmark)
    }

    fn start_frame(&mut self, state: &State, results: &Results, is_moving: bool) -> Option<Task> {
        let shows_timings = state.shows.panel && state.tab == Tab::Timings;
        let times_all = shows_timings && state.lab.times_all_while_moving;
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
        let slowness = results.frame_time().div_duration_f64(SLOWEST_SMOOTH_FRAME);
        let divisor = (slowness.sqrt().ceil() as u32).clamp(1, MAX_REDUCTION);
        let is_draft = may_draft && divisor > 1;
        let job = state.job()?.reduced(if is_draft { divisor } else { 1 });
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
        let subject = (0..BACKENDS.len()).find_map(|_| {
            self.next_timed = (self.next_timed + 1) % BACKENDS.len();
            let mut subject = (scene.clone(), shot.clone());
            subject.1.backend = BACKENDS[self.next_timed];
            (!results.has_timed(&subject)).then_some(subject)
        })?;
        let (scene, shot) = subject.clone();
        (self.worker).start(move |renderers| renderers.time(&scene, &shot).map(Done::Timed));
        Some(Task::Time(Box::new(subject)))
    }
}
