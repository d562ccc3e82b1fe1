//! One frame of the window: take what the threads have finished, take input, show the panels,
//! and start what the state now needs.

mod drawing;
mod picking;
mod requests;

use std::path::PathBuf;

use egui::{Event, Ui, vec2};

use super::input::keys;
use super::panels::{self, Panels};
use super::results::Results;
use super::shell::{Application, RegisterTexture};
use super::state::{Move, State};
use super::work::{Loader, SharedGpu, Waker, Worker};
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
    has_size: bool,
    /// The time of the last frame, if the user was walking or something was playing then.
    moving_since: Option<f64>,
    held_keys: Vec<egui::Key>,
    panels: Panels,
    loader: Loader,
    drawing: Drawing,
    picking: Picking,
    dialog: Worker<(), Vec<PathBuf>>,
    waker: Waker,
}

impl App {
    /// With `has_size`, the window starts out around a picture of the state's size.
    pub fn new(state: State, has_size: bool, waker: Waker) -> Result<Self> {
        Ok(Self {
            state,
            results: Results::default(),
            folder: PathBuf::new(),
            has_size,
            moving_since: None,
            held_keys: Vec::new(),
            panels: Panels::default(),
            loader: Loader::spawn(&waker)?,
            drawing: Drawing::spawn(None, &waker)?,
            picking: Picking::spawn(&waker)?,
            dialog: Worker::spawn("the file dialog", &waker, || ())?,
            waker,
        })
    }

    fn take_input(&mut self, ui: &Ui) {
        let (state, now) = (&mut self.state, ui.ctx().time());
        let seconds = (self.moving_since).map_or(FIRST_STEP, |then| (now - then).min(LONGEST_STEP));
        let is_for_a_widget = ui.ctx().egui_wants_keyboard_input() || ui.ctx().any_popup_open();
        let polygons = (self.results.shown.as_ref()).and_then(|shown| shown.polygons);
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
            for action in input.events.iter().filter_map(keys::action_of) {
                state.apply(action);
            }
            let step = keys::walking(input, &mut self.held_keys)
                .map(|pace| pace * state.walking_speed * seconds);
            step.inspect(|&by| state.move_camera(Move::Walk(by)))
                .is_some()
        });
        self.moving_since = is_walking.then_some(now);
    }

    fn take_models(&mut self) {
        match self.loader.poll(&self.state.loading) {
            Some(Ok((source, model))) => {
                model.warnings.iter().for_each(terminal::warn);
                self.results.timings.clear();
                self.state.receive(source, model);
            }
            Some(Err(error)) => self.state.fail(&error),
            None => {}
        }
        let progress = self.loader.progress();
        self.results.loading = progress.map(|(source, done)| (source.name(), done));
        match self.dialog.poll() {
            Some(Ok(paths)) => {
                (self.state).open_sources(paths.into_iter().map(ModelSource::File).collect());
            }
            Some(Err(error)) => self.state.fail(&error),
            None => {}
        }
    }
}

impl Application for App {
    fn first_size(&self, density: f32) -> egui::Vec2 {
        let settings = &self.state.shot.settings;
        let size = vec2(settings.width as f32, settings.height as f32);
        if self.has_size {
            size / density + panels::AROUND_PICTURE
        } else {
            size
        }
    }

    fn use_device(&mut self, gpu: SharedGpu, lost: Option<Error>) {
        self.results = Results::default();
        match Drawing::spawn(Some(gpu), &self.waker) {
            Ok(drawing) => self.drawing = drawing,
            Err(error) => self.state.fail(&error),
        }
        self.picking.forget();
        if let Some(cause) = lost {
            self.state.leave_gpu(&cause);
        }
    }

    fn show(&mut self, ui: &mut Ui, register: RegisterTexture) {
        self.take_input(ui);
        self.run_requests(ui.ctx());
        self.take_models();
        (self.drawing).collect(&mut self.state, &mut self.results, ui, register);
        self.picking.collect(&mut self.state, &mut self.results);

        self.panels.show(ui, &mut self.state, &self.results);

        // What the panels asked for is done at the start of the next frame.
        if !self.state.requests.is_empty() {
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
        let mut parts = Vec::new();
        parts.extend((self.state.open.as_ref()).map(|open| open.source.name()));
        if let Some(shown) = &self.results.shown {
            let sides = shown.samples.iter().map(|sample| {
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
        self.drawing.finish();
    }
}
