// Texture filtering from an atlas, since a shader can see only 16 textures.
//
// Every mip level of every texture has a rectangle in the atlas, with a border of texels from its
// opposite sides, so that the sampler filters across the seam of a repeating texture.

alias Atlas = texture_2d_array<f32>;

// Each atlas has a table with a texel for each level: its corner, its size (two 16-bit numbers
// each) and its page.
@group(0) @binding(62) var srgb_atlas: Atlas;
@group(0) @binding(63) var srgb_levels: Table;
@group(0) @binding(64) var linear_atlas: Atlas;
@group(0) @binding(65) var linear_levels: Table;
@group(0) @binding(66) var bilinear_sampler: sampler;

// A pixel's place in a texture, and the steps to its neighbours.
struct Footprint {
    uv: vec2f,
    per_x: vec2f,
    per_y: vec2f,
}

fn unpack_pair(bits: u32) -> vec2f {
    return vec2f(vec2i(vec2u(bits & 0xffffu, bits >> 16u)));
}

// The values in a map's `sampling`: `Wrap` and `TextureFilter` in the Rust source.
const REPEAT = 0u;
const MIRROR = 2u;
const TRILINEAR = 0;
const NEAREST = 2;

fn filter_of(map: Map) -> i32 {
    return select(FORCED_FILTER, i32(map.sampling >> 16u), FORCED_FILTER < 0);
}

// Reads one mip level.
fn sample_level(atlas: Atlas, levels: Table, map: Map, level: u32, uv: vec2f) -> vec4f {
    let place = words_at(levels, map.first_level + level);
    let corner = unpack_pair(place.x);
    let size = unpack_pair(place.y);

    // In texels. Clamping stops at the outermost texels' centres, short of the border.
    let wraps = vec2u(map.sampling, map.sampling >> 8u) & vec2u(0xffu);
    let folded = select(uv, abs(uv - 2.0 * round(uv * 0.5)), wraps == vec2u(MIRROR));
    let clamped = clamp(folded * size, vec2f(0.5), size - 0.5);
    let within = select(clamped, fract(uv) * size, wraps == vec2u(REPEAT));

    if HAS_NEAREST_FILTER && filter_of(map) == NEAREST {
        return textureLoad(atlas, vec2i(corner + min(floor(within), size - 1.0)), place.z, 0);
    }
    let position = (corner + within) / vec2f(textureDimensions(atlas));
    return textureSampleLevel(atlas, bilinear_sampler, position, place.z, 0.0);
}

// Trilinear filtering. A map with another filter uses just its largest level.
fn sample_map(atlas: Atlas, levels: Table, map: Map, footprint: Footprint) -> vec4f {
    if map.level_count == 0u {
        return vec4f(1.0);
    }
    // The level at which the pixel's longer side is one texel long.
    let texels = map.scale * unpack_pair(map.size);
    let across = footprint.per_x * texels;
    let down = footprint.per_y * texels;
    let longer_squared = max(dot(across, across), dot(down, down));
    let last = select(0u, map.level_count - 1u, filter_of(map) == TRILINEAR);
    let level = min(0.5 * log2(max(longer_squared, 1.0)), f32(last));

    let uv = footprint.uv * map.scale + map.offset;
    let finer = u32(level);
    let fine = sample_level(atlas, levels, map, finer, uv);
    let coarse = sample_level(atlas, levels, map, min(finer + 1u, last), uv);
    return mix(fine, coarse, fract(level));
}
