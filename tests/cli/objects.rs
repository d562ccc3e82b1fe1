//! Choosing objects by name, and drawing models together.

use std::collections::BTreeSet;

use crate::common::Folder;
use crate::{array, folder};

/// Adds `row.obj`: three triangles side by side, each an object.
fn with_row() -> Folder {
    let folder = folder();
    let object = |(x, name)| format!("o {name}\nv {x} 0 0\nv {x}.9 0 0\nv {x} 1 0\nf -3 -2 -1\n");
    folder.write(
        "row.obj",
        (2..)
            .zip(["wheel1", "wheel2", "body"])
            .map(object)
            .collect::<String>(),
    );
    folder
}

#[test]
fn hidden_objects_go_and_the_others_keep_their_numbers() {
    let folder = with_row();
    for (arguments, objects, triangles) in [
        ("row.obj --hide wheel?", &[2][..], &[2][..]),
        (
            "row.obj --only 'w*' --only body --hide '*1'",
            &[1, 2],
            &[1, 2],
        ),
        (
            "square.obj row.obj --together",
            &[0, 1, 2, 3],
            &[0, 1, 2, 3, 4],
        ),
        (
            "square.obj row.obj --together --hide square --hide wheel2",
            &[1, 3],
            &[2, 4],
        ),
    ] {
        let outputs = "--size 64x32 --object-output o.npy --id-output t.npy";
        folder
            .run(&format!("render {arguments} {outputs}"))
            .succeeds();
        for (name, expected) in [("o.npy", objects), ("t.npy", triangles)] {
            let found = BTreeSet::from_iter(array::<i32>(&folder, name, "32, 64"));
            assert_eq!(Vec::from_iter(found)[1..], *expected, "{arguments}");
        }
    }
}

#[test]
fn a_pattern_that_matches_nothing_suggests_names() {
    let folder = with_row();
    for command in [
        "render -o a.png",
        "compare",
        "bench",
        "explain --pixel 0,0",
        "animate --turntable -o a.gif",
        "morph -o a.gif row.obj",
    ] {
        let outcome = folder.run(&format!("{command} row.obj --hide bdoy"));
        outcome.fails(2, "matches no object; the model has \"body\", \"wheel1\"");
    }
    folder
        .run("render square.obj --only a -o a.png")
        .fails(2, "the model has \"square\"");
}

#[test]
fn a_section_facing_the_eye_draws_what_a_near_plane_there_draws() {
    let folder = folder();
    let backends = ["cpu", "reference", "compute", "hardware"];
    for backend in &backends[..if cfg!(feature = "gpu") { 4 } else { 2 }] {
        let picture = |flags: &str| {
            let view =
                "builtin:vase builtin:knot --together --size 96x96 --eye 0,0,9 --target 0,0,0";
            let line = format!("render {view} --backend {backend} {flags} -o a.png");
            folder.run(&line).succeeds();
            folder.picture("a.png")
        };
        let [cut, clipped, whole] = ["--section +z=0.25", "--near 8.75", ""].map(picture);
        let differing = |other: &image::RgbaImage| {
            let is_off = |(a, b): &(&u8, &u8)| a.abs_diff(**b) > 2;
            cut.iter().zip(other.iter()).filter(is_off).count()
        };
        // The two routes round the new vertices differently, which may tip a pixel on the rim.
        assert!(
            differing(&clipped) <= 12 && differing(&whole) > 500,
            "{backend}"
        );
    }
}

#[test]
fn what_a_section_leaves_keeps_its_numbers() {
    let folder = with_row();
    let outputs =
        "--size 96x32 --eye 3.5,0.5,2 --target 3.5,0.5,0 --position-output p.npy --id-output t.npy";
    for section in ["-x=3.2", "-2,0,0,-6.4"] {
        (folder.run(&format!("render row.obj --section {section} {outputs}"))).succeeds();
        let numbers = array::<i32>(&folder, "t.npy", "32, 96");
        let positions = array::<[f32; 3]>(&folder, "p.npy", "32, 96, 3");
        for (&number, [x, ..]) in numbers.iter().zip(positions).filter(|(n, _)| **n >= 0) {
            assert!(x >= 3.2 && number == x as i32 - 2, "{number} at {x}");
        }
        assert_eq!(BTreeSet::from_iter(numbers), [-1, 1, 2].into());
    }
    for (section, words) in [("w", "such as +y"), ("0,0,0,1", "cannot all be 0")] {
        (folder.run(&format!("render row.obj --section {section} -o a.png"))).fails(2, words);
    }
}

#[test]
fn exploding_doubles_each_object_s_distance_from_the_middle() {
    let folder = with_row();
    let moved = |x: u8| format!("v {x} 0 0\nv {x}.9 0 0\nv {x} 1 0\nf -3 -2 -1\n");
    folder.write("apart.obj", [1, 3, 5].map(moved).concat());
    let [exploded, apart] = ["row.obj --explode 1", "apart.obj"].map(|model| {
        let view = "--size 96x32 --eye 3,0,4 --target 3,0,0 --shading unlit";
        (folder.run(&format!("render {model} {view} -o a.png"))).succeeds();
        folder.read("a.png")
    });
    assert_eq!(exploded, apart);
}
