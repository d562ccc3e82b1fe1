// Transform: each vertex once, from scene space to clip space.

@group(0) @binding(24) var<storage, read_write> clip_positions: array<vec4f>;

@compute @workgroup_size(GROUP_SIZE)
fn transform(@builtin(global_invocation_id) id: vec3u) {
    if id.x < chunk.vertex_count {
        clip_positions[id.x] = to_clip(vertices[id.x].position);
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
    let triangle = primitives[piece.triangle];
    let v = triangle.vertices;
    var corners = mat3x4f(clip_positions[v.x], clip_positions[v.y], clip_positions[v.z]);
    if PAINTS {
        corners = corners * mat3x3f(piece.a, piece.b, piece.c);
    }
    return ClipTriangle(corners, chunk.first + piece.triangle, piece.rank, triangle.bits);
}
