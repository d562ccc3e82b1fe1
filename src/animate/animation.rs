//! The scene, the camera and the settings of each frame. A frame depends on its number alone.

use glam::{DMat4, DQuat, DVec3};

use super::keyframes::{degrees_of, rotation_of};
use super::{DEFAULT_FPS, Keyframes, ModelClip, Timing};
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
    /// The model's own animation, which repeats for as long as the rest lasts.
    pub clip: Option<ModelClip>,
    pub frames: Option<u64>,
    pub fps: Option<f64>,
}

impl Motion {
    /// Whether the last frame stops one short of the end, which looks like the start.
    fn loops(&self) -> bool {
        let is_clip_alone = self.clip.is_some() && self.keyframes.duration == 0.0;
        self.turntable || self.keyframes.loops || is_clip_alone
    }

    fn seconds(&self) -> f64 {
        let clip = self.clip.as_ref().map(|clip| clip.duration);
        match (self.keyframes.duration, clip) {
            // A turn holds the clip a whole number of times, so that the film loops.
            (0.0, Some(clip)) if self.turntable => clip * (TURNTABLE_SECONDS / clip).ceil(),
            (0.0, Some(clip)) => clip,
            (0.0, None) if self.turntable => TURNTABLE_SECONDS,
            (duration, _) => duration,
        }
    }

    pub fn timing(&self) -> Result<Timing> {
        let fps = self.fps.or(self.keyframes.fps).unwrap_or(DEFAULT_FPS);
        let intervals = (self.seconds() * fps).round() as u64;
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
    /// The subject's objects and then the props', if they never move against each other.
    still_scene: Option<Scene>,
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
        let Keyframes { subject, props, .. } = &motion.keyframes;
        let props_move = props.iter().any(|(_, tracks)| tracks.changes());
        let moves = motion.clip.is_some() || props_move || (subject.changes() && !props.is_empty());
        let mut animation = Self {
            timing: motion.timing()?,
            motion,
            subject: scene.clone(),
            still_scene: None,
            // Turning and keyframes need an eye and a target, in place of any matrix.
            camera: match camera.world_to_camera {
                Some(_) => camera.framed(scene, settings)?,
                None => *camera,
            },
            settings: settings.clone(),
        };
        if !moves {
            animation.still_scene = Some(animation.scene_at(0.0)?);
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
            camera: self.camera_at(progress)?,
            settings: self.settings_at(progress),
        })
    }

    /// Finds, without drawing it, whether a frame's camera or settings make no sense.
    pub fn check(&self, frame: u32) -> Result<()> {
        let progress = self.progress(frame);
        let pose = (self.camera_at(progress)?).pose(&self.subject, &self.settings_at(progress));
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

    /// The model's own animation, and the time within it.
    fn clip_at(&self, progress: f64) -> Option<(&ModelClip, f64)> {
        let clip = self.motion.clip.as_ref()?;
        Some((clip, clip.wrapped(progress * self.motion.seconds())))
    }

    fn camera_at(&self, progress: f64) -> Result<Camera> {
        let own =
            (self.clip_at(progress)).and_then(|(clip, time)| Some(clip.camera.as_ref()?(time)));
        let camera = own.transpose()?.unwrap_or(self.camera);
        let camera = (self.motion.keyframes.camera).at(self.time(progress), &camera);
        Ok(match self.turn_at(progress) {
            // Turning by nothing would still round the eye.
            0.0 => camera,
            degrees => camera.turned(degrees),
        })
    }

    fn subject_transform_at(&self, progress: f64) -> Transform {
        (self.motion.keyframes.subject).at(self.time(progress), self.settings.transform)
    }

    /// The subject and then the props.
    fn models_at(&self, progress: f64) -> Result<Vec<(Scene, Transform)>> {
        let subject = match self.clip_at(progress) {
            Some((clip, time)) => (clip.scene)(time)?,
            None => self.subject.clone(),
        };
        let time = self.time(progress);
        let props = (self.motion.keyframes.props.iter())
            .map(|(scene, tracks)| (scene.clone(), tracks.at(time, Transform::default())));
        let subject = [(subject, self.subject_transform_at(progress))];
        Ok(subject.into_iter().chain(props).collect())
    }

    /// One scene, with each model's objects moved by its transform. No mesh is copied.
    fn scene_at(&self, progress: f64) -> Result<Scene> {
        if let Some(scene) = &self.still_scene {
            return Ok(scene.clone());
        }
        let (models, transforms): (Vec<_>, Vec<_>) = self.models_at(progress)?.into_iter().unzip();
        if let [subject] = &models[..] {
            return Ok(subject.clone());
        }
        let mut scene = Scene::together(&models)?;
        let mut objects = scene.objects_mut().iter_mut();
        for (model, transform) in models.iter().zip(transforms) {
            // Poses are by rows, so the matrices are multiplied as their transposes.
            let moving = DMat4::from(transform.matrix()).transpose();
            for (original, object) in model.objects().iter().zip(&mut objects) {
                let pose = DMat4::from_cols_array_2d(&original.pose()) * moving;
                object.set_pose(pose.to_cols_array_2d())?;
            }
        }
        Ok(scene)
    }

    fn settings_at(&self, progress: f64) -> Settings {
        let mut settings = self.settings.clone();
        // A model on its own is moved as a whole, as by the flags.
        settings.transform = match self.motion.keyframes.props.is_empty() {
            true => self.subject_transform_at(progress),
            false => Transform::default(),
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
        let mut boxes = Vec::new();
        for progress in samples() {
            for (scene, transform) in self.models_at(progress)? {
                boxes.push(scene.draw_list().bounds(transform.matrix()));
            }
        }
        let union = |a: [DVec3; 2], b: [DVec3; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        let [min, max] = boxes.into_iter().reduce(union).unwrap_or_default();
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
        for (scene, transform) in self.models_at(progress)? {
            settings.transform = Transform {
                rotate: degrees_of(back * rotation_of(transform.rotate)),
                translate: (target + back * (DVec3::from(transform.translate) - target)).into(),
                ..transform
            };
            distance = distance.max(camera.pose(&scene, &settings)?.distance());
        }
        Ok(distance)
    }
}
