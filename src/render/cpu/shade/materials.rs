//! Materials, laid out once for vector code.

use std::sync::Arc;

use super::texels::{Texels, WHITE, WHOLE_WEIGHT};
use crate::base::memory::{self, OutOfMemory};
use crate::{Material, TextureFilter, TextureMap, Wrap};

/// A highlight below this is under a fiftieth of a byte's step, even in black.
const FAINTEST_HIGHLIGHT: f32 = 5e-6;

pub(super) struct FastMap {
    pub texels: Arc<Texels>,
    pub scale: [f32; 2],
    pub offset: [f32; 2],
    /// Texels per unit of the mesh's u and v; 0 turns mipmapping off.
    pub texels_in_unit: [f32; 2],
    pub wrap: [Wrap; 2],
    pub is_nearest: bool,
    /// The common case, tested with one branch: repeats on both axes, and is not nearest-filtered.
    pub is_usual: bool,
}

/// A [`Material`], with what the shader needs beside it.
pub(in crate::render::cpu) struct FastMaterial {
    pub plain: Material,
    pub is_transparent: bool,
    pub has_cutouts: bool,
    pub has_maps: bool,
    /// `Kd`. With a colour map, it is divided by the fixed-point scale of filtered texels.
    pub(super) diffuse: [f32; 3],
    pub(super) colour: Option<FastMap>,
    /// The maps with any alpha below 1.
    pub(super) alphas: Vec<FastMap>,
    /// Under lights that sum to 1 or less, no highlight shows below this alignment.
    pub(super) highlight_cutoff: f32,
}

impl FastMap {
    /// For the map's colours, or for its alphas. The texture keeps either for its next user.
    fn of(map: &TextureMap, is_alpha: bool) -> Result<Self, OutOfMemory> {
        let build = if is_alpha {
            Texels::alphas
        } else {
            Texels::colours
        };
        let slot = &map.texture.prepared()[usize::from(is_alpha)];
        let texels = slot
            .get_or_prepare(|| build(&map.texture).map(Arc::new))?
            .clone();
        let has_mipmaps = f32::from(map.filter == TextureFilter::Trilinear);
        let is_nearest = map.filter == TextureFilter::Nearest;
        Ok(Self {
            texels_in_unit: [0, 1].map(|k| map.scale[k] * texels.size[k] as f32 * has_mipmaps),
            texels,
            scale: map.scale,
            offset: map.offset,
            wrap: map.wraps(),
            is_nearest,
            is_usual: map.wraps() == [Wrap::Repeat; 2] && !is_nearest,
        })
    }
}

pub(in crate::render::cpu) fn prepare_materials(
    materials: &[Material],
) -> Result<Vec<FastMaterial>, OutOfMemory> {
    let mut prepared = memory::with_capacity(materials.len())?;
    for material in materials {
        let brightest = material
            .specular
            .into_iter()
            .map(f32::abs)
            .fold(0.0, f32::max);
        let full = if material.colour_map.is_some() {
            WHITE * WHOLE_WEIGHT
        } else {
            1.0
        };
        let alphas = material
            .maps()
            .filter(|map| material.has_cutouts() && map.texture.has_alpha());
        prepared.push(FastMaterial {
            plain: material.clone(),
            diffuse: material.diffuse.map(|channel| channel / full),
            is_transparent: material.is_transparent(),
            has_cutouts: material.has_cutouts(),
            has_maps: material.maps().next().is_some(),
            colour: material
                .colour_map
                .as_ref()
                .map(|map| FastMap::of(map, false))
                .transpose()?,
            alphas: alphas
                .map(|map| FastMap::of(map, true))
                .collect::<Result<_, _>>()?,
            highlight_cutoff: libm::powf(FAINTEST_HIGHLIGHT / brightest, 1.0 / material.shininess),
        });
    }
    Ok(prepared)
}
