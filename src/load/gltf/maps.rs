//! The maps that a material names, and how each lies on the surface.

use glam::{Affine2, Vec2};
use gltf_json::texture::{Info, MagFilter, MinFilter, WrappingMode};
use gltf_json::{self as json, Index};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::Outcome;
use super::document::{BASIS, Document, TEXTURE_TRANSFORM, WEBP, extension, item, valid};
use super::specular_glossiness;
use crate::{MapSlot, Texture, TextureFilter, TextureMap, Wrap};

/// A map before its image is read.
pub(super) struct NamedMap {
    pub slot: MapSlot,
    pub image: usize,
    pub uvs: Uvs,
    wrap: [Wrap; 2],
    filter: TextureFilter,
    strength: f32,
}

/// Which of a primitive's texture coordinates are used, and how they are moved.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Uvs {
    pub set: u32,
    /// Of the file's UVs, in which v = 0 is the top.
    pub transform: Affine2,
}

impl NamedMap {
    /// For a mesh whose vertices have `uvs`. `None` if no scale and offset take those to its own.
    pub fn laid_on(&self, uvs: Uvs, texture: Texture) -> Option<TextureMap> {
        let (mut scale, mut offset) = (Vec2::ONE, Vec2::ZERO);
        if self.uvs != uvs {
            let turn_over = Affine2::from_cols(Vec2::X, Vec2::NEG_Y, Vec2::Y);
            let change = turn_over * self.uvs.transform * uvs.transform.inverse() * turn_over;
            let [[across, shear_v], [shear_u, up]] = change.matrix2.to_cols_array_2d();
            (scale, offset) = (Vec2::new(across, up), change.translation);
            let is_upright = shear_u.abs().max(shear_v.abs()) <= 1e-5 * scale.abs().max_element();
            if self.uvs.set != uvs.set || !is_upright || !change.is_finite() {
                return None;
            }
        }
        Some(TextureMap {
            scale: scale.into(),
            offset: offset.into(),
            wrap: self.wrap,
            filter: self.filter,
            strength: self.strength,
            ..texture.into()
        })
    }
}

/// A texture, its set of UVs, its strength, and the extensions that go with it.
type Cited<'a> = (
    Index<json::Texture>,
    u32,
    f32,
    Option<&'a Map<String, Value>>,
);

fn cited(info: &Option<Info>) -> Option<Cited<'_>> {
    let info = info.as_ref()?;
    let extensions = info.extensions.as_ref().map(|all| &all.others);
    Some((info.index, info.tex_coord, 1.0, extensions))
}

/// A material's maps, those that show most first. A specular-glossiness map takes the slot of the
/// highlight's colour until it is converted.
pub(super) fn of(document: &Document, json: &json::Material) -> Outcome<Vec<NamedMap>> {
    let (pbr, older) = (&json.pbr_metallic_roughness, specular_glossiness::of(json));
    let colour = older.map_or(&pbr.base_color_texture, |older| &older.diffuse_texture);
    let both = cited(&pbr.metallic_roughness_texture).filter(|_| older.is_none());
    let normal = json.normal_texture.as_ref().map(|map| {
        let extensions = map.extensions.as_ref().map(|all| &all.others);
        (
            map.index,
            map.tex_coord,
            map.scale.clamp(-1e6, 1e6),
            extensions,
        )
    });
    let occlusion = json.occlusion_texture.as_ref().map(|map| {
        let extensions = map.extensions.as_ref().map(|all| &all.others);
        (
            map.index,
            map.tex_coord,
            map.strength.0.clamp(0.0, 1.0),
            extensions,
        )
    });
    let specular = older.and_then(|older| cited(&older.specular_glossiness_texture));
    let slots = [
        (MapSlot::Colour, cited(colour)),
        (MapSlot::Emission, cited(&json.emissive_texture)),
        (MapSlot::Normal, normal),
        (MapSlot::Specular, specular),
        (MapSlot::Roughness, both),
        (MapSlot::Metallic, both),
        (MapSlot::Occlusion, occlusion),
    ];
    let mut maps = Vec::new();
    for (slot, cited) in slots {
        let Some((texture, set, strength, extensions)) = cited else {
            continue;
        };
        let texture = item(&document.textures, texture.value(), "texture")?;
        if let Some(image) = image_of(texture)? {
            let transform: Option<TextureTransform> = extension(extensions, TEXTURE_TRANSFORM)?;
            let (wrap, filter) = sampler_of(document, texture)?;
            maps.push(NamedMap {
                slot,
                image,
                uvs: transform.unwrap_or_default().applied_to(set),
                wrap,
                filter,
                strength,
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

impl TextureTransform {
    fn applied_to(self, set: u32) -> Uvs {
        let scale = self.scale.map_or(Vec2::ONE, Vec2::from);
        // With v downward, an angle that looks counter-clockwise is negative.
        let transform =
            Affine2::from_scale_angle_translation(scale, -self.rotation, self.offset.into());
        Uvs {
            set: self.tex_coord.unwrap_or(set),
            transform,
        }
    }
}

fn sampler_of(document: &Document, texture: &json::Texture) -> Outcome<([Wrap; 2], TextureFilter)> {
    let default = json::texture::Sampler::default();
    let sampler = texture.sampler.map_or(Ok(&default), |index| {
        item(&document.samplers, index.value(), "sampler")
    })?;
    let wrap = [&sampler.wrap_s, &sampler.wrap_t].map(|mode| match valid(mode) {
        Some(WrappingMode::ClampToEdge) => Wrap::Clamp,
        Some(WrappingMode::MirroredRepeat) => Wrap::Mirror,
        _ => Wrap::Repeat,
    });
    let filter = match (
        sampler.mag_filter.as_ref().and_then(valid),
        sampler.min_filter.as_ref().and_then(valid),
    ) {
        (Some(MagFilter::Nearest), _) => TextureFilter::Nearest,
        (_, Some(MinFilter::Nearest | MinFilter::Linear)) => TextureFilter::Bilinear,
        _ => TextureFilter::Trilinear,
    };
    Ok((wrap, filter))
}
