// Shade: colour the samples that show this batch's primitives. There is an invocation for each
// pixel of each tile that something may have been drawn in. The other tiles cost nothing.

// A flag for each tile.
@group(0) @binding(27) var<storage, read_write> tiles_drawn_in: array<atomic<u32>>;
@group(0) @binding(45) var tiles_to_shade: Table;
@group(0) @binding(46) var new_tiles_to_shade: NewTable;

fn mark_for_shading(tile: vec2i) {
    if PASS != BLENDED {
        atomicStore(&tiles_drawn_in[tile_index(tile)], 1u);
    }
}

// An invocation for each tile lists it if its flag is set, and clears the flag.
@compute @workgroup_size(8, 8)
fn list_tiles_to_shade(
    @builtin(global_invocation_id) id: vec3u,
    @builtin(local_invocation_index) lane: u32,
) {
    let tile = vec2i(id.xy);
    let is_listed =
        all(tile < region.tiles) && atomicExchange(&tiles_drawn_in[tile_index(tile)], 0u) != 0u;
    let place = reserve(select(NO_LIST, TILES_TO_SHADE, is_listed), 1u, lane);
    if is_listed {
        let at = table_place(place, textureDimensions(new_tiles_to_shade).x);
        textureStore(new_tiles_to_shade, at, id.xyxy);
    }
}

fn shade_primitive(which: PrimitiveRef, packed_id: u32, pixel: vec2i) -> vec4f {
    tally(PIXELS_SHADED, 1u);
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
    let pixel = vec2i(words_at(tiles_to_shade, group.x).xy) * TILE_PIXELS + vec2i(local.xy);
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
