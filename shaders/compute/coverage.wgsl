// Which samples does a triangle cover? In exact integers, four samples at a time.

// A rectangle of pixels, blocks or tiles; `max` is inside it.
struct Bounds {
    min: vec2i,
    max: vec2i,
}

fn is_empty(bounds: Bounds) -> bool {
    return any(bounds.min > bounds.max);
}

// The place after `at`, going through the rectangle row by row from the top.
fn next_in(bounds: Bounds, at: vec2i) -> vec2i {
    return select(vec2i(at.x + 1, at.y), vec2i(bounds.min.x, at.y + 1), at.x == bounds.max.x);
}

// The same rectangle in coarser units, such as from pixels to tiles. `side` is a power of two.
fn coarser(pixels: Bounds, side: i32) -> Bounds {
    let shift = vec2u(u32(firstTrailingBit(side)));
    return Bounds(pixels.min >> shift, pixels.max >> shift);
}

// The pixels, of a raster this large, that can have a sample in the box around three corners.
fn pixel_bounds(a: vec2i, b: vec2i, c: vec2i, size: vec2i) -> Bounds {
    // No sample is nearer to its pixel's edge than this many subpixels.
    let first_sample = select(128, 32, IS_MSAA);
    let least = min(a, min(b, c)) + (first_sample - 1);
    let most = max(a, max(b, c)) - first_sample;
    let pixels = coarser(Bounds(least, most), SUBPIXELS);
    return Bounds(max(pixels.min, vec2i()), min(pixels.max, size - 1));
}

fn bounds_in_viewport(triangle: ScreenTriangle) -> Bounds {
    return pixel_bounds(triangle.a, triangle.b, triangle.c, region.viewport_size);
}

// The cross products of `u` with four vectors, rounded only at the end, so that their signs are
// exact. They need up to 50 bits, and WGSL's integers have 32. But integers wrap, which leaves the
// low word right; and floats are wrong by far less than 2^31, which is enough for the high word.
fn exact_cross(u: vec2i, xs: vec4i, ys: vec4i) -> vec4f {
    const WORD = 4294967296.0;
    let low = vec4f(u.x * ys - u.y * xs);
    let rough = f32(u.x) * vec4f(ys) - f32(u.y) * vec4f(xs);
    let high = round((rough - low) * (1.0 / WORD));
    return high * WORD + low;
}

// The edge function: whether four points are inside one edge of a clockwise triangle. For a small
// triangle, 32 bits are enough.
fn is_inside(start: vec2i, end: vec2i, xs: vec4i, ys: vec4i, is_small: bool) -> vec4<bool> {
    let along = end - start;
    // The top-left rule: a sample exactly on an edge belongs to the triangle below it or to its
    // right, so two triangles that share the edge never both draw it, nor both miss it.
    let is_top_or_left = along.y < 0 || (along.y == 0 && along.x > 0);
    let least = select(1, 0, is_top_or_left);
    if is_small {
        return along.x * (ys - start.y) - along.y * (xs - start.x) >= vec4i(least);
    }
    return exact_cross(along, xs - start.x, ys - start.y) >= vec4f(f32(least));
}

// A *lane* is one of a block's four samples, which are worked on together as a vector.
const LANE_BITS = vec4u(1u, 2u, 4u, 8u);

fn mask_of(lanes: vec4<bool>) -> u32 {
    let bits = select(vec4u(), LANE_BITS, lanes);
    return bits.x | bits.y | bits.z | bits.w;
}

fn lanes_of(mask: u32) -> vec4<bool> {
    return (vec4u(mask) & LANE_BITS) != vec4u();
}

// Which of a block's four samples a triangle covers, and its depth at each.
struct BlockCoverage {
    block: vec2i,
    mask: u32,
    depths: vec4f,
}

fn block_coverage(block: vec2i, triangle: ScreenTriangle, is_small: bool) -> BlockCoverage {
    let xs = block.x * (BLOCK_PIXELS * SUBPIXELS) + SAMPLE_XS;
    let ys = block.y * (BLOCK_PIXELS * SUBPIXELS) + SAMPLE_YS;
    tally(SAMPLES_TESTED, 4u);
    let covered = is_inside(triangle.a, triangle.b, xs, ys, is_small)
        & is_inside(triangle.b, triangle.c, xs, ys, is_small)
        & is_inside(triangle.c, triangle.a, xs, ys, is_small);
    // Rounding can tilt a sliver's plane far, so no depth may pass the nearest corner's.
    let depths = triangle.depth
        + triangle.slope.y * vec4f(ys - triangle.a.y)
        + triangle.slope.x * vec4f(xs - triangle.a.x);
    return BlockCoverage(block, mask_of(covered), min(depths, vec4f(triangle.nearest)));
}
