// What is known about each sample of the region. All zeros is the background.
//
// Samples are kept in *blocks* of four, which fill a vector: one pixel under msaa4, or else
// 2 x 2 pixels. A *tile* is a square of blocks, TILE_BLOCKS each way.

const IS_MSAA = SAMPLES == 4u;
const ALL_SAMPLES = (1u << SAMPLES) - 1u;
const BLOCK_PIXELS = select(2, 1, IS_MSAA);
const TILE_PIXELS = TILE_BLOCKS * BLOCK_PIXELS;

// Where a block's samples are, in subpixels from its corner.
const SAMPLE_XS = select(vec4i(128, 384, 128, 384), vec4i(96, 224, 32, 160), IS_MSAA);
const SAMPLE_YS = select(vec4i(128, 128, 384, 384), vec4i(32, 96, 160, 224), IS_MSAA);

// A sample's words. The last two are there only if they are needed.
const ID_WORD = 0; // The primitive that shows: see `pack_id`.
const DEPTH_WORD = 1; // Its depth: see `sortable`.
const HEAD_WORD = 2; // The first fragment of the A-buffer's list.
const RANK_WORD = 3; // The rank of the last piece that was painted.
const WORDS = select(2, 4, HAS_ABUFFER || PAINTS);

// The word that decides which of two primitives is in front.
const ORDER_WORD = select(DEPTH_WORD, RANK_WORD, IS_PAINTED);

@group(0) @binding(6) var<storage, read_write> samples: array<atomic<u32>>;
// Linear light with premultiplied alpha: see `pack_colour`.
@group(0) @binding(7) var<storage, read_write> colours: array<vec2u>;

fn block_start(block: vec2i) -> u32 {
    return u32(block.y * region.tiles.x * TILE_BLOCKS + block.x) * 4u;
}

// The index of a pixel's first sample.
fn pixel_start(pixel: vec2i) -> u32 {
    if IS_MSAA {
        return block_start(pixel);
    }
    return block_start(pixel >> vec2u(1u)) + u32((pixel.y & 1) * 2 + (pixel.x & 1));
}

fn word_index(sample: u32, word: u32) -> u32 {
    return sample * u32(WORDS) + word;
}

fn read_word(sample: u32, word: u32) -> u32 {
    return atomicLoad(&samples[word_index(sample, word)]);
}

fn write_word(sample: u32, word: u32, value: u32) {
    atomicStore(&samples[word_index(sample, word)], value);
}

// A float as an integer that sorts the same way and is never 0, since atomics take only integers.
fn sortable(value: f32) -> u32 {
    let bits = bitcast<u32>(value);
    return select(bits | 0x80000000u, ~bits, value < 0.0);
}

fn from_sortable(key: u32) -> f32 {
    return bitcast<f32>(select(~key, key & 0x7fffffffu, key >= 0x80000000u));
}

// A primitive's id and the side that it shows, in one word. The bits are inverted, so that 0 is
// left for the background, and `atomicMax` picks the earlier of two primitives.
fn pack_id(id: u32, is_front: bool) -> u32 {
    return ~(id * 2u + u32(is_front));
}

fn unpack_id(packed_id: u32) -> u32 {
    return ~packed_id >> 1u;
}

fn is_front_in(packed_id: u32) -> bool {
    return (packed_id & 1u) == 0u;
}

// Each is a depth or a rank, and then a packed id to break ties.
fn is_behind(a: vec2u, b: vec2u) -> bool {
    return a.x < b.x || (a.x == b.x && a.y < b.y);
}

// Square roots in 16 bits each, which keeps the faint colours of nearly clear layers precise.
fn pack_colour(colour: vec4f) -> vec2u {
    let roots = sqrt(colour);
    return vec2u(pack2x16unorm(roots.rg), pack2x16unorm(roots.ba));
}

fn unpack_colour(packed: vec2u) -> vec4f {
    let roots = vec4f(unpack2x16unorm(packed.x), unpack2x16unorm(packed.y));
    return roots * roots;
}

fn sample_colour(sample: u32) -> vec4f {
    let is_covered = read_word(sample, ID_WORD) != 0u;
    return select(view.background, unpack_colour(colours[sample]), is_covered);
}

// The mean of a pixel's samples.
fn mean_colour(pixel: vec2i) -> vec4f {
    var sum = vec4f();
    for (var k = 0u; k < SAMPLES; k++) {
        sum += sample_colour(pixel_start(pixel) + k);
    }
    return sum / f32(SAMPLES);
}
