//! Light from all round, exposure and the tone map.

use std::f64::consts::{PI, TAU};

use glam::DVec3;
use rasterlab::{
    Backend, Camera, Environment, EnvironmentMap, Light, LightSource, Mesh, Settings, ToneMap,
};

use crate::materials::{Swatch, modelled};
use crate::soup::*;
use crate::tolerance::{assert_colour, assert_near_integral};

on_every_backend!(
    a_white_ball_in_even_light_neither_gains_nor_loses,
    an_environment_gives_about_the_integral_of_the_brdf,
    a_panorama_stays_in_the_world_while_the_camera_moves,
    the_neutral_tone_map_is_khronos_s,
);

/// Each pixel of a panorama: its direction and its solid angle.
fn directions(rows: u32) -> impl Iterator<Item = (DVec3, f64)> {
    let step = PI / f64::from(rows);
    (0..2 * rows * rows).map(move |k| {
        let [around, down] = [k % (2 * rows), k / (2 * rows)].map(|n| (f64::from(n) + 0.5) * step);
        let (ring, east) = (down.sin(), around - PI);
        let direction = DVec3::new(ring * east.sin(), down.cos(), -ring * east.cos());
        (direction, ring * step * step)
    })
}

pub fn panorama(light: impl Fn(DVec3) -> DVec3) -> Environment {
    let rgb = directions(32).map(|(direction, _)| light(direction).as_vec3().to_array());
    Environment::Map(EnvironmentMap::from_rgb(64, 32, &Vec::from_iter(rgb)).unwrap())
}

fn lit_only_by(environment: Environment, width: u32, height: u32) -> Settings {
    let mut settings = Settings::sized(width, height);
    (settings.environment, settings.lights) = (environment, Vec::new());
    settings
}

fn a_white_ball_in_even_light_neither_gains_nor_loses(backend: Backend) {
    let ring = |k: u32| {
        let (around, down) = (
            f64::from(k % 24) * TAU / 24.0,
            f64::from(k / 24) * PI / 12.0,
        );
        [
            down.sin() * around.sin(),
            down.cos(),
            down.sin() * around.cos(),
        ]
        .map(|c| c as f32)
    };
    let positions = Vec::from_iter((0..13 * 24).map(ring));
    let quads = (0..12 * 24).map(|a| (a, a / 24 * 24 + (a + 1) % 24));
    let triangles = Vec::from_iter(quads.flat_map(|(a, b)| [[a, a + 24, b + 24], [a, b + 24, b]]));
    let mut settings = lit_only_by(panorama(|_| DVec3::splat(0.5)), 48, 48);
    settings.background = None;
    for numbers in [[0.0, 1.0], [1.0, 1.0], [0.5, 0.6], [0.0, 0.0]] {
        let materials = [modelled([1.0; 3], numbers)];
        let mesh = Mesh::new(&positions, &triangles).normals(&positions);
        let scene = mesh.materials(&materials, &[]).build().unwrap();
        let frame = draw(backend, &scene, &Camera::default(), &settings);
        let ball = Vec::from_iter(frame.pixels().iter().filter(|pixel| pixel[3] > 0));
        assert!(ball.len() > 1000);
        (ball.into_iter()).for_each(|&found| assert_colour(found, srgb([0.5; 3])));
    }
}

fn an_environment_gives_about_the_integral_of_the_brdf(backend: Backend) {
    let sky = |d: DVec3| 0.5 + 0.35 * DVec3::new(d.x, d.y, d.z * d.z - d.x * d.y);
    let mut random = fastrand::Rng::with_seed(7);
    // Appendix B loses the light that bounces twice, so rougher surfaces are no fair test.
    let swatches = (0..).map(|_| Swatch::by_lot(&mut random, [0.25, 0.4]));
    let swatches = Vec::from_iter(swatches.filter(|one| one.normal.z > 0.6).take(24));
    let settings = lit_only_by(panorama(sky), 24, 1);
    let frame = draw_in_pixels(backend, &Swatch::row(&swatches), &settings);
    for (swatch, &found) in swatches.iter().zip(frame.pixels()) {
        let above = directions(128).filter(|&(l, _)| swatch.normal.dot(l) > 0.0);
        let each = above.map(|(l, size)| swatch.brdf(l) * sky(l) * swatch.normal.dot(l) * size);
        assert_near_integral(found, srgb(each.sum::<DVec3>().into()));
    }
}

