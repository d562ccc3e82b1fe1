// Transform: the vertex shaders. The GPU then culls, clips and rasterizes by itself.

@group(0) @binding(3) var<storage> vertices: array<Vertex>;
@group(0) @binding(4) var<storage> primitives: array<Primitive>;

fn load_vertex(index: u32) -> Vertex {
    return vertices[index];
}

fn load_primitive(index: u32) -> Primitive {
    return primitives[index];
}

// The chunk's primitives, grouped by material.
@group(0) @binding(20) var<storage> by_material: array<u32>;

// What every surface needs. The usual draw passes on nothing else.
struct Plain {
    @builtin(position) position: vec4f,
    @location(0) normal_and_distance: vec4f,
    @location(1) uv: vec2f,
}

// The fields of `Plain`, then those of `Extras`.
struct Full {
    @builtin(position) position: vec4f,
    @location(0) normal_and_distance: vec4f,
    @location(1) uv: vec2f,
    @location(2) tint: vec3f,
    @location(3) @interpolate(flat) number: u32,
    @location(4) front_diffuse: vec3f,
    @location(5) front_specular: vec3f,
    @location(6) back_diffuse: vec3f,
    @location(7) back_specular: vec3f,
}

// From the whole raster's clip space to the window's.
fn cropped(p: vec4f) -> vec4f {
    let size = vec2f(region.window_size);
    let shift = vec2f(view.raster_size - region.window_size - 2 * region.window_corner) / size;
    // A GPU's division need not give exactly 1.
    let is_whole = view.raster_size == region.window_size;
    let scale = select(vec2f(view.raster_size) / size, vec2f(1.0), is_whole);
    return vec4f(p.xy * scale + vec2f(shift.x, -shift.y) * p.w, p.zw);
}

fn plain_of(position: vec3f, normal: vec3f, uv: vec2f) -> Plain {
    let normal_and_distance = vec4f(view.normal_to_view * normal, -to_view(position).z);
    return Plain(cropped(to_clip(position)), normal_and_distance, uv);
}

// Which side is seen is not known until the triangle is rasterized, so both are lit.
fn full_of(plain: Plain, tint: vec3f, number: u32, front: Sums, back: Sums) -> Full {
    return Full(
        plain.position, plain.normal_and_distance, plain.uv, tint, number,
        front.diffuse, front.specular, back.diffuse, back.specular,
    );
}

@vertex
fn plain_vertex(
    @location(0) position: vec4f,
    @location(1) normal: vec4f,
) -> Plain {
    return plain_of(position.xyz, normal.xyz, vec2f(position.w, normal.w));
}

// For vertex colours and Gouraud shading.
@vertex
fn full_vertex(
    @location(0) position: vec4f,
    @location(1) normal: vec4f,
    @location(2) tint: vec3f,
) -> Full {
    var front = Sums();
    var back = Sums();
    if IS_LIT_BEFOREHAND {
        front = light_at_vertex(position.xyz, normal.xyz, material.shininess);
        back = light_at_vertex(position.xyz, -normal.xyz, material.shininess);
    }
    let plain = plain_of(position.xyz, normal.xyz, vec2f(position.w, normal.w));
    return full_of(plain, tint, material.first_user, front, back);
}

// An indexed vertex does not know its triangle. Where that matters (flat shading, numbers, the
// painter's pieces), each corner fetches the whole triangle itself.
@vertex
fn pulled_vertex(@builtin(vertex_index) index: u32) -> Full {
    let corner = index % 3u;
    var triangle: u32;
    var weights = vec3f(vec3u(corner) == vec3u(0u, 1u, 2u));
    if PAINTS {
        let piece = pieces[index / 3u];
        triangle = piece.triangle;
        weights = mat3x3f(piece.a, piece.b, piece.c) * weights;
    } else {
        triangle = by_material[index / 3u];
    }

    let corners = corners_of(primitives[triangle]);
    var front = Sums();
    var back = Sums();
    if IS_LIT_BEFOREHAND {
        front = light_in_triangle(corners, weights, 1.0, material.shininess);
        back = light_in_triangle(corners, weights, -1.0, material.shininess);
    }
    let position = corners.positions * weights;
    let plain = plain_of(position, corners.normals * weights, corners.uvs * weights);
    return full_of(plain, corners.tints * weights, chunk.first + triangle, front, back);
}

// Six vertices make a stroke's two triangles; the GPU's own lines and points vary between drivers.
@vertex
fn stroke_vertex(@builtin(vertex_index) index: u32) -> Full {
    let listed = index / 6u;
    var own = by_material[listed / select(1u, 3u, PASS == EDGES)];
    if PASS == EDGES {
        own = own * 3u + listed % 3u;
    }
    let primitive = primitive_at(own);
    let stroke = stroke_of(primitive);
    let corner = array(0u, 1u, 2u, 0u, 2u, 3u)[index % 6u];

    // Back from the screen to clip space, so that attributes are interpolated in perspective.
    let on_screen = stroke_corner(stroke, corner);
    let at = vec2f(on_screen.at - region.window_corner * SUBPIXELS);
    let across = at / vec2f(region.window_size * (SUBPIXELS / 2)) - 1.0;
    let w = select(stroke.start.w, stroke.end.w, is_at_end(corner));
    let position = vec4f(across.x, -across.y, min(on_screen.depth, 1.0), 1.0) * w;

    let corners = corners_of(primitive);
    let t = select(stroke.fractions.x, stroke.fractions.y, is_at_end(corner));
    let weights = vec3f(1.0 - t, t, 0.0);
    let nowhere = vec4f(0.0, 0.0, -1.0, 1.0);
    let plain = Plain(select(nowhere, position, stroke.is_drawn), vec4f(), corners.uvs * weights);
    return full_of(plain, corners.tints * weights, first_number() + own, Sums(), Sums());
}
