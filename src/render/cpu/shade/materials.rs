//! Materials, laid out once for vector code.

use super::looks::Looks;
use super::texture::FastMap;
use crate::base::memory::{self, OutOfMemory};
use crate::{Material, TextureFilter};

/// A highlight below this is under a fiftieth of a byte's step, even in black.
const FAINTEST_HIGHLIGHT: f32 = 5e-6;

/// A [`Material`], with what the shader needs beside it.
pub(in crate::render::cpu) struct FastMaterial {
    pub plain: Material,
    pub is_transparent: bool,
    pub has_cutouts: bool,
    pub has_maps: bool,
    pub(super) colour: Option<FastMap>,
    /// The maps with any alpha below 1.
    pub(super) alphas: Vec<FastMap>,
    pub(super) looks: Looks,
    /// Under lights that sum to 1 or less, no highlight shows below this alignment.
    pub(super) highlight_cutoff: f32,
}

pub(in crate::render::cpu) fn prepare_materials(
    materials: &[Material],
    filter: Option<TextureFilter>,
) -> Result<Vec<FastMaterial>, OutOfMemory> {
    let mut prepared = memory::with_capacity(materials.len())?;
    for material in materials {
        let material = &material.filtered(filter);
        let brightest = material
            .specular
            .into_iter()
            .map(f32::abs)
            .fold(0.0, f32::max);
        let alphas = material
            .alpha_maps()
            .filter(|map| material.has_cutouts() && map.texture.has_alpha());
        prepared.push(FastMaterial {
            plain: material.clone(),
            is_transparent: material.is_transparent(),
            has_cutouts: material.has_cutouts(),
            has_maps: material.maps().next().is_some(),
            colour: material.colour_map.as_ref().map(FastMap::of),
            alphas: alphas.map(FastMap::of).collect(),
            looks: Looks::of(material),
            highlight_cutoff: libm::powf(FAINTEST_HIGHLIGHT / brightest, 1.0 / material.shininess),
        });
    }
    Ok(prepared)
}
