//! Which pixels are drawn, and by which triangle.

use rasterlab::{AaFilter, Antialiasing, Backend, Camera, Cull, Frame, Mesh, Projection, Renderer};

use crate::soup::*;
use crate::tolerance::assert_colour;

on_every_backend!(
    a_full_screen_triangle_fills_the_picture,
    a_triangle_far_larger_than_the_screen_keeps_its_edge,
    a_floor_that_runs_behind_the_eye_ends_at_the_horizon,
    samples_on_an_edge_go_to_the_top_and_left,
    one_renderer_draws_any_size,
    an_empty_view_is_the_background,
    a_million_triangles_in_one_tile,
    two_hundred_textures_stay_apart,
    the_earlier_of_two_equal_depths_is_in_front,
    depths_are_distances_from_the_eye,
    culling_is_right_in_every_projection_and_mirror,
    an_edge_is_smoothed_by_its_share_of_the_samples,
    lines_are_one_pixel_wide_and_points_are_squares,
);

fn a_full_screen_triangle_fills_the_picture(backend: Backend) {
    let corners = [[0.0, 0.0, 0.0], [2560.0, 0.0, 0.0], [0.0, 1440.0, 0.0]];
    let scene = Soup::of([1.0; 3]).triangle(corners).build();
    let frame = draw_in_pixels(backend, &scene, &plain(1280, 720));
    assert_eq!(count(&frame, WHITE), 1280 * 720);
}

fn a_triangle_far_larger_than_the_screen_keeps_its_edge(backend: Backend) {
    for reach in [3e3, 1e5, 1e6] {
        // Everything below the line y = x + 0.5, which passes between the pixels' centres.
        let corners = [
            [-reach, 0.5 - reach, 0.0],
            [reach, -reach, 0.0],
            [reach, reach + 0.5, 0.0],
        ];
        let scene = Soup::of([1.0; 3]).triangle(corners).build();
        let frame = draw_in_pixels(backend, &scene, &plain(128, 128));
        assert_eq!(count(&frame, WHITE), 128 * 129 / 2, "{reach}");
    }
}

fn a_floor_that_runs_behind_the_eye_ends_at_the_horizon(backend: Backend) {
    let corners = [[-1e3, 0.0, -1e3], [0.0, 0.0, 1e3], [1e3, 0.0, -1e3]];
    let scene = Soup::of([1.0; 3]).triangle(corners).build();
    let camera = Camera::looking_at([0.0, 1.0, 0.0], [0.0, 1.0, -1.0]);
    let frame = draw(backend, &scene, &camera, &plain(90, 60));
    let (sky, ground) = frame.pixels().split_at(90 * 30);
    assert!(sky.iter().all(|&pixel| pixel == BLACK));
    assert!(ground.iter().all(|&pixel| pixel == WHITE));
    assert!(
        frame
            .stats()
            .triangles_clipped
            .is_none_or(|clipped| clipped == 1)
    );
}

fn samples_on_an_edge_go_to_the_top_and_left(backend: Backend) {
    let scene = Soup::of([1.0; 3])
        .rectangle([1.5, 1.5], [5.5, 4.5], 0.0)
        .build();
    let frame = draw_in_pixels(backend, &scene, &plain(8, 8));
    assert_eq!(count(&frame, WHITE), 4 * 3);
    assert_eq!([pixel(&frame, 1, 3), pixel(&frame, 4, 5)], [WHITE; 2]);
}

fn one_renderer_draws_any_size(backend: Backend) {
    let scene = Soup::of([1.0; 3])
        .rectangle([1.0, 1.0], [999.0, 999.0], 0.0)
        .build();
    let mut renderer = Renderer::new(backend, &scene).unwrap();
    for (width, height) in [(65, 33), (1, 1), (333, 7), (2, 257), (127, 129)] {
        let settings = plain(width, height);
        let frame = renderer
            .render(&pixel_camera(&settings), &settings)
            .unwrap();
        for (x, y) in (0..width * height).map(|k| (k % width, k / width)) {
            let expected = if x == 0 || y == height - 1 {
                BLACK
            } else {
                WHITE
            };
            assert_eq!(pixel(frame, x, y), expected, "{x},{y} of {width}x{height}");
        }
    }
}

