//! Vertices, corners, polygons, lines and points.

use std::fmt::Write;

use crate::support::*;

#[test]
fn a_fourth_number_is_ignored() {
    for weight in ["2", "0", "-1"] {
        let loaded = load(SQUARE.replace('\n', &format!(" {weight}\n")) + "f 1 2 3 4\n");
        let bounds = loaded.has_no_warnings().model.scene.bounds();
        assert_eq!(bounds, [[-1.0, -1.0, 0.0], [1.0, 1.0, 0.0]]);
    }
}

#[test]
fn vertex_colours_run_to_1_or_to_255() {
    let colours = [
        ("1 0.2 0", [255, 51, 0]),
        ("255 51 0", [255, 51, 0]),
        ("1 0.2 0 0.5", [255, 51, 0]),
        ("255 1 0 255", [255, 1, 0]),
        ("1.01 0 -0.01", RED),
    ];
    for (written, colour) in colours {
        let loaded = load(SQUARE.replace('\n', &format!(" {written}\n")) + "f 1 2 3 4\n");
        assert_eq!(
            loaded.has_no_warnings().colour_at(0.0, 0.0),
            colour,
            "{written}"
        );
    }
}

#[test]
fn vertices_without_a_colour_are_white() {
    let loaded = load(
        "v -1 -1 0\nv 0 -1 0\nv -1 1 0\n\
         v 0 -1 0 0 255 0\nv 1 -1 0 0 255 0\nv 0 1 0 0 255 0\n\
         v 1 -1 0\nv 2 -1 0\nv 1 1 0\n\
         f 1 2 3\nf 4 5 6\nf 7 8 9\n",
    );
    let colours = [-0.8, 0.2, 1.2].map(|x| loaded.colour_at(x, -0.5));
    assert_eq!(colours, [WHITE, GREEN, WHITE]);
}

#[test]
fn negative_indices_count_back_from_their_own_line() {
    let obj = edit(
        OBJ,
        "1/1/1 2/2/1 3/3/1 4/4/1",
        "-5/-4/-1 2/-3/1 -3/3/-1 -2/-1/-1",
    );
    let obj = edit(&obj, "f 4 3 5", "f -2 -3 -1\nv 9 9 9\nvt 9 9\nvn 1 0 0");
    assert_hut(&hut(obj, MTL));
}

#[test]
fn empty_slots_and_indices_written_as_floats() {
    for face in [
        "f 4// 3// 5//",
        "f 4/ 3/ 5/",
        "f 4/0/0 3/0/0 5/0/0",
        "f 4.0 3.0 5.000",
    ] {
        assert_hut(&hut(edit(OBJ, "f 4 3 5", face), MTL));
    }
}

#[test]
fn faces_of_every_form_share_a_group() {
    // Bare faces come before and after the textured one, out of sight.
    let bare = "f 6 7 8\nf 6//1 7//1 8//1\nf 6/2 7/3 8/4\n";
    let obj = edit(
        OBJ,
        "usemtl wall\n",
        &format!("v 5 0 0\nv 6 0 0\nv 5 1 0\nusemtl wall\n{bare}"),
    );
    let loaded = open(&hut(
        edit(&obj, "usemtl roof", &format!("{bare}usemtl roof")),
        MTL,
    ));
    assert_eq!(loaded.has_no_warnings().counts(), [9, 0, 0]);
    assert!(loaded.looks_like(&open(&hut(OBJ, MTL))));
}

#[test]
fn each_corner_keeps_what_it_has() {
    let mixed = open(&hut(edit(OBJ, "1/1/1 2/2/1 3/3/1", "1//1 2/2 3/3/1"), MTL));
    let spelt_out = open(&hut(
        edit(OBJ, "f 1/1/1 2/2/1", "vn 0 0 1\nf 1/1/1 2/2/2"),
        MTL,
    ));
    assert!(mixed.has_no_warnings().looks_like(&spelt_out));
    assert!(!mixed.looks_like(&open(&hut(OBJ, MTL))));
}

#[test]
fn vt_has_one_to_three_numbers() {
    let obj = edit(&edit(OBJ, "vt 1.0 0.0", "vt 1"), "vt 1.0 1.0", "vt 1 1 0.5");
    assert_hut(&hut(obj, MTL));
}

#[test]
fn a_vt_or_vn_out_of_range_counts_as_absent() {
    for face in ["f 4/9 3/9 5/9", "f 4//2 3//2 5//2", "f 4/-5/-2 3 5"] {
        let loaded = open(&hut(edit(OBJ, "f 4 3 5", face), MTL));
        loaded.warns("hut.obj:15", "counts as absent").is_the_hut();
    }
}

#[test]
fn a_face_may_come_before_its_vertices() {
    let (vertices, faces) = OBJ.split_at(OBJ.find("usemtl").unwrap());
    assert_hut(&hut(format!("{faces}g later\n{vertices}"), MTL));
}

