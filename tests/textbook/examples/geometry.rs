//! Transforms, projections, hidden surfaces, light, curves and displays.

use serde_json::json;

use super::assert_result;
use crate::{assert_near, column, json};

#[test]
fn transforms() {
    let run = json("transform 'translate -1,-1' 'scale 2' 'translate 10,10'");
    assert_result(&run, "matrix", "2 0 8  0 2 8  0 0 1", 0.0);
    assert_result(&run, "inverse", "1/2 0 -4  0 1/2 -4  0 0 1", 0.0);
    let root = f64::sqrt;
    let in_frame = format!(
        "{} {} {}",
        -13.0 / root(3.0),
        1.0 / root(2.0),
        1.0 / root(6.0)
    );
    for (operation, points, images, tolerance) in [
        ("rotate 45", "2,2 4,2", "(0, 2.8284) (1.4142, 4.2426)", 5e-5),
        (
            "rotate 90 about 5,4",
            "5,5 7,3 3,3",
            "(4,4) (6,6) (6,2)",
            0.0,
        ),
        (
            "reflect in y = 3x + 4",
            "2,3 6,3 4,8",
            "(-2.2, 4.4) (-5.4, 6.8) (-0.8, 9.6)",
            1e-12,
        ),
        ("reflect through 0,4 1,7", "2,3", "(-2.2, 4.4)", 1e-12),
        ("reflect in 1,1", "2,3", "(0,-1)", 0.0),
        ("shear 1/2,0 about 0,-1", "0,0 1,1", "(1/2,0) (2,1)", 0.0),
        ("scale 2,3 about 1,1", "2,2", "(3,4)", 0.0),
        ("frame 1,1 axes 0,2 -1,0", "3,4", "(3,-2)", 0.0),
        ("rotate 120 axis 1,1,1", "1,2,3", "(3,1,2)", 1e-12),
        ("reflect in x+y+z=3", "0,0,0", "(2,2,2)", 1e-12),
        (
            "reflect through 3,0,0 0,3,0 0,0,3",
            "0,0,0",
            "(2,2,2)",
            1e-12,
        ),
        ("shear 0,2,0,3,0,0 about 0,0,1", "1,1,2", "(3,4,2)", 0.0),
        ("align 1,1,1", "1,1,1", &format!("0 0 {}", root(3.0)), 1e-12),
        (
            "frame 5,6,-2 axes 1,1,-1 0,1,1 2,-1,1",
            "1,2,3",
            &in_frame,
            1e-12,
        ),
        ("camera 6,8,7.5 up z", "3,1,-1", "(2.76, 8.68, 7.7)", 1e-12),
    ] {
        let run = json(&format!("transform '{operation}' --points '{points}'"));
        assert_result(&run, "points", images, tolerance);
    }
}

#[test]
fn viewports() {
    let input = "viewport --window 100,100,300,300 --points 200,200";
    assert_result(
        &json(&format!("{input} --viewport 50,50,150,150")),
        "points",
        "100,100",
        0.0,
    );
    let device = format!("{input} --viewport 0,0,1/2,1/2 --device 641x481");
    assert_result(&json(&device), "pixels", "160,120", 0.0);
    assert_result(
        &json(&format!("{device} --y-down")),
        "pixels",
        "160,360",
        0.0,
    );
}

#[test]
fn parallel_projections() {
    let isometric = json("project -a isometric");
    assert_result(&isometric, "turn", "45", 1e-9);
    assert_result(&isometric, "tilt", "35.264", 5e-4);
    assert_result(&isometric, "foreshortening", "0.8165 0.8165 0.8165", 5e-5);
    for (flags, lengths) in [
        ("dimetric", "0.9354 0.9354 0.5"),
        ("trimetric", "0.9354 0.7071 0.7906"),
        ("cavalier", "1 1 1"),
        ("cabinet", "1 1 0.5"),
    ] {
        assert_result(
            &json(&format!("project -a {flags}")),
            "foreshortening",
            lengths,
            5e-5,
        );
    }
    for (flags, image) in [
        ("--direction 2,3,4", "-0.5, 0.75, 0"),
        ("--view top", "3,-7,0"),
        ("--view right", "-7,6,0"),
        ("-a cabinet --angle 90", "3,9.5,0"),
    ] {
        assert_result(
            &json(&format!("project --points 3,6,7 {flags}")),
            "points",
            image,
            0.0,
        );
    }
}

#[test]
fn perspective_and_vanishing_points() {
    let one = json("project --centre 0,0,0 --plane z=2 --points 3,6,4");
    assert_result(&one, "points", "1.5,3,2", 0.0);
    assert_eq!(
        one["result"]["vanishing_points"],
        json!([null, null, [0, 0, 2]])
    );
    let three = json("project --centre 0,0,0 --plane x+y/2+z=1 --vanishing 1,-2,0");
    assert_eq!(
        three["result"]["vanishing_points"],
        json!([[1, 0, 0], [0, 2, 0], [0, 0, 1], null])
    );
}

#[test]
fn the_faces_of_a_tetrahedron() {
    let run = json(
        "back-face --points '1,1,1 3,1,1 2,1,3 2,2,2' --faces ABC,ABD,ACD,BCD --solid --eye 2,3,4",
    );
    assert_eq!(
        run["result"],
        json!({"front": ["ACD", "BCD"], "back": ["ABC", "ABD"]})
    );
}

#[test]
fn triangles_that_straddle_each_other_are_split() {
    for nearer in ["larger", "smaller"] {
        let run = json(&format!(
            "depth-sort --polygon '0,7,5 6,7,5 0,1,5' --polygon '0,6,7 0,1,2 5,1,7' --nearer {nearer}"
        ));
        assert_eq!(run["result"]["splits"], 1);
        assert_eq!(run["result"]["order"].as_array().unwrap().len(), 3);
    }
}

