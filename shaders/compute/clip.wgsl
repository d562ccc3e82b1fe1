// Clip: cut triangles at the near and far planes and the guard band. Few need it, so they wait in
// a queue and do not hold up their neighbours in the cull stage.

// A plane adds one corner to a convex polygon; the spare room is for rounding.
const MAX_CORNERS = 12u;

struct Polygon {
    corners: array<vec4f, MAX_CORNERS>,
    count: u32,
}

fn add_corner(polygon: ptr<function, Polygon>, corner: vec4f) {
    if (*polygon).count < MAX_CORNERS {
        (*polygon).corners[(*polygon).count] = corner;
        (*polygon).count++;
    }
}

// One step of Sutherland-Hodgman: the part of a polygon inside one plane.
fn inside_of(plane: vec4f, polygon: ptr<function, Polygon>) -> Polygon {
    var kept = Polygon();
    for (var k = 0u; k < (*polygon).count; k++) {
        let a = (*polygon).corners[k];
        let b = (*polygon).corners[select(k + 1u, 0u, k + 1u == (*polygon).count)];
        let is_a_inside = dot(plane, a) >= 0.0;
        if is_a_inside {
            add_corner(&kept, a);
        }
        if is_a_inside != (dot(plane, b) >= 0.0) {
            let inside = select(b, a, is_a_inside);
            let outside = select(a, b, is_a_inside);
            add_corner(&kept, inside + (outside - inside) * crossing(plane, inside, outside));
        }
    }
    return kept;
}

@compute @workgroup_size(GROUP_SIZE)
fn clip(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= atomicLoad(&counters.to_clip) {
        return;
    }
    let triangle = assemble(clip_queue[id.x]);
    var polygon = Polygon();
    add_corner(&polygon, triangle.corners[0]);
    add_corner(&polygon, triangle.corners[1]);
    add_corner(&polygon, triangle.corners[2]);
    for (var index = 0u; index < 6u; index++) {
        polygon = inside_of(clipping_plane(index), &polygon);
    }

    var is_drawn = false;
    let hub = project(polygon.corners[0]);
    for (var k = 2u; k < polygon.count; k++) {
        let b = project(polygon.corners[k - 1u]);
        let c = project(polygon.corners[k]);
        is_drawn |= set_up(hub, b, c, triangle.number, triangle.rank);
    }
    atomicAdd(&counters.clipped, 1u);
    atomicAdd(&counters.drawn, u32(is_drawn));
}

// An invocation for each stroke, which becomes two triangles.
@compute @workgroup_size(GROUP_SIZE)
fn clip_strokes(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    let index = batch.first + id.x;
    let stroke = stroke_of(primitive_at(index));
    for (var k = 2u; k < 4u && stroke.is_drawn; k++) {
        let hub = stroke_corner(stroke, 0u);
        let number = first_number() + index;
        set_up(hub, stroke_corner(stroke, k - 1u), stroke_corner(stroke, k), number, 0u);
    }
}
