// Trilinear filtering from an atlas, since a shader can see only 16 textures.
//
// Every mip level of every texture has a rectangle in the atlas, with a border that repeats it.

@group(0) @binding(30) var atlas: texture_2d_array<f32>;
@group(0) @binding(31) var bilinear_sampler: sampler;
// A texel for each level: its corner, its size (two 16-bit numbers each) and its page.
@group(0) @binding(32) var atlas_levels: Table;

// A pixel's place in a texture, and the steps to its neighbours.
struct Footprint {
    uv: vec2f,
    per_x: vec2f,
    per_y: vec2f,
}

fn unpack_pair(bits: u32) -> vec2f {
    return vec2f(vec2i(vec2u(bits & 0xffffu, bits >> 16u)));
}

fn bilinear(level: u32, uv: vec2f, clamps: bool) -> vec4f {
    let place = words_at(atlas_levels, level);
    let size = unpack_pair(place.y);
    let within = select(fract(uv) * size, clamp(uv * size, vec2f(0.5), size - 0.5), clamps);
    let position = (unpack_pair(place.x) + within) / vec2f(textureDimensions(atlas));
    return textureSampleLevel(atlas, bilinear_sampler, position, place.z, 0.0);
}

fn trilinear(map: Map, footprint: Footprint) -> vec4f {
    if map.level_count == 0u {
        return vec4f(1.0);
    }
    // The level at which the pixel's longer side is one texel long.
    let texels = map.scale * unpack_pair(map.size);
    let across = footprint.per_x * texels;
    let down = footprint.per_y * texels;
    let longer_squared = max(dot(across, across), dot(down, down));
    let last = map.level_count - 1u;
    let level = min(0.5 * log2(max(longer_squared, 1.0)), f32(last));

    let uv = footprint.uv * map.scale + map.offset;
    let finer = u32(level);
    let fine = bilinear(map.first_level + finer, uv, map.clamps != 0u);
    let coarse = bilinear(map.first_level + min(finer + 1u, last), uv, map.clamps != 0u);
    return mix(fine, coarse, fract(level));
}

fn texels_of(material: Material, footprint: Footprint) -> vec4f {
    var texels = vec4f(1.0);
    if HAS_COLOUR_MAP {
        texels = trilinear(material.colour_map, footprint);
    }
    if HAS_OPACITY_MAP {
        texels.a *= trilinear(material.opacity_map, footprint).a;
    }
    return texels;
}
