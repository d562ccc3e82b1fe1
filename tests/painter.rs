//! The painter's algorithm against the Z-buffer and the A-buffer, which find the same surfaces by
//! another route.

use rasterlab::{
    Antialiasing, Backend, Camera, Cull, Frame, Material, Mesh, Projection, Renderer, Scene,
    Settings, Shading, Stats, Visibility,
};

type Triangle = [[f32; 3]; 3];

/// The share of covered pixels that may differ, along the cuts.
const ALONG_CUTS: f64 = 0.002;

/// A seeded source of numbers from -1 to 1.
struct Random(u64);

impl Random {
    fn next(&mut self) -> f32 {
        self.0 = (self.0.wrapping_mul(6_364_136_223_846_793_005)).wrapping_add(1);
        (self.0 >> 40) as f32 / (1 << 23) as f32 - 1.0
    }

    /// Triangles of about this size, scattered through the cube from -1 to 1.
    fn soup(&mut self, count: usize, size: f32) -> Vec<Triangle> {
        let mut triangle = |_| {
            let centre = [(); 3].map(|()| self.next());
            [(); 3].map(|()| centre.map(|at| at + size * self.next()))
        };
        (0..count).map(&mut triangle).collect()
    }
}

fn scene(triangles: &[Triangle], opacity: f32) -> Scene {
    let count = triangles.len() as u32;
    let indices: Vec<_> = (0..count).map(|k| [3 * k, 3 * k + 1, 3 * k + 2]).collect();
    let materials = [[0.9, 0.1, 0.1], [0.1, 0.9, 0.1], [0.1, 0.1, 0.9]].map(|diffuse| {
        let mut material = Material::default();
        (material.diffuse, material.opacity) = (diffuse, opacity);
        material
    });
    let of_triangles: Vec<_> = (0..count).map(|k| k % 3).collect();
    // A shade for each triangle, so that painting the wrong one shows.
    let mut random = Random(1);
    let shades: Vec<_> = (0..count)
        .flat_map(|_| [[(); 3].map(|()| 0.7 + 0.3 * random.next()); 3])
        .collect();
    let mesh = Mesh::new(triangles.as_flattened(), &indices).colours(&shades);
    mesh.materials(&materials, &of_triangles).build().unwrap()
}

/// Each triangle has its number, plus 1, as its colour. `Frame::triangle_numbers` would not do: it
/// tells which is nearest, whatever was painted.
fn numbered(triangles: &[Triangle]) -> Scene {
    let count = triangles.len() as u32;
    let indices: Vec<_> = (0..count).map(|k| [3 * k, 3 * k + 1, 3 * k + 2]).collect();
    let colour = |k: u32| [0, 1, 2].map(|byte| f32::from((k + 1).to_le_bytes()[byte]) / 255.0);
    let colours: Vec<_> = (0..count).flat_map(|k| [colour(k); 3]).collect();
    Mesh::new(triangles.as_flattened(), &indices)
        .colours(&colours)
        .build()
        .unwrap()
}

/// For each pixel, the number of the triangle of a [`numbered`] scene that was painted last.
fn painted_numbers(scene: &Scene, camera: &Camera, settings: &Settings) -> (Vec<u32>, Stats) {
    let mut settings = settings.clone();
    (settings.shading, settings.background) = (Shading::Unlit, Some([0; 3]));
    let frame = draw(scene, camera, &settings, Visibility::Painter);
    let number = |&[r, g, b, _]: &[u8; 4]| u32::from_le_bytes([r, g, b, 0]).wrapping_sub(1);
    (
        frame.pixels().iter().map(number).collect(),
        frame.stats().clone(),
    )
}

fn small() -> Settings {
    Settings::sized(160, 120)
}

fn draw(scene: &Scene, camera: &Camera, settings: &Settings, visibility: Visibility) -> Frame {
    let mut settings = settings.clone();
    (settings.visibility, settings.depth_and_numbers) = (visibility, true);
    let mut renderer = Renderer::new(Backend::Reference, scene).unwrap();
    renderer.render(camera, &settings).unwrap().clone()
}

