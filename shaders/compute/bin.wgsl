// Bin: sort the triangles into small and large, and list the large ones by tile.
//
// A small triangle is too little work to share, and is rasterized by one invocation. A large one
// is entered in the bin of each tile that it reaches, and each tile has a workgroup of its own.

// A linked list for each tile.
struct Bins {
    heads: array<atomic<u32>, MAX_TILES>,
    lengths: array<atomic<u32>, MAX_TILES>,
    // The tiles whose lists are not empty.
    busy: array<u32, MAX_TILES>,
}

// The tiles that may hold something to shade. The others cost nothing.
struct TilesToShade {
    is_marked: array<atomic<u32>, MAX_TILES>,
    list: array<u32, MAX_TILES>,
}

@group(0) @binding(26) var<storage, read_write> bins: Bins;
@group(0) @binding(27) var<storage, read_write> to_shade: TilesToShade;
// The nodes of the bins' lists: a triangle's slot, and the next node. Node 0 ends a list.
@group(0) @binding(40) var entries: Table;
@group(0) @binding(41) var new_entries: NewTable;

// A triangle is small if the box around it is less than this many subpixels each way. Its
// edge functions then fit 32 bits, and one invocation visits at most 17 x 17 blocks.
const SMALL_SIDE = 2 * TILE_PIXELS * SUBPIXELS;
// The invocations that share the binning of one triangle.
const BINNERS = 32u;

fn tile_index(tile: vec2i) -> u32 {
    return u32(tile.y * region.tiles.x + tile.x);
}

// A tile's place, as it is kept in lists.
fn pack_tile(tile: vec2i) -> u32 {
    return u32(tile.x | (tile.y << 16u));
}

fn unpack_tile(bits: u32) -> vec2i {
    return vec2i(vec2u(bits & 0xffffu, bits >> 16u));
}

// The plain load spares most callers the dearer exchange.
fn mark_for_shading(tile: vec2i) {
    let is_marked = &to_shade.is_marked[tile_index(tile)];
    if atomicLoad(is_marked) == 0u && atomicExchange(is_marked, 1u) == 0u {
        to_shade.list[atomicAdd(&counters.tiles_to_shade, 1u)] = pack_tile(tile);
    }
}

// Adds a triangle to the list of small ones or to that of large ones.
fn queue_by_size(triangle: ScreenTriangle) {
    let pixels = bounds_in_viewport(triangle);
    if is_empty(pixels) {
        return;
    }
    let extent = max(triangle.a, max(triangle.b, triangle.c))
        - min(triangle.a, min(triangle.b, triangle.c));
    var slot: u32;
    if all(extent < vec2i(SMALL_SIDE)) {
        slot = atomicAdd(&counters.small, 1u);
        let tiles = coarser(pixels, TILE_PIXELS);
        for (var tile = tiles.min; tile.y <= tiles.max.y; tile = next_in(tiles, tile)) {
            mark_for_shading(tile);
        }
    } else {
        slot = large_slot(atomicAdd(&counters.large, 1u));
    }
    if slot < slice.triangle_capacity {
        store_triangle(slot, triangle);
    }
}

// A tile is missed if all four of its corners are outside one edge.
fn overlaps(triangle: ScreenTriangle, tile: vec2i) -> bool {
    let xs = (tile.x + vec4i(0, 1, 0, 1)) * (TILE_PIXELS * SUBPIXELS);
    let ys = (tile.y + vec4i(0, 0, 1, 1)) * (TILE_PIXELS * SUBPIXELS);
    return any(is_inside(triangle.a, triangle.b, xs, ys, false))
        && any(is_inside(triangle.b, triangle.c, xs, ys, false))
        && any(is_inside(triangle.c, triangle.a, xs, ys, false));
}

// Links a triangle into a tile's bin.
fn add_to_bin(slot: u32, tile: vec2i) {
    let entry = atomicAdd(&counters.entries, 1u) + 1u;
    if entry >= slice.entry_capacity {
        // Stops the count from wrapping round to a number that seems to fit.
        if entry > 0x40000000u {
            atomicSub(&counters.entries, 1u);
        }
        return;
    }
    let next = atomicExchange(&bins.heads[tile_index(tile)], entry);
    let place = table_place(entry, textureDimensions(new_entries).x);
    textureStore(new_entries, place, vec4u(slot, next, 0u, 0u));

    let length_before = atomicAdd(&bins.lengths[tile_index(tile)], 1u);
    // The first entry makes the tile busy, and every MAX_WALK more need another dispatch.
    if length_before == 0u {
        bins.busy[atomicAdd(&counters.busy_tiles, 1u)] = pack_tile(tile);
        mark_for_shading(tile);
    } else if length_before % MAX_WALK == 0u {
        atomicMax(&counters.extra_walks, length_before / MAX_WALK);
    }
}

// A workgroup for each large triangle; its invocations take turns at the tiles in the bounding box.
@compute @workgroup_size(BINNERS)
fn bin(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) binner: u32) {
    let index = group.y * ROW_OF_GROUPS + group.x;
    if index >= atomicLoad(&counters.large) {
        return;
    }
    let triangle = load_triangle(large_slot(index));
    let tiles = coarser(bounds_in_viewport(triangle), TILE_PIXELS);
    let size = vec2u(tiles.max - tiles.min + 1);
    for (var k = binner; k < size.x * size.y; k += BINNERS) {
        let tile = tiles.min + vec2i(vec2u(k % size.x, k / size.x));
        if overlaps(triangle, tile) {
            add_to_bin(large_slot(index), tile);
        }
    }
}
