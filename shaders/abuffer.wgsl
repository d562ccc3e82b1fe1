// The A-buffer: linked lists of the transparent fragments in front of the opaque surfaces.
//
// Surfaces that cross inside a pixel have a different order at each sample. So a fragment is
// stored once, and linked into a list for each sample in its coverage mask.

// Fragments are counted from 1.
const END = 0u;

struct Fragment {
    colour: vec2u,
    packed_id: u32,
    rank: u32,
    depths: array<u32, SAMPLES>,
    next: array<u32, SAMPLES>,
}

struct Fragments {
    // How many were wanted. If they did not fit, the region is drawn again, in bands if need be.
    count: atomic<u32>,
    // For sort.wgsl.
    paused: atomic<u32>,
    unfinished: atomic<u32>,
    all: array<Fragment>,
}

@group(0) @binding(8) var<storage, read_write> fragments: Fragments;

// The part of a primitive that lies in one pixel.
struct Coverage {
    pixel: vec2i,
    // Bit k is set if the pixel's sample k is covered.
    mask: u32,
    depths: vec4f,
    packed_id: u32,
    rank: u32,
}

// The mask without the samples that opaque surfaces hide.
fn unoccluded(coverage: Coverage) -> u32 {
    var mask = coverage.mask;
    for (var k = 0u; k < SAMPLES; k++) {
        let sample = pixel_start(coverage.pixel) + k;
        let order = select(sortable(coverage.depths[k]), coverage.rank, IS_PAINTED);
        let opaque = vec2u(read_word(sample, ORDER_WORD), read_word(sample, ID_WORD));
        mask &= ~(u32(is_behind(vec2u(order, coverage.packed_id), opaque)) << k);
    }
    return mask;
}

fn append(coverage: Coverage, colour: vec4f) {
    let index = atomicAdd(&fragments.count, 1u) + 1u;
    if index >= arrayLength(&fragments.all) {
        // Stops the count from wrapping round to a number that seems to fit.
        if index > 0x40000000u {
            atomicSub(&fragments.count, 1u);
        }
        return;
    }
    fragments.all[index].colour = pack_colour(colour);
    fragments.all[index].packed_id = coverage.packed_id;
    fragments.all[index].rank = coverage.rank;
    for (var k = 0u; k < SAMPLES; k++) {
        if ((coverage.mask >> k) & 1u) != 0u {
            let head = word_index(pixel_start(coverage.pixel) + k, HEAD_WORD);
            fragments.all[index].next[k] = atomicExchange(&samples[head], index);
            fragments.all[index].depths[k] = sortable(coverage.depths[k]);
        }
    }
}
