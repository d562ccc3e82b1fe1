// Perspective-correct interpolation, from nothing but a sample's claim.
//
// It is done in homogeneous coordinates, with no division by a corner's w. So it works on the whole
// triangle even where that passes behind the eye, and clipping need not cut any attribute.

// A primitive, with all that is needed to shade it.
struct Facet {
    corners: Corners,
    material: Material,
    // 1 if its front is seen, -1 if its back is.
    side: f32,
}

fn facet_of(claim: u32) -> Facet {
    let primitive = primitive_at(number_in(claim) - first_number());
    let side = select(-1.0, 1.0, is_front_in(claim));
    return Facet(corners_of(primitive), load_material(primitive.bits & MATERIAL_BITS), side);
}

// The weights of a primitive's corners, and how they change from one pixel to the next.
struct Weights {
    at: vec3f,
    per_x: vec3f,
    per_y: vec3f,
}

// A corner as (x w, y w, w), where x and y are in pixels from the centre of `pixel`.
fn seen_from(pixel: vec2i, position: vec3f) -> vec3f {
    let p = to_clip(position);
    let centre = (region.window_corner + pixel) * SUBPIXELS + SUBPIXELS / 2;
    let snapped = vec2f(project(p).at - centre) * p.w;
    let exact = vec2f(p.x, -p.y) * vec2f(raster_centre()) - vec2f(centre - raster_centre()) * p.w;
    let is_on_screen = all(abs(p.xy) < view.guard * p.w);
    return vec3f(select(exact, snapped, is_on_screen) / f32(SUBPIXELS), p.w);
}

// Scales weights to sum to 1; the quotient rule gives their slopes.
fn normalised(raw: Weights) -> Weights {
    let sum = dot(raw.at, vec3f(1.0));
    let at = raw.at * (1.0 / sum);
    let per_x = (raw.per_x - at * dot(raw.per_x, vec3f(1.0))) * (1.0 / sum);
    let per_y = (raw.per_y - at * dot(raw.per_y, vec3f(1.0))) * (1.0 / sum);
    if sum == 0.0 {
        return Weights(vec3f(1.0, 0.0, 0.0), vec3f(), vec3f());
    }
    return Weights(at, per_x, per_y);
}

// Each corner's weight is the area between the pixel and the other two.
fn triangle_weights(a: vec3f, b: vec3f, c: vec3f) -> Weights {
    let rows = transpose(mat3x3f(a, b, c));
    let areas = cross(rows[0], rows[1]);
    return normalised(Weights(areas, cross(rows[1], rows[2]), cross(rows[2], rows[0])));
}

// Each end's weight is the distance to the other, along the stroke's major axis.
fn stroke_weights(a: vec3f, b: vec3f) -> Weights {
    let run = abs(b.xy * a.z - a.xy * b.z);
    let offsets = select(vec2f(b.y, -a.y), vec2f(b.x, -a.x), run.x >= run.y);
    // Only the longer of the two slopes is ever used, so it does not matter which this is.
    return normalised(Weights(vec3f(offsets, 0.0), vec3f(-b.z, a.z, 0.0), vec3f()));
}

fn weights_at(pixel: vec2i, positions: mat3x3f) -> Weights {
    let a = seen_from(pixel, positions[0]);
    let b = seen_from(pixel, positions[1]);
    if IS_STROKE {
        return stroke_weights(a, b);
    }
    return triangle_weights(a, b, seen_from(pixel, positions[2]));
}

fn surface_at(facet: Facet, pixel: vec2i) -> Surface {
    let corners = facet.corners;
    let weights = weights_at(pixel, corners.positions);
    let uvs = corners.uvs;
    let footprint = Footprint(uvs * weights.at, uvs * weights.per_x, uvs * weights.per_y);

    var surface = Surface();
    surface.pixel = pixel;
    surface.texels = texels_of(facet.material, footprint);
    surface.tint = corners.tints * weights.at;
    surface.normal = view.normal_to_view * (corners.normals * weights.at) * facet.side;
    surface.distance = -to_view(corners.positions * weights.at).z;
    if IS_LIT_BEFOREHAND {
        surface.sums = light_in_triangle(corners, weights.at, facet.side, facet.material.shininess);
    }
    return surface;
}
