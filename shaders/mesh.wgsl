// Meshes: vertices, and the primitives that join them. Each back end keeps the vertices its own
// way, and supplies `load_vertex`.

struct Vertex {
    position: vec3f,
    u: f32,
    normal: vec3f,
    v: f32,
    colour: vec3f,
    // Its material's, so that it can be lit without knowing its triangles.
    shininess: f32,
    // With its handedness in w, which is 0 if it has none. It is not of unit length.
    tangent: vec4f,
}

// See `VertexRecord` in src/render/gpu/mesh.rs.
fn unpack_vertex(position: vec4f, normal: vec4f, rest: vec4u) -> Vertex {
    let colour = vec4f(unpack2x16snorm(rest.x), unpack2x16snorm(rest.y));
    let tangent = vec4f(from_square(unpack2x16snorm(rest.z)) * abs(colour.w), colour.w);
    let shininess = bitcast<f32>(rest.w);
    return Vertex(position.xyz, position.w, normal.xyz, normal.w, colour.rgb, shininess, tangent);
}

// A triangle, a line or a point.
struct Primitive {
    vertices: vec3u,
    // The material's index, under the flags below.
    bits: u32,
}

const MATERIAL_BITS = (1u << 24u) - 1u;
const IS_GLASS = 1u << 24u;
const IS_ONE_SIDED = 1u << 25u;
const HAS_CUTOUTS = 1u << 26u;
const IS_TRANSPARENT = 1u << 27u;
const IS_POINT = 1u << 28u;
// This and the next two: whether a side is an edge of the file's polygon.
const IS_POLYGON_EDGE = 1u << 29u;

// What is seldom needed of a primitive. A mesh's labels follow its primitives in their table.
struct Label {
    // Its place among the mesh's primitives of its kind, and among the file's.
    place: u32,
    listed_number: u32,
    // Which of the file's objects it belongs to.
    part: u32,
    // The primitive that comes here when they are grouped by material.
    by_material: u32,
}

// A triangle, or a part of one, in the painter's order. Its corners are weights of the triangle's.
struct Piece {
    a: vec3f,
    triangle: u32,
    b: vec3f,
    // 1 for the piece that is painted first.
    rank: u32,
    c: vec3f,
    // An index into the batch.
    instance: u32,
}

@group(0) @binding(4) var primitives: Table;
@group(0) @binding(5) var<storage> pieces: array<Piece>;

// An edge is its triangle, turned so that the edge runs from the first corner to the second.
fn load_primitive(which: PrimitiveRef) -> Primitive {
    let at = which.instance.primitive_offset + which.index / IDS_PER_PRIMITIVE;
    let words = words_at(primitives, at);
    if PASS != EDGES {
        return Primitive(words.xyz, words.w);
    }
    let side = which.index % 3u;
    let turned = select(select(words.xyz, words.yzx, side == 1u), words.zxy, side == 2u);
    let is_edge = (words.w >> side) & IS_POLYGON_EDGE;
    return Primitive(turned, (words.w & (IS_POLYGON_EDGE - 1u)) | is_edge);
}

fn load_label(instance: Instance, index: u32) -> Label {
    let words = words_at(primitives, instance.primitive_offset + instance.primitive_count + index);
    return Label(words.x, words.y, words.z, words.w);
}

// Whether a triangle is left out when it shows this side.
fn is_culled(is_front: bool, bits: u32) -> bool {
    let culls_back = view.culls_back != 0u || (bits & IS_ONE_SIDED) != 0u;
    return select(culls_back, view.culls_front != 0u, is_front);
}

// The attributes of a primitive's corners, one in each column. Multiplying a matrix by three
// weights interpolates.
struct Corners {
    // In mesh space.
    positions: mat3x3f,
    // In view space.
    normals: mat3x3f,
    tangents: mat3x4f,
    uvs: mat3x2f,
    colours: mat3x3f,
}

fn corners_of(instance: Instance, primitive: Primitive) -> Corners {
    let a = load_vertex(instance, primitive.vertices.x);
    let b = load_vertex(instance, primitive.vertices.y);
    let c = load_vertex(instance, primitive.vertices.z);
    return Corners(
        mat3x3f(a.position, b.position, c.position),
        mat3x3f(
            normal_to_view(instance, a.normal),
            normal_to_view(instance, b.normal),
            normal_to_view(instance, c.normal),
        ),
        mat3x4f(
            tangent_to_view(instance, a.tangent),
            tangent_to_view(instance, b.tangent),
            tangent_to_view(instance, c.tangent),
        ),
        mat3x2f(a.u, a.v, b.u, b.v, c.u, c.v),
        mat3x3f(a.colour, b.colour, c.colour),
    );
}
