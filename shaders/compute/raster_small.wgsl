// Raster, for small triangles: an invocation for each visits the blocks in the box around it.
// Invocations may meet on a sample, so they write with atomics: `write_sample` comes from
// atomics_64.wgsl or atomics_32.wgsl.

fn write_opaque(coverage: BlockCoverage, triangle: ScreenTriangle) {
    let orders = orders_of(coverage, triangle);
    let mask = without_holes(coverage.block, coverage.mask, triangle.packed_id);
    // Each turn takes the mask's lowest bit, and clears it.
    for (var left = mask; left != 0u; left &= left - 1u) {
        let lane = firstTrailingBit(left);
        let sample = block_start(coverage.block) + lane;
        write_sample(sample, orders[lane], coverage.depths[lane], triangle.packed_id);
    }
}

fn raster_alone(triangle: ScreenTriangle) {
    let tiles = tiles_under(triangle);
    for (var tile = tiles.min; tile.y <= tiles.max.y; tile = next_in(tiles, tile)) {
        mark_for_shading(tile);
    }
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

@compute @workgroup_size(GROUP_SIZE)
fn raster_small(@builtin(global_invocation_id) id: vec3u) {
    let slot = id.y * ROW_OF_GROUPS * GROUP_SIZE + id.x;
    if slot < length_of(SMALL) {
        raster_alone(load_triangle(slot));
    }
}
