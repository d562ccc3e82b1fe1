// Shade: the fragment shaders. Triangles are drawn a material at a time.

struct DrawnMaterial {
    material: Material,
    // The index in its mesh of the first primitive that has it.
    first_primitive: u32,
}

@group(1) @binding(0) var<uniform> drawn: DrawnMaterial;
// The rest of the group is a texture and a sampler for each slot. src/render/hardware/materials.rs
// declares those, and `sample_maps`, which reads them.

struct Extras {
    @location(2) vertex_colour: vec3f,
    @location(3) @interpolate(flat) id: u32,
    @location(4) @interpolate(perspective) front_diffuse: vec3f,
    @location(5) @interpolate(perspective) front_specular: vec3f,
    @location(6) @interpolate(perspective) back_diffuse: vec3f,
    @location(7) @interpolate(perspective) back_specular: vec3f,
    @location(8) tangent: vec4f,
}

struct Shaded {
    @location(0) colour: vec4f,
    @location(1) packed_id: vec2u,
}

// 32-bit integers cannot be multisampled.
fn in_halves(word: u32) -> vec2u {
    return vec2u(word & 0xffffu, word >> 16u);
}

fn place_in(slot: u32, uv: vec2f) -> vec2f {
    return uv * drawn.material.maps[slot].scale + drawn.material.maps[slot].offset;
}

fn surface_of(plain: Plain, extras: Extras, is_front: bool) -> Surface {
    let maps = sample_maps(plain.uv);
    let side = select(-1.0, 1.0, is_front);
    return Surface(
        vec2i(plain.position.xy),
        maps,
        texels_of(maps),
        extras.vertex_colour,
        plain.normal_and_distance.xyz * side,
        extras.tangent * side,
        plain.normal_and_distance.w,
        LightTerms(
            select(extras.back_diffuse, extras.front_diffuse, is_front),
            select(extras.back_specular, extras.front_specular, is_front),
        ),
    );
}

fn shaded(surface: Surface) -> vec4f {
    // Solid materials are compiled without this, and keep the early depth test.
    if is_hole(surface.texels, drawn.material) {
        discard;
    }
    var colour = colour_of(surface, drawn.material);
    if IS_DIRECT {
        colour = to_pixel(colour);
    }
    return colour;
}

// These two are for a pass with no attachment for ids.
@fragment
fn plain_fragment(plain: Plain, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    return shaded(surface_of(plain, Extras(), is_front));
}

@fragment
fn colour_fragment(
    plain: Plain,
    extras: Extras,
    @builtin(front_facing) is_front: bool,
) -> @location(0) vec4f {
    return shaded(surface_of(plain, extras, is_front));
}

@fragment
fn full_fragment(plain: Plain, extras: Extras, @builtin(front_facing) is_front: bool) -> Shaded {
    let colour = shaded(surface_of(plain, extras, is_front));
    return Shaded(colour, in_halves(pack_id(extras.id, is_front)));
}

// For a pass with no colours.
@fragment
fn id_fragment(
    plain: Plain,
    extras: Extras,
    @builtin(front_facing) is_front: bool,
) -> @location(0) vec2u {
    if is_hole(texels_of(sample_maps(plain.uv)), drawn.material) {
        discard;
    }
    return in_halves(pack_id(extras.id, is_front));
}

// A shader that writes to memory runs before the depth test, so it makes that test itself.
fn append_shaded(plain: Plain, extras: Extras, is_front: bool, mask: u32) {
    let surface = surface_of(plain, extras, is_front);
    let z = plain.position.z;
    let slope = vec2f(dpdx(z), dpdy(z)) / f32(SUBPIXELS);
    let at_samples = z + slope.x * vec4f(SAMPLE_XS - 128) + slope.y * vec4f(SAMPLE_YS - 128);
    let depths = select(vec4f(z), at_samples, IS_MSAA);

    var coverage = Coverage(surface.pixel, mask, depths, pack_id(extras.id, is_front), 0u);
    coverage.mask = unoccluded(coverage);
    if coverage.mask != 0u && !is_hole(surface.texels, drawn.material) {
        append(coverage, colour_of(surface, drawn.material));
    }
}

@fragment
fn abuffer_fragment(plain: Plain, extras: Extras, @builtin(front_facing) is_front: bool) {
    append_shaded(plain, extras, is_front, 1u);
}

@fragment
fn abuffer_msaa_fragment(
    plain: Plain,
    extras: Extras,
    @builtin(front_facing) is_front: bool,
    @builtin(sample_mask) mask: u32,
) {
    append_shaded(plain, extras, is_front, mask);
}
