// Shade: colour the samples that show this batch's primitives. There is an invocation for each
// pixel of each tile that the batch may have drawn in.

fn shade_primitive(which: PrimitiveRef, packed_id: u32, pixel: vec2i) -> vec4f {
    let primitive = prepare_shading(which, packed_id);
    return colour_of(surface_at(primitive, pixel), primitive.material);
}

// Under msaa4, each primitive in the pixel is shaded once, for all the samples that show it.
fn shade_samples(pixel: vec2i) {
    let first = pixel_start(pixel);
    var unshaded = vec4u(read_word(first, ID_WORD), 0u, 0u, 0u);
    if IS_MSAA {
        unshaded = read_block(pixel, ID_WORD);
    }
    while any(unshaded != vec4u()) {
        let packed_id = max(max(unshaded.x, unshaded.y), max(unshaded.z, unshaded.w));
        let which = primitive_with_id(unpack_id(packed_id));
        if is_in_batch(which) {
            let colour = pack_colour(shade_primitive(which, packed_id, pixel));
            for (var k = 0u; k < SAMPLES; k++) {
                if unshaded[k] == packed_id {
                    colours[first + k] = colour;
                }
            }
        }
        unshaded = select(unshaded, vec4u(), unshaded == vec4u(packed_id));
    }
}

// With nothing to blend or average, a pixel goes straight to the picture.
fn shade_into_picture(pixel: vec2i) {
    let packed_id = read_word(pixel_start(pixel), ID_WORD);
    let which = primitive_with_id(unpack_id(packed_id));
    if packed_id != 0u && is_in_batch(which) {
        let colour = shade_primitive(which, packed_id, pixel);
        textureStore(picture, region.destination + pixel, to_pixel(colour));
    }
}

@compute @workgroup_size(TILE_PIXELS, TILE_PIXELS)
fn shade(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) local: vec3u) {
    let pixel = unpack_tile(to_shade.list[group.x]) * TILE_PIXELS + vec2i(local.xy);
    if any(pixel >= region.viewport_size) {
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

// For the data outputs.
fn zbuffer_at(pixel: vec2i) -> ZBufferEntry {
    let sample = pixel_start(pixel);
    return ZBufferEntry(read_word(sample, ID_WORD), from_sortable(read_word(sample, DEPTH_WORD)));
}
