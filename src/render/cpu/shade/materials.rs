//! Materials and textures, laid out once for vector code.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use crate::render::cpu::lanes::Lanes;
use crate::scene::MipLevel;
use crate::{Material, Texture, TextureMap, srgb};

/// A colour's channels are stored as their square roots, from 0 to this. Ten bits of root keep
/// every sRGB byte apart, and squaring is far cheaper than sRGB's curve or a table.
const ROOT_SCALE: f32 = 1023.0;

/// A highlight below this is under a fiftieth of a byte's step, even in black.
const FAINTEST_HIGHLIGHT: f32 = 5e-6;

/// One kind of value, colour or alpha, for every texel of every mip level.
///
/// Each texel stands with the one above it, and each level has a border that repeats it, so the
/// four texels of any bilinear sample are four consecutive words: one load, with no wrapping.
pub(super) struct Texels {
    /// Colours are the bits of three packed roots; alphas are plain numbers.
    pub words: Vec<f32>,
    pub size: [i32; 2],
    pub last_level: i32,
    /// By level: the index in `words` of the sample whose lower left texel is (0, 0).
    pub starts: Lanes<i32>,
}

impl Texels {
    fn new(texture: &Texture, encode: impl Fn([u8; 4]) -> f32 + Sync) -> Self {
        let levels = texture.levels();
        let length =
            |level: &MipLevel| 2 * (level.width as usize + 2) * (level.height as usize + 1);
        let mut words = vec![0.0; levels.iter().map(length).sum()];
        let (mut starts, mut start) = (Lanes::default(), 0);
        for (index, level) in levels.iter().enumerate() {
            let (width, height) = (level.width as usize, level.height as usize);
            let pairs = words[start..start + length(level)].as_chunks_mut::<2>().0;
            pairs
                .par_chunks_mut(width + 2)
                .enumerate()
                .with_min_len(32)
                .for_each(|(y, row)| {
                    let rows =
                        [y + height - 1, y].map(|y| &level.texels[y % height * width..][..width]);
                    for (pair, x) in row
                        .iter_mut()
                        .zip([width - 1].into_iter().chain(0..width).chain([0]))
                    {
                        *pair = rows.map(|row| encode(row[x]));
                    }
                });
            starts.0[index] = (start + 2 * (width + 2) + 2) as i32;
            start += length(level);
        }
        let size = [levels[0].width as i32, levels[0].height as i32];
        Self {
            words,
            size,
            last_level: levels.len() as i32 - 1,
            starts,
        }
    }

    fn colours(texture: &Texture) -> Self {
        let root = |byte: usize| (srgb::decode_byte(byte as u8).sqrt() * ROOT_SCALE + 0.5) as u32;
        let roots: [u32; 256] = std::array::from_fn(root);
        Self::new(texture, |texel| {
            let [r, g, b, _] = texel.map(|byte| roots[usize::from(byte)]);
            f32::from_bits(r | g << 10 | b << 20)
        })
    }

    fn alphas(texture: &Texture) -> Self {
        Self::new(texture, |texel| srgb::decode_rgba(texel).w)
    }
}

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
    /// `Kd`; with a colour map, over the square of what a full channel is worth in a texel's word.
    pub(super) diffuse: [f32; 3],
    pub(super) colour: Option<FastMap>,
    /// The maps with any alpha below 1.
    pub(super) alphas: Vec<FastMap>,
    /// Under lights that sum to 1 or less, no highlight shows below this alignment.
    pub(super) faintest: f32,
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
        let full = |channel: usize| match material.colour_map {
            Some(_) => ROOT_SCALE * (1 << (10 * channel)) as f32,
            None => 1.0,
        };
        FastMaterial {
            diffuse: std::array::from_fn(|k| material.diffuse[k] / (full(k) * full(k))),
            is_transparent: material.is_transparent(),
            has_cutouts: material.has_cutouts(),
            has_maps: material.maps().next().is_some(),
            colour: material.colour_map.as_ref().map(|map| prepare(map, false)),
            alphas: material
                .maps()
                .filter(|map| map.texture.has_alpha())
                .map(|map| prepare(map, true))
                .collect(),
            faintest: libm::powf(FAINTEST_HIGHLIGHT / brightest, 1.0 / material.shininess),
        }
    };
    materials.iter().map(fast).collect()
}
