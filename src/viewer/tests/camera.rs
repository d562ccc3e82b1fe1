//! The pointer and the keys that move the camera, and what moves by itself.

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, TouchPhase, vec2};
use glam::DVec3;

use super::{App, Bench, Launch, MIDDLE, ModelSource};
use crate::Projection;
use crate::animate::{Keyframes, Motion};

impl Bench<App> {
    fn eye_and_target(&self) -> [DVec3; 2] {
        let camera = self.state().framed_camera().unwrap();
        [camera.eye, camera.target].map(|point| point.unwrap().into())
    }

    /// From the target to the eye.
    fn arm(&self) -> DVec3 {
        let [eye, target] = self.eye_and_target();
        eye - target
    }
}

#[test]
fn a_left_drag_orbits_the_others_pan_and_enter_resets() {
    let mut bench = Bench::builtin("cube");
    let (home, arm) = (bench.eye_and_target(), bench.arm());
    let stroke = [MIDDLE, MIDDLE + vec2(60.0, 20.0)];

    bench.drag(stroke[0], stroke[1]);
    assert_eq!(bench.eye_and_target()[1], home[1]);
    assert!((bench.arm().length() - arm.length()).abs() < 1e-9);
    assert!(bench.arm().angle_between(arm) > 0.2);

    for (button, modifiers) in [
        (PointerButton::Middle, Modifiers::NONE),
        (PointerButton::Secondary, Modifiers::NONE),
        (PointerButton::Primary, Modifiers::SHIFT),
    ] {
        bench.press(Key::Enter);
        assert_eq!(bench.eye_and_target(), home);
        bench.drag_with(button, modifiers, stroke);
        assert!(bench.arm().abs_diff_eq(arm, 1e-9));
        assert!(bench.eye_and_target()[1].x < home[1].x - 0.1);
    }
    assert_eq!(bench.state().picked, None);
}

#[test]
fn the_wheel_zooms_over_the_picture_and_not_over_the_panel() {
    let mut bench = Bench::builtin("cube");
    let wheel = Event::MouseWheel {
        unit: MouseWheelUnit::Line,
        delta: vec2(0.0, 2.0),
        modifiers: Modifiers::NONE,
        source: egui::MouseWheelSource::Wheel,
        phase: TouchPhase::Move,
    };
    let before = bench.eye_and_target();
    let [on_panel, on_picture] = [400.0, 100.0].map(|x| Event::PointerMoved(MIDDLE + vec2(x, 0.0)));
    bench.frame(vec![on_panel, wheel.clone()]);
    assert_eq!(bench.eye_and_target(), before);
    bench.frame(vec![on_picture, wheel]);
    assert!(bench.arm().length() < 0.8 * before[0].distance(before[1]));
    assert!(bench.eye_and_target()[1].x > before[1].x);
}

#[test]
fn the_wheel_goes_on_past_a_pivot_in_mid_air() {
    let mut bench = Bench::builtin("cube");
    let camera = &mut bench.application.state.shot.camera;
    (camera.eye, camera.target) = (Some([0.0, 0.0, 9.0]), Some([0.0, 0.0, 8.0]));
    let start = std::time::Instant::now();
    while bench.eye_and_target()[0].z > 5.0 {
        assert!(start.elapsed() < super::TIMEOUT, "it stalled");
        bench.frame(vec![Event::PointerMoved(MIDDLE), Event::Zoom(1.1)]);
        bench.wait_for_picture();
    }
}

#[test]
fn the_digits_give_the_standard_views() {
    let mut bench = Bench::builtin("cube");
    for (key, direction) in [
        (Key::Num1, DVec3::Z),
        (Key::Num3, DVec3::X),
        (Key::Num7, DVec3::Y),
        (Key::Num9, DVec3::ONE.normalize()),
    ] {
        bench.press(key);
        assert!(bench.arm().normalize().abs_diff_eq(direction, 1e-9));
    }
    for projection in [Projection::Perspective, Projection::Orthographic] {
        bench.press(Key::Num5);
        assert_eq!(bench.state().shot.camera.projection, projection);
    }
    bench.press(Key::U);
    bench.press(Key::Num7);
    assert!(bench.arm().normalize().abs_diff_eq(DVec3::Z, 1e-9));
}

#[test]
fn a_double_click_puts_the_pivot_on_the_surface() {
    let mut bench = Bench::builtin("cube");
    bench.press(Key::Num1);
    let [_, centre] = bench.eye_and_target();
    bench.click(MIDDLE + vec2(30.0, 0.0));
    bench.click(MIDDLE + vec2(30.0, 0.0));
    bench.wait_until(|bench| bench.eye_and_target()[1] != centre);
    let ([_, pivot], [_, max]) = (
        bench.eye_and_target(),
        bench.state().scene().unwrap().bounds(),
    );
    assert!(
        (pivot.z - max[2]).abs() < 1e-4 && pivot.x > centre.x,
        "{pivot}"
    );
    assert_eq!(bench.state().picked, None);
}

