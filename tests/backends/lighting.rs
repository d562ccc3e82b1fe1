//! Colours that can be worked out by hand.

use rasterlab::{Backend, Camera, Light, LightSource, Material, Settings, Shading, Specular};

use crate::soup::*;
use crate::tolerance::assert_colour;

on_every_backend!(
    the_terms_of_a_directional_light_add_up,
    point_lights_fade_and_add,
    a_back_face_is_lit_like_a_front_one,
    normals_stay_upright_under_uneven_scale,
    a_distant_texture_is_averaged_in_linear_light,
    a_floor_is_evenly_lit_up_to_the_horizon,
);

/// The middle pixel of a sheet that faces the viewer; that pixel shows (4.5, 4.5, 0).
fn middle(backend: Backend, material: &Material, settings: &Settings) -> [u8; 4] {
    let mut soup = Soup::default();
    soup.material(material.clone())
        .rectangle([0.0; 2], [9.0; 2], 0.0);
    pixel(&draw_in_pixels(backend, &soup.build(), settings), 4, 4)
}

fn the_terms_of_a_directional_light_add_up(backend: Backend) {
    let mut material = paint([0.5, 0.25, 0.0], 1.0);
    (material.specular, material.shininess) = ([0.0, 0.0, 0.5], 4.0);
    (material.emissive, material.ambient) = ([0.0, 0.125, 0.0], [0.0, 0.0, 1.0]);
    let mut settings = Settings::sized(9, 9);
    // N.L and R.V are 0.8, and N.H squared is 0.9.
    settings.lights = vec![Light::new(LightSource::Direction([3.0, 0.0, 4.0]))];
    let (diffuse, highlight) = (0.85 * 0.8, 0.85 * 0.8f64.powi(4));

    for shading in [Shading::Phong, Shading::Gouraud, Shading::Flat] {
        settings.shading = shading;
        let lit = 0.15 + diffuse;
        let expected = srgb([0.5 * lit, 0.125 + 0.25 * lit, 0.5 * highlight]);
        assert_colour(middle(backend, &material, &settings), expected);
    }
    (settings.use_ka, settings.specular) = (true, Specular::Blinn);
    let expected = srgb([
        0.5 * diffuse,
        0.125 + 0.25 * diffuse,
        0.15 + 0.5 * 0.85 * 0.81,
    ]);
    assert_colour(middle(backend, &material, &settings), expected);
}

fn point_lights_fade_and_add(backend: Backend) {
    let mut light = Light::new(LightSource::Position([7.5, 4.5, 4.0]));
    (light.colour, light.intensity, light.attenuation) = ([255, 0, 255], 1.0, [1.0, 1.0, 0.4]);
    let mut settings = Settings::sized(9, 9);
    (settings.lights, settings.ambient) = (vec![light; 8], 0.0);
    // At distance 5 each light is divided by 16, and N.L is 0.8.
    let found = middle(backend, &paint([1.0, 1.0, 0.5], 1.0), &settings);
    assert_colour(found, srgb([0.4, 0.0, 0.2]));
}

fn a_back_face_is_lit_like_a_front_one(backend: Backend) {
    let mut settings = Settings::sized(9, 9);
    let front = middle(backend, &Material::default(), &settings);
    (settings.transform.rotate, settings.transform.translate) =
        ([0.0, 180.0, 0.0], [9.0, 0.0, 0.0]);
    assert_colour(middle(backend, &Material::default(), &settings), front);
    assert!(front[0] > 150);
}

fn normals_stay_upright_under_uneven_scale(backend: Backend) {
    // The plane z = -x. Stretched and mirrored it is z = 3x / 4, whose normal is (-0.6, 0, 0.8).
    let corners = [[-20.0, -20.0, 20.0], [20.0, -20.0, -20.0], [0.0, 40.0, 0.0]];
    let scene = Soup::of([1.0; 3]).triangle(corners).build();
    let mut settings = Settings::sized(9, 9);
    (settings.shading, settings.transform.scale) = (Shading::Normals, [-4.0, 1.0, 3.0]);
    let frame = draw_in_pixels(backend, &scene, &settings);
    assert_colour(pixel(&frame, 4, 4), [51, 128, 230, 255]);
}

fn a_distant_texture_is_averaged_in_linear_light(backend: Backend) {
    let checks = textured(64, 64, |x, y| if (x + y) % 2 == 0 { WHITE } else { BLACK });
    assert_colour(middle(backend, &checks, &plain(9, 9)), srgb([0.5; 3]));
}

fn a_floor_is_evenly_lit_up_to_the_horizon(backend: Backend) {
    let corners = [[-1e6, 0.0, -1e6], [0.0, 0.0, 1e6], [1e6, 0.0, -1e6]];
    let scene = Soup::of([0.5; 3]).triangle(corners).build();
    let mut settings = Settings::sized(400, 100);
    settings.background = Some([0; 3]);
    settings.lights = vec![Light::new(LightSource::Direction([3.0, 4.0, 0.0]))];
    let mut camera = Camera::looking_at([0.0, 1.0, 0.0], [0.0, 1.0, -1.0]);
    // Rolled, so that some pixel centres lie very close to the horizon.
    camera.up = [0.0371, 1.0, 0.0];
    for (near, far) in [(1.0, 9e3), (0.5, 2e6)] {
        (camera.near, camera.far) = (Some(near), Some(far));
        let frame = draw(backend, &scene, &camera, &settings);
        let floor: Vec<_> = frame
            .pixels()
            .iter()
            .filter(|&&pixel| pixel != BLACK)
            .collect();
        assert!(floor.len() > 19_000);
        let middle = pixel(&frame, 200, 99);
        floor
            .into_iter()
            .for_each(|&found| assert_colour(found, middle));
    }
}

#[test]
fn an_unlit_texture_keeps_every_byte_on_the_cpu() {
    let texel = |x: u32, y: u32| [x as u8, (x * 7 + y) as u8, (x * 13 + y * 5) as u8, 255];
    let mut soup = Soup::default();
    soup.material(textured(256, 8, texel))
        .rectangle([0.0; 2], [256.0, 8.0], 0.0);
    let frame = draw_in_pixels(Backend::Cpu, &soup.build(), &plain(256, 8));
    for (x, y) in (0..8).flat_map(|y| (0..256).map(move |x| (x, y))) {
        assert_eq!(pixel(&frame, x, y), texel(x, y), "at {x}, {y}");
    }
}
