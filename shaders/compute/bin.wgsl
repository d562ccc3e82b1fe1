// Bin: send each triangle down the route that suits its size.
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
struct TouchedTiles {
    is_listed: array<atomic<u32>, MAX_TILES>,
    list: array<u32, MAX_TILES>,
}

@group(0) @binding(26) var<storage, read_write> bins: Bins;
@group(0) @binding(27) var<storage, read_write> touched: TouchedTiles;
// An entry is a triangle's slot and the next entry. They are counted from 1.
@group(0) @binding(40) var entries: Table;
@group(0) @binding(41) var new_entries: NewTable;

// A triangle is small if the box around it is less than this many subpixels each way. Its
// edge functions then fit 32 bits, and one invocation visits at most 17 x 17 blocks.
const SMALL_SIDE = 2 * TILE_PIXELS * SUBPIXELS;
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

fn touch(tile: vec2i) {
    let is_listed = &touched.is_listed[tile_index(tile)];
    if atomicLoad(is_listed) == 0u && atomicExchange(is_listed, 1u) == 0u {
        touched.list[atomicAdd(&counters.touched_tiles, 1u)] = pack_tile(tile);
    }
}

fn route(triangle: ScreenTriangle) {
    let pixels = bounds_in_window(triangle);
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
            touch(tile);
        }
    } else {
        slot = large_slot(atomicAdd(&counters.large, 1u));
    }
    if slot < batch.triangle_room {
        store_triangle(slot, triangle);
    }
}

// A tile is missed if all four of its corners are outside one edge.
fn reaches(triangle: ScreenTriangle, tile: vec2i) -> bool {
    let xs = (tile.x + vec4i(0, 1, 0, 1)) * (TILE_PIXELS * SUBPIXELS);
    let ys = (tile.y + vec4i(0, 0, 1, 1)) * (TILE_PIXELS * SUBPIXELS);
    return any(is_inside(triangle.a, triangle.b, xs, ys, false))
        && any(is_inside(triangle.b, triangle.c, xs, ys, false))
        && any(is_inside(triangle.c, triangle.a, xs, ys, false));
}

fn enter(slot: u32, tile: vec2i) {
    let entry = atomicAdd(&counters.entries, 1u) + 1u;
    if entry >= batch.entry_room {
        // Stops the count from wrapping round to a number that seems to fit.
        if entry > 0x40000000u {
            atomicSub(&counters.entries, 1u);
        }
        return;
    }
    let next = atomicExchange(&bins.heads[tile_index(tile)], entry);
    let place = table_place(entry, textureDimensions(new_entries).x);
    textureStore(new_entries, place, vec4u(slot, next, 0u, 0u));

    let ahead = atomicAdd(&bins.lengths[tile_index(tile)], 1u);
    if ahead == 0u {
        bins.busy[atomicAdd(&counters.busy_tiles, 1u)] = pack_tile(tile);
        touch(tile);
    } else if ahead % MAX_WALK == 0u {
        atomicMax(&counters.extra_walks, ahead / MAX_WALK);
    }
}

// A workgroup for each large triangle shares out the tiles in the box around it.
@compute @workgroup_size(BINNERS)
fn bin(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) binner: u32) {
    let index = group.y * ROW_OF_GROUPS + group.x;
    if index >= atomicLoad(&counters.large) {
        return;
    }
    let triangle = load_triangle(large_slot(index));
    let tiles = coarser(bounds_in_window(triangle), TILE_PIXELS);
    let size = vec2u(tiles.max - tiles.min + 1);
    for (var k = binner; k < size.x * size.y; k += BINNERS) {
        let tile = tiles.min + vec2i(vec2u(k % size.x, k / size.x));
        if reaches(triangle, tile) {
            enter(large_slot(index), tile);
        }
    }
}
