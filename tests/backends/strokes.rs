//! Where lines meet surfaces, and each other.

use rasterlab::{Backend, Mesh, Shading};

use crate::soup::*;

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
