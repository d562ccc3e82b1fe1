//! The materials in use, as metallic-roughness ones and as the Phong ones that are drawn.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, Vec4};
use gltf_json::extensions::material::PbrSpecularGlossiness;
use gltf_json::material::AlphaMode;
use gltf_json::texture::{Info, MagFilter, MinFilter, WrappingMode};
use gltf_json::{self as json, Index};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::Outcome;
use super::data::Data;
use super::document::{BASIS, Document, TEXTURE_TRANSFORM, WEBP, extension, item, valid};
use super::images::Images;
use super::uri::Fetcher;
use crate::load::LONGEST_NAME;
use crate::load::loader::Loader;
use crate::scene::{MapSlot, MetallicRoughness, Sampling, StoredMap};
use crate::{Material, TextureFilter, TextureMap, Wrap};

/// By the file's numbers. `None` is glTF's default material.
pub(super) struct Materials(HashMap<Option<usize>, Surface>);

pub(super) struct Surface {
    pub drawn: Material,
    /// The set of UVs that its texture uses, and their transform.
    pub uvs: (u32, Affine2),
}

/// A map before its image is read.
struct NamedMap {
    slot: MapSlot,
    image: usize,
    sampling: Sampling,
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
            described.push((index, json, factors(json), named_maps(document, json)?));
        }
        let wanted = described
            .iter()
            .flat_map(|(.., maps)| maps)
            .map(|map| map.image)
            .collect();
        let images = Images::fetch(wanted, data, fetcher, loader)?;
        let mut drawn_maps = Vec::new();
        for (_, _, material, maps) in &mut described {
            let stored = |map: &NamedMap| {
                Some(StoredMap {
                    slot: map.slot,
                    image: images.file(map.image)?,
                    sampling: map.sampling,
                })
            };
            material.maps = maps.iter().filter_map(stored).collect();
            // An emission whose map is missing must not light the whole surface.
            if maps.iter().any(|map| map.slot == MapSlot::Emission)
                && !material.has_map(MapSlot::Emission)
            {
                material.emission = Vec3::ZERO;
            }
            let drawn = maps.iter().find(|map| map.slot == material.phong_map());
            drawn_maps.push(drawn.map(|map| (map.image, map.sampling)));
        }
        let textures = images.decode(
            &drawn_maps
                .iter()
                .flatten()
                .map(|&(image, _)| image)
                .collect(),
            data,
            loader,
        );
        let surfaces =
            described
                .into_iter()
                .zip(drawn_maps)
                .map(|((index, json, material, _), map)| {
                    let mut drawn = Arc::new(material).nearest_phong();
                    drawn.name = match (&json.name, index) {
                        (Some(name), _) => name[..name.floor_char_boundary(LONGEST_NAME)].into(),
                        (None, Some(index)) => format!("material{index}"),
                        (None, None) => drawn.name,
                    };
                    drawn.one_sided = !json.double_sided;
                    drawn.unlit |= json
                        .extensions
                        .as_ref()
                        .is_some_and(|all| all.unlit.is_some());
                    (drawn.opacity, drawn.alpha_cutoff) = match valid(&json.alpha_mode) {
                        Some(AlphaMode::Blend) => (drawn.opacity, None),
                        Some(AlphaMode::Mask) => (
                            drawn.opacity,
                            Some(json.alpha_cutoff.unwrap_or_default().0.clamp(0.0, 2.0)),
                        ),
                        _ => (1.0, Some(0.0)),
                    };
                    drawn.colour_map = map.and_then(|(image, Sampling { wrap, filter, .. })| {
                        Some(TextureMap {
                            wrap,
                            filter,
                            ..textures.get(&image)?.clone().into()
                        })
                    });
                    let uvs = map
                        .map(|(_, sampling)| (sampling.uv_set, sampling.transform))
                        .unwrap_or_default();
                    (index, Surface { drawn, uvs })
                });
        Ok(Self(surfaces.collect()))
    }

    /// One of those that were read.
    pub fn get(&self, index: Option<usize>) -> &Surface {
        &self.0[&index]
    }
}

fn specular_glossiness(json: &json::Material) -> Option<&PbrSpecularGlossiness> {
    json.extensions.as_ref()?.pbr_specular_glossiness.as_ref()
}

/// All of a material but its maps.
fn factors(json: &json::Material) -> MetallicRoughness {
    let (pbr, share) = (&json.pbr_metallic_roughness, |value: f32| {
        value.clamp(0.0, 1.0)
    });
    let strength = json
        .extensions
        .as_ref()
        .and_then(|all| all.emissive_strength.as_ref());
    let strength = strength.map_or(1.0, |strength| strength.emissive_strength.0.clamp(0.0, 1e9));
    let mut material = MetallicRoughness {
        base_colour: Vec4::from(pbr.base_color_factor.0.map(share)),
        metallic: share(pbr.metallic_factor.0),
        roughness: share(pbr.roughness_factor.0),
        emission: Vec3::from(json.emissive_factor.0.map(|value| value.clamp(0.0, 1e9))) * strength,
        normal_scale: json.normal_texture.as_ref().map_or(1.0, |map| map.scale),
        occlusion_strength: json
            .occlusion_texture
            .as_ref()
            .map_or(1.0, |map| share(map.strength.0)),
        maps: Vec::new(),
    };
    if let Some(other) = specular_glossiness(json) {
        let (diffuse, specular) = (
            Vec4::from(other.diffuse_factor.0.map(share)),
            Vec3::from(other.specular_factor.0.map(share)),
        );
        // Under a map the factors are only bounds, mostly 1, and say nothing of what is metal.
        let is_mapped = other.specular_glossiness_texture.is_some();
        material.roughness = if is_mapped {
            1.0
        } else {
            1.0 - share(other.glossiness_factor.0)
        };
        (material.base_colour, material.metallic) = (diffuse, 0.0);
        if !is_mapped && other.diffuse_texture.is_none() {
            material.set_from_specular(diffuse, specular);
        }
    }
    material
}

