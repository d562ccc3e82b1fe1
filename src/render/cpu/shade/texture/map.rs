//! A texture map as the sampler reads it, and where a job's pixels fall in it.

use fearless_simd::prelude::*;

use super::fetch::Levels;
use crate::render::cpu::lanes::{
    Floats, Ints, Lanes, MultiplyAdd, at_least, each, floats, polynomial,
};
use crate::render::cpu::shade::job::Job;
use crate::render::cpu::shuffle::permute;
use crate::render::rules::interpolate::LOG2_TERMS;
use crate::scene::Encoding;
use crate::{Texture, TextureFilter, TextureMap, Wrap};

#[derive(PartialEq)]
pub(in crate::render::cpu::shade) struct FastMap {
    pub(super) texture: Texture,
    /// Whether the bytes are plain numbers, and not sRGB.
    pub(super) is_linear: bool,
    pub(super) layout: Layout,
}

/// All that decides which texels a pixel reads, and with what weights.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Layout {
    size: [i32; 2],
    last_level: i32,
    /// By level: the index of its texel (0, 0).
    starts: Lanes<i32>,
    scale: [f32; 2],
    offset: [f32; 2],
    /// Texels per unit of the mesh's u and v; 0 turns mipmapping off.
    texels_in_unit: [f32; 2],
    wrap: [Wrap; 2],
    is_nearest: bool,
}

impl FastMap {
    pub fn of(map: &TextureMap) -> Self {
        let levels = map.texture.levels();
        let size = [levels[0].width as i32, levels[0].height as i32];
        let has_mipmaps = f32::from(map.filter == TextureFilter::Trilinear);
        Self {
            texture: map.texture.clone(),
            is_linear: map.texture.encoding() == Encoding::Linear,
            layout: Layout {
                size,
                last_level: levels.len() as i32 - 1,
                starts: Lanes(std::array::from_fn(|k| {
                    levels.get(k).map_or(0, |level| level.start as i32)
                })),
                scale: map.scale,
                offset: map.offset,
                texels_in_unit: [0, 1].map(|k| map.scale[k] * size[k] as f32 * has_mipmaps),
                wrap: map.wraps(),
                is_nearest: map.filter == TextureFilter::Nearest,
            },
        }
    }
}

/// Each step rounds as `reference::texture` does, which the alpha test relies on.
impl Layout {
    /// Whether it repeats on both axes and is not nearest-filtered.
    #[inline(always)]
    pub fn is_usual(&self) -> bool {
        self.wrap == [Wrap::Repeat; 2] && !self.is_nearest
    }

    /// The same for a usual layout, but with constants that let the compiler drop the branches.
    #[inline(always)]
    pub fn as_usual(&self) -> Self {
        Self {
            wrap: [Wrap::Repeat; 2],
            is_nearest: false,
            ..*self
        }
    }

    /// The square of the longer side of each pixel's footprint, in texels.
    #[inline(always)]
    pub fn footprint_squared<S: Simd>(&self, simd: S, job: &Job) -> Floats<S> {
        let [x, y] = each!(axis < 2 => {
            let [u, v] = each!(k < 2 => job.uv_steps[axis][k].get(simd) * self.texels_in_unit[k]);
            u * u + v * v
        });
        at_least(x, y)
    }

    #[inline(always)]
    pub fn mip_level<S: Simd>(&self, footprint_squared: Floats<S>) -> Floats<S> {
        (log2(at_least(footprint_squared, 1.0)) * 0.5).min(self.last_level as f32)
    }

    /// From 0 to 1, unless the map is clamped.
    #[inline(always)]
    pub fn wrapped_uv<S: Simd>(&self, simd: S, job: &Job) -> [Floats<S>; 2] {
        each!(k < 2 => {
            let moved = job.uv[k].get(simd) * self.scale[k] + self.offset[k];
            let within = match self.wrap[k] {
                Wrap::Repeat => moved - moved.floor(),
                Wrap::Clamp => moved,
                Wrap::Mirror => (moved - (moved * 0.5).round_ties_even() * 2.0).abs(),
            };
            at_least(within, 0.0)
        })
    }

    /// One level for every lane.
    #[inline(always)]
    pub fn level<S: Simd>(&self, simd: S, level: i32) -> Levels<S> {
        let level = level.min(self.last_level);
        let size = each!(k < 2 => (self.size[k] >> level).max(1));
        Levels {
            size: each!(k < 2 => Ints::splat(simd, size[k])),
            start: self.starts.splat(simd, level as usize),
            shared_stride: Some(size[0] as usize + 2),
        }
    }

    /// A level for each lane.
    #[inline(always)]
    pub fn levels<S: Simd>(&self, levels: Ints<S>) -> Levels<S> {
        let (simd, levels) = (levels.simd, levels.min(self.last_level));
        Levels {
            size: each!(k < 2 => (Ints::splat(simd, self.size[k]) >> levels).max(1)),
            start: permute(self.starts.get(simd), levels),
            shared_stride: None,
        }
    }

    /// [`position`](Self::position), with sixteen bits after the point.
    #[inline(always)]
    pub fn fixed_position<S: Simd>(&self, uv: [Floats<S>; 2], size: [Ints<S>; 2]) -> [Ints<S>; 2] {
        if self.is_usual() {
            return each!(k < 2 => uv[k].times_plus(floats(size[k] << 16), -32_768.0).to_int());
        }
        let position = self.position(uv, size);
        each!(k < 2 => (position[k] * 65_536.0).to_int())
    }

    /// Where `uv` is on a level of this size, in texels from the centre of the first.
    #[inline(always)]
    pub fn position<S: Simd>(&self, uv: [Floats<S>; 2], size: [Ints<S>; 2]) -> [Floats<S>; 2] {
        each!(k < 2 => {
            let texels = uv[k] * floats(size[k]);
            match self.wrap[k] {
                _ if self.is_nearest => texels.floor().min(floats(size[k] - 1)),
                Wrap::Repeat => texels - 0.5,
                Wrap::Clamp | Wrap::Mirror => (texels - 0.5).max(0.0).min(floats(size[k] - 1)),
            }
        })
    }
}

/// As `rules::interpolate::log2`.
#[inline(always)]
fn log2<S: Simd>(x: Floats<S>) -> Floats<S> {
    let bits: Ints<S> = x.bitcast();
    let t = ((bits & 0x007f_ffff) | 1f32.to_bits() as i32).bitcast::<Floats<S>>() - 1.0;
    floats((bits >> 23) - 127) + t * polynomial(t, LOG2_TERMS)
}
