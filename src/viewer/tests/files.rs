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
    let saved = bench.state().shot_to_save();
    bench.press_with(Modifiers::COMMAND, Key::S);

    bench.press(Key::Enter);
    bench.press(Key::M);
    bench.drop_file(folder.path().join("cube-001.toml"));
    assert_eq!(bench.state().shot_to_save(), saved);

    fs::write(folder.path().join("other.obj"), TRIANGLE).unwrap();
    bench.drop_file(folder.path().join("other.obj"));
    bench.wait_until(|bench| bench.name() == "other");
    assert_eq!(bench.state().shot.camera.eye, None);

    bench.drop_file(folder.path().join("cube-001.toml"));
    bench.wait_until(|bench| bench.name() == "cube");
    assert_eq!(bench.state().shot_to_save(), saved);
}

#[test]
fn each_model_of_a_folder_has_its_own_up_axis() {
    let folder = tempfile::tempdir().unwrap();
    let stl = "solid\nfacet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 0 1\n\
        endloop\nendfacet\nendsolid\n";
    for (name, text) in [("a.obj", TRIANGLE), ("b.stl", stl), ("c.obj", TRIANGLE)] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let mut bench = Bench::file(folder.path());
    bench.press_with(Modifiers::SHIFT, Key::U);
    for (name, up) in [("b", [0.0, 0.0, 1.0]), ("c", [0.0, 1.0, 0.0])] {
        bench.press(Key::ArrowRight);
        bench.wait_until(|bench| bench.name() == name);
        assert_eq!(bench.state().shot.camera.up, up);
    }
}

/// A triangle that slides 4 along x in 2 seconds, and a camera.
#[cfg(feature = "gltf")]
#[test]
fn a_gltf_file_s_animation_plays_and_its_camera_is_looked_through() {
    let folder = tempfile::tempdir().unwrap();
    let numbers: [f32; 17] =
        [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 2, 0, 0, 0, 4, 0, 0].map(|n: u8| n.into());
    fs::write(folder.path().join("m.bin"), bytemuck::bytes_of(&numbers)).unwrap();
    let accessor = |offset: u32, count: u32, kind: &str| serde_json::json!({"bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": count, "type": kind});
    let document = serde_json::json!({
        "asset": {"version": "2.0"},
        "buffers": [{"uri": "m.bin", "byteLength": 68}],
        "bufferViews": [{"buffer": 0, "byteLength": 68}],
        "accessors": [accessor(0, 3, "VEC3"), accessor(36, 2, "SCALAR"), accessor(44, 2, "VEC3")],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "cameras": [{"name": "front", "type": "perspective", "perspective": {"yfov": 1, "znear": 0.1}}],
        "nodes": [{"mesh": 0}, {"camera": 0, "translation": [2, 0, 7]}],
        "scenes": [{"nodes": [0, 1]}],
        "animations": [{
            "samplers": [{"input": 1, "output": 2}],
            "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}],
        }],
    });
    fs::write(folder.path().join("m.gltf"), document.to_string()).unwrap();

    let mut bench = Bench::builtin("cube");
    bench.drop_file(folder.path().join("m.gltf"));
    bench.wait_until(|bench| bench.state().loading.time.is_some_and(|time| time > 0.5));
    bench.press(Key::P);
    bench.wait_for_picture();
    let (time, [min, _]) = (
        bench.state().loading.time.unwrap(),
        bench.shown().job.scene.bounds(),
    );
    assert!((min[0] - 2.0 * time).abs() < 1e-4, "{min:?} at {time}");

    bench.press(Key::Num0);
    bench.wait_for_picture();
    assert_eq!(bench.state().file_camera_name(), Some("front"));
    assert_eq!(bench.shown().camera.eye, Some([2.0, 0.0, 7.0]));
}

#[test]
fn a_turntable_is_exported() {
    let folder = tempfile::tempdir().unwrap();
    let mut bench = Bench::builtin("cube");
    bench.application.folder = folder.path().into();
    let state = &mut bench.application.state;
    state.shot.resize([32, 32]);
    state.apply(crate::viewer::state::Action::ExportTurntable);
    bench.wait_for("cube-001.gif");
    let file = std::io::BufReader::new(fs::File::open(folder.path().join("cube-001.gif")).unwrap());
    let frames =
        image::AnimationDecoder::into_frames(image::codecs::gif::GifDecoder::new(file).unwrap());
    let frames = frames.collect_frames().unwrap();
    assert!(frames.len() > 20 && frames[0].buffer() != frames[10].buffer());
}

#[test]
fn the_title_names_the_model_the_back_end_and_the_time() {
    let title = Bench::builtin("cube").application.title();
    assert!(title.starts_with("cube - cpu "), "{title}");
    assert!(title.ends_with(" ms - rasterlab"), "{title}");
}
