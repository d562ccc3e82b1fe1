//! The forms that the steps take.

use serde_json::json;

use crate::common::Folder;
use crate::{json, trace};

const LINE: &str = "line --from 0,0 --to 2,1";

#[test]
fn points_may_be_typed_in_many_ways() {
    let plain = json("clip-polygon --polygon '-1,0 3,0 0,1/2' --window 0,0,2,2");
    for (polygon, window) in [
        ("(−1, 0) (3, 0) (0, 0.5)", "(0, 0) (2, 2)"),
        ("(-1,0),(3,0),(0,5e-1)", "(0, 0, 2, 2)"),
        ("-1, 0; 3, 0; 0, 1/2", "0 0 2 2"),
    ] {
        assert_eq!(
            json(&format!(
                "clip-polygon --polygon '{polygon}' --window '{window}'"
            )),
            plain
        );
    }
    assert_eq!(
        json("line --from '(−3, 4)' --to −3,4")["result"]["pixels"],
        json!([[-3, 4]])
    );
}

#[test]
fn json_has_numbers_as_numbers() {
    let run = json(&format!("{LINE} -a dda"));
    assert_eq!(run["algorithm"], "dda");
    assert_eq!(
        run["steps"][1],
        json!({"k": 1, "x": 1, "y": 0.5, "pixel": [1, 1]})
    );
    assert_eq!(run["result"], json!({"pixels": [[0, 0], [1, 1], [2, 1]]}));
}

#[test]
fn csv_and_markdown_hold_the_same_steps() {
    let text = |flags: &str| trace(&format!("{LINE} -a dda {flags}")).text();
    assert_eq!(
        text("--format csv"),
        "k,x,y,pixel\n0,0,0,\"(0, 0)\"\n1,1,1/2,\"(1, 1)\"\n2,2,1,\"(2, 1)\"\n"
    );
    assert!(text("--format csv --decimal").contains("\n1,1,0.5,"));
    let markdown = text("--format markdown");
    assert!(
        markdown.contains("| k | x | y | pixel |\n| --: | --: | --: | --- |\n"),
        "{markdown}"
    );
    assert!(markdown.contains("| 1 | 1 | 1/2 | (1, 1) |"));
    assert!(
        text("-a midpoint --format csv")
            .starts_with("algorithm,k,x,y,pixel,midpoint,decision,move\ndda,")
    );
}

#[test]
fn several_algorithms_are_compared() {
    let both = json(&format!("{LINE} -a bresenham,midpoint"));
    let expected = json!([
        {"part": [1, 0], "given_by": ["midpoint"]},
        {"part": [1, 1], "given_by": ["bresenham"]},
    ]);
    assert_eq!(both["differences"], expected);
    assert_eq!(both["runs"][1], json(&format!("{LINE} -a midpoint")));
    assert!(
        trace(&format!("{LINE} -a dda -a parallel"))
            .text()
            .ends_with("All give the same pixels\n")
    );

    let some = trace("clip-line --from 0,0 --to 9,9 --window-polygon '1,0 4,0 1,4' -a all --json");
    assert_eq!(some.json()["runs"].as_array().unwrap().len(), 2);
    assert!(some.stderr.contains("liang-barsky is left out"));
}

#[test]
fn fractions_that_overflow_are_owned_up_to() {
    let clipped = |from: &str| {
        trace(&format!(
            "clip-line --from {from} --to 1e15,7 --window 0,0,3,3"
        ))
        .text()
    };
    assert!(clipped("-1e-30,1/7").contains("overflowed and were rounded"));
    assert!(!clipped("-1,1/7").contains("rounded"));
}

#[test]
fn a_plot_has_a_square_for_each_pixel_so_far() {
    let folder = Folder::new();
    let squares = |flags: &str| {
        folder
            .run(&format!(
                "trace line --from 0,0 --to 9,4 --plot a.svg {flags}"
            ))
            .succeeds();
        let svg = String::from_utf8(folder.read("a.svg")).unwrap();
        assert!(
            svg.contains(">Line from (0, 0) to (9, 4): bresenham</text>")
                && svg.ends_with("</svg>\n")
        );
        // Those of earlier steps, and that of this step.
        svg.matches("#61a8d0").count() + svg.matches("#e56eb8").count()
    };
    assert_eq!(
        ["--plot-step 0", "--plot-step 3", ""].map(squares),
        [1, 4, 10]
    );
}

#[test]
fn a_png_plot_has_y_up() {
    let folder = Folder::new();
    folder
        .run("trace fill --polygon '0,0 12,0 0,12' --plot a.png --plot-size 600x400")
        .succeeds();
    let picture = folder.picture("a.png");
    assert_eq!(picture.dimensions(), (600, 400));
    let is_blue = |x, y| picture[(x, y)][2].saturating_sub(picture[(x, y)][0]) > 60;
    let blue = |left: u32, top: u32| {
        (0..150 * 150)
            .filter(|k| is_blue(left + k % 150, top + k / 150))
            .count()
    };
    let (bottom_left, top_right) = (blue(150, 200), blue(320, 30));
    assert!(
        bottom_left > 5000 && top_right == 0,
        "{bottom_left} {top_right}"
    );
}

#[test]
fn odd_input_still_plots() {
    let folder = Folder::new();
    for arguments in [
        "line --from 0,0 --to 0,0 -a all",
        "line --from 2147483647,-2147483648 --to 2147483640,-2147483645",
        "circle --radius 0 -a all",
        "circle --radius 3000",
        "circle --radius 3 --plot-size 1x1",
        "ellipse --radii 0,5 -a all",
        "clip-line --from 1,1 --to 1,1 --window 0,0,1e15,1e-15 -a all",
        "clip-polygon --polygon '0,0 9,0 0,9' --window 1,1,2,2 --exterior",
        "clip-polygon --polygon '5,5 9,5 5,9' --window 1,1,2,2 -a all",
        "fill --polygon '0,0 1,0 2,0'",
        "transform scale 0",
        "zbuffer --polygon '0,0,0 1,0,0 0,0,1'",
        "project --centre 0,0,0 --plane y=1 -a all",
        "curve --points '1,1 1,1' -a all",
        "light --normal 0,0,1 --to-light 0,0,-1 --ka 0",
        "circle --radius 0 --symmetry --start right",
        "clip-circle --radius 0 --window 0,0,1,1",
        "ellipse --foci '0,0 0,0' --through 0,1/9",
        "curve --polynomial 1,1 --polynomial 1,1",
        "curve --points '1,1 1,1' --order 1 --equation",
        "abuffer --polygon '5,5,0 6,5,0 5,6,0' --mask 1x1",
        "in-between --from 1,1 --to '1,1 1,1' --frames 0",
        "fractal --copies 1 --scale 1/2 --depth 0",
    ] {
        for step in ["", "--plot-step 1"] {
            folder
                .run(&format!("trace {arguments} --plot a.svg {step}"))
                .succeeds();
            let svg = String::from_utf8(folder.read("a.svg")).unwrap();
            assert!(!svg.contains("NaN") && !svg.contains("inf"), "{arguments}");
        }
    }
}
