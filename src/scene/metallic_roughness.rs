//! glTF's reflection model, and the Phong highlight that is nearest to it.

use glam::{Vec3, Vec4};

use super::{MapSlot, Material};

/// What a surface that is not metal reflects, seen head-on.
pub(crate) const DIELECTRIC: f32 = 0.04;
/// Smoother surfaces are drawn this rough. A perfect mirror's highlight would have no area.
pub(crate) const LEAST_ROUGHNESS: f32 = 0.05;

/// The two numbers that, with a base colour, describe a surface in glTF 2.0.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct MetallicRoughness {
    /// From 0 for paint, plastic or stone to 1 for bare metal.
    pub metallic: f32,
    /// From 0 for a mirror to 1 for a matt surface.
    pub roughness: f32,
}

impl MetallicRoughness {
    /// Both are from 0 to 1.
    pub fn new(metallic: f32, roughness: f32) -> Self {
        Self {
            metallic,
            roughness,
        }
    }

    pub(super) fn clamped(self) -> Self {
        Self::new(
            self.metallic.clamp(0.0, 1.0),
            self.roughness.clamp(0.0, 1.0),
        )
    }

    /// The roughness whose highlight is as wide as Phong's with this exponent.
    pub(crate) fn roughness_of(shininess: f32) -> f32 {
        // Blinn's exponent is 2 / alpha^2 - 2, and Phong's is a quarter of that.
        (1.0 / (2.0 * shininess + 1.0)).sqrt().sqrt()
    }

    /// `Ks` and `Ns`, with each map taken at its mean. Metal keeps its diffuse colour, which stands
    /// in for the surroundings that it would mirror.
    pub(super) fn nearest_highlight(self, material: &Material) -> ([f32; 3], f32) {
        let mean = |slot| (material.map(slot)).map_or(Vec4::ONE, |map| map.texture.mean());
        let base = Vec3::from(material.diffuse) * mean(MapSlot::Colour).truncate();
        let roughness = self.roughness * mean(MapSlot::Roughness).y;
        let metallic = self.metallic * mean(MapSlot::Metallic).z;

        let alpha = (roughness * roughness).max(0.03);
        let head_on = Vec3::splat(DIELECTRIC).lerp(base, metallic);
        // The height of the microfacet highlight, faded out as it widens into the diffuse light.
        let peak = (1.0 / (4.0 * alpha * alpha)).min(1.0 / head_on.max_element().max(DIELECTRIC));
        let shininess = (2.0 / (alpha * alpha) - 2.0) / 4.0;
        ((head_on * peak * (1.0 - alpha)).into(), shininess)
    }
}
