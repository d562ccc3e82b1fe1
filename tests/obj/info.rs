//! The health report.

use serde_json::{Value, json};

use crate::support::*;

/// A box of 1 by 2 by 3, wound outward.
const BOX: &str = "v 0 0 0\nv 1 0 0\nv 1 2 0\nv 0 2 0\nv 0 0 3\nv 1 0 3\nv 1 2 3\nv 0 2 3\n\
    f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";

/// Open, inconsistent and non-manifold edges.
fn edges(obj: &str) -> [u64; 3] {
    let report = report(obj);
    ["open_edges", "inconsistent_edges", "non_manifold_edges"]
        .map(|key| report[key].as_u64().unwrap())
}

#[test]
fn counts_bounds_and_area() {
    let report = report(format!("{BOX}v 9 9 9\nl 1 2 3\np 4\nf 1 1 2\n"));
    let keys = [
        "vertices",
        "faces",
        "triangles",
        "lines",
        "points",
        "degenerate_triangles",
    ];
    assert_eq!(keys.map(|key| &report[key]), [9, 7, 13, 2, 1, 1]);
    assert_eq!(report["area"], 22.0);
    assert_eq!(
        report["bounds"],
        json!({"min": [0.0, 0.0, 0.0], "max": [1.0, 2.0, 3.0]})
    );
}

#[test]
fn holes_and_winding() {
    assert_eq!(edges(BOX), [0, 0, 0]);
    assert_eq!(edges(&edit(BOX, "f 5 6 7 8\n", "")), [4, 0, 0]);
    assert_eq!(edges(&edit(BOX, "f 5 6 7 8", "f 8 7 6 5")), [0, 4, 0]);
    assert_eq!(edges(&format!("{BOX}v 0 -1 -1\nf 1 2 9\n")), [2, 0, 1]);
}

#[test]
fn a_seam_is_not_a_hole() {
    assert_eq!(
        edges(&edit(BOX, "f 5 6 7 8", "v -0 0 3\nf 9 6 7 8")),
        [0, 0, 0]
    );
}

#[test]
fn turned_faces_are_counted() {
    let report = report(edit(BOX, "f 5 6 7 8", "vn 0 0 1\nf 8//1 7//1 6//1 5//1"));
    assert_eq!(
        [&report["turned_faces"], &report["inconsistent_edges"]],
        [1, 0]
    );
}

#[test]
fn materials_and_textures_found_and_missing() {
    let folder = hut(OBJ, format!("{MTL}map_Kd gone.png\n"));
    let report = folder.run("info hut.obj --json").json();
    assert_eq!(
        report["materials"],
        json!([
            {"name": "wall", "triangles": 2, "diffuse": [1.0, 1.0, 1.0], "opacity": 1.0, "textured": true},
            {"name": "roof", "triangles": 1, "diffuse": [0.0, 0.0, 1.0], "opacity": 1.0, "textured": false},
        ])
    );
    assert_eq!(
        report["libraries"],
        json!([{"name": "hut.mtl", "path": "hut.mtl", "loaded": true}])
    );
    assert_eq!(
        report["textures"],
        json!([
            {"name": "bricks.png", "path": "bricks.png", "loaded": true},
            {"name": "gone.png", "path": null, "loaded": false},
        ])
    );
    assert!(
        report["warnings"][0]
            .as_str()
            .unwrap()
            .starts_with("hut.mtl:6: ")
    );

    let text = folder.run("info hut.obj").text();
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for words in [
        "triangles 3",
        "5 open edges",
        "bricks.png found",
        "gone.png missing",
        "1 warning hut.mtl:6",
    ] {
        assert!(text.contains(words), "{words:?} in {text}");
    }
}

