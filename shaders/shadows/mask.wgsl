// Reading what the shadow, occlusion and floor stages have left, for shade and resolve. A frame
// without them gets no_mask.wgsl in place of this file.

struct MaskLayout {
    // Behind the floor's shadows; all 0 if that is transparent.
    floor_colour: vec4f,
    light_weights: array<vec4f, 2>,
    size: vec2i,
    floor_size: vec2i,
    // The side of a cell: x times its distance, plus y.
    cell_width: vec2f,
    // Which image is which; -1 if the frame has none. The distances are the first.
    ambient_image: i32,
    first_light_image: i32,
    floor_image: i32,
    tolerance: f32,
}

@group(0) @binding(70) var<uniform> mask_layout: MaskLayout;
// Images of `mask_layout.size`, in rows of four.
@group(0) @binding(71) var mask_images: texture_2d<u32>;

fn mask_value(image: i32, cell: vec2i) -> f32 {
    let corner = vec2i(image % 4, image / 4) * mask_layout.size;
    return bitcast<f32>(textureLoad(mask_images, corner + cell, 0).x);
}

// Where a pixel's centre is in an image of this size.
fn place_in_image(pixel: vec2i, size: vec2i) -> vec2f {
    return (vec2f(region.viewport_corner + pixel) + 0.5) * (vec2f(size) / vec2f(view.raster_size));
}

fn likeness(cells: f32) -> f32 {
    let unlikeness = 1.0 + cells * cells;
    return 1.0 / (unlikeness * unlikeness);
}

// The factors of the cells nearby whose distances are most like this one.
fn factors_at(pixel: vec2i, distance: f32) -> LightFactors {
    let has_ambient = mask_layout.ambient_image >= 0;
    let lights = select(0, LIGHTS, mask_layout.first_light_image >= 0);
    let position = place_in_image(pixel, mask_layout.size);
    let width = mask_layout.cell_width.x * distance + mask_layout.cell_width.y;

    // What is lost is summed, so a faint weight with no loss decides where no cell is alike.
    var total = 8.0 * likeness(mask_layout.tolerance);
    var ambient_lost = 0.0;
    var lost: array<f32, 8>;
    for (var k = 0; k < 9 && (has_ambient || lights > 0); k++) {
        let tap = vec2i(position) + vec2i(k % 3, k / 3) - 1;
        let tents = 1.5 - abs(vec2f(tap) + 0.5 - position);
        let cell = clamp(tap, vec2i(), mask_layout.size - 1);
        let apart = min(abs((mask_value(0, cell) - distance) / width), 1e4);
        let weight = tents.x * tents.y * tents.x * tents.y * likeness(apart);
        total += weight;
        if has_ambient {
            ambient_lost += (1.0 - mask_value(mask_layout.ambient_image, cell)) * weight;
        }
        for (var light = 0; light < lights; light++) {
            let factor = mask_value(mask_layout.first_light_image + light, cell);
            lost[light] += (1.0 - factor) * weight;
        }
    }

    var each = ALL_LIGHT.lights;
    var all_lights = 1.0;
    for (var light = 0; light < lights; light++) {
        each[light] = 1.0 - lost[light] / total;
        all_lights -= lost[light] / total * mask_layout.light_weights[light / 4][light % 4];
    }
    return LightFactors(1.0 - ambient_lost / total, all_lights, each);
}

fn floor_loss(cell: vec2i) -> f32 {
    return mask_value(mask_layout.floor_image, clamp(cell, vec2i(), mask_layout.floor_size - 1));
}

// Lays a raster pixel, which was drawn on nothing, over the shadowed background.
fn over_floor(colour: vec4f, pixel: vec2i) -> vec4f {
    if mask_layout.floor_image < 0 {
        return colour;
    }
    let position = place_in_image(pixel, mask_layout.floor_size) - 0.5;
    let cell = vec2i(floor(position));
    let t = fract(position);
    let upper = mix(floor_loss(cell), floor_loss(cell + vec2i(1, 0)), t.x);
    let lower = mix(floor_loss(cell + vec2i(0, 1)), floor_loss(cell + vec2i(1, 1)), t.x);
    let light = 1.0 - mix(upper, lower, t.y);
    let behind = mask_layout.floor_colour;
    return colour + vec4f(behind.rgb * light, max(behind.a, 1.0 - sqrt(light))) * (1.0 - colour.a);
}
