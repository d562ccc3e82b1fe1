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
fn a_flag_that_would_have_no_effect() {
    assert_refused(&[
        (
            "project -a isometric --turn -45",
            "--turn means nothing to isometric; it is for trimetric",
        ),
        ("project --angle 45", "it is for cavalier, cabinet"),
        ("line --from 0,0 --to 2,1 -a dda --tie straight", "--tie"),
        ("fill --polygon '0,0 4,0 0,4' --seed 1,1", "--seed"),
        (
            "clip-line --from 0,0 --to 2,1 --window 0,0,1,1 --normals outward",
            "--normals",
        ),
        (
            "curve --points '0,0 1,1 2,0' -a bezier --order 4",
            "order 3",
        ),
        (
            "light --normal 0,0,1 --to-light 0,0,1 --pixels 4",
            "--pixels",
        ),
        (
            "light --normal 0,0,1 --to-light 0,0,1 --attenuation 1,1,0",
            "no distance",
        ),
    ]);
    trace("project -a isometric,trimetric --turn -45°").succeeds();
}

#[test]
fn the_rest_of_the_syllabus() {
    assert_refused(&[
        ("ellipse --foci '0,0 4,0' --through 2,0", "between the foci"),
        (
            "ellipse --foci '0,0 4,4' --through 0,3 -a midpoint",
            "only polar",
        ),
        ("curve --polynomial t,t", "twice"),
        (
            "curve --polynomial 't,1/t' --polynomial t,t",
            "not a polynomial",
        ),
        (
            "curve --polynomial 't,(t^9)^9' --polynomial t,t",
            "degree 12",
        ),
        ("curve --points '0,0 1,1,1'", "as many numbers"),
        (
            "curve --points '0,0,0 1,1,1' --tangents '0,1 1,0'",
            "takes 3",
        ),
        ("transform align 0,0,0 1,1,1 2,2,2", "in a line"),
        (
            "clip-line --from 0,0 --to 2,1 --window 0,0,1,1 --outcode-bits ttrl",
            "each side once",
        ),
        (
            "clip-line --from 0.5,0 --to 2,1 --window 0,0,1,1 -a midpoint --whole-pixels",
            "not a whole",
        ),
        (
            "abuffer --polygon '0,0,0 1,0,0 0,1,0' --opacities 2",
            "from 0 to 1",
        ),
        ("antialias --values '1,1 1,1' --samples 3", "3 rows of 3"),
        ("fractal --copies 4 --scale 3", "between 0 and 1"),
        ("display --ppi 100", "one of --screen"),
    ]);
}

#[test]
#[cfg(target_os = "linux")]
fn too_little_memory_is_an_error() {
    let folder = Folder::new();
    folder.write("a.toml", "version = 1\nsize = [6000, 6000]");
    for line in [
        "trace line --from 0,0 --to 900000,7",
        "trace fill --polygon '0,0 1400,0 0,1400'",
        "trace circle --radius 3 --plot a.png --plot-size 16384x16384",
        "draw a.toml -o a.png",
    ] {
        let mut shell = std::process::Command::new("sh");
        let script = format!("ulimit -v 262144 && exec \"$0\" {line}");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_rasterlab")]);
        let output = shell.current_dir(folder.path("")).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && said.contains("not enough memory"),
            "{line}: {said}"
        );
    }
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