#[test]
fn a_concave_face_keeps_its_notch_from_any_corner_and_in_any_plane() {
    // A square of area 4 with a notch of area 1.5.
    let outline = [
        (-1.0, -1.0),
        (0.0, 0.5),
        (1.0, -1.0),
        (1.0, 1.0),
        (-1.0, 1.0),
    ];
    let planes: [fn(f64, f64) -> [f64; 3]; 4] = [
        |a, b| [a, b, 0.0],
        |a, b| [3.0, b, a],
        |a, b| [a, -2.0, b],
        |a, b| [0.6 * a, b, 0.8 * a],
    ];
    for place in planes {
        for first in 0..5 {
            let mut obj = String::new();
            for (a, b) in outline.into_iter().cycle().skip(first).take(5) {
                let [x, y, z] = place(a, b);
                writeln!(obj, "v {x} {y} {z}").unwrap();
            }
            let report = alone(obj + "f 1 2 3 4 5\n")
                .run("info hut.obj --json")
                .json();
            assert!(
                (report["area"].as_f64().unwrap() - 2.5).abs() < 1e-6,
                "{report}"
            );
        }
    }
}

#[test]
fn a_polyline_gives_every_segment_and_is_not_filled() {
    let loaded = load(format!("{SQUARE}vt 0 0\nl 1/1 2/1 3/1 4/1 1/1\nl 1 2 3\n"));
    assert_eq!(loaded.has_no_warnings().counts(), [0, 6, 0]);
    assert_eq!(loaded.quarters(), [BACKGROUND; 4]);
}

#[test]
fn a_very_long_polyline_loses_no_segment() {
    let loaded = load(format!("{SQUARE}l{}\n", " 1 2 3".repeat(50_000)));
    assert_eq!(loaded.has_no_warnings().counts(), [0, 149_999, 0]);
}

#[test]
fn points_and_vertices_alone() {
    assert_eq!(load(format!("{SQUARE}p 1 2\np -1\n")).counts(), [0, 0, 3]);
    assert_eq!(load(SQUARE).has_no_warnings().counts(), [0, 0, 4]);
    assert_eq!(load(SQUARE.repeat(2500)).counts(), [0, 0, 10_000]);
    assert_eq!(
        load(format!("{SQUARE}f 1 2 3\nl 1 4\np 4\n")).counts(),
        [1, 1, 1]
    );
}

#[test]
fn a_survey_keeps_its_millimetres() {
    // At this distance, f32 steps by half a metre. The unused vertex must not move the centre.
    let obj = "v 0 0 0\nv 431000.001 6250000.001 12\nv 431000.005 6250000.001 12\n\
               v 431000.001 6250000.004 12\nf 2 3 4\n";
    let report = alone(obj).run("info hut.obj --json").json();
    assert!(
        (report["area"].as_f64().unwrap() / 6e-6 - 1.0).abs() < 1e-5,
        "{report}"
    );
    assert_eq!(report["bounds"]["min"][1], 6_250_000.001);
}

#[test]
fn statements_that_change_no_picture_are_passed_over() {
    let extra = "o hut\ng a b\ng\nmg 1 0.5\nvp 0.5\nlod 3\ncsh echo\ncall other.obj\n";
    assert_hut(&hut(format!("{extra}{OBJ}"), MTL));
}

#[test]
fn free_form_surfaces_get_a_warning() {
    let loaded = load(format!(
        "{SQUARE}f 1 2 3\ncstype bezier\ndeg 1 1\nsurf 0 1 0 1 1 2 4 3\nend\n"
    ));
    loaded.warns("hut.obj:8", "free-form");
}

#[test]
fn as_many_vt_or_vn_as_v_need_no_citing() {
    let head = format!(
        "mtllib hut.mtl\nusemtl wall\n{SQUARE}vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n{}",
        "vn 0 0.6 0.8\n".repeat(4)
    );
    let with = |face: &str| open(&hut(format!("{head}{face}\n"), MTL));
    assert!(with("f 1 2 3 4").looks_like(&with("f 1/1/1 2/2/2 3/3/3 4/4/4")));
    assert_ne!(with("vt 0 0\nf 1 2 3 4").quarters(), BRICKS);
}

#[test]
fn zbrush_colours_go_to_the_vertices_in_order() {
    let painted = load(format!(
        "{SQUARE}#MRGB ffff00000000ff00\n#MRGB ff0000FF\n# End of MRGB block\nf 1 2 3 4\n"
    ));
    let twin = load("v -1 -1 0 1 0 0\nv 1 -1 0 0 1 0\nv 1 1 0 0 0 1\nv -1 1 0\nf 1 2 3 4\n");
    assert!(painted.has_no_warnings().looks_like(&twin));
}
