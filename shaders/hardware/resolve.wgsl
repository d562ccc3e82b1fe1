// Resolve: from the attachments to the stages that both back ends share.

// These are multisampled textures under msaa4, and plain ones otherwise.
@group(0) @binding(21) var colour_attachment: FloatAttachment;
@group(0) @binding(22) var depth_attachment: FloatAttachment;
@group(0) @binding(23) var claim_attachment: UintAttachment;
// The colour attachment, after the GPU has averaged its samples.
@group(0) @binding(24) var averaged_colours: texture_2d<f32>;

// Copies the attachments to `samples`, for the A-buffer and for depths and numbers as output.
@compute @workgroup_size(8, 8)
fn unload(@builtin(global_invocation_id) id: vec3u) {
    let pixel = vec2i(id.xy);
    if any(pixel >= region.window_size) {
        return;
    }
    for (var k = 0; k < i32(SAMPLES); k++) {
        let sample = pixel_start(pixel) + u32(k);
        let halves = textureLoad(claim_attachment, pixel, k);
        let claim = halves.x | (halves.y << 16u);
        // The background stays behind everything, even a surface on the far plane.
        if claim == 0u {
            continue;
        }
        write_word(sample, CLAIM_WORD, claim);
        write_word(sample, DEPTH_WORD, sortable(textureLoad(depth_attachment, pixel, k).x));
        if HAS_LISTS {
            colours[sample] = pack_colour(textureLoad(colour_attachment, pixel, k));
        }
    }
}

fn raster_colour(pixel: vec2i) -> vec4f {
    if HAS_LISTS {
        return mean_colour(pixel);
    }
    return textureLoad(averaged_colours, pixel, 0);
}
