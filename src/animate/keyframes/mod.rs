//! Keyframes for the camera, the lights and the objects. A value that no key gives stays as the
//! flags have it.

mod file;

use std::path::PathBuf;

use glam::{DQuat, DVec3, EulerRot};

use super::track::{Direction, Track};
use crate::base::srgb;
use crate::{Camera, Light, LightSource, Scene, Transform};

/// What a keyframe file says, with the models that it names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Keyframes {
    pub(super) fps: Option<f64>,
    /// Whether the end is the start again, and so gets no frame of its own.
    pub(super) loops: bool,
    /// The time of the last key.
    pub(super) duration: f64,
    pub(super) camera: CameraTracks,
    pub(super) lights: Vec<LightTracks>,
    /// For the model that the command names.
    pub(super) subject: ObjectTracks,
    /// The models that the file adds.
    pub(super) props: Vec<(Scene, ObjectTracks)>,
    /// The keyframes' own file, and those models' files with all that they name.
    pub files: Vec<PathBuf>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct CameraTracks {
    eye: Track<DVec3>,
    target: Track<DVec3>,
    up: Track<Direction>,
    fov: Track<f64>,
    turn: Track<f64>,
}

impl CameraTracks {
    /// The camera before it is [turned](Self::turn_at).
    pub fn at(&self, time: f64, base: &Camera) -> Camera {
        Camera {
            eye: self.eye.at(time).map(Into::into).or(base.eye),
            target: self.target.at(time).map(Into::into).or(base.target),
            up: self.up.at(time).map_or(base.up, |up| up.0.into()),
            // A spline may overshoot its keys.
            fov: (self.fov.at(time)).map_or(base.fov, |fov| fov.clamp(1e-6, 180.0 - 1e-6)),
            intrinsics: base.intrinsics.filter(|_| self.fov.at(time).is_none()),
            ..*base
        }
    }

    /// Degrees about the up axis through the target.
    pub fn turn_at(&self, time: f64) -> f64 {
        self.turn.at(time).unwrap_or(0.0)
    }
}

#[derive(Clone, Debug)]
pub(super) struct LightTracks {
    base: Light,
    position: Track<DVec3>,
    direction: Track<Direction>,
    /// In linear light.
    colour: Track<DVec3>,
    intensity: Track<f64>,
}

impl LightTracks {
    pub fn at(&self, time: f64) -> Light {
        let position = (self.position.at(time)).map(|at| LightSource::Position(at.into()));
        let direction = (self.direction.at(time)).map(|to| LightSource::Direction(to.0.into()));
        let colour = self.colour.at(time).map(|c| c.as_vec3().to_array());
        let intensity = self.intensity.at(time);
        Light {
            source: position.or(direction).unwrap_or(self.base.source),
            colour: colour.map_or(self.base.colour, |colour| colour.map(srgb::encode_byte)),
            intensity: intensity.map_or(self.base.intensity, |amount| amount.max(0.0) as f32),
            ..self.base
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct ObjectTracks {
    scale: Track<DVec3>,
    rotate: Track<DQuat>,
    translate: Track<DVec3>,
}

impl ObjectTracks {
    pub fn at(&self, time: f64, base: Transform) -> Transform {
        // A scale of exactly 0 has no inverse, and so gives no normals.
        let not_flat = |scale: DVec3| scale.abs().max(DVec3::splat(1e-9)).copysign(scale).into();
        Transform {
            scale: self.scale.at(time).map_or(base.scale, not_flat),
            rotate: self.rotate.at(time).map_or(base.rotate, degrees_of),
            translate: self.translate.at(time).map_or(base.translate, Into::into),
        }
    }

    pub fn changes(&self) -> bool {
        self.scale.changes() || self.rotate.changes() || self.translate.changes()
    }
}

/// The rotation that [`Transform::rotate`] means by these angles.
pub(super) fn rotation_of(degrees: [f64; 3]) -> DQuat {
    let [x, y, z] = degrees.map(f64::to_radians);
    DQuat::from_euler(EulerRot::ZYX, z, y, x)
}

/// The inverse of [`rotation_of`].
pub(super) fn degrees_of(rotation: DQuat) -> [f64; 3] {
    let (z, y, x) = rotation.normalize().to_euler(EulerRot::ZYX);
    [x, y, z].map(f64::to_degrees)
}
