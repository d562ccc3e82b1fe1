// The naive depth sort: triangles in order of their farthest vertex.
//
// It is a merge sort with an invocation for each triangle. A key's place after a merge is its place
// in its own run plus the number of keys before it in the other, which a binary search finds.
// Counting in the same way in every batch gives its rank in the whole scene.

struct SortRound {
    // The length of the sorted runs in `other_keys`, and how many keys there are.
    run: u32,
    count: u32,
}

@group(0) @binding(33) var<uniform> sort_round: SortRound;
// A key is a view-space z and a packed id, so no two are equal.
@group(0) @binding(34) var<storage> keys: array<vec2u>;
@group(0) @binding(35) var<storage> other_keys: array<vec2u>;
@group(0) @binding(36) var<storage, read_write> new_keys: array<vec2u>;
@group(0) @binding(37) var<storage, read_write> new_pieces: array<Piece>;

@compute @workgroup_size(GROUP_SIZE)
fn make_keys(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.primitive_count {
        return;
    }
    let slot = find_instance(BY_PRIMITIVE, id.x);
    let instance = load_instance(slot);
    let which = PrimitiveRef(instance, id.x - instance.starts[BY_PRIMITIVE]);
    let p = corners_of(instance, load_primitive(which)).positions;
    let z = vec3f(to_view(instance, p[0]).z, to_view(instance, p[1]).z, to_view(instance, p[2]).z);
    new_keys[id.x] = vec2u(sortable(min(z.x, min(z.y, z.z))), pack_id(id_of(which), true));
    new_pieces[id.x] = Piece(vec3f(1, 0, 0), which.index, vec3f(0, 1, 0), 1u, vec3f(0, 0, 1), slot);
}

// How many keys of the run that begins at `start` are painted before `key`.
fn count_before(key: vec2u, start: u32) -> u32 {
    var low = start;
    var high = min(start + sort_round.run, sort_round.count);
    while low < high {
        let middle = (low + high) / 2u;
        if is_behind(other_keys[middle], key) {
            low = middle + 1u;
        } else {
            high = middle;
        }
    }
    return low - start;
}

@compute @workgroup_size(GROUP_SIZE)
fn merge_runs(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.primitive_count {
        return;
    }
    // A run's length is a power of two, so flipping that bit of a run's start gives its partner's,
    // and clearing it gives the start of the two together.
    let run = sort_round.run;
    let place = id.x & (run - 1u);
    let own_run = id.x - place;
    let key = other_keys[id.x];
    new_keys[(own_run & ~run) + place + count_before(key, own_run ^ run)] = key;
}

// Adds to each piece's rank the number of triangles before it in one batch, its own or another.
@compute @workgroup_size(GROUP_SIZE)
fn add_ranks(@builtin(global_invocation_id) id: vec3u) {
    if id.x < batch.primitive_count {
        let key = keys[id.x];
        let which = primitive_with_id(unpack_id(key.y));
        new_pieces[which.instance.starts[BY_PRIMITIVE] + which.index].rank += count_before(key, 0u);
    }
}
