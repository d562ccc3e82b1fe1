//! The health report.

use serde_json::{Value, json};

use crate::support::*;

/// A box of 1 by 2 by 3, wound outward.
const BOX: &str = "v 0 0 0\nv 1 0 0\nv 1 2 0\nv 0 2 0\nv 0 0 3\nv 1 0 3\nv 1 2 3\nv 0 2 3\n\
    f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";

fn report(obj: &str) -> Value {
    alone(obj).run("info hut.obj --json").json()
}

/// Open, inconsistent and non-manifold edges.
fn edges(obj: &str) -> [u64; 3] {
    let report = report(obj);
    ["open_edges", "inconsistent_edges", "non_manifold_edges"]
        .map(|key| report[key].as_u64().unwrap())
}

#[test]
fn counts_bounds_and_area() {
    let report = report(&format!("{BOX}v 9 9 9\nl 1 2 3\np 4\nf 1 1 2\n"));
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
    let report = report(&edit(BOX, "f 5 6 7 8", "vn 0 0 1\nf 8//1 7//1 6//1 5//1"));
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
