// Resolve: from raster pixels in linear light to the picture's sRGB bytes. Each back end supplies
// `raster_colour`.

@group(0) @binding(10) var picture: texture_storage_2d<rgba8unorm, write>;

// The first of the raster pixels that make up one of the region's pixels.
fn first_raster_pixel(pixel: vec2i) -> vec2i {
    return (region.corner + pixel) * view.supersampling - region.viewport_corner;
}

fn tap_weight(tap: i32) -> f32 {
    return view.tap_weights[tap >> 2u][tap & 3];
}

@compute @workgroup_size(8, 8)
fn resolve(@builtin(global_invocation_id) id: vec3u) {
    let pixel = vec2i(id.xy);
    if any(pixel >= region.size) {
        return;
    }
    let first = first_raster_pixel(pixel) + view.first_tap;
    var sum = vec4f();
    for (var y = 0; y < view.tap_count; y++) {
        for (var x = 0; x < view.tap_count; x++) {
            let tap = clamp(first + vec2i(x, y), vec2i(), region.viewport_size - 1);
            sum += over_floor(raster_colour(tap), tap) * (tap_weight(x) * tap_weight(y));
        }
    }
    textureStore(picture, region.destination + pixel, to_pixel(sum));
}
