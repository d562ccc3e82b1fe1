// Cull: drop the triangles that cannot show, and set up the rest.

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

// A triangle, and the list that it goes to next: NO_LIST if it is culled.
struct Routed {
    list: u32,
    triangle: ScreenTriangle,
}

fn cull(
    a: TransformedVertex,
    b: TransformedVertex,
    c: TransformedVertex,
    info: PrimitiveInfo,
) -> Routed {
    // All three corners are outside one plane of the view.
    if (a.outcodes & b.outcodes & c.outcodes & 0xffu) != 0u {
        return Routed(NO_LIST, ScreenTriangle());
    }
    if (a.outcodes | b.outcodes | c.outcodes) > 0xffu {
        return Routed(TO_CLIP, ScreenTriangle());
    }
    return set_up(a.corner, b.corner, c.corner, info);
}

// Triangle setup: culls a triangle on the screen by its facing and its bounds, and finds its depth
// plane.
fn set_up(a: ScreenCorner, b: ScreenCorner, c: ScreenCorner, info: PrimitiveInfo) -> Routed {
    let u = b.at - a.at;
    let v = c.at - a.at;
    // Twice the area; negative if the corners run counter-clockwise in the picture.
    let area = exact_cross(u, vec4i(v.x), vec4i(v.y)).x;
    let is_front = (area < 0.0) != info.is_mirrored;
    let has_no_samples = area == 0.0 || is_empty(pixel_bounds(a.at, b.at, c.at, view.raster_size));
    if has_no_samples || (!IS_STROKE && is_culled(is_front, info.bits)) {
        return Routed(NO_LIST, ScreenTriangle());
    }

    // Depth is linear on the screen, so one plane gives it everywhere in the triangle.
    let rise = vec2f(b.depth, c.depth) - a.depth;
    let slope = vec2f(
        rise.x * f32(v.y) - rise.y * f32(u.y),
        rise.y * f32(u.x) - rise.x * f32(v.x),
    ) * (1.0 / area);

    // The raster stage takes only clockwise triangles, so two corners may change places.
    let origin = region.viewport_corner * SUBPIXELS;
    let triangle = ScreenTriangle(
        a.at - origin,
        select(b.at, c.at, area < 0.0) - origin,
        select(c.at, b.at, area < 0.0) - origin,
        slope,
        a.depth,
        max(a.depth, max(b.depth, c.depth)),
        pack_id(info.id, is_front || IS_STROKE),
        info.rank,
    );
    return Routed(list_by_size(triangle), triangle);
}

// Puts each invocation's triangle, the batch's nth, in its list. The whole workgroup must call it.
fn hand_on(routed: Routed, is_wanted: bool, nth: u32, lane: u32) {
    let list = select(NO_LIST, routed.list, is_wanted);
    let place = reserve(list, 1u, lane);
    if !IS_STROKE && list == TO_CLIP {
        clip_queue[place] = nth;
    }
    store_in_list(list, place, routed.triangle);
}
