//! Trilinear texture filtering, for the shade stage.

use glam::{IVec2, Vec2, Vec4};

use crate::render::rules::interpolate::log2;
use crate::scene::MipLevel;
use crate::{TextureFilter, TextureMap, Wrap};

/// The decoded texel at `uv`, for a pixel across which `uv` changes by `per_x` and `per_y`.
pub(super) fn sample(
    map: &TextureMap,
    filter: TextureFilter,
    uv: Vec2,
    [per_x, per_y]: [Vec2; 2],
) -> Vec4 {
    let levels = map.texture.levels();
    let (scale, offset) = (Vec2::from(map.scale), Vec2::from(map.offset));
    let uv = uv * scale + offset;

    if filter != TextureFilter::Trilinear {
        return filtered(map, filter, &levels[0], uv);
    }

    // The mip level at which the longer side of the pixel's footprint is one texel long.
    let texels = scale * Vec2::new(levels[0].width as f32, levels[0].height as f32);
    let longer_squared = (per_x * texels)
        .length_squared()
        .max((per_y * texels).length_squared());
    let last = levels.len() - 1;
    let level = (0.5 * log2(longer_squared.max(1.0))).min(last as f32);

    let finer = level as usize;
    let [fine, coarse] =
        [finer, last.min(finer + 1)].map(|k| filtered(map, filter, &levels[k], uv));
    blend(fine, coarse, level - finer as f32)
}

/// The four texels around `uv` on one level, blended: bilinear filtering.
fn filtered(map: &TextureMap, filter: TextureFilter, level: &MipLevel, uv: Vec2) -> Vec4 {
    let size = IVec2::new(level.width as i32, level.height as i32);
    let position = Vec2::from([0, 1].map(|axis| {
        let (t, wrap, size) = (uv[axis], map.wraps()[axis], size[axis] as f32);
        let within = match wrap {
            Wrap::Repeat => t - t.floor(),
            Wrap::Clamp => t,
            Wrap::Mirror => (t - 2.0 * (t * 0.5).round_ties_even()).abs(),
        };
        // `max` also turns a coordinate that overflowed into 0.
        let texels = within.max(0.0) * size;
        match (filter, wrap) {
            (TextureFilter::Nearest, _) => texels.floor().min(size - 1.0),
            // Texel centres are at half-integers.
            (_, Wrap::Repeat) => texels - 0.5,
            _ => (texels - 0.5).clamp(0.0, size - 1.0),
        }
    }));

    let (corner, fraction) = (position.floor().as_ivec2(), position - position.floor());
    let texel = |right: i32, up: i32| {
        let at = (corner + IVec2::new(right, up)).rem_euclid(size);
        (map.texture.encoding()).decode(level.texel(at.x as u32, at.y as u32))
    };
    let [below, above] = [0, 1].map(|up| blend(texel(0, up), texel(1, up), fraction.x));
    blend(below, above, fraction.y)
}

fn blend(a: Vec4, b: Vec4, t: f32) -> Vec4 {
    a + (b - a) * t
}
