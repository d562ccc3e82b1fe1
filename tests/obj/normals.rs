//! Computed normals, against files that spell out the right ones.

use rasterlab::{LoadOptions, Model};

use crate::support::*;

/// Two slopes that meet at this angle along the y axis, and three normals: left, right and between.
fn ridge(degrees: f64, rest: &str) -> String {
    let (sine, cosine) = (degrees / 2.0).to_radians().sin_cos();
    format!(
        "v -{cosine} 0 -{sine}\nv 0 -1 0\nv 0 1 0\nv {cosine} 0 -{sine}\n\
         vn -{sine} 0 {cosine}\nvn {sine} 0 {cosine}\nvn 0 0 1\n{rest}"
    )
}

const BARE: &str = "f 1 2 3\nf 2 4 3\n";
const SHARP: &str = "f 1//1 2//1 3//1\nf 2//2 4//2 3//2\n";
const SMOOTH: &str = "f 1//1 2//3 3//3\nf 2//3 4//2 3//3\n";

#[track_caller]
fn assert_ridge(degrees: f64, faces: &str, expected: &str) {
    let loaded = load(ridge(degrees, faces));
    for twin in [SHARP, SMOOTH] {
        let is_alike = loaded.looks_like(&load(ridge(degrees, twin)));
        assert_eq!(is_alike, twin == expected, "{faces}");
    }
    loaded.has_no_warnings();
}

#[test]
fn smooth_up_to_a_crease_of_40_degrees() {
    assert_ridge(40.0, BARE, SMOOTH);
    assert_ridge(41.0, BARE, SHARP);
}

#[test]
fn the_crease_can_be_set() {
    let folder = alone(ridge(80.0, BARE));
    folder.write("smooth.obj", ridge(80.0, SMOOTH));
    let draw = |arguments: &str| {
        let line = format!("render {arguments} --shading normals --size 40x40 -o out.png");
        folder.run(&line).succeeds();
        folder.picture("out.png")
    };
    assert!(draw("hut.obj --crease 81") == draw("smooth.obj"));
    assert!(draw("hut.obj --crease 79") != draw("smooth.obj"));

    let mut options = LoadOptions::default();
    options.crease = f32::NAN;
    let refusal = Model::load_with(folder.path("hut.obj"), &options).unwrap_err();
    assert!(refusal.to_string().contains("0 to 180"));
}

#[test]
fn smoothing_groups_overrule_the_crease() {
    assert_ridge(90.0, "s 1\nf 1 2 3\nf 2 4 3\n", SMOOTH);
    assert_ridge(90.0, "s on\nf 1 2 3\ng other\ns 2\ns on\nf 2 4 3\n", SMOOTH);
    assert_ridge(20.0, "s 1\nf 1 2 3\ns 2\nf 2 4 3\n", SHARP);
    assert_ridge(20.0, "s off\nf 1 2 3\nf 2 4 3\n", SHARP);
    assert_ridge(20.0, "s 0\nf 1 2 3\nf 2 4 3\n", SHARP);
}

#[test]
fn zero_and_not_a_number_are_computed() {
    for normal in ["0 0 0", "-nan(ind) -nan(ind) -nan(ind)", "0 1.#IND 1"] {
        let faces = format!("vn {normal}\nf 1//4 2//4 3//4\nf 2//4 4//2 3//4\n");
        assert_ridge(30.0, &faces, SMOOTH);
    }
}

#[test]
fn a_normal_may_have_any_length() {
    for length in ["1e-30", "250", "1e30"] {
        let faces = format!("vn 0 0 {length}\nf 1//1 2//4 3//4\nf 2//4 4//2 3//4\n");
        assert_ridge(90.0, &faces, SMOOTH);
    }
}

#[test]
fn a_face_is_turned_only_if_all_its_normals_oppose_it() {
    let is_front = |face: &str| {
        let folder = alone(format!("{SQUARE}vn 0 0 1\nvn 0 0 -1\n{face}\n"));
        let line =
            "render hut.obj --eye 0,0,5 --cull back --background transparent --size 9x9 -o out.png";
        folder.run(line).succeeds();
        folder.picture("out.png")[(4, 4)][3] == 255
    };
    assert!(is_front("f 4//1 3//1 2//1 1//1"));
    assert!(is_front("f 4//1 3 2 1"));
    assert!(!is_front("f 1//2 2//2 3//2 4//2"));
    assert!(!is_front("f 4//1 3//1 2//1 1//2"));
    assert!(!is_front("f 4 3 2 1"));
}

#[test]
fn a_turned_face_keeps_its_texture() {
    assert_hut(&hut(
        edit(OBJ, "1/1/1 2/2/1 3/3/1 4/4/1", "4/4/1 3/3/1 2/2/1 1/1/1"),
        MTL,
    ));
}
