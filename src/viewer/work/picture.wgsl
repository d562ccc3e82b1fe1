// Copies a back end's picture into the form that egui draws, as `image_of` does on the CPU.

@group(0) @binding(0) var picture: texture_2d<f32>;
// Pixels of exactly this colour become transparent.
@group(0) @binding(1) var<uniform> cleared: vec4<u32>;

@vertex
fn cover(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4<f32> {
    return vec4(f32(corner & 1u) * 4.0 - 1.0, f32(corner >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn copy(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let colour = textureLoad(picture, vec2<i32>(position.xy), 0);
    let is_cleared = all(vec4<u32>(round(colour * 255.0)) == cleared);
    return select(vec4(colour.rgb * colour.a, colour.a), vec4(0.0), is_cleared);
}
