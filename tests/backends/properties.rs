//! What holds for any triangles at all.

use std::f32::consts::{PI, TAU};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rasterlab::{
    Antialiasing, Backend, Camera, Cull, Mesh, Projection, Scene, Settings, Shading, Visibility,
};

use crate::soup::*;
use crate::tolerance::assert_agrees;

on_every_backend!(a_jittered_mesh_covers_each_pixel_once);

fn a_jittered_mesh_covers_each_pixel_once(backend: Backend) {
    const SIDE: u32 = 20;
    for seed in 0..6 {
        let mut random = fastrand::Rng::with_seed(seed);
        // Half-pixel steps put many corners and edges exactly on samples.
        let steps = [2, 4, 256][seed as usize % 3];
        let mut jitter = || random.i32(-steps..=steps) as f32 / steps as f32;
        let mut corner = |k: u32| {
            let [x, y] = [k % SIDE, k / SIDE].map(|cell| 5.0 * cell as f32 - 3.0 + jitter());
            [x, y, jitter()]
        };
        let positions: Vec<_> = (0..SIDE * SIDE).map(&mut corner).collect();
        let cells = (0..SIDE * (SIDE - 1)).filter(|k| k % SIDE < SIDE - 1);
        let halves = |a: u32| [[a, a + 1, a + SIDE + 1], [a, a + SIDE, a + SIDE + 1]];
        let triangles: Vec<_> = cells.flat_map(halves).collect();
        // Through half-clear glass, a sample that is drawn twice shows as well as a gap does.
        let glass = [paint([1.0; 3], 0.5)];
        let scene = Mesh::new(&positions, &triangles)
            .materials(&glass, &[])
            .build()
            .unwrap();
        let mut settings = plain(83, 77);
        settings.antialiasing = [Antialiasing::None, Antialiasing::Msaa4][seed as usize % 2];
        let frame = draw_in_pixels(backend, &scene, &settings);
        let is_half = |pixel: &[u8; 4]| (187..=188).contains(&pixel[0]);
        assert!(frame.pixels().iter().all(is_half), "seed {seed}");
    }
}

/// Huge, ordinary, tiny, thin and degenerate triangles, all around the eye.
fn triangle() -> impl Strategy<Value = [[f32; 3]; 3]> {
    let point = || prop::array::uniform3(-1.0f32..1.0);
    let size = prop::sample::select(&[1e-6f32, 0.02, 0.1, 0.5, 2.0, 50.0, 1e4]);
    let parts = (point(), prop::array::uniform3(point()), size, 0..8);
    parts.prop_map(|(centre, offsets, size, kind)| {
        let [a, b, c] = offsets.map(|offset| [0, 1, 2].map(|k| 3.0 * centre[k] + size * offset[k]));
        match kind {
            0 => [a, b, a],
            1 => [a, b, [0, 1, 2].map(|k| a[k] + (b[k] - a[k]) * 0.3)],
            2 => [a, b, [0, 1, 2].map(|k| b[k] + (c[k] - b[k]) * 1e-3)],
            _ => [a, b, c],
        }
    })
}

fn settings() -> impl Strategy<Value = Settings> {
    let visibilities = &[Visibility::ZBuffer, Visibility::ABuffer];
    let choices = (
        prop::sample::select(visibilities),
        prop::sample::select(&[Shading::Phong, Shading::Gouraud, Shading::Flat]),
        prop::sample::select(Cull::ALL),
        prop::sample::select(&Antialiasing::ALL[..3]),
    );
    (1u32..200, 1u32..100, choices).prop_map(|(width, height, choices)| {
        let mut settings = Settings::sized(width, height);
        (
            settings.visibility,
            settings.shading,
            settings.cull,
            settings.antialiasing,
        ) = choices;
        settings.depth_and_numbers = true;
        settings
    })
}

fn camera() -> impl Strategy<Value = Camera> {
    let projections = &[
        Projection::Perspective,
        Projection::Perspective,
        Projection::Cabinet,
    ];
    let eye = (-3.0..3.0, -3.0..3.0, 0.3..4.0);
    (eye, prop::sample::select(projections), 5.0..120.0).prop_map(|(eye, projection, fov)| {
        let mut camera = Camera::looking_at(eye.into(), [0.0; 3]);
        (camera.projection, camera.fov) = (projection, fov);
        camera
    })
}

/// Bumpy balls of small triangles, one behind another: work for cluster and occlusion culling.
fn balls(seed: u64) -> Scene {
    const SIDE: u32 = 48;
    let mut random = fastrand::Rng::with_seed(seed);
    let (mut positions, mut triangles) = (Vec::new(), Vec::new());
    for _ in 0..5 {
        let centre = [(); 3].map(|()| 2.0 * random.f32() - 1.0);
        let (size, bumps) = (0.02 + random.f32(), 0.02 * random.f32().powi(3));
        let first = positions.len() as u32;
        for k in 0..SIDE * SIDE {
            let [u, v] = [k % SIDE, k / SIDE].map(|step| step as f32 / (SIDE - 1) as f32);
            let (around, down, radius) = (u * TAU, v * PI, size * (1.0 + bumps * random.f32()));
            let way = [
                down.sin() * around.cos(),
                down.cos(),
                down.sin() * around.sin(),
            ];
            positions.push([0, 1, 2].map(|axis| centre[axis] + radius * way[axis]));
            if u < 1.0 && v < 1.0 {
                let a = first + k;
                triangles.extend([[a, a + 1, a + SIDE + 1], [a, a + SIDE + 1, a + SIDE]]);
            }
        }
    }
    Mesh::new(&positions, &triangles).build().unwrap()
}

#[track_caller]
fn assert_cpu_is_the_reference(scene: &Scene, camera: &Camera, settings: &Settings) {
    let [cpu, reference] =
        [Backend::Cpu, Backend::Reference].map(|backend| draw(backend, scene, camera, settings));
    assert_agrees(Backend::Cpu, &cpu, &reference);
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn cpu_and_reference_agree_on_random_triangles(
        triangles in prop::collection::vec((triangle(), 0..4), 1..40),
        camera in camera(),
        settings in settings(),
    ) {
        let mut soup = Soup::default();
        for (corners, kind) in triangles {
            soup.material(match kind {
                0 => paint([0.9, 0.4, 0.1], 0.5),
                1 => textured(5, 9, |x, y| [60 * x as u8, 30 * y as u8, 90, 255]),
                _ => rasterlab::Material::default(),
            });
            soup.triangle(corners);
        }
        assert_cpu_is_the_reference(&soup.build(), &camera, &settings);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn culling_clusters_changes_no_pixel(
        seed: u64,
        camera in camera(),
        mut settings in settings(),
        has_edges: bool,
    ) {
        settings.edges = has_edges.then_some([200, 0, 0]);
        assert_cpu_is_the_reference(&balls(seed), &camera, &settings);
    }
}
