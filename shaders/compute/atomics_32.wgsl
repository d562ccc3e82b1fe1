// How a small triangle writes a sample with the 32-bit atomics that every adapter has.
//
// One atomic cannot hold both a depth and an id, so the triangles are rasterized twice. The depth
// pass finds each sample's nearest depth, and in the id pass the triangles at that depth write their
// ids. One pipeline does both, so that both work out the very same depths.

fn write_sample(sample: u32, order: u32, depth: f32, packed_id: u32) {
    if repeat.index == 0u {
        depth_pass(sample, order);
    } else {
        id_pass(sample, order, depth, packed_id);
    }
}

// A nearer depth clears the sample's triangle id.
fn depth_pass(sample: u32, order: u32) {
    if atomicMax(&samples[word_index(sample, ORDER_WORD)], order) < order {
        write_word(sample, ID_WORD, 0u);
    }
}

// Of the triangles at the nearest depth, the earliest keeps the sample: its packed id is greatest.
fn id_pass(sample: u32, order: u32, depth: f32, packed_id: u32) {
    if read_word(sample, ORDER_WORD) == order {
        atomicMax(&samples[word_index(sample, ID_WORD)], packed_id);
        // The painter has no use for depths, but the strokes that follow are tested by them.
        if IS_PAINTED {
            write_word(sample, DEPTH_WORD, sortable(depth));
        }
    }
}
