// Perspective-correct interpolation, from just a primitive's corners and a pixel.
//
// It is done in homogeneous coordinates, with no division by a corner's w (Olano and Greer, 1997).
// So it works on the whole triangle even where that passes behind the eye, and clipping need not
// cut any attribute.

// The weights of a primitive's corners, and how they change from one pixel to the next.
struct Weights {
    at: vec3f,
    per_x: vec3f,
    per_y: vec3f,
}

// A corner as (x w, y w, w), where x and y are in pixels from the centre of `pixel`.
// A corner on the screen is snapped as it was for the raster stage, so that weights and coverage
// agree about where the edges are.
fn relative_to_pixel(pixel: vec2i, p: vec4f) -> vec3f {
    let centre = (region.viewport_corner + pixel) * SUBPIXELS + SUBPIXELS / 2;
    let snapped = vec2f(project(p).at - centre) * p.w;
    let exact = vec2f(p.x, -p.y) * vec2f(raster_centre()) - vec2f(centre - raster_centre()) * p.w;
    let is_in_guard_band = all(abs(p.xy) < view.guard * p.w);
    return vec3f(select(exact, snapped, is_in_guard_band) / f32(SUBPIXELS), p.w);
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

// Each corner's weight is the area of the triangle that the pixel makes with the other two.
fn triangle_weights(a: vec3f, b: vec3f, c: vec3f) -> Weights {
    let rows = transpose(mat3x3f(a, b, c));
    let areas = cross(rows[0], rows[1]);
    return normalised(Weights(areas, cross(rows[1], rows[2]), cross(rows[2], rows[0])));
}

// Each end's weight is the distance to the other, along the stroke's major axis.
fn stroke_weights(a: vec3f, b: vec3f) -> Weights {
    let run = abs(b.xy * a.z - a.xy * b.z);
    let offsets = select(vec2f(b.y, -a.y), vec2f(b.x, -a.x), run.x >= run.y);
    // The mip level depends only on the greater slope, so either may hold the change along the axis.
    return normalised(Weights(vec3f(offsets, 0.0), vec3f(-b.z, a.z, 0.0), vec3f()));
}

fn weights_at(pixel: vec2i, instance: Instance, positions: mat3x3f) -> Weights {
    let a = relative_to_pixel(pixel, to_clip(instance, positions[0]));
    let b = relative_to_pixel(pixel, to_clip(instance, positions[1]));
    if IS_STROKE {
        return stroke_weights(a, b);
    }
    return triangle_weights(a, b, relative_to_pixel(pixel, to_clip(instance, positions[2])));
}
