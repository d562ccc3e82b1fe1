// The lists that one stage leaves for the next, and the dispatch sizes that follow from them.
// The CPU sees none of them: it only learns afterwards whether they had room.

// The run of a batch's clusters, pieces or strokes that goes through the stages together: all of
// them, unless that would overflow a list.
struct Slice {
    first: u32,
    count: u32,
    // What the lists of screen triangles and of bin entries have room for.
    triangle_capacity: u32,
    entry_capacity: u32,
    // See cull_clusters.wgsl.
    occlusion_test: u32,
}

// The lists. bin.wgsl says what small, large and huge triangles are.
const KEPT_CLUSTERS = 0u;
const TO_CLIP = 1u;
const SMALL = 2u;
const LARGE = 3u;
const HUGE = 4u;
// Triangles that need no place in a list, and are only counted.
const UNLISTED = 5u;
const BIN_ENTRIES = 6u;
const BUSY_TILES = 7u;
const TILES_TO_SHADE = 8u;
const LISTS = 9u;
const NO_LIST = LISTS;

struct Counters {
    // They start from 0 in each slice.
    lengths: array<atomic<u32>, LISTS>,
    // The most that any slice needed, from which the CPU sees whether a list overflowed.
    most_triangles: atomic<u32>,
    most_entries: atomic<u32>,
    // The dispatches beyond the first that the longest bin takes.
    extra_walks: atomic<u32>,
    // For the statistics. Each tally has a low word and a high word.
    clusters_kept: atomic<u32>,
    clipped: atomic<u32>,
    drawn: atomic<u32>,
    tallies: array<atomic<u32>, 4>,
}

// Counts of workgroups, for indirect dispatches.
struct Dispatches {
    transform: vec4u,
    clip: vec4u,
    bin: vec4u,
    raster_small: vec4u,
    raster_large: vec4u,
    shade: vec4u,
}

@group(0) @binding(20) var<uniform> slice: Slice;
@group(0) @binding(21) var<storage, read_write> counters: Counters;
@group(0) @binding(23) var<storage, read_write> dispatches: Dispatches;

fn length_of(list: u32) -> u32 {
    return atomicLoad(&counters.lengths[list]);
}

// Takes places at the end of a list, and returns the first.
fn reserve_alone(list: u32, count: u32) -> u32 {
    if list == NO_LIST {
        return 0u;
    }
    return atomicAdd(&counters.lengths[list], count);
}

var<workgroup> wanted_by_group: array<atomic<u32>, LISTS + 1>;
var<workgroup> start_of_group: array<u32, LISTS + 1>;

// The same, for all of a workgroup's invocations at once. Atomics on one address take turns, so the
// workgroup adds up its needs in its own memory, and then asks once for each list.
fn reserve(list: u32, count: u32, lane: u32) -> u32 {
    if !USES_WORKGROUP_MEMORY {
        return reserve_alone(list, count);
    }
    if lane <= LISTS {
        atomicStore(&wanted_by_group[lane], 0u);
    }
    workgroupBarrier();
    let place_in_group = atomicAdd(&wanted_by_group[list], count);
    workgroupBarrier();
    if lane < LISTS {
        let wanted = atomicLoad(&wanted_by_group[lane]);
        start_of_group[lane] = reserve_alone(select(lane, NO_LIST, wanted == 0u), wanted);
    }
    workgroupBarrier();
    return start_of_group[list] + place_in_group;
}

const SAMPLES_TESTED = 0u;
const PIXELS_SHADED = 2u;

// Counting takes time, so it is compiled in only for a frame that is not timed.
fn tally(which: u32, count: u32) {
    if COUNTS_WORK {
        let before = atomicAdd(&counters.tallies[which], count);
        if before + count < before {
            atomicAdd(&counters.tallies[which + 1u], 1u);
        }
    }
}

// A triangle, part of one, or half of a stroke, ready for the raster stage.
struct ScreenTriangle {
    // Clockwise, in subpixels from the viewport's corner.
    a: vec2i,
    b: vec2i,
    c: vec2i,
    // The depth plane: its slope for each subpixel, its value at `a`, and its greatest value.
    slope: vec2f,
    depth: f32,
    nearest: f32,
    packed_id: u32,
    rank: u32,
}

// Small triangles fill it from the front, and large ones from the back.
@group(0) @binding(22) var screen_triangles: Table;
@group(0) @binding(39) var new_screen_triangles: NewTable;

// Where the large triangle with this index is in `screen_triangles`.
fn large_slot(index: u32) -> u32 {
    return slice.triangle_capacity - 1u - index;
}

fn load_triangle(slot: u32) -> ScreenTriangle {
    let a = bitcast<vec4i>(words_at(screen_triangles, 3u * slot));
    let b = words_at(screen_triangles, 3u * slot + 1u);
    let c = floats_at(screen_triangles, 3u * slot + 2u);
    return ScreenTriangle(a.xy, a.zw, bitcast<vec2i>(b.xy), c.xy, c.z, c.w, b.z, b.w);
}

fn store_triangle(slot: u32, t: ScreenTriangle) {
    let a = bitcast<vec4u>(vec4(t.a, t.b));
    let b = vec4(bitcast<vec2u>(t.c), t.packed_id, t.rank);
    let c = bitcast<vec4u>(vec4(t.slope, t.depth, t.nearest));
    let width = textureDimensions(new_screen_triangles).x;
    textureStore(new_screen_triangles, table_place(3u * slot, width), a);
    textureStore(new_screen_triangles, table_place(3u * slot + 1u, width), b);
    textureStore(new_screen_triangles, table_place(3u * slot + 2u, width), c);
}

// A dispatch may be only 65,535 workgroups wide, so longer ones are folded into rows.
const ROW_OF_GROUPS = 32768u;

// A dispatch with at least this many workgroups.
fn workgroups(count: u32) -> vec4u {
    let rows = max((count + ROW_OF_GROUPS - 1u) / ROW_OF_GROUPS, 1u);
    return vec4u(min(count, ROW_OF_GROUPS), rows, 1u, 0u);
}

fn groups_for(invocations: u32) -> u32 {
    return (invocations + GROUP_SIZE - 1u) / GROUP_SIZE;
}

// Runs between the stages, and turns the lists' lengths into the next dispatches' sizes. After an
// overflow, nothing more is binned or rasterized.
@compute @workgroup_size(1)
fn size_dispatches() {
    let triangles = length_of(SMALL) + length_of(LARGE);
    atomicMax(&counters.most_triangles, triangles);
    let do_entries_fit = atomicLoad(&counters.most_entries) <= slice.entry_capacity;
    let fits = u32(triangles <= slice.triangle_capacity && do_entries_fit);

    dispatches.transform = workgroups(length_of(KEPT_CLUSTERS));
    dispatches.bin = workgroups(fits * (groups_for(length_of(LARGE)) + length_of(HUGE)));
    dispatches.raster_small = workgroups(fits * groups_for(length_of(SMALL)));
    dispatches.raster_large = workgroups(fits * length_of(BUSY_TILES));
    dispatches.shade = workgroups(length_of(TILES_TO_SHADE));
}

// Runs before the clip stage, while the lists still hold only whole triangles, and counts them.
@compute @workgroup_size(1)
fn size_clip_dispatch() {
    dispatches.clip = workgroups(groups_for(length_of(TO_CLIP)));
    atomicAdd(&counters.clusters_kept, length_of(KEPT_CLUSTERS));
    atomicAdd(&counters.clipped, length_of(TO_CLIP));
    atomicAdd(&counters.drawn, length_of(SMALL) + length_of(LARGE) + length_of(UNLISTED));
}
