// A material, and what its maps make of it at one pixel.
//
// Arrays have no aliases here: naga makes an alias a type of its own, which is invalid SPIR-V.
//
// Maps are kept by slot. src/render/gpu/material.rs writes each slot's index, such as NORMAL_MAP,
// and whether it is read, such as HAS_NORMAL_MAP, ahead of these files.

// How a texture lies on a surface. The last four fields are for compute/texture.wgsl.
struct Map {
    scale: vec2f,
    offset: vec2f,
    first_level: u32,
    // 0 if the material lacks this map.
    level_count: u32,
    // The largest level's width and height, in 16 bits each.
    size: u32,
    // How it wraps along u and along v, and how it is filtered, in 8 bits each.
    sampling: u32,
}

struct Material {
    diffuse: vec3f,
    opacity: f32,
    specular: vec3f,
    shininess: f32,
    emissive: vec3f,
    // Negative if it has none of its own.
    alpha_cutoff: f32,
    ambient: vec3f,
    is_unlit: u32,
    metallic: f32,
    roughness: f32,
    // Multiplies a normal map's x and y.
    tilt: vec2f,
    // How a Phong material mirrors an environment, head-on and edge-on; see `PhongGloss`.
    gloss: vec2f,
    occlusion_strength: f32,
    is_metallic_roughness: u32,
    maps: array<Map, MAP_SLOTS>,
}

// The material's numbers times its maps.
struct MaterialPoint {
    base: vec3f,
    emissive: vec3f,
    specular: vec3f,
    // The share of the ambient light that reaches it.
    occlusion: f32,
    // A unit vector in view space, on the side that is seen.
    normal: vec3f,
    is_metallic_roughness: bool,
    metallic: f32,
    roughness: f32,
}

// The colour map's colour, and the product of its alpha and the opacity map's.
fn texels_of(maps: array<vec4f, MAP_SLOTS>) -> vec4f {
    return vec4f(maps[COLOUR_MAP].rgb, maps[COLOUR_MAP].a * maps[OPACITY_MAP].a);
}

// Normal mapping: the texel is a direction whose axes are the tangent, the bitangent and the normal.
fn mapped_normal(surface: Surface, material: Material) -> vec3f {
    let normal = unit(surface.normal);
    if !HAS_NORMAL_MAP {
        return normal;
    }
    let texel = surface.maps[NORMAL_MAP].xyz * 2.0 - 1.0;
    let tangent = surface.tangent.xyz;
    let bitangent = cross(normal, tangent) * surface.tangent.w;
    let tilt = texel.xy * material.tilt;
    // Some of the surface's own normal is always kept, so no texel and no tangent can make it zero.
    return unit(tangent * tilt.x + bitangent * tilt.y + normal * max(texel.z, 0.01));
}

fn material_at(surface: Surface, material: Material, base: vec3f) -> MaterialPoint {
    let maps = surface.maps;
    let is_metallic_roughness = HAS_METALLIC_ROUGHNESS && material.is_metallic_roughness != 0u;
    let roughness = max(material.roughness * maps[ROUGHNESS_MAP].g, LEAST_ROUGHNESS);
    return MaterialPoint(
        base,
        material.emissive * maps[EMISSION_MAP].rgb,
        material.specular * maps[SPECULAR_MAP].rgb,
        1.0 + material.occlusion_strength * (maps[OCCLUSION_MAP].r - 1.0),
        mapped_normal(surface, material),
        is_metallic_roughness,
        material.metallic * maps[METALLIC_MAP].b,
        select(material.roughness, roughness, is_metallic_roughness),
    );
}
