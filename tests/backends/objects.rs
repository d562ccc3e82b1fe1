//! Scenes of several objects, calibrated cameras, and the data outputs.

use glam::{DAffine3, DMat4, DQuat, DVec3, Vec3};
use rasterlab::{
    Antialiasing, Backend, Buffers, Camera, Cull, Frame, Intrinsics, LoadOptions, Material, Mesh,
    Model, Object, Outputs, Renderer, Scene, Settings, Shading, TextureFilter, Visibility, Wrap,
};

use crate::soup::{self, BLACK, RED, Soup, WHITE, count, draw, draw_in_pixels, paint, plain};
use crate::still_life;
use crate::tolerance::{assert_agrees, assert_alike};

on_every_backend!(
    posed_objects_draw_as_their_triangles_posed_beforehand,
    objects_move_hide_come_and_go,
    a_crowd_of_small_copies_matches_the_reference,
    equal_depths_go_to_the_earlier_object,
    a_flattened_object_draws_what_is_left,
    new_vertices_draw_as_a_new_mesh,
    data_outputs_lie_on_a_calibrated_cameras_rays_under_any_anti_aliasing,
    a_far_vertex_does_not_cut_the_subject,
    one_sided_masked_and_unlit_materials,
    textures_mirror_and_may_go_unfiltered,
    hidden_and_moved_groups_keep_their_ids_and_numbers,
);

pub fn posed(scene: &Scene, id: u32, pose: DAffine3) -> Object {
    let mut object = Object::new(scene);
    object.id = id;
    object
        .set_pose(DMat4::from(pose).transpose().to_cols_array_2d())
        .unwrap();
    object
}

pub fn at(x: f64, y: f64, z: f64) -> DAffine3 {
    DAffine3::from_translation(DVec3::new(x, y, z))
}

pub fn scene_of(objects: impl IntoIterator<Item = Object>) -> Scene {
    let mut scene = Scene::default();
    objects
        .into_iter()
        .for_each(|object| scene.add(object).unwrap());
    scene
}

pub fn with_everything(mut settings: Settings) -> Settings {
    settings.outputs = Outputs::ALL;
    settings
}

/// The triangles, moved here by the test's own arithmetic.
fn posed_beforehand(parts: &[(&Scene, DAffine3)]) -> Scene {
    let mut all = rasterlab::MeshData::default();
    for (scene, pose) in parts {
        let part = scene.mesh_data().unwrap();
        let (first, count) = (all.positions.len() as u32, part.positions.len());
        let for_normals = pose.matrix3.inverse().transpose().as_mat3();
        all.positions.extend(
            part.positions
                .iter()
                .map(|&p| pose.transform_point3(p.into()).to_array()),
        );
        all.normals.extend(
            part.normals
                .iter()
                .map(|&n| (for_normals * Vec3::from(n)).to_array()),
        );
        all.uvs
            .extend((0..count).map(|v| part.uvs.get(v).unwrap_or(&[0.0; 2])));
        all.colours
            .extend((0..count).map(|v| part.colours.get(v).unwrap_or(&[1.0; 3])));
        let order = if pose.matrix3.determinant() < 0.0 {
            [0, 2, 1]
        } else {
            [0, 1, 2]
        };
        all.triangles.extend(
            part.triangles
                .iter()
                .map(|corners| order.map(|k| first + corners[k])),
        );
        all.triangle_materials.extend(
            part.triangle_materials
                .iter()
                .map(|m| m + all.materials.len() as u32),
        );
        all.materials.extend(part.materials);
    }
    let mesh = Mesh::from_f64(&all.positions, &all.triangles)
        .normals(&all.normals)
        .uvs(&all.uvs);
    mesh.colours(&all.colours)
        .materials(&all.materials, &all.triangle_materials)
        .build()
        .unwrap()
}

