//! glTF's materials, and the Phong material that is nearest to one.

use std::sync::Arc;

use glam::{Affine2, Vec3, Vec4};

use super::{Material, TextureFilter, Wrap};

/// What a surface that is not metal reflects, seen head-on.
const DIELECTRIC: f32 = 0.04;

/// A material as glTF 2.0 has it. Colours are linear light, and each map multiplies its factor.
#[derive(Debug, PartialEq)]
pub(crate) struct MetallicRoughness {
    /// With the opacity.
    pub base_colour: Vec4,
    pub metallic: f32,
    pub roughness: f32,
    pub emission: Vec3,
    pub normal_scale: f32,
    pub occlusion_strength: f32,
    pub maps: Vec<StoredMap>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum MapSlot {
    BaseColour,
    Emission,
    Normal,
    Occlusion,
    /// Roughness in green, and metallic in blue.
    MetallicRoughness,
    /// The older form of the last: the specular colour, and glossiness in alpha.
    SpecularGlossiness,
}

/// A map whose image is not decoded, so that one that is never drawn costs little.
#[derive(Debug, PartialEq)]
pub(crate) struct StoredMap {
    pub slot: MapSlot,
    pub image: ImageFile,
    pub sampling: Sampling,
}

/// The bytes of a PNG file, or of another format.
#[derive(PartialEq)]
pub(crate) struct ImageFile(pub Arc<Vec<u8>>);

impl std::fmt::Debug for ImageFile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "ImageFile({} bytes)", self.0.len())
    }
}

/// How a map lies on a surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sampling {
    pub uv_set: u32,
    /// Of the file's UVs, in which v = 0 is the top.
    pub transform: Affine2,
    pub wrap: [Wrap; 2],
    pub filter: TextureFilter,
}

impl MetallicRoughness {
    pub fn has_map(&self, slot: MapSlot) -> bool {
        self.maps.iter().any(|map| map.slot == slot)
    }

    /// Sets the base colour and the metallic factor that reflect as these two colours do.
    pub fn set_from_specular(&mut self, diffuse: Vec4, specular: Vec3) {
        // With base b and metallic m, the diffuse light is b (1 - m) (1 - DIELECTRIC) and the
        // specular is DIELECTRIC (1 - m) + b m. Without b, that is a quadratic in m.
        let (dull, bright) = (diffuse.truncate(), specular.max_element());
        let scattered = dull * (1.0 - bright) / (1.0 - DIELECTRIC);
        let half_linear = (scattered.max_element() + bright) / 2.0 - DIELECTRIC;
        let root = (half_linear * half_linear + DIELECTRIC * (bright - DIELECTRIC))
            .max(0.0)
            .sqrt();
        self.metallic = if bright > DIELECTRIC {
            ((root - half_linear) / DIELECTRIC).clamp(0.0, 1.0)
        } else {
            0.0
        };
        let base = scattered + specular - DIELECTRIC * (1.0 - self.metallic);
        let base = if self.metallic > 0.0 {
            base.clamp(Vec3::ZERO, Vec3::ONE)
        } else {
            dull
        };
        self.base_colour = base.extend(diffuse.w);
    }

    /// The one map that a Phong material can show: the emission's if the surface is otherwise dark,
    /// as in a model with its lighting baked in.
    pub fn phong_map(&self) -> MapSlot {
        let base = self.base_colour.truncate().max_element();
        let glows =
            self.has_map(MapSlot::Emission) && base < 0.05 && base < self.emission.max_element();
        if glows {
            MapSlot::Emission
        } else {
            MapSlot::BaseColour
        }
    }

    /// With no texture yet: see [`phong_map`](Self::phong_map).
    pub fn nearest_phong(self: Arc<Self>) -> Material {
        let unlit = self.phong_map() == MapSlot::Emission;
        // Metal keeps its diffuse colour, which stands in for the surroundings that it would mirror.
        let base = if unlit {
            self.emission.min(Vec3::ONE)
        } else {
            self.base_colour.truncate()
        };
        let alpha = (self.roughness * self.roughness).max(0.03);
        let head_on = Vec3::splat(DIELECTRIC).lerp(base, self.metallic);
        // The height of the microfacet highlight, faded out as it widens into the diffuse light.
        let peak = (1.0 / (4.0 * alpha * alpha)).min(1.0 / head_on.max_element().max(DIELECTRIC));
        let emissive = if self.has_map(MapSlot::Emission) {
            Vec3::ZERO
        } else {
            self.emission
        };
        Material {
            ambient: base.into(),
            diffuse: base.into(),
            specular: (head_on * peak * (1.0 - alpha)).into(),
            // Blinn's exponent for a highlight as wide, and Phong's is a quarter of that.
            shininess: (2.0 / (alpha * alpha) - 2.0) / 4.0,
            emissive: emissive.into(),
            opacity: self.base_colour.w,
            unlit,
            metallic_roughness: Some(self),
            ..Material::default()
        }
    }
}
