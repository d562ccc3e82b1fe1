// The data outputs: what the Z-buffer holds at each pixel, as numbers. Each has an entry point,
// which runs once for each batch and fills in the pixels that show it.
//
// A pass with data has one sample to a pixel, and no blending, painting or edges. Each back end
// supplies `zbuffer_at`.

@group(0) @binding(11) var scalar_output: texture_storage_2d<r32uint, write>;
@group(0) @binding(12) var vector_output: texture_storage_2d<rgba32uint, write>;

const NO_ID = 0xffffffffu;

struct ZBufferEntry {
    packed_id: u32,
    depth: f32,
}

// What one pixel shows.
struct Hit {
    pixel: vec2i,
    entry: ZBufferEntry,
    which: PrimitiveRef,
}

fn hit_at(id: vec3u) -> Hit {
    let pixel = vec2i(id.xy);
    let entry = zbuffer_at(min(pixel, region.size - 1));
    return Hit(pixel, entry, primitive_with_id(unpack_id(entry.packed_id)));
}

fn is_background(hit: Hit) -> bool {
    return hit.entry.packed_id == 0u;
}

fn is_for_this_batch(hit: Hit) -> bool {
    return all(hit.pixel < region.size) && (is_background(hit) || is_in_batch(hit.which));
}

fn store_scalar(hit: Hit, value: u32, if_empty: u32) {
    if is_for_this_batch(hit) {
        let word = select(value, if_empty, is_background(hit));
        textureStore(scalar_output, region.destination + hit.pixel, vec4u(word));
    }
}

fn store_vector(hit: Hit, value: vec3f) {
    if is_for_this_batch(hit) {
        let words = bitcast<vec3u>(select(value, vec3f(), is_background(hit)));
        textureStore(vector_output, region.destination + hit.pixel, vec4u(words, 0u));
    }
}

fn is_stroke(hit: Hit) -> bool {
    return has_flag(hit.which.instance, HOLDS_STROKES);
}

// How far in front of the eye it is, in view space. This undoes the projection, and the bias that
// brings a stroke forward.
fn distance_to(hit: Hit) -> f32 {
    let unbiased = (hit.entry.depth - view.stroke_depth_bias) / view.stroke_depth_scale;
    let depth = max(select(hit.entry.depth, unbiased, is_stroke(hit)), 0.0);
    let terms = view.depth_terms;
    return select(terms.x / (terms.y + depth), terms.x - depth * terms.y, view.is_parallel != 0u);
}

// An index that is safe to load with, even where the pixel shows something else.
fn safe_index(hit: Hit) -> u32 {
    return select(0u, hit.which.index, is_in_batch(hit.which));
}

fn corners_at(hit: Hit) -> Corners {
    let instance = hit.which.instance;
    return corners_of(instance, load_primitive(PrimitiveRef(instance, safe_index(hit))));
}

// Zero on a line or a point.
fn barycentrics_at(hit: Hit, corners: Corners) -> vec3f {
    let weights = weights_at(hit.pixel, hit.which.instance, corners.positions);
    return select(weights.at, vec3f(), is_stroke(hit));
}

// A clipped triangle can be so much larger than the view that its `rough` weights are a part of a
// pixel off. So find a point near them without rounding, and measure from there to the pixel's ray.
fn precise_weights(hit: Hit, positions: mat3x3f, rough: vec3f) -> vec3f {
    // These have so few bits that their products, and the sums of those, are exact.
    let two = round(rough.yz * 2048.0) / 2048.0;
    let coarse = vec3f(1.0 - two.x - two.y, two);
    let scaled = positions * 256.0;
    let high = mat3x3f(round(scaled[0]), round(scaled[1]), round(scaled[2])) * (1.0 / 256.0);
    let point = high * coarse + (positions - high) * coarse;

    let to_view = hit.which.instance.to_view;
    let ray = ray_through(hit.pixel);
    let offset = ray.origin - vec4f(point, 1.0) * to_view;
    let u = vec4f(positions[1] - positions[0], 0.0) * to_view;
    let v = vec4f(positions[2] - positions[0], 0.0) * to_view;
    let whole = dot(cross(u, v), ray.direction);
    let step = ray.direction * mat2x3f(cross(offset, v), cross(u, offset)) / whole;
    return select(coarse + vec3f(-step.x - step.y, step), rough, whole == 0.0);
}

fn is_clipped(hit: Hit, positions: mat3x3f) -> bool {
    var is_outside = false;
    for (var k = 0; k < 3; k++) {
        let p = to_clip(hit.which.instance, positions[k]);
        is_outside |= any(abs(p.xy) > view.guard * p.w) || p.z > p.w || p.z < 0.0;
    }
    return is_outside && !is_stroke(hit);
}

@compute @workgroup_size(8, 8)
fn output_depth(@builtin(global_invocation_id) id: vec3u) {
    let hit = hit_at(id);
    store_scalar(hit, bitcast<u32>(distance_to(hit) * view.unit), view.empty_depth);
}

@compute @workgroup_size(8, 8)
fn output_object(@builtin(global_invocation_id) id: vec3u) {
    let hit = hit_at(id);
    let instance = hit.which.instance;
    let part = load_label(instance, safe_index(hit)).part;
    let added = select(0u, part, has_flag(instance, ADDS_PART_TO_ID));
    store_scalar(hit, instance.object + added, NO_ID);
}

@compute @workgroup_size(8, 8)
fn output_triangle(@builtin(global_invocation_id) id: vec3u) {
    let hit = hit_at(id);
    let instance = hit.which.instance;
    let label = load_label(instance, safe_index(hit));
    let place = select(label.place, label.listed_number, has_flag(instance, USES_LISTED_NUMBERS));
    store_scalar(hit, instance.number_offset + place, NO_ID);
}

@compute @workgroup_size(8, 8)
fn output_normal(@builtin(global_invocation_id) id: vec3u) {
    let hit = hit_at(id);
    let corners = corners_at(hit);
    let side = select(-1.0, 1.0, is_front_in(hit.entry.packed_id));
    let normal = unit(corners.normals * barycentrics_at(hit, corners));
    store_vector(hit, normal * side * view.axis_signs);
}

@compute @workgroup_size(8, 8)
fn output_position(@builtin(global_invocation_id) id: vec3u) {
    let hit = hit_at(id);
    let ray = ray_through(hit.pixel);
    let position = ray.origin + ray.direction * distance_to(hit);
    store_vector(hit, (view.to_world * vec4f(position, 1.0)).xyz);
}

@compute @workgroup_size(8, 8)
fn output_barycentric(@builtin(global_invocation_id) id: vec3u) {
    let hit = hit_at(id);
    let corners = corners_at(hit);
    var weights = barycentrics_at(hit, corners);
    if is_clipped(hit, corners.positions) {
        weights = precise_weights(hit, corners.positions, weights);
    }
    store_vector(hit, weights);
}