#[test]
fn names_cannot_steer_the_terminal() {
    let name = "a\x1b[2J\u{9b}\u{202e}\"b";
    let folder = hut(
        edit(OBJ, "roof", name) + "\x07oops\x1b[1m\n",
        edit(MTL, "bricks", name),
    );
    let drawn = folder.run("render hut.obj --size 8x8 -o out.png");
    for text in [folder.run("info hut.obj").text(), drawn.stderr] {
        assert!(text.contains("[2J"), "{text}");
        assert!(
            !text.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']),
            "{text:?}"
        );
    }
    assert_eq!(
        folder.run("info hut.obj --json").json()["materials"][1]["name"],
        name
    );
}

/// A cube with its least corner at (x, x, x), after `earlier` others.
fn cube(earlier: usize, x: f64, side: f64, is_reversed: bool) -> String {
    let corner = |k: usize| [0, 1, 2].map(|axis| (x + side * (k >> axis & 1) as f64).to_string());
    let mut text: String = (0..8)
        .map(|k| format!("v {}\n", corner(k).join(" ")))
        .collect();
    for mut face in [
        [1, 3, 4, 2],
        [5, 6, 8, 7],
        [1, 2, 6, 5],
        [3, 7, 8, 4],
        [1, 5, 7, 3],
        [2, 4, 8, 6],
    ] {
        if is_reversed {
            face.reverse();
        }
        text += &format!(
            "f {}\n",
            face.map(|k| (8 * earlier + k).to_string()).join(" ")
        );
    }
    text
}

fn solid(obj: &str) -> Value {
    let report = report(obj);
    json!(["volume", "bodies", "inside_out_bodies", "holes"].map(|key| &report[key]))
}

#[test]
fn volume_bodies_and_holes() {
    assert_eq!(solid(BOX), json!([6.0, 1, 0, 0]));
    assert_eq!(report(BOX)["size"], json!([1.0, 2.0, 3.0]));
    let tube = edit(BOX, "f 4 3 2 1\nf 5 6 7 8\n", "");
    assert_eq!(solid(&tube), json!([null, 1, 0, 2]));
    assert_eq!(
        solid(&edit(BOX, "f 5 6 7 8", "f 8 7 6 5")),
        json!([null, 1, 0, 0])
    );
    assert_eq!(solid(SQUARE), json!([null, 0, 0, 0]));
}

#[test]
fn a_cavity_is_not_an_inside_out_body() {
    let outer = |is_reversed| cube(0, 0.0, 6.0, is_reversed);
    assert_eq!(solid(&outer(true)), json!([216.0, 1, 1, 0]));
    assert_eq!(
        solid(&(outer(false) + &cube(1, 1.0, 3.0, true))),
        json!([189.0, 2, 0, 0])
    );
    assert_eq!(
        solid(&(outer(true) + &cube(1, 1.0, 3.0, false))),
        json!([189.0, 2, 1, 0])
    );
    assert_eq!(
        solid(&(outer(false) + &cube(1, 9.0, 3.0, true))),
        json!([243.0, 2, 1, 0])
    );
    // In a tetrahedron's box, but not in the tetrahedron.
    let tetrahedron =
        "v 0 0 0\nv 12 0 0\nv 0 12 0\nv 0 0 12\nf 9 11 10\nf 9 10 12\nf 9 12 11\nf 10 11 12\n";
    assert_eq!(
        solid(&(cube(0, 7.0, 3.0, true) + tetrahedron)),
        json!([315.0, 2, 1, 0])
    );
}

#[test]
fn a_bad_file_among_many_does_not_stop_the_others() {
    let folder = alone(BOX);
    let outcome = folder.run("info hut.obj gone.stl builtin:cube --json");
    outcome.fails(1, "1 of 3 models");
    let reports: Value = serde_json::from_slice(&outcome.stdout).unwrap();
    assert_eq!(
        [&reports[0]["triangles"], &reports[2]["triangles"]],
        [12, 12]
    );
    assert!(reports[1]["error"].as_str().unwrap().contains("gone.stl"));
    assert!(
        folder
            .run("info hut.obj builtin:cube")
            .text()
            .contains("\n\nbuiltin:cube\n")
    );
}
