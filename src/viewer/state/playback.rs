//! What moves by itself: a turntable, keyframes, or the painter's replay.

use super::{Mode, State};
use crate::animate::{Animation, Moment, Motion};
use crate::{Camera, Result, Scene};

/// For one replay of the painter's order, and for one turn when no flag says otherwise.
const SECONDS: f64 = 10.0;

pub(crate) struct Playback {
    pub is_playing: bool,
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

impl Playback {
    pub(super) fn new(motion: Option<Motion>) -> Self {
        Self {
            is_playing: motion.is_some(),
            motion,
            is_applied: false,
            film: None,
            turn_seconds: SECONDS,
            remainder: 0.0,
        }
    }

    /// The model or its selection has changed, so the motion must be applied again.
    pub(super) fn invalidate(&mut self) {
        self.is_applied = false;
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
        let (Some(motion), Some(open)) = (self.playback.motion.clone(), &self.open) else {
            return Ok(());
        };
        let mut settings = self.shot.framing()?;
        // An earlier film has left its last frame in the state.
        settings.transform = self.home_transform;
        let camera = earlier.as_ref().map_or(self.shot.camera, |_| self.home);
        let is_only_a_turn = motion.turntable;
        let animation = Animation::new(motion, &open.scene, &camera, &settings)?;
        let frame = earlier.map_or(0, |film| film.frame);
        let (timing, moment) = (animation.timing(), animation.moment(frame)?);
        self.shot.camera = moment.camera;
        if is_only_a_turn {
            // Turning the live camera leaves the user free to zoom and tilt meanwhile.
            self.playback.turn_seconds = f64::from(timing.frames()) / timing.fps();
        } else {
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
            self.pin_camera();
            let degrees = 360.0 * seconds / self.playback.turn_seconds;
            self.shot.camera = self.shot.camera.turned(degrees);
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
