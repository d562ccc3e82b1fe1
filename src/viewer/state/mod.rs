//! What the user has chosen, and how each action changes it. There is no window in here.

mod action;
mod export;
mod lab;
mod names;
mod navigate;
mod objects;
mod opening;
mod playback;
mod playlist;

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::DVec3;

pub(super) use action::{
    Action, BACKENDS, Setting, UP_AXES, antialiasing_choices, antialiasing_name, up_axis_name,
};
pub(super) use lab::{Lab, Mode, Variant};
pub(super) use names::Names;
pub(super) use navigate::Move;
pub(super) use objects::{SECTION_SIDES, section_side_name};
pub(super) use opening::OpenModel;
use opening::PendingView;
use playback::FileCamera;
pub(super) use playback::Playback;
pub(super) use playlist::Playlist;

use super::Launch;
use super::work::{Job, SameScene, Subject};
use crate::shot::Shot;
use crate::shot::model::ModelSource;
use crate::{Antialiasing, Backend, Camera, Error, LoadOptions, Result, Transform};

/// The pixels between two pictures that stand side by side.
pub(super) const GAP: u32 = 2;
/// What a picture at rest gets, unless the user has chosen.
const ANTIALIASING_AT_REST: Antialiasing = Antialiasing::Msaa4;
/// A window is sized in whole points, so it may have this many pixels more than were asked for.
const SIZE_SLACK: u32 = 2;