fn a_panorama_stays_in_the_world_while_the_camera_moves(backend: Backend) {
    let sky = |direction: DVec3| 0.5 + 0.4 * direction;
    let mut soup = Soup::default();
    let mirror = soup.material(modelled([1.0; 3], [1.0, 0.0]));
    let scene = mirror.rectangle([-9.0; 2], [9.0; 2], 0.0).build();
    let mut settings = lit_only_by(panorama(sky), 9, 9);
    for eye in [[0.0, 0.0, 2.0], [1.0, 0.5, 1.0], [-0.5, -2.0, 1.0]] {
        let mut camera = Camera::looking_at(eye, [0.0; 3]);
        let mirrored = (DVec3::from(eye) * DVec3::new(-1.0, -1.0, 1.0)).normalize();
        let found = pixel(&draw(backend, &scene, &camera, &settings), 4, 4);
        assert_colour(found, srgb(sky(mirrored).into()));

        // The same scene, in a world whose up is +z.
        settings.transform.rotate = [90.0, 0.0, 0.0];
        (camera.eye, camera.up) = (Some([eye[0], -eye[2], eye[1]]), [0.0, 0.0, 1.0]);
        assert_colour(
            pixel(&draw(backend, &scene, &camera, &settings), 4, 4),
            found,
        );
        settings.transform.rotate = [0.0; 3];
    }
}

/// In the symbols of its specification.
fn khronos_pbr_neutral(light: DVec3) -> DVec3 {
    let (f90, k_s, k_d) = (0.04, 0.8 - 0.04, 0.15);
    let x = light.min_element();
    let f = if x <= 2.0 * f90 {
        x - x * x / (4.0 * f90)
    } else {
        f90
    };
    let p = (light - f).max_element();
    if p <= k_s {
        return light - f;
    }
    let p_n = 1.0 - (1.0 - k_s) * (1.0 - k_s) / (p + 1.0 - 2.0 * k_s);
    let g = 1.0 / (k_d * (p - p_n) + 1.0);
    (light - f) * p_n / p * g + p_n * (1.0 - g)
}

fn the_neutral_tone_map_is_khronos_s(backend: Backend) {
    let (mut random, mut soup) = (fastrand::Rng::with_seed(9), Soup::default());
    let lights = Vec::from_iter((0..64u8).map(|x| {
        let mut lamp = paint([0.0; 3], 1.0);
        lamp.emissive = [(); 3].map(|()| random.f32() * (f32::from(x) / 8.0 - 6.0).exp2());
        let (light, x) = (DVec3::from(lamp.emissive.map(f64::from)), f32::from(x));
        soup.material(lamp).rectangle([x, 0.0], [x + 1.0, 1.0], 0.0);
        light
    }));
    let (scene, mut settings) = (soup.build(), Settings::sized(64, 1));
    settings.exposure = 2.0;
    let clipped = draw_in_pixels(backend, &scene, &settings);
    settings.tone_map = ToneMap::Neutral;
    let mapped = draw_in_pixels(backend, &scene, &settings);
    for (light, x) in lights.into_iter().zip(0..) {
        assert_colour(pixel(&clipped, x, 0), srgb((4.0 * light).into()));
        assert_colour(
            pixel(&mapped, x, 0),
            srgb(khronos_pbr_neutral(4.0 * light).into()),
        );
    }
}

#[test]
fn the_studio_comes_with_a_metallic_roughness_material_under_the_default_light() {
    let lamp = Light::new(LightSource::Direction([1.0; 3]));
    let (metal, paint) = (modelled([0.8; 3], [1.0, 0.3]), paint([0.8; 3], 1.0));
    for (material, light, expected) in [
        (&metal, Light::default(), Environment::Studio),
        (&metal, lamp, Environment::None),
        (&paint, Light::default(), Environment::None),
    ] {
        let mut soup = Soup::default();
        soup.material(material.clone())
            .rectangle([0.0; 2], [4.0; 2], 0.0);
        let under = |environment: &Environment| {
            let mut settings = lit_only_by(environment.clone(), 4, 4);
            settings.lights.push(light);
            pixel(
                &draw_in_pixels(Backend::Cpu, &soup.build(), &settings),
                1,
                1,
            )
        };
        assert_eq!(under(&Environment::Auto), under(&expected));
        assert_ne!(under(&Environment::Studio), under(&Environment::None));
    }
}
