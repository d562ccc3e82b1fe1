//! The scene, the camera and the settings of each frame. A frame depends on its number alone.

use glam::{DQuat, DVec3};

use super::{DEFAULT_FPS, Keyframes, Timing, stage};
use crate::{Camera, Error, Result, Scene, Settings, Transform};

/// How long one turn takes, unless the number of frames is given.
const TURNTABLE_SECONDS: f64 = 4.0;
/// At how many moments a camera that was left to us is checked to see everything.
const FRAMING_SAMPLES: u32 = 36;

/// What moves, and how it is cut into frames.
#[derive(Clone, Debug, Default)]
pub(crate) struct Motion {
    /// Whether the eye goes once round the target, on top of any keyframes.
    pub turntable: bool,
    pub keyframes: Keyframes,
    pub frames: Option<u64>,
    pub fps: Option<f64>,
}

impl Motion {
    /// Whether the last frame stops one short of the end, which looks like the start.
    fn loops(&self) -> bool {
        self.turntable || self.keyframes.loops
    }

    pub fn timing(&self) -> Result<Timing> {
        let fps = self.fps.or(self.keyframes.fps).unwrap_or(DEFAULT_FPS);
        let seconds = match self.keyframes.duration {
            0.0 if self.turntable => TURNTABLE_SECONDS,
            duration => duration,
        };
        let intervals = (seconds * fps).round() as u64;
        let natural = intervals.saturating_add((!self.loops()).into()).max(1);
        Timing::new(self.frames.unwrap_or(natural), fps)
    }
}

/// What one frame shows.
#[derive(Clone, Debug)]
pub(crate) struct Moment {
    pub scene: Scene,
    pub camera: Camera,
    pub settings: Settings,
}

/// A motion applied to a model.
#[derive(Clone, Debug)]
pub(crate) struct Animation {
    motion: Motion,
    timing: Timing,
    subject: Scene,
    /// The scene of every frame, unless objects move against each other.
    fixed_scene: Option<Scene>,
    /// Has an eye and a target.
    camera: Camera,
    settings: Settings,
}

impl Animation {
    /// `camera` and `settings` give whatever the motion does not. A camera with no eye is put
    /// where it sees everything throughout.
    pub fn new(
        motion: Motion,
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
    ) -> Result<Self> {
        let mut animation = Self {
            timing: motion.timing()?,
            fixed_scene: motion.keyframes.props.is_empty().then(|| scene.clone()),
            motion,
            subject: scene.clone(),
            camera: *camera,
            settings: settings.clone(),
        };
        let Keyframes { subject, props, .. } = &animation.motion.keyframes;
        if !subject.changes() && !props.iter().any(|(_, tracks)| tracks.changes()) {
            animation.fixed_scene = Some(animation.scene_at(0.0)?);
        }
        animation.camera = animation.framed_camera()?;
        Ok(animation)
    }

    #[cfg(feature = "viewer")]
    pub fn timing(&self) -> Timing {
        self.timing
    }

    /// Frame `frame`, counting from 0.
    pub fn moment(&self, frame: u32) -> Result<Moment> {
        let progress = self.progress(frame);
        Ok(Moment {
            scene: self.scene_at(progress)?,
            camera: self.camera_at(progress),
            settings: self.settings_at(progress),
        })
    }

    /// Finds, without drawing it, whether a frame's camera or settings make no sense.
    pub fn check(&self, frame: u32) -> Result<()> {
        let progress = self.progress(frame);
        let pose = (self.camera_at(progress)).pose(&self.subject, &self.settings_at(progress));
        pose.map(drop)
            .map_err(|cause| Error::Data(format!("in frame {frame}, {cause}")))
    }

    /// From 0 at the start to 1 at the end.
    fn progress(&self, frame: u32) -> f64 {
        let intervals = self.timing.frames() - u32::from(!self.motion.loops());
        f64::from(frame) / f64::from(intervals.max(1))
    }

    fn time(&self, progress: f64) -> f64 {
        progress * self.motion.keyframes.duration
    }

    fn turn_at(&self, progress: f64) -> f64 {
        let table = if self.motion.turntable { 360.0 } else { 0.0 };
        table * progress + self.motion.keyframes.camera.turn_at(self.time(progress))
    }

    fn camera_at(&self, progress: f64) -> Camera {
        let camera = (self.motion.keyframes.camera).at(self.time(progress), &self.camera);
        match self.turn_at(progress) {
            // Turning by nothing would still round the eye.
            0.0 => camera,
            degrees => camera.turned(degrees),
        }
    }

    /// The subject and then the props.
    fn models_at(&self, progress: f64) -> Vec<(&Scene, Transform)> {
        let (keyframes, time) = (&self.motion.keyframes, self.time(progress));
        let subject = keyframes.subject.at(time, self.settings.transform);
        let props = (keyframes.props.iter())
            .map(|(scene, tracks)| (scene, tracks.at(time, Transform::default())));
        let subject = [(&self.subject, subject)];
        subject.into_iter().chain(props).collect()
    }

    fn scene_at(&self, progress: f64) -> Result<Scene> {
        let assemble = || stage::assemble(&self.models_at(progress));
        self.fixed_scene.clone().map_or_else(assemble, Ok)
    }

    fn settings_at(&self, progress: f64) -> Settings {
        let mut settings = self.settings.clone();
        // A model on its own is moved by the renderer, which keeps what it has prepared.
        settings.transform = match self.models_at(progress)[..] {
            [(_, transform)] => transform,
            _ => Transform::default(),
        };
        let (lights, time) = (&self.motion.keyframes.lights, self.time(progress));
        if !lights.is_empty() {
            settings.lights = lights.iter().map(|light| light.at(time)).collect();
        }
        settings
    }

    /// The camera with an eye and a target that are chosen once, so that the picture is steady.
    fn framed_camera(&self) -> Result<Camera> {
        let samples = || (0..=FRAMING_SAMPLES).map(|k| f64::from(k) / f64::from(FRAMING_SAMPLES));
        let everywhere: Vec<_> = samples().flat_map(|at| self.models_at(at)).collect();
        let [min, max] = stage::bounds(&everywhere);
        let mut camera = self.motion.keyframes.camera.at(0.0, &self.camera);
        let target = camera.target.map_or(min.midpoint(max), DVec3::from);
        camera.target = Some(target.into());
        let mut framed = camera.framed(&self.subject, &self.settings)?;
        if camera.eye.is_none() {
            let mut distance = 0.0f64;
            for progress in samples() {
                distance = distance.max(self.distance_to_fit(progress, &camera)?);
            }
            let back = camera.pose(&self.subject, &self.settings)?.axes.z_axis;
            framed.eye = Some((target + back * distance).into());
        }
        Ok(framed)
    }

    /// How far from its target `camera`, which has no eye, must be to see everything at a moment.
    fn distance_to_fit(&self, progress: f64, camera: &Camera) -> Result<f64> {
        // Such a camera always looks from the same side, so the models are turned instead.
        let target = DVec3::from(camera.target.unwrap_or_default());
        let angle = -self.turn_at(progress).to_radians();
        let back = DQuat::from_axis_angle(DVec3::from(camera.up).normalize(), angle);
        let mut settings = self.settings.clone();
        let mut distance = 0.0f64;
        for (scene, transform) in self.models_at(progress) {
            settings.transform = Transform {
                rotate: stage::degrees_of(back * stage::rotation_of(transform.rotate)),
                translate: (target + back * (DVec3::from(transform.translate) - target)).into(),
                ..transform
            };
            distance = distance.max(camera.pose(scene, &settings)?.distance());
        }
        Ok(distance)
    }
}
