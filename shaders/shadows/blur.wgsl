// A bilateral blur of `input` along one axis.

// A neighbour's value times its weight, and that weight.
fn blur_tap(own: Receiver, cell: vec2i, weight: f32) -> vec2f {
    let other = receiver_at(cell);
    if !(own.exists && other.exists) {
        return vec2f();
    }
    let off_plane = abs(dot(own.normal, other.point - own.point));
    let is_near = max(1.0 - off_plane / (own.cell_width * BLUR_TOLERANCE), 0.0);
    let is_parallel = max(dot(own.normal, other.normal), 0.0);
    return vec2f(value_at(input, cell), 1.0) * (is_near * is_parallel * weight);
}

@compute @workgroup_size(8, 8)
fn blur(@builtin(global_invocation_id) id: vec3u) {
    let cell = vec2i(id.xy);
    if !is_in_grid(cell) {
        return;
    }
    let own = receiver_at(cell);
    let axis = this_step.offset;
    let sum = vec2f(value_at(input, cell), 1.0)
        + blur_tap(own, cell - 2 * axis, 0.5)
        + blur_tap(own, cell - axis, 1.0)
        + blur_tap(own, cell + axis, 1.0)
        + blur_tap(own, cell + 2 * axis, 0.5);
    put(cell, sum.x / sum.y);
}
