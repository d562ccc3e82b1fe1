//! Equirectangular pictures: longitude across, and latitude down.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use super::octahedral::OctahedralMap;
use super::within_range;
use crate::base::memory::{self, OutOfMemory};

/// A larger picture is reduced to this while it is read.
const LARGEST: [usize; 2] = [1024, 512];

pub(crate) struct Panorama {
    size: [usize; 2],
    source_size: [usize; 2],
    /// For each pixel, the sum of the source's pixels that fall in it, and how many they are.
    sums: Vec<(Vec3, f32)>,
}

impl Panorama {
    /// Black, until the pixels of a picture of this size are [added](Self::add).
    pub fn blank(width: usize, height: usize) -> Result<Self, OutOfMemory> {
        let size = [width.clamp(1, LARGEST[0]), height.clamp(1, LARGEST[1])];
        Ok(Self {
            size,
            source_size: [width, height],
            sums: memory::filled((Vec3::ZERO, 0.0), size[0] * size[1])?,
        })
    }

    /// From rows of linear light, top first.
    pub fn of(width: usize, height: usize, rgb: &[[f32; 3]]) -> Result<Self, OutOfMemory> {
        let mut panorama = Self::blank(width, height)?;
        for (y, row) in rgb.chunks(width).enumerate() {
            for (x, &light) in row.iter().enumerate() {
                panorama.add([x, y], light.into());
            }
        }
        Ok(panorama)
    }

    pub fn add(&mut self, pixel: [usize; 2], light: Vec3) {
        let [x, y] = [0, 1].map(|axis| pixel[axis] * self.size[axis] / self.source_size[axis]);
        let (sum, count) = &mut self.sums[y * self.size[0] + x];
        *sum += within_range(light);
        *count += 1.0;
    }

    /// The same light as an octahedral map.
    pub(super) fn unfolded(&self) -> Result<OctahedralMap, OutOfMemory> {
        // Texels as small as the pixels, so that a small sun is neither missed nor counted twice.
        let side = self.size[0].next_power_of_two().max(128) as u32;
        let fine = OctahedralMap::of(side, |direction| self.sample(direction))?;
        OctahedralMap::of(side / 2, |direction| fine.toward(direction))
    }

    /// Bilinear filtering.
    fn sample(&self, Vec3 { x, y, z }: Vec3) -> Vec3 {
        let [width, height] = self.size.map(|side| side as i32);
        let longitude = libm::atan2f(x, -z) / TAU + 0.5;
        let from_top = libm::acosf(y.clamp(-1.0, 1.0)) / PI;
        let position = Vec2::new(longitude * width as f32, from_top * height as f32) - 0.5;
        let (corner, t) = (position.floor().as_ivec2(), position - position.floor());
        let pixel = |right: i32, down: i32| {
            let row = (corner.y + down).clamp(0, height - 1);
            let (sum, count) =
                self.sums[(row * width + (corner.x + right).rem_euclid(width)) as usize];
            sum / count.max(1.0)
        };
        let [upper, lower] = [0, 1].map(|down| pixel(0, down).lerp(pixel(1, down), t.x));
        upper.lerp(lower, t.y)
    }
}
