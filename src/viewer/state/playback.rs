//! What moves by itself: a model's own animation and cameras, a turntable, keyframes, or the
//! painter's replay.

use super::{Mode, State};
use crate::animate::{Animation, ModelClip, Moment, Motion};
use crate::shot::Shot;
use crate::{Camera, Result, Scene};

/// For one replay of the painter's order, and for one turn when no flag says otherwise.
const SECONDS: f64 = 10.0;

pub(crate) struct Playback {
    pub is_playing: bool,
    /// Whether the next model's animation starts by itself. A saved view or `--time` holds it still.
    pub(super) autoplays: bool,
    /// What the flags asked for, and whether it has been applied to the open model.
    motion: Option<Motion>,
    is_applied: bool,
    film: Option<Film>,
    turn_seconds: f64,
    /// The fraction of a frame, or of a polygon, left over from the last time step.
    remainder: f64,
}

/// Keyframes, applied to the open model.
struct Film {
    animation: Animation,
    frame: u32,
    moment: Moment,
}

pub(super) struct FileCamera {
    /// Or its index.
    name: String,
    /// Where it last put the shot's camera.
    last: Camera,
}

impl Playback {
    pub(super) fn new(motion: Option<Motion>, autoplays: bool) -> Self {
        Self {
            is_playing: motion.is_some(),
            autoplays,
            motion,
            is_applied: false,
            film: None,
            turn_seconds: SECONDS,
            remainder: 0.0,
        }
    }

    /// The model has changed, so the motion must be applied again.
    pub(super) fn invalidate(&mut self) {
        self.is_applied = false;
    }

    /// The scene has changed. Only keyframes hold a copy of it.
    pub(super) fn invalidate_film(&mut self) {
        self.is_applied &= self.film.is_none();
    }

    /// The keyframes' scene, which may hold more than the model.
    pub(super) fn scene(&self) -> Option<&Scene> {
        let film = self.film.as_ref().filter(|_| self.is_applied)?;
        Some(&film.moment.scene)
    }

    /// The frame shown, and how many there are; `None` without keyframes.
    pub fn position(&self) -> Option<(u32, u32)> {
        let film = self.film.as_ref()?;
        Some((film.frame, film.animation.timing().frames()))
    }
}

impl State {
    /// How many seconds the model's animation lasts, unless the model is shown at rest.
    pub fn clip_duration(&self) -> Option<f64> {
        let duration = self.open.as_ref()?.model.playback.duration();
        duration.filter(|_| self.loading.time.is_some())
    }

    /// That animation, as the shot shows it.
    pub fn clip(&self) -> Option<ModelClip> {
        self.clip_duration()?;
        let shot = Shot {
            camera: self.flags.0.camera,
            file_camera: self.file_camera_name().map(String::from),
            ..self.shot.clone()
        };
        shot.clip_of(&self.open.as_ref()?.model)
    }

    /// Poses a new model, and plays its animation if it has one.
    pub(super) fn start_animation(&mut self) {
        let is_animated =
            (self.open.as_ref()).is_some_and(|open| !open.model.animations().is_empty());
        if self.playback.autoplays {
            self.loading.time = is_animated.then_some(0.0);
            self.playback.is_playing = is_animated || self.playback.motion.is_some();
        }
        self.update_scene();
    }

    /// Plays one of the model's animations, by its name or index; `None` shows the model at rest.
    pub fn choose_animation(&mut self, name: Option<String>) {
        self.playback.is_playing = name.is_some();
        (self.loading.time, self.loading.animation) = (name.is_some().then_some(0.0), name);
        self.update_scene();
    }

    /// The name or index of the model's camera that the picture is seen through.
    pub fn file_camera_name(&self) -> Option<&str> {
        let chosen = self.file_camera.as_ref()?;
        (chosen.last == self.shot.camera).then_some(&chosen.name)
    }

    /// With `None`, goes back to a camera that shows the whole model.
    pub fn look_through(&mut self, name: Option<String>) {
        let Some(open) = &self.open else { return };
        if let Some(name) = name {
            self.file_camera = Some(FileCamera {
                name,
                last: self.shot.camera,
            });
            return self.follow_file_camera();
        }
        let mut camera = self.starting_camera();
        self.shot.has_up = self.flags.0.has_up;
        if !self.shot.has_up {
            camera.up = open.model.up.unwrap_or(camera.up);
        }
        (self.shot.camera, self.file_camera) = (camera, None);
    }

    /// Puts the camera where the animation now has the chosen one.
    pub(super) fn follow_file_camera(&mut self) {
        let (Some(open), Some(name), None) =
            (&self.open, self.file_camera_name(), &self.playback.film)
        else {
            return;
        };
        match open.model.camera(name, self.loading.time) {
            Ok(camera) => {
                let (name, last) = (name.into(), self.flags.0.over_file_camera(camera));
                (self.shot.camera, self.shot.has_up) = (last, true);
                self.file_camera = Some(FileCamera { name, last });
            }
            Err(error) => {
                self.file_camera = None;
                self.fail(&error);
            }
        }
    }

