//! Moving the camera. Offsets are in halves of the picture's height, with y up.

use glam::{DQuat, DVec2, DVec3};

use crate::render::Pose;
use crate::{Camera, Projection, Settings};

/// A drag across the picture's whole height turns the view by twice this many radians.
const TURN: f64 = 1.8;
/// The eye stops this many radians short of the poles, where "up" would say nothing.
const POLE_MARGIN: f64 = 1e-3;
/// How near and how far the eye may be from the target, in diagonals of the model's box.
const DISTANCE_LIMITS: [f64; 2] = [1e-5, 1e4];
/// In perspective the wheel brings the eye no nearer to the target than this, in the same unit.
/// From there on it carries the target along, so that it never comes to a stop.
const NEAREST_ZOOM: f64 = 2e-3;
/// A framed object's bounding sphere takes this share of the picture.
const FRAMED_SHARE: f64 = 0.9;

/// One thing that the user does to the camera.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Move {
    /// The model follows a drag, around the target.
    Orbit(DVec2),
    /// The eye stays, and turns the way of a drag.
    Look(DVec2),
    /// The model follows a drag, sideways.
    Pan(DVec2),
    /// The distance to the target is multiplied, and what is at this offset from the picture's
    /// centre stays there.
    Zoom { factor: f64, at: DVec2 },
    /// Right, up and forward, in diagonals of the model's box; level with the ground, as on foot.
    Walk(DVec3),
    /// This point becomes the target, and the eye slides to face it.
    Pivot(DVec3),
    /// The target goes this far along the line of sight, which changes nothing in perspective.
    Refocus(f64),
    /// The camera keeps its direction, and shows all of this sphere.
    Frame { centre: DVec3, radius: f64 },
    /// The eye goes to these degrees right of the model's front, and above it.
    Face([f64; 2]),
}

impl Move {
    /// [`moved`] takes offsets by the field of view. This converts those in a picture that was
    /// drawn by the camera's intrinsics.
    pub(super) fn through_lens(self, camera: &Camera, settings: &Settings) -> Self {
        let Some(lens) = camera.intrinsics else {
            return self;
        };
        let half = DVec2::new(settings.width.into(), settings.height.into()) / 2.0;
        let from_corner = DVec2::from(lens.principal_point) + 0.5 - lens.pixel_centre;
        let centre = (from_corner - half) * DVec2::new(1.0, -1.0) / half.y;
        let scale = half.y / DVec2::from(lens.focal) / camera.half_height();
        match self {
            Self::Pan(drag) => Self::Pan(drag * scale),
            Self::Zoom { factor, at } => Self::Zoom {
                factor,
                at: (at - centre) * scale,
            },
            other => other,
        }
    }
}

