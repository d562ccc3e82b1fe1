// Floor: where it is, and how much light it loses.

// See `Floor` in src/render/shadows/floor.rs.
struct Floor {
    up: vec3f,
    eye_height: f32,
    first_fade: vec2f,
    last_fade: vec2f,
    reach: f32,
}

@group(0) @binding(8) var<uniform> ground: Floor;
@group(0) @binding(9) var<uniform> map_from_below: ShadowMap;

@compute @workgroup_size(8, 8)
fn floor_distances(@builtin(global_invocation_id) id: vec3u) {
    let cell = vec2i(id.xy);
    let start = point_at(cell, 0.0);
    let descent = dot(ground.up, start - point_at(cell, 1.0));
    let distance = (dot(ground.up, start) + ground.eye_height) / descent;
    let is_ahead = distance > 0.0 || grid.perspective == 0.0;
    put(cell, select(NOTHING, distance, descent > 1e-4 && is_ahead));
}

// `input` is the map from above, and `second_input` the one from below.
fn floor_ambient_factor(cell: vec2i) -> f32 {
    let receiver = receiver_at(cell);
    let from_above = map.to_map * vec4f(receiver.point, 1.0);
    let from_below = map_from_below.to_map * vec4f(receiver.point, 1.0);
    // Lengths are in texels from here on.
    let from_middle = from_above.xy / map.pitch;
    if !receiver.exists || max(abs(from_middle.x), abs(from_middle.y)) >= map.middle + ground.reach {
        return 1.0;
    }

    let pattern = pattern_of(cell);
    var direction = pattern.direction;
    var hidden = 0.0;
    for (var turn = 0; turn < DIRECTIONS; turn++) {
        var lowest = 1.0;
        var highest = 0.0;
        for (var index = 0; index < FLOOR_STEPS; index++) {
            let along = along_steps(pattern, index, FLOOR_STEPS);
            let radius = along * along * ground.reach + 0.5;
            let texel = cell_at(input, from_middle + map.middle + direction * radius);
            let top = (-from_above.z - value_at(input, texel)) / map.pitch;
            if top > 0.0 {
                let mirrored = vec2i(i32(textureDimensions(input).x) - 1 - texel.x, texel.y);
                let underside = (value_at(second_input, mirrored) + from_below.z) / map.pitch;
                let heights = vec2f(top, min(underside, top));
                let sky_below = heights * heights / (heights * heights + radius * radius);
                highest = max(highest, sky_below.x * (1.0 - along * along * (along * along)));
                lowest = min(lowest, sky_below.y);
            }
        }
        hidden += max(highest - lowest, 0.0);
        direction = turned(direction, DIRECTION_TURN);
    }
    return 1.0 - hidden / f32(DIRECTIONS);
}

@compute @workgroup_size(8, 8)
fn floor_occlusion(@builtin(global_invocation_id) id: vec3u) {
    put(vec2i(id.xy), floor_ambient_factor(vec2i(id.xy)));
}

// Adds what the floor loses by the factors in `input` to its loss so far, in `second_input`.
@compute @workgroup_size(8, 8)
fn darken(@builtin(global_invocation_id) id: vec3u) {
    let cell = vec2i(id.xy);
    if !is_in_grid(cell) {
        return;
    }
    let centre = vec2f(cell) + 0.5;
    let inside = min(centre / ground.first_fade, (vec2f(grid.size) - centre) / ground.last_fade);
    let fade = smoothstep(vec2f(), vec2f(1.0), inside);
    let so_far = select(0.0, value_at(second_input, cell), this_step.continues != 0u);
    put(cell, so_far + (1.0 - value_at(input, cell)) * this_step.amount * (fade.x * fade.y));
}
