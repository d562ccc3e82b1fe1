//! What a back end could get wrong by drawing instances together, or by keeping what it has
//! prepared from one scene to the next.

use glam::{DAffine3, DQuat, DVec3};
use rasterlab::{
    Backend, Camera, Mesh, Renderer, Scene, Settings, Shading, TextureFilter, Visibility, Wrap,
};

use crate::objects::{at, posed, scene_of, with_everything};
use crate::soup::{self, Soup, draw, draw_in_pixels, paint, plain};
use crate::still_life;
use crate::tolerance::assert_agrees;

on_every_backend!(
    ties_between_meshes_and_materials_go_to_the_earlier_object,
    meshes_and_textures_come_and_go,
    each_instance_has_its_own_strokes_and_light,
    a_vertex_is_lit_with_each_of_its_materials,
);

fn ties_between_meshes_and_materials_go_to_the_earlier_object(backend: Backend) {
    let square = |colour| {
        Soup::of(colour)
            .rectangle([0.0; 2], [4.0, 1.0], 0.0)
            .build()
    };
    let mut halves = Soup::of([0.0, 1.0, 0.0]);
    halves.rectangle([0.0; 2], [2.0, 1.0], 0.0);
    halves
        .material(paint([0.0, 0.0, 1.0], 1.0))
        .rectangle([2.0, 0.0], [4.0, 1.0], 0.0);
    let (red, white, halves) = (square([1.0, 0.0, 0.0]), square([1.0; 3]), halves.build());

    // Each covers half of the one before.
    let meshes = [&red, &white, &red, &halves, &halves, &halves, &white];
    let scene = scene_of(
        (0..)
            .zip(meshes)
            .map(|(id, mesh)| posed(mesh, id, at(2.0 * f64::from(id), 0.0, 0.0))),
    );
    let frame = draw_in_pixels(backend, &scene, &with_everything(plain(16, 1)));
    assert_eq!(
        frame.objects().unwrap(),
        [0, 0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6]
    );
}

fn meshes_and_textures_come_and_go(backend: Backend) {
    let mut random = fastrand::Rng::with_seed(5);
    let poster = |k: u32| {
        let texel = |x: u32, y: u32| [40 * k, 30 * x, 25 * y, 255].map(|level| level as u8);
        let mut material = soup::textured(2 + k, 9 - k, texel);
        let map = material.colour_map.as_mut().unwrap();
        (map.scale, map.offset) = ([2.3, 1.7], [-0.613, -0.329]);
        map.wrap = [k, k / 2].map(|n| Wrap::ALL[n as usize % 3]);
        map.filter = TextureFilter::ALL[k as usize / 2];
        // Meshes of several sizes, so that what one leaves free does not fit the next.
        let mut strips = Soup::default();
        strips.material(material);
        for y in 0..=k {
            strips.rectangle([0.0, 24.0 * y as f32], [24.0, 24.0 * (y + 1) as f32], 0.0);
        }
        strips.build()
    };
    let posters: Vec<Scene> = (0..6).map(poster).collect();
    let mut settings = with_everything(plain(144, 144));
    let mut renderer = Renderer::new(backend, &Scene::default()).unwrap();
    for round in 0..16 {
        settings.outputs.colour = round < 12;
        let chosen = (0..6).filter(|_| random.bool());
        let mut scene = scene_of(
            chosen.map(|k| posed(&posters[k as usize], k, at(24.0 * f64::from(k), 0.0, 0.0))),
        );
        for object in scene.objects_mut() {
            object.visible = random.u8(..5) > 0;
        }
        renderer.set_scene(&scene).unwrap();
        let frame = renderer
            .render(&soup::pixel_camera(&settings), &settings)
            .unwrap();
        assert_agrees(
            backend,
            frame,
            &draw_in_pixels(Backend::Reference, &scene, &settings),
        );
    }
}

fn each_instance_has_its_own_strokes_and_light(backend: Backend) {
    let (life, cube) = (still_life::build(), Scene::builtin("cube").unwrap());
    let pose = |x: f64, scale: [f64; 3]| {
        DAffine3::from_scale_rotation_translation(
            scale.into(),
            DQuat::from_rotation_y(x / 5.0),
            DVec3::X * x,
        )
    };
    let scene = scene_of([
        posed(&life, 0, pose(-3.0, [1.0; 3])),
        posed(&cube, 1, pose(0.3, [0.4, 1.5, 0.6])),
        posed(&life, 2, pose(3.0, [-0.7, 1.6, 1.0])),
    ]);
    for (visibility, shading) in [
        (Visibility::ABuffer, Shading::Gouraud),
        (Visibility::DepthSort, Shading::Flat),
    ] {
        let mut settings = with_everything(Settings::sized(240, 120));
        (settings.visibility, settings.shading) = (visibility, shading);
        settings.edges = Some([250, 240, 10]);
        let [frame, expected] = [backend, Backend::Reference]
            .map(|backend| draw(backend, &scene, &Camera::default(), &settings));
        assert_agrees(backend, &frame, &expected);
    }
}

fn a_vertex_is_lit_with_each_of_its_materials(backend: Backend) {
    let materials = [1.0, 200.0].map(|shininess| {
        let mut material = paint([0.1; 3], 1.0);
        (material.specular, material.shininess) = ([0.8; 3], shininess);
        material
    });
    let corners = [
        [0.0, 0.0, 0.0],
        [16.0, 0.0, 0.0],
        [16.0, 16.0, 0.0],
        [0.0, 16.0, 0.0],
    ];
    let square = Mesh::new(&corners, &[[0, 1, 2], [0, 2, 3]]).materials(&materials, &[0, 1]);
    let (scene, mut settings) = (square.build().unwrap(), plain(16, 16));
    settings.shading = Shading::Gouraud;
    let [frame, expected] =
        [backend, Backend::Reference].map(|backend| draw_in_pixels(backend, &scene, &settings));
    assert_ne!(soup::pixel(&expected, 0, 0), soup::pixel(&expected, 15, 15));
    assert_agrees(backend, &frame, &expected);
}

#[test]
#[cfg(feature = "gpu")]
fn more_than_the_gpu_can_number_or_sort_is_refused() {
    let knot = Scene::builtin("knot").unwrap();
    let copies = 600_000_000 / knot.triangle_count();
    let scene = scene_of(std::iter::repeat_n(rasterlab::Object::new(&knot), copies));
    let camera = Camera::default().framed(&knot, &plain(8, 8)).unwrap();
    let refusal = |backend, settings| {
        let mut renderer = Renderer::new(backend, &scene).unwrap();
        renderer.render(&camera, &settings).unwrap_err().to_string()
    };
    let (mut with_edges, mut sorted) = (plain(8, 8), plain(8, 8));
    (with_edges.edges, sorted.visibility) = (Some([255; 3]), Visibility::DepthSort);
    assert!(refusal(Backend::Hardware, with_edges).contains("can number only 2147483647"));
    assert!(refusal(Backend::Compute, sorted).contains("for a depth sort"));
}
