//! Several models, each in its own place, as one scene.

use glam::{DQuat, DVec3, EulerRot};

use crate::scene::{Geometry, Line, Placement, Point, normals};
use crate::{Result, Scene, Transform};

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
    let corners = models.iter().flat_map(|(scene, transform)| {
        let to_world = transform.to_world(scene.geometry().placement);
        (scene.geometry().bounds_corners()).map(|p| to_world.transform_point3(p.into()))
    });
    let nothing = [DVec3::INFINITY, DVec3::NEG_INFINITY];
    corners.fold(nothing, |[min, max], p| [min.min(p), max.max(p)])
}

/// One scene whose own coordinates are the world's.
pub(super) fn assemble(models: &[(&Scene, Transform)]) -> Result<Scene> {
    let [min, max] = bounds(models);
    let mut whole = Geometry {
        placement: Placement::of_bounds(min, max),
        ..Geometry::default()
    };
    let parts = || models.iter().map(|(scene, _)| scene.geometry());
    let vertices = || parts().flat_map(|part| (0..part.positions.len()).map(move |v| (part, v)));
    if parts().any(|part| !part.uvs.is_empty()) {
        whole.uvs = vertices().map(|(part, v)| part.uv(v as u32)).collect();
    }
    if parts().any(|part| !part.colours.is_empty()) {
        whole.colours = vertices().map(|(part, v)| part.colour(v as u32)).collect();
    }
    for (scene, transform) in models {
        append(&mut whole, scene.geometry(), *transform);
    }
    Scene::new(whole)
}

fn append(whole: &mut Geometry, part: &Geometry, transform: Transform) {
    let after = |first: usize| move |index: u32| index + first as u32;
    let (vertex, material) = (after(whole.positions.len()), after(whole.materials.len()));
    let to_world = transform.to_world(part.placement);
    let for_normals = to_world.matrix3.inverse().transpose();
    let placement = whole.placement;
    let moved = |p: &glam::Vec3| placement.to_scene(to_world.transform_point3(p.as_dvec3()));
    let turned = |n: &glam::Vec3| (for_normals * n.as_dvec3()).normalize_or_zero().as_vec3();
    whole.positions.extend(part.positions.iter().map(moved));
    (whole.normals).extend(part.normals.iter().map(turned).map(normals::unit));

    // A mirror turns faces inside out, unless their corners are put in the other order.
    let is_mirrored = to_world.matrix3.determinant() < 0.0;
    for (triangle, &edges) in part.triangles.iter().zip(&part.polygon_edges) {
        let [a, b, c] = triangle.map(vertex);
        let (corners, edges) = match is_mirrored {
            false => ([a, b, c], edges),
            true => ([a, c, b], edges.reverse_bits() >> 5),
        };
        whole.triangles.push(corners);
        whole.polygon_edges.push(edges);
    }
    let materials = part.triangle_materials.iter().copied();
    whole.triangle_materials.extend(materials.map(material));
    whole.lines.extend(part.lines.iter().map(|line| Line {
        ends: line.ends.map(vertex),
        material: material(line.material),
    }));
    whole.points.extend(part.points.iter().map(|point| Point {
        vertex: vertex(point.vertex),
        material: material(point.material),
    }));
    whole.materials.extend_from_slice(&part.materials);
}
