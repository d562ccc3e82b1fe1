//! Where the picture is taken from.

use glam::{DAffine3, DMat3, DQuat, DVec2, DVec3};

use super::Scene;
use crate::base::error::require;
use crate::base::named::named_enum;
use crate::{Result, Settings};

named_enum! {
    /// How space is flattened onto the picture.
    pub enum Projection as "projection" {
        /// Projectors meet at the eye.
        Perspective = "perspective",
        /// Projectors are parallel, and as much is in view at the target as in perspective.
        Orthographic = "orthographic",
        /// Orthographic from a set direction that shortens all three axes alike.
        Isometric = "isometric",
        /// Orthographic from a set direction that shortens depth to half the other two axes.
        Dimetric = "dimetric",
        /// Orthographic from a set direction that shortens each axis differently.
        Trimetric = "trimetric",
        /// Oblique: depth recedes at 45 degrees, at full length.
        Cavalier = "cavalier",
        /// Oblique: depth recedes at 45 degrees, at half length.
        Cabinet = "cabinet",
        /// Oblique, as [`Camera::oblique`] says.
        Oblique = "oblique",
    }
}

/// The turn to the right of the front, and the tilt above it, of the default view, in degrees.
const DEFAULT_DIRECTION: [f64; 2] = [24.0, 18.0];
/// How much of the picture's width or height a framed model takes up.
const FILL: f64 = 0.9;

/// A viewpoint, in the model's own coordinates. The default frames the whole model from the
/// front, a little to the right and above.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Where the viewer is; by default, just far enough away to see everything.
    pub eye: Option<[f64; 3]>,
    /// What is in the middle of the picture; by default, the centre of the model's bounds.
    pub target: Option<[f64; 3]>,
    /// Which way is up.
    pub up: [f64; 3],
    /// The vertical field of view, in degrees.
    pub fov: f64,
    /// The distance to the near clipping plane; by default, from the model's bounds.
    pub near: Option<f64>,
    /// The distance to the far clipping plane; by default, from the model's bounds.
    pub far: Option<f64>,
    /// The kind of projection.
    pub projection: Projection,
    /// For [`Projection::Oblique`]: the angle in degrees at which depth recedes, and its length.
    pub oblique: [f64; 2],
    /// For stereo: moves the eye this far to the right, off axis, so that whatever is as far away
    /// as the target stays where it is in the picture.
    pub eye_offset: f64,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            eye: None,
            target: None,
            up: [0.0, 1.0, 0.0],
            fov: 40.0,
            near: None,
            far: None,
            projection: Projection::Perspective,
            oblique: [45.0, 0.5],
            eye_offset: 0.0,
        }
    }
}

/// A camera with nothing left to choose, in world space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pose {
    pub eye: DVec3,
    pub target: DVec3,
    /// The axes of view space: right, up, and toward the viewer.
    pub axes: DMat3,
}

impl Pose {
    pub fn distance(&self) -> f64 {
        self.eye.distance(self.target)
    }
}

impl Camera {
    /// A perspective camera at `eye` that looks at `target`.
    pub fn looking_at(eye: [f64; 3], target: [f64; 3]) -> Self {
        Self {
            eye: Some(eye),
            target: Some(target),
            ..Self::default()
        }
    }

    /// The same view with `eye` and `target` filled in, ready to be moved. A projection with a set
    /// direction becomes [`Projection::Orthographic`] from that direction.
    ///
    /// # Errors
    /// If a number is out of range, or the eye is on the target.
    pub fn framed(&self, scene: &Scene, settings: &Settings) -> Result<Self> {
        let pose = self.pose(scene, settings)?;
        let has_set_direction = self.set_direction().is_some();
        Ok(Self {
            eye: Some(pose.eye.into()),
            target: Some(pose.target.into()),
            projection: if has_set_direction {
                Projection::Orthographic
            } else {
                self.projection
            },
            ..*self
        })
    }

    /// The eye turned about the up axis through the target, counter-clockwise seen from above.
    /// A camera that is not yet [`framed`](Self::framed) has no eye to turn, and stays as it is.
    #[must_use]
    pub fn turned(&self, degrees: f64) -> Self {
        let up = DVec3::from(self.up).try_normalize();
        let (Some(eye), Some(target), Some(up)) = (self.eye, self.target, up) else {
            return *self;
        };
        let arm = DVec3::from(eye) - DVec3::from(target);
        let eye = DVec3::from(target) + DQuat::from_axis_angle(up, degrees.to_radians()) * arm;
        Self {
            eye: Some(eye.into()),
            ..*self
        }
    }

    /// The unit vector from the target toward an eye that is `turn` degrees to the right of the
    /// model's front and `tilt` degrees above it. The front is +Z when +Y is up, -Y when +Z is.
    pub(crate) fn direction(&self, [turn, tilt]: [f64; 2]) -> DVec3 {
        let up = DVec3::from(self.up).normalize_or(DVec3::Y);
        DQuat::from_rotation_arc(DVec3::Y, up)
            * DQuat::from_rotation_y(turn.to_radians())
            * DQuat::from_rotation_x(-tilt.to_radians())
            * DVec3::Z
    }

