// glTF's reflection model. src/render/reference/metallic_roughness.rs explains each term.

const DIELECTRIC = 0.04;
const LEAST_ROUGHNESS = 0.05;

fn fifth_power(x: f32) -> f32 {
    return (x * x) * (x * x) * x;
}

// The BRDF times pi times the light that arrives.
fn reflected(light: Arriving, point: LitPoint, here: MaterialPoint) -> vec3f {
    let n = point.normal;
    let h = unit(light.direction + point.to_viewer);
    let n_l = max(dot(n, light.direction), 0.0);
    let n_v = abs(dot(n, point.to_viewer));
    let alpha_squared = (here.roughness * here.roughness) * (here.roughness * here.roughness);

    let spread = mix(alpha_squared, 1.0, dot(cross(n, h), cross(n, h)));
    let distribution = alpha_squared / (spread * spread);
    let reach = sqrt(mix(vec2f(n_v * n_v, n_l * n_l), vec2f(1.0), alpha_squared));
    let visibility = 0.5 / max(n_l * reach.x + n_v * reach.y, 1e-12);
    let grazing = fifth_power(1.0 - dot(point.to_viewer, h));

    let fresnel = mix(mix(vec3f(DIELECTRIC), here.base, here.metallic), vec3f(1.0), grazing);
    let entering = (1.0 - here.metallic) * (1.0 - DIELECTRIC) * (1.0 - grazing);
    return light.intensity * (here.base * entering * n_l + fresnel * (n_l * visibility * distribution));
}

// The first light stands outside the loop, as in `from_all_lights`.
fn metallic_roughness_light(point: LitPoint, here: MaterialPoint) -> vec3f {
    var total = vec3f();
    if LIGHTS > 0 {
        total = reflected(arriving(0u, point), point, here);
    }
    if LIGHTS > 1 {
        for (var k = 1u; k < LIGHTS; k++) {
            total += reflected(arriving(k, point), point, here);
        }
    }
    return total;
}
