//! Shadows, occlusion and the floor, against what geometry says of them.

use glam::{DVec2, DVec3};
use rasterlab::{
    Antialiasing, Backend, Camera, Frame, Light, LightSource, Look, Material, Projection, Renderer,
    RendererOptions, Scene, Settings, Shading, Visibility,
};

use crate::soup::*;
use crate::still_life;
use crate::tolerance::{assert_alike, disagreement};

on_every_backend!(
    a_shadow_lies_where_its_caster_projects_at_any_scale,
    point_lights_near_and_far_cast_from_their_place,
    a_shadow_starts_at_the_foot_of_a_wall_and_softens_away_from_it,
    a_convex_body_neither_shadows_nor_occludes_itself,
    holes_and_glass_let_light_through,
    a_crease_gets_half_the_ambient_light_and_no_noise,
    what_is_far_in_front_has_no_halo,
    the_floor_takes_a_shadow_on_any_background,
    the_floor_under_a_ball_loses_the_sky_that_the_ball_hides,
    no_map_outlives_a_change,
    only_the_stages_that_run_are_timed,
    scenes_with_no_extent_are_drawn,
);

/// The pictures look straight down the z axis at the square from 0 to this, a unit to a pixel.
const SIDE: u32 = 96;
const SQUARE: [[f32; 2]; 2] = [[30.0, 44.0], [54.0, 64.0]];
const HEIGHT: f32 = 12.0;
const TOWARD: DVec3 = DVec3::new(-2.0, 2.0, 1.0);

fn lit_by(source: LightSource) -> Settings {
    let mut light = Light::new(source);
    light.intensity = 1.0;
    let mut settings = Settings::sized(SIDE, SIDE);
    (settings.lights, settings.ambient, settings.shadows) = (vec![light], 0.0, true);
    settings
}

fn in_ambient_light() -> Settings {
    let mut settings = Settings::sized(SIDE, SIDE);
    (settings.lights, settings.ambient, settings.occlusion) = (Vec::new(), 1.0, true);
    settings
}

fn ground() -> Soup {
    let mut soup = Soup::of([1.0; 3]);
    soup.rectangle([0.0; 2], [SIDE as f32; 2], 0.0);
    soup
}

fn square_over_ground(material: Material, scale: f32) -> Scene {
    let [min, max] = SQUARE.map(|corner| corner.map(|x| x * scale));
    let mut soup = Soup::of([1.0; 3]);
    soup.rectangle([0.0; 2], [SIDE as f32 * scale; 2], 0.0);
    soup.material(material).rectangle(min, max, HEIGHT * scale);
    soup.build()
}

fn add_quad(soup: &mut Soup, [a, b, c, d]: [[f32; 3]; 4]) {
    soup.triangle([a, b, c]).triangle([a, c, d]);
}

fn from_above(scale: f64) -> Camera {
    let half = f64::from(SIDE) / 2.0 * scale;
    let mut camera = Camera::looking_at([half; 3], [half, half, 0.0]);
    (camera.projection, camera.fov) = (Projection::Orthographic, 90.0);
    camera
}

fn light_of([red, ..]: [u8; 4]) -> f64 {
    match f64::from(red) / 255.0 {
        value @ ..0.04045 => value / 12.92,
        value => ((value + 0.055) / 1.055).powf(2.4),
    }
}

/// Each pixel's centre, with y up, and the share of its light that it keeps when shadows, occlusion
/// and the floor are turned on.
fn kept(backend: Backend, scene: &Scene, camera: &Camera, on: &Settings) -> Vec<(DVec2, f64)> {
    let mut off = on.clone();
    (off.shadows, off.occlusion, off.floor) = (false, false, false);
    let mut renderer = Renderer::new(backend, scene).unwrap();
    let [on, off] = [on, &off].map(|settings| renderer.render(camera, settings).unwrap().clone());
    let share = |k: u32| {
        let [x, y] = [k % SIDE, k / SIDE];
        let [on, off] = [&on, &off].map(|frame| light_of(pixel(frame, x, y)));
        let centre = DVec2::new(f64::from(x) + 0.5, f64::from(SIDE - y) - 0.5);
        (centre, if off > 0.01 { on / off } else { 1.0 })
    };
    (0..SIDE * SIDE).map(share).collect()
}

