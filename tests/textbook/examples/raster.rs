//! Lines, circles, ellipses, clipping and fills.

use serde_json::{Value, json};

use super::{assert_column, assert_result, typed};
use crate::{assert_near, column, json, numbers, trace};

fn heights(run: &Value) -> Vec<f64> {
    numbers(&run["result"]["pixels"])
        .into_iter()
        .skip(1)
        .step_by(2)
        .collect()
}

#[test]
fn dda_lines() {
    for (line, pixels) in [
        (
            "--from 0,0 --to 4,6 -a dda",
            "(0,0) (1,1) (1,2) (2,3) (3,4) (3,5) (4,6)",
        ),
        (
            "--from 3,7 --to 8,3 -a dda",
            "(3,7) (4,6) (5,5) (6,5) (7,4) (8,3)",
        ),
        (
            "--from 0,5 --to 7,0 -a dda",
            "(0,5) (1,4) (2,4) (3,3) (4,2) (5,1) (6,1) (7,0)",
        ),
        (
            "--from 0,5 --to 7,0 -a midpoint",
            "(0,5) (1,4) (2,4) (3,3) (4,2) (5,1) (6,1) (7,0)",
        ),
        (
            "--from -2,-1 --to 2,1 -a dda",
            "(-2,-1) (-1,-1) (0,0) (1,1) (2,1)",
        ),
    ] {
        assert_result(&json(&format!("line {line}")), "pixels", pixels, 0.0);
    }
}

#[test]
fn a_bresenham_line() {
    let run = json("line --from 20,10 --to 30,18 --algorithm bresenham");
    assert_column(&run, "decision", "6 2 -2 14 10 6 2 -2 14 10");
    assert_eq!(heights(&run), typed("10 11 12 12 13 14 15 16 16 17 18"));
}

#[test]
fn ties_go_by_custom_unless_overridden() {
    for (flags, decisions, ys) in [
        ("-a bresenham", "0 -4 0 -4", "1 2 2 3 3"),
        ("-a midpoint", "0 4 0 4", "1 1 2 2 3"),
        ("-a bresenham --tie straight", "0 4 0 4", "1 1 2 2 3"),
        ("-a midpoint --tie diagonal", "0 -4 0 -4", "1 2 2 3 3"),
    ] {
        let run = json(&format!("line --from 1,1 --to 5,3 {flags}"));
        assert_column(&run, "decision", decisions);
        assert_eq!(heights(&run), typed(ys), "{flags}");
    }
}

#[test]
fn circles() {
    let ten = "(1,10) (2,10) (3,10) (4,9) (5,9) (6,8) (7,7)";
    for (radius, algorithm, decisions, walk) in [
        (10, "midpoint", "-9 -6 -1 6 -3 8 5", ten),
        (10, "second-order", "-9 -6 -1 6 -3 8 5", ten),
        (10, "bresenham", "-17 -11 -1 13 -5 17 11", ten),
        (
            8,
            "midpoint",
            "-7 -4 1 -6 3 2",
            "(1,8) (2,8) (3,7) (4,7) (5,6) (6,5)",
        ),
        (4, "midpoint", "-3 0 -1", "(1,4) (2,3) (3,3)"),
    ] {
        let run = json(&format!("circle --radius {radius} -a {algorithm}"));
        assert_column(&run, "decision", decisions);
        assert_column(&run, "pixel", walk);
        assert_eq!(run["result"]["pixels"][0], json!([0, radius]));
    }
}

#[test]
fn a_midpoint_ellipse() {
    for algorithm in ["midpoint", "second-order"] {
        let run = json(&format!("ellipse --radii 8,6 -a {algorithm}"));
        assert_column(
            &run,
            "decision",
            "-332 -224 -44 208 -108 288 244 -23 361 297",
        );
        assert_column(
            &run,
            "pixel",
            "(1,6) (2,6) (3,6) (4,5) (5,5) (6,4) (7,3) (8,2) (8,1) (8,0)",
        );
        assert_eq!(run["result"]["pixels"][0], json!([0, 6]));
        assert_eq!(
            [&run["steps"][6]["table"], &run["steps"][7]["table"]],
            ["Region 1", "Region 2"]
        );
    }
}

