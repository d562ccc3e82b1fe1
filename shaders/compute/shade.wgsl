// Shade: colour the samples that this chunk's primitives have claimed. An invocation for each
// pixel of each touched tile shades each primitive in it once.

fn is_in_chunk(claim: u32) -> bool {
    return claim != 0u && number_in(claim) - first_number() < number_count();
}

fn shade_claim(claim: u32, pixel: vec2i) -> vec4f {
    let facet = facet_of(claim);
    return colour_of(surface_at(facet, pixel), facet.material);
}

fn shade_samples(pixel: vec2i) {
    let first = pixel_start(pixel);
    var claims = vec4u();
    for (var k = 0u; k < SAMPLES; k++) {
        let claim = read_word(first + k, CLAIM_WORD);
        claims[k] = select(0u, claim, is_in_chunk(claim));
    }
    while any(claims != vec4u()) {
        let claim = max(max(claims.x, claims.y), max(claims.z, claims.w));
        let colour = pack_colour(shade_claim(claim, pixel));
        for (var k = 0u; k < SAMPLES; k++) {
            if claims[k] == claim {
                colours[first + k] = colour;
            }
        }
        claims = select(claims, vec4u(), claims == vec4u(claim));
    }
}

// With nothing to blend or average, a pixel goes straight to the picture.
fn shade_into_picture(pixel: vec2i) {
    let claim = read_word(pixel_start(pixel), CLAIM_WORD);
    if is_in_chunk(claim) {
        textureStore(picture, region.destination + pixel, to_pixel(shade_claim(claim, pixel)));
    }
}

@compute @workgroup_size(TILE_PIXELS, TILE_PIXELS)
fn shade(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) local: vec3u) {
    let pixel = unpack_tile(touched.list[group.x]) * TILE_PIXELS + vec2i(local.xy);
    if any(pixel >= region.window_size) {
        return;
    }
    if IS_DIRECT {
        shade_into_picture(pixel);
    } else {
        shade_samples(pixel);
    }
}

// For the resolve stage.
fn raster_colour(pixel: vec2i) -> vec4f {
    return mean_colour(pixel);
}