fn kept_at(shares: &[(DVec2, f64)], x: u32, y: u32) -> f64 {
    shares[((SIDE - 1 - y) * SIDE + x) as usize].1
}

/// How far a point is inside a rectangle; negative outside.
fn depth_in([min, max]: [DVec2; 2], point: DVec2) -> f64 {
    (point - min).min(max - point).min_element()
}

/// `project` takes a corner of the square to the ground, along the light's ray through it.
#[track_caller]
fn assert_shadow_of_square(shares: &[(DVec2, f64)], project: impl Fn(DVec3) -> DVec3, case: &str) {
    let square = SQUARE.map(|[x, y]| DVec2::new(x.into(), y.into()));
    let shadow = square.map(|corner| project(corner.extend(HEIGHT.into())).truncate());
    // Within this many pixels of the outline lies the penumbra.
    let soft = 9.0;
    let (mut found, mut expected) = (DVec3::ZERO, DVec3::ZERO);
    for &(point, share) in shares {
        let depth = depth_in(shadow, point);
        if depth_in(square, point) > 0.0 || depth < -soft {
            assert!(share > 0.99, "{case}: {point} keeps only {share}");
            continue;
        }
        assert!(
            depth < soft || share < 0.01,
            "{case}: {point} keeps {share}"
        );
        let cover =
            ((point - shadow[0]).min(shadow[1] - point) + 0.5).clamp(DVec2::ZERO, DVec2::ONE);
        found += point.extend(1.0) * (1.0 - share);
        expected += point.extend(1.0) * cover.element_product();
    }
    let [centre, expected_centre] = [found, expected].map(|sum| sum.truncate() / sum.z);
    assert!(
        centre.distance(expected_centre) < soft / 10.0 && (found.z / expected.z - 1.0).abs() < 0.05,
        "{case}: {} pixels at {centre}, not {} at {expected_centre}",
        found.z,
        expected.z
    );
}

fn along_the_light(point: DVec3) -> DVec3 {
    point - TOWARD * (point.z / TOWARD.z)
}

fn a_shadow_lies_where_its_caster_projects_at_any_scale(backend: Backend) {
    let settings = lit_by(LightSource::Direction(TOWARD.into()));
    for scale in [0.001, 1.0, 1000.0] {
        let scene = square_over_ground(paint([1.0; 3], 1.0), scale);
        let shares = kept(backend, &scene, &from_above(scale.into()), &settings);
        assert_shadow_of_square(&shares, along_the_light, &format!("scale {scale}"));
    }
}

/// The near one stands within the scene's bounds, and so needs the six maps of a cube.
fn point_lights_near_and_far_cast_from_their_place(backend: Backend) {
    let scene = square_over_ground(paint([1.0; 3], 1.0), 1.0);
    for lamp in [
        DVec3::new(2.0, 80.0, 42.0),
        DVec3::new(-150.0, 240.0, 130.0),
    ] {
        let settings = lit_by(LightSource::Position(lamp.into()));
        let shares = kept(backend, &scene, &from_above(1.0), &settings);
        let project = |point: DVec3| lamp.lerp(point, lamp.z / (lamp.z - point.z));
        assert_shadow_of_square(&shares, project, &format!("lamp at {lamp}"));
    }
}

fn a_shadow_starts_at_the_foot_of_a_wall_and_softens_away_from_it(backend: Backend) {
    let mut soup = ground();
    let wall = [[20.0, 0.0], [70.0, 0.0], [70.0, 40.0], [20.0, 40.0]];
    add_quad(&mut soup, wall.map(|[y, z]| [20.0, y, z]));
    let settings = lit_by(LightSource::Direction([-1.5, 0.0, 1.0]));
    let shares = kept(backend, &soup.build(), &from_above(1.0), &settings);
    // The blur has a radius of three pixels, and the wall, seen edge-on, is nothing to stop it.
    for x in 23..65 {
        assert!(kept_at(&shares, x, 45) < 0.02, "{x}");
    }
    assert!(kept_at(&shares, 20, 45) < 0.5 && kept_at(&shares, 19, 45) > 0.5);
    let penumbra = |x: u32| {
        let is_between = |&y: &u32| (0.05..0.95).contains(&kept_at(&shares, x, y));
        (45..SIDE).filter(is_between).count()
    };
    let [near, far] = [26, 66].map(penumbra);
    assert!(near <= 4 && far >= 2 * near, "{near}, {far}");
}

