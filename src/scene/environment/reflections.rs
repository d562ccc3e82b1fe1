//! The surroundings as surfaces of several roughnesses mirror them.
//!
//! This is the first half of the split-sum approximation (Karis, 2013): each texel is the light
//! gathered by the GGX lobe of a surface that is seen head-on.

use std::f32::consts::{PI, TAU};

use glam::{Mat3, Vec3, Vec4};

use super::octahedral::{self, OctahedralMap};
use crate::base::memory::{self, OutOfMemory};

/// The roughnesses go from 0 to 1 in equal steps.
pub(crate) const LEVELS: usize = 6;
/// A blurred map can be small, but below this its texels would show.
const LEAST_SIDE: u32 = 32;

pub(crate) struct Reflections {
    /// An octahedral map for each roughness, smoothest first.
    pub levels: [Level; LEVELS],
    /// Those of each map in turn.
    pub texels: Vec<Vec4>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Level {
    pub first_texel: u32,
    pub side: u32,
}

/// One direction of a lobe about +z.
struct Sample {
    direction: Vec3,
    weight: f32,
    /// The mipmap whose texels are about as large as the sample's share of the lobe. Reading that,
    /// a few samples miss no light (filtered importance sampling).
    mipmap: usize,
}

impl Reflections {
    pub(super) fn of(surroundings: OctahedralMap, samples: u32) -> Result<Self, OutOfMemory> {
        let side = surroundings.side;
        let mut mipmaps = vec![surroundings];
        while let Some(last) = mipmaps.last().filter(|last| last.side > 4) {
            mipmaps.push(OctahedralMap::of(last.side / 2, |d| last.toward(d))?);
        }
        let mut all = Self {
            levels: Default::default(),
            texels: Vec::new(),
        };
        all.add(0, &mipmaps[0])?;
        for level in 1..LEVELS {
            let lobe = lobe(level as f32 / (LEVELS - 1) as f32, samples, &mipmaps);
            let total: f32 = lobe.iter().map(|sample| sample.weight).sum();
            let blurred = |axis: Vec3| {
                let (x, y) = axis.any_orthonormal_pair();
                let turn = Mat3::from_cols(x, y, axis);
                let light =
                    |one: &Sample| mipmaps[one.mipmap].toward(turn * one.direction) * one.weight;
                lobe.iter().map(light).sum::<Vec3>() / total
            };
            let side = (side >> level).clamp(LEAST_SIDE, 128);
            all.add(level, &OctahedralMap::of(side, blurred)?)?;
        }
        Ok(all)
    }

    fn add(&mut self, level: usize, map: &OctahedralMap) -> Result<(), OutOfMemory> {
        self.levels[level] = Level {
            first_texel: self.texels.len() as u32,
            side: map.side,
        };
        memory::extend(&mut self.texels, &map.texels)
    }

    /// The light from a direction of any length, blended between the two nearest roughnesses.
    pub fn at(&self, direction: Vec3, roughness: f32) -> Vec3 {
        let (point, level) = (
            octahedral::to_square(direction),
            roughness * (LEVELS - 1) as f32,
        );
        let smoother = (level as usize).min(LEVELS - 2);
        let [sharp, blurred] = [smoother, smoother + 1].map(|k| {
            let Level { first_texel, side } = self.levels[k];
            octahedral::sample(&self.texels[first_texel as usize..], side, point)
        });
        sharp.lerp(blurred, level - smoother as f32)
    }
}

/// Microfacet normals are spread along a golden spiral, as densely as GGX has them. Each mirrors
/// the view along +z.
fn lobe(roughness: f32, samples: u32, mipmaps: &[OctahedralMap]) -> Vec<Sample> {
    let alpha_squared = (roughness * roughness) * (roughness * roughness);
    let sample = |k: u32| {
        let share = (k as f32 + 0.5) / samples as f32;
        let cos_squared = (1.0 - share) / (1.0 + (alpha_squared - 1.0) * share);
        let (sin, cos) = libm::sincosf(TAU * (k as f32 * 0.618_034).fract());
        let across = 2.0 * (cos_squared * (1.0 - cos_squared)).sqrt();
        let direction = Vec3::new(across * cos, across * sin, 2.0 * cos_squared - 1.0);

        let spread = 1.0 + (alpha_squared - 1.0) * cos_squared;
        let density = alpha_squared / (4.0 * PI * spread * spread);
        let solid_angle = 1.0 / (samples as f32 * density);
        let is_fine = |map: &OctahedralMap| 4.0 * PI / ((map.side * map.side) as f32) < solid_angle;
        Sample {
            direction,
            weight: direction.z,
            mipmap: mipmaps.partition_point(is_fine).min(mipmaps.len() - 1),
        }
    };
    let above_the_surface = |sample: &Sample| sample.weight > 0.0;
    (0..samples).map(sample).filter(above_the_surface).collect()
}
