// Cull: drop the triangles that cannot show, and set up the rest. An invocation for each triangle.

// The triangles that need clipping. It has room for a whole slice, so it cannot overflow.
@group(0) @binding(25) var<storage, read_write> clip_queue: array<u32>;

// A bit for each plane that `p` is outside. The four side planes are `reach` times as far from
// the centre as the picture's edges: 1 for the view itself, more for the guard band.
fn outcode(p: vec4f, reach: vec2f) -> u32 {
    let side = reach * p.w;
    let ends = u32(p.z > p.w) | (u32(p.z < 0.0) << 1u);
    return ends | (mask_of(vec4(-side > p.xy, p.xy > side)) << 2u);
}

// Each kind of material has a pass of its own, so that solid ones pay nothing for the others.
fn pass_for(bits: u32) -> i32 {
    // A shadow map has no such pass, and so leaves glass out.
    let is_skipped = view.skips_glass != 0u && (bits & IS_GLASS) != 0u;
    if is_skipped || (HAS_ABUFFER && (bits & IS_TRANSPARENT) != 0u) {
        return BLENDED;
    }
    return select(SOLID, CUTOUT, (bits & HAS_CUTOUTS) != 0u);
}

@compute @workgroup_size(GROUP_SIZE)
fn cull(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= slice.count {
        return;
    }
    let triangle = assemble(slice.first + id.x);
    let a = triangle.corners[0];
    let b = triangle.corners[1];
    let c = triangle.corners[2];
    let sides = vec2f(1.0);
    let is_out_of_view = (outcode(a, sides) & outcode(b, sides) & outcode(c, sides)) != 0u;
    let info = triangle.info;
    if is_out_of_view || pass_for(info.bits) != PASS || info.rank > view.paint_limit {
        return;
    }
    if (outcode(a, view.guard) | outcode(b, view.guard) | outcode(c, view.guard)) != 0u {
        clip_queue[atomicAdd(&counters.to_clip, 1u)] = slice.first + id.x;
    } else if set_up(project(a), project(b), project(c), info) {
        atomicAdd(&counters.drawn, 1u);
    }
}

// Triangle setup: culls a triangle on the screen by its facing and its bounds, finds its depth
// plane, and hands it to the bin stage. Returns whether it may show anywhere in the picture.
fn set_up(a: ScreenCorner, b: ScreenCorner, c: ScreenCorner, info: PrimitiveInfo) -> bool {
    let u = b.at - a.at;
    let v = c.at - a.at;
    // Twice the area; negative if the corners run counter-clockwise in the picture.
    let area = exact_cross(u, vec4i(v.x), vec4i(v.y)).x;
    let is_front = (area < 0.0) != info.is_mirrored;
    let has_no_samples = area == 0.0 || is_empty(pixel_bounds(a.at, b.at, c.at, view.raster_size));
    if has_no_samples || (!IS_STROKE && is_culled(is_front, info.bits)) {
        return false;
    }

    // Depth is linear on the screen, so one plane gives it everywhere in the triangle.
    let rise = vec2f(b.depth, c.depth) - a.depth;
    let slope = vec2f(
        rise.x * f32(v.y) - rise.y * f32(u.y),
        rise.y * f32(u.x) - rise.x * f32(v.x),
    ) * (1.0 / area);

    // The raster stage takes only clockwise triangles, so two corners may change places.
    let origin = region.viewport_corner * SUBPIXELS;
    queue_by_size(ScreenTriangle(
        a.at - origin,
        select(b.at, c.at, area < 0.0) - origin,
        select(c.at, b.at, area < 0.0) - origin,
        slope,
        a.depth,
        max(a.depth, max(b.depth, c.depth)),
        pack_id(info.id, is_front || IS_STROKE),
        info.rank,
    ));
    return true;
}