fn posed_objects_draw_as_their_triangles_posed_beforehand(backend: Backend) {
    // Made anew to leave out its lines and points.
    let life = posed_beforehand(&[(&still_life::build(), DAffine3::IDENTITY)]);
    let cycle = Scene::builtin("cycle").unwrap();
    for (seed, &visibility) in Visibility::ALL[1..].iter().cycle().take(8).enumerate() {
        let mut random = fastrand::Rng::with_seed(seed as u64);
        let mut vector = || DVec3::from([(); 3].map(|()| random.f64() * 2.0 - 1.0));
        // Every other scene is a million units from the origin.
        let origin = DVec3::new(7e5, 2e5, -6e5) * (seed / 4) as f64;
        let parts = [&life, &cycle, &life].map(|scene| {
            let scale = vector().map(|factor| factor * 0.4 + factor.signum() * 0.6);
            let turn = DQuat::from_scaled_axis(vector() * 2.0);
            (
                scene,
                DAffine3::from_scale_rotation_translation(scale, turn, origin + vector() * 1.5),
            )
        });
        let scene = scene_of(parts.iter().map(|&(scene, pose)| posed(scene, 0, pose)));
        let camera = Camera::looking_at((origin + DVec3::new(1.0, 2.0, 7.0)).into(), origin.into());
        let mut settings = Settings::sized(160, 120);
        (settings.visibility, settings.cull) = (visibility, Cull::ALL[seed % 3]);
        settings.shading = [
            Shading::Phong,
            Shading::Gouraud,
            Shading::Phong,
            Shading::Flat,
            Shading::Phong,
        ][seed % 5];
        let expected = draw(backend, &posed_beforehand(&parts), &camera, &settings);
        assert!(count(&expected, expected.pixels()[0]) < 160 * 110);
        assert_alike(
            &draw(backend, &scene, &camera, &settings),
            &expected,
            &format!("seed {seed}"),
        );
    }
}

fn objects_move_hide_come_and_go(backend: Backend) {
    let square = |colour| {
        Soup::of(colour)
            .rectangle([0.0, 0.0], [4.0, 4.0], 0.0)
            .build()
    };
    let (red, white) = (square([1.0, 0.0, 0.0]), square([1.0; 3]));
    let settings = with_everything(plain(32, 16));
    let mut scene = scene_of([
        posed(&red, 7, at(500.0, 0.0, 0.0)),
        posed(&red, 3, at(8.0, 8.0, 0.0)),
    ]);
    let mut renderer = Renderer::new(backend, &scene).unwrap();
    let mut shown = |scene: &Scene| {
        renderer.set_scene(scene).unwrap();
        let frame = renderer
            .render(&soup::pixel_camera(&settings), &settings)
            .unwrap();
        let of = |id| {
            frame
                .objects()
                .unwrap()
                .iter()
                .filter(|&&found| found == id)
                .count()
        };
        [of(7), of(3), of(9), count(frame, RED), count(frame, WHITE)]
    };
    assert_eq!(shown(&scene), [0, 16, 0, 16, 0]);
    scene.objects_mut()[0] = posed(&red, 7, at(10.0, 8.0, 1.0));
    assert_eq!(shown(&scene), [16, 8, 0, 24, 0]);
    scene.objects_mut()[0].visible = false;
    scene.add(posed(&white, 9, at(20.0, 2.0, 0.0))).unwrap();
    assert_eq!(shown(&scene), [0, 16, 16, 16, 16]);
    scene.remove(1).unwrap();
    assert_eq!(shown(&scene), [0, 0, 16, 0, 16]);
    assert_eq!(shown(&Scene::default()), [0; 5]);
}

fn a_crowd_of_small_copies_matches_the_reference(backend: Backend) {
    let (knot, mut random) = (still_life::build(), fastrand::Rng::with_seed(2));
    let mut vector = || DVec3::from([(); 3].map(|()| random.f64() * 2.0 - 1.0));
    let pose = |id| {
        posed(
            &knot,
            id,
            DAffine3::from_rotation_translation(DQuat::from_scaled_axis(vector()), vector() * 25.0),
        )
    };
    let scene = scene_of((0..60).map(pose));
    let camera = Camera::looking_at([3.0, 4.0, 50.0], [0.0; 3]);
    for visibility in [Visibility::ZBuffer, Visibility::ABuffer] {
        let mut settings = with_everything(Settings::sized(400, 300));
        settings.visibility = visibility;
        let [frame, expected] =
            [backend, Backend::Reference].map(|backend| draw(backend, &scene, &camera, &settings));
        assert_agrees(backend, &frame, &expected);
    }
}

fn equal_depths_go_to_the_earlier_object(backend: Backend) {
    let square = Soup::of([1.0; 3])
        .rectangle([0.0, 0.0], [8.0, 8.0], 0.0)
        .build();
    let scene = scene_of([5, 2, 8].map(|id| posed(&square, id, DAffine3::IDENTITY)));
    let frame = draw_in_pixels(backend, &scene, &with_everything(plain(8, 8)));
    assert_eq!(frame.objects().unwrap(), [5; 64]);
}

