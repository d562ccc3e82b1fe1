// Resolve: from the attachments to the stages that both back ends share.

// These are multisampled textures under msaa4, and plain ones otherwise.
@group(0) @binding(21) var colour_attachment: FloatAttachment;
@group(0) @binding(22) var depth_attachment: FloatAttachment;
@group(0) @binding(23) var id_attachment: UintAttachment;
// The colour attachment, after the GPU has averaged its samples.
@group(0) @binding(24) var averaged_colours: texture_2d<f32>;

fn zbuffer_sample(pixel: vec2i, k: i32) -> ZBufferEntry {
    let halves = textureLoad(id_attachment, pixel, k);
    return ZBufferEntry(halves.x | (halves.y << 16u), textureLoad(depth_attachment, pixel, k).x);
}

// For the data outputs.
fn zbuffer_at(pixel: vec2i) -> ZBufferEntry {
    return zbuffer_sample(pixel, 0);
}

// Copies the opaque surfaces to `samples`, where the A-buffer tests and blends against them.
@compute @workgroup_size(8, 8)
fn copy_attachments(@builtin(global_invocation_id) id: vec3u) {
    let pixel = vec2i(id.xy);
    if any(pixel >= region.viewport_size) {
        return;
    }
    for (var k = 0; k < i32(SAMPLES); k++) {
        let sample = pixel_start(pixel) + u32(k);
        let entry = zbuffer_sample(pixel, k);
        // The background stays behind everything, even a surface on the far plane.
        if entry.packed_id != 0u {
            write_word(sample, ID_WORD, entry.packed_id);
            write_word(sample, DEPTH_WORD, sortable(entry.depth));
            colours[sample] = pack_colour(textureLoad(colour_attachment, pixel, k));
        }
    }
}

fn raster_colour(pixel: vec2i) -> vec4f {
    if HAS_ABUFFER {
        return mean_colour(pixel);
    }
    return textureLoad(averaged_colours, pixel, 0);
}