    /// Half the picture's height at distance 1.
    pub(crate) fn half_height(&self) -> f64 {
        libm::tan(self.fov.to_radians() / 2.0)
    }

    /// How far right and up an oblique projection moves a point for each unit of its depth.
    pub(crate) fn shear(&self) -> DVec2 {
        let [degrees, length] = match self.projection {
            Projection::Cavalier => [45.0, 1.0],
            Projection::Cabinet => [45.0, 0.5],
            Projection::Oblique => self.oblique,
            _ => return DVec2::ZERO,
        };
        DVec2::from_angle(f64::to_radians(degrees)) * length
    }

    fn set_direction(&self) -> Option<[f64; 2]> {
        let asin_of_root = |fraction: f64| libm::asin(fraction.sqrt()).to_degrees();
        match self.projection {
            Projection::Isometric => Some([45.0, asin_of_root(1.0 / 3.0)]),
            Projection::Dimetric => Some([asin_of_root(1.0 / 8.0), asin_of_root(1.0 / 9.0)]),
            Projection::Trimetric => Some([30.0, 20.0]),
            _ => None,
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        for (name, point) in [("eye", self.eye), ("target", self.target)] {
            let point = DVec3::from(point.unwrap_or_default());
            require!(
                point.is_finite(),
                "the {name} must be finite, unlike {point}"
            );
        }
        let up = DVec3::from(self.up);
        require!(
            up.try_normalize().is_some(),
            "up must be finite and not zero, unlike {up}"
        );
        require!(
            self.fov > 0.0 && self.fov < 180.0,
            "the field of view must be between 0 and 180 degrees, not {}",
            self.fov
        );
        for (name, distance) in [("near", self.near), ("far", self.far)] {
            let distance = distance.unwrap_or(1.0);
            require!(
                distance.is_finite(),
                "{name} must be finite, not {distance}"
            );
            require!(
                distance > 0.0 || self.projection != Projection::Perspective,
                "{name} must be above 0 in perspective, not {distance}"
            );
        }
        if let (Some(near), Some(far)) = (self.near, self.far) {
            require!(near < far, "near ({near}) must be less than far ({far})");
        }
        require!(
            DVec2::from(self.oblique).is_finite() && self.eye_offset.is_finite(),
            "the oblique angle and length, and the eye offset, must be finite"
        );
        Ok(())
    }

    pub(crate) fn pose(&self, scene: &Scene, settings: &Settings) -> Result<Pose> {
        self.validate()?;
        settings.validate()?;
        let geometry = scene.geometry();
        let to_world = settings.transform.to_world(geometry.placement);
        let centre =
            to_world.transform_point3(geometry.bounds[0].midpoint(geometry.bounds[1]).into());
        let target = self.target.map_or(centre, DVec3::from);

        let arm = self.eye.map(|eye| DVec3::from(eye) - target);
        let back = match (self.set_direction(), arm) {
            (Some(angles), _) => self.direction(angles),
            (None, Some(arm)) => arm.normalize_or_zero(),
            // An oblique projection is meant to show the front undistorted.
            (None, None) if self.shear() != DVec2::ZERO => self.direction([0.0, 0.0]),
            (None, None) => self.direction(DEFAULT_DIRECTION),
        };
        require!(
            arm != Some(DVec3::ZERO),
            "the eye and the target are both at {target}; move one of them"
        );
        require!(
            arm.is_none_or(|arm| arm.try_normalize().is_some()),
            "the distance from the eye to the target is too large or too small to work with"
        );
        // Looking straight along the up axis, keep the model's right on the right.
        let across = DVec3::from(self.up).normalize().cross(back);
        let right = if across.length() > 1e-9 {
            across.normalize()
        } else {
            self.direction([90.0, 0.0])
        };
        let axes = DMat3::from_cols(right, back.cross(right), back);

        let eye = match (self.eye, arm) {
            (Some(eye), _) if self.set_direction().is_none() => eye.into(),
            (_, Some(arm)) => target + back * arm.length(),
            _ => {
                let from_target =
                    DAffine3::from_mat3_translation(axes, target).inverse() * to_world;
                target + back * self.distance_to_fit(scene, settings, from_target)
            }
        };
        Ok(Pose { eye, target, axes })
    }

    /// The least distance from the target at which every vertex is in view.
    fn distance_to_fit(&self, scene: &Scene, settings: &Settings, from_target: DAffine3) -> f64 {
        let aspect = f64::from(settings.width) / f64::from(settings.height);
        let room = DVec2::new(aspect, 1.0) * self.half_height() * FILL;
        let shear = self.shear();
        let is_perspective = self.projection == Projection::Perspective;
        let needed = |position: &glam::Vec3| {
            let p = from_target.transform_point3(position.as_dvec3());
            let across = ((p.truncate() - shear * p.z).abs() / room).max_element();
            // A vertex on the line of sight must still be well in front of the eye.
            if is_perspective {
                p.z + across.max(0.5 * p.z)
            } else {
                across
            }
        };
        let distance = scene
            .geometry()
            .positions
            .iter()
            .map(needed)
            .fold(0.0, f64::max);
        // A single point fits from anywhere.
        if distance > 0.0 {
            distance
        } else {
            scene.geometry().placement.unit
        }
    }
}
