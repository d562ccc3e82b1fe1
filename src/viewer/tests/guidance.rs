//! What the window tells its user, and what the keyboard does.

use egui::{Key, Modifiers, vec2};

use super::{Application, Bench, Launch, MIDDLE};
use crate::viewer::state::Mode;
use crate::{Antialiasing, Backend};

#[test]
fn the_first_screen_offers_things_to_try_until_it_is_dismissed() {
    let mut bench = Bench::launch(Launch {
        welcomes: true,
        ..Launch::default()
    });
    bench.assert_nothing_is_cut_off();
    bench.application.state.lab.other.backend = Backend::Cpu;
    bench.click_on("Click a pixel");
    assert!(bench.state().picked.is_some());
    bench.click_on("Compare two");
    assert_eq!(bench.state().lab.mode, Mode::Divider);

    bench.click_on("Open a lesson");
    bench.wait_for("Another problem");
    assert!(bench.application.title().contains("step 1"));
    bench.press(Key::Escape);
    bench.click_on("Dismiss");
    bench.frame(Vec::new());
    assert_eq!(bench.find("Compare two"), None);
}

#[test]
fn a_key_says_what_it_set_and_shift_steps_back() {
    let mut bench = Bench::builtin("cube");
    for (key, name) in [
        (Key::V, "Visibility: "),
        (Key::M, "Shading: "),
        (Key::U, "Up axis: "),
    ] {
        let choices = |bench: &Bench<_>| {
            let shot = &Bench::<super::App>::state(bench).shot;
            (shot.settings.clone(), shot.camera.up)
        };
        let before = choices(&bench);
        bench.press(key);
        bench.wait_for(name);
        assert_ne!(choices(&bench), before);
        bench.press_with(Modifiers::SHIFT, key);
        assert_eq!(choices(&bench), before);
    }
}

#[test]
fn tab_leaves_the_keyboard_to_the_picture() {
    let mut bench = Bench::builtin("cube");
    bench.press(Key::Tab);
    bench.frame(Vec::new());
    assert_eq!(bench.context.memory(|memory| memory.focused()), None);
    bench.press(Key::Space);
    assert_eq!(bench.state().shot.backend, Backend::Compute);
    bench.close();
}

#[test]
fn the_picture_is_smooth_at_rest_unless_it_is_compared_or_the_user_chooses() {
    let mut bench = Bench::builtin("cube");
    let at_rest = |bench: &mut Bench<super::App>| {
        bench.wait_for_picture();
        bench.shown().job.settings().antialiasing
    };
    assert_eq!(at_rest(&mut bench), Antialiasing::Msaa4);
    bench.drag(MIDDLE, MIDDLE + vec2(30.0, 0.0));
    let moving = bench.state().moving_job().unwrap();
    assert_eq!(moving.settings().antialiasing, Antialiasing::None);

    bench.application.state.lab.other.backend = Backend::Cpu;
    bench.press(Key::B);
    assert_eq!(at_rest(&mut bench), Antialiasing::None);
    bench.press_with(Modifiers::SHIFT, Key::B);
    assert_eq!(at_rest(&mut bench), Antialiasing::Msaa4);
    bench.press(Key::X);
    assert_eq!(at_rest(&mut bench), Antialiasing::None);
}

#[test]
fn a_view_of_a_stage_copies_no_command() {
    let mut bench = Bench::builtin("cube");
    bench.press(Key::T);
    bench.frame(vec![egui::Event::Copy]);
    bench.wait_for("Nothing was copied");
}

#[test]
fn the_panel_sets_a_look_and_its_parts() {
    let mut bench = Bench::builtin("cube");
    bench.click_on("studio");
    bench.click_on("Occlusion");
    bench.wait_for_picture();
    let settings = bench.shown().job.settings();
    assert!(settings.shadows && settings.floor && !settings.occlusion);
    assert!(!bench.state().has_ground());
}
