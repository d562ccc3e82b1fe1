// Sort: put each sample's A-buffer list in order, back to front, and composite it.
//
// A list may be of any length, but drivers end an invocation that runs long. So the sort is a
// natural merge sort, whose whole state is a few links and can be put aside for the next dispatch.
// Each round merges the ordered runs of two lists, and deals the longer runs out to two new ones.

struct Merge {
    sample: u32,
    is_done: u32,
    inputs: vec2u,
    // The ends of the two output lists. The run being made goes to the first.
    heads: vec2u,
    tails: vec2u,
    // The key of the fragment that was taken last.
    last: vec2u,
}

@group(0) @binding(9) var<storage, read_write> paused_merges: array<Merge>;

fn key_of(fragment: u32, k: u32) -> vec2u {
    if PAINTS {
        return vec2u(fragments.all[fragment].rank, 0u);
    }
    return vec2u(fragments.all[fragment].depths[k], fragments.all[fragment].packed_id);
}

// Moves one fragment from an input to an output.
fn merge_step(before: Merge) -> Merge {
    var merge = before;
    let k = merge.sample % SAMPLES;
    let a = key_of(merge.inputs.x, k);
    let b = key_of(merge.inputs.y, k);

    // Choose among those that can continue the run. If neither can, start one on the other list.
    var eligible = vec2(
        merge.inputs.x != END && !is_behind(a, merge.last),
        merge.inputs.y != END && !is_behind(b, merge.last),
    );
    if !any(eligible) {
        eligible = merge.inputs != vec2(END);
        merge.heads = merge.heads.yx;
        merge.tails = merge.tails.yx;
    }
    let takes_b = !eligible.x || (eligible.y && is_behind(b, a));
    merge.inputs = select(merge.inputs, merge.inputs.yx, takes_b);
    merge.last = select(a, b, takes_b);

    let taken = merge.inputs.x;
    merge.inputs.x = fragments.all[taken].next[k];
    fragments.all[taken].next[k] = END;
    if merge.heads.x == END {
        merge.heads.x = taken;
    } else {
        fragments.all[merge.tails.x].next[k] = taken;
    }
    merge.tails.x = taken;

    // A round ends when the inputs run out, and the sort when a round has made a single run.
    if all(merge.inputs == vec2(END)) {
        let is_done = merge.heads.y == END;
        return Merge(merge.sample, u32(is_done), merge.heads, vec2u(), vec2u(), vec2u());
    }
    return merge;
}

// Stops when the list is sorted, or after MAX_STEPS.
fn continue_merge(before: Merge) -> Merge {
    var merge = before;
    for (var steps = 0u; steps < MAX_STEPS && merge.is_done == 0u; steps++) {
        merge = merge_step(merge);
    }
    if merge.is_done != 0u {
        write_word(merge.sample, HEAD_WORD, merge.inputs.x);
    } else {
        atomicAdd(&fragments.unfinished, 1u);
    }
    return merge;
}

// An invocation for each sample: x runs along a row of blocks.
fn sample_at(id: vec3u) -> u32 {
    return block_start(vec2i(0, i32(id.y))) + id.x;
}

@compute @workgroup_size(4 * TILE_BLOCKS, 2)
fn sort_lists(@builtin(global_invocation_id) id: vec3u) {
    let head = read_word(sample_at(id), HEAD_WORD);
    if head == END {
        return;
    }
    let unsorted = Merge(sample_at(id), 0u, vec2u(head, END), vec2u(), vec2u(), vec2u());
    let merge = continue_merge(unsorted);
    if merge.is_done == 0u {
        paused_merges[atomicAdd(&fragments.paused, 1u)] = merge;
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn resume_sorting(@builtin(global_invocation_id) id: vec3u) {
    if id.x < atomicLoad(&fragments.paused) && paused_merges[id.x].is_done == 0u {
        paused_merges[id.x] = continue_merge(paused_merges[id.x]);
    }
}

// Lays the fragments over the sample's colour, using up the list; the last is the sample's front.
@compute @workgroup_size(4 * TILE_BLOCKS, 2)
fn composite(@builtin(global_invocation_id) id: vec3u) {
    let sample = sample_at(id);
    let k = sample % SAMPLES;
    var next = read_word(sample, HEAD_WORD);
    if next == END {
        return;
    }
    var colour = sample_colour(sample);
    var front = next;
    for (var steps = 0u; steps < MAX_STEPS && next != END; steps++) {
        front = next;
        let over = unpack_colour(fragments.all[front].colour);
        colour = over + colour * (1.0 - over.a);
        next = fragments.all[front].next[k];
    }
    colours[sample] = pack_colour(colour);
    write_word(sample, HEAD_WORD, next);
    write_word(sample, ID_WORD, fragments.all[front].packed_id);
    write_word(sample, DEPTH_WORD, fragments.all[front].depths[k]);
}