#[test]
fn walking_moves_the_eye_and_a_drag_then_turns_the_head() {
    let mut bench = Bench::builtin("cube");
    bench.press(Key::Num1);
    bench.press(Key::F);
    let [start, _] = bench.eye_and_target();
    bench.press(Key::W);
    let ([eye, _], arm) = (bench.eye_and_target(), bench.arm());
    assert!((eye - start).normalize().abs_diff_eq(DVec3::NEG_Z, 1e-9));
    bench.drag(MIDDLE, MIDDLE + vec2(80.0, 0.0));
    assert_eq!(bench.eye_and_target()[0], eye);
    assert!(bench.arm().angle_between(arm) > 0.1);
}

#[test]
fn a_held_key_keeps_walking_unless_it_went_down_with_ctrl() {
    let mut bench = Bench::builtin("cube");
    for (modifiers, walks) in [(Modifiers::COMMAND, false), (Modifiers::NONE, true)] {
        let event = |pressed| Event::Key {
            key: Key::D,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers,
        };
        bench.frame(vec![event(true)]);
        let before = bench.eye_and_target();
        bench.frame(Vec::new());
        assert_eq!(bench.eye_and_target() != before, walks);
        bench.frame(vec![event(false)]);
    }
}

fn playing(motion: Motion) -> Bench<App> {
    let launch = Launch {
        models: vec![ModelSource::Builtin("cube".into())],
        motion: Some(motion),
        ..Launch::default()
    };
    let state = super::State::new(launch).unwrap();
    let mut bench = Bench::around(|waker| App::new(state, waker).unwrap());
    bench.wait_until(|bench| bench.application.results.shown.is_some());
    bench
}

#[test]
fn a_turntable_turns_at_its_own_speed_until_it_is_paused() {
    let mut bench = playing(Motion {
        turntable: true,
        ..Motion::default()
    });
    let start = bench.arm().with_y(0.0);
    // A second of a turn that takes four.
    (0..20).for_each(|_| bench.frame(Vec::new()));
    let degrees = bench.arm().with_y(0.0).angle_between(start).to_degrees();
    assert!((degrees - 90.0).abs() < 1e-6, "{degrees}");
    bench.press(Key::P);
    let paused = bench.arm();
    bench.frame(Vec::new());
    assert_eq!(bench.arm(), paused);
}

#[test]
fn keyframes_are_hit_exactly() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("keys.toml");
    let text = "version = 1\nfps = 10\n\
        [[camera.keys]]\ntime = 0\neye = [0, 0, 9]\n\
        [[camera.keys]]\ntime = 2\neye = [7, 1, 0]\n";
    std::fs::write(&path, text).unwrap();
    let mut bench = playing(Motion {
        keyframes: Keyframes::load(&path, &crate::Scene::builtin).unwrap(),
        ..Motion::default()
    });
    bench.wait_until(|bench| bench.state().playback.position() == Some((20, 21)));
    assert_eq!(bench.state().shot.camera.eye, Some([7.0, 1.0, 0.0]));
}

#[test]
fn a_calibrated_camera_follows_the_window_and_the_pointer() {
    let given = [
        ("size", "200x100"),
        ("intrinsics", "150,120,109.5,49.5"),
        ("world-to-camera", "1,0,0,0,0,-1,0,0,0,0,-1,6"),
    ];
    let shot = crate::shot::Shot::default().with(&given.map(|(name, text)| (name, text.into())));
    let mut bench = Bench::launch(Launch {
        shot: shot.unwrap(),
        ..Launch::default()
    });
    // Where the world's origin is in the picture, from its middle.
    let origin = |bench: &Bench<App>| {
        let (shot, scene) = (&bench.state().shot, bench.state().scene().unwrap());
        let view = crate::render::View::new(&scene, &shot.camera, &shot.settings).unwrap();
        let clip = view
            .projection
            .project_point3(view.world_to_view.translation);
        vec2(
            clip.x as f32 * shot.settings.width as f32,
            -clip.y as f32 * shot.settings.height as f32,
        ) / 2.0
    };
    let (start, height) = (origin(&bench), bench.state().shot.settings.height as f32);
    assert!((start - vec2(0.1 * height, 0.0)).length() < 0.01, "{start}");

    let by = vec2(40.0, 25.0);
    bench.drag_with(
        PointerButton::Middle,
        Modifiers::NONE,
        [MIDDLE, MIDDLE + by],
    );
    assert!((origin(&bench) - start - by).length() < 1.0);
    bench.press(Key::Enter);
    assert_eq!(origin(&bench), start);
    for key in [
        Key::Num9,
        Key::Enter,
        Key::Num5,
        Key::Enter,
        Key::U,
        Key::Home,
    ] {
        bench.press(key);
        bench.wait_for_picture();
    }
}

#[test]
fn models_show_together_and_one_is_hidden_from_the_list() {
    let mut bench = Bench::launch(Launch {
        models: ["cube", "ball"]
            .map(|name| ModelSource::Builtin(name.into()))
            .into(),
        together: true,
        ..Launch::default()
    });
    assert!(bench.state().scene().unwrap().triangle_count() > 12);
    bench.click_on("Objects");
    bench.wait_for("2 of 2 listed");
    let row = bench
        .texts
        .iter()
        .find(|(text, ..)| text == "ball")
        .unwrap();
    bench.click(row.1.center());
    bench.press(Key::H);
    bench.wait_for_picture();
    assert_eq!(bench.state().scene().unwrap().triangle_count(), 12);
    assert_eq!(*bench.state().shot.selection.hide, ["ball"]);
}
