//! Where lines meet surfaces, and each other.

use rasterlab::{Antialiasing, Backend, Camera, Cull, Mesh, Scene, Shading, Visibility};

use crate::objects::{at, posed, scene_of};
use crate::soup::*;
use crate::tolerance::assert_agrees;

on_every_backend!(
    an_edge_between_two_triangles_belongs_to_the_earlier,
    a_line_on_a_slope_shows_whole,
    a_point_elsewhere_changes_no_surface,
    strokes_do_not_change_who_wins_a_tie,
);

const QUAD: [[u32; 3]; 2] = [[0, 1, 2], [0, 2, 3]];

fn an_edge_between_two_triangles_belongs_to_the_earlier(backend: Backend) {
    let corners = [
        [3.1, 4.7, -9.3],
        [60.2, 2.9, 1.7],
        [58.6, 61.3, -23.1],
        [5.4, 59.8, 0.0],
    ];
    let materials = [paint([1.0, 0.0, 0.0], 1.0), paint([1.0; 3], 1.0)];
    let scene = Mesh::new(&corners, &QUAD)
        .materials(&materials, &[0, 1])
        .build()
        .unwrap();
    let mut settings = plain(64, 64);
    (settings.shading, settings.show_hidden_lines) = (Shading::Wireframe, true);
    let frame = draw_in_pixels(backend, &scene, &settings);

    let inside = (12..52).flat_map(|y| &frame.pixels()[y * 64..][8..56]);
    let diagonal: Vec<_> = inside.copied().filter(|&pixel| pixel != BLACK).collect();
    assert_eq!(diagonal, [RED; 40]);
}

fn a_line_on_a_slope_shows_whole(backend: Backend) {
    // The plane z = 4y, at 76 degrees to the picture.
    let on_slope = |[x, y]: [f32; 2]| [x, y, 4.0 * y];
    let corners = [
        [0.0, 0.0],
        [32.0, 0.0],
        [32.0, 16.0],
        [0.0, 16.0],
        [2.0, 3.2],
        [30.0, 11.7],
    ];
    let (positions, materials) = (
        corners.map(on_slope),
        [paint([1.0; 3], 1.0), paint([1.0, 0.0, 0.0], 1.0)],
    );
    let mesh = Mesh::new(&positions, &QUAD).materials(&materials, &[1, 1]);
    let frame = draw_in_pixels(
        backend,
        &mesh.lines(&[[4, 5]]).build().unwrap(),
        &plain(32, 16),
    );
    assert_eq!(count(&frame, WHITE), 28);
}

fn a_point_elsewhere_changes_no_surface(backend: Backend) {
    // A steep white sheet, always just in front of a level red one.
    let positions = [
        [8.0, 2.0, 40.0],
        [10.0, 2.0, 0.0],
        [10.0, 12.0, 0.0],
        [8.0, 12.0, 40.0],
        [7.0, 0.0, -1.0],
        [60.0, 0.0, -1.0],
        [7.0, 60.0, -1.0],
        [3.5, 3.5, 0.0],
    ];
    let materials = [paint([1.0; 3], 1.0), paint([1.0, 0.0, 0.0], 1.0)];
    let mesh = Mesh::new(&positions, &[QUAD[0], QUAD[1], [4, 5, 6]]);
    let scene = mesh
        .materials(&materials, &[0, 0, 1])
        .points(&[7])
        .build()
        .unwrap();
    let frame = draw_in_pixels(backend, &scene, &plain(16, 16));
    assert_eq!(count(&frame, WHITE), 2 * 10 + 3 * 3);
}

fn strokes_do_not_change_who_wins_a_tie(backend: Backend) {
    let positions = [[0.0, 0.0, 0.0], [16.0, 0.0, 0.0], [0.0, 16.0, 0.0]];
    let materials = [paint([1.0; 3], 1.0), paint([1.0, 0.0, 0.0], 1.0)];
    let mesh = Mesh::new(&positions, &[[0, 1, 2]; 4]).materials(&materials, &[0, 1, 0, 1]);
    let scene = mesh.points(&[1]).build().unwrap();
    let mut settings = plain(16, 16);
    settings.depth_and_numbers = true;
    let frame = draw_in_pixels(backend, &scene, &settings);
    assert_eq!(frame.triangle_numbers().unwrap()[12 * 16 + 3], 0);
    assert_eq!(count(&frame, RED), 0);
}

/// Lines, points and triangles that share vertices, in several colours. `position` gives each vertex.
fn scribble(
    random: &mut fastrand::Rng,
    position: impl Fn(&mut fastrand::Rng) -> [f32; 3],
) -> Scene {
    let positions: Vec<_> = (0..400).map(|_| position(random)).collect();
    let colours: Vec<_> = (0..400).map(|_| [(); 3].map(|()| random.f32())).collect();
    let lines: Vec<_> = (0..300)
        .map(|_| [(); 2].map(|()| random.u32(..400)))
        .collect();
    let points: Vec<_> = (0..200).map(|_| random.u32(..400)).collect();
    // So few vertices that many edges belong to three triangles or more.
    let triangles: Vec<_> = (0..20).map(|_| [(); 3].map(|()| random.u32(..7))).collect();
    let mesh = Mesh::new(&positions, &triangles).colours(&colours);
    mesh.lines(&lines).points(&points).build().unwrap()
}

