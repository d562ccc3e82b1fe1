// The scene. A mesh too large for one binding is drawn a *chunk* at a time: a run of its
// triangles, or of its lines and points, with the vertices that they use. Each back end keeps
// them its own way, and supplies `load_vertex` and `load_primitive`.

struct Vertex {
    position: vec3f,
    u: f32,
    normal: vec3f,
    v: f32,
    tint: vec3f,
}

// A triangle, a line or a point.
struct Primitive {
    vertices: vec3u,
    // The material's index, under the flags below.
    bits: u32,
}

const MATERIAL_BITS = (1u << 26u) - 1u;
const HAS_CUTOUTS = 1u << 26u;
const IS_TRANSPARENT = 1u << 27u;
const IS_POINT = 1u << 28u;
// This and the next two: whether a side is an edge of the file's polygon.
const IS_POLYGON_EDGE = 1u << 29u;

// A triangle, or a part of one, in the painter's order. Its corners are weights of the triangle's.
struct Piece {
    a: vec3f,
    triangle: u32,
    b: vec3f,
    // 1 for the piece that is painted first.
    rank: u32,
    c: vec3f,
}

struct Chunk {
    // The number, in the whole scene, of its first primitive.
    first: u32,
    count: u32,
    vertex_count: u32,
}

@group(0) @binding(2) var<uniform> chunk: Chunk;
@group(0) @binding(5) var<storage> pieces: array<Piece>;

// The attributes of a primitive's corners, one in each column. Multiplying a matrix by three
// weights interpolates.
struct Corners {
    positions: mat3x3f,
    normals: mat3x3f,
    uvs: mat3x2f,
    tints: mat3x3f,
}

fn corners_of(primitive: Primitive) -> Corners {
    let a = load_vertex(primitive.vertices.x);
    let b = load_vertex(primitive.vertices.y);
    let c = load_vertex(primitive.vertices.z);
    return Corners(
        mat3x3f(a.position, b.position, c.position),
        mat3x3f(a.normal, b.normal, c.normal),
        mat3x2f(a.u, a.v, b.u, b.v, c.u, c.v),
        mat3x3f(a.tint, b.tint, c.tint),
    );
}

// What this pass draws is counted from the chunk's start; a triangle has three edges.
fn first_number() -> u32 {
    return select(chunk.first, view.first_edge + 3u * chunk.first, PASS == EDGES);
}

fn number_count() -> u32 {
    return select(chunk.count, 3u * chunk.count, PASS == EDGES);
}

// An edge is its triangle, turned so that the edge runs from the first corner to the second.
fn primitive_at(index: u32) -> Primitive {
    if PASS != EDGES {
        return load_primitive(index);
    }
    let triangle = load_primitive(index / 3u);
    let side = index % 3u;
    let v = triangle.vertices;
    let turned = select(select(v, v.yzx, side == 1u), v.zxy, side == 2u);
    let is_edge = (triangle.bits >> side) & IS_POLYGON_EDGE;
    return Primitive(turned, (triangle.bits & MATERIAL_BITS) | is_edge);
}
