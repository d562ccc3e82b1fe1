// The lists that one stage leaves for the next, and the dispatch sizes that follow from them.
// The CPU sees none of them: it only learns afterwards whether they had room.

// The run of a batch's primitives, or of its pieces, that goes through the stages together: all of
// them, unless that would overflow a list.
struct Slice {
    first: u32,
    count: u32,
    // What the lists of screen triangles and of bin entries have room for.
    triangle_capacity: u32,
    entry_capacity: u32,
}

struct Counters {
    // The lengths of this slice's lists. `bin.wgsl` says what small and large triangles are.
    to_clip: atomic<u32>,
    small: atomic<u32>,
    large: atomic<u32>,
    entries: atomic<u32>,
    busy_tiles: atomic<u32>,
    // For the whole batch.
    tiles_to_shade: atomic<u32>,
    // The most that any slice needed, from which the CPU sees whether a list overflowed.
    most_triangles: atomic<u32>,
    most_entries: atomic<u32>,
    // The dispatches beyond the first that the longest bin takes.
    extra_walks: atomic<u32>,
    // For the statistics.
    clipped: atomic<u32>,
    drawn: atomic<u32>,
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

// Counts of workgroups, for indirect dispatches.
struct Dispatches {
    clip: vec4u,
    bin: vec4u,
    raster_small: vec4u,
    raster_large: vec4u,
    shade: vec4u,
}

@group(0) @binding(20) var<uniform> slice: Slice;
@group(0) @binding(21) var<storage, read_write> counters: Counters;
// Small triangles fill it from the front, and large ones from the back.
@group(0) @binding(22) var screen_triangles: Table;
@group(0) @binding(39) var new_screen_triangles: NewTable;
@group(0) @binding(23) var<storage, read_write> dispatches: Dispatches;

// A dispatch may be only 65,535 workgroups wide, so longer ones are folded into rows.
const ROW_OF_GROUPS = 32768u;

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

// A dispatch with this many workgroups.
fn workgroups(count: u32) -> vec4u {
    let rows = max((count + ROW_OF_GROUPS - 1u) / ROW_OF_GROUPS, 1u);
    return vec4u(min(count, ROW_OF_GROUPS), rows, 1u, 0u);
}

// A dispatch with at least this many invocations.
fn invocations(count: u32) -> vec4u {
    return vec4u((count + GROUP_SIZE - 1u) / GROUP_SIZE, 1u, 1u, 0u);
}

// Runs between the stages, and turns the lists' lengths into the next dispatches' sizes. A slice
// that overflowed gets dispatches of size 0.
@compute @workgroup_size(1)
fn size_dispatches() {
    let small = atomicLoad(&counters.small);
    let large = atomicLoad(&counters.large);
    let entries = atomicLoad(&counters.entries);
    atomicMax(&counters.most_triangles, small + large);
    atomicMax(&counters.most_entries, entries);
    let do_triangles_fit = small + large <= slice.triangle_capacity;
    let fits = u32(do_triangles_fit && entries < slice.entry_capacity);

    dispatches.clip = invocations(atomicLoad(&counters.to_clip));
    dispatches.bin = workgroups(fits * large);
    dispatches.raster_small = invocations(fits * small);
    dispatches.raster_large = workgroups(fits * atomicLoad(&counters.busy_tiles));
    dispatches.shade = workgroups(atomicLoad(&counters.tiles_to_shade));
}
