// Raster: find the opaque primitive in front at each sample, or list the transparent ones.
// Only a depth and an id are written for each sample (a visibility buffer); what shows is shaded
// afterwards, once.

// Atomics are 32 bits wide, too narrow for a depth and an id together. So small triangles are
// rasterized twice: a depth pass finds each sample's nearest depth, and then in an id pass the
// triangles at that depth write their ids. One pipeline does both, so that both work out the very
// same depths.
struct SmallPass {
    is_id_pass: u32,
}

@group(0) @binding(28) var<uniform> small_pass: SmallPass;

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
                append(coverage, colour_of(surface, primitive.material));
            }
        }
    }
}

// On the samples of a mask, from sample `first`. A nearer depth clears the sample's triangle id.
fn depth_pass(first: u32, mask: u32, orders: vec4u) {
    // Each turn takes the mask's lowest bit, and clears it.
    for (var left = mask; left != 0u; left &= left - 1u) {
        let lane = firstTrailingBit(left);
        if atomicMax(&samples[word_index(first + lane, ORDER_WORD)], orders[lane]) < orders[lane] {
            write_word(first + lane, ID_WORD, 0u);
        }
    }
}

// Of the triangles that are at a sample's nearest depth, the earliest keeps it.
fn id_pass(first: u32, mask: u32, orders: vec4u, depths: vec4f, packed_id: u32) {
    for (var left = mask; left != 0u; left &= left - 1u) {
        let lane = firstTrailingBit(left);
        if read_word(first + lane, ORDER_WORD) == orders[lane] {
            atomicMax(&samples[word_index(first + lane, ID_WORD)], packed_id);
            // The painter has no use for depths, but the strokes that follow are tested by them.
            if IS_PAINTED {
                write_word(first + lane, DEPTH_WORD, sortable(depths[lane]));
            }
        }
    }
}

fn write_opaque(coverage: BlockCoverage, triangle: ScreenTriangle) {
    let first = block_start(coverage.block);
    let orders = orders_of(coverage, triangle);
    let mask = without_holes(coverage.block, coverage.mask, triangle.packed_id);
    if small_pass.is_id_pass == 0u {
        depth_pass(first, mask, orders);
    } else {
        id_pass(first, mask, orders, coverage.depths, triangle.packed_id);
    }
}

// An invocation for each small triangle visits the blocks in the box around it.
@compute @workgroup_size(GROUP_SIZE)
fn raster_small(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= atomicLoad(&counters.small) {
        return;
    }
    let triangle = load_triangle(id.x);
    let blocks = coarser(bounds_in_viewport(triangle), BLOCK_PIXELS);
    var block = blocks.min;
    while block.y <= blocks.max.y {
        // A GPU runs neighbouring invocations in lockstep. So each skips ahead to a block that its
        // triangle covers, and then they all do the costly part together.
        var coverage = BlockCoverage();
        while coverage.mask == 0u && block.y <= blocks.max.y {
            coverage = block_coverage(block, triangle, true);
            block = next_in(blocks, block);
        }
        if PASS == BLENDED {
            append_fragments(coverage, triangle);
        } else {
            write_opaque(coverage, triangle);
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

// A workgroup for each busy tile walks its bin. An invocation owns one block, so its Z-buffer stays
// in registers. A bin longer than MAX_WALK is taken up again by the next dispatch.
@compute @workgroup_size(TILE_BLOCKS, TILE_BLOCKS)
fn raster_large(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) local: vec3u) {
    let tile = unpack_tile(bins.busy[group.x]);
    let block = tile * TILE_BLOCKS + vec2i(local.xy);
    var next = atomicLoad(&bins.heads[tile_index(tile)]);
    // All must have read the head before the first invocation moves it on, at the end.
    storageBarrier();

    var orders = read_block(block, ORDER_WORD);
    var packed_ids = read_block(block, ID_WORD);
    var depths = orders;
    if IS_PAINTED {
        depths = read_block(block, DEPTH_WORD);
    }
    for (var steps = 0u; steps < MAX_WALK && next != END; steps++) {
        let entry = words_at(entries, next);
        next = entry.y;
        let triangle = load_triangle(entry.x);
        let coverage = block_coverage(block, triangle, false);
        if PASS == BLENDED {
            append_fragments(coverage, triangle);
            continue;
        }
        let own = orders_of(coverage, triangle);
        let wins_tie = (own == orders) & (vec4u(triangle.packed_id) > packed_ids);
        let in_front = coverage.mask & mask_of((own > orders) | wins_tie);
        let wins = lanes_of(without_holes(block, in_front, triangle.packed_id));
        orders = select(orders, own, wins);
        packed_ids = select(packed_ids, vec4u(triangle.packed_id), wins);
        depths = select(depths, depth_keys(coverage), wins);
    }

    if PASS != BLENDED {
        write_block(block, ORDER_WORD, orders);
        write_block(block, ID_WORD, packed_ids);
        if IS_PAINTED {
            write_block(block, DEPTH_WORD, depths);
        }
    }
    if all(local.xy == vec2u()) {
        atomicStore(&bins.heads[tile_index(tile)], next);
    }
}
