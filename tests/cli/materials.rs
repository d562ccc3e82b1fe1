//! `--environment`, `--exposure`, `--tone-map` and `--texture-filter`.

use crate::common::Folder;
use crate::{SQUARE, folder};

const MIRROR: &str = "mirror.obj --size 9x9 --eye 0,0,3 --light direction=0,0,-1";

/// A folder with a white mirror, and a panorama whose light is (2, 1, 0.5) all round.
fn hall() -> Folder {
    let folder = folder();
    folder.write("mirror.obj", format!("mtllib mirror.mtl\n{SQUARE}"));
    folder.write("mirror.mtl", "newmtl mirror\nKd 1\nPm 1\nPr 0\n");
    let header = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n";
    let pixels = [[128, 64, 32, 130]; 8];
    folder.write("Sky.hdr", [header, pixels.as_flattened()].concat());
    exr::prelude::write_rgb_file(folder.path("sky.exr"), 4, 2, |_, _| (2f32, 1f32, 0.5f32))
        .unwrap();
    folder
}

#[test]
fn a_panorama_keeps_its_light_above_one() {
    let folder = hall();
    for name in ["Sky.hdr", "sky.exr"] {
        let outcome = folder.run(&format!(
            "render {MIRROR} --environment {name} --exposure -2 -o out.png"
        ));
        assert_eq!((outcome.code, &*outcome.stderr), (Some(0), ""));
        // A half, a quarter and an eighth.
        assert_eq!(
            folder.picture("out.png").get_pixel(4, 4).0,
            [188, 137, 99, 255]
        );
    }
}

#[test]
fn a_broken_environment_gives_a_warning_and_the_picture_without_it() {
    let folder = hall();
    folder
        .run(&format!("render {MIRROR} -o without.png"))
        .succeeds();
    for (name, whole) in [("cut.hdr", "Sky.hdr"), ("cut.exr", "sky.exr")] {
        let bytes = folder.read(whole);
        folder.write(name, &bytes[..bytes.len() - 20]);
    }
    folder.write(
        "huge.hdr",
        "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 99999 +X 99999\n",
    );
    for name in ["absent.hdr", "cut.hdr", "cut.exr", "huge.hdr", "mirror.mtl"] {
        let outcome = folder.run(&format!("render {MIRROR} --environment {name} -o out.png"));
        outcome.fails(0, &format!("{name} is left out: "));
        assert!(folder.picture("out.png") == folder.picture("without.png"));
    }
}

#[test]
fn wrong_values_are_refused() {
    for (flag, words) in [
        ("--environment sudio", "auto, none, studio"),
        ("--exposure 100", "from -32 to 32"),
        ("--tone-map aces", "neutral"),
        ("--texture-filter cubic", "trilinear"),
    ] {
        folder()
            .run(&format!("render square.obj {flag} -o out.png"))
            .fails(2, words);
    }
}

#[test]
fn a_saved_view_keeps_them_all() {
    let folder = hall();
    let flags = "--environment Sky.hdr --exposure -1.5 --tone-map neutral --texture-filter nearest";
    let line = format!("render builtin:vase --size 40x40 {flags} --save-view v.toml -o first.png");
    folder.run(&line).succeeds();
    folder
        .run("render builtin:vase --view v.toml -o again.png")
        .succeeds();
    assert!(folder.picture("first.png") == folder.picture("again.png"));
}

#[test]
fn explain_gives_the_material_s_numbers_and_the_reflection() {
    let line = format!("explain {MIRROR} --environment Sky.hdr --exposure -2 --pixel 4,4");
    let (folder, rows) = (
        hall(),
        [
            "metallic",
            "roughness",
            "+ reflection",
            "tone-mapped",
            "#bc8963",
        ],
    );
    let text = folder.run(&line).text();
    assert!(rows.iter().all(|row| text.contains(row)), "{text}");
}
