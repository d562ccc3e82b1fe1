// Gouraud and flat shading: the lights are evaluated once for each of the batch's vertices, or once
// for each of its triangles, and the results kept for the shade stage.

@group(0) @binding(42) var stored_light: Table;
@group(0) @binding(43) var new_stored_light: NewTable;

// Three texels, for red, green and blue. Each has the front's two terms, then the back's.
fn store_light(index: u32, light: TwoSidedLight) {
    let front = light.front;
    let back = light.back;
    let texels = transpose(mat4x3f(front.diffuse, front.specular, back.diffuse, back.specular));
    let width = textureDimensions(new_stored_light).x;
    textureStore(new_stored_light, table_place(3u * index, width), bitcast<vec4u>(texels[0]));
    textureStore(new_stored_light, table_place(3u * index + 1u, width), bitcast<vec4u>(texels[1]));
    textureStore(new_stored_light, table_place(3u * index + 2u, width), bitcast<vec4u>(texels[2]));
}

fn load_light(index: u32, is_front: bool) -> LightTerms {
    let terms = transpose(three_texels(stored_light, 3u * index));
    return LightTerms(select(terms[2], terms[0], is_front), select(terms[3], terms[1], is_front));
}

@compute @workgroup_size(GROUP_SIZE)
fn light_vertices(@builtin(global_invocation_id) id: vec3u) {
    if id.x < batch.vertex_count {
        let instance = load_instance(find_instance(BY_VERTEX, id.x));
        let vertex = load_vertex(instance, id.x - instance.starts[BY_VERTEX]);
        store_light(id.x, light_vertex(instance, vertex));
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn light_triangles(@builtin(global_invocation_id) id: vec3u) {
    if id.x < batch.primitive_count {
        let which = nth_primitive(id.x);
        store_light(id.x, light_triangle(which.instance, load_primitive(which)));
    }
}

// The stored light at the point of a triangle that has these weights.
fn interpolated_light(primitive: ShadedPrimitive, weights: vec3f) -> LightTerms {
    let starts = primitive.which.instance.starts;
    let is_front = primitive.is_front;
    if SHADING == FLAT {
        return load_light(starts[BY_PRIMITIVE] + primitive.which.index, is_front);
    }
    let v = starts[BY_VERTEX] + primitive.vertices;
    var light = add_weighted(LightTerms(), load_light(v.x, is_front), weights.x);
    light = add_weighted(light, load_light(v.y, is_front), weights.y);
    return add_weighted(light, load_light(v.z, is_front), weights.z);
}
