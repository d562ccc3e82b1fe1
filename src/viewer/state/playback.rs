//! What moves by itself: a turntable, keyframes, or the painter's replay.

use super::{Mode, State};
use crate::animate::{Animation, Motion};
use crate::{Result, Scene};

/// For one replay of the painter's order, and for one turn when no flag says otherwise.
const SECONDS: f64 = 10.0;

pub(crate) struct Playback {
    pub is_playing: bool,
    /// What the flags asked for, and whether it has been applied to the open model.
    motion: Option<Motion>,
    is_cued: bool,
    film: Option<Film>,
    turn_seconds: f64,
    /// The part of a frame, or of a polygon, that is still owed.
    owed: f64,
}

/// Keyframes, applied to the open model.
struct Film {
    animation: Animation,
    frame: u32,
    moment: (Scene, crate::Camera, crate::Settings),
}

impl Playback {
    pub(super) fn new(motion: Option<Motion>) -> Self {
        Self {
            is_playing: motion.is_some(),
            motion,
            is_cued: false,
            film: None,
            turn_seconds: SECONDS,
            owed: 0.0,
        }
    }

    /// There is another model to play.
    pub(super) fn recue(&mut self) {
        self.is_cued = false;
    }

    /// The keyframes' scene, which may hold more than the model.
    pub(super) fn scene(&self) -> Option<&Scene> {
        let film = self.film.as_ref().filter(|_| self.is_cued)?;
        Some(&film.moment.0)
    }

    /// The frame on show, and how many there are; `None` without keyframes.
    pub fn position(&self) -> Option<(u32, u32)> {
        let film = self.film.as_ref()?;
        Some((film.frame, film.animation.timing().frames()))
    }
}

impl State {
    /// Applies the motion to a new model. It waits for the picture's size, to frame the model.
    pub(super) fn cue(&mut self) {
        if self.open.is_some()
            && !std::mem::replace(&mut self.playback.is_cued, true)
            && let Err(error) = self.try_cue()
        {
            self.playback.is_playing = false;
            self.fail(&error);
        }
    }

    fn try_cue(&mut self) -> Result<()> {
        let earlier = self.playback.film.take();
        let (Some(motion), Some(open)) = (self.playback.motion.clone(), &self.open) else {
            return Ok(());
        };
        let mut settings = match self.shot.stereo {
            Some(stereo) => stereo.eye_settings(&self.shot.settings)?,
            None => self.shot.settings.clone(),
        };
        // An earlier film has left its last frame in the state.
        settings.transform = self.home_transform;
        let camera = earlier.as_ref().map_or(self.shot.camera, |_| self.home);
        let is_only_a_turn = motion.turntable;
        let animation = Animation::new(motion, &open.model.scene, &camera, &settings)?;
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
                moment: (moment.scene, moment.camera, moment.settings),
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
                let more = self.owe(seconds * (polygons as f64 / SECONDS).max(2.0));
                let painted = self.lab.paint_limit.unwrap_or(0) + more as usize;
                self.lab.paint_limit = Some(painted).filter(|&painted| painted < polygons);
                self.playback.is_playing = self.lab.paint_limit.is_some();
            }
        } else if let Some(film) = &self.playback.film {
            let (frame, timing) = (film.frame, film.animation.timing());
            let more = self.owe(seconds * timing.fps());
            self.seek((frame + more) % timing.frames());
        } else {
            self.pin_camera();
            let degrees = 360.0 * seconds / self.playback.turn_seconds;
            self.shot.camera = self.shot.camera.turned(degrees);
        }
    }

    /// How many whole steps are due now that this many more are owed.
    fn owe(&mut self, steps: f64) -> u32 {
        let owed = self.playback.owed + steps;
        self.playback.owed = owed.fract();
        owed as u32
    }

    /// Goes to a frame of the keyframes. What they hold still is left to the user.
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
        if now.camera != before.1 {
            shot.camera = now.camera;
        }
        if now.settings.transform != before.2.transform {
            shot.settings.transform = now.settings.transform;
        }
        if now.settings.lights != before.2.lights {
            shot.settings.lights = now.settings.lights.clone();
        }
        (film.frame, film.moment) = (frame, (now.scene, now.camera, now.settings));
    }
}
