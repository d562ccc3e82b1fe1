//! Scenes that change from frame to frame.

use std::time::{Duration, Instant};

use glam::{DMat4, DQuat, DVec3};

use crate::{Object, Result, Scene};

/// Copies along each side of the lattice.
const SIDE: u32 = 10;

/// What changes besides the camera.
#[derive(Clone)]
pub(crate) enum Motion {
    /// Every object of a [`lattice`] tumbles.
    Tumbling,
    /// A wave runs over a mesh whose vertices rest here.
    Rippling(Vec<[f64; 3]>),
}

impl Motion {
    /// The scene at a frame, and the time that the library took to make it. Working out the poses
    /// or the vertices is the caller's job, and is not timed.
    pub fn scene_at(&self, scene: &Scene, frame: u32) -> Result<(Scene, Duration)> {
        match self {
            Self::Tumbling => {
                let poses: Vec<_> = (0..SIDE.pow(3)).map(|index| pose(index, frame)).collect();
                let (start, mut scene) = (Instant::now(), scene.clone());
                for (object, pose) in scene.objects_mut().iter_mut().zip(poses) {
                    object.set_pose(pose)?;
                }
                Ok((scene, start.elapsed()))
            }
            Self::Rippling(at_rest) => {
                let lift = |x: f64| 0.03 * libm::sin(6.0 * x + 0.2 * f64::from(frame));
                let moved = at_rest
                    .iter()
                    .map(|&[x, y, z]| [x, y + lift(x), z].map(|c| c as f32));
                let (moved, start) = (moved.collect::<Vec<_>>(), Instant::now());
                Ok((scene.with_vertices(&moved, None)?, start.elapsed()))
            }
        }
    }
}

/// 1,000 copies of a model, 3 units apart around the origin.
pub(super) fn lattice(model: &Scene) -> Result<Scene> {
    let mut scene = Scene::default();
    for index in 0..SIDE.pow(3) {
        let mut object = Object::new(model);
        object.id = index;
        object.set_pose(pose(index, 0))?;
        scene.add(object)?;
    }
    Ok(scene)
}

fn pose(index: u32, frame: u32) -> [[f64; 4]; 4] {
    let cell = DVec3::from([1, SIDE, SIDE * SIDE].map(|step| f64::from(index / step % SIDE)));
    let place = 3.0 * (cell - f64::from(SIDE - 1) / 2.0);
    let turn = DQuat::from_axis_angle(
        place.normalize(),
        f64::from(index) + 0.05 * f64::from(frame),
    );
    DMat4::from_rotation_translation(turn, place)
        .transpose()
        .to_cols_array_2d()
}
