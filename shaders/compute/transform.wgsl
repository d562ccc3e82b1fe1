// Transform: each vertex once, from scene space to clip space.

@group(0) @binding(24) var clip_positions: Table;
@group(0) @binding(38) var new_clip_positions: NewTable;

@compute @workgroup_size(GROUP_SIZE)
fn transform(@builtin(global_invocation_id) id: vec3u) {
    if id.x < chunk.vertex_count {
        let place = table_place(id.x, textureDimensions(new_clip_positions).x);
        let position = to_clip(load_vertex(id.x).position);
        textureStore(new_clip_positions, place, bitcast<vec4u>(position));
    }
}

// A triangle, or one of the painter's pieces of it, in clip space.
struct ClipTriangle {
    corners: mat3x4f,
    number: u32,
    rank: u32,
    bits: u32,
}

fn assemble(index: u32) -> ClipTriangle {
    var piece = Piece();
    piece.triangle = index;
    if PAINTS {
        piece = pieces[index];
    }
    let triangle = load_primitive(piece.triangle);
    let v = triangle.vertices;
    var corners = mat3x4f(
        floats_at(clip_positions, v.x),
        floats_at(clip_positions, v.y),
        floats_at(clip_positions, v.z),
    );
    if PAINTS {
        corners = corners * mat3x3f(piece.a, piece.b, piece.c);
    }
    return ClipTriangle(corners, chunk.first + piece.triangle, piece.rank, triangle.bits);
}
