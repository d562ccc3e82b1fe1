// Cull, for whole clusters: drop those that are out of view, face away or are hidden, before any of
// their vertices is read. An invocation for each cluster.

// Up to GROUP_SIZE neighbouring triangles, whose materials are of one kind.
// src/render/gpu/clusters.rs makes them, and keeps them after their mesh's vertices.
struct Cluster {
    // The box around it, in mesh space.
    least: vec3f,
    most: vec3f,
    // The cone that holds its triangles' normals: an axis, and the cosine of the half angle.
    axis: vec3f,
    cosine: f32,
    // Where its triangles and vertices are listed; see transform.wgsl.
    first_word: u32,
    // Its numbers of triangles and of vertices, in 8 bits each, under a `Primitive`'s flags.
    bits: u32,
}

// For each cluster that is kept: its instance's index in the batch, `first_word` and `bits`.
@group(0) @binding(24) var kept_clusters: Table;
@group(0) @binding(38) var new_kept_clusters: NewTable;

fn load_cluster(instance: Instance, index: u32) -> Cluster {
    let first = 3u * (instance.cluster_offset + index);
    let a = words_at(vertices, first);
    let b = words_at(vertices, first + 1u);
    let cone = floats_at(vertices, first + 2u);
    return Cluster(bitcast<vec3f>(a.xyz), bitcast<vec3f>(b.xyz), cone.xyz, cone.w, a.w, b.w);
}

// Cone culling: whether every triangle shows a side that is culled.
fn faces_away(instance: Instance, cluster: Cluster) -> bool {
    // The line of sight to the sphere around the cluster.
    var sight = to_view(instance, 0.5 * (cluster.least + cluster.most));
    var radius = 0.5 * length(vec4f(cluster.most - cluster.least, 0.0) * instance.to_view);
    if view.is_parallel != 0u {
        sight = -view.projector;
        radius = 0.0;
    }
    // Turn the axis by the cone's half angle, toward being seen edge on. If even that normal faces
    // the same way as the axis, from anywhere in the sphere, then all do.
    let axis = unit(instance.normal_to_view * cluster.axis);
    let sine = sqrt(1.0 - cluster.cosine * cluster.cosine);
    let along = dot(axis, sight);
    let all_agree = abs(along) * cluster.cosine - length(cross(axis, sight)) * sine > radius;
    // Stretching changes angles, so the cone no longer holds.
    return all_agree && is_culled(along < 0.0, cluster.bits) && !has_flag(instance, IS_STRETCHED);
}

// Where a cluster's box is on the screen, with room for rounding.
struct ScreenBox {
    is_out_of_view: bool,
    // If it reaches behind the eye, the other two mean nothing.
    is_in_front: bool,
    pixels: Bounds,
    nearest: f32,
}

fn project_box(instance: Instance, cluster: Cluster) -> ScreenBox {
    // The most that rounding can move a corner or a vertex in clip space.
    let m = instance.to_clip;
    let reach = max(abs(cluster.least), abs(cluster.most));
    let error = 1e-6 * (mat3x4f(abs(m[0]), abs(m[1]), abs(m[2])) * reach + abs(m[3]));
    let slack = dot(error, vec4f(1.0));

    var outside = ~0u;
    var least = vec3f(1e30);
    var most = vec3f(-1e30);
    for (var corner = 0u; corner < 8u; corner++) {
        let is_high = (vec3u(corner) & vec3u(1u, 2u, 4u)) != vec3u();
        let p = to_clip(instance, select(cluster.least, cluster.most, is_high));
        outside &= outcode(p + vec4f(0.0, 0.0, error.z, 2.0 * slack), vec2f(1.0));
        let w = max(p.w - error.w, 1e-18);
        let across = vec2f(p.x, -p.y) / w;
        least = min(least, vec3f(across, p.w));
        most = max(most, vec3f(across, (p.z + error.z) / w));
    }

    // Rounding must not be able to move a vertex by more than the margin of one pixel.
    let half = 0.5 * vec2f(view.raster_size);
    let is_in_front = least.z > 4.0 * slack * max(half.x, half.y);
    let first = vec2i(max(clamp(least.xy, vec2f(-1.0), vec2f(1.0)) * half + half - 1.0, vec2f()));
    let last = vec2i(clamp(most.xy, vec2f(-1.0), vec2f(1.0)) * half + half + 1.0);
    let pixels = Bounds(first, min(last, view.raster_size - 1));
    return ScreenBox(outside != 0u, is_in_front, pixels, most.z);
}

// Two-pass occlusion culling. The first pass draws the clusters that the last frame's depth pyramid
// does not hide, which is only a guess. The pyramid is then built again from what was drawn, and the
// second pass draws those of the rest that the new one does not hide. So no guess changes a pixel.
const NO_OCCLUSION_TEST = 0u;
const SECOND_PASS = 2u;

fn passes_occlusion_test(box: ScreenBox) -> bool {
    // Not an `if`: Mesa 22 crashes as it specialises this shader for a branch on a uniform.
    let is_tested = (slice.occlusion_test != NO_OCCLUSION_TEST) & box.is_in_front;
    let hidden = hidden_by_pyramid(box.pixels, box.nearest, is_tested);
    return !hidden.now & (hidden.before | (slice.occlusion_test != SECOND_PASS));
}

@compute @workgroup_size(GROUP_SIZE)
fn cull_clusters(
    @builtin(global_invocation_id) id: vec3u,
    @builtin(local_invocation_index) lane: u32,
) {
    let nth = slice.first + min(id.x, slice.count - 1u);
    let instance_index = find_instance(BY_CLUSTER, nth);
    let instance = load_instance(instance_index);
    let cluster = load_cluster(instance, nth - instance.first_cluster);
    let box = project_box(instance, cluster);
    let is_kept = id.x < slice.count
        && pass_for(cluster.bits) == PASS
        && !box.is_out_of_view
        && !faces_away(instance, cluster)
        && passes_occlusion_test(box);

    let place = reserve(select(NO_LIST, KEPT_CLUSTERS, is_kept), 1u, lane);
    if is_kept {
        let at = table_place(place, textureDimensions(new_kept_clusters).x);
        let words = vec4u(instance_index, cluster.first_word, cluster.bits, 0u);
        textureStore(new_kept_clusters, at, words);
    }
}
