// Bin: sort the triangles into small and large, and list the large ones by tile.
//
// A small triangle is too little work to share, and is rasterized by one invocation. A large one
// is entered in the bin of each tile that it reaches, and each tile has a workgroup of its own.
//
// The bins lie end to end in one array, and are made in three steps: count each tile's triangles,
// allocate it that many entries, and fill them.

// For each tile: first its number of triangles, and then its next free entry.
@group(0) @binding(26) var<storage, read_write> bin_counters: array<atomic<u32>>;
// An entry is a slot in `screen_triangles`.
@group(0) @binding(40) var<storage> entries: array<u32>;
@group(0) @binding(41) var<storage, read_write> new_entries: array<u32>;
// For each tile whose bin is not empty: its x and y, its first entry, and how many it has.
@group(0) @binding(47) var busy_tiles: Table;
@group(0) @binding(48) var new_busy_tiles: NewTable;
// The slots of the huge triangles: those large ones whose box has over HUGE_TILES tiles.
@group(0) @binding(49) var<storage, read_write> huge_queue: array<u32>;

const HUGE_TILES = 32;

// A triangle is small if the box around it is less than this many subpixels each way. Its edge
// functions then fit 32 bits.
const SMALL_SIDE = SMALL_BLOCKS * BLOCK_PIXELS * SUBPIXELS;

fn tile_index(tile: vec2i) -> u32 {
    return u32(tile.y * region.tiles.x + tile.x);
}

fn tiles_under(triangle: ScreenTriangle) -> Bounds {
    return coarser(bounds_in_viewport(triangle), TILE_PIXELS);
}

fn is_huge(triangle: ScreenTriangle) -> bool {
    let tiles = tiles_under(triangle);
    let size = tiles.max - tiles.min + 1;
    return size.x * size.y > HUGE_TILES;
}

fn list_by_size(triangle: ScreenTriangle) -> u32 {
    // It shows in another region of the picture.
    if is_empty(bounds_in_viewport(triangle)) {
        return UNLISTED;
    }
    let extent = max(triangle.a, max(triangle.b, triangle.c))
        - min(triangle.a, min(triangle.b, triangle.c));
    return select(LARGE, SMALL, all(extent < vec2i(SMALL_SIDE)));
}

fn store_in_list(list: u32, place: u32, triangle: ScreenTriangle) {
    if (list == SMALL || list == LARGE) && place < slice.triangle_capacity {
        let slot = select(place, large_slot(place), list == LARGE);
        store_triangle(slot, triangle);
        if list == LARGE && is_huge(triangle) {
            huge_queue[reserve_alone(HUGE, 1u)] = slot;
        }
    }
}

// A tile is missed if all four of its corners are outside one edge.
fn overlaps(triangle: ScreenTriangle, tile: vec2i) -> bool {
    let xs = (tile.x + vec4i(0, 1, 0, 1)) * (TILE_PIXELS * SUBPIXELS);
    let ys = (tile.y + vec4i(0, 0, 1, 1)) * (TILE_PIXELS * SUBPIXELS);
    return any(is_inside(triangle.a, triangle.b, xs, ys, false))
        & any(is_inside(triangle.b, triangle.c, xs, ys, false))
        & any(is_inside(triangle.c, triangle.a, xs, ys, false));
}

// Counts or enters the large triangles in the tiles that they reach. The first workgroups have an
// invocation for each. Those after them each take a huge one, and share out its tiles.
fn visit_tiles(group: vec3u, local: vec3u, fills: bool) {
    let nth_group = group.y * ROW_OF_GROUPS + group.x;
    let large_groups = groups_for(length_of(LARGE));
    let takes_huge = nth_group >= large_groups;
    var index = nth_group * GROUP_SIZE + local.y * 8u + local.x;
    var slot = large_slot(index);
    if takes_huge {
        index = nth_group - large_groups;
    }
    if index >= length_of(select(LARGE, HUGE, takes_huge)) {
        return;
    }
    if takes_huge {
        slot = huge_queue[index];
    }
    let triangle = load_triangle(slot);
    if is_huge(triangle) != takes_huge {
        return;
    }

    let tiles = tiles_under(triangle);
    let first = tiles.min + select(vec2i(), vec2i(local.xy), takes_huge);
    let stride = select(1, 8, takes_huge);
    for (var y = first.y; y <= tiles.max.y; y += stride) {
        for (var x = first.x; x <= tiles.max.x; x += stride) {
            if overlaps(triangle, vec2i(x, y)) {
                let entry = atomicAdd(&bin_counters[tile_index(vec2i(x, y))], 1u);
                if fills {
                    new_entries[entry] = slot;
                }
            }
        }
    }
}

@compute @workgroup_size(8, 8)
fn count_bins(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) local: vec3u) {
    visit_tiles(group, local, false);
}

// An invocation for each tile.
@compute @workgroup_size(8, 8)
fn allocate_bins(
    @builtin(global_invocation_id) id: vec3u,
    @builtin(local_invocation_index) lane: u32,
) {
    let tile = vec2i(id.xy);
    var count = 0u;
    if all(tile < region.tiles) {
        count = atomicLoad(&bin_counters[tile_index(tile)]);
    }
    let first = reserve(select(NO_LIST, BIN_ENTRIES, count > 0u), count, lane);
    let place = reserve(select(NO_LIST, BUSY_TILES, count > 0u), 1u, lane);
    if count == 0u {
        return;
    }
    atomicStore(&bin_counters[tile_index(tile)], first);
    let at = table_place(place, textureDimensions(new_busy_tiles).x);
    textureStore(new_busy_tiles, at, vec4u(id.xy, first, count));
    mark_for_shading(tile);
    if first + count > slice.entry_capacity {
        atomicMax(&counters.most_entries, first + count);
    }
    if count > MAX_WALK {
        atomicMax(&counters.extra_walks, (count - 1u) / MAX_WALK);
    }
}

@compute @workgroup_size(8, 8)
fn fill_bins(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) local: vec3u) {
    visit_tiles(group, local, true);
}
