// Shade: the colour of a surface in one pixel. Each back end interpolates a `Surface` its own way.

struct Surface {
    pixel: vec2i,
    maps: array<vec4f, MAP_SLOTS>,
    // See `texels_of`.
    texels: vec4f,
    vertex_colour: vec3f,
    // In view space, on the side that is seen; of any length.
    normal: vec3f,
    // With its handedness, and reversed with the normal.
    tangent: vec4f,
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
    let here = material_at(surface, material, base);
    let point = point_at_pixel(surface.pixel, surface.distance, here.normal, material.shininess);
    var direct: vec3f;
    if HAS_METALLIC_ROUGHNESS && here.is_metallic_roughness {
        direct = metallic_roughness_light(point, here);
    } else {
        var light = add_weighted(LightTerms(), surface.light, point.factors.all_lights);
        if SHADING == PHONG {
            light = from_all_lights(point);
        }
        direct = base * light.diffuse + here.specular * light.specular;
    }
    let uses_ka = USES_KA && material.is_metallic_roughness == 0u;
    let ambient_colour = select(base, material.ambient, uses_ka);
    var ambient = view.ambient * ambient_colour;
    if HAS_ENVIRONMENT {
        ambient = environment_light(point, material, here, ambient_colour);
    }
    return tone_mapped(here.emissive + ambient * (here.occlusion * point.factors.ambient) + direct);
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