fn an_empty_view_is_the_background(backend: Backend) {
    let scene = Soup::of([1.0; 3])
        .rectangle([0.0; 2], [1.0; 2], 0.0)
        .build();
    let mut renderer = Renderer::new(backend, &scene).unwrap();
    let mut settings = plain(70, 50);
    (settings.background, settings.depth_and_numbers) = (Some([9, 80, 200]), true);
    // Nothing may be left over from the frame before.
    renderer.render(&Camera::default(), &settings).unwrap();
    let away = Camera::looking_at([0.0, 0.0, 5.0], [0.0, 0.0, 9.0]);
    let frame = renderer.render(&away, &settings).unwrap();
    assert_eq!(count(frame, [9, 80, 200, 255]), 70 * 50);
    assert!(
        frame
            .depths()
            .unwrap()
            .iter()
            .all(|&depth| depth == f32::INFINITY)
    );
    assert!(
        frame
            .triangle_numbers()
            .unwrap()
            .iter()
            .all(|&n| n == Frame::NO_TRIANGLE)
    );
    assert!(frame.stats().triangles_drawn.is_none_or(|drawn| drawn == 0));
}

fn a_million_triangles_in_one_tile(backend: Backend) {
    const MILLION: u32 = 1_000_000;
    // They lie on sixteen pixels, and each is nearer than all before it.
    let corners = |t: u32| {
        let (x, y, z) = (
            (t % 4) as f32,
            (t / 4 % 4) as f32,
            (t / 16) as f32 / 65_536.0,
        );
        [[x, y, z], [x + 1.25, y, z], [x, y + 1.25, z]]
    };
    let positions: Vec<_> = (0..MILLION).flat_map(corners).collect();
    let triangles: Vec<_> = (0..MILLION)
        .map(|t| [3 * t, 3 * t + 1, 3 * t + 2])
        .collect();
    let scene = Mesh::new(&positions, &triangles).build().unwrap();
    let mut settings = plain(4, 4);
    settings.depth_and_numbers = true;
    let frame = draw_in_pixels(backend, &scene, &settings);
    let expected: Vec<u32> = (0..16)
        .map(|k| MILLION - 16 + (3 - k / 4) * 4 + k % 4)
        .collect();
    assert_eq!(frame.triangle_numbers().unwrap(), expected);
}

fn two_hundred_textures_stay_apart(backend: Backend) {
    let colour = |k: u32| [k as u8, 255 - k as u8, (k * 37) as u8, 255];
    let mut soup = Soup::default();
    for k in 0..200 {
        let [x, y] = [k % 20, k / 20].map(|cell| 4.0 * cell as f32);
        soup.material(textured(1 + k % 37, 1 + k % 11, |_, _| colour(k)));
        soup.rectangle([x, y], [x + 4.0, y + 4.0], 0.0);
    }
    let frame = draw_in_pixels(backend, &soup.build(), &plain(80, 40));
    for (x, y) in (0..80 * 40).map(|k| (k % 80, k / 80)) {
        assert_colour(pixel(&frame, x, 39 - y), colour(y / 4 * 20 + x / 4));
    }
}

fn the_earlier_of_two_equal_depths_is_in_front(backend: Backend) {
    let mut soup = Soup::of([1.0, 0.0, 0.0]);
    soup.rectangle([0.0; 2], [10.0; 2], 0.0);
    soup.material(paint([1.0; 3], 1.0))
        .rectangle([5.0; 2], [20.0; 2], 0.0);
    let frame = draw_in_pixels(backend, &soup.build(), &plain(20, 20));
    assert_eq!([count(&frame, RED), count(&frame, WHITE)], [100, 200]);
}

fn depths_are_distances_from_the_eye(backend: Backend) {
    let mut soup = Soup::of([1.0; 3]);
    soup.rectangle([-900.0; 2], [900.0; 2], -200.0)
        .rectangle([0.0, -900.0], [900.0; 2], 30.0);
    let mut settings = plain(16, 8);
    settings.depth_and_numbers = true;
    for projection in [Projection::Perspective, Projection::Orthographic] {
        let mut camera = Camera::looking_at([0.0, 0.0, 100.0], [0.0; 3]);
        camera.projection = projection;
        let frame = draw(backend, &soup.build(), &camera, &settings);
        for (k, depth) in frame.depths().unwrap().iter().enumerate() {
            let expected = if k % 16 < 8 { 300.0 } else { 70.0 };
            assert!((depth - expected).abs() < 0.01, "{depth} in {projection}");
        }
    }
}

