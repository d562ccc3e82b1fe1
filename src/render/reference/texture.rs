//! Trilinear texture filtering, for the shade stage.

use glam::{IVec2, Vec2, Vec4};

use crate::TextureMap;
use crate::base::srgb;
use crate::render::rules::interpolate::log2;
use crate::scene::MipLevel;

/// Linear light and alpha at `uv`, for a pixel across which `uv` changes by `per_x` and `per_y`.
pub(super) fn sample(map: &TextureMap, uv: Vec2, [per_x, per_y]: [Vec2; 2]) -> Vec4 {
    let levels = map.texture.levels();
    let (scale, offset) = (Vec2::from(map.scale), Vec2::from(map.offset));
    let uv = uv * scale + offset;

    // The level at which the pixel's longer side is one texel long.
    let texels = scale * Vec2::new(levels[0].width as f32, levels[0].height as f32);
    let longer_squared = (per_x * texels)
        .length_squared()
        .max((per_y * texels).length_squared());
    let last = levels.len() - 1;
    let level = (0.5 * log2(longer_squared.max(1.0))).min(last as f32);

    let finer = level as usize;
    let [fine, coarse] = [finer, last.min(finer + 1)].map(|k| bilinear(&levels[k], uv, map.clamp));
    blend(fine, coarse, level - finer as f32)
}

fn bilinear(level: &MipLevel, uv: Vec2, clamp: bool) -> Vec4 {
    let size = IVec2::new(level.width as i32, level.height as i32);
    // Texel centres are at half-integers; `max` also turns a coordinate that overflowed into 0.
    let within = if clamp { uv } else { uv - uv.floor() };
    let position = within.map(|c| c.max(0.0)) * size.as_vec2() - 0.5;
    let position = if clamp {
        position.clamp(Vec2::ZERO, (size - 1).as_vec2())
    } else {
        position
    };

    let (corner, fraction) = (position.floor().as_ivec2(), position - position.floor());
    let texel = |right: i32, up: i32| {
        let at = (corner + IVec2::new(right, up)).rem_euclid(size);
        srgb::decode_rgba(level.texels[(at.y * size.x + at.x) as usize])
    };
    let [below, above] = [0, 1].map(|up| blend(texel(0, up), texel(1, up), fraction.x));
    blend(below, above, fraction.y)
}

fn blend(a: Vec4, b: Vec4, t: f32) -> Vec4 {
    a + (b - a) * t
}
