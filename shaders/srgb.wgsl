// Between linear light and sRGB.

fn from_srgb(value: vec3f) -> vec3f {
    let curved = pow((max(value, vec3f()) + 0.055) / 1.055, vec3f(2.4));
    return select(curved, value / 12.92, value <= vec3f(0.04045));
}

fn to_srgb(light: vec3f) -> vec3f {
    let curved = 1.055 * pow(light, vec3f(1.0 / 2.4)) - 0.055;
    return select(curved, light * 12.92, light <= vec3f(0.0031308));
}

// Linear light with premultiplied alpha as a pixel of the picture: sRGB with straight alpha.
fn to_pixel(colour: vec4f) -> vec4f {
    return select(vec4f(), vec4f(to_srgb(colour.rgb * (1.0 / colour.a)), colour.a), colour.a > 0.0);
}