fn named_maps(document: &Document, json: &json::Material) -> Outcome<Vec<NamedMap>> {
    type Cited<'a> = (Index<json::Texture>, u32, Option<&'a Map<String, Value>>);
    fn cited(info: &Option<Info>) -> Option<Cited<'_>> {
        info.as_ref().map(|info| {
            (
                info.index,
                info.tex_coord,
                info.extensions.as_ref().map(|all| &all.others),
            )
        })
    }
    let (pbr, other) = (&json.pbr_metallic_roughness, specular_glossiness(json));
    let (normal, occlusion) = (
        json.normal_texture.as_ref(),
        json.occlusion_texture.as_ref(),
    );
    let slots = [
        (
            MapSlot::BaseColour,
            cited(other.map_or(&pbr.base_color_texture, |other| &other.diffuse_texture)),
        ),
        (MapSlot::Emission, cited(&json.emissive_texture)),
        (
            MapSlot::Normal,
            normal.map(|map| {
                (
                    map.index,
                    map.tex_coord,
                    map.extensions.as_ref().map(|all| &all.others),
                )
            }),
        ),
        (
            MapSlot::Occlusion,
            occlusion.map(|map| {
                (
                    map.index,
                    map.tex_coord,
                    map.extensions.as_ref().map(|all| &all.others),
                )
            }),
        ),
        match other {
            Some(other) => (
                MapSlot::SpecularGlossiness,
                cited(&other.specular_glossiness_texture),
            ),
            None => (
                MapSlot::MetallicRoughness,
                cited(&pbr.metallic_roughness_texture),
            ),
        },
    ];
    let mut maps = Vec::new();
    for (slot, cited) in slots {
        let Some((texture, uv_set, extensions)) = cited else {
            continue;
        };
        let texture = item(&document.textures, texture.value(), "texture")?;
        if let Some(image) = image_of(texture)? {
            let transform = extension(extensions, TEXTURE_TRANSFORM)?.unwrap_or_default();
            maps.push(NamedMap {
                slot,
                image,
                sampling: sampling(document, texture, uv_set, transform)?,
            });
        }
    }
    Ok(maps)
}

/// `None` if only an extension that is not read names one.
fn image_of(texture: &json::Texture) -> Outcome<Option<usize>> {
    #[derive(Deserialize)]
    struct Alternative {
        source: Option<usize>,
    }
    for name in [WEBP, BASIS] {
        if let Some(Alternative {
            source: Some(source),
        }) = extension(texture.extensions.as_ref().map(|all| &all.others), name)?
        {
            return Ok(Some(source));
        }
    }
    Ok(Some(texture.source.value()).filter(|&source| source != u32::MAX as usize))
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct TextureTransform {
    offset: [f32; 2],
    rotation: f32,
    scale: Option<[f32; 2]>,
    tex_coord: Option<u32>,
}

fn sampling(
    document: &Document,
    texture: &json::Texture,
    uv_set: u32,
    transform: TextureTransform,
) -> Outcome<Sampling> {
    let default = json::texture::Sampler::default();
    let sampler = texture.sampler.map_or(Ok(&default), |index| {
        item(&document.samplers, index.value(), "sampler")
    })?;
    let TextureTransform {
        offset,
        rotation,
        scale,
        tex_coord,
    } = transform;
    Ok(Sampling {
        uv_set: tex_coord.unwrap_or(uv_set),
        // With v downward, an angle that looks counter-clockwise is negative.
        transform: Affine2::from_scale_angle_translation(
            scale.map_or(Vec2::ONE, Vec2::from),
            -rotation,
            offset.into(),
        ),
        wrap: [&sampler.wrap_s, &sampler.wrap_t].map(|mode| match valid(mode) {
            Some(WrappingMode::ClampToEdge) => Wrap::Clamp,
            Some(WrappingMode::MirroredRepeat) => Wrap::Mirror,
            _ => Wrap::Repeat,
        }),
        filter: match (
            sampler.mag_filter.as_ref().and_then(valid),
            sampler.min_filter.as_ref().and_then(valid),
        ) {
            (Some(MagFilter::Nearest), _) => TextureFilter::Nearest,
            (_, Some(MinFilter::Nearest | MinFilter::Linear)) => TextureFilter::Bilinear,
            _ => TextureFilter::Trilinear,
        },
    })
}
