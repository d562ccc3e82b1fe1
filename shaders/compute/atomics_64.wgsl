// How a small triangle writes a sample where the adapter has 64-bit atomics: in one pass.

// The same memory as `samples`, with a sample's id and depth as the low and high half of one word.
@group(0) @binding(19) var<storage, read_write> wide_samples: array<atomic<u64>>;

// The greatest word has the nearest depth and, among equal depths, the earliest triangle.
fn write_sample(sample: u32, order: u32, depth: f32, packed_id: u32) {
    let both = (u64(order) << 32u) | u64(packed_id);
    atomicMax(&wide_samples[word_index(sample, ID_WORD) / 2u], both);
}
