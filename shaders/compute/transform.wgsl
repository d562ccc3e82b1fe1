// Transform: each vertex of each instance once, from mesh space to clip space.

@group(0) @binding(3) var vertices: Table;
@group(0) @binding(24) var clip_positions: Table;
@group(0) @binding(38) var new_clip_positions: NewTable;

fn load_vertex(instance: Instance, index: u32) -> Vertex {
    let at = 3u * (instance.vertex_offset + index);
    let rest = words_at(vertices, at + 2u);
    return unpack_vertex(floats_at(vertices, at), floats_at(vertices, at + 1u), rest);
}

@compute @workgroup_size(GROUP_SIZE)
fn transform(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.vertex_count {
        return;
    }
    let instance = load_instance(find_instance(BY_VERTEX, id.x));
    let vertex = load_vertex(instance, id.x - instance.starts[BY_VERTEX]);
    let place = table_place(id.x, textureDimensions(new_clip_positions).x);
    textureStore(new_clip_positions, place, bitcast<vec4u>(to_clip(instance, vertex.position)));
}

// What the later stages need to know of a primitive, apart from where it is.
struct PrimitiveInfo {
    id: u32,
    // Its place in the painter's order, or else 0.
    rank: u32,
    // As in `Primitive`.
    bits: u32,
    is_mirrored: bool,
}

// A triangle, or one of the painter's pieces of it, in clip space.
struct ClipTriangle {
    corners: mat3x4f,
    info: PrimitiveInfo,
}

// Primitive assembly: looks up the transformed corners of the batch's nth triangle or piece.
fn assemble(n: u32) -> ClipTriangle {
    var piece: Piece;
    var which: PrimitiveRef;
    if PAINTS {
        piece = pieces[n];
        which = PrimitiveRef(load_instance(piece.instance), piece.triangle);
    } else {
        which = nth_primitive(n);
    }
    let triangle = load_primitive(which);
    let v = triangle.vertices + which.instance.starts[BY_VERTEX];
    var corners = mat3x4f(
        floats_at(clip_positions, v.x),
        floats_at(clip_positions, v.y),
        floats_at(clip_positions, v.z),
    );
    if PAINTS {
        corners = corners * mat3x3f(piece.a, piece.b, piece.c);
    }
    let is_mirrored = has_flag(which.instance, IS_MIRRORED);
    let info = PrimitiveInfo(id_of(which), piece.rank, triangle.bits, is_mirrored);
    return ClipTriangle(corners, info);
}
