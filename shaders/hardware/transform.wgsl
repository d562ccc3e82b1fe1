// Transform: the vertex shaders. The GPU then culls, clips and rasterizes by itself.

struct PackedVertex {
    position: vec4f,
    normal: vec4f,
    rest: vec4u,
}

@group(0) @binding(3) var<storage> vertices: array<PackedVertex>;
// The batch's instances, as the draw calls take them.
@group(0) @binding(20) var<storage> instance_order: array<u32>;

fn load_vertex(instance: Instance, index: u32) -> Vertex {
    let packed = vertices[instance.vertex_offset + index];
    return unpack_vertex(packed.position, packed.normal, packed.rest);
}

fn drawn_instance(instance_index: u32) -> Instance {
    return load_instance(instance_order[instance_index]);
}

// What every surface needs. The usual draw passes on nothing else.
struct Plain {
    @builtin(position) position: vec4f,
    @location(0) normal_and_distance: vec4f,
    @location(1) uv: vec2f,
}

// The fields of `Plain`, then those of `Extras`. For flat shading, src/render/hardware/mod.rs
// changes the light's interpolation to `flat`.
struct Full {
    @builtin(position) position: vec4f,
    @location(0) normal_and_distance: vec4f,
    @location(1) uv: vec2f,
    @location(2) vertex_colour: vec3f,
    @location(3) @interpolate(flat) id: u32,
    @location(4) @interpolate(perspective) front_diffuse: vec3f,
    @location(5) @interpolate(perspective) front_specular: vec3f,
    @location(6) @interpolate(perspective) back_diffuse: vec3f,
    @location(7) @interpolate(perspective) back_specular: vec3f,
    @location(8) tangent: vec4f,
}

// From the whole raster's clip space to the viewport's.
fn cropped(p: vec4f) -> vec4f {
    let size = vec2f(region.viewport_size);
    let shift = vec2f(view.raster_size - region.viewport_size - 2 * region.viewport_corner) / size;
    // A GPU's division need not give exactly 1.
    let is_whole = view.raster_size == region.viewport_size;
    let scale = select(vec2f(view.raster_size) / size, vec2f(1.0), is_whole);
    return vec4f(p.xy * scale + vec2f(shift.x, -shift.y) * p.w, p.zw);
}

// The normal is in view space already.
fn plain_of(instance: Instance, position: vec3f, normal: vec3f, uv: vec2f) -> Plain {
    let distance = -to_view(instance, position).z;
    return Plain(cropped(to_clip(instance, position)), vec4f(normal, distance), uv);
}

fn full_of(plain: Plain, colour: vec3f, tangent: vec4f, id: u32, light: TwoSidedLight) -> Full {
    return Full(
        plain.position, plain.normal_and_distance, plain.uv, colour, id,
        light.front.diffuse, light.front.specular, light.back.diffuse, light.back.specular,
        tangent,
    );
}

// The texture coordinates ride in the position's and the normal's fourth components.
@vertex
fn plain_vertex(
    @location(0) position: vec4f,
    @location(1) normal: vec4f,
    @builtin(instance_index) instance_index: u32,
) -> Plain {
    let instance = drawn_instance(instance_index);
    let uv = vec2f(position.w, normal.w);
    return plain_of(instance, position.xyz, normal_to_view(instance, normal.xyz), uv);
}

// For vertex colours, normal maps, Gouraud shading, and opaque surfaces under an A-buffer.
@vertex
fn full_vertex(
    @location(0) position: vec4f,
    @location(1) normal: vec4f,
    @location(2) rest: vec4u,
    @builtin(instance_index) instance_index: u32,
) -> Full {
    let instance = drawn_instance(instance_index);
    let vertex = unpack_vertex(position, normal, rest);
    var light: TwoSidedLight;
    if SHADING == GOURAUD {
        light = light_vertex(instance, vertex);
    }
    let uv = vec2f(vertex.u, vertex.v);
    let plain = plain_of(instance, vertex.position, normal_to_view(instance, vertex.normal), uv);
    let tangent = tangent_to_view(instance, vertex.tangent);
    // The triangle is not known here. Its material's first stands in for it in ties.
    return full_of(plain, vertex.colour, tangent, instance.mesh_id + drawn.first_primitive, light);
}

