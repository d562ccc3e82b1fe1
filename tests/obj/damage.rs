//! Damaged files, and files that are not models.

use crate::common::Folder;
use crate::support::*;

#[test]
fn a_cut_off_last_line_is_left_out() {
    for rest in [
        "f",
        "f 1 2",
        "f 1/1/1 2/2/1 5/",
        "f 1/1/1 2/2/1 5/3",
        "f 1 2 -",
        "v 0.5 1",
        "vn 1",
        "usem",
    ] {
        let loaded = open(&hut(format!("{OBJ}{rest}"), MTL));
        loaded.warns("hut.obj:16", "cut off").is_the_hut();
    }
}

#[test]
fn indices_after_a_bad_line_keep_their_meaning() {
    for (line, cause) in [
        ("v 1 two 3", "cannot be read"),
        ("v", "cannot be read"),
        ("v 1 inf 3", "not a finite"),
    ] {
        let obj = edit(OBJ, "v 0.0 1.75", &format!("{line}\nv 0.0 1.75"));
        let loaded = open(&hut(edit(&obj, "f 4 3 5", "f 1 2 5\nf 4 3 6"), MTL));
        loaded.warns("hut.obj:6", cause).is_the_hut();
    }
    let obj = edit(
        &edit(OBJ, "vt 0.0 1.0", "vt ?\nvt 0.0 1.0"),
        "4/4/1",
        "4/5/1",
    );
    open(&hut(obj, MTL))
        .warns("hut.obj:10", "'vt ?'")
        .is_the_hut();
}

#[test]
fn a_face_with_a_vertex_out_of_range_is_left_out() {
    for index in ["6", "0", "-6", "4294967297", "99999999999999999999999"] {
        let loaded = open(&hut(
            edit(OBJ, "f 4", &format!("f 1 2 3 {index}\nf 4")),
            MTL,
        ));
        loaded
            .warns("hut.obj:15", "vertices are 1 to 5")
            .is_the_hut();
    }
}

#[test]
fn lines_and_points_lose_only_their_bad_parts() {
    let loaded = load(format!("{SQUARE}l 1 2 9 3 4 1\np 1 9 2\n"));
    assert_eq!(loaded.counts(), [0, 3, 2]);
    assert_eq!(load(format!("v nan 0 0\n{SQUARE}")).counts(), [0, 0, 4]);
}

#[test]
fn one_warning_for_each_kind_with_its_first_line_and_a_count() {
    let faults = "f 1 2 99\nf 1 x 3\nv nan 0 0\n".repeat(7);
    let warnings = load(format!("{SQUARE}f 1 2 3\n{faults}")).warnings;
    assert_eq!(warnings.len(), 3);
    for (line, warning) in (6..).zip(warnings) {
        assert!(
            warning.starts_with(&format!("hut.obj:{line}: ")),
            "{warning}"
        );
        assert!(warning.contains("the first of 7"), "{warning}");
    }
}

#[test]
fn nothing_to_draw_is_an_error() {
    let cases = [
        ("", "the file is empty"),
        ("# exported with nothing selected\no empty\n", "no vertices"),
        ("f 1 2 3\n", "no vertices"),
        ("Dear Ann,\n", "may not be an OBJ model"),
        (
            "v 0 0 0\nf 1 2 3\n",
            "hut.obj:2: a vertex index is out of range",
        ),
        (
            "v 0 0 0\nv 1 1 1\nv 2 2 2\nf 1 2 3\n",
            "no face has any area",
        ),
        ("v nan 0 0\n", "had to be left out"),
    ];
    for (text, cause) in cases {
        let message = refusal(text);
        assert!(
            message.contains("nothing to draw") && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn other_formats_are_named() {
    let cases: [(&[u8], &str); 10] = [
        (b"Kaydara FBX Binary  \0", "FBX"),
        (b"; FBX 7.4.0 project file\n", "FBX"),
        (b"\x64\x86\x03\0\0\0", "compiler's object file"),
        (b"\x7fELF\x02\x01", "compiler's object file"),
        (
            b"version https://git-lfs.github.com/spec/v1\n",
            "git lfs pull",
        ),
        (b"\n\n<!DOCTYPE html>\n<pre>\nv 0 0 0\n</pre>", "HTML"),
        (b"{ \"name\": {} }", "JSON"),
        (b"PK\x03\x04", "ZIP"),
        (&[0; 100], "binary data"),
        (MTL.as_bytes(), "MTL material library"),
    ];
    for (bytes, format) in cases {
        let message = refusal(bytes);
        assert!(
            message.contains("hut.obj: this is") && message.contains(format),
            "{message}"
        );
    }
}

#[test]
fn a_refused_model_leaves_no_picture() {
    let folder = alone("solid hut\nendsolid\n");
    folder.run("render hut.obj -o out.png").fails(1, "STL");
    assert_eq!(folder.files(), ["hut.obj"]);
    Folder::new().run("info gone.obj").fails(1, "gone.obj");
    Folder::new().run("info .").fails(1, "folder");
}

#[test]
fn warnings_reach_the_terminal_and_strict_makes_them_errors() {
    let folder = hut(OBJ, MTL);
    folder.run("info hut.obj --strict").succeeds();
    folder.write("hut.mtl", edit(MTL, "bricks", "gone"));
    let render = "render hut.obj --size 8x8 -o out.png";
    folder
        .run(&format!("{render} --strict"))
        .fails(1, "hut.mtl:3: the texture 'gone.png'");
    assert!(!folder.path("out.png").exists());
    let outcome = folder.run(render);
    outcome.succeeds();
    assert!(outcome.stderr.contains("hut.mtl:3: the texture 'gone.png'"));
}