#[test]
fn cpu_covers_the_samples_of_a_strokes_two_triangles() {
    for (seed, &antialiasing) in (0..30).zip(Antialiasing::ALL.iter().cycle()) {
        let mut random = fastrand::Rng::with_seed(seed);
        // Coarse steps put ends and sides exactly on samples, and few depths make ties.
        let steps = [2, 8, 256][seed as usize % 3];
        let reach = [10, 10, 3000, 6000][seed as usize % 4];
        let scene = scribble(&mut random, |random| {
            let reach = if random.u8(..8) == 0 { reach } else { 10 };
            let mut along = |side: i32| {
                random.i32(-reach * steps..(side + reach) * steps) as f32 / steps as f32
            };
            [along(150), along(90), random.i32(0..3) as f32]
        });
        let mut settings = plain(150, 90);
        (settings.antialiasing, settings.depth_and_numbers) = (antialiasing, true);
        settings.point_size = [1.0, 2.0, 3.0, 6.5][random.usize(..4)];
        settings.cull = *random.choice(Cull::ALL).unwrap();
        (settings.shading, settings.show_hidden_lines) = (Shading::Wireframe, random.bool());
        let [cpu, reference] = [Backend::Cpu, Backend::Reference]
            .map(|backend| draw_in_pixels(backend, &scene, &settings));
        assert_agrees(Backend::Cpu, &cpu, &reference);
        assert!(count(&cpu, BLACK) < 150 * 90 / 2);
    }
}

#[test]
fn cpu_clips_strokes_all_round_the_eye_as_the_reference_does() {
    for (seed, &visibility) in (0..10).zip(Visibility::ALL.iter().cycle()) {
        let mut random = fastrand::Rng::with_seed(seed);
        let scene = scribble(&mut random, |random| {
            [(); 3].map(|()| 2.0 * random.f32() - 1.0)
        });
        let mut camera = Camera::looking_at([0.1, 0.2, 0.3 * seed as f64], [0.0, 0.0, -1.0]);
        (camera.near, camera.far) = (Some(0.2), Some(2.5));
        let mut settings = plain(150, 90);
        (settings.visibility, settings.depth_and_numbers) = (visibility, true);
        settings.edges = Some([0, 255, 0]);
        let [cpu, reference] = [Backend::Cpu, Backend::Reference]
            .map(|backend| draw(backend, &scene, &camera, &settings));
        assert_agrees(Backend::Cpu, &cpu, &reference);
    }
}

#[test]
fn a_dense_cloud_is_culled_by_clusters_and_loses_no_point() {
    let mut random = fastrand::Rng::with_seed(5);
    let positions: Vec<_> = (0..60_000)
        .map(|_| [(); 3].map(|()| random.f32()))
        .collect();
    let points: Vec<_> = (0..60_000).collect();
    let cloud = Mesh::new(&positions, &[])
        .colours(&positions)
        .points(&points);
    let scene = cloud.build().unwrap();
    let mut settings = plain(120, 80);
    (settings.point_size, settings.depth_and_numbers) = (7.0, true);
    for camera in [
        Camera::default(),
        Camera::looking_at([0.5, 0.5, 0.9], [0.4, 0.6, 0.0]),
    ] {
        let [cpu, reference] = [Backend::Cpu, Backend::Reference]
            .map(|backend| draw(backend, &scene, &camera, &settings));
        assert_agrees(Backend::Cpu, &cpu, &reference);
    }
}

#[test]
fn under_the_painter_a_stroke_that_ties_with_glass_goes_by_their_order() {
    // Depth bias stops at the near plane, so strokes there tie with a triangle there.
    let mut settings = plain(16, 16);
    settings.visibility = Visibility::Painter;
    let mut camera = pixel_camera(&settings);
    (camera.near, camera.far) = (Some(8.0), Some(16.0));
    let positions = [[2.0, 4.5, 0.0], [14.0, 4.5, 0.0], [8.5, 10.5, 0.0]];
    let white = [paint([1.0; 3], 1.0)];
    let strokes = Mesh::new(&positions, &[]).materials(&white, &[]);
    let strokes = strokes.lines(&[[0, 1]]).points(&[2]).build().unwrap();
    let sheet = |opacity, z| {
        let mut soup = Soup::default();
        soup.material(paint([1.0, 0.0, 0.0], opacity));
        soup.rectangle([0.0; 2], [16.0; 2], z).build()
    };
    let (glass, wall) = (sheet(0.5, 0.0), sheet(1.0, -4.0));
    for (order, expected) in [
        (&[&strokes, &glass][..], 12 + 9),
        (&[&wall, &strokes, &glass], 12 + 9),
        (&[&glass, &strokes], 0),
        (&[&glass, &strokes, &wall], 0),
    ] {
        let scene = scene_of(
            (0..)
                .zip(order)
                .map(|(id, one)| posed(one, id, at(0.0, 0.0, 0.0))),
        );
        for backend in [Backend::Reference, Backend::Cpu] {
            let frame = draw(backend, &scene, &camera, &settings);
            assert_eq!(count(&frame, WHITE), expected, "{backend}");
        }
    }
}
