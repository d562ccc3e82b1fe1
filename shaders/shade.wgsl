// Shade: the colour of a surface in one pixel. Each back end interpolates a `Surface` its own way.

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
    colour_map: Map,
    opacity_map: Map,
}

struct Surface {
    pixel: vec2i,
    // The colour map's colour, and the product of both maps' alphas.
    texels: vec4f,
    vertex_colour: vec3f,
    // In view space, on the side that is seen; of any length.
    normal: vec3f,
    // How far in front of the eye it is.
    distance: f32,
    // Under Gouraud and flat shading, the light from before the raster stage.
    light: LightTerms,
}

// Whether a texture cuts the surface away.
fn is_hole(texels: vec4f, material: Material) -> bool {
    let may_have_holes = PASS == CUTOUT || (PASS == BLENDED && (HAS_COLOUR_MAP || HAS_OPACITY_MAP));
    let cutoff = select(material.alpha_cutoff, view.alpha_cutoff, material.alpha_cutoff < 0.0);
    return may_have_holes && texels.a < cutoff;
}

fn lit_colour(surface: Surface, material: Material, base: vec3f) -> vec3f {
    var light = surface.light;
    if SHADING == PHONG {
        let normal = unit(surface.normal);
        light = light_at_pixel(surface.pixel, surface.distance, normal, material.shininess);
    }
    let ambient = view.ambient * select(base, material.ambient, USES_KA);
    return material.emissive + ambient + base * light.diffuse + material.specular * light.specular;
}

// Linear light with premultiplied alpha.
fn colour_of(surface: Surface, material: Material) -> vec4f {
    let vertex_colour = select(vec3f(1.0), surface.vertex_colour, HAS_VERTEX_COLOURS);
    let base = material.diffuse * surface.texels.rgb * vertex_colour;
    var colour = base;
    if PASS == EDGES {
        colour = select(base, view.edge_colour, view.has_edge_colour != 0u);
    } else if PASS == LINES || SHADING == UNLIT {
        colour = base;
    } else if SHADING == WIREFRAME {
        // The surfaces are there only to hide the lines behind them.
        return view.background;
    } else if SHADING == NORMALS {
        colour = from_srgb(unit(surface.normal) * 0.5 + 0.5);
    } else if SHADING == DEPTH {
        let ramp = view.depth_ramp;
        colour = from_srgb(vec3f((ramp.y - surface.distance) / (ramp.y - ramp.x)));
    } else if material.is_unlit == 0u {
        colour = lit_colour(surface, material, base);
    }
    let opacity = select(1.0, material.opacity * surface.texels.a, PASS == BLENDED);
    // Not `clamp`, which may let a NaN through.
    return vec4f(select(vec3f(), min(colour, vec3f(1.0)), colour > vec3f()), 1.0) * opacity;
}
