//! Several models, each in its own place, as one scene.

use glam::{DMat4, DQuat, DVec3, EulerRot};

use crate::{Object, Result, Scene, Transform};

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

/// The box, in world space, around the boxes of the models.
pub(super) fn bounds(models: &[(&Scene, Transform)]) -> [DVec3; 2] {
    let corners = models
        .iter()
        .flat_map(|(scene, transform)| scene.draw_list().bounds(transform.matrix()));
    let nothing = [DVec3::INFINITY, DVec3::NEG_INFINITY];
    corners.fold(nothing, |[min, max], p| [min.min(p), max.max(p)])
}

/// One scene whose own coordinates are the world's.
pub(super) fn assemble(models: &[(&Scene, Transform)]) -> Result<Scene> {
    let mut whole = Scene::default();
    for (scene, transform) in models {
        let mut object = Object::new(scene);
        object.set_pose(
            DMat4::from(transform.matrix())
                .transpose()
                .to_cols_array_2d(),
        )?;
        whole.add(object)?;
    }
    Scene::new(whole.joined()?)
}
