//! A photographer's studio, by formula. It is in view space: x right, y up, z toward the viewer.
//!
//! The default light already lights what faces the viewer, so the soft boxes stand mostly above,
//! beside and behind the model.

use glam::{Vec2, Vec3};

/// A glowing rectangle that faces the model.
struct SoftBox {
    toward: Vec3,
    /// Half its width and height, at a distance of 1.
    reach: Vec2,
    light: Vec3,
}

const SOFT_BOXES: [SoftBox; 4] = [
    // The key, above the viewer's left shoulder.
    SoftBox {
        toward: Vec3::new(-0.75, 0.5, 0.6),
        reach: Vec2::new(0.24, 0.3),
        light: Vec3::new(2.1, 2.05, 1.95),
    },
    // A tall strip on the right.
    SoftBox {
        toward: Vec3::new(1.0, 0.1, 0.25),
        reach: Vec2::new(0.2, 0.6),
        light: Vec3::new(2.0, 2.1, 2.25),
    },
    // Overhead.
    SoftBox {
        toward: Vec3::new(0.1, 1.0, -0.35),
        reach: Vec2::new(0.55, 0.3),
        light: Vec3::splat(2.0),
    },
    // A rim light, behind on the left.
    SoftBox {
        toward: Vec3::new(-1.0, 0.05, -0.7),
        reach: Vec2::new(0.2, 0.6),
        light: Vec3::splat(2.4),
    },
];

/// The light that comes from the direction of a unit vector.
pub(super) fn radiance(direction: Vec3) -> Vec3 {
    // A pale floor meets darker walls at a horizon, which gives a mirror something to draw.
    let floor = 0.13 + 0.17 * smooth_step(-0.1, -0.9, direction.y);
    let wall = 0.3 - 0.2 * smooth_step(-0.2, 0.7, direction.y);
    let room = floor + (wall - floor) * smooth_step(-0.3, -0.2, direction.y);
    let boxes = SOFT_BOXES
        .iter()
        .map(|one| one.light * one.share(direction));
    boxes.sum::<Vec3>() + room
}

impl SoftBox {
    /// 1 in its middle, fading to 0 at its edges.
    fn share(&self, direction: Vec3) -> f32 {
        let forward = self.toward.normalize();
        let distance = direction.dot(forward);
        if distance <= 0.0 {
            return 0.0;
        }
        let right = Vec3::Y.cross(forward).normalize();
        let place = Vec2::new(direction.dot(right), direction.dot(forward.cross(right)));
        let inside = self.reach - place.abs() / distance;
        smooth_step(-0.04, 0.06, inside.x) * smooth_step(-0.04, 0.06, inside.y)
    }
}

/// Rises smoothly from 0 at `start` to 1 at `end`.
fn smooth_step(start: f32, end: f32, x: f32) -> f32 {
    let t = ((x - start) / (end - start)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
