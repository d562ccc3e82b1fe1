// Raster, for large triangles: a workgroup for each busy tile goes through its bin. An invocation
// owns one block, so its Z-buffer stays in registers and needs no atomics.

// The Z-buffer of one block.
struct BlockSamples {
    orders: vec4u,
    packed_ids: vec4u,
    // Only the painter keeps these apart from the orders.
    depths: vec4u,
}

fn depth_test(old: BlockSamples, coverage: BlockCoverage, triangle: ScreenTriangle) -> BlockSamples {
    let orders = orders_of(coverage, triangle);
    let wins_tie = (orders == old.orders) & (vec4u(triangle.packed_id) > old.packed_ids);
    let in_front = coverage.mask & mask_of((orders > old.orders) | wins_tie);
    let wins = lanes_of(without_holes(coverage.block, in_front, triangle.packed_id));
    return BlockSamples(
        select(old.orders, orders, wins),
        select(old.packed_ids, vec4u(triangle.packed_id), wins),
        select(old.depths, depth_keys(coverage), wins),
    );
}

// Every invocation needs every triangle. So each fetches one into the workgroup's memory, and all
// then read them from there.
const STAGED = u32(TILE_BLOCKS * TILE_BLOCKS);
var<workgroup> staged_triangles: array<ScreenTriangle, STAGED>;

fn stage_triangles(first: u32, count: u32, lane: u32) {
    if USES_WORKGROUP_MEMORY {
        // All must have finished with the last ones.
        workgroupBarrier();
        if lane < count {
            staged_triangles[lane] = load_triangle(entries[first + lane]);
        }
        workgroupBarrier();
    }
}

fn staged_triangle(first: u32, index: u32) -> ScreenTriangle {
    if USES_WORKGROUP_MEMORY {
        return staged_triangles[index];
    }
    return load_triangle(entries[first + index]);
}

// A bin longer than MAX_WALK is taken up again by the next dispatch.
@compute @workgroup_size(TILE_BLOCKS, TILE_BLOCKS)
fn raster_large(
    @builtin(workgroup_id) group: vec3u,
    @builtin(local_invocation_id) local: vec3u,
    @builtin(local_invocation_index) lane: u32,
) {
    let bin = words_at(busy_tiles, group.x);
    let block = vec2i(bin.xy * TILE_BLOCKS + local.xy);
    let start = bin.z + repeat.index * MAX_WALK;
    let end = min(start + MAX_WALK, bin.z + bin.w);

    var own = BlockSamples(read_block(block, ORDER_WORD), read_block(block, ID_WORD), vec4u());
    if IS_PAINTED {
        own.depths = read_block(block, DEPTH_WORD);
    }
    for (var first = start; first < end; first += STAGED) {
        let count = min(end - first, STAGED);
        stage_triangles(first, count, lane);
        for (var index = 0u; index < count; index++) {
            let triangle = staged_triangle(first, index);
            let coverage = block_coverage(block, triangle, false);
            if PASS == BLENDED {
                append_fragments(coverage, triangle);
            } else {
                own = depth_test(own, coverage, triangle);
            }
        }
    }

    if PASS != BLENDED {
        write_block(block, ORDER_WORD, own.orders);
        write_block(block, ID_WORD, own.packed_ids);
        if IS_PAINTED {
            write_block(block, DEPTH_WORD, own.depths);
        }
    }
}