/// The share of the pixels covered in `expected` at which `frame` has another colour.
fn share_off(frame: &Frame, expected: &Frame) -> f64 {
    let numbers = expected.triangle_numbers().unwrap();
    let is_off = |&k: &usize| {
        let mut channels = frame.pixels()[k].into_iter().zip(expected.pixels()[k]);
        channels.any(|(a, b)| a.abs_diff(b) > 2)
    };
    let covered = numbers.iter().filter(|&&n| n != Frame::NO_TRIANGLE);
    (0..numbers.len()).filter(is_off).count() as f64 / covered.count() as f64
}

/// The painter's frame, once it has been checked against the Z-buffer's.
#[track_caller]
fn paint_like_the_z_buffer(scene: &Scene, camera: &Camera, settings: &Settings) -> Frame {
    let painted = draw(scene, camera, settings, Visibility::Painter);
    let off = share_off(
        &painted,
        &draw(scene, camera, settings, Visibility::ZBuffer),
    );
    assert!(off <= ALONG_CUTS, "{off} differ from {camera:?}");
    assert_eq!(painted.stats().unordered, 0);
    painted
}

#[test]
fn random_intersecting_triangles_match_the_z_buffer_in_every_projection() {
    for (seed, &projection) in Projection::ALL.iter().cycle().take(16).enumerate() {
        let scene = scene(&Random(seed as u64).soup(80, 0.8), 1.0);
        let mut camera = Camera::default();
        camera.projection = projection;
        let frame = paint_like_the_z_buffer(&scene, &camera, &small());
        assert!(frame.stats().splits > 20);
    }
}

#[test]
fn triangles_may_cross_the_clipping_planes_or_lie_behind_the_eye() {
    for seed in 0..8 {
        let scene = scene(&Random(seed).soup(60, 1.0), 1.0);
        let mut camera = Camera::looking_at([0.1, 0.0, 0.2], [0.0, 0.3, -1.0]);
        camera.fov = 100.0;
        if seed % 2 == 1 {
            (camera.near, camera.far) = (Some(0.3), Some(1.0));
        }
        paint_like_the_z_buffer(&scene, &camera, &small());
    }
}

#[test]
fn pieces_face_as_their_triangles_do_under_culling_mirroring_and_anti_aliasing() {
    let scene = scene(&Random(7).soup(60, 0.8), 1.0);
    for (cull, mirror, antialiasing) in [
        (Cull::Back, 1.0, Antialiasing::None),
        (Cull::Back, -1.0, Antialiasing::Msaa4),
        (Cull::Front, -1.0, Antialiasing::Ssaa2),
    ] {
        let mut settings = small();
        (settings.cull, settings.antialiasing) = (cull, antialiasing);
        settings.transform.scale[0] = mirror;
        let inside = Camera::looking_at([0.0, 0.0, 0.9], [0.0; 3]);
        for camera in [Camera::default(), inside] {
            paint_like_the_z_buffer(&scene, &camera, &settings);
        }
    }
}

#[test]
fn glass_blends_as_in_the_a_buffer() {
    let scene = scene(&Random(3).soup(40, 0.8), 0.4);
    let [painted, exact] = [Visibility::Painter, Visibility::ABuffer]
        .map(|visibility| draw(&scene, &Camera::default(), &small(), visibility));
    // Every layer has its cuts.
    assert!(share_off(&painted, &exact) <= 2.0 * ALONG_CUTS);
}

#[test]
fn the_cyclic_model_needs_a_split_and_defeats_the_plain_depth_sort() {
    let (scene, camera) = (Scene::builtin("cycle").unwrap(), Camera::default());
    let painted = paint_like_the_z_buffer(&scene, &camera, &small());
    assert!(painted.stats().splits > 0 && painted.stats().order_tests > 0);

    let naive = draw(&scene, &camera, &small(), Visibility::DepthSort);
    assert!(share_off(&naive, &painted) > 10.0 * ALONG_CUTS);
    assert_eq!((naive.stats().splits, naive.stats().order_tests), (0, 0));
}

#[test]
fn three_triangles_that_each_hide_the_next_take_one_split() {
    let blade = |k: u8| {
        let (sin, cos) = (f32::from(k) * 120.0).to_radians().sin_cos();
        [[-1.2, -0.5, -0.2], [1.2, -0.6, 0.2], [1.2, -0.3, 0.2]]
            .map(|[x, y, z]| [cos * x - sin * y, sin * x + cos * y, z])
    };
    let camera = Camera::looking_at([0.0, 0.0, 4.0], [0.0; 3]);
    let frame = paint_like_the_z_buffer(&scene(&[0, 1, 2].map(blade), 1.0), &camera, &small());
    assert_eq!(frame.stats().splits, 1);
}

