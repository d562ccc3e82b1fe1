//! The material at one pixel: its numbers times its maps.

use glam::{Vec2, Vec3, Vec4Swizzles};

use super::surface::Surface;
use crate::scene::LEAST_ROUGHNESS;
use crate::{MapSlot, MetallicRoughness, Shading};

#[derive(Clone, Copy, Debug)]
pub(crate) struct MaterialPoint {
    pub base: Vec3,
    pub emissive: Vec3,
    /// The colour of Phong's highlight.
    pub specular: Vec3,
    /// The share of the ambient light that reaches it.
    pub occlusion: f32,
    /// A unit vector in view space, on the side that is seen.
    pub normal: Vec3,
    /// `None` for Phong's model.
    pub metallic_roughness: Option<MetallicRoughness>,
}

impl MaterialPoint {
    pub fn of(surface: &Surface, base: Vec3) -> Self {
        let material = surface.material;
        let occlusion_strength = (material.map(MapSlot::Occlusion)).map_or(0.0, |map| map.strength);
        let mut point = Self {
            base,
            emissive: Vec3::from(material.emissive) * surface.sample(MapSlot::Emission).xyz(),
            specular: Vec3::from(material.specular) * surface.sample(MapSlot::Specular).xyz(),
            occlusion: 1.0 + occlusion_strength * (surface.sample(MapSlot::Occlusion).x - 1.0),
            normal: surface.normal(),
            metallic_roughness: None,
        };
        // The other shadings have lit the vertices already, with the nearest Phong material.
        if surface.view.settings.shading == Shading::Phong {
            point.normal = mapped_normal(surface, point.normal);
            point.metallic_roughness = material.metallic_roughness.map(|model| {
                MetallicRoughness::new(
                    model.metallic * surface.sample(MapSlot::Metallic).z,
                    (model.roughness * surface.sample(MapSlot::Roughness).y).max(LEAST_ROUGHNESS),
                )
            });
        }
        point
    }
}

/// Normal mapping: the texel is a direction whose axes are the tangent, the bitangent and the normal.
fn mapped_normal(surface: &Surface, normal: Vec3) -> Vec3 {
    let Some(map) = surface.material.map(MapSlot::Normal) else {
        return normal;
    };
    let (texel, tangent) = (
        surface.sample(MapSlot::Normal) * 2.0 - 1.0,
        surface.tangent(),
    );
    let bitangent = normal.cross(tangent.xyz()) * tangent.w;
    let tilt = texel.xy() * Vec2::from(map.tilt());
    // Some of the surface's own normal is always kept, so no texel and no tangent can make it zero.
    (tangent.xyz() * tilt.x + bitangent * tilt.y + normal * texel.z.max(0.01)).normalize_or_zero()
}