// Gouraud shading at a corner with these weights. Only where the painter has split a triangle does
// a corner lie between vertices, and need more than one.
fn light_between(instance: Instance, triangle: Primitive, weights: vec3f) -> TwoSidedLight {
    var sum: TwoSidedLight;
    for (var k = 0; k < 3; k++) {
        if weights[k] != 0.0 {
            let light = light_vertex(instance, load_vertex(instance, triangle.vertices[k]));
            sum.front = add_weighted(sum.front, light.front, weights[k]);
            sum.back = add_weighted(sum.back, light.back, weights[k]);
        }
    }
    return sum;
}

// Vertex pulling. An indexed vertex does not know its triangle. Where that matters (flat shading,
// ids, the painter's pieces), each corner fetches the whole triangle itself.
@vertex
fn pulled_vertex(
    @builtin(vertex_index) index: u32,
    @builtin(instance_index) instance_index: u32,
) -> Full {
    let corner = index % 3u;
    var which: PrimitiveRef;
    var weights = vec3f(vec3u(corner) == vec3u(0u, 1u, 2u));
    if PAINTS {
        let piece = pieces[index / 3u];
        which = PrimitiveRef(load_instance(piece.instance), piece.triangle);
        weights = mat3x3f(piece.a, piece.b, piece.c) * weights;
    } else {
        let instance = drawn_instance(instance_index);
        which = PrimitiveRef(instance, load_label(instance, index / 3u).by_material);
    }

    let instance = which.instance;
    let triangle = load_primitive(which);
    var light: TwoSidedLight;
    if SHADING == FLAT && corner == view.provoking_corner {
        light = light_triangle(instance, triangle);
    } else if SHADING == GOURAUD && PAINTS {
        light = light_between(instance, triangle, weights);
    } else if SHADING == GOURAUD {
        light = light_vertex(instance, load_vertex(instance, triangle.vertices[corner]));
    }
    let corners = corners_of(instance, triangle);
    let position = corners.positions * weights;
    let plain = plain_of(instance, position, corners.normals * weights, corners.uvs * weights);
    return full_of(plain, corners.colours * weights, corners.tangents * weights, id_of(which), light);
}

// Six vertices make a stroke's two triangles; the GPU's own lines and points vary between drivers.
@vertex
fn stroke_vertex(
    @builtin(vertex_index) index: u32,
    @builtin(instance_index) instance_index: u32,
) -> Full {
    let instance = drawn_instance(instance_index);
    let nth = index / 6u;
    let owner = load_label(instance, nth / IDS_PER_PRIMITIVE).by_material;
    let which = PrimitiveRef(instance, owner * IDS_PER_PRIMITIVE + nth % IDS_PER_PRIMITIVE);
    let primitive = load_primitive(which);
    let stroke = stroke_of(instance, primitive);
    let corner = array(0u, 1u, 2u, 0u, 2u, 3u)[index % 6u];

    // Back from the screen to clip space, so that attributes are interpolated in perspective.
    let on_screen = stroke_corner(stroke, corner);
    let at = vec2f(on_screen.at - region.viewport_corner * SUBPIXELS);
    let across = at / vec2f(region.viewport_size * (SUBPIXELS / 2)) - 1.0;
    let w = select(stroke.start.w, stroke.end.w, is_at_end(corner));
    let position = vec4f(across.x, -across.y, min(on_screen.depth, 1.0), 1.0) * w;

    let corners = corners_of(instance, primitive);
    let t = select(stroke.fractions.x, stroke.fractions.y, is_at_end(corner));
    let weights = vec3f(1.0 - t, t, 0.0);
    let nowhere = vec4f(0.0, 0.0, -1.0, 1.0);
    let plain = Plain(select(nowhere, position, stroke.is_drawn), vec4f(), corners.uvs * weights);
    return full_of(plain, corners.colours * weights, vec4f(), id_of(which), TwoSidedLight());
}