#[test]
fn a_depth_grid() {
    let input = "zbuffer --polygon '0,0,1 3,0,1 3,1,1 0,1,1' --polygon '0,0,0 3,0,3 3,2,3 0,2,0'";
    let run = json(input);
    assert_eq!(run["result"]["depths"], json!([[0, 1, 2], [1, 1, 2]]));
    assert_eq!(run["result"]["polygons"][1], json!(["P1", "P1", "P2"]));
    assert_eq!(
        json(&format!("{input} --nearer smaller"))["result"]["depths"][1],
        json!([0, 1, 1])
    );
}

#[test]
fn lighting_terms() {
    // L = (3, 0, 4)/5 at a distance of 5, so f = 1/2, N·L = R·V = 4/5, and (N·H)² = 9/10.
    let input = "light --normal 0,0,2 --light 3,0,4 --attenuation 1,1/5,0 --shininess 2";
    let run = json(input);
    for (term, value) in [
        ("ambient", "0.1"),
        ("diffuse", "0.2"),
        ("specular", "0.128"),
        ("intensity", "0.428"),
    ] {
        assert_result(&run, term, value, 1e-12);
    }
    assert_result(
        &json(&format!("{input} --highlight blinn")),
        "specular",
        "0.18",
        1e-12,
    );
    assert_result(
        &json("light --normal 0,0,1 --light 1,0,-1"),
        "intensity",
        "0.1",
        0.0,
    );
}

#[test]
fn gouraud_misses_a_highlight_and_has_mach_bands() {
    let run = json(
        "light --points '0,0,0 1,0,0 2,0,0' --normals '-3,0,4 3,0,4 1,0,0' --to-light 0,0,1 --pixels 2",
    );
    let vertex = 0.1 + 0.5 * 0.8 + 0.4 * 0.28f64.powi(10);
    assert_near(
        &column(&run, "gouraud"),
        &[vertex, vertex, vertex, (vertex + 0.1) / 2.0, 0.1],
        1e-12,
    );
    assert_near(&column(&run, "phong")[..3], &[vertex, 1.0, vertex], 1e-12);
    assert_eq!(run["result"]["mach_bands"], json!([2]));
    assert_eq!(run["result"]["missed_highlight"], 1);
}

#[test]
fn a_bezier_curve_and_its_joins() {
    let curve = "curve --points '20,20 40,80 80,80 90,50'";
    let run = json(&format!("{curve} --at 1/2 --continue"));
    assert_result(&run, "points", "58.75, 68.75", 0.0);
    assert_result(&run, "continuation", "(90,50) (100,20) (80,-40)", 0.0);
    assert_result(&run, "hermite_tangents", "(60,180) (30,-90)", 0.0);
    for (second, expected) in [
        ("90,50 100,20 80,-40 0,0", json!(["C2", "G2"])),
        ("90,50 100,20 80,-41 0,0", json!(["C1", "G1"])),
        ("90,50 110,-10 10,-190 0,0", json!(["C0", "G2"])),
        ("90,50 80,80 0,0", json!(["C0", "G0"])),
        ("91,50 100,20", json!([null, null])),
    ] {
        let result = &json(&format!("{curve} --join '{second}'"))["result"];
        assert_eq!(
            json!([result["parametric"], result["geometric"]]),
            expected,
            "{second}"
        );
    }
}

#[test]
fn the_other_curves() {
    let hermite = json("curve --points '20,20 90,50' --tangents '60,180 30,-90' --at 1/2");
    assert_result(&hermite, "points", "58.75, 68.75", 0.0);
    assert_result(&hermite, "bezier", "20,20 40,80 80,80 90,50", 0.0);
    for (flags, points) in [
        ("-a interpolating --samples 3", "0,0 0,6 6,6 6,0"),
        ("-a natural --samples 3", "0,0 0,6 6,6 6,0"),
        ("--knots uniform --samples 1", "1,5 5,5"),
        ("--knots open --at 1/2", "3,4.5"),
        ("--knots 0,0,0,1,4,4,4 --at 1", "1.5,6"),
        ("--closed --samples 4", "1,5 5,5 5,1 1,1 1,5"),
    ] {
        assert_result(
            &json(&format!("curve --points '0,0 0,6 6,6 6,0' {flags}")),
            "points",
            points,
            1e-12,
        );
    }
}

#[test]
fn display_arithmetic() {
    let retracing =
        "100x100 --refresh 50 --horizontal-retrace 10 --vertical-retrace 500 --interlaced";
    for (input, name, value, tolerance) in [
        ("1024x1024 --bits 24", "bytes", "3145728", 0.0),
        ("1280x1024 --refresh 60", "pixel_ns", "12.7", 0.05),
        ("1280x1024 --refresh 60", "row_us", "16.3", 0.05),
        ("512x512 --pixel-time 200", "refresh_hz", "19.07", 0.005),
        (
            "800x600 --bits 24 --seconds 600 --fps 25",
            "video_bytes",
            "21600000000",
            0.0,
        ),
        (
            "640x480 --bits 12 --transfer 1e5",
            "load_seconds",
            "36.864",
            1e-12,
        ),
        ("640x480 --screen 16x6", "pixel_size", "1/40 1/80", 1e-15),
        ("640x480", "aspect_ratio", "4/3", 1e-15),
        (retracing, "retrace_share", "1/10", 1e-15),
        (retracing, "pixel_ns", "1800", 0.0),
    ] {
        assert_result(
            &json(&format!("display --resolution {input}")),
            name,
            value,
            tolerance,
        );
    }
}
