// Tables: lists of records that are read at random, kept in textures of four words a texel.
//
// Mesa's software drivers read a buffer one word and one invocation at a time: with buffers, a
// frame took two to three times as long there. A card reads both through its caches.

alias Table = texture_2d<u32>;
// The same texture, while a stage fills it.
alias NewTable = texture_storage_2d<rgba32uint, write>;

// The width is a power of two.
fn table_place(index: u32, width: u32) -> vec2u {
    return vec2u(index & (width - 1u), index >> firstTrailingBit(width));
}

fn words_at(table: Table, index: u32) -> vec4u {
    return textureLoad(table, table_place(index, textureDimensions(table).x), 0);
}

fn floats_at(table: Table, index: u32) -> vec4f {
    return bitcast<vec4f>(words_at(table, index));
}

@group(0) @binding(3) var vertices: Table;
@group(0) @binding(4) var primitives: Table;
@group(0) @binding(29) var materials: Table;

fn load_vertex(index: u32) -> Vertex {
    let a = floats_at(vertices, 3u * index);
    let b = floats_at(vertices, 3u * index + 1u);
    return Vertex(a.xyz, a.w, b.xyz, b.w, floats_at(vertices, 3u * index + 2u).xyz);
}

fn load_primitive(index: u32) -> Primitive {
    let words = words_at(primitives, index);
    return Primitive(words.xyz, words.w);
}

fn load_map(first: u32) -> Map {
    let a = floats_at(materials, first);
    let b = words_at(materials, first + 1u);
    return Map(a.xy, a.zw, b.x, b.y, b.z, b.w);
}

fn load_material(index: u32) -> Material {
    let first = 8u * index;
    let a = floats_at(materials, first);
    let b = floats_at(materials, first + 1u);
    let emissive = floats_at(materials, first + 2u).xyz;
    let ambient = floats_at(materials, first + 3u).xyz;
    let maps = array(load_map(first + 4u), load_map(first + 6u));
    return Material(a.xyz, a.w, b.xyz, b.w, emissive, 0u, ambient, maps[0], maps[1]);
}
