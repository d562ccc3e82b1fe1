//! What the user has chosen, and how each action changes it. There is no window in here.

mod action;
mod lab;
mod navigate;
mod playback;
mod playlist;

use std::path::PathBuf;

use glam::DVec3;

pub(super) use action::{Action, BACKENDS, UP_AXES, up_axis_name};
pub(super) use lab::{Lab, Mode, Variant};
pub(super) use navigate::Move;
pub(super) use playback::Playback;
pub(super) use playlist::Playlist;

use super::Launch;
use super::work::{Job, SameScene};
use crate::shot::Shot;
use crate::shot::model::ModelSource;
use crate::shot::selection::Selection;
use crate::{Backend, Camera, Error, LoadOptions, Model, Result, Scene, Transform};

/// The pixels between two pictures that stand side by side.
pub(super) const GAP: u32 = 2;

pub(super) struct State {
    pub playlist: Playlist,
    pub loading: LoadOptions,
    /// The model shown, which a bad file leaves in place.
    pub open: Option<OpenModel>,
    /// Its size is that of one picture in the window.
    pub shot: Shot,
    /// The camera that the model was opened with.
    home: Camera,
    home_transform: Transform,
    pub lab: Lab,
    pub playback: Playback,
    pub picked: Option<Pick>,
    pub is_walking: bool,
    /// Sizes of the model in a second.
    pub walking_speed: f64,
    pub shows: Visible,
    pub tab: Tab,
    pub message: Option<Message>,
    /// I/O that the app has yet to do; the state itself does none.
    pub requests: Vec<Request>,
}

pub(super) struct OpenModel {
    pub source: ModelSource,
    pub model: Model,
    /// The model's scene, with the shot's selection applied.
    pub scene: Scene,
}

/// A pixel of one of the pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pick {
    /// 0, or 1 for the second picture of a comparison.
    pub side: usize,
    pub pixel: [u32; 2],
}

/// The parts of the window that can be hidden.
pub(super) struct Visible {
    pub panel: bool,
    pub grid: bool,
    pub axes: bool,
    pub keys: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tab {
    Picture,
    Model,
    Lab,
    Timings,
    Pixel,
}

pub(super) struct Message {
    pub text: String,
    /// An error stays until it is dismissed; anything else soon goes.
    pub is_error: bool,
    /// When it first showed, in the seconds of the window's clock.
    pub since: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Request {
    Load(ModelSource),
    AskForFiles,
    /// Puts text on the clipboard.
    Copy(String),
    SaveView,
    Screenshot,
    Benchmark,
    /// Finds the surface in this pixel, to turn about it.
    FindPivot(Pick),
    /// Repeats a message in the terminal.
    Print(String),
    Quit,
}

impl State {
    /// Fails if a model that was named does not exist.
    pub fn new(launch: Launch) -> Result<Self> {
        let playlist = Playlist::new(launch.models, launch.together)?;
        Ok(Self {
            requests: vec![Request::Load(playlist.current().clone())],
            playlist,
            loading: launch.loading,
            open: None,
            home: launch.shot.camera,
            home_transform: launch.shot.settings.transform,
            lab: Lab::beside(&launch.shot),
            playback: Playback::new(launch.motion),
            picked: None,
            is_walking: false,
            walking_speed: 0.12,
            shows: Visible {
                panel: true,
                // A matrix does not say which way is up in the world.
                grid: launch.shot.camera.world_to_camera.is_none(),
                axes: true,
                keys: false,
            },
            shot: launch.shot,
            tab: Tab::Picture,
            message: None,
        })
    }

    pub fn scene(&self) -> Option<SameScene> {
        let open = self.open.as_ref()?;
        Some(SameScene(
            self.playback.scene().unwrap_or(&open.scene).clone(),
        ))
    }

    /// The diagonal of the model's box, in the world.
    pub fn model_size(&self) -> f64 {
        let scale = DVec3::from(self.shot.settings.transform.scale);
        let diagonal = self.scene().map_or(0.0, |scene| {
            let [min, max] = scene.bounds().map(DVec3::from);
            ((max - min) * scale).length()
        });
        if diagonal.is_normal() { diagonal } else { 1.0 }
    }

    /// The camera with its eye and target worked out, if there is a model and the numbers allow.
    pub fn framed_camera(&self) -> Option<Camera> {
        let shot = self.shots().into_iter().next()?;
        super::work::framed(&self.scene()?.0, &shot).ok()
    }

    /// Fixes the camera where it is, so that it no longer follows the model's bounds.
    pub fn pin_camera(&mut self) {
        self.shot.camera = self.framed_camera().unwrap_or(self.shot.camera);
    }

    pub fn move_camera(&mut self, step: Move) {
        let (Some(scene), Some(camera)) = (self.scene(), self.framed_camera()) else {
            return;
        };
        if let Ok(pose) = camera.pose(&scene, &self.shot.settings) {
            let step = step.through_lens(&camera, &self.shot.settings);
            self.shot.camera = navigate::moved(&camera, &pose, self.model_size(), step);
        }
    }

