//! Where a camera stands: as it was told, or wherever it must to see the whole scene.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::lens::Lens;
use crate::base::error::require;
use crate::{Camera, Projection, Result, Scene, Settings};

/// The default view's azimuth (right of the front) and elevation, in degrees.
const DEFAULT_DIRECTION: [f64; 2] = [24.0, 18.0];
/// How much of the picture's width or height a framed model takes up.
const FILL: f64 = 0.9;
/// The same with a floor, whose shadows need room.
const FILL_WITH_FLOOR: f64 = 0.8;
/// Centring iterates, since moving changes which vertices are outermost. Two rounds mostly do.
const CENTRING_ROUNDS: usize = 3;

/// A camera's place, with nothing left to choose, in world space.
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
    /// The same view with `eye` and `target` filled in, ready to be moved. A projection with a set
    /// direction becomes [`Projection::Orthographic`] from that direction, and a `world_to_camera`
    /// matrix becomes an eye, a target and an up.
    ///
    /// # Errors
    /// If a number is out of range, or the eye is on the target.
    pub fn framed(&self, scene: &Scene, settings: &Settings) -> Result<Self> {
        let pose = self.pose(scene, settings)?;
        let mut framed = Self {
            eye: Some(pose.eye.into()),
            target: Some(pose.target.into()),
            ..*self
        };
        if self.set_direction().is_some() {
            framed.projection = Projection::Orthographic;
        }
        if framed.world_to_camera.take().is_some() {
            (framed.up, framed.axes) = (pose.axes.y_axis.into(), Some(self.chosen_axes()));
        }
        Ok(framed)
    }

    pub(crate) fn pose(&self, scene: &Scene, settings: &Settings) -> Result<Pose> {
        self.validate()?;
        settings.validate()?;
        let (list, to_world) = (scene.draw_list(), settings.transform.matrix());
        list.check()?;
        let centre = || {
            let [min, max] = list.bounds(DAffine3::IDENTITY);
            to_world.transform_point3(min / 2.0 + max / 2.0)
        };
        if let Some(DAffine3 {
            matrix3: axes,
            translation: eye,
        }) = self.camera_to_world()?
        {
            // Parallel projections and stereo need a target, so it is put as far off as the scene.
            let distance = Some(eye.distance(centre()))
                .filter(|d| d.is_normal())
                .unwrap_or(1.0);
            return Ok(Pose {
                eye,
                target: eye - axes.z_axis * distance,
                axes,
            });
        }

        let mut target = self.target.map_or_else(centre, DVec3::from);
        let arm = self.eye.map(|eye| DVec3::from(eye) - target);
        let axes = self.axes_along(arm, target)?;
        let eye = match (self.eye, arm) {
            (Some(eye), _) if self.set_direction().is_none() => eye.into(),
            (_, Some(arm)) => target + axes.z_axis * arm.length(),
            _ => {
                let from_target =
                    DAffine3::from_mat3_translation(axes, target).inverse() * to_world;
                let farthest = |direction: DVec3| {
                    from_target.transform_point3(
                        list.farthest_along(from_target.matrix3.transpose() * direction),
                    )
                };
                let fill = match settings.shows_floor() {
                    true => FILL_WITH_FLOOR,
                    false => FILL,
                };
                let lens = Lens::of(self, settings);
                let (shift, distance) = fit(&lens, fill, &farthest, self.target.is_none());
                // A single point fits from anywhere.
                if distance > 0.0 && !list.instances.is_empty() {
                    target += axes * shift.extend(0.0);
                    target + axes.z_axis * distance
                } else {
                    target + axes.z_axis * list.unit()
                }
            }
        };
        Ok(Pose { eye, target, axes })
    }

    /// The axes of view space. `arm` is from the target to the eye, if that was given.
    fn axes_along(&self, arm: Option<DVec3>, target: DVec3) -> Result<DMat3> {
        require!(
            arm != Some(DVec3::ZERO),
            "the eye and the target are both at {target}; move one of them"
        );
        require!(
            arm.is_none_or(|arm| arm.try_normalize().is_some()),
            "the distance from the eye to the target is too large or too small to work with"
        );
        let back = match (self.set_direction(), arm) {
            (Some(angles), _) => self.direction(angles),
            (None, Some(arm)) => arm.normalize_or_zero(),
            // An oblique projection is meant to show the front undistorted.
            (None, None) if self.shear() != DVec2::ZERO => self.direction([0.0, 0.0]),
            (None, None) => self.direction(DEFAULT_DIRECTION),
        };
        // Looking straight along the up axis, keep the model's right on the right.
        let across = DVec3::from(self.up).normalize().cross(back);
        let right = if across.length() > 1e-9 {
            across.normalize()
        } else {
            self.direction([90.0, 0.0])
        };
        Ok(DMat3::from_cols(right, back.cross(right), back))
    }
}

/// How far sideways the camera must move to centre the scene's outline, if it `may_shift`, and the
/// least distance at which all of it is then in view. `farthest` gives the vertex that lies farthest
/// in a direction, in the camera's axes and with the target at the origin.
fn fit(
    lens: &Lens,
    fill: f64,
    farthest: &impl Fn(DVec3) -> DVec3,
    may_shift: bool,
) -> (DVec2, f64) {
    let rows = [0, 1].map(|axis| lens.matrix.row(axis));
    // Where the line of sight meets the picture.
    let centre = if lens.is_perspective {
        lens.matrix * lens.shear
    } else {
        DVec2::ZERO
    };
    let may_shift = may_shift || centre.abs().max_element() >= fill;
    // For the two frustum planes along an axis, with the picture ending at `edge`: the vertex that
    // would cross each first as the camera comes closer, and its dot product with the normal.
    let outline = |axis: usize, edge: f64| {
        [1.0, -1.0].map(|side| {
            let slant = match lens.is_perspective {
                true => edge - side * centre[axis],
                false => -side * rows[axis].dot(lens.shear),
            };
            let normal = (rows[axis] * side).extend(slant);
            let vertex = farthest(normal);
            (vertex, vertex.dot(normal))
        })
    };
    let outlines = [0, 1].map(|axis| outline(axis, fill));
    let needed = |axis: usize| match outlines[axis] {
        [(_, high), (_, low)] if may_shift => (high + low) / (2.0 * fill),
        [(_, high), (_, low)] => (high / (fill - centre[axis])).max(low / (fill + centre[axis])),
    };
    // A vertex on the line of sight must still be well in front of the eye.
    let least = if lens.is_perspective {
        1.5 * farthest(DVec3::Z).z
    } else {
        0.0
    };
    let distance = needed(0).max(needed(1)).max(least);
    if !may_shift || distance <= 0.0 {
        return (DVec2::ZERO, distance);
    }

    let centring = |axis: usize| {
        let (mut sides, mut shift) = (outlines[axis], 0.0);
        if !lens.is_perspective {
            return (sides[0].1 - sides[1].1) / 2.0;
        }
        for _ in 0..CENTRING_ROUNDS {
            // The shift that puts these two vertices equally far from the picture's middle.
            let [(a, a_depth), (b, b_depth)] =
                sides.map(|(p, _)| (rows[axis].dot(p.truncate()), distance - p.z));
            shift = (a / a_depth + b / b_depth + 2.0 * centre[axis])
                / (a_depth.recip() + b_depth.recip());
            sides = outline(axis, (a - shift) / a_depth + centre[axis]);
        }
        shift
    };
    (
        lens.matrix.inverse() * DVec2::from([0, 1].map(centring)),
        distance,
    )
}
