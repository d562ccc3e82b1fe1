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

fn three_texels(table: Table, first: u32) -> mat3x4f {
    return mat3x4f(
        floats_at(table, first),
        floats_at(table, first + 1u),
        floats_at(table, first + 2u),
    );
}
