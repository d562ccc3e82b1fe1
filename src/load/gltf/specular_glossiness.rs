//! glTF's older materials, converted to metallic-roughness ones.

use std::collections::HashMap;

use glam::{Vec2, Vec3, Vec4};
use gltf_json as json;
use gltf_json::extensions::material::PbrSpecularGlossiness;

use super::Outcome;
use super::data::Data;
use crate::scene::{DIELECTRIC, Encoding};
use crate::{MapSlot, Material, MetallicRoughness, Texture, TextureMap};

pub(super) fn of(json: &json::Material) -> Option<&PbrSpecularGlossiness> {
    json.extensions.as_ref()?.pbr_specular_glossiness.as_ref()
}

/// The identities of the diffuse and the specular texture, and the bits of their factors.
type Ingredients = ([Option<usize>; 2], [[u32; 4]; 2]);

/// Keeps the textures that it makes, for materials that are alike.
#[derive(Default)]
pub(super) struct Converter(HashMap<Ingredients, [Texture; 2]>);

impl Converter {
    /// `material` comes with the diffuse colour and its map, and with the specular-glossiness map in
    /// the slot of the highlight's colour.
    pub fn convert(
        &mut self,
        json: &PbrSpecularGlossiness,
        material: &mut Material,
        data: &Data,
    ) -> Outcome<()> {
        let diffuse = Vec3::from(material.diffuse).extend(1.0);
        let specular = Vec3::from(json.specular_factor.0).extend(json.glossiness_factor.0);
        let factors = [diffuse, specular.clamp(Vec4::ZERO, Vec4::ONE)];
        let maps = [MapSlot::Colour, MapSlot::Specular].map(|slot| material.map(slot).cloned());
        // Without its map the factors are only bounds, mostly 1, and say nothing of what is metal.
        if json.specular_glossiness_texture.is_some() && maps[1].is_none() {
            material.metallic_roughness = Some(MetallicRoughness::new(0.0, 1.0));
            return Ok(());
        }
        let is_plain = maps[1].is_none() && specular.truncate().max_element() <= DIELECTRIC;
        let texels = |map: &&TextureMap| map.texture.levels()[0].len();
        let Some(largest) = maps
            .iter()
            .flatten()
            .max_by_key(texels)
            .filter(|_| !is_plain)
        else {
            let (base, model) = equivalent(factors);
            (material.diffuse, material.metallic_roughness) = (base.truncate().into(), Some(model));
            material.ambient = material.diffuse;
            return Ok(());
        };

        // What is metal depends on both colours together, so each texel is converted.
        let textures = maps
            .each_ref()
            .map(|map| map.as_ref().map(|map| &map.texture));
        let key = (
            textures.map(|texture| texture.map(Texture::identity)),
            factors.map(|factor| factor.to_array().map(f32::to_bits)),
        );
        if !self.0.contains_key(&key) {
            // A small file must not ask for endless conversions, but one of each image is fair.
            if self.0.keys().any(|(known, _)| *known == key.0) {
                data.spend(texels(&largest) / 16)?;
            }
            let level = &largest.texture.levels()[0];
            let size = Vec2::new(level.width as f32, level.height as f32);
            let at =
                |[x, y]: [u32; 2]| {
                    let uv = (Vec2::new(x as f32, y as f32) + 0.5) / size;
                    equivalent([0, 1].map(|k| {
                        factors[k] * textures[k].map_or(Vec4::ONE, |one| nearest(one, uv))
                    }))
                };
            let base = |_, place| Encoding::Srgb.encode(at(place).0);
            let numbers = |_, place| {
                let model = at(place).1;
                Encoding::Linear.encode(Vec4::new(1.0, model.roughness, model.metallic, 1.0))
            };
            let made = [
                largest.texture.converted(Encoding::Srgb, base)?,
                largest.texture.converted(Encoding::Linear, numbers)?,
            ];
            self.0.insert(key, made);
        }
        let layout = maps[0].as_ref().unwrap_or(largest);
        let [base, numbers] = self.0[&key].clone().map(|texture| TextureMap {
            texture,
            ..layout.clone()
        });
        (material.ambient, material.diffuse) = ([1.0; 3], [1.0; 3]);
        material.metallic_roughness = Some(MetallicRoughness::new(1.0, 1.0));
        material.set_map(MapSlot::Colour, Some(base));
        material.set_map(MapSlot::Specular, None);
        material.set_map(MapSlot::Roughness, Some(numbers.clone()));
        material.set_map(MapSlot::Metallic, Some(numbers));
        Ok(())
    }
}

fn nearest(texture: &Texture, uv: Vec2) -> Vec4 {
    let level = &texture.levels()[0];
    let [x, y] = [(uv.x, level.width), (uv.y, level.height)]
        .map(|(t, side)| ((t * side as f32) as u32).min(side - 1));
    (texture.encoding()).decode(level.texel(x, y))
}

/// The base colour and the numbers that reflect as a diffuse and a specular colour do. The first
/// has the opacity as its fourth number, and the second the glossiness.
fn equivalent([diffuse, specular]: [Vec4; 2]) -> (Vec4, MetallicRoughness) {
    // With base b and metallic m, the diffuse light is b (1 - m) (1 - DIELECTRIC) and the
    // specular is DIELECTRIC (1 - m) + b m. Without b, that is a quadratic in m.
    let (roughness, bright) = (1.0 - specular.w, specular.truncate().max_element());
    if bright <= DIELECTRIC {
        return (diffuse, MetallicRoughness::new(0.0, roughness));
    }
    let scattered = diffuse.truncate() * (1.0 - bright) / (1.0 - DIELECTRIC);
    let half_linear = (scattered.max_element() + bright) / 2.0 - DIELECTRIC;
    let root = (half_linear * half_linear + DIELECTRIC * (bright - DIELECTRIC)).sqrt();
    let metallic = ((root - half_linear) / DIELECTRIC).clamp(0.0, 1.0);
    let base = scattered + specular.truncate() - DIELECTRIC * (1.0 - metallic);
    let base = base.clamp(Vec3::ZERO, Vec3::ONE).extend(diffuse.w);
    (base, MetallicRoughness::new(metallic, roughness))
}
