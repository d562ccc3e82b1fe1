//! The materials in use.

use std::collections::{BTreeSet, HashMap};

use gltf_json as json;
use gltf_json::material::AlphaMode;

use super::Outcome;
use super::data::Data;
use super::document::{item, valid};
use super::images::Images;
use super::maps::{self, Uvs};
use super::specular_glossiness::{self, Converter};
use super::uri::Fetcher;
use crate::load::LONGEST_NAME;
use crate::load::loader::Loader;
use crate::{MapSlot, Material, MetallicRoughness};

/// By the file's numbers. `None` is glTF's default material.
pub(super) struct Materials(HashMap<Option<usize>, Surface>);

pub(super) struct Surface {
    pub drawn: Material,
    /// A vertex has one pair of UVs, which serves all the maps: those of the first.
    pub uvs: Uvs,
}

impl Materials {
    pub fn read(
        used: BTreeSet<Option<usize>>,
        data: &Data,
        fetcher: &mut Fetcher,
        loader: &mut Loader,
    ) -> Outcome<Self> {
        let (document, default) = (&data.document, json::Material::default());
        let mut described = Vec::new();
        for index in used {
            let json = index.map_or(Ok(&default), |index| {
                item(&document.materials, index, "material")
            })?;
            described.push((index, json, factors(index, json), maps::of(document, json)?));
        }
        let wanted = described.iter().flat_map(|(.., maps)| maps);
        let images = Images::fetch(wanted.map(|map| map.image).collect(), data, fetcher, loader)?;
        for (_, _, material, maps) in &mut described {
            maps.retain(|map| match map.slot {
                MapSlot::Emission if material.emissive == [0.0; 3] => false,
                slot => !(material.unlit && slot.is_for_lighting()),
            });
        }
        let drawn = described.iter().flat_map(|(.., maps)| maps);
        let uses = drawn.map(|map| (map.image, map.slot.encoding())).collect();
        let textures = images.decode(&uses, data, loader);

        let (mut surfaces, mut converter) = (HashMap::new(), Converter::default());
        for (index, json, mut drawn, maps) in described {
            let uvs = maps.first().map(|map| map.uvs).unwrap_or_default();
            for named in maps {
                let texture = textures.get(&(named.image, named.slot.encoding()));
                let map = texture.and_then(|texture| named.laid_on(uvs, texture.clone()));
                if texture.is_some() && map.is_none() {
                    data.warn(
                        "a map is left out where it has other UVs than its material's first map",
                    );
                }
                // An emission whose map is missing must not light the whole surface.
                if named.slot == MapSlot::Emission && map.is_none() {
                    drawn.emissive = [0.0; 3];
                }
                drawn.set_map(named.slot, map);
            }
            if let Some(older) = specular_glossiness::of(json) {
                converter.convert(older, &mut drawn, data)?;
            }
            surfaces.insert(index, Surface { drawn, uvs });
        }
        Ok(Self(surfaces))
    }

    /// One of those that were read.
    pub fn get(&self, index: Option<usize>) -> &Surface {
        &self.0[&index]
    }
}

/// All of a material but its maps.
fn factors(index: Option<usize>, json: &json::Material) -> Material {
    let (pbr, extensions) = (&json.pbr_metallic_roughness, json.extensions.as_ref());
    let older = specular_glossiness::of(json);
    let colour = older.map_or(pbr.base_color_factor.0, |older| older.diffuse_factor.0);
    let [red, green, blue, alpha] = colour.map(|value| value.clamp(0.0, 1.0));
    let strength = extensions.and_then(|all| all.emissive_strength.as_ref());
    let strength = strength.map_or(1.0, |strength| strength.emissive_strength.0.clamp(0.0, 1e9));
    let (opacity, alpha_cutoff) = match valid(&json.alpha_mode) {
        Some(AlphaMode::Blend) => (alpha, None),
        Some(AlphaMode::Mask) => {
            let cutoff = json.alpha_cutoff.unwrap_or_default().0;
            (alpha, Some(cutoff.clamp(0.0, 2.0)))
        }
        _ => (1.0, Some(0.0)),
    };
    let [metallic, roughness] =
        [pbr.metallic_factor.0, pbr.roughness_factor.0].map(|value| value.clamp(0.0, 1.0));
    let plain = Material::default();
    Material {
        name: match (&json.name, index) {
            (Some(name), _) => name[..name.floor_char_boundary(LONGEST_NAME)].into(),
            (None, Some(index)) => format!("material{index}"),
            (None, None) => plain.name,
        },
        ambient: [red, green, blue],
        diffuse: [red, green, blue],
        emissive: (json.emissive_factor.0).map(|value| value.clamp(0.0, 1e9) * strength),
        opacity,
        alpha_cutoff,
        one_sided: !json.double_sided,
        unlit: extensions.is_some_and(|all| all.unlit.is_some()),
        metallic_roughness: Some(MetallicRoughness::new(metallic, roughness)),
        ..plain
    }
}
