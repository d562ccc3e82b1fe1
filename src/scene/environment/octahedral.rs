//! The octahedral map: every direction as a point of one square.
//!
//! A direction is projected onto the octahedron `|x| + |y| + |z| = 1`, whose back half is then
//! folded out into the square's corners. Unlike latitude and longitude this needs no trigonometry.

use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};

use crate::base::memory::{self, OutOfMemory};
use crate::base::pool;

/// A direction of any length as a point from -1 to 1.
pub(crate) fn to_square(direction: Vec3) -> Vec2 {
    let point = direction.xy() / direction.abs().element_sum().max(f32::MIN_POSITIVE);
    if direction.z < 0.0 {
        fold(point)
    } else {
        point
    }
}

/// The inverse of [`to_square`]: a point on the octahedron.
fn from_square(point: Vec2) -> Vec3 {
    let z = 1.0 - point.abs().element_sum();
    if z < 0.0 { fold(point) } else { point }.extend(z)
}

fn fold(point: Vec2) -> Vec2 {
    (1.0 - Vec2::new(point.y, point.x).abs()).copysign(point)
}

/// The light from each direction.
pub(super) struct OctahedralMap {
    /// Without the border.
    pub side: u32,
    /// Red, green, blue and a spare, by rows. A border of one texel lets a bilinear sample cross
    /// the square's edge.
    pub texels: Vec<Vec4>,
}

impl OctahedralMap {
    /// `light` is given the unit vector through each texel's centre.
    pub(super) fn of(side: u32, light: impl Fn(Vec3) -> Vec3 + Sync) -> Result<Self, OutOfMemory> {
        let stride = side as usize + 2;
        let mut texels = memory::filled(Vec4::ZERO, stride * stride)?;
        pool::for_each(texels.chunks_mut(stride).zip(0..), |(row, y)| {
            for (texel, x) in row.iter_mut().zip(0..) {
                *texel = light(centre(side, x, y).normalize()).extend(0.0);
            }
        });
        Ok(Self { side, texels })
    }

    /// Each texel's direction, the solid angle that it covers, and its light.
    pub(super) fn patches(&self) -> impl Iterator<Item = (Vec3, f32, Vec3)> {
        let (side, inside) = (self.side, 1..=self.side);
        let places = inside.flat_map(move |y| (1..=side).map(move |x| (x, y)));
        places.map(move |(x, y)| {
            let (point, area) = (centre(side, x, y), 4.0 / (side * side) as f32);
            let (light, distance) = (self.texels[(y * (side + 2) + x) as usize], point.length());
            let solid_angle = area / (distance * distance * distance);
            (point / distance, solid_angle, light.truncate())
        })
    }

    /// The light from a direction of any length.
    pub fn toward(&self, direction: Vec3) -> Vec3 {
        sample(&self.texels, self.side, to_square(direction))
    }
}

/// Bilinear filtering of a map's texels, at a point of the square.
pub(super) fn sample(texels: &[Vec4], side: u32, point: Vec2) -> Vec3 {
    let (half, stride) = (side as f32 / 2.0, side as usize + 2);
    let position = point * half + (half + 0.5);
    let corner = position.as_uvec2().min([side; 2].into());
    let first = corner.y as usize * stride + corner.x as usize;
    let t = position - corner.as_vec2();
    let [below, above] =
        [first, first + stride].map(|left| texels[left].lerp(texels[left + 1], t.x));
    below.lerp(above, t.y).truncate()
}

/// The point on the octahedron at a texel's centre. Column 0 and row 0 are border.
fn centre(side: u32, x: u32, y: u32) -> Vec3 {
    let mut point = (Vec2::new(x as f32, y as f32) - 0.5) * (2.0 / side as f32) - 1.0;
    // Each edge of the square is sewn to itself, end to end.
    for axis in 0..2 {
        if point[axis].abs() > 1.0 {
            point[axis] = 2f32.copysign(point[axis]) - point[axis];
            point[1 - axis] = -point[1 - axis];
        }
    }
    from_square(point)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_smooth_function_comes_back_in_every_direction_and_across_the_seams() {
        let map = OctahedralMap::of(64, |direction| direction).unwrap();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let mut part = || [0.0, 2.0 * random.f32() - 1.0][usize::from(random.f32() < 0.8)];
            if let Some(direction) = Vec3::new(part(), part(), part()).try_normalize() {
                let found = map.toward(direction);
                assert!(found.distance(direction) < 0.04, "{direction} gave {found}");
            }
        }
        let sphere: f32 = map.patches().map(|(_, solid_angle, _)| solid_angle).sum();
        assert!((sphere / (4.0 * std::f32::consts::PI) - 1.0).abs() < 0.002);
    }
}
