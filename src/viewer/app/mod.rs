//! One frame of the window: take what the threads have finished, take input, show the panels,
//! and start what the state now needs.

mod drawing;
mod picking;
mod requests;

use std::path::PathBuf;

use egui::{Event, Ui, Vec2};

use super::input::{self, keys};
use super::panels::{self, Panels};
use super::results::Results;
use super::shell::{Application, RegisterTexture};
use super::state::{Move, State};
use super::stepper::Course;
use super::work::{Exporter, Loader, SharedGpu, Waker, Worker, are_alike};
use crate::report::terminal;
use crate::shot::model::ModelSource;
use crate::{Error, Result};
use drawing::Drawing;
use picking::Picking;

/// The time step, in seconds, of the first frame of a movement.
const FIRST_STEP: f64 = 1.0 / 60.0;
/// The longest time step, in seconds, so that a very slow frame causes no jump.
const LONGEST_STEP: f64 = 0.5;

pub(super) struct App {
    pub state: State,
    pub results: Results,
    /// Where screenshots and saved views go.
    pub folder: PathBuf,
    /// The lesson that is shown in place of the model.
    pub course: Option<Course>,
    /// The time of the last frame, if the user was walking or something was playing then.
    moving_since: Option<f64>,
    held_keys: Vec<egui::Key>,
    panels: Panels,
    loader: Loader,
    drawing: Drawing,
    exporter: Exporter,
    picking: Picking,
    dialog: Worker<(), Vec<PathBuf>>,
    waker: Waker,
}

impl App {
    pub fn new(state: State, waker: Waker) -> Result<Self> {
        Ok(Self {
            state,
            results: Results::default(),
            folder: PathBuf::new(),
            course: None,
            moving_since: None,
            held_keys: Vec::new(),
            panels: Panels::default(),
            loader: Loader::spawn(&waker)?,
            drawing: Drawing::spawn(None, &waker)?,
            exporter: Exporter::spawn(&waker)?,
            picking: Picking::spawn(&waker)?,
            dialog: Worker::spawn("the file dialog", &waker, || ())?,
            waker,
        })
    }

    fn take_input(&mut self, ui: &Ui) {
        input::keep_focus_for_text(ui.ctx());
        let (state, now) = (&mut self.state, ui.ctx().time());
        let seconds = (self.moving_since).map_or(FIRST_STEP, |then| (now - then).min(LONGEST_STEP));
        let is_for_a_widget = ui.ctx().egui_wants_keyboard_input() || ui.ctx().any_popup_open();
        let polygons = self
            .results
            .findings()
            .and_then(|findings| findings.polygons);
        let is_walking = ui.input(|input| {
            // Some file systems, such as those on a network, send no change events.
            if input.events.contains(&Event::WindowFocused(true)) {
                self.loader.look_for_changes();
            }
            state.advance(seconds, polygons);
            let dropped = input.raw.dropped_files.iter();
            state.open_sources(
                dropped
                    .map(|f| ModelSource::File(f.path().into()))
                    .collect(),
            );
            if is_for_a_widget {
                return false;
            }
            input
                .events
                .iter()
                .for_each(|event| keys::press(event, state));
            let step = keys::walking(input, &mut self.held_keys)
                .map(|pace| pace * state.walking_speed * seconds);
            step.inspect(|&by| state.move_camera(Move::Walk(by)))
                .is_some()
        });
        self.moving_since = is_walking.then_some(now);
    }

    /// Takes what the threads for files have finished.
    fn take_files(&mut self) {
        match self.loader.poll(self.state.load_options()) {
            Some(Ok((source, model))) => {
                model.warnings.iter().for_each(terminal::warn);
                self.state.receive(source, model);
            }
            Some(Err(error)) => self.state.fail(&error),
            None => {}
        }
        let progress = self.loader.progress();
        self.results.loading = progress.map(|(source, done)| (source.name(), done));
        match self.exporter.poll() {
            Some(Ok(path)) => self.state.say(format!("Saved {}", path.display())),
            Some(Err(error)) => self.state.fail(&error),
            None => {}
        }
        self.results.exporting = self.exporter.progress();
        match self.dialog.poll() {
            Some(Ok(paths)) => {
                (self.state).open_sources(paths.into_iter().map(ModelSource::File).collect());
            }
            Some(Err(error)) => self.state.fail(&error),
            None => {}
        }
    }

