//! Opening, reloading and saving.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{Key, Modifiers, vec2};

use super::{App, Application, Bench, MIDDLE};

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|cause| cause.to_string())
    }
}

impl Bench<App> {
    fn drop_file(&mut self, path: PathBuf) {
        self.dropped.push(Arc::new(Dropped(path)));
        self.frame(Vec::new());
    }

    fn name(&self) -> String {
        self.state().open.as_ref().unwrap().source.name()
    }
}

#[test]
fn the_arrows_step_through_the_folder_and_past_a_bad_file() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("part9.obj", TRIANGLE),
        ("Part10.OBJ", TRIANGLE),
        ("part11.obj", "\u{0}\u{1}\u{2}"),
        ("notes.txt", TRIANGLE),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let mut bench = Bench::file(&folder.path().join("part9.obj"));
    bench.wait_for("(1 of 3)");
    bench.press(Key::ArrowRight);
    bench.wait_until(|bench| bench.name() == "Part10");
    bench.press(Key::ArrowRight);
    bench.wait_for("part11.obj");
    assert_eq!(bench.name(), "Part10");
    bench.press(Key::ArrowRight);
    bench.wait_until(|bench| bench.name() == "part9");
    assert!(bench.state().message.is_none());
}

#[test]
fn a_texture_that_appears_and_then_changes_is_read_and_the_camera_stays() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    let obj = "mtllib m.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n";
    fs::write(path("m.obj"), obj).unwrap();
    fs::write(path("m.mtl"), "newmtl m\nmap_Kd skin.png\n").unwrap();
    let mut bench = Bench::file(&path("m.obj"));
    bench.click_on("1 warning");
    bench.wait_for("skin.png");
    bench.drag(MIDDLE, MIDDLE + vec2(40.0, 0.0));
    let camera = bench.state().shot.camera;

    for side in [2, 8] {
        let pixels = vec![[255; 4]; (side * side) as usize];
        crate::base::picture_file::save(&path("skin.png"), side, side, &pixels).unwrap();
        bench.wait_until(|bench| {
            let scene = bench.state().scene().unwrap();
            let mut maps = scene.materials().iter().flat_map(|m| m.maps());
            maps.any(|map| map.texture.levels()[0].width == side)
        });
    }
    assert_eq!(bench.find("1 warning"), None);
    assert_eq!(bench.state().shot.camera, camera);
}

#[test]
fn a_saved_view_and_a_model_can_be_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let mut bench = Bench::builtin("cube");
    bench.application.folder = folder.path().into();
    bench.drag(MIDDLE, MIDDLE + vec2(40.0, 10.0));
    bench.press(Key::M);
    let saved = bench.state().shot.clone();
    bench.press_with(Modifiers::COMMAND, Key::S);

    bench.press(Key::Enter);
    bench.press(Key::M);
    bench.drop_file(folder.path().join("cube-001.toml"));
    assert_eq!(bench.state().shot, saved);

    fs::write(folder.path().join("other.obj"), TRIANGLE).unwrap();
    bench.drop_file(folder.path().join("other.obj"));
    bench.wait_until(|bench| bench.name() == "other");
    assert_eq!(bench.state().shot.camera.eye, None);
}

#[test]
fn the_title_names_the_model_the_back_end_and_the_time() {
    let title = Bench::builtin("cube").application.title();
    assert!(title.starts_with("cube - cpu "), "{title}");
    assert!(title.ends_with(" ms - rasterlab"), "{title}");
}
