// Lines, points and polygon edges, each drawn as a quadrilateral on the screen.

// What is left of a stroke after clipping.
struct Stroke {
    is_drawn: bool,
    // Its ends in clip space, and how far along the whole stroke each is.
    start: vec4f,
    end: vec4f,
    fractions: vec2f,
    is_point: bool,
}

// An edge is culled with its triangle.
fn is_edge_drawn(instance: Instance, bits: u32, a: vec4f, b: vec4f, c: vec4f) -> bool {
    // This determinant has the sign of the projected area even behind the eye.
    let is_counter_clockwise = dot(a.xyw, cross(b.xyw - a.xyw, c.xyw - a.xyw)) > 0.0;
    let is_front = is_counter_clockwise != has_flag(instance, IS_MIRRORED);
    return (bits & IS_POLYGON_EDGE) != 0u && !is_culled(is_front, bits);
}

fn stroke_of(instance: Instance, primitive: Primitive) -> Stroke {
    let positions = corners_of(instance, primitive).positions;
    var start = to_clip(instance, positions[0]);
    var end = to_clip(instance, positions[1]);
    let third = to_clip(instance, positions[2]);
    var fractions = vec2f(0.0, 1.0);
    var is_drawn = PASS != EDGES || is_edge_drawn(instance, primitive.bits, start, end, third);

    for (var index = 0u; index < 6u; index++) {
        let plane = clipping_plane(index);
        let is_inside = vec2f(dot(plane, start), dot(plane, end)) >= vec2f();
        if !any(is_inside) {
            is_drawn = false;
        } else if !is_inside.y {
            let t = crossing(plane, start, end);
            end = start + (end - start) * t;
            fractions.y = mix(fractions.x, fractions.y, t);
        } else if !is_inside.x {
            let t = crossing(plane, end, start);
            start = end + (start - end) * t;
            fractions.x = mix(fractions.y, fractions.x, t);
        }
    }

    // Two polygons draw the edge between them in opposite directions. Turned the same way, the
    // copies have the very same depths, so the earlier shows, and not whichever rounding favours.
    let run = project(end).at - project(start).at;
    let is_point = (primitive.bits & IS_POINT) != 0u;
    if run.x < 0 || (run.x == 0 && run.y < 0) {
        return Stroke(is_drawn, end, start, fractions.yx, is_point);
    }
    return Stroke(is_drawn, start, end, fractions, is_point);
}

// Corners 0 and 3 of the quadrilateral are at the stroke's start, 1 and 2 at its end.
fn is_at_end(corner: u32) -> bool {
    return corner == 1u || corner == 2u;
}

fn stroke_corner(stroke: Stroke, corner: u32) -> ScreenCorner {
    let start = project(stroke.start);
    let end = project(stroke.end);

    // One pixel thick along the minor axis lights one pixel for each step along the major.
    let run = abs(end.at - start.at);
    var along = vec2i();
    let half_pixel = SUBPIXELS / 2 * view.supersampling;
    var across = select(vec2i(1, 0), vec2i(0, 1), run.x >= run.y) * half_pixel;
    if stroke.is_point {
        along = vec2i(view.point_radius, 0);
        across = vec2i(0, view.point_radius);
    }

    let at = select(start.at - along, end.at + along, is_at_end(corner));
    let depth = select(start.depth, end.depth, is_at_end(corner));
    // Brought forward, so that a surface does not hide the lines that lie on it.
    let biased = min(depth * view.stroke_depth_scale + view.stroke_depth_bias, 1.0);
    return ScreenCorner(at + select(-across, across, corner >= 2u), biased);
}