fn a_convex_body_neither_shadows_nor_occludes_itself(backend: Backend) {
    for name in ["cube", "ball"] {
        let scene = Scene::builtin(name).unwrap();
        // A light has a size, so a face that it only grazes would be in its own penumbra.
        for toward in [[0.3, 1.0, 0.5], [1.0, 0.3, 0.25], [-1.0, 0.02, 3.0]] {
            let mut settings = lit_by(LightSource::Direction(toward));
            // Smooth normals would light facets that are turned away, and so truly in shadow.
            (settings.shading, settings.occlusion, settings.ambient) = (Shading::Flat, true, 0.1);
            settings.lights[0].intensity = 0.6;
            let shares = kept(backend, &scene, &Camera::default(), &settings);
            let below = |limit| shares.iter().filter(|(_, share)| *share < limit).count();
            // A face that is one pixel wide, along an outline, has no normal in the depths.
            assert!(
                below(0.96) < SIDE as usize && below(0.75) == 0,
                "{name} from {toward:?}: {} pixels",
                below(0.96)
            );
        }
    }
}

fn holes_and_glass_let_light_through(backend: Backend) {
    let settings = lit_by(LightSource::Direction(TOWARD.into()));
    let under_halves = |material: Material| {
        let scene = square_over_ground(material, 1.0);
        let shares = kept(backend, &scene, &from_above(1.0), &settings);
        [59, 73].map(|x| kept_at(&shares, x, 30))
    };
    let mut half_cut = textured(64, 1, |x, _| [255, 255, 255, if x < 32 { 255 } else { 0 }]);
    half_cut.alpha_cutoff = Some(0.5);
    let [whole, hole] = under_halves(half_cut);
    assert!(whole < 0.3 && hole > 0.9, "{whole}, {hole}");
    assert_eq!(under_halves(paint([1.0; 3], 0.2)), [1.0; 2]);
    assert!(under_halves(paint([1.0; 3], 0.9)).iter().all(|&s| s < 0.3));
}

/// Where two walls meet at a right angle, each hides half of the other's sky.
fn a_crease_gets_half_the_ambient_light_and_no_noise(backend: Backend) {
    let mut soup = Soup::of([1.0; 3]);
    for edge in [0.0, 96.0] {
        let wall = [
            [edge, 0.0, 48.0],
            [48.0, 0.0, 0.0],
            [48.0, 96.0, 0.0],
            [edge, 96.0, 48.0],
        ];
        add_quad(&mut soup, wall);
    }
    let shares = kept(
        backend,
        &soup.build(),
        &from_above(1.0),
        &in_ambient_light(),
    );
    let in_crease = kept_at(&shares, 48, 48);
    assert!((in_crease - 0.5).abs() < 0.1, "{in_crease}");
    for x in 48..SIDE - 1 {
        let here = kept_at(&shares, x, 48);
        assert!(kept_at(&shares, x + 1, 48) > here - 0.01, "{x}");
        for y in 30..66 {
            assert!((kept_at(&shares, x, y) - here).abs() < 0.015, "{x}, {y}");
        }
    }
    assert!(kept_at(&shares, 80, 48) > 0.99);
}

fn what_is_far_in_front_has_no_halo(backend: Backend) {
    let least_kept = |height: f32| {
        let mut soup = ground();
        soup.rectangle(SQUARE[0], SQUARE[1], height);
        let shares = kept(
            backend,
            &soup.build(),
            &from_above(1.0),
            &in_ambient_light(),
        );
        shares.iter().map(|&(_, share)| share).fold(1.0, f64::min)
    };
    assert!(least_kept(3.0) < 0.85);
    assert!(least_kept(40.0) > 0.99);
}

/// Looks down on a floor at z = 0. The camera leans a little, since it cannot look along its up.
fn over_floor() -> Camera {
    let mut camera = from_above(1.0);
    (camera.eye, camera.up) = (Some([48.0, 47.9, 48.0]), [0.0, 0.0, 1.0]);
    camera
}

