// In place of mask.wgsl, for a frame with no shadows, occlusion or floor. It binds nothing.

fn factors_at(pixel: vec2i, distance: f32) -> LightFactors {
    return ALL_LIGHT;
}

fn over_floor(colour: vec4f, pixel: vec2i) -> vec4f {
    return colour;
}
