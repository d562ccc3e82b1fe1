// Clip: cut triangles at the near and far planes and the guard band. Few need it, so they wait in
// a queue and do not hold up their neighbours in the cull stage.

// A plane adds one corner to a convex polygon; the spare room is for rounding.
const MAX_CORNERS = 12u;

// Not a struct, since DirectX's FXC cannot store to a struct's array at a run-time index.
var<private> polygon: array<vec4f, MAX_CORNERS>;
var<private> corner_count: u32;

fn add_corner(corner: vec4f) {
    if corner_count < MAX_CORNERS {
        polygon[corner_count] = corner;
        corner_count++;
    }
}

// One step of Sutherland-Hodgman: keeps the part of the polygon that is inside one plane.
fn clip_polygon(plane: vec4f) {
    var corners = polygon;
    let count = corner_count;
    corner_count = 0u;
    for (var k = 0u; k < count; k++) {
        let a = corners[k];
        let b = corners[select(k + 1u, 0u, k + 1u == count)];
        let is_a_inside = dot(plane, a) >= 0.0;
        if is_a_inside {
            add_corner(a);
        }
        if is_a_inside != (dot(plane, b) >= 0.0) {
            let inside = select(b, a, is_a_inside);
            let outside = select(a, b, is_a_inside);
            add_corner(inside + (outside - inside) * crossing(plane, inside, outside));
        }
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn clip(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= length_of(TO_CLIP) {
        return;
    }
    let triangle = assemble(clip_queue[id.x]);
    add_corner(triangle.corners[0]);
    add_corner(triangle.corners[1]);
    add_corner(triangle.corners[2]);
    for (var index = 0u; index < 6u; index++) {
        clip_polygon(clipping_plane(index));
    }

    // What is left is convex, so it is drawn as a fan of triangles.
    var is_drawn = false;
    let apex = project(polygon[0]);
    for (var k = 2u; k < corner_count; k++) {
        let b = project(polygon[k - 1u]);
        let c = project(polygon[k]);
        let part = set_up(apex, b, c, triangle.info);
        store_in_list(part.list, reserve_alone(part.list, 1u), part.triangle);
        is_drawn |= part.list != NO_LIST;
    }
    atomicAdd(&counters.drawn, u32(is_drawn));
}

// An invocation for each stroke, which becomes two triangles.
@compute @workgroup_size(GROUP_SIZE)
fn clip_strokes(
    @builtin(global_invocation_id) id: vec3u,
    @builtin(local_invocation_index) lane: u32,
) {
    let which = nth_primitive(slice.first + min(id.x, slice.count - 1u));
    let stroke = stroke_of(which.instance, load_primitive(which));
    let info = PrimitiveInfo(id_of(which), 0u, 0u, false);
    let apex = stroke_corner(stroke, 0u);
    for (var k = 2u; k < 4u; k++) {
        let half = set_up(apex, stroke_corner(stroke, k - 1u), stroke_corner(stroke, k), info);
        hand_on(half, id.x < slice.count && stroke.is_drawn, 0u, lane);
    }
}
