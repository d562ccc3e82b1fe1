//! Listing, selecting, hiding, cutting and exploding a model's objects.

use egui::{Event, Key, Modifiers, vec2};

use super::{App, Bench, MIDDLE};
use crate::shot::saved::SavedView;
use crate::viewer::state::Request;

/// Squares side by side along x, each an object. The view is from the front.
fn row_of(
    names: impl IntoIterator<Item = impl std::fmt::Display>,
) -> (Bench<App>, tempfile::TempDir) {
    let square = |(x, name)| {
        format!("o {name}\nv {x} 0 0\nv {x}.9 0 0\nv {x}.9 1 0\nv {x} 1 0\nf -4 -3 -2 -1\n")
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("row.obj");
    std::fs::write(&path, (0..).zip(names).map(square).collect::<String>()).unwrap();
    let mut bench = Bench::file(&path);
    bench.application.folder = folder.path().into();
    bench.press(Key::Num1);
    (bench, folder)
}

fn house() -> (Bench<App>, tempfile::TempDir) {
    row_of(["wall", "roof", "door"])
}

impl Bench<App> {
    fn select_middle(&mut self) {
        self.click(MIDDLE);
        self.wait_until(|bench| !bench.state().selected.is_empty());
    }

    fn shown_objects(&self) -> Vec<usize> {
        let indices = 0..self.state().objects().len();
        indices
            .filter(|&index| self.state().is_shown(index))
            .collect()
    }
}

#[test]
fn a_click_selects_outlines_and_names_an_object() {
    let (mut bench, _folder) = house();
    bench.select_middle();
    assert_eq!(*bench.state().selected, [1].into());
    bench.wait_for("roof");
    bench.wait_for_picture();
    assert!(bench.shown().outline.is_some());
    bench.click(MIDDLE + vec2(0.0, 250.0));
    bench.wait_until(|bench| bench.state().selected.is_empty());
}

#[test]
fn blender_s_keys_hide_isolate_frame_and_show_all() {
    let (mut bench, _folder) = house();
    bench.select_middle();
    let camera = bench.state().framed_camera();
    bench.press(Key::H);
    assert_eq!(bench.shown_objects(), [0, 2]);
    assert_eq!(bench.state().framed_camera(), camera);
    bench.press_with(Modifiers::ALT, Key::H);
    assert_eq!(bench.shown_objects(), [0, 1, 2]);

    bench.application.state.select(Some(2), false);
    bench.press_with(Modifiers::SHIFT, Key::H);
    assert_eq!(bench.shown_objects(), [2]);
    bench.press(Key::Period);
    let target = bench.state().shot.camera.target.unwrap();
    assert!(glam::DVec3::from(target).abs_diff_eq([2.45, 0.5, 0.0].into(), 1e-5));
}

#[test]
fn a_long_list_lays_out_only_the_rows_in_sight_and_is_searched() {
    let (mut bench, _folder) = row_of((0..100_000).map(|number| format!("part{number}")));
    bench.press_with(Modifiers::COMMAND, Key::F);
    bench.wait_for("100,000 of 100,000 listed");
    assert!(bench.texts.len() < 200, "{} texts", bench.texts.len());
    bench.frame(vec![Event::Text("T9999?".into())]);
    bench.wait_for("10 of 100,000 listed");
    bench.click_on("Select these");
    bench.click_on("Isolate");
    assert_eq!(bench.shown_objects(), Vec::from_iter(99_990..100_000));
    bench.assert_nothing_is_cut_off();
}

#[test]
fn the_command_and_the_saved_view_keep_hiding_section_and_explosion() {
    let (mut bench, folder) = house();
    bench.select_middle();
    [Key::H, Key::K, Key::I]
        .into_iter()
        .for_each(|key| bench.press(key));
    let state = &mut bench.application.state;
    let selection = state.shot.selection.clone();
    assert!(selection.section.is_some() && selection.explode == 1.0);

    state.apply(crate::viewer::state::Action::CopyCommand);
    let Some(Request::Copy(line)) = state.requests.pop() else {
        panic!("nothing was copied");
    };
    for words in ["--hide=roof", "--section='+x=1.4", "--explode=1"] {
        assert!(line.contains(words), "{words} in {line}");
    }
    bench.press_with(Modifiers::COMMAND, Key::S);
    let view = SavedView::open(&folder.path().join("row-001.toml")).unwrap();
    assert_eq!(
        view.shot_over(Default::default()).unwrap().selection,
        selection
    );
}

#[test]
fn an_empty_picture_says_why_and_offers_a_way_back() {
    let (mut bench, _folder) = house();
    bench.application.state.show_objects(|_, _| false);
    bench.wait_for("every object is hidden");
    bench.click_on("Show all of it");
    assert_eq!(bench.shown_objects(), [0, 1, 2]);

    let camera = &mut bench.application.state.shot.camera;
    (camera.eye, camera.target) = (Some([0.0, 0.0, 5.0]), Some([0.0, 0.0, 9.0]));
    bench.wait_for_picture();
    bench.click_on("Frame the model");
    bench.wait_for_picture();
    assert_eq!(bench.shown().findings.emptiness, None);
}
