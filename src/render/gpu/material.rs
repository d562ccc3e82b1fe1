//! Materials laid out as `shaders/shade.wgsl` declares them, and textures within the size limit.

use std::collections::HashSet;

use bytemuck::{Pod, Zeroable};

use super::scene::GpuTopology;
use crate::render::PhongGloss;
use crate::scene::{Encoding, MipLevel};
use crate::{MapSlot, Material, Texture, TextureMap};

/// The slots whose maps a shader reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Slots([bool; MapSlot::COUNT]);

impl Slots {
    pub fn such_that(is_in: impl Fn(MapSlot) -> bool) -> Self {
        Self(std::array::from_fn(|k| is_in(MapSlot::ALL[k])))
    }

    pub fn has(self, slot: MapSlot) -> bool {
        self.0[slot as usize]
    }

    /// WGSL constants: `NORMAL_MAP` is a slot's index, and `HAS_NORMAL_MAP` whether it is read.
    pub fn constants(self) -> String {
        let of_slot = |&slot: &MapSlot| {
            let (name, index, has) = (slot.name().to_uppercase(), slot as u32, self.has(slot));
            format!("const {name}_MAP = {index}u;\nconst HAS_{name}_MAP = {has};\n")
        };
        let slots: String = MapSlot::ALL.iter().map(of_slot).collect();
        format!("const MAP_SLOTS = {}u;\n{slots}", MapSlot::COUNT)
    }

    /// A WGSL array of `read` for each of these slots, and `otherwise` for the rest. WGSL has no
    /// arrays of textures, and wgpu's loops are not unrolled, so the reads are written out.
    pub fn array(self, read: impl Fn(MapSlot) -> String, otherwise: &str) -> String {
        let entry = |&slot: &MapSlot| match self.has(slot) {
            true => read(slot),
            false => otherwise.into(),
        };
        let entries: Vec<_> = MapSlot::ALL.iter().map(entry).collect();
        format!("array({})", entries.join(", "))
    }
}

pub(crate) fn texture_format(encoding: Encoding) -> wgpu::TextureFormat {
    match encoding {
        Encoding::Srgb => wgpu::TextureFormat::Rgba8UnormSrgb,
        Encoding::Linear => wgpu::TextureFormat::Rgba8Unorm,
    }
}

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
    metallic: f32,
    roughness: f32,
    tilt: [f32; 2],
    gloss: [f32; 2],
    occlusion_strength: f32,
    is_metallic_roughness: u32,
    maps: [MapRecord; MapSlot::COUNT],
}

impl MaterialRecord {
    pub fn of(material: &Material, record: impl Fn(&TextureMap) -> MapRecord) -> Self {
        // As `View::alpha_cutoff` has it, but never negative.
        let own_cutoff = |cutoff: f32| (cutoff / material.opacity).clamp(0.0, 2.0);
        let (model, gloss) = (material.metallic_roughness, PhongGloss::of(material));
        Self {
            diffuse: material.diffuse,
            opacity: material.opacity,
            specular: material.specular,
            shininess: material.shininess,
            emissive: material.emissive,
            alpha_cutoff: material.alpha_cutoff.map_or(-1.0, own_cutoff),
            ambient: material.ambient,
            is_unlit: material.unlit.into(),
            metallic: model.map_or(0.0, |model| model.metallic),
            roughness: model.map_or(gloss.roughness, |model| model.roughness),
            tilt: (material.map(MapSlot::Normal)).map_or([0.0; 2], TextureMap::tilt),
            gloss: [gloss.head_on, gloss.edge_on],
            occlusion_strength: (material.map(MapSlot::Occlusion)).map_or(0.0, |map| map.strength),
            is_metallic_roughness: model.is_some().into(),
            maps: std::array::from_fn(|k| {
                (material.map(MapSlot::ALL[k]).map(&record)).unwrap_or_default()
            }),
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
