//! Choosing the near and far planes when the camera does not set them.

use glam::DAffine3;

use crate::base::error::require;
use crate::scene::{DrawList, Instance, moved_box, stretch};
use crate::{Camera, Projection, Result};

/// The least near distance, in view space: the square of its reciprocal must stay within f32.
const LEAST_NEAR: f64 = 1e-18;
/// A fraction of a mesh's size. Any nearer, rounding hides whether a surface is behind the eye.
const NEAREST_VISIBLE: f64 = 1e-6;

/// In view space: as the camera sets them, or else just outside the scene's `front` and `back`.
pub(super) fn near_and_far(
    camera: &Camera,
    unit: f64,
    [front, back]: [f64; 2],
    scene: &DrawList,
    scene_to_view: DAffine3,
) -> Result<[f64; 2]> {
    let margin = 0.01 * (back - front) + 1e-3 * back.abs().max(1.0);
    let (near, far) = (camera.near.map(|d| d / unit), camera.far.map(|d| d / unit));
    if camera.projection != Projection::Perspective {
        let far = far.unwrap_or(back.max(near.unwrap_or(back)) + margin);
        return Ok([near.unwrap_or(front.min(far) - margin), far]);
    }
    let far = far.unwrap_or((back.max(0.0) + margin).max(2.0 * near.unwrap_or(0.0)));
    let near = near.unwrap_or_else(|| match front - margin {
        clear if clear > far * 1e-5 => clear.min(far * 0.5),
        // Reversed depth keeps its precision however small near is, so nothing need be cut.
        _ => nearest_visible(scene, scene_to_view)
            .min(far * 1e-5)
            .max(LEAST_NEAR),
    });
    require!(
        near >= LEAST_NEAR && near < far,
        "near is too small for a model of this size; leave it out, or raise it"
    );
    Ok([near, far])
}

/// The least distance at which anything could be seen. It goes by each mesh's own size, so neither
/// a far object nor a stray vertex pushes the near plane into the subject.
fn nearest_visible(scene: &DrawList, scene_to_view: DAffine3) -> f64 {
    let mut sizes = vec![None; scene.meshes.len()];
    let nearest = |instance: &Instance| {
        let (mesh, to_view) = (scene.mesh_of(instance), scene_to_view * instance.to_scene);
        let [back, front] = moved_box(mesh, to_view).map(|corner| -corner.z);
        (back > 0.0).then(|| {
            let size = *sizes[instance.mesh as usize].get_or_insert_with(|| mesh.typical_size());
            (0.5 * front).max(NEAREST_VISIBLE * f64::from(size) * stretch(to_view.matrix3))
        })
    };
    scene
        .instances
        .iter()
        .filter_map(nearest)
        .fold(f64::INFINITY, f64::min)
}
