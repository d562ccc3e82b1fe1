// Instances: what is drawn, and where. src/render/gpu/batch.rs fills these in.
//
// Meshes share a few large tables of vertices and primitives. A *batch* is a list of instances
// whose meshes are in the same tables, so that one dispatch or draw call can serve them all.
//
// Every primitive of every instance has an *id* in the frame. Ids rise through the scene, so the
// lesser of two wins a tie in depth.

// A mesh, or one section of a large mesh, with a pose.
struct Instance {
    to_clip: mat4x4f,
    // By rows.
    to_view: mat3x4f,
    normal_to_view: mat3x3f,
    // Where it begins in each of five numberings; see the constants below.
    starts: vec4u,
    first_cluster: u32,
    // Where its mesh begins in the shared tables.
    cluster_offset: u32,
    // wgpu leaves alignment attributes out of GLSL, so the gap is spelt out.
    padding: vec2u,
    vertex_offset: u32,
    primitive_offset: u32,
    material_offset: u32,
    primitive_count: u32,
    // For the data outputs: the object's id, and what is added to its primitives' numbers.
    object: u32,
    number_offset: u32,
    // The id of the whole mesh's first primitive.
    mesh_id: u32,
    flags: u32,
}

const BY_ID = 0u; // The ids of the frame's primitives.
const BY_EDGE_ID = 1u; // The ids of their edges, three to a triangle.
const BY_VERTEX = 2u; // The batch's vertices, counted from 0.
const BY_PRIMITIVE = 3u; // The batch's primitives, counted from 0.
const BY_CLUSTER = 4u; // The batch's clusters, counted from 0.

// An instance's flags; see `ViewInstance` and `Instance` in the Rust source.
const IS_MIRRORED = 1u;
const IS_STRETCHED = 2u;
const ADDS_PART_TO_ID = 4u;
const USES_LISTED_NUMBERS = 8u;
const HOLDS_STROKES = 16u;

struct Batch {
    // When a frame has just one instance, it is read from here, which is faster than from a table.
    first_instance: Instance,
    instance_count: u32,
    vertex_count: u32,
    primitive_count: u32,
}

@group(0) @binding(2) var<uniform> batch: Batch;
@group(0) @binding(13) var instances: Table;

const INSTANCE_TEXELS = 14u;
const STARTS_TEXEL = 10u;

fn load_instance(index: u32) -> Instance {
    if !IS_INSTANCED {
        return batch.first_instance;
    }
    let at = INSTANCE_TEXELS * index;
    let clusters = words_at(instances, at + 11u);
    let offsets = words_at(instances, at + 12u);
    let ids = words_at(instances, at + 13u);
    let to_clip = three_texels(instances, at);
    let to_view = three_texels(instances, at + 4u);
    let normal = three_texels(instances, at + 7u);
    return Instance(
        mat4x4f(to_clip[0], to_clip[1], to_clip[2], floats_at(instances, at + 3u)),
        to_view,
        mat3x3f(normal[0].xyz, normal[1].xyz, normal[2].xyz),
        words_at(instances, at + STARTS_TEXEL),
        clusters.x, clusters.y, clusters.zw,
        offsets.x, offsets.y, offsets.z, offsets.w,
        ids.x, ids.y, ids.z, ids.w,
    );
}

// A binary search for the batch's last instance that starts at or before `value`.
fn find_instance(numbering: u32, value: u32) -> u32 {
    var low = 0u;
    if IS_INSTANCED {
        var high = batch.instance_count;
        while high > low + 1u {
            let middle = (low + high) / 2u;
            let starts = words_at(instances, INSTANCE_TEXELS * middle + STARTS_TEXEL + numbering / 4u);
            if starts[numbering % 4u] <= value {
                low = middle;
            } else {
                high = middle;
            }
        }
    }
    return low;
}

fn has_flag(instance: Instance, flag: u32) -> bool {
    return (instance.flags & flag) != 0u;
}

// A matrix product, spelt out so that every pipeline rounds it alike. If one that clips a triangle
// disagreed with one that draws its neighbour, there would be cracks between them.
fn to_clip(instance: Instance, p: vec3f) -> vec4f {
    let m = instance.to_clip;
    return fma(m[2], p.zzzz, fma(m[1], p.yyyy, m[0] * p.x)) + m[3];
}

fn to_view(instance: Instance, position: vec3f) -> vec3f {
    return vec4f(position, 1.0) * instance.to_view;
}

// A vertex's normal in view space. A stretched instance lengthens some normals more than others,
// which would give those too much weight when they are interpolated.
fn normal_to_view(instance: Instance, normal: vec3f) -> vec3f {
    let turned = instance.normal_to_view * normal;
    return select(turned, unit(turned), has_flag(instance, IS_STRETCHED));
}

// A mirror changes a tangent's handedness.
fn tangent_to_view(instance: Instance, tangent: vec4f) -> vec4f {
    let along = unit(vec4f(tangent.xyz, 0.0) * instance.to_view);
    return vec4f(along, select(tangent.w, -tangent.w, has_flag(instance, IS_MIRRORED)));
}

// Like `normalize`, but a zero vector stays zero.
fn unit(vector: vec3f) -> vec3f {
    return vector * inverseSqrt(max(dot(vector, vector), 1e-37));
}

// One instance's copy of a triangle, a line, a point or an edge.
struct PrimitiveRef {
    instance: Instance,
    // Among the instance's primitives; or in the pass that draws edges, among those.
    index: u32,
}

const ID_NUMBERING = select(BY_ID, BY_EDGE_ID, PASS == EDGES);
const IDS_PER_PRIMITIVE = select(1u, 3u, PASS == EDGES);

fn id_of(which: PrimitiveRef) -> u32 {
    return which.instance.starts[ID_NUMBERING] + which.index;
}

// The id may belong to another batch: ask `is_in_batch`.
fn primitive_with_id(id: u32) -> PrimitiveRef {
    let instance = load_instance(find_instance(ID_NUMBERING, id));
    return PrimitiveRef(instance, id - instance.starts[ID_NUMBERING]);
}

// For an id before the batch's first, the index has wrapped round, and is too large as well.
fn is_in_batch(which: PrimitiveRef) -> bool {
    return which.index < which.instance.primitive_count * IDS_PER_PRIMITIVE;
}

// Counting through all the batch's instances.
fn nth_primitive(n: u32) -> PrimitiveRef {
    let instance = load_instance(find_instance(BY_PRIMITIVE, n / IDS_PER_PRIMITIVE));
    return PrimitiveRef(instance, n - instance.starts[BY_PRIMITIVE] * IDS_PER_PRIMITIVE);
}
