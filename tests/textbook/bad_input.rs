//! Bad input is a wrong call, and its message names the cause.

use crate::common::Folder;
use crate::trace;

#[track_caller]
fn assert_refused(cases: &[(&str, &str)]) {
    for (arguments, words) in cases {
        let outcome = trace(arguments);
        assert!(outcome.stdout.is_empty(), "{arguments}");
        outcome.fails(2, words);
    }
}

#[test]
fn numbers_and_points() {
    assert_refused(&[
        ("line --from 1 --to 2,2", "X,Y takes 2"),
        ("line --from 1,x --to 2,2", "not a number"),
        ("line --from nan,0 --to 2,2", "not a number"),
        ("line --from 1/0,0 --to 2,2", "divides by zero"),
        ("line --from 0.5,0 --to 2,2", "not a whole number"),
        ("line --from 0,0 --to 2,2 -a wu", "possible values"),
        ("line --from 0,0 --to 3000000000,0", "overflow"),
        ("circle --radius 5 --centre 2147483647,0", "overflow"),
        (
            "clip-line --from 1e300,0 --to 0,0 --window 0,0,1,1",
            "overflow",
        ),
        (
            "clip-line --from 1e-300,0 --to 0,0 --window 0,0,1,1",
            "overflow",
        ),
        ("fill --polygon '0,0 1e12,0 0,1'", "overflow"),
        (
            &format!("transform {}", "scale 1e15 ".repeat(22)),
            "overflow",
        ),
    ]);
}

#[test]
fn too_much_work() {
    let cases = [
        "line --from -2000000000,0 --to 2000000000,1",
        "circle --radius 2000000000",
        "ellipse --radii 1,9000000",
        "fill --polygon '0,0 9000,0 0,9000'",
        "zbuffer --polygon '0,0,0 9000,0,0 0,9000,0'",
        "zbuffer --polygon '0,0,0 2,0,0 0,2,0' --polygon '9000,9000,0 9002,9000,0 9000,9002,0'",
        "curve --points '0,0 1,1' --samples 4000000000",
        "light --points '0,0,0 1,0,0' --normals '0,0,1 0,0,1' --to-light 0,0,1 --pixels 2000000",
    ];
    assert_refused(&cases.map(|arguments| (arguments, "million steps")));
}

#[test]
fn shapes_in_the_plane() {
    let concave = "--window-polygon '0,0 6,0 6,4 3,1 0,4'";
    assert_refused(&[
        ("circle --radius -3", "cannot be negative"),
        ("ellipse --radii 3,-1", "cannot be negative"),
        ("fill --polygon '0,0 4,4'", "at least 3"),
        (
            "fill --polygon '0,0 4,0 0,4' -a flood --seed 9,9",
            "outside the polygon",
        ),
        (
            "fill --polygon '0,0 4,0 0,4' -a boundary --seed 2,0",
            "on the outline",
        ),
        (
            "clip-polygon --polygon '0,0 4,4' --window 0,0,1,1",
            "at least 3",
        ),
        (
            "clip-polygon --polygon '0,0 4,4 4,0 0,4' --window 0,0,1,1",
            "meets its edge",
        ),
        ("clip-line --from 0,0 --to 1,1 --window 5,5,1,1", "is empty"),
        (
            "clip-line --from 0,0,0 --to 1,1 --window 0,0,1,1",
            "both be X,Y",
        ),
        (
            "clip-line --from 0,0 --to 9,1 --window 0,0,1,1 -a midpoint --tolerance 0",
            "above 0",
        ),
        (
            "clip-line --from 0,0,0 --to 1,1,1 --window 0,0,0,1,1,1 -a midpoint",
            "cohen-sutherland can",
        ),
        (
            &format!("clip-line --from 0,0 --to 1,1 {concave} -a liang-barsky"),
            "cyrus-beck can",
        ),
        (
            &format!("clip-line --from 0,0 --to 1,1 {concave} -a cohen-sutherland"),
            "cyrus-beck can",
        ),
        (
            &format!("clip-polygon --polygon '0,0 4,0 0,4' {concave} -a sutherland-hodgman"),
            "weiler-atherton can",
        ),
        ("curve --points 0,0", "at least 2"),
        (
            "curve --points '0,0 1,1 2,0' --knots 0,0,2,1,3,3",
            "must not decrease",
        ),
        (
            "curve --points '0,0 1,1 2,0' --knots 0,1,2 --degree 2",
            "need 6 knots",
        ),
        (
            "curve --points '0,0 1,1 2,0' --degree 3",
            "more than 3 control points",
        ),
        ("curve --points '0,0 1,1 2,0' --at 2", "off the curve"),
        (
            "curve --points '0,0 1,1 2,0' -a interpolating",
            "needs 4 points",
        ),
        (
            "viewport --window 0,0,1,1 --viewport 0,0,2,2 --device 64x48",
            "within 0,0,1,1",
        ),
    ]);
}

#[test]
fn space_light_and_displays() {
    assert_refused(&[
        ("transform spin 4", "unknown operation"),
        ("transform rotate 30 axis 0,0,0", "no length"),
        ("transform reflect", "`in` and `through`"),
        ("transform reflect in y=x*x", "not a linear equation"),
        ("transform translate 1,2 --points 1,2,3", "X,Y,Z takes 3"),
        ("transform frame 0,0 axes 1,1 2,2", "do not span"),
        ("transform camera 0,5,0", "line of sight"),
        ("project --centre 0,0,5 --points 1,1,5", "eye's plane"),
        ("project --centre 1,1,0", "is on the plane z = 0"),
        ("project --direction 1,1,0", "parallel to the plane"),
        ("project -a dimetric --ratio 2", "at most 1"),
        ("project -a perspective", "needs --centre"),
        ("back-face --polygon '0,0,0 1,1,1 2,2,2'", "no area"),
        (
            "back-face --points '0,0,0 1,0,0 0,1,0' --faces ABD",
            "points end at C",
        ),
        ("depth-sort --polygon '0,0,0 1,0,0 1,1,1 0,1,0'", "not flat"),
        ("zbuffer --polygon '0,0,0 1,0,0'", "at least 3"),
        (
            "light --normal 0,0,0 --light 1,1,1",
            "the normal has no length",
        ),
        (
            "light --normal 0,0,1 --light 0,0,0",
            "to a light has no length",
        ),
        (
            "light --normal 0,0,1 --light 1,1,1 --kd -1",
            "cannot be negative",
        ),
        (
            "light --normal 0,0,1 --light 1,1,1 --attenuation 0,0,0",
            "divides by zero",
        ),
        ("display --resolution 0x480", "above 0"),
        (
            "display --resolution 640x480 --refresh 60 --horizontal-retrace 50",
            "leaves nothing",
        ),
    ]);
}

#[test]
fn a_refused_run_leaves_an_old_plot_alone() {
    let folder = Folder::new();
    folder.write("plot.svg", "old");
    folder
        .run("trace circle --radius -1 --plot plot.svg")
        .fails(2, "negative");
    folder
        .run("trace circle --radius 1 --plot plot.pdf")
        .fails(2, ".svg or .png");
    folder
        .run("trace circle --radius 1 --plot no/plot.png")
        .fails(1, "plot.png");
    assert_eq!(
        (folder.files(), folder.read("plot.svg")),
        (vec!["plot.svg".into()], b"old".into())
    );
}
