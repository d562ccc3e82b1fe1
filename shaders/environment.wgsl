// Light from an environment, as in src/render/reference/environment.rs. The sums that it looks up
// are made in src/scene/environment/.

const REFLECTION_LEVELS = 6u;

// The diffuse light in one channel, as a function of the normal.
struct Quadratic {
    slope: vec3f,
    mean: f32,
    square: mat3x3f,
}

struct Environment {
    // Turns a direction in view space into one of the environment's own.
    from_view: mat3x3f,
    irradiance: array<Quadratic, 3>,
    // For each roughness: its octahedral map's first texel in `reflections`, and its side.
    levels: array<vec4u, REFLECTION_LEVELS>,
}

@group(0) @binding(60) var<uniform> environment: Environment;
@group(0) @binding(61) var reflections: Table;

fn folded(point: vec2f) -> vec2f {
    return (1.0 - abs(point.yx)) * select(vec2f(1.0), vec2f(-1.0), point < vec2f());
}

// The octahedral map: a direction of any length as a point from -1 to 1.
fn to_square(direction: vec3f) -> vec2f {
    let point = direction.xy / max(dot(abs(direction), vec3f(1.0)), 1e-30);
    return select(point, folded(point), direction.z < 0.0);
}

fn from_square(point: vec2f) -> vec3f {
    let z = 1.0 - abs(point.x) - abs(point.y);
    return vec3f(select(point, folded(point), z < 0.0), z);
}

// Bilinear filtering, by hand: WebGPU does not promise to filter 32-bit floats.
fn reflection_on_level(level: u32, point: vec2f) -> vec3f {
    let side = environment.levels[level].y;
    let position = (point + 1.0) * (0.5 * f32(side)) + 0.5;
    let corner = min(vec2u(position), vec2u(side));
    let t = position - vec2f(corner);
    let below = environment.levels[level].x + corner.y * (side + 2u) + corner.x;
    let above = below + side + 2u;
    return mix(
        mix(floats_at(reflections, below), floats_at(reflections, below + 1u), t.x),
        mix(floats_at(reflections, above), floats_at(reflections, above + 1u), t.x),
        t.y,
    ).rgb;
}

fn reflection_from(direction: vec3f, roughness: f32) -> vec3f {
    let point = to_square(environment.from_view * direction);
    let level = roughness * f32(REFLECTION_LEVELS - 1u);
    let smoother = min(u32(level), REFLECTION_LEVELS - 2u);
    let sharp = reflection_on_level(smoother, point);
    return mix(sharp, reflection_on_level(smoother + 1u, point), level - f32(smoother));
}

fn irradiance_in(channel: Quadratic, normal: vec3f) -> f32 {
    return max(channel.mean + dot(normal, channel.slope + channel.square * normal), 0.0);
}

// What a surface scatters and mirrors. `ambient_colour` is what a Phong material scatters.
fn environment_light(
    point: LitPoint,
    material: Material,
    here: MaterialPoint,
    ambient_colour: vec3f,
) -> vec3f {
    let n = point.normal;
    let n_v = dot(n, point.to_viewer);
    let roughness = here.roughness;
    let t = 1.0 - abs(n_v);
    let grazing = (fifth_power(t) + 0.5 * roughness * t * t) / (1.0 + 13.5 * roughness * roughness);

    var scattered = ambient_colour;
    var mirrored = mix(here.specular * material.gloss.x, vec3f(material.gloss.y), grazing);
    if here.is_metallic_roughness {
        scattered = here.base * (1.0 - here.metallic) * (1.0 - DIELECTRIC) * (1.0 - grazing);
        mirrored = mix(mix(vec3f(DIELECTRIC), here.base, here.metallic), vec3f(1.0), grazing);
    }
    let irradiance = vec3f(
        irradiance_in(environment.irradiance[0], n),
        irradiance_in(environment.irradiance[1], n),
        irradiance_in(environment.irradiance[2], n),
    );
    let direction = mix(2.0 * n_v * n - point.to_viewer, n, roughness * roughness);
    return scattered * irradiance + mirrored * reflection_from(direction, roughness);
}