fn the_floor_takes_a_shadow_on_any_background(backend: Backend) {
    let mut soup = Soup::of([1.0; 3]);
    // The speck is the lowest point, and so says where the floor is.
    soup.rectangle(SQUARE[0], SQUARE[1], HEIGHT)
        .rectangle([93.0, 2.0], [93.1, 2.1], 0.0);
    let (scene, camera) = (soup.build(), over_floor());
    let mut settings = lit_by(LightSource::Direction(TOWARD.into()));
    (settings.floor, settings.background) = (true, Some([255; 3]));
    let mut shares = kept(backend, &scene, &camera, &settings);
    let deepest = 1.0 - kept_at(&shares, 66, 30);
    assert!(deepest > 0.5, "{deepest}");
    (shares.iter_mut()).for_each(|(_, share)| *share = 1.0 - (1.0 - *share) / deepest);
    assert_shadow_of_square(&shares, along_the_light, "floor");

    // Laid over white as a browser would, the transparent picture is nearly the white one.
    let on_white = draw(backend, &scene, &camera, &settings);
    settings.background = None;
    let clear = draw(backend, &scene, &camera, &settings);
    assert_eq!(pixel(&clear, 5, 5), [0; 4]);
    for (&[red, .., alpha], white) in clear.pixels().iter().zip(on_white.pixels()) {
        let laid = 255 - (255 - u32::from(red)) * u32::from(alpha) / 255;
        assert!(laid.abs_diff(white[0].into()) <= 10, "{laid}, {white:?}");
    }
}

/// A ball of radius r whose centre is d away and r up hides (r / d)^3 of a point's ambient light.
fn the_floor_under_a_ball_loses_the_sky_that_the_ball_hides(backend: Backend) {
    let (radius, mut settings) = (16.0, in_ambient_light());
    (settings.floor, settings.background) = (true, Some([255; 3]));
    settings.transform.scale = [radius; 3];
    settings.transform.translate = [48.0, 48.0, radius];
    let ball = Scene::builtin("ball").unwrap();
    let shares = kept(backend, &ball, &over_floor(), &settings);
    for x in 66..80 {
        // The deepest shadow leaves the floor a tenth.
        let hidden = 0.9 * (radius / radius.hypot(f64::from(x) - 47.5)).powi(3);
        let lost = 1.0 - kept_at(&shares, x, 48);
        // Farther out it is faded on purpose, so that it ends within the picture.
        let least = if x < 70 { hidden - 0.07 } else { 0.0 };
        assert!(
            (least..hidden + 0.07).contains(&lost),
            "{x}: {lost}, not {hidden}"
        );
    }
    assert_eq!(kept_at(&shares, 2, 2), 1.0);
}

fn studio(width: u32, height: u32) -> Settings {
    let mut settings = Settings::sized(width, height);
    settings.set_look(Look::Studio);
    settings
}

fn no_map_outlives_a_change(backend: Backend) {
    let mut scene = square_over_ground(paint([1.0; 3], 1.0), 1.0);
    let (mut camera, mut settings) = (
        from_above(1.0),
        lit_by(LightSource::Direction(TOWARD.into())),
    );
    let mut renderer = Renderer::new(backend, &scene).unwrap();
    let mut last = renderer.render(&camera, &settings).unwrap().clone();
    for change in 0..4 {
        match change {
            0 => camera.eye = Some([60.0, 40.0, 48.0]),
            1 => settings.lights[0].source = LightSource::Direction([2.0, 2.0, 1.0]),
            2 => settings.transform.rotate[2] = 10.0,
            // Its bounds stay the same.
            _ => scene = square_over_ground(paint([1.0; 3], 0.2), 1.0),
        }
        renderer.set_scene(&scene).unwrap();
        let frame = renderer.render(&camera, &settings).unwrap().clone();
        assert!(frame.pixels() != last.pixels(), "{change}");
        let fresh = draw(backend, &scene, &camera, &settings);
        assert_alike(&frame, &fresh, &format!("change {change}"));
        last = frame;
    }
}

fn only_the_stages_that_run_are_timed(backend: Backend) {
    let mut renderer = Renderer::new(backend, &Scene::builtin("cube").unwrap()).unwrap();
    let names = ["shadow", "occlusion", "floor"];
    for wanted in [&names[..], &[], &names[..1], &names[1..2], &names[2..]] {
        let mut settings = Settings::sized(32, 32);
        [settings.shadows, settings.occlusion, settings.floor] = names.map(|n| wanted.contains(&n));
        let frame = renderer.render(&Camera::default(), &settings).unwrap();
        let timed = frame.stats().stages.iter().map(|stage| stage.name);
        assert_eq!(
            timed
                .filter(|name| names.contains(name))
                .collect::<Vec<_>>(),
            wanted
        );
    }
}

