// The lighting model, for both back ends. Everything is in view space.

// The light that a point scatters and mirrors, before the material's colours multiply it.
struct LightTerms {
    diffuse: vec3f,
    specular: vec3f,
}

// How much of each light gets to a point, past what casts shadows or occludes it.
struct LightFactors {
    ambient: f32,
    // For Gouraud and flat shading, which have added the lights up: a weighted mean of `lights`.
    all_lights: f32,
    lights: array<f32, 8>,
}

const ALL_LIGHT = LightFactors(1.0, 1.0, array(1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0));

struct LitPoint {
    position: vec3f,
    // A unit vector, on the side that is seen.
    normal: vec3f,
    // The unit vector toward the viewer.
    to_viewer: vec3f,
    shininess: f32,
    factors: LightFactors,
}

// One light, as it reaches a point.
struct Arriving {
    // The unit vector toward it.
    direction: vec3f,
    intensity: vec3f,
}

fn arriving(index: u32, point: LitPoint) -> Arriving {
    let light = view.lights[index];
    let factor = select(1.0, point.factors.lights[index], HAS_MASK);
    var at_point = Arriving(light.vector, light.intensity * factor);
    if HAS_POINT_LIGHTS && light.is_point != 0u {
        let d = distance(light.vector, point.position);
        at_point.direction = (light.vector - point.position) / d;
        at_point.intensity /= dot(light.attenuation, vec3f(1.0, d, d * d));
    }
    return at_point;
}

// Phong's model.
fn from_light(light: Arriving, point: LitPoint) -> LightTerms {
    let l = light.direction;
    let n = point.normal;
    let facing = dot(n, l);
    var alignment = dot(2.0 * facing * n - l, point.to_viewer);
    if IS_BLINN {
        alignment = dot(n, unit(l + point.to_viewer));
    }
    let highlight = pow(clamp(alignment, 1e-30, 1.0), point.shininess);
    let intensity = select(vec3f(), light.intensity, facing > 0.0);
    return LightTerms(intensity * facing, intensity * highlight);
}

// wgpu guards each loop against running for ever, which keeps it from being unrolled. So the first
// light, which is all that most pictures have, stands outside.
fn from_all_lights(point: LitPoint) -> LightTerms {
    var total = LightTerms();
    if LIGHTS > 0 {
        total = from_light(arriving(0u, point), point);
    }
    if LIGHTS > 1 {
        for (var k = 1u; k < LIGHTS; k++) {
            total = add_weighted(total, from_light(arriving(k, point), point), 1.0);
        }
    }
    return total;
}

// For Phong shading: what a pixel shows, this far in front of the eye.
fn point_at_pixel(pixel: vec2i, distance: f32, normal: vec3f, shininess: f32) -> LitPoint {
    let ray = ray_through(pixel);
    let position = ray.origin + ray.direction * distance;
    return LitPoint(position, normal, -normalize(ray.direction), shininess, factors_at(pixel, distance));
}

// Gouraud and flat shading work out the light before the raster stage, and pixels only interpolate
// it. Which side will be seen is not known by then, so both are lit.
const IS_LIT_BEFORE_RASTER = (SHADING == GOURAUD || SHADING == FLAT) && !IS_STROKE;

struct TwoSidedLight {
    front: LightTerms,
    back: LightTerms,
}

// The position and the normal are in mesh space.
fn light_both_sides(
    instance: Instance,
    position: vec3f,
    normal: vec3f,
    shininess: f32,
) -> TwoSidedLight {
    let seen = to_view(instance, position);
    let to_viewer = select(-unit(seen), view.projector, view.is_parallel != 0u);
    let seen_normal = unit(instance.normal_to_view * normal);
    return TwoSidedLight(
        from_all_lights(LitPoint(seen, seen_normal, to_viewer, shininess, ALL_LIGHT)),
        from_all_lights(LitPoint(seen, -seen_normal, to_viewer, shininess, ALL_LIGHT)),
    );
}

// Gouraud shading.
fn light_vertex(instance: Instance, vertex: Vertex) -> TwoSidedLight {
    return light_both_sides(instance, vertex.position, vertex.normal, vertex.shininess);
}

// Flat shading: at the triangle's centroid, with its face normal.
fn light_triangle(instance: Instance, triangle: Primitive) -> TwoSidedLight {
    let p = corners_of(instance, triangle).positions;
    let normal = cross(p[1] - p[0], p[2] - p[0]);
    let shininess = load_vertex(instance, triangle.vertices.x).shininess;
    return light_both_sides(instance, (p[0] + p[1] + p[2]) / 3.0, normal, shininess);
}

fn add_weighted(sum: LightTerms, term: LightTerms, weight: f32) -> LightTerms {
    return LightTerms(sum.diffuse + term.diffuse * weight, sum.specular + term.specular * weight);
}