#[test]
fn of_coplanar_and_duplicate_faces_the_earliest_is_in_front() {
    let flat: Vec<Triangle> = (Random(5).soup(30, 0.8).iter())
        .flat_map(|triangle| [triangle.map(|[x, y, _]| [x, y, 0.0]); 2])
        .collect();
    let tilt = |[x, y, _]: [f32; 3]| [x, y, 0.3 * x - 0.7 * y + 0.1];
    let tilted: Vec<Triangle> = flat.iter().map(|triangle| triangle.map(tilt)).collect();

    // Seen along z the two look alike, and the flat one's depths tie exactly in the Z-buffer.
    let mut camera = Camera::looking_at([0.0, 0.0, 5.0], [0.0; 3]);
    camera.projection = Projection::Orthographic;
    let expected = draw(&scene(&flat, 1.0), &camera, &small(), Visibility::ZBuffer);
    for triangles in [flat, tilted] {
        let (numbers, stats) = painted_numbers(&numbered(&triangles), &camera, &small());
        assert!(numbers == expected.triangle_numbers().unwrap());
        assert_eq!(stats.splits, 0);
    }
}

#[test]
fn degenerate_and_edge_on_faces_do_no_harm() {
    let mut triangles = Random(9).soup(20, 0.8);
    for [a, b, c] in triangles.clone() {
        let midway = [0, 1, 2].map(|axis| (a[axis] + b[axis]) / 2.0);
        let edge_on = [a, b, c].map(|[_, y, z]| [0.0, y, z]);
        triangles.extend([[a, a, a], [a, b, b], [a, midway, b], edge_on]);
    }
    let camera = Camera::looking_at([0.0, 0.0, 5.0], [0.0; 3]);
    paint_like_the_z_buffer(&scene(&triangles, 1.0), &camera, &Settings::sized(161, 121));
}

#[test]
fn tests_grow_with_the_triangles_and_not_with_their_square() {
    let tests = |side: u16| {
        let at = |i: u16, j: u16| {
            let [x, y] = [i, j].map(|k| f32::from(k) / f32::from(side));
            [x, y, 0.2 * (9.0 * x).sin() * (7.0 * y).cos()]
        };
        let hills: Vec<Triangle> = (0..side * side)
            .map(|k| (k % side, k / side))
            .flat_map(|(i, j)| {
                let (from, to) = (at(i, j), at(i + 1, j + 1));
                [[from, at(i + 1, j), to], [from, to, at(i, j + 1)]]
            })
            .collect();
        let camera = Camera::looking_at([0.5, -1.0, 1.0], [0.5, 0.5, 0.0]);
        let frame =
            paint_like_the_z_buffer(&scene(&hills, 1.0), &camera, &Settings::sized(640, 480));
        frame.stats().order_tests
    };
    let (few, many) = (tests(30), tests(60));
    assert!(few < many && many < 5 * few, "{few} and {many}");
}

/// Slivers from a circle to each of these points.
fn fans(count: u16, apexes: &[[f32; 3]]) -> Vec<Triangle> {
    let rim = |k: u16| {
        let (sin, cos) =
            (f32::from(k % count) / f32::from(count) * std::f32::consts::TAU).sin_cos();
        [cos, sin, 0.0]
    };
    let fan = |&apex| (0..count).map(move |k| [apex, rim(k), rim(k + 1)]);
    apexes.iter().flat_map(fan).collect()
}

