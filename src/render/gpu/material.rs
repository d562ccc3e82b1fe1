//! Materials laid out as `shaders/shade.wgsl` declares them, and textures within the size limit.

use std::collections::HashSet;

use bytemuck::{Pod, Zeroable};

use crate::scene::{MipLevel, SharedMesh};
use crate::{Material, Texture, TextureMap};

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct MapRecord {
    scale: [f32; 2],
    offset: [f32; 2],
    pub first_level: u32,
    pub level_count: u32,
    pub size: u32,
    clamps: u32,
}

impl MapRecord {
    /// With nothing yet said of its place in an atlas.
    pub fn of(map: &TextureMap) -> Self {
        Self {
            scale: map.scale,
            offset: map.offset,
            clamps: map.clamp.into(),
            ..Self::default()
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct MaterialRecord {
    diffuse: [f32; 3],
    opacity: f32,
    specular: [f32; 3],
    shininess: f32,
    emissive: [f32; 3],
    pub first_user: u32,
    ambient: [f32; 3],
    padding: u32,
    maps: [MapRecord; 2],
}

impl MaterialRecord {
    pub fn of(material: &Material, record: impl Fn(&TextureMap) -> MapRecord) -> Self {
        let maps = [&material.colour_map, &material.opacity_map];
        Self {
            diffuse: material.diffuse,
            opacity: material.opacity,
            specular: material.specular,
            shininess: material.shininess,
            emissive: material.emissive,
            first_user: 0,
            ambient: material.ambient,
            padding: 0,
            maps: maps.map(|map| map.as_ref().map(&record).unwrap_or_default()),
        }
    }
}

/// A texture with the mip levels that the GPU has room for.
pub(crate) struct FittedTexture<'a> {
    pub texture: &'a Texture,
    /// Largest first; never empty.
    pub levels: &'a [MipLevel],
}

/// Each of the scene's textures once, without the levels that have a side that does not `fit`;
/// and a warning for each that lost any.
pub(crate) fn fit_textures(
    geometry: &SharedMesh,
    fits: impl Fn(u32) -> bool,
) -> (Vec<FittedTexture<'_>>, Vec<String>) {
    let (mut seen, mut fitted, mut warnings) = (HashSet::new(), Vec::new(), Vec::new());
    for material in &geometry.materials {
        for TextureMap { texture, .. } in material.maps() {
            if !seen.insert(texture.identity()) {
                continue;
            }
            let all = texture.levels();
            let first = all
                .iter()
                .position(|level| fits(level.width) && fits(level.height));
            let levels = &all[first.unwrap_or(all.len() - 1)..];
            if levels.len() < all.len() {
                warnings.push(format!(
                    "a {}x{} texture of the material {:?} is too large for the GPU, which draws \
                     it at {}x{}",
                    all[0].width, all[0].height, material.name, levels[0].width, levels[0].height
                ));
            }
            fitted.push(FittedTexture { texture, levels });
        }
    }
    (fitted, warnings)
}