pub(super) struct State {
    pub playlist: Playlist,
    /// Its time and animation are those of the open model, and change as that plays.
    pub loading: LoadOptions,
    /// The model shown, which a bad file leaves in place.
    pub open: Option<OpenModel>,
    /// Its size is that of one picture in the window.
    pub shot: Shot,
    /// What the flags asked for. Each model starts with its camera, objects and animation.
    flags: (Shot, LoadOptions),
    /// A saved view that waits for its model to be read.
    pending_view: Option<PendingView>,
    /// The model's own camera that is looked through, until the user moves away from it.
    file_camera: Option<FileCamera>,
    /// The picture's size, if the window was made to fit around it.
    pub asked_size: Option<[u32; 2]>,
    /// Whether a picture with no anti-aliasing gets some once the camera rests.
    pub smooths_at_rest: bool,
    /// The camera that the model was opened with.
    home: Camera,
    home_transform: Transform,
    pub lab: Lab,
    pub playback: Playback,
    pub picked: Option<Pick>,
    /// Indices of the open model's objects.
    pub selected: Arc<BTreeSet<usize>>,
    pub is_walking: bool,
    /// In diagonals of the model's box a second.
    pub walking_speed: f64,
    pub shows: Visible,
    pub tab: Tab,
    pub message: Option<Message>,
    /// What the last key set, such as "Shading: flat".
    pub key_note: Option<Message>,
    /// What the app has yet to do for the state, which does no drawing and writes nothing.
    pub requests: Vec<Request>,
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
    pub welcome: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tab {
    Picture,
    Objects,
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

impl Message {
    pub fn new(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            is_error: false,
            since: None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Request {
    Load(ModelSource),
    AskForFiles,
    /// Puts text on the clipboard.
    Copy(String),
    SaveView,
    Screenshot {
        has_labels: bool,
    },
    ExportTurntable,
    CancelExport,
    Benchmark,
    /// Finds the surface in this pixel.
    Probe(Pick, Purpose),
    /// Picks the next of the ringed pixels of a difference, or with -1 the one before.
    JumpToDifference(isize),
    OpenLesson,
    FocusSearch,
    /// Repeats a message in the terminal.
    Print(String),
    Quit,
}

/// What the surface in a pixel is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Pivot,
    /// The wheel goes on toward it, past a pivot in mid-air.
    Zoom,
    /// With `extends`, its object joins the selection or leaves it.
    Select {
        extends: bool,
    },
}

impl State {
    /// Fails if a model that was named does not exist.
    pub fn new(launch: Launch) -> Result<Self> {
        let playlist = Playlist::new(launch.models, launch.together)?;
        let shot = launch.shot;
        let is_still = launch.view.is_some() || launch.loading.time.is_some();
        let mut state = Self {
            requests: vec![Request::Load(playlist.current().clone())],
            playlist,
            loading: launch.loading.clone(),
            open: None,
            flags: launch.flags,
            pending_view: None,
            file_camera: None,
            asked_size: (launch.has_size).then_some([shot.settings.width, shot.settings.height]),
            smooths_at_rest: !launch.has_antialiasing,
            home: shot.camera,
            home_transform: shot.settings.transform,
            lab: Lab::beside(&shot),
            playback: Playback::new(launch.motion, !is_still),
            picked: None,
            selected: Arc::default(),
            is_walking: false,
            walking_speed: 0.12,
            shows: Visible {
                panel: true,
                // A matrix does not say which way is up in the world.
                grid: shot.camera.world_to_camera.is_none(),
                axes: true,
                keys: false,
                welcome: launch.welcomes,
            },
            shot,
            tab: Tab::Picture,
            message: None,
            key_note: None,
        };
        if let Some(view) = launch.view.filter(|view| view.model.is_none()) {
            state.say(format!(
                "{} names no model; give one beside it, or drop the two here together",
                view.path.display()
            ));
        }
        Ok(state)
    }

    pub fn scene(&self) -> Option<SameScene> {
        let open = self.open.as_ref()?;
        Some(SameScene {
            scene: self.playback.scene().unwrap_or(&open.scene).clone(),
            model: open.label.clone(),
        })
    }

    /// The diagonal of the model's box, in the world.
    pub fn model_size(&self) -> f64 {
        let scale = DVec3::from(self.shot.settings.transform.scale);
        let diagonal = (self.open.as_ref()).map_or(0.0, |open| {
            let [min, max] = open.bounds;
            ((max - min) * scale).length()
        });
        if diagonal.is_normal() { diagonal } else { 1.0 }
    }

    /// The camera with its eye and target worked out, if there is a model and the numbers allow.
    pub fn framed_camera(&self) -> Option<Camera> {
        let shot = self.shots().into_iter().next()?;
        super::work::framed(&self.scene()?.scene, &shot).ok()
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

    /// Sizes the pictures for an area of this many pixels, and brings the scene up to date.
    pub fn fit(&mut self, area: [u32; 2]) {
        let fits = |asked: &[u32; 2]| [0, 1].map(|k| area[k].wrapping_sub(asked[k]) <= SIZE_SLACK);
        let [width, height] =
            (self.asked_size.filter(|asked| fits(asked) == [true; 2])).unwrap_or(area);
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
        self.update_scene();
        self.apply_motion();
        self.follow_file_camera();
    }

    /// The anti-aliasing that the user has chosen; `None` if that is left to the window.
    pub fn antialiasing(&self) -> Option<Antialiasing> {
        let chosen = self.shot.settings.antialiasing;
        (!self.smooths_at_rest || chosen != Antialiasing::None).then_some(chosen)
    }

    pub fn set_antialiasing(&mut self, chosen: Option<Antialiasing>) {
        self.smooths_at_rest = chosen.is_none();
        self.shot.settings.antialiasing = chosen.unwrap_or(Antialiasing::None);
    }

    pub fn shows_timings(&self) -> bool {
        self.shows.panel && self.tab == Tab::Timings
    }

    /// The shot of a picture at rest. Comparisons, stages and timings get only what was asked for.
    pub fn resting_shot(&self) -> Shot {
        let mut shot = self.shot.clone();
        if self.lab.mode == Mode::Single && !self.shows_timings() {
            shot.settings.antialiasing = self.antialiasing().unwrap_or(ANTIALIASING_AT_REST);
        }
        shot
    }

    /// What each picture is drawn with at rest: one shot, or two to compare.
    pub fn shots(&self) -> Vec<Shot> {
        self.lab.shots(&self.resting_shot())
    }

    /// The back ends that the Timings tab shows.
    pub fn timed_backends(&self) -> Vec<Backend> {
        let is_timed =
            |backend: &Backend| BACKENDS.contains(backend) || *backend == self.shot.backend;
        Backend::ALL.iter().copied().filter(is_timed).collect()
    }

    /// What the Timings tab measures: the scene and the shot, without stereo.
    pub fn subject(&self) -> Option<Subject> {
        let shot = Shot {
            stereo: None,
            ..self.shot.clone()
        };
        Some((self.scene()?, shot))
    }

    /// The picture that a pixel is part of, and its place there. In stereo that is one eye's.
    pub fn subject_of(&self, Pick { side, mut pixel }: Pick) -> Option<(Subject, [u32; 2])> {
        let mut shot = self.shots().into_iter().nth(side)?;
        if let Some(stereo) = shot.stereo.take() {
            shot.settings = stereo.eye_settings(&shot.settings).ok()?;
            pixel[0] %= shot.settings.width;
        }
        Some(((self.scene()?, shot), pixel))
    }

    /// Whether the ground grid is drawn. It would be wrong in false colour, in stereo or under a
    /// floor's shadows.
    pub fn has_ground(&self) -> bool {
        let is_plain = !(self.lab.mode.is_false_colour() || self.shot.settings.shows_floor());
        self.shows.grid && is_plain && !self.is_stereo()
    }

    pub fn is_stereo(&self) -> bool {
        self.shot.stereo.is_some() && self.lab.mode == Mode::Single
    }

    /// What should be in the window once all is at rest.
    pub fn job(&self) -> Option<Job> {
        Some(Job {
            scene: self.scene()?,
            shots: self.shots(),
            mode: self.lab.mode,
            culling_camera: self.lab.culling_camera,
            clears_background: self.has_ground(),
            outlined: self.selected.clone(),
            is_at_rest: true,
        })
    }

    /// The same while something moves.
    pub fn moving_job(&self) -> Option<Job> {
        Some(Job {
            shots: self.lab.shots(&self.shot),
            is_at_rest: false,
            ..self.job()?
        })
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

    /// In the window and in the terminal.
    pub fn say(&mut self, text: String) {
        self.requests.push(Request::Print(text.clone()));
        self.hint(text);
    }

    /// In the window alone.
    pub fn hint(&mut self, text: impl Into<String>) {
        self.message = Some(Message::new(text));
    }

    pub fn fail(&mut self, error: &Error) {
        (self.requests).push(Request::Print(format!("error: {error}")));
        self.message = Some(Message {
            is_error: true,
            ..Message::new(error.to_string())
        });
    }
}
