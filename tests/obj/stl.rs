//! STL files. They are all named `hut.obj`, since only the contents count.

use serde_json::json;

use crate::sources::gzip;
use crate::support::*;

/// The square: its lower right half, then its upper left.
const FACETS: [[[f32; 3]; 3]; 2] = [
    [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0]],
    [[-1.0, -1.0, -0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]],
];

pub fn binary(header: &[u8], count: u32, words: [u16; 2]) -> Vec<u8> {
    let mut bytes = header.to_vec();
    bytes.resize(80, b' ');
    bytes.extend(count.to_le_bytes());
    for (corners, word) in FACETS.iter().zip(words) {
        let wrong_normal = [0.0, 0.0, -1.0].iter();
        bytes.extend(
            wrong_normal
                .chain(corners.as_flattened())
                .flat_map(|n| n.to_le_bytes()),
        );
        bytes.extend(word.to_le_bytes());
    }
    bytes
}

/// A solid of the facets from `first` on.
pub fn solid(name: &str, first: usize) -> String {
    let facet = |corners: &[[f32; 3]; 3]| {
        let vertices = corners
            .map(|[x, y, z]| format!("  vertex {x:e} {y} {z}\n"))
            .concat();
        format!("facet normal 0 0 -1\n outer loop\n{vertices} endloop\nendfacet\n")
    };
    let facets: String = FACETS[first..].iter().map(facet).collect();
    format!("solid {name}\n{facets}endsolid {name}\n")
}

#[test]
fn every_form_gives_the_same_welded_square() {
    let text = solid("vertex 1", 0);
    let forms: [Vec<u8>; 8] = [
        binary(b"", 2, [0; 2]),
        binary(b"solid part\nv 1 2 3\n", 2, [0x2020; 2]),
        gzip(binary(b"solid", 2, [0; 2])),
        text.clone().into(),
        text.to_uppercase().replace('\n', "\r\n").into(),
        text.replace('\n', " ").into(),
        edit(&solid("", 0), "endsolid \n", "").into(),
        crate::text::utf16(&text, u16::to_le_bytes),
    ];
    for bytes in forms {
        let loaded = load(&bytes);
        assert!(
            loaded
                .has_no_warnings()
                .looks_like(&load(format!("{SQUARE}f 1 2 3 4\n")))
        );
        assert_eq!(loaded.model.up, Some([0.0, 0.0, 1.0]));
        let report = report(bytes);
        assert_eq!([&report["vertices"], &report["turned_faces"]], [4, 0]);
    }
}

#[test]
fn a_wrong_count_or_size_gives_what_is_whole() {
    for count in [0, 3, u32::MAX] {
        let loaded = load(binary(b"", count, [0; 2]));
        assert_eq!(
            loaded.warns("hut.obj", "the file holds 2").counts(),
            [2, 0, 0]
        );
    }
    let whole = binary(b"", 2, [0; 2]);
    assert_eq!(
        load(&whole[..180]).warns("hut.obj", "cut off").counts(),
        [1, 0, 0]
    );
    let longer = load([&whole[..], b"END"].concat());
    assert_eq!(longer.warns("hut.obj", "3 bytes after").counts(), [2, 0, 0]);
    assert!(refusal(&binary(b"stl", 9, [0; 2])[..84]).contains("no facets"));
}

#[test]
fn a_damaged_text_facet_costs_only_itself() {
    let text = solid("a", 0);
    let cut = load(&text[..text.rfind("vertex").unwrap() + 9]);
    assert_eq!(cut.warns("hut.obj:13", "cut off").counts(), [1, 0, 0]);
    let bad = load(edit(
        &text,
        "1e0 -1 0\n  vertex 1e0 1",
        "1e0 -1 0\n  vertex oops 1",
    ));
    assert_eq!(bad.warns("hut.obj:6", "facet 1").counts(), [1, 0, 0]);
}

#[test]
fn each_solid_is_an_object() {
    let text = solid("left half", 1) + "solid empty\nendsolid\n" + &solid("", 0);
    let expected = json!([{"id": 0, "name": "left half", "triangles": 1}, {"id": 1, "name": "hut", "triangles": 2}]);
    assert_eq!(report(text)["objects"], expected);
}

#[test]
fn colours_in_both_conventions() {
    let halves = |header: &[u8], words| {
        let loaded = load(binary(header, 2, words));
        [loaded.colour_at(0.5, -0.5), loaded.colour_at(-0.5, 0.5)]
    };
    assert_eq!(halves(b"", [0xfc00, 0x801f]), [RED, BLUE]);
    assert_eq!(
        halves(b"COLOR=\0\xff\0\xff", [0x001f, 0x8000]),
        [RED, GREEN]
    );
    assert_eq!(halves(b"COLOR=\0\xff\0\xff", [0; 2]), [GREEN; 2]);
}
