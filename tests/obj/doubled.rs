//! Every face twice, wound both ways.

use rasterlab::Shading;

use crate::support::*;

const COLOURS: &str = "newmtl front\nKd 1 0 0\nnewmtl back\nKd 0 0 1\n";

#[test]
fn only_the_face_that_is_toward_the_eye_shows() {
    let pairs = [
        ("f 1 2 3 4", "f 4 3 2 1"),
        ("f 1 2 3 4", "f 5 8 7 6"),
        ("f 1 2 3\nf 1 3 4", "f 3 2 1\nf 8 7 5"),
        ("f 1 2 3\nf 1 3 4", "f 4 3 2\nf 4 2 1"),
        ("f 1 2 3 4", "f 4 3 2\nf 4 2 1"),
        ("f 1//1 2//1 3//1 4//1", "f 4//1 3//1 2//1 1//1"),
    ];
    for (front, back) in pairs {
        let obj = format!(
            "mtllib hut.mtl\n{SQUARE}{SQUARE}vn 0 0 1\nusemtl back\n{back}\nusemtl front\n{front}\n"
        );
        assert_eq!(open(&hut(obj, COLOURS)).quarters(), [RED; 4], "{back}");
    }
}

#[test]
fn other_faces_of_the_same_material_keep_both_sides() {
    let obj =
        format!("mtllib hut.mtl\n{SQUARE}usemtl back\nf 3 2 1\nf 4 3 1\nusemtl front\nf 1 2 3\n");
    let folder = hut(obj, COLOURS);
    let loaded = open(&folder);
    assert_eq!(
        [loaded.colour_at(0.5, -0.5), loaded.colour_at(-0.5, 0.5)],
        [RED, BLUE]
    );
    let materials = &folder.run("info hut.obj --json").json()["materials"];
    assert_eq!(
        [&materials[0]["triangles"], &materials[1]["triangles"]],
        [2, 1]
    );
    assert!(materials[2].is_null());
}

#[test]
fn each_side_is_smoothed_by_itself() {
    for smoothing in ["", "s 1\n"] {
        let tent = format!("{SQUARE}v 0 0 0.3\n{smoothing}f 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n");
        let doubled = load(format!("{tent}f 5 2 1\nf 5 3 2\nf 5 4 3\nf 5 1 4\n"));
        assert!(doubled.picture(Shading::Normals) == load(tent).picture(Shading::Normals));
    }
}
