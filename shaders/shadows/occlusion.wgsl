// Occlusion: horizon-based ambient occlusion, from the distances in `input`.

fn ambient_factor(cell: vec2i, receiver: Receiver) -> f32 {
    let radius = this_step.amount;
    let pattern = pattern_of(cell);
    // Lengths are in cell widths from here on.
    let per_width = 1.0 / receiver.cell_width;
    let reach = min(radius * per_width, MAX_OCCLUSION_REACH * f32(min(grid.size.x, grid.size.y)));

    var direction = pattern.direction;
    var hidden = 0.0;
    for (var turn = 0; turn < DIRECTIONS; turn++) {
        var horizon = 0.0;
        for (var index = 0; index < OCCLUSION_STEPS; index++) {
            let along = along_steps(pattern, index, OCCLUSION_STEPS);
            let tap = cell_at(input, vec2f(cell) + 0.5 + direction * (along * along * reach + 1.0));
            let occluder = point_at(tap, min(value_at(input, tap), radius - receiver.point.z));
            let offset = (occluder - receiver.point) * per_width;
            let squared = max(dot(offset, offset), 1.0);
            let sine = dot(receiver.normal, offset) / sqrt(squared);
            let nearness = max(1.0 - squared / (reach * reach), 0.0);
            horizon = max(horizon, (sine - OCCLUSION_BIAS) * nearness);
        }
        hidden += horizon;
        direction = turned(direction, DIRECTION_TURN);
    }
    let open = max(1.0 - hidden * (OCCLUSION_STRENGTH / f32(DIRECTIONS)), 0.0);
    return open * open;
}

@compute @workgroup_size(8, 8)
fn occlusion(@builtin(global_invocation_id) id: vec3u) {
    let cell = vec2i(id.xy);
    let receiver = receiver_at(cell);
    if receiver.exists {
        put(cell, ambient_factor(cell, receiver));
    } else {
        put(cell, 1.0);
    }
}
