// The lighting model, for both back ends. Everything is in view space.

// The light that a point scatters and mirrors, before the material's colours multiply it.
struct Sums {
    diffuse: vec3f,
    specular: vec3f,
}

struct LitPoint {
    position: vec3f,
    // A unit vector, on the side that is seen.
    normal: vec3f,
    // The unit vector toward the viewer.
    to_viewer: vec3f,
    shininess: f32,
}

// Like `normalize`, but a zero vector stays zero.
fn unit(vector: vec3f) -> vec3f {
    return vector * inverseSqrt(max(dot(vector, vector), 1e-37));
}

fn from_light(light: Light, point: LitPoint) -> Sums {
    var l = light.vector;
    var intensity = light.intensity;
    if HAS_POINT_LIGHTS && light.is_point != 0u {
        let d = distance(light.vector, point.position);
        l = (light.vector - point.position) / d;
        intensity /= dot(light.attenuation, vec3f(1.0, d, d * d));
    }

    let n = point.normal;
    let facing = dot(n, l);
    var alignment = dot(2.0 * facing * n - l, point.to_viewer);
    if IS_BLINN {
        alignment = dot(n, unit(l + point.to_viewer));
    }
    let highlight = pow(clamp(alignment, 1e-30, 1.0), point.shininess);
    let arriving = select(vec3f(), intensity, facing > 0.0);
    return Sums(arriving * facing, arriving * highlight);
}

// wgpu guards each loop against running for ever, which keeps it from being unrolled. So the first
// light, which is all that most pictures have, stands outside.
fn from_all_lights(point: LitPoint) -> Sums {
    var total = Sums();
    if LIGHTS > 0 {
        total = from_light(view.lights[0], point);
    }
    if LIGHTS > 1 {
        for (var k = 1u; k < LIGHTS; k++) {
            let one = from_light(view.lights[k], point);
            total = Sums(total.diffuse + one.diffuse, total.specular + one.specular);
        }
    }
    return total;
}

// Phong shading: the light on what a pixel shows, this far in front of the eye.
fn light_at_pixel(pixel: vec2i, distance: f32, normal: vec3f, shininess: f32) -> Sums {
    let across = view.ray_corner + view.ray_step * (vec2f(region.window_corner + pixel) + 0.5);
    let is_parallel = view.is_parallel != 0u;
    let origin = select(vec3f(), vec3f(across, 0.0), is_parallel);
    let direction = select(vec3f(across, -1.0), view.projector / -view.projector.z, is_parallel);
    let position = origin + direction * distance;
    return from_all_lights(LitPoint(position, normal, -normalize(direction), shininess));
}

// Gouraud shading: the light on a vertex, whose position and normal are in scene space.
fn light_at_vertex(position: vec3f, normal: vec3f, shininess: f32) -> Sums {
    let seen = to_view(position);
    let to_viewer = select(-unit(seen), view.projector, view.is_parallel != 0u);
    let seen_normal = unit(view.normal_to_view * normal);
    return from_all_lights(LitPoint(seen, seen_normal, to_viewer, shininess));
}

// Gouraud or flat shading, at a point in a triangle. `side` is 1 for its front, -1 for its back.
fn light_in_triangle(corners: Corners, weights: vec3f, side: f32, shininess: f32) -> Sums {
    let p = corners.positions;
    if SHADING == FLAT {
        let normal = cross(p[1] - p[0], p[2] - p[0]);
        return light_at_vertex((p[0] + p[1] + p[2]) / 3.0, side * normal, shininess);
    }
    let a = light_at_vertex(p[0], side * corners.normals[0], shininess);
    let b = light_at_vertex(p[1], side * corners.normals[1], shininess);
    let c = light_at_vertex(p[2], side * corners.normals[2], shininess);
    return Sums(
        mat3x3f(a.diffuse, b.diffuse, c.diffuse) * weights,
        mat3x3f(a.specular, b.specular, c.specular) * weights,
    );
}