#[test]
fn clipped_lines() {
    for (input, range, ends) in [
        (
            "--from -2,-2 --to 11,7 --window 1,3,8,8",
            "5/9 10/13",
            "(47/9, 3) (8, 64/13)",
        ),
        (
            "--from -50,-120 --to 60,130 --window -100,-80,100,80",
            "4/25 4/5",
            "(-162/5, -80) (38, 80)",
        ),
        (
            "--from 10,30 --to 80,90 --window 20,20,90,70",
            "1/7 2/3",
            "(20, 270/7) (170/3, 70)",
        ),
        (
            "--from 120,5 --to 180,30 --window 100,10,160,40",
            "1/5 2/3",
            "(132, 10) (160, 65/3)",
        ),
    ] {
        let all = json(&format!("clip-line {input} -a all"));
        assert_eq!(all["runs"].as_array().unwrap().len(), 5);
        for run in all["runs"].as_array().unwrap() {
            assert_result(
                run,
                "segments",
                ends,
                run["result"]["tolerance"].as_f64().unwrap_or(1e-12),
            );
            if ["liang-barsky", "cyrus-beck"].contains(&run["algorithm"].as_str().unwrap()) {
                let found = ["t_enter", "t_leave"].map(|name| column(run, name)[3]);
                assert_near(&found, &typed(range), 1e-12);
            }
        }
        assert!(
            trace(&format!("clip-line {input}"))
                .text()
                .contains(&format!("segments: {ends}"))
        );
    }
}

#[test]
fn other_windows_and_the_exterior() {
    let notched = "--window-polygon '0,0 6,0 6,4 3,1 0,4' --from -1,3 --to 7,3";
    for (input, segments) in [
        (
            "--from -1,-1,-1 --to 3,3,7 --window 0,0,0,2,2,2",
            "(0,0,1) (1/2,1/2,2)",
        ),
        (
            "--from -1,1 --to 5,1 --window-polygon '0,0 4,0 0,4'",
            "(0,1) (3,1)",
        ),
        (notched, "(0,3) (1,3) (5,3) (6,3)"),
        (
            &format!("{notched} --exterior"),
            "(-1,3) (0,3) (1,3) (5,3) (6,3) (7,3)",
        ),
    ] {
        assert_result(
            &json(&format!("clip-line {input}")),
            "segments",
            segments,
            1e-12,
        );
    }
}

#[test]
fn a_concave_polygon_falls_into_pieces() {
    let input = "clip-polygon --polygon '1,1 7,1 7,7 4,2 1,7' --window 0,4,8,8";
    let count = |flags: &str| {
        json(&format!("{input} {flags}"))["result"]["polygons"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!(
        [count(""), count("--split"), count("-a weiler-atherton")],
        [1, 2, 2]
    );
    assert_eq!(
        json(&format!("{input} --split -a all"))["differences"],
        json!([])
    );
}

#[test]
fn fills() {
    let square = "fill --polygon '0,0 3,0 3,2 0,2'";
    assert_result(&json(square), "pixels", "0,0 1,0 2,0 0,1 1,1 2,1", 0.0);
    assert_result(
        &json(&format!("{square} --by columns")),
        "pixels",
        "0,0 0,1 1,0 1,1 2,0 2,1",
        0.0,
    );
    let diamond = |flags: &str| {
        let run = json(&format!("fill --polygon '2,0 4,2 2,4 0,2' {flags}"));
        run["result"]["pixels"].as_array().unwrap().len()
    };
    // Eight neighbours slip through the outline, and fill all of the 7 by 7 canvas but its 8 pixels.
    assert_eq!(
        ["-a boundary", "-a flood --seed 2,2", "-a flood --connect 8"].map(diamond),
        [5, 5, 41]
    );
}
