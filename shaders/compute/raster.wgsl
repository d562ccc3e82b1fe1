// Raster: find the opaque primitive in front at each sample, or list the transparent ones.
// Only depths and claims are written here; what shows is shaded afterwards, once.

// Atomics are 32 bits wide, too narrow for a depth and a claim together. So small triangles are
// rasterized twice: first to settle each sample's depth, then for those at that depth to claim it.
// One pipeline does both, so that both work out the very same depths.
struct Round {
    is_claiming: u32,
}

@group(0) @binding(28) var<uniform> small_round: Round;

fn depth_keys(hits: Hits) -> vec4u {
    let d = hits.depths;
    return vec4u(sortable(d.x), sortable(d.y), sortable(d.z), sortable(d.w));
}

// The greatest of these is in front: the nearest, or the last painted.
fn orders_of(hits: Hits, triangle: ScreenTriangle) -> vec4u {
    return select(depth_keys(hits), vec4u(triangle.rank), IS_PAINTED);
}

// The pixel that one of a block's four samples is in.
fn pixel_of(block: vec2i, lane: u32) -> vec2i {
    return block * BLOCK_PIXELS + select(vec2i(vec2u(lane & 1u, lane >> 1u)), vec2i(), IS_MSAA);
}

// Those of the samples where no texture cuts the triangle away.
fn without_holes(block: vec2i, mask: u32, claim: u32) -> u32 {
    if PASS != CUTOUT || mask == 0u {
        return mask;
    }
    let facet = facet_of(claim);
    var kept = mask;
    for (var lane = 0u; lane < 4u; lane += SAMPLES) {
        let in_pixel = mask & (ALL_SAMPLES << lane);
        if in_pixel != 0u && is_hole(surface_at(facet, pixel_of(block, lane)).texels) {
            kept &= ~in_pixel;
        }
    }
    return kept;
}

// Shades the triangle in each pixel of the block where it shows, and adds it to the A-buffer.
fn append_fragments(hits: Hits, triangle: ScreenTriangle) {
    if hits.mask == 0u {
        return;
    }
    let facet = facet_of(triangle.claim);
    for (var lane = 0u; lane < 4u; lane += SAMPLES) {
        let pixel = pixel_of(hits.block, lane);
        let depths = select(vec4f(hits.depths[lane]), hits.depths, IS_MSAA);
        let mask = (hits.mask >> lane) & ALL_SAMPLES;
        var cover = Cover(pixel, mask, depths, triangle.claim, triangle.rank);
        cover.mask = unhidden(cover);
        if cover.mask != 0u && all(pixel < region.window_size) {
            let surface = surface_at(facet, pixel);
            if !is_hole(surface.texels) {
                append(cover, colour_of(surface, facet.material));
            }
        }
    }
}

// The first round, on the samples of a mask. Whatever had claimed one that is won loses it.
fn settle(first: u32, mask: u32, orders: vec4u) {
    for (var left = mask; left != 0u; left &= left - 1u) {
        let lane = firstTrailingBit(left);
        if atomicMax(&samples[word_index(first + lane, ORDER_WORD)], orders[lane]) < orders[lane] {
            write_word(first + lane, CLAIM_WORD, 0u);
        }
    }
}

// The second round.
fn stake(first: u32, mask: u32, orders: vec4u, depths: vec4f, claim: u32) {
    for (var left = mask; left != 0u; left &= left - 1u) {
        let lane = firstTrailingBit(left);
        if read_word(first + lane, ORDER_WORD) == orders[lane] {
            atomicMax(&samples[word_index(first + lane, CLAIM_WORD)], claim);
            if IS_PAINTED {
                write_word(first + lane, DEPTH_WORD, sortable(depths[lane]));
            }
        }
    }
}

fn contend(hits: Hits, triangle: ScreenTriangle) {
    let orders = orders_of(hits, triangle);
    let mask = without_holes(hits.block, hits.mask, triangle.claim);
    if small_round.is_claiming == 0u {
        settle(block_start(hits.block), mask, orders);
    } else {
        stake(block_start(hits.block), mask, orders, hits.depths, triangle.claim);
    }
}

// An invocation for each small triangle visits the blocks in the box around it.
@compute @workgroup_size(GROUP_SIZE)
fn raster_small(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= atomicLoad(&counters.small) {
        return;
    }
    let triangle = load_triangle(id.x);
    let blocks = coarser(bounds_in_window(triangle), BLOCK_PIXELS);
    var block = blocks.min;
    while block.y <= blocks.max.y {
        // Invocations run in step. Each first finds a block that it covers, so that few sit idle
        // through the costly part.
        var hits = Hits();
        while hits.mask == 0u && block.y <= blocks.max.y {
            hits = hits_in(block, triangle, true);
            block = next_in(blocks, block);
        }
        if PASS == BLENDED {
            append_fragments(hits, triangle);
        } else {
            contend(hits, triangle);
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
    storageBarrier();

    var orders = read_block(block, ORDER_WORD);
    var claims = read_block(block, CLAIM_WORD);
    var depths = orders;
    if IS_PAINTED {
        depths = read_block(block, DEPTH_WORD);
    }
    for (var steps = 0u; steps < MAX_WALK && next != END; steps++) {
        let entry = words_at(entries, next);
        next = entry.y;
        let triangle = load_triangle(entry.x);
        let hits = hits_in(block, triangle, false);
        if PASS == BLENDED {
            append_fragments(hits, triangle);
            continue;
        }
        let own = orders_of(hits, triangle);
        let is_in_front = (own > orders) | ((own == orders) & (vec4u(triangle.claim) > claims));
        let wins = lanes_of(without_holes(block, hits.mask & mask_of(is_in_front), triangle.claim));
        orders = select(orders, own, wins);
        claims = select(claims, vec4u(triangle.claim), wins);
        depths = select(depths, depth_keys(hits), wins);
    }

    if PASS != BLENDED {
        write_block(block, ORDER_WORD, orders);
        write_block(block, CLAIM_WORD, claims);
        if IS_PAINTED {
            write_block(block, DEPTH_WORD, depths);
        }
    }
    if all(local.xy == vec2u()) {
        atomicStore(&bins.heads[tile_index(tile)], next);
    }
}
