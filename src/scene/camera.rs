//! Where the picture is taken from.

use glam::{DAffine3, DMat3, DQuat, DVec2, DVec3, UVec2};

use super::object::affine;
use crate::Result;
use crate::base::error::require;
use crate::base::named::named_enum;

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

named_enum! {
    /// The axes of a calibrated camera. In both, x points right.
    pub enum CameraAxes as "camera axes" {
        /// y points down, and the camera looks along +z.
        OpenCv = "opencv",
        /// y points up, and the camera looks along -z.
        OpenGl = "opengl",
    }
}

impl CameraAxes {
    /// Multiplying by these takes a vector from OpenGL's axes to these, or back.
    pub(crate) fn signs(self) -> DVec3 {
        match self {
            Self::OpenCv => DVec3::new(1.0, -1.0, -1.0),
            Self::OpenGl => DVec3::ONE,
        }
    }
}

/// How far a rotation's matrix may be from orthonormal: what six printed digits allow.
const RIGID_TOLERANCE: f64 = 2e-5;

/// A calibrated camera's lens, in pixels. A point at (x, y, z) in OpenCV's axes appears at
/// u = (fx x + skew y) / z + cx and v = fy y / z + cy, with v downward.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Intrinsics {
    /// fx and fy.
    pub focal: [f64; 2],
    /// cx and cy. It may lie outside the picture.
    pub principal_point: [f64; 2],
    /// 0 for square-cornered pixels.
    pub skew: f64,
    /// The u and v of the first pixel's centre: 0 in OpenCV, 0.5 in pyrender, Open3D and PyTorch3D.
    pub pixel_centre: f64,
}

impl Intrinsics {
    /// With no skew, and OpenCV's pixel centres.
    pub fn new(fx: f64, fy: f64, cx: f64, cy: f64) -> Self {
        Self {
            focal: [fx, fy],
            principal_point: [cx, cy],
            skew: 0.0,
            pixel_centre: 0.0,
        }
    }

    fn validate(&self) -> Result<()> {
        let Self {
            focal,
            principal_point,
            skew,
            pixel_centre,
        } = *self;
        require!(
            focal
                .iter()
                .all(|&length| length.is_normal() && length > 0.0),
            "the intrinsics' focal lengths must be finite and above 0, unlike {focal:?}"
        );
        require!(
            DVec2::from(principal_point).extend(skew).is_finite(),
            "the intrinsics' principal point {principal_point:?} and skew {skew} must be finite"
        );
        require!(
            pixel_centre == 0.0 || pixel_centre == 0.5,
            "the pixel centre must be 0 or 0.5, not {pixel_centre}"
        );
        Ok(())
    }
}

/// A viewpoint, in the model's own coordinates. The default frames the whole model from the
/// front, a little to the right and above.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Where the viewer is; by default, just far enough away to see everything.
    pub eye: Option<[f64; 3]>,
    /// What is in the middle of the picture; by default, the middle of the model's outline.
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
    /// A calibrated lens, in place of `fov`.
    pub intrinsics: Option<Intrinsics>,
    /// A rigid motion from the world to the camera's `axes`, by rows, in place of `eye`, `target`
    /// and `up`.
    pub world_to_camera: Option<[[f64; 4]; 4]>,
    /// The axes of `world_to_camera` and of [`Frame::normals`](crate::Frame::normals); by default
    /// OpenCV's if there is such a matrix, else OpenGL's.
    pub axes: Option<CameraAxes>,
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
            intrinsics: None,
            world_to_camera: None,
            axes: None,
        }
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

    /// A calibrated camera in OpenCV's axes.
    pub fn calibrated(intrinsics: Intrinsics, world_to_camera: [[f64; 4]; 4]) -> Self {
        Self {
            intrinsics: Some(intrinsics),
            world_to_camera: Some(world_to_camera),
            ..Self::default()
        }
    }

    /// The camera for a picture of another size. Intrinsics are in pixels, so they are scaled to
    /// keep the same view from top to bottom, as `fov` does.
    pub(crate) fn resized(mut self, from: [u32; 2], to: [u32; 2]) -> Self {
        if let Some(lens) = self.intrinsics.as_mut().filter(|_| from != to) {
            let scale = f64::from(to[1]) / f64::from(from[1]);
            let middle =
                |size: [u32; 2]| UVec2::from(size).as_dvec2() / 2.0 - 0.5 + lens.pixel_centre;
            let offset = DVec2::from(lens.principal_point) - middle(from);
            lens.principal_point = (middle(to) + offset * scale).into();
            (lens.focal, lens.skew) = (lens.focal.map(|length| length * scale), lens.skew * scale);
        }
        self
    }

    pub(crate) fn chosen_axes(&self) -> CameraAxes {
        let default = if self.world_to_camera.is_some() {
            CameraAxes::OpenCv
        } else {
            CameraAxes::OpenGl
        };
        self.axes.unwrap_or(default)
    }

    /// The inverse of `world_to_camera`, with OpenGL's axes.
    pub(crate) fn camera_to_world(&self) -> Result<Option<DAffine3>> {
        let Some(rows) = self.world_to_camera else {
            return Ok(None);
        };
        let given = affine("the world-to-camera matrix", rows)?;
        let products = given.matrix3 * given.matrix3.transpose();
        let lengths = products.diagonal();
        let fault = if !lengths.abs_diff_eq(DVec3::ONE, RIGID_TOLERANCE) {
            format!(
                "scales: its rows have the lengths {:.6}",
                lengths.map(f64::sqrt)
            )
        } else if !products.abs_diff_eq(DMat3::IDENTITY, RIGID_TOLERANCE) {
            "shears: its rows are not at right angles".into()
        } else if given.matrix3.determinant() < 0.0 {
            "mirrors: between OpenCV's axes and OpenGL's, both y and z change sign".into()
        } else {
            return Ok(Some(
                given.inverse() * DAffine3::from_scale(self.chosen_axes().signs()),
            ));
        };
        Err(crate::Error::Invalid(format!(
            "the world-to-camera matrix must be a rotation and a translation, but this one {fault}"
        )))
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

    /// Half the picture's height at distance 1, by `fov`.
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

    /// The turn and the tilt of a projection that sets its own direction.
    pub(crate) fn set_direction(&self) -> Option<[f64; 2]> {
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
        let projection = self.projection;
        require!(
            self.intrinsics.is_none() || projection == Projection::Perspective,
            "intrinsics describe a perspective camera, so the projection cannot be {projection}"
        );
        require!(
            self.camera_to_world()?.is_none() || self.set_direction().is_none(),
            "the {projection} projection sets its own direction, so it takes no world-to-camera matrix"
        );
        self.intrinsics.iter().try_for_each(Intrinsics::validate)
    }
}