/// The camera after a move. It is framed, `pose` is its own, and `size` is the model's diagonal.
pub(super) fn moved(camera: &Camera, pose: &Pose, size: f64, step: Move) -> Camera {
    let Pose { eye, target, axes } = *pose;
    let (right, back, distance) = (axes.x_axis, axes.z_axis, pose.distance());
    let up = DVec3::from(camera.up).normalize();
    let on_target_plane =
        |offset: DVec2| axes * offset.extend(0.0) * distance * camera.half_height();
    let turned_back = |drag: DVec2| {
        let from_pole = back.angle_between(up);
        let limits = [POLE_MARGIN, std::f64::consts::PI - POLE_MARGIN];
        let tilt = (from_pole + drag.y * TURN).clamp(limits[0], limits[1]) - from_pole;
        DQuat::from_axis_angle(up, -drag.x * TURN) * DQuat::from_axis_angle(right, tilt) * back
    };
    let shifted = |by: DVec3| (eye + by, target + by);

    let (eye, target) = match step {
        Move::Orbit(drag) => (target + turned_back(drag) * distance, target),
        Move::Look(drag) => (eye, eye - turned_back(drag * 0.5) * distance),
        Move::Pan(drag) => shifted(-on_target_plane(drag)),
        Move::Zoom { factor, at }
            if camera.projection == Projection::Perspective
                && factor < 1.0
                && distance * factor < NEAREST_ZOOM * size =>
        {
            shifted((target + on_target_plane(at) - eye) * (1.0 - factor))
        }
        Move::Zoom { factor, at } => {
            let [least, most] = DISTANCE_LIMITS.map(|reach| reach * size / distance);
            let factor = factor.clamp(least.min(1.0), most.max(1.0));
            let anchor = target + on_target_plane(at);
            (anchor.lerp(eye, factor), anchor.lerp(target, factor))
        }
        Move::Walk(by) => shifted((right * by.x + up * by.y + up.cross(right) * by.z) * size),
        // In a parallel projection the distance sets the scale, which should not jump.
        Move::Pivot(point) if camera.projection != Projection::Perspective => {
            (point + back * distance, point)
        }
        Move::Pivot(point) => {
            let depth = (eye - point).dot(back).max(DISTANCE_LIMITS[0] * size);
            (point + back * depth, point)
        }
        Move::Refocus(distance) => (eye, eye - back * distance),
        Move::Frame { centre, radius } => {
            let half_height = camera.half_height();
            let reach = match camera.projection {
                Projection::Perspective => half_height / half_height.hypot(1.0),
                _ => half_height,
            };
            let distance = (radius / FRAMED_SHARE / reach).max(NEAREST_ZOOM * size);
            (centre + back * distance, centre)
        }
        Move::Face(angles) => (target + camera.direction(angles) * distance, target),
    };
    Camera {
        eye: Some(eye.into()),
        target: Some(target.into()),
        ..*camera
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::View;
    use crate::{Mesh, Scene};

    fn scene() -> Scene {
        let corners = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [0.0, 1.0, 0.0]];
        Mesh::new(&corners, &[[0, 1, 2]]).build().unwrap()
    }

    fn front() -> Camera {
        Camera::looking_at([0.0, 0.0, 5.0], [0.0; 3])
    }

    fn after(camera: Camera, step: Move) -> Camera {
        let pose = camera.pose(&scene(), &Settings::sized(100, 100)).unwrap();
        moved(&camera, &pose, 2.0, step)
    }

    /// Where the renderer puts a point, in halves of the picture's height from its centre.
    fn on_screen(camera: Camera, point: DVec3) -> DVec2 {
        let (scene, settings) = (scene(), Settings::sized(100, 100));
        let view = View::new(&scene, &camera, &settings).unwrap();
        let clip = view.instances[0].to_clip.as_dmat4() * point.extend(1.0);
        DVec2::new(clip.x, clip.y) / clip.w
    }

    fn is_near(point: Option<[f64; 3]>, expected: [f64; 3]) -> bool {
        DVec3::from(point.unwrap()).abs_diff_eq(expected.into(), 1e-9)
    }

    #[test]
    fn the_model_follows_the_pointer() {
        let drag = DVec2::new(0.2, 0.1);
        let panned = on_screen(after(front(), Move::Pan(drag)), DVec3::ZERO);
        assert!(panned.abs_diff_eq(drag, 1e-6), "{panned}");
        let near_side = on_screen(after(front(), Move::Orbit(drag)), DVec3::Z);
        assert!(near_side.x > 0.0 && near_side.y > 0.0, "{near_side}");
    }

    #[test]
    fn looking_turns_the_head_and_leaves_the_eye() {
        let camera = after(front(), Move::Look(DVec2::new(0.2, 0.1)));
        assert_eq!(camera.eye, front().eye);
        let [x, y, _] = camera.target.unwrap();
        assert!(x > 0.0 && y > 0.0);
    }

    #[test]
    fn zooming_keeps_what_is_under_the_pointer() {
        for projection in [Projection::Perspective, Projection::Cabinet] {
            let camera = Camera {
                projection,
                ..front()
            };
            let point = DVec3::new(0.7, -0.4, 0.5);
            let at = on_screen(camera, point);
            let zoomed = after(camera, Move::Zoom { factor: 0.5, at });
            assert!(on_screen(zoomed, point).abs_diff_eq(at, 1e-5));
            assert!(on_screen(zoomed, DVec3::ZERO).length() > 0.1);
        }
    }

    #[test]
    fn no_amount_of_zooming_or_tilting_breaks_the_camera() {
        let at = DVec2::ONE;
        let zoom = |factor| Move::Zoom { factor, at };
        for step in [zoom(0.01), zoom(100.0), Move::Orbit(DVec2::Y)] {
            let camera = (0..300).fold(front(), |camera, _| after(camera, step));
            assert!(on_screen(camera, DVec3::ZERO).is_finite());
            let arm = camera.eye.unwrap()[2] - camera.target.unwrap()[2];
            assert!(arm > 0.0, "it went over the pole");
        }
    }

    #[test]
    fn the_wheel_goes_on_past_the_target() {
        let (factor, at) = (0.5, DVec2::ZERO);
        let camera = (0..20).fold(front(), |camera, _| {
            after(camera, Move::Zoom { factor, at })
        });
        assert!(camera.eye.unwrap()[2] < 0.0);
    }

    #[test]
    fn orbiting_leaves_the_top_view_smoothly() {
        let top = after(front(), Move::Face([0.0, 90.0]));
        assert!(is_near(top.eye, [0.0, 5.0, 0.0]));
        let [x, _, z] = after(top, Move::Orbit(DVec2::Y * 0.1)).eye.unwrap();
        assert!(x.abs() < 1e-6 && z > 0.0);
    }

    #[test]
    fn walking_stays_level_and_a_pivot_keeps_the_direction() {
        let looking_down = Camera::looking_at([0.0, 3.0, 4.0], [0.0; 3]);
        let walked = after(looking_down, Move::Walk(DVec3::Z));
        assert!(is_near(walked.eye, [0.0, 3.0, 2.0]));
        let pivoted = after(front(), Move::Pivot(DVec3::ONE));
        assert!(is_near(pivoted.target, [1.0; 3]) && is_near(pivoted.eye, [1.0, 1.0, 5.0]));
    }
}