fn a_flattened_object_draws_what_is_left(backend: Backend) {
    let slope = Soup::of([1.0; 3])
        .triangle([[0.0, 0.0, 5.0], [99.0, 0.0, -9.0], [0.0, 99.0, 3.0]])
        .build();
    for &visibility in Visibility::ALL {
        let mut settings = with_everything(plain(8, 8));
        settings.visibility = visibility;
        let flattened = |scale| scene_of([posed(&slope, 0, DAffine3::from_scale(scale))]);
        let frame = draw_in_pixels(backend, &flattened(DVec3::new(1.0, 1.0, 0.0)), &settings);
        assert_eq!(count(&frame, WHITE), 64);
        assert!(
            frame
                .normals()
                .unwrap()
                .iter()
                .all(|&n| Vec3::from(n).distance(Vec3::Z) < 1e-3)
        );
        assert_eq!(
            count(
                &draw_in_pixels(backend, &flattened(DVec3::ZERO), &settings),
                BLACK
            ),
            64
        );
    }
}

fn new_vertices_draw_as_a_new_mesh(backend: Backend) {
    let mesh = Scene::builtin("shell").unwrap().mesh_data().unwrap();
    // It starts out of sight and facing the other way, so stale boxes or cones would show.
    let away: Vec<_> = mesh
        .positions
        .iter()
        .map(|&[x, y, z]| [900.0 - x, y, -z])
        .collect();
    let [before, fresh] =
        [&away, &mesh.positions].map(|at| Mesh::from_f64(at, &mesh.triangles).build().unwrap());
    let mut settings = with_everything(Settings::sized(120, 90));
    settings.cull = Cull::Back;
    let camera = Camera::default().framed(&fresh, &settings).unwrap();
    let mut renderer = Renderer::new(backend, &before).unwrap();
    renderer.render(&camera, &settings).unwrap();
    renderer
        .set_scene(&before.with_vertices(&mesh.positions, None).unwrap())
        .unwrap();
    let (frame, expected) = (
        renderer.render(&camera, &settings).unwrap(),
        draw(backend, &fresh, &camera, &settings),
    );
    assert!(frame.pixels() == expected.pixels() && frame.depths() == expected.depths());
}

fn data_outputs_lie_on_a_calibrated_cameras_rays_under_any_anti_aliasing(backend: Backend) {
    let corners = [[-1.0, -0.8, 0.3], [1.2, -0.5, -0.6], [0.1, 1.1, 0.4]];
    let normals = [
        Vec3::new(-0.6, 0.0, 0.8),
        Vec3::new(0.0, -0.6, 0.8),
        Vec3::Z,
    ]
    .map(Vec3::into);
    let glass = [paint([1.0; 3], 0.3)];
    let triangle = Mesh::new(&corners, &[[0, 1, 2]])
        .normals(&normals)
        .materials(&glass, &[]);
    let pose =
        DAffine3::from_rotation_translation(DQuat::from_rotation_z(0.4), DVec3::new(0.2, 0.1, 0.0));
    let scene = scene_of([posed(&triangle.build().unwrap(), 14, pose)]);
    let to_camera =
        DAffine3::from_rotation_translation(DQuat::from_rotation_x(2.9), DVec3::new(0.0, 0.1, 4.0));
    let mut lens = Intrinsics::new(90.0, 70.0, 25.3, 27.8);
    lens.skew = 9.0;
    let camera = Camera::calibrated(lens, DMat4::from(to_camera).transpose().to_cols_array_2d());

    for &antialiasing in &Antialiasing::ALL[..3] {
        let mut settings = with_everything(Settings::sized(64, 48));
        settings.antialiasing = antialiasing;
        let frame = draw(backend, &scene, &camera, &settings);
        let (covered, empty): (Vec<_>, Vec<_>) =
            (0..64 * 48).partition(|&k| frame.objects().unwrap()[k] == 14);
        assert!(covered.len() > 500);
        for k in covered {
            let weights = frame.barycentrics().unwrap()[k];
            let mix = |values: [[f32; 3]; 3]| {
                (0..3)
                    .map(|c| Vec3::from(values[c]) * weights[c])
                    .sum::<Vec3>()
                    .as_dvec3()
            };
            let position = pose.transform_point3(mix(corners));
            let [x, y, z] = to_camera.transform_point3(position).to_array();
            let (u, v) = ((90.0 * x + 9.0 * y) / z + 25.3, 70.0 * y / z + 27.8);
            assert!(
                (u - (k % 64) as f64).hypot(v - (k / 64) as f64) < 0.01,
                "{u}, {v} at {k}"
            );
            assert!((f64::from(frame.depths().unwrap()[k]) - z).abs() < 1e-3);
            assert!(
                Vec3::from(frame.positions().unwrap()[k])
                    .as_dvec3()
                    .distance(position)
                    < 1e-3
            );
            let normal = (to_camera * pose)
                .transform_vector3(mix(normals))
                .normalize();
            assert!(
                Vec3::from(frame.normals().unwrap()[k])
                    .as_dvec3()
                    .distance(normal)
                    < 1e-3
            );
        }
        for k in empty {
            let vectors = [frame.normals(), frame.positions(), frame.barycentrics()]
                .map(|all| all.unwrap()[k]);
            assert_eq!(
                (frame.depths().unwrap()[k], vectors),
                (f32::INFINITY, [[0.0; 3]; 3])
            );
            assert_eq!(frame.objects().unwrap()[k], Frame::NO_OBJECT);
        }

        // Depth alone, into memory of our own.
        let (mut depths, mut buffers) = (vec![0.0; 64 * 48], Buffers::default());
        buffers.depths = &mut depths;
        Renderer::new(backend, &scene)
            .unwrap()
            .render_into(&camera, &settings, &mut buffers)
            .unwrap();
        assert!(depths == frame.depths().unwrap());
    }
}

