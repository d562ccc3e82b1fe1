// Shadow: percentage-closer soft shadows, from the map in `input`.

// See `ShadowMap` in src/render/shadows/maps.rs.
struct ShadowMap {
    to_map: mat4x4f,
    perspective: f32,
    pitch: f32,
    middle: f32,
    extent: f32,
    max_penumbra: f32,
    max_bias: f32,
}

@group(0) @binding(7) var<uniform> map: ShadowMap;

// A receiver as the light sees it.
struct Lookup {
    position: vec2f,
    distance: f32,
    texel_width: f32,
    normal: vec2f,
    steepness: f32,
}

// How much nearer the light the map is at a tap if a blocker is there, and otherwise 0.
fn blocker(lookup: Lookup, direction: vec2f, radius: f32) -> f32 {
    let texel = cell_at(input, lookup.position + direction * radius);
    let height = lookup.distance - value_at(input, texel);
    let plane = max(dot(lookup.normal, lookup.position - (vec2f(texel) + 0.5)), 0.0);
    let bias = (plane + (radius * SHADOW_BIAS_SLOPE + SHADOW_BIAS)) * lookup.steepness;
    return select(0.0, height, height > min(bias, map.max_bias));
}

fn light_factor(lookup: Lookup, pattern: Pattern) -> f32 {
    let per_height = LIGHT_RADIUS / lookup.texel_width;

    // Find the blockers' mean height.
    var direction = pattern.direction;
    var heights = 0.0;
    var blockers = 0.0;
    for (var tap = 0; tap < SEARCH_TAPS; tap++) {
        let along = along_steps(pattern, tap, SEARCH_TAPS);
        let radius = along * along * map.max_penumbra;
        let height = blocker(lookup, direction, radius);
        if height > 0.0 && radius < (height * per_height + MIN_PENUMBRA) * 2.0 {
            heights += height;
            blockers += 1.0;
        }
        direction = turned(direction, GOLDEN_TURN);
    }
    if blockers == 0.0 {
        return 1.0;
    }

    // Count the taps that are lit, on a disc as wide as those blockers' penumbra.
    let penumbra = clamp(heights / blockers * per_height, MIN_PENUMBRA, map.max_penumbra);
    var lit = 0.0;
    direction = pattern.direction;
    for (var tap = 0; tap < FILTER_TAPS; tap++) {
        let radius = sqrt(along_steps(pattern, tap, FILTER_TAPS)) * penumbra;
        lit += f32(blocker(lookup, direction, radius) == 0.0);
        direction = turned(direction, GOLDEN_TURN);
    }
    return lit / f32(FILTER_TAPS);
}

// Runs once for each of a light's maps. The later ones write only the cells that they have.
@compute @workgroup_size(8, 8)
fn shadow(@builtin(global_invocation_id) id: vec3u) {
    let cell = vec2i(id.xy);
    let receiver = receiver_at(cell);
    let point = map.to_map * vec4f(receiver.point, 1.0);
    let texel_width = spread(map.perspective, -point.z) * map.pitch;
    if receiver.exists && max(abs(point.x), abs(point.y)) < texel_width * map.extent {
        let normal = map.to_map * vec4f(receiver.normal, 0.0);
        let from_middle = point.xy / texel_width;
        let facing = normal.z - dot(normal.xy, from_middle) * (map.pitch * map.perspective);
        let steepness = texel_width / max(facing, 1e-3);
        let lookup = Lookup(from_middle + map.middle, -point.z, texel_width, normal.xy, steepness);
        put(cell, light_factor(lookup, pattern_of(cell)));
    } else if this_step.continues == 0u {
        put(cell, 1.0);
    }
}
