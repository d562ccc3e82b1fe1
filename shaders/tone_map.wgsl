// Exposure and tone mapping, as in src/render/reference/tone_map.rs.

fn tone_mapped(light: vec3f) -> vec3f {
    let exposed = light * view.exposure;
    if IS_TONE_MAPPED {
        return neutral(clamp(exposed, vec3f(), vec3f(1e9)));
    }
    return exposed;
}

// Khronos PBR Neutral.
fn neutral(light: vec3f) -> vec3f {
    let least = min(min(light.r, light.g), min(light.b, 0.08));
    let colour = light - (least - 6.25 * least * least);
    // Up to this peak, what follows changes nothing.
    let peak = max(max(colour.r, colour.g), max(colour.b, 0.76));
    let new_peak = 1.0 - 0.24 * 0.24 / (peak - 0.52);
    let kept = 1.0 / (0.15 * (peak - new_peak) + 1.0);
    return mix(vec3f(new_peak), colour * (new_peak / peak), kept);
}
