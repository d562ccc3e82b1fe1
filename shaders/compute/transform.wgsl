// Transform: from mesh space to the screen. A workgroup takes one cluster: first an invocation for
// each vertex, and then one for each triangle, which goes straight on to the cull stage.

@group(0) @binding(3) var vertices: Table;

fn load_vertex(instance: Instance, index: u32) -> Vertex {
    let at = 3u * (instance.vertex_offset + index);
    let rest = words_at(vertices, at + 2u);
    return unpack_vertex(floats_at(vertices, at), floats_at(vertices, at + 1u), rest);
}

fn clip_position(instance: Instance, vertex: u32) -> vec4f {
    return to_clip(instance, load_vertex(instance, vertex).position);
}

// A vertex as the cull stage takes it. Its place means nothing if it is outside the guard band.
struct TransformedVertex {
    corner: ScreenCorner,
    // The `outcode` for the view, and above it, from bit 8, the one for the guard band.
    outcodes: u32,
}

fn transformed(p: vec4f) -> TransformedVertex {
    let outcodes = outcode(p, vec2f(1.0)) | (outcode(p, view.guard) << 8u);
    return TransformedVertex(project(p), outcodes);
}

// A mesh's clusters are listed after its primitives and their labels. A cluster has two words for
// each triangle: its index in the mesh, and its corners among the cluster's vertices, a byte each.
// Then it has a word for each of those vertices: its index in the mesh.
fn cluster_words(instance: Instance, word: u32) -> vec4u {
    let first_texel = instance.primitive_offset + 2u * instance.primitive_count;
    return words_at(primitives, first_texel + word / 4u);
}

fn transform_listed(instance: Instance, word: u32) -> TransformedVertex {
    return transformed(clip_position(instance, cluster_words(instance, word)[word % 4u]));
}

// Neighbouring triangles share vertices, so each is transformed once and kept here.
var<workgroup> cluster_vertices: array<TransformedVertex, 3 * GROUP_SIZE>;

fn cluster_vertex(instance: Instance, vertex_list: u32, index: u32) -> TransformedVertex {
    if USES_WORKGROUP_MEMORY {
        return cluster_vertices[index];
    }
    return transform_listed(instance, vertex_list + index);
}

@compute @workgroup_size(GROUP_SIZE)
fn transform_clusters(
    @builtin(workgroup_id) group: vec3u,
    @builtin(local_invocation_index) lane: u32,
) {
    let kept = words_at(kept_clusters, group.x);
    let instance = load_instance(kept.x);
    let first_word = kept.y;
    let bits = kept.z;
    let triangle_count = bits & 0xffu;
    let vertex_list = first_word + 2u * triangle_count;
    if USES_WORKGROUP_MEMORY {
        for (var index = lane; index < ((bits >> 8u) & 0xffu); index += GROUP_SIZE) {
            cluster_vertices[index] = transform_listed(instance, vertex_list + index);
        }
        workgroupBarrier();
    }

    // Spare invocations repeat the last triangle, since all must reach the barriers in `hand_on`.
    let word = first_word + 2u * min(lane, triangle_count - 1u);
    let texel = cluster_words(instance, word);
    let listed = select(texel.xy, texel.zw, word % 4u != 0u);
    let which = PrimitiveRef(instance, listed.x);
    let culled = cull(
        cluster_vertex(instance, vertex_list, listed.y & 0xffu),
        cluster_vertex(instance, vertex_list, (listed.y >> 8u) & 0xffu),
        cluster_vertex(instance, vertex_list, listed.y >> 16u),
        info_of(which, 0u, bits),
    );
    hand_on(culled, lane < triangle_count, instance.starts[BY_PRIMITIVE] + which.index, lane);
}

// What the later stages need to know of a primitive, apart from where it is.
struct PrimitiveInfo {
    id: u32,
    // Its place in the painter's order, or else 0.
    rank: u32,
    // The flags of its `Primitive`.
    bits: u32,
    is_mirrored: bool,
}

fn info_of(which: PrimitiveRef, rank: u32, bits: u32) -> PrimitiveInfo {
    return PrimitiveInfo(id_of(which), rank, bits, has_flag(which.instance, IS_MIRRORED));
}

// A triangle, or one of the painter's pieces of it, in clip space.
struct ClipTriangle {
    corners: mat3x4f,
    info: PrimitiveInfo,
}

// The batch's nth triangle or piece, without the help of a cluster.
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
    var corners = mat3x4f(
        clip_position(which.instance, triangle.vertices.x),
        clip_position(which.instance, triangle.vertices.y),
        clip_position(which.instance, triangle.vertices.z),
    );
    if PAINTS {
        corners = corners * mat3x3f(piece.a, piece.b, piece.c);
    }
    return ClipTriangle(corners, info_of(which, piece.rank, triangle.bits));
}

// The painter's pieces are in no cluster, and have an invocation each.
@compute @workgroup_size(GROUP_SIZE)
fn transform_pieces(
    @builtin(global_invocation_id) id: vec3u,
    @builtin(local_invocation_index) lane: u32,
) {
    let nth = slice.first + min(id.x, slice.count - 1u);
    let piece = assemble(nth);
    let p = piece.corners;
    let culled = cull(transformed(p[0]), transformed(p[1]), transformed(p[2]), piece.info);
    let is_painted = pass_for(piece.info.bits) == PASS && piece.info.rank <= view.paint_limit;
    hand_on(culled, id.x < slice.count && is_painted, nth, lane);
}