fn scenes_with_no_extent_are_drawn(backend: Backend) {
    let of = |corners| Soup::of([1.0; 3]).triangle(corners).build();
    let is_background =
        |frame: &Frame| count(frame, [0x2b, 0x2e, 0x33, 255]) == frame.pixels().len();
    let flat = of([[0.0; 3], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]]);
    let needle = of([[0.0; 3], [0.0, 1.0, 0.0], [0.0, 2.0, 0.0]]);
    for (scene, is_empty) in [
        (Scene::default(), true),
        (of([[1.0; 3]; 3]), true),
        (needle, true),
        (flat, false),
    ] {
        let mut renderer = Renderer::new(backend, &scene).unwrap();
        for settings in [studio(40, 30), studio(1, 1), studio(300, 1)] {
            let frame = renderer.render(&Camera::default(), &settings).unwrap();
            assert_eq!(count(frame, BLACK), 0);
            assert!(settings.height == 1 || is_background(frame) == is_empty);
        }
    }
}

/// The three effects, with each visibility, anti-aliasing and projection, and each lit shading.
fn combinations() -> impl Iterator<Item = (Camera, Settings)> {
    (0..Projection::ALL.len().max(6)).map(|k| {
        let (mut camera, mut settings) = (Camera::default(), studio(150, 101));
        camera.projection = Projection::ALL[k % Projection::ALL.len()];
        settings.shading = [
            Shading::Phong,
            Shading::Gouraud,
            Shading::Phong,
            Shading::Flat,
        ][k % 4];
        settings.visibility = Visibility::ALL[k % Visibility::ALL.len()];
        settings.antialiasing = Antialiasing::ALL[k % 4];
        settings.background = [Some([255; 3]), None, settings.background][k % 3];
        (settings.shadows, settings.occlusion, settings.floor) = (k != 3, k != 4, k != 5);
        if k == 1 {
            (settings.lights).push(Light::new(LightSource::Position([1.0, 6.0, 5.0])));
        }
        (camera, settings)
    })
}

#[test]
fn every_back_end_draws_the_reference_s_picture() {
    let scene = still_life::build();
    let mut renderers = vec![Backend::Reference, Backend::Cpu];
    if cfg!(feature = "gpu") {
        renderers.extend([Backend::Compute, Backend::Hardware]);
    }
    let mut renderers: Vec<_> = (renderers.into_iter())
        .map(|backend| Renderer::new(backend, &scene).unwrap())
        .collect();
    let (reference, others) = renderers.split_first_mut().unwrap();
    for (k, (camera, settings)) in combinations().enumerate() {
        let expected = reference.render(&camera, &settings).unwrap();
        for other in others.iter_mut() {
            let backend = other.backend();
            let frame = other.render(&camera, &settings).unwrap();
            assert_eq!(disagreement(backend, frame, expected), None, "{k}");
        }
    }
}

#[test]
fn cpu_writes_the_same_bytes_on_any_threads_and_simd_level() {
    for scene in [still_life::build(), Scene::builtin("materials").unwrap()] {
        let on = |threads: usize, simd: &str| {
            let mut options = RendererOptions::default();
            (options.threads, options.simd) = (Some(threads), Some(simd.into()));
            Renderer::with_options(Backend::Cpu, &scene, &options)
        };
        let (mut first, mut others) = (on(1, "none").unwrap(), vec![on(7, "auto").unwrap()]);
        // Whichever of these this CPU has.
        others.extend(
            ["sse4.2", "avx2", "neon"]
                .iter()
                .flat_map(|level| on(2, level)),
        );
        for (k, (camera, settings)) in combinations().enumerate() {
            let expected = first.render(&camera, &settings).unwrap();
            for other in &mut others {
                let device = other.device();
                let frame = other.render(&camera, &settings).unwrap();
                assert!(frame.pixels() == expected.pixels(), "{device}: {k}");
            }
        }
    }
}
