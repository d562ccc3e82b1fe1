//! Gouraud and flat shading. The lights are evaluated once for each vertex, or once for each
//! triangle, and pixels only interpolate the results. That is their saving, and why they miss a
//! highlight that falls between vertices.

use std::collections::HashMap;

use glam::Vec3;

use super::light::{self, LightTerms, LitPoint};
use super::surface::Surface;
use crate::base::memory::{self, OutOfMemory};
use crate::render::View;
use crate::render::rules::screen::ScreenTriangle;
use crate::render::rules::strokes::Primitive;
use crate::render::shadows::{LightFactors, light_weights};
use crate::scene::normals::area_vector;
use crate::{Result, Shading};

/// For each triangle, the light at its three vertices. Empty under the other shadings.
pub(super) fn of_corners(
    view: &View,
    triangles: &[ScreenTriangle],
) -> Result<Vec<[LightTerms; 3]>> {
    let shading = view.settings.shading;
    if !matches!(shading, Shading::Gouraud | Shading::Flat) {
        return Ok(Vec::new());
    }
    let (mut corners, mut lit_vertices) = (
        memory::with_capacity(triangles.len()).map_err(OutOfMemory::error)?,
        HashMap::new(),
    );
    for triangle in triangles
        .iter()
        .take_while(|triangle| !triangle.is_stroke(view))
    {
        let (id, is_front) = (triangle.primitive, triangle.is_front(view));
        let instance = view.instance(id);
        let Primitive {
            vertices, material, ..
        } = Primitive::of(instance.mesh, id.index);
        let light_at = |position: Vec3, normal: Vec3| {
            let position = instance.to_view.transform_point3(position);
            let normal = (instance.normal_to_view * normal).normalize_or_zero();
            let point = LitPoint {
                position,
                normal: if is_front { normal } else { -normal },
                to_viewer: view.projector.unwrap_or(-position.normalize_or_zero()),
                shininess: view.material(id).shininess,
                factors: LightFactors::ONE,
            };
            light::from_all(view, &point)
        };
        lit_vertices
            .try_reserve(3)
            .map_err(|_| OutOfMemory.error())?;
        corners.push(if shading == Shading::Flat {
            let positions = instance.mesh.corners(id.index);
            [light_at(positions.iter().sum::<Vec3>() / 3.0, area_vector(positions)); 3]
        } else {
            // Triangles share a vertex's light if they show the same side of the same material.
            vertices.map(|v| {
                let light = || {
                    light_at(
                        instance.mesh.positions[v as usize],
                        instance.mesh.normals[v as usize],
                    )
                };
                *lit_vertices
                    .entry((id.instance, v, material, is_front))
                    .or_insert_with(light)
            })
        });
    }
    Ok(corners)
}

pub(super) fn at_pixel(
    surface: &Surface,
    corners: [LightTerms; 3],
    factors: &LightFactors,
) -> LightTerms {
    let losses = factors.lights.iter().zip(light_weights(surface.view));
    let factor = 1.0
        - losses
            .map(|(own, weight)| (1.0 - own) * weight)
            .sum::<f32>();
    let at_pixel = |terms: [Vec3; 3]| match surface.view.settings.shading {
        Shading::Flat => terms[0],
        _ => surface.interpolate(terms),
    };
    LightTerms {
        diffuse: at_pixel(corners.map(|corner| corner.diffuse)) * factor,
        specular: at_pixel(corners.map(|corner| corner.specular)) * factor,
    }
}