fn culling_is_right_in_every_projection_and_mirror(backend: Backend) {
    // A closed cube, white outside. Culling its back faces changes nothing; its front faces, all.
    let corners: Vec<_> = (0..8)
        .map(|k| [0, 1, 2].map(|axis| (k >> axis & 1) as f32))
        .collect();
    let faces = [
        [0, 2, 3, 1],
        [4, 5, 7, 6],
        [0, 1, 5, 4],
        [2, 6, 7, 3],
        [0, 4, 6, 2],
        [1, 3, 7, 5],
    ];
    let triangles: Vec<_> = faces
        .iter()
        .flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]])
        .collect();
    let cube = Mesh::new(&corners, &triangles).build().unwrap();
    let mut renderer = Renderer::new(backend, &cube).unwrap();
    let mut settings = plain(40, 40);
    settings.depth_and_numbers = true;

    for &projection in Projection::ALL {
        for scale in [[1.0; 3], [-1.0, 2.0, 1.0]] {
            let mut camera = Camera::default();
            (camera.projection, settings.transform.scale) = (projection, scale);
            let [all, fronts, backs] = [Cull::None, Cull::Back, Cull::Front].map(|cull| {
                settings.cull = cull;
                let frame = renderer.render(&camera, &settings).unwrap();
                frame.triangle_numbers().unwrap().to_vec()
            });
            assert_eq!(all, fronts, "{projection} {scale:?}");
            let covered = (0..all.len()).filter(|&k| all[k] != Frame::NO_TRIANGLE);
            assert!(covered.clone().count() > 200, "{projection} {scale:?}");
            assert!(covered.clone().all(|k| backs[k] != all[k] && backs[k] < 12));
        }
    }
}

fn an_edge_is_smoothed_by_its_share_of_the_samples(backend: Backend) {
    let scene = Soup::of([1.0; 3])
        .rectangle([-9.0; 2], [4.3, 20.0], 0.0)
        .build();
    let mut renderer = Renderer::new(backend, &scene).unwrap();
    for (antialiasing, filter, share) in [
        (Antialiasing::None, AaFilter::Box, 0.0),
        (Antialiasing::Msaa4, AaFilter::Box, 1.0 / 4.0),
        (Antialiasing::Ssaa2, AaFilter::Box, 1.0 / 2.0),
        (Antialiasing::Ssaa3, AaFilter::Box, 1.0 / 3.0),
        (Antialiasing::Ssaa4, AaFilter::Box, 1.0 / 4.0),
        // Weights 1 3 3 1, and 1 2 3 2 1.
        (Antialiasing::Ssaa2, AaFilter::Tent, 4.0 / 8.0),
        (Antialiasing::Ssaa3, AaFilter::Tent, 3.0 / 9.0),
    ] {
        let mut settings = plain(8, 8);
        (settings.antialiasing, settings.aa_filter) = (antialiasing, filter);
        let camera = pixel_camera(&settings);
        let frame = renderer.render(&camera, &settings).unwrap();
        assert_colour(pixel(frame, 4, 4), srgb([share; 3]));

        // With no background the colour stays whole, and the share goes into alpha.
        settings.background = None;
        let frame = renderer.render(&camera, &settings).unwrap();
        let white = if share > 0.0 { 255 } else { 0 };
        assert_colour(
            pixel(frame, 4, 4),
            [white, white, white, (share * 255.0) as u8],
        );
    }
}

fn lines_are_one_pixel_wide_and_points_are_squares(backend: Backend) {
    let positions = [[2.0, 2.3, 0.0], [22.0, 9.1, 0.0], [27.5, 20.5, 0.0]];
    let (white, ends) = ([paint([1.0; 3], 1.0)], [[0, 1]]);
    let mesh = Mesh::new(&positions, &[]).materials(&white, &[]);
    let scene = mesh.lines(&ends).points(&[2]).build().unwrap();
    let mut settings = plain(32, 32);
    settings.point_size = 5.0;
    let frame = draw_in_pixels(backend, &scene, &settings);
    let lit: Vec<_> = (0..32)
        .map(|x| (0..32).filter(|&y| pixel(&frame, x, y) == WHITE).count())
        .collect();
    assert_eq!(
        lit,
        [&[0; 2][..], &[1; 20], &[0; 3], &[5; 5], &[0; 2]].concat()
    );
}
