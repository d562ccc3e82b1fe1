// Raster: find the opaque primitive in front at each sample, or list the transparent ones.
// Only a depth and an id are written for each sample (a visibility buffer); what shows is shaded
// afterwards, once. This file has what raster_small.wgsl and raster_large.wgsl share.

// Where one pipeline is dispatched several times over: which time this is, from 0.
struct Repeat {
    index: u32,
}

@group(0) @binding(28) var<uniform> repeat: Repeat;

fn depth_keys(coverage: BlockCoverage) -> vec4u {
    let d = coverage.depths;
    return vec4u(sortable(d.x), sortable(d.y), sortable(d.z), sortable(d.w));
}

// What decides visibility at each sample: the depth, or under the painter the rank. The greatest
// wins.
fn orders_of(coverage: BlockCoverage, triangle: ScreenTriangle) -> vec4u {
    return select(depth_keys(coverage), vec4u(triangle.rank), IS_PAINTED);
}

// The pixel that one of a block's four samples is in.
fn pixel_of(block: vec2i, lane: u32) -> vec2i {
    return block * BLOCK_PIXELS + select(vec2i(vec2u(lane & 1u, lane >> 1u)), vec2i(), IS_MSAA);
}

// Those of the samples where no texture cuts the triangle away.
fn without_holes(block: vec2i, mask: u32, packed_id: u32) -> u32 {
    if PASS != CUTOUT || mask == 0u {
        return mask;
    }
    let primitive = prepare_shading(primitive_with_id(unpack_id(packed_id)), packed_id);
    var kept = mask;
    // Once for each of the block's pixels: four of them, or one under msaa4.
    for (var lane = 0u; lane < 4u; lane += SAMPLES) {
        let in_pixel = mask & (ALL_SAMPLES << lane);
        if in_pixel != 0u {
            let surface = surface_at(primitive, pixel_of(block, lane));
            kept &= ~select(0u, in_pixel, is_hole(surface.texels, primitive.material));
        }
    }
    return kept;
}

// Shades the triangle in each pixel of the block where it shows, and adds it to the A-buffer.
fn append_fragments(in_block: BlockCoverage, triangle: ScreenTriangle) {
    if in_block.mask == 0u {
        return;
    }
    let packed_id = triangle.packed_id;
    let primitive = prepare_shading(primitive_with_id(unpack_id(packed_id)), packed_id);
    for (var lane = 0u; lane < 4u; lane += SAMPLES) {
        let pixel = pixel_of(in_block.block, lane);
        let depths = select(vec4f(in_block.depths[lane]), in_block.depths, IS_MSAA);
        let mask = (in_block.mask >> lane) & ALL_SAMPLES;
        var coverage = Coverage(pixel, mask, depths, packed_id, triangle.rank);
        coverage.mask = unoccluded(coverage);
        if coverage.mask != 0u && all(pixel < region.viewport_size) {
            let surface = surface_at(primitive, pixel);
            if !is_hole(surface.texels, primitive.material) {
                tally(PIXELS_SHADED, 1u);
                append(coverage, colour_of(surface, primitive.material));
            }
        }
    }
}

fn read_block(block: vec2i, word: u32) -> vec4u {
    let s = block_start(block);
    return vec4u(
        read_word(s, word),
        read_word(s + 1u, word),
        read_word(s + 2u, word),
        read_word(s + 3u, word),
    );
}

fn write_block(block: vec2i, word: u32, values: vec4u) {
    let s = block_start(block);
    write_word(s, word, values.x);
    write_word(s + 1u, word, values.y);
    write_word(s + 2u, word, values.z);
    write_word(s + 3u, word, values.w);
}
