//! A file's animations and cameras on the command line.

use super::motion::{two_animations, with_cameras};
use super::*;
use crate::common::Folder;

const VIEW: &str = "--size 48x32 --eye 0,0,12 --target 0,0,0";

fn folder_with(file: &Gltf) -> Folder {
    let folder = Folder::new();
    folder.write("m.glb", file.glb());
    folder
}

/// Asserts that `animate` gives these times of `render`, no two alike, and no more frames.
#[track_caller]
fn plays(file: &Gltf, flags: &str, motion: &str, times: &[f64]) {
    let folder = folder_with(file);
    let line = format!("animate m.glb {flags} {motion} -o 'frames/{{frame}}.png'");
    folder.run(&line).succeeds();
    let mut frames: Vec<_> = (folder.path("frames").read_dir().unwrap())
        .map(|entry| entry.unwrap().path())
        .collect();
    frames.sort();
    let frames = Vec::from_iter(
        frames
            .iter()
            .map(|path| image::open(path).unwrap().into_rgba8()),
    );
    assert_eq!(frames.len(), times.len());
    for (frame, time) in frames.iter().zip(times) {
        let line = format!("render m.glb {flags} --time {time} -o still.png");
        folder.run(&line).succeeds();
        assert!(*frame == folder.picture("still.png"), "at {time}");
    }
    assert!(frames.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn animate_plays_the_first_animation_or_the_chosen_one() {
    plays(&two_animations(), VIEW, "--fps 2", &[0.0, 0.5, 1.0, 1.5]);
    let flags = format!("{VIEW} --animation scale");
    plays(&two_animations(), &flags, "--frames 2", &[0.0, 0.5]);
}

#[test]
fn animate_plays_skins_and_morph_targets_with_their_highlights() {
    let stretch = [[1.0, 0.0, 0.0], [5.0, 0.0, 0.0]];
    let skinned =
        (Gltf::square().skinned()).animated(2, "translation", "LINEAR", &[0.0, 1.0], &stretch);
    let morphed =
        (Gltf::square().morphed()).animated(0, "weights", "LINEAR", &[0.0, 1.0], &[[0.0], [4.0]]);
    for file in [skinned, morphed] {
        for flags in ["", "--highlight problems"] {
            plays(&file, &format!("{VIEW} {flags}"), "--fps 2", &[0.0, 0.5]);
        }
    }
}

#[test]
fn animate_follows_a_camera_that_moves() {
    let path = [[0.0, 0.0, 8.0], [2.0, 0.0, 8.0]];
    let file =
        with_cameras(Gltf::square()).animated(2, "translation", "LINEAR", &[0.0, 1.0], &path);
    plays(&file, "--size 48x32 --camera flat", "--fps 2", &[0.0, 0.5]);
}

#[test]
fn a_time_holds_the_model_still() {
    let folder = folder_with(&two_animations());
    (folder.run("animate m.glb --time 1 -o a.gif")).fails(2, "nothing moves");
}

#[test]
fn a_file_s_camera_stands_in_place_of_the_flags_and_is_saved() {
    let folder = folder_with(&with_cameras(Gltf::square()));
    let render = |flags: &str| {
        let line = format!("render m.glb --size 32x32 --shading unlit {flags} -o out.png");
        folder.run(&line).succeeds();
        folder.picture("out.png")
    };
    // The view is 4 high and the square 2, so it covers the middle 16 pixels each way.
    let flat = render("--camera flat --background transparent --save-view v.toml");
    for (x, y, pixel) in flat.enumerate_pixels() {
        assert_eq!(pixel[3] > 0, (8..24).contains(&x) && (8..24).contains(&y));
    }
    assert!(render("--view v.toml") == flat);
    assert!(render("--view v.toml --eye 0,1,5") == render("--background transparent --eye 0,1,5"));
    (folder.run("render m.glb --camera 0 --fov 20 -o x.png")).fails(2, "in place of --fov");
    (folder.run("render m.glb --camera top -o x.png")).fails(2, "0 'side', 1 'flat'");
}

#[test]
fn each_of_several_models_is_posed_in_its_own_place() {
    let folder = folder_with(&two_animations());
    folder.write("still.glb", Gltf::square().glb());
    let render = |models: &str| {
        let line = format!("render {models} {VIEW} --animation 0 --time 2 -o out.png");
        folder.run(&line).succeeds();
        folder.picture("out.png")
    };
    let both = render("still.glb m.glb --together");
    assert!(both == render("m.glb still.glb --together") && both != render("m.glb"));
}
