// From the id in a sample to a `Surface`: fetch the primitive, and interpolate it at the pixel.
//
// `load_maps` and `sample_maps` go through the slots; src/render/compute/materials.rs writes them.

@group(0) @binding(29) var materials: Table;

fn load_map(first: u32) -> Map {
    let a = floats_at(materials, first);
    let b = words_at(materials, first + 1u);
    return Map(a.xy, a.zw, b.x, b.y, b.z, b.w);
}

fn load_material(index: u32) -> Material {
    let first = (6u + 2u * MAP_SLOTS) * index;
    let t = three_texels(materials, first);
    let ambient = words_at(materials, first + 3u);
    let model = floats_at(materials, first + 4u);
    let rest = words_at(materials, first + 5u);
    return Material(
        t[0].xyz, t[0].w, t[1].xyz, t[1].w, t[2].xyz, t[2].w,
        bitcast<vec3f>(ambient.xyz), ambient.w,
        model.x, model.y, model.zw,
        bitcast<vec2f>(rest.xy), bitcast<f32>(rest.z), rest.w,
        load_maps(first + 6u),
    );
}

// All that shading needs of a primitive, and that is the same in each of its pixels.
struct ShadedPrimitive {
    which: PrimitiveRef,
    vertices: vec3u,
    corners: Corners,
    material: Material,
    is_front: bool,
}

fn prepare_shading(which: PrimitiveRef, packed_id: u32) -> ShadedPrimitive {
    let primitive = load_primitive(which);
    let corners = corners_of(which.instance, primitive);
    let material = load_material(which.instance.material_offset + (primitive.bits & MATERIAL_BITS));
    return ShadedPrimitive(which, primitive.vertices, corners, material, is_front_in(packed_id));
}

fn surface_at(primitive: ShadedPrimitive, pixel: vec2i) -> Surface {
    let instance = primitive.which.instance;
    let corners = primitive.corners;
    let weights = weights_at(pixel, instance, corners.positions);
    let uvs = corners.uvs;
    let footprint = Footprint(uvs * weights.at, uvs * weights.per_x, uvs * weights.per_y);

    var surface = Surface();
    surface.pixel = pixel;
    surface.maps = sample_maps(primitive.material.maps, footprint);
    surface.texels = texels_of(surface.maps);
    surface.vertex_colour = corners.colours * weights.at;
    let side = select(-1.0, 1.0, primitive.is_front);
    surface.normal = corners.normals * weights.at * side;
    surface.tangent = corners.tangents * weights.at * side;
    surface.distance = -to_view(instance, corners.positions * weights.at).z;
    if IS_LIT_BEFORE_RASTER {
        surface.light = interpolated_light(primitive, weights.at);
    }
    return surface;
}
