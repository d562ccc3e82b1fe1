//! A file's cameras as ours.

use glam::{DAffine3, DVec3};
use gltf_json as json;

use crate::{Camera, Error, Projection, Result, Scene};

/// The camera at a node with this transform. A camera has no target in glTF, so it gets one that
/// is as far ahead as the middle of `scene`, to turn about.
pub(super) fn placed(json: &json::Camera, to_world: DAffine3, scene: &Scene) -> Result<Camera> {
    let (eye, axes) = (to_world.translation, to_world.matrix3);
    let (ahead, up) = (
        -axes.z_axis.normalize_or(DVec3::Z),
        axes.y_axis.normalize_or(DVec3::Y),
    );
    let [min, max] = scene.draw_list().bounds(DAffine3::IDENTITY);
    let distance = (min.midpoint(max) - eye)
        .dot(ahead)
        .max(min.distance(max) / 10.0);
    let distance = if distance.is_normal() { distance } else { 1.0 };
    let (projection, fov, near, far) = match (&json.perspective, &json.orthographic) {
        (Some(lens), _) => (
            Projection::Perspective,
            f64::from(lens.yfov),
            lens.znear,
            lens.zfar,
        ),
        (_, Some(lens)) => {
            // Our orthographic view is as high as the perspective one at the target.
            let fov = 2.0 * libm::atan(f64::from(lens.ymag.abs()) / distance);
            (Projection::Orthographic, fov, lens.znear, Some(lens.zfar))
        }
        _ => {
            return Err(Error::Data(
                "the file's camera is neither perspective nor orthographic".into(),
            ));
        }
    };
    let camera = Camera {
        up: up.into(),
        projection,
        fov: fov.to_degrees(),
        near: (near > 0.0).then_some(near.into()),
        far: far.filter(|&far| far > near).map(f64::from),
        ..Camera::looking_at(eye.into(), (eye + ahead * distance).into())
    };
    camera
        .validate()
        .map_err(|cause| Error::Data(format!("the file's camera cannot be used: {cause}")))?;
    Ok(camera)
}