    /// A benchmark of another model, or of other methods, would only mislead.
    fn drop_stale_benchmark(&mut self) {
        let now = self.state.subject();
        (self.results.benchmark)
            .take_if(|old| now.is_none_or(|now| !are_alike(&old.subject, &now)));
    }

    /// Ends the drawing thread, which drops all that it made, and starts another.
    fn restart_drawing(&mut self, gpu: Option<SharedGpu>) {
        self.results.shown = None;
        match Drawing::spawn(gpu, &self.waker) {
            Ok(drawing) => std::mem::replace(&mut self.drawing, drawing).finish(),
            Err(error) => self.state.fail(&error),
        }
    }
}

impl Application for App {
    fn asked_size(&self, density: f32) -> Option<Vec2> {
        let pixels = Vec2::from(self.state.asked_size?.map(|side| side as f32));
        Some(pixels / density + panels::AROUND_PICTURE)
    }

    fn use_device(&mut self, gpu: SharedGpu, lost: Option<Error>) {
        self.restart_drawing(Some(gpu));
        if let Some(cause) = lost {
            self.state.leave_gpu(&cause);
        }
    }

    fn release_device(&mut self) {
        self.restart_drawing(None);
        // A turntable opens a device for itself, but under DirectX that is the same one.
        match Exporter::spawn(&self.waker) {
            Ok(exporter) => std::mem::replace(&mut self.exporter, exporter).finish(),
            Err(error) => self.state.fail(&error),
        }
        if let Some(course) = &mut self.course {
            course.stepper.release_device();
        }
    }

    fn show(&mut self, ui: &mut Ui, register: RegisterTexture) {
        if let Some(course) = &mut self.course {
            if !course.show(ui, register) {
                self.course = None;
                ui.ctx().request_repaint();
            }
            return;
        }
        self.take_input(ui);
        self.run_requests(ui.ctx());
        self.take_files();
        (self.drawing).collect(&mut self.state, &mut self.results, ui, register);
        self.picking.collect(&mut self.state, &mut self.results);
        self.drop_stale_benchmark();

        self.panels.show(ui, &mut self.state, &self.results);

        // What the panels asked for is done at the start of the next frame.
        if !self.state.requests.is_empty() || self.course.is_some() {
            ui.ctx().request_repaint();
        }
        (self.drawing).dispatch(&self.state, &mut self.results, ui.ctx());
        self.picking.dispatch(&self.state);

        if self.state.playback.is_playing {
            self.moving_since = Some(ui.ctx().time());
        }
        // A finished picture wakes the window, so motion is paced by the back end.
        if self.moving_since.is_some() && self.drawing.is_idle() {
            ui.ctx().request_repaint_after_secs(2.0 * FIRST_STEP as f32);
        }
    }

    fn title(&self) -> String {
        if let Some(course) = &self.course {
            return course.stepper.title();
        }
        let mut parts = Vec::new();
        if let Some(shown) = &self.results.shown {
            parts.push(shown.job.scene.model.name.to_string());
            let sides = shown.findings.samples.iter().map(|sample| {
                let (backend, time) = (sample.backend, sample.time_text());
                match sample.is_on_software_adapter {
                    true => format!("{backend} {time} (software adapter)"),
                    false => format!("{backend} {time}"),
                }
            });
            parts.push(sides.collect::<Vec<_>>().join(" | "));
        }
        parts.push("rasterlab".into());
        crate::base::text::safe(&parts.join(" - ")).into_owned()
    }

    fn close(self) {
        self.exporter.finish();
        self.drawing.finish();
    }
}