fn a_far_vertex_does_not_cut_the_subject(backend: Backend) {
    for far in [-1e7, 1e7, -1e12] {
        let mut soup = Soup::of([1.0; 3]);
        soup.rectangle([-9.0, -9.0], [9.0, 9.0], -0.001);
        soup.material(paint([1.0, 0.0, 0.0], 1.0))
            .rectangle([-9.0, -9.0], [9.0, 9.0], 0.0);
        soup.triangle([[0.0, 0.0, far], [1.0, 0.0, far], [0.0, 1.0, far]]);
        let frame = draw(
            backend,
            &soup.build(),
            &Camera::looking_at([0.0, 0.0, 2.0], [0.0; 3]),
            &plain(16, 16),
        );
        assert_eq!(count(&frame, RED), 256, "{far}");
    }
}

fn one_sided_masked_and_unlit_materials(backend: Backend) {
    let shown = |material: Material, is_turned: bool, shading| {
        let [left, right] = if is_turned { [8.0, 0.0] } else { [0.0, 8.0] };
        let scene = Soup::default()
            .material(material)
            .rectangle([left, 0.0], [right, 8.0], 0.0)
            .build();
        let mut settings = plain(8, 8);
        settings.shading = shading;
        count(&draw_in_pixels(backend, &scene, &settings), WHITE)
    };
    let mut white = paint([1.0; 3], 1.0);
    (white.one_sided, white.unlit) = (true, true);
    assert_eq!(
        [false, true].map(|is_turned| shown(white.clone(), is_turned, Shading::Phong)),
        [64, 0]
    );

    let fading = soup::textured(8, 8, |x, _| [255, 255, 255, 32 * x as u8 + 16]);
    for (cutoff, opacity, columns) in [(0.0, 0.1, 8), (0.25, 1.0, 6), (0.25, 0.5, 4), (0.6, 0.5, 0)]
    {
        let mut material = fading.clone();
        (material.alpha_cutoff, material.opacity) = (Some(cutoff), opacity);
        assert_eq!(shown(material, false, Shading::Unlit), 8 * columns);
    }
}

fn textures_mirror_and_may_go_unfiltered(backend: Backend) {
    for (wrap, expected) in [
        (Wrap::Repeat, "RRWWRRWWRRWW"),
        (Wrap::Clamp, "RRWWWWWWWWWW"),
        (Wrap::Mirror, "RRWWWWRRRRWW"),
    ] {
        let mut material = soup::textured(2, 1, |x, _| [RED, WHITE][x as usize]);
        let map = material.colour_map.as_mut().unwrap();
        (map.scale[0], map.wrap[0], map.filter) = (3.0, wrap, TextureFilter::Nearest);
        let scene = Soup::default()
            .material(material)
            .rectangle([0.0, 0.0], [12.0, 2.0], 0.0)
            .build();
        let frame = draw_in_pixels(backend, &scene, &plain(12, 2));
        let expected: Vec<_> = expected
            .chars()
            .map(|letter| if letter == 'R' { RED } else { WHITE })
            .collect();
        assert_eq!(frame.pixels()[..12], expected, "{wrap}");
    }
}

