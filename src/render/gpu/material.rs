//! Materials laid out as `shaders/shade.wgsl` declares them, and textures within the size limit.

use std::collections::HashSet;

use bytemuck::{Pod, Zeroable};

use super::scene::GpuTopology;
use crate::scene::MipLevel;
use crate::{Material, Texture, TextureMap};

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct MapRecord {
    scale: [f32; 2],
    offset: [f32; 2],
    pub first_level: u32,
    pub level_count: u32,
    pub size: u32,
    sampling: u32,
}

impl MapRecord {
    /// With nothing yet said of its place in an atlas.
    pub fn of(map: &TextureMap) -> Self {
        let [wrap_u, wrap_v] = map.wraps();
        Self {
            scale: map.scale,
            offset: map.offset,
            sampling: wrap_u as u32 | (wrap_v as u32) << 8 | (map.filter as u32) << 16,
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
    alpha_cutoff: f32,
    ambient: [f32; 3],
    is_unlit: u32,
    maps: [MapRecord; 2],
}

impl MaterialRecord {
    pub fn of(material: &Material, record: impl Fn(&TextureMap) -> MapRecord) -> Self {
        // As `View::alpha_cutoff` has it, but never negative.
        let own_cutoff = |cutoff: f32| (cutoff / material.opacity).clamp(0.0, 2.0);
        let maps = [&material.colour_map, &material.opacity_map];
        Self {
            diffuse: material.diffuse,
            opacity: material.opacity,
            specular: material.specular,
            shininess: material.shininess,
            emissive: material.emissive,
            alpha_cutoff: material.alpha_cutoff.map_or(-1.0, own_cutoff),
            ambient: material.ambient,
            is_unlit: material.unlit.into(),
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
pub(crate) fn fit_textures<'a>(
    topologies: &[&'a GpuTopology],
    fits: impl Fn(u32) -> bool,
) -> (Vec<FittedTexture<'a>>, Vec<String>) {
    let (mut seen, mut fitted, mut warnings) = (HashSet::new(), Vec::new(), Vec::new());
    for material in topologies
        .iter()
        .flat_map(|topology| &topology.source.materials)
    {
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