#[test]
fn tests_grow_no_faster_than_slivers_or_copies() {
    let cone = |count| fans(count, &[[0.0, 0.0, 0.5]]);
    let closed_cone = |count| fans(count, &[[0.0, 0.0, 0.5], [0.0; 3]]);
    let copies = |count: u16| {
        let turned = |k: usize| {
            Random(2)
                .soup(3, 1.0)
                .into_iter()
                .map(move |one| [0, 1, 2].map(|n| one[(n + k) % 3]))
        };
        (0..usize::from(count / 10)).flat_map(turned).collect()
    };
    let shapes: [&dyn Fn(u16) -> Vec<Triangle>; 3] = [&cone, &closed_cone, &copies];
    // Of copies, the first must show. The Z-buffer's rounding would pick any.
    for (shape, distinct) in shapes.into_iter().zip([usize::MAX, usize::MAX, 3]) {
        let [few, many] = [1000, 4000].map(|count| {
            let (all, camera) = (shape(count), Camera::default());
            let first = scene(&all[..distinct.min(all.len())], 1.0);
            let frame = draw(&scene(&all, 1.0), &camera, &small(), Visibility::Painter);
            let expected = draw(&first, &camera, &small(), Visibility::ZBuffer);
            assert!(share_off(&frame, &expected) <= ALONG_CUTS);
            assert_eq!(frame.stats().unordered, 0);
            frame.stats().order_tests
        });
        assert!(many <= 5 * few.max(1000), "{few} and {many}");
    }
}

#[test]
fn copies_blend_in_file_order_with_a_coplanar_face_between_them() {
    let [a, b] = [
        [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]],
        [[0.0, 0.2], [2.0, 1.0], [1.0, 2.0]],
    ]
    .map(|corners| corners.map(|[x, y]| [x, y, 0.0]));
    let glass = scene(&[a, a, a, b, a, b, b, a].repeat(4), 0.15);
    let mut camera = Camera::looking_at([1.0, 1.0, 5.0], [1.0, 1.0, 0.0]);
    camera.projection = Projection::Orthographic;
    let [painted, exact] = [Visibility::Painter, Visibility::ABuffer]
        .map(|visibility| draw(&glass, &camera, &small(), visibility));
    assert_eq!(share_off(&painted, &exact), 0.0);
}

#[test]
fn a_million_triangles_in_one_tile_and_a_heap_of_duplicates_end_rightly() {
    let (camera, tile) = (Camera::default(), Settings::sized(24, 24));
    let triangles = Random(1).soup(1_000_000, 0.05);
    let crowd = numbered(&triangles);
    let framed = camera.framed(&crowd, &tile).unwrap();
    let (numbers, stats) = painted_numbers(&crowd, &framed, &tile);
    let depths = |scene: &Scene| {
        draw(scene, &framed, &tile, Visibility::ZBuffer)
            .depths()
            .unwrap()
            .to_vec()
    };
    // So many faces nearly tie that snapping decides some pixels; the distances must still agree.
    for (k, (number, nearest)) in numbers.into_iter().zip(depths(&crowd)).enumerate() {
        let alone = triangles
            .get(number as usize)
            .map(|&triangle| numbered(&[triangle]));
        let painted = alone.map_or(f32::INFINITY, |alone| depths(&alone)[k]);
        assert!(
            painted == nearest || (painted - nearest).abs() < 1e-3,
            "{painted} is not {nearest}"
        );
    }
    assert_eq!(stats.unordered, 0);

    let heap = scene(&Random(2).soup(2, 1.0).repeat(10_000), 1.0);
    paint_like_the_z_buffer(&heap, &camera, &tile);
}

#[test]
fn a_thousand_large_triangles_that_all_pierce_each_other_are_still_ordered() {
    let mut random = Random(4);
    let corner = |_| [(); 3].map(|()| random.next());
    let corners: Vec<[f32; 3]> = (0..3000).map(corner).collect();
    let tangle = scene(corners.as_chunks().0, 1.0);
    paint_like_the_z_buffer(&tangle, &Camera::default(), &small());
}

#[test]
fn the_cpu_back_end_paints_the_same_pieces() {
    let tangle = scene(&Random(6).soup(80, 0.8), 1.0);
    for visibility in [Visibility::Painter, Visibility::DepthSort] {
        let mut settings = small();
        (settings.visibility, settings.depth_and_numbers) = (visibility, true);
        let expected = draw(&tangle, &Camera::default(), &settings, visibility);
        let mut cpu = Renderer::new(Backend::Cpu, &tangle).unwrap();
        let frame = cpu.render(&Camera::default(), &settings).unwrap();
        assert_eq!(share_off(frame, &expected), 0.0);
        assert_eq!(frame.stats().splits, expected.stats().splits);
    }
}