fn hidden_and_moved_groups_keep_their_ids_and_numbers(backend: Backend) {
    // A group for each pixel of a row, written in two rounds so that their triangles interleave.
    let mut text = String::new();
    for (round, k) in (0..2).flat_map(|round| (0..200).map(move |k| (round, k))) {
        text += &format!(
            "g part{k}\nv {k} {round} 0\nv {k}.9 {round}.3 0\nv {k}.4 {round}.9 0\nf -3 -2 -1\n"
        );
    }
    let mut scene = Model::from_reader(text.as_bytes(), "row.obj", &LoadOptions::default())
        .unwrap()
        .scene;
    scene.objects_mut()[70].visible = false;
    scene.objects_mut()[131]
        .set_pose(
            DMat4::from(at(-61.0, 0.0, 0.0))
                .transpose()
                .to_cols_array_2d(),
        )
        .unwrap();
    assert_eq!(scene.triangle_count(), 398);
    let frame = draw_in_pixels(backend, &scene, &with_everything(plain(200, 2)));
    for k in 0..400 {
        let object = match k % 200 {
            70 => Some(131),
            131 => None,
            own => Some(own as u32),
        };
        let number = object.map(|object| object + if k < 200 { 200 } else { 0 });
        let found = [frame.objects(), frame.triangle_numbers()].map(|all| all.unwrap()[k]);
        assert_eq!(
            found,
            [object, number].map(|value| value.unwrap_or(u32::MAX))
        );
    }
    assert_eq!(scene.objects()[5].scene().unwrap().triangle_count(), 2);
}

#[test]
fn bad_poses_and_scenes_past_the_limits_are_refused() {
    let knot = Scene::builtin("knot").unwrap();
    let mut object = Object::new(&knot);
    let mut message = |rows| object.set_pose(rows).unwrap_err().to_string();
    assert!(message([[f64::NAN; 4]; 4]).contains("finite"));
    assert!(message(DMat4::from(at(1.0, 2.0, 3.0)).to_cols_array_2d()).contains("affine"));

    let many = |scene: &Scene, count| scene_of(std::iter::repeat_n(Object::new(scene), count));
    let refusal = |scene: Scene| Renderer::new(Backend::Cpu, &scene).unwrap_err().to_string();
    assert!(refusal(many(&many(&knot, 1000), 1000)).contains("2,000 million"));
    assert!(
        refusal(many(&many(&Scene::builtin("cube").unwrap(), 1001), 1000))
            .contains("1,000,000 objects")
    );
    assert!(
        knot.with_vertices(&[[0.0f32; 3]], None)
            .unwrap_err()
            .to_string()
            .contains("vertices")
    );
}

#[test]
fn the_default_view_is_centred_by_the_outline() {
    let wedge = Soup::of([1.0; 3])
        .triangle([[0.0, 0.0, 9.0], [3.0, 0.0, -9.0], [0.0, 1.0, 0.0]])
        .rectangle([0.0, 0.0], [1.0, 1.0], 9.0)
        .rectangle([3.0, 0.0], [5.0, 2.0], -9.0)
        .build();
    for &projection in rasterlab::Projection::ALL {
        let mut camera = Camera::default();
        camera.projection = projection;
        let frame = draw(Backend::Cpu, &wedge, &camera, &plain(200, 200));
        let covered = || (0..200 * 200usize).filter(|&k| frame.pixels()[k] == WHITE);
        let margins = [1, 200].map(|step| {
            let along = || covered().map(|k| k / step % 200);
            [along().min().unwrap(), 199 - along().max().unwrap()]
        });
        assert!(
            margins.iter().all(|[a, b]| a.abs_diff(*b) <= 1),
            "{projection}: {margins:?}"
        );
        assert!(
            (9..=11).contains(margins.as_flattened().iter().min().unwrap()),
            "{projection}: {margins:?}"
        );
    }
}