    /// Sizes the pictures for an area of this many pixels.
    pub fn fit(&mut self, [width, height]: [u32; 2]) {
        let width = match self.lab.mode {
            Mode::SideBySide => width.saturating_sub(GAP) / 2,
            _ => width,
        };
        let (settings, size) = (&self.shot.settings, [width.max(2), height.max(1)]);
        self.home = self.home.resized([settings.width, settings.height], size);
        self.shot.resize(size);
        let sides = self.lab.mode.sides();
        self.picked = self.picked.filter(|pick| {
            let [x, y] = pick.pixel;
            pick.side < sides && x < width && y < height
        });
        self.apply_motion();
    }

    /// What each picture is drawn with: one shot, or two to compare.
    pub fn shots(&self) -> Vec<Shot> {
        self.lab.shots(&self.shot)
    }

    /// What the Timings tab measures: the scene and the shot, without stereo.
    pub fn subject(&self) -> Option<(SameScene, Shot)> {
        let shot = Shot {
            stereo: None,
            ..self.shot.clone()
        };
        Some((self.scene()?, shot))
    }

    /// Whether the ground grid is drawn. It would be wrong in false colour or in stereo.
    pub fn has_ground(&self) -> bool {
        self.shows.grid && !self.lab.mode.is_false_colour() && !self.is_stereo()
    }

    pub fn is_stereo(&self) -> bool {
        self.shot.stereo.is_some() && self.lab.mode == Mode::Single
    }

    /// What should be in the window now.
    pub fn job(&self) -> Option<Job> {
        Some(Job {
            scene: self.scene()?,
            shots: self.shots(),
            mode: self.lab.mode,
            culling_camera: self.lab.culling_camera,
            clears_background: self.has_ground(),
        })
    }

    /// Takes a model that has been read. The same one again keeps the camera.
    pub fn receive(&mut self, source: ModelSource, model: Model) {
        match &self.open {
            Some(open) if open.source == source => {
                self.pin_camera();
                self.say(format!("Reloaded {}", source.name()));
            }
            Some(_) => {
                let camera = &mut self.shot.camera;
                (camera.eye, camera.target, camera.near, camera.far) = (None, None, None, None);
                self.home = *camera;
                (self.picked, self.message) = (None, None);
                (self.lab.culling_camera, self.lab.paint_limit) = (None, None);
            }
            None => self.message = None,
        }
        let scene = model.scene.clone();
        self.open = Some(OpenModel {
            source,
            model,
            scene,
        });
        self.select(self.shot.selection.clone());
    }

    /// Shows just these objects of the open model; or all, if a pattern matches none.
    pub fn select(&mut self, selection: Selection) {
        let Some(open) = &mut self.open else { return };
        self.shot.selection = selection;
        let selected = self.shot.adapt_to(&open.model);
        open.scene = selected.as_ref().unwrap_or(&open.model.scene).clone();
        if !self.shot.has_up {
            self.home.up = self.shot.camera.up;
        }
        self.playback.invalidate();
        if let Err(error) = selected {
            self.shot.selection = Selection::default();
            self.fail(&error);
        }
    }

    /// Opens what was dropped, chosen or typed: models, folders of them, and saved views.
    pub fn open_sources(&mut self, sources: Vec<ModelSource>) {
        let mut models = Vec::new();
        for source in sources {
            match source {
                ModelSource::File(path) if playlist::has_extension(&path, "toml") => {
                    self.open_view(path);
                }
                model => models.push(model),
            }
        }
        if models.is_empty() {
            return;
        }
        match Playlist::new(models, false) {
            Ok(playlist) => {
                self.requests
                    .push(Request::Load(playlist.current().clone()));
                self.playlist = playlist;
            }
            Err(error) => self.fail(&error),
        }
    }

    fn open_view(&mut self, path: PathBuf) {
        let defaults = Shot {
            options: self.shot.options.clone(),
            ..Shot::default()
        };
        match Shot::load_over(&path, defaults) {
            Ok(shot) => {
                (self.home, self.shot) = (shot.camera, shot);
                self.say(format!("Opened the view {}", path.display()));
                self.select(self.shot.selection.clone());
            }
            Err(error) => self.fail(&error),
        }
    }

    /// The GPU is gone or has failed: whatever drew on it goes on with `cpu`.
    pub fn leave_gpu(&mut self, cause: &Error) {
        for backend in [&mut self.shot.backend, &mut self.lab.other.backend] {
            if backend.needs_adapter() {
                *backend = Backend::Cpu;
            }
        }
        self.fail(&Error::Device(format!("{cause}. Carrying on with cpu.")));
    }

    pub fn say(&mut self, text: String) {
        self.requests.push(Request::Print(text.clone()));
        self.post(text, false);
    }

    pub fn fail(&mut self, error: &Error) {
        self.requests
            .push(Request::Print(format!("error: {error}")));
        self.post(error.to_string(), true);
    }

    fn post(&mut self, text: String, is_error: bool) {
        self.message = Some(Message {
            text,
            is_error,
            since: None,
        });
    }
}