    /// Applies the motion to a new model. It waits for the picture's size, to frame the model.
    pub(super) fn apply_motion(&mut self) {
        if self.open.is_some()
            && !std::mem::replace(&mut self.playback.is_applied, true)
            && let Err(error) = self.try_apply_motion()
        {
            self.playback.is_playing = false;
            self.fail(&error);
        }
    }

    fn try_apply_motion(&mut self) -> Result<()> {
        let earlier = self.playback.film.take();
        let Some(open) = &self.open else {
            return Ok(());
        };
        let flags = self.playback.motion.clone();
        let has_keyframes = flags.as_ref().is_some_and(|motion| !motion.turntable);
        // One moment of an animation is framed as `render --time` frames it.
        let clip = self.clip().filter(|_| self.playback.autoplays);
        if flags.is_none() && (clip.is_none() || self.file_camera.is_some()) {
            return Ok(());
        }
        let motion = Motion {
            clip,
            ..flags.unwrap_or_default()
        };
        let mut settings = self.shot.framing()?;
        // An earlier film has left its last frame in the state.
        settings.transform = self.home_transform;
        let camera = earlier.as_ref().map_or(self.shot.camera, |_| self.home);
        let is_turntable = motion.turntable;
        let animation = Animation::new(motion, &open.scene, &camera, &settings)?;
        let frame = earlier.map_or(0, |film| film.frame);
        let (timing, moment) = (animation.timing(), animation.moment(frame)?);
        // This camera sees the whole of the motion.
        self.shot.camera = moment.camera;
        if is_turntable {
            // Turning the live camera leaves the user free to zoom and tilt meanwhile.
            self.playback.turn_seconds = f64::from(timing.frames()) / timing.fps();
        } else if has_keyframes {
            self.shot.settings.transform = moment.settings.transform;
            self.shot.settings.lights = moment.settings.lights.clone();
            self.playback.film = Some(Film {
                animation,
                frame,
                moment,
            });
        }
        Ok(())
    }

    /// Moves on by this many seconds. The painter has `polygons` in all.
    pub fn advance(&mut self, seconds: f64, polygons: Option<usize>) {
        if !self.playback.is_playing {
            return;
        }
        if self.lab.mode == Mode::PainterOrder {
            if let Some(polygons) = polygons {
                let more = self.whole_steps(seconds * (polygons as f64 / SECONDS).max(2.0));
                let painted = self.lab.paint_limit.unwrap_or(0) + more as usize;
                self.lab.paint_limit = Some(painted).filter(|&painted| painted < polygons);
                self.playback.is_playing = self.lab.paint_limit.is_some();
            }
        } else if let Some(film) = &self.playback.film {
            let (frame, timing) = (film.frame, film.animation.timing());
            let more = self.whole_steps(seconds * timing.fps());
            self.seek((frame + more) % timing.frames());
        } else {
            // A camera that followed the moving bounds would shake.
            self.pin_camera();
            let duration = self.clip_duration();
            if let (Some(duration), Some(time)) = (duration, &mut self.loading.time) {
                *time = (*time + seconds).rem_euclid(duration);
            }
            if duration.is_none() || self.playback.motion.is_some() {
                let degrees = 360.0 * seconds / self.playback.turn_seconds;
                self.shot.camera = self.shot.camera.turned(degrees);
            }
        }
    }

    /// Adds `steps` to the remainder, and takes out the whole steps.
    fn whole_steps(&mut self, steps: f64) -> u32 {
        let remainder = self.playback.remainder + steps;
        self.playback.remainder = remainder.fract();
        remainder as u32
    }

    /// Goes to a frame of the keyframes. What they do not change keeps the user's setting.
    pub fn seek(&mut self, frame: u32) {
        let Some(film) = (self.playback.film.as_mut()).filter(|film| film.frame != frame) else {
            return;
        };
        let now = match film.animation.moment(frame) {
            Ok(moment) => moment,
            Err(error) => {
                self.playback.is_playing = false;
                return self.fail(&error);
            }
        };
        let (before, shot) = (&film.moment, &mut self.shot);
        if now.camera != before.camera {
            // The window may have been resized since, and the intrinsics with it.
            let intrinsics = now.camera.intrinsics.and(shot.camera.intrinsics);
            shot.camera = Camera {
                intrinsics,
                ..now.camera
            };
        }
        if now.settings.transform != before.settings.transform {
            shot.settings.transform = now.settings.transform;
        }
        if now.settings.lights != before.settings.lights {
            shot.settings.lights = now.settings.lights.clone();
        }
        (film.frame, film.moment) = (frame, now);
    }
}
