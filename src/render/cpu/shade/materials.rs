//! Materials, laid out once for vector code.

use std::collections::HashMap;
use std::sync::Arc;

use super::texels::{Texels, WHITE, WHOLE_WEIGHT};
use crate::{Material, TextureMap};

/// A highlight below this is under a fiftieth of a byte's step, even in black.
const FAINTEST_HIGHLIGHT: f32 = 5e-6;

pub(super) struct FastMap {
    pub texels: Arc<Texels>,
    pub scale: [f32; 2],
    pub offset: [f32; 2],
    /// For one unit of the mesh's u and v.
    pub texels_in_unit: [f32; 2],
    pub clamp: bool,
}

/// What the shader needs beside a [`Material`].
pub(in crate::render::cpu) struct FastMaterial {
    pub is_transparent: bool,
    pub has_cutouts: bool,
    pub has_maps: bool,
    /// `Kd`; with a colour map, over what a full channel comes to when filtered.
    pub(super) diffuse: [f32; 3],
    pub(super) colour: Option<FastMap>,
    /// The maps with any alpha below 1.
    pub(super) alphas: Vec<FastMap>,
    /// Under lights that sum to 1 or less, no highlight shows below this alignment.
    pub(super) highlight_cutoff: f32,
}

pub(in crate::render::cpu) fn prepare_materials(materials: &[Material]) -> Vec<FastMaterial> {
    let mut prepared: HashMap<(usize, bool), Arc<Texels>> = HashMap::new();
    let mut prepare = |map: &TextureMap, is_alpha: bool| {
        let build = if is_alpha {
            Texels::alphas
        } else {
            Texels::colours
        };
        let entry = prepared.entry((map.texture.identity(), is_alpha));
        let texels = entry
            .or_insert_with(|| Arc::new(build(&map.texture)))
            .clone();
        FastMap {
            texels_in_unit: [0, 1].map(|k| map.scale[k] * texels.size[k] as f32),
            texels,
            scale: map.scale,
            offset: map.offset,
            clamp: map.clamp,
        }
    };
    let fast = |material: &Material| {
        let brightest = material
            .specular
            .into_iter()
            .map(f32::abs)
            .fold(0.0, f32::max);
        let full = match material.colour_map {
            Some(_) => WHITE * WHOLE_WEIGHT,
            None => 1.0,
        };
        FastMaterial {
            diffuse: material.diffuse.map(|channel| channel / full),
            is_transparent: material.is_transparent(),
            has_cutouts: material.has_cutouts(),
            has_maps: material.maps().next().is_some(),
            colour: material.colour_map.as_ref().map(|map| prepare(map, false)),
            alphas: material
                .maps()
                .filter(|map| map.texture.has_alpha())
                .map(|map| prepare(map, true))
                .collect(),
            highlight_cutoff: libm::powf(FAINTEST_HIGHLIGHT / brightest, 1.0 / material.shininess),
        }
    };
    materials.iter().map(fast).collect()
}
