//! The lessons' own algorithms, each against another route to its answer.

use std::collections::BTreeSet;

use geo::{Area, BooleanOps};
use glam::DVec3;
use rasterlab::draw::Drawing;
use rasterlab::textbook::circle::Circle;
use rasterlab::textbook::ellipse::Ellipse;
use rasterlab::textbook::{Number, Pixel, Point3, Steps, Untraced, Value, Volume, clip_line};

use crate::{assert_near, column, json, numbers};

fn result(arguments: &str, key: &str) -> Vec<f64> {
    numbers(&json(arguments)["result"][key])
}

fn pixels(arguments: &str) -> BTreeSet<[i32; 2]> {
    result(arguments, "pixels")
        .chunks(2)
        .map(|at| [at[0] as i32, at[1] as i32])
        .collect()
}

fn decisions(steps: &Steps) -> Vec<Value> {
    steps.column("decision").cloned().collect()
}

#[test]
fn second_differences_give_bresenhams_own_decisions() {
    for radius in 0..60 {
        let (circle, mut plain, mut second) = (
            Circle::new(Pixel::new(0, 0), radius).unwrap(),
            Steps::new(),
            Steps::new(),
        );
        circle.bresenham(&mut plain, |_| {});
        circle.bresenham_second_order(&mut second, |_| {});
        assert_eq!(decisions(&plain), decisions(&second));
    }
}

#[test]
fn the_two_region_ellipse_sums_its_candidates_errors_and_has_no_gaps() {
    for (a, b) in (0..24).flat_map(|a| (0..24).map(move |b| (a, b))) {
        let (mut steps, mut walk) = (Steps::new(), Vec::new());
        let ellipse = Ellipse::new(Pixel::new(0, 0), a, b).unwrap();
        ellipse.bresenham_regions(&mut steps, |at| {
            walk.extend((at.x >= 0 && at.y >= 0).then_some(at))
        });
        assert_eq!(
            [walk[0], walk[walk.len() - 1]],
            [Pixel::new(0, b), Pixel::new(a, 0)]
        );
        let f = |x: i32, y: i32| b * b * x * x + a * a * y * y - a * a * b * b;
        let shallow = steps.tables()[0].rows.len();
        for (k, (decision, &Pixel { x, y })) in decisions(&steps).into_iter().zip(&walk).enumerate()
        {
            let straight = if k < shallow {
                f(x + 1, y)
            } else {
                f(x, y - 1)
            };
            assert_eq!(decision, Value::Number((straight + f(x + 1, y - 1)).into()));
        }
        for pair in walk.windows(2) {
            let (Pixel { x, y }, step) = (pair[1], pair[1] - pair[0]);
            assert!([[1, 0], [1, -1], [0, -1]].contains(&step.to_array()));
            assert!(
                f((x - 1).max(0), (y - 1).max(0)) <= 0 && f(x + 1, y + 1) >= 0,
                "{a} by {b}"
            );
        }
    }
}

#[test]
fn a_walk_from_the_right_and_its_symmetric_points_make_the_same_circle() {
    let (top, run) = (
        pixels("circle --radius 10 --centre 2,3"),
        "circle --radius 10 --centre 2,3 --start right --symmetry",
    );
    assert_eq!(pixels(run), top);
    let run = json(run);
    assert_eq!(column(&run, "pixel")[..4], [12.0, 4.0, 12.0, 5.0]);
    let rows = run["steps"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|row| row.as_object().unwrap());
    let images = rows
        .filter(|(key, _)| key.starts_with('('))
        .map(|(_, at)| [0, 1].map(|axis| numbers(at)[axis] as i32));
    assert_eq!(BTreeSet::from_iter(images), top);

    // f(a - 1/2, 1), f(a - 1/2, 2) and f(a - 1/2, 3).
    let ellipse = json("ellipse --radii 8,6 --start right");
    assert_eq!(
        column(&ellipse, "decision")[..3],
        [1.0, 2.0, 3.0].map(|y| 36.0 * 7.5 * 7.5 + 64.0 * y * y - 2304.0)
    );
}

#[test]
fn an_ellipse_from_foci_keeps_the_sum_of_distances() {
    assert_eq!(
        pixels("ellipse --foci '1,-2 1,6' --through 4,2"),
        pixels("ellipse --radii 3,5 --centre 1,2")
    );
    // √(x² + y²) + √((x - 6)² + (y - 8)²) = 14, squared twice and divided by 4.
    let tilted = "ellipse --foci '0,0 6,8' --through 6,0";
    assert_eq!(
        json(tilted)["result"]["equation"],
        "40x² + 33y² - 24xy - 144x - 192y - 576 = 0"
    );
    let all = pixels(tilted);
    assert!(all.len() > 25);
    for [x, y] in all.into_iter().map(|at| at.map(f64::from)) {
        assert!((x.hypot(y) + (x - 6.0).hypot(y - 8.0) - 14.0).abs() <= 2.0_f64.sqrt());
    }
}

#[test]
fn liang_barsky_in_space_agrees_with_outcodes() {
    let (mut random, mut hits) = (fastrand::Rng::with_seed(1), 0);
    let corner = |at: i32| Point3::from([Number::from(at); 3]);
    let volume = Volume::new(corner(-2), corner(2)).unwrap();
    for _ in 0..2000 {
        let segment = [(); 2].map(|()| Point3::<Number>::ZERO.map(|_| random.i32(-4..=4).into()));
        let inside = clip_line::liang_barsky_3d(segment, &volume, &mut Untraced);
        assert_eq!(
            inside,
            clip_line::cohen_sutherland_3d(segment, &volume, &mut Untraced)
        );
        hits += usize::from(inside.is_some());
    }
    assert!((500..1500).contains(&hits));
}

#[test]
fn subdivision_on_whole_pixels_is_short_and_near() {
    let run = json(
        "clip-line --from 120,5 --to 180,30 --window 100,10,160,40 -a midpoint --whole-pixels",
    );
    assert_eq!(
        numbers(&run["result"]["segments"]),
        [130.0, 10.0, 160.0, 22.0]
    );
    assert_eq!(run["steps"].as_array().unwrap().len(), 10);
    for seed in 0..8 {
        let [exact, whole] = ["liang-barsky", "midpoint --whole-pixels"]
            .map(|how| result(&format!("clip-line --exercise {seed} -a {how}"), "segments"));
        assert!(whole.iter().all(|at| at.fract() == 0.0));
        // The ends may slide along a shallow line, but not off it.
        let along = glam::DVec2::new(exact[2] - exact[0], exact[3] - exact[1]).normalize();
        assert!(
            whole.len() == 4
                && whole.chunks(2).all(|at| along
                    .perp_dot([at[0] - exact[0], at[1] - exact[1]].into())
                    .abs()
                    < 1.5)
        );
    }
}

#[test]
fn the_pipeline_leaves_the_area_that_geo_does() {
    let polygon =
        |at: &[f64]| geo::Polygon::new(at.chunks(2).map(|at| (at[0], at[1])).collect(), Vec::new());
    let subject = polygon(&[1.0, 1.0, 7.0, 1.0, 7.0, 7.0, 4.0, 2.0, 1.0, 7.0]);
    for [a, b, c, d] in [
        [0.0, 4.0, 8.0, 8.0],
        [2.0, 0.0, 6.0, 5.0],
        [0.0, 0.0, 9.0, 9.0],
        [8.0, 0.0, 9.0, 9.0],
    ] {
        let run = format!(
            "clip-polygon --polygon '1,1 7,1 7,7 4,2 1,7' --window {a},{b},{c},{d} --pipeline"
        );
        let expected = subject
            .intersection(&polygon(&[a, b, c, b, c, d, a, d]))
            .unsigned_area();
        assert_near(
            &[polygon(&result(&run, "polygons")).unsigned_area()],
            &[expected],
            1e-6,
        );
    }
    let run = json("clip-polygon --polygon '1,1 2,1 1,2' --window 0,0,3,3 --pipeline");
    assert_eq!(column(&run, "clipper")[..6], [1.0, 1.0, 2.0, 1.0, 2.0, 3.0]);
}

#[test]
fn a_clipped_circle_is_the_circles_pixels_in_the_window() {
    let whole = pixels("circle --radius 9 --centre 1,2");
    for [a, b, c, d] in [
        [-9, -9, 12, 12],
        [20, 0, 30, 5],
        [2, -3, 12, 12],
        [-3, -3, 3, 3],
        [-9, 9, 5, 11],
    ] {
        let inside = whole
            .iter()
            .copied()
            .filter(|&[x, y]| (a..=c).contains(&x) && (b..=d).contains(&y));
        assert_eq!(
            pixels(&format!(
                "clip-circle --radius 9 --centre 1,2 --window {a},{b},{c},{d}"
            )),
            inside.collect()
        );
    }
}

#[test]
fn conventions_change_the_table_and_not_the_answer() {
    let line = "clip-line --from -2,-2 --to 11,7 --window 1,3,8,8";
    let (codes, normals) = (
        json(&format!("{line} --outcode-bits LRBT --clip-order tbrl")),
        json(&format!(
            "{line} -a cyrus-beck --normals outward --unit-normals"
        )),
    );
    assert_eq!(codes["steps"][0]["from_code"], "1010");
    assert_eq!(codes["steps"][0]["action"], "clip \"from\" at bottom");
    assert_eq!(
        codes["notes"][0],
        "Code bits, from the left: left, right, bottom, top"
    );
    assert_eq!(
        column(&normals, "n"),
        [0.0, -1.0, 1.0, 0.0, 0.0, 1.0, -1.0, 0.0]
    );
    assert_eq!(
        [&codes["result"], &normals["result"]],
        [&json(line)["result"]; 2]
    );
    assert_eq!(
        column(
            &json("back-face --polygon '0,0,0 3,0,0 0,3,0' --unit-normals"),
            "n"
        ),
        [0.0, 0.0, 1.0]
    );

    let grid = json("zbuffer --polygon '0,0,0 3,0,3 0,3,6' --edges");
    let inside = (0..=3).flat_map(|y| (0..=3 - y).map(move |x| f64::from(x + 2 * y)));
    assert_eq!(column(&grid, "z"), Vec::from_iter(inside));

    for (looking, point) in [
        ("", "3,1,-1"),
        ("looking +z", "3,1,1"),
        ("looking +z right-handed", "-3,1,1"),
    ] {
        let run = format!("transform camera 6,8,7.5 up z {looking} --points {point}");
        assert_near(&result(&run, "points"), &[2.76, 8.68, 7.7], 1e-12);
    }
}

#[test]
fn three_points_are_aligned_as_their_own_frame_says() {
    for points in [
        [[2, 1, 0], [4, 2, 0], [2, 3, 0]],
        [[1, 2, 3], [-2, 5, -1], [0, -4, 2]],
        [[0, 0, 0], [0, 3, 0], [1, 0, 0]],
    ] {
        let [p1, p2, p3] = points.map(|at| DVec3::from(at.map(f64::from)));
        let z = (p2 - p1).normalize();
        let x = (p3 - p1).cross(z).normalize();
        let typed = points.map(|[x, y, z]| format!("{x},{y},{z}")).join(" ");
        let rows = [x, z.cross(x), z].map(|axis| axis.extend(-axis.dot(p1)).to_array());
        assert_near(
            &result(&format!("transform 'align {typed}'"), "matrix")[..12],
            rows.as_flattened(),
            1e-12,
        );
    }
}

#[test]
fn the_painters_table_agrees_with_the_z_buffer() {
    // The second cuts through the first, the third is over both, and the last is apart.
    let polygons = [
        "0,0,2 9,0,2 0,9,2",
        "0,0,0 8,0,8 0,8,0",
        "1,1,9 6,1,9 1,6,9",
        "20,0,0 24,0,0 20,4,0",
    ]
    .map(|corners| format!("--polygon '{corners}'"));
    let table = json(&format!("depth-sort --behind {}", polygons.join(" ")));
    assert_eq!(column(&table, "count"), [1.0, 1.0, 2.0, 0.0]);
    for (p, q) in (0..4).flat_map(|p| (0..4).map(move |q| (p, q))) {
        let buffer = json(&format!("zbuffer {} {}", polygons[q], polygons[p]));
        let mut rows = buffer["steps"].as_array().unwrap().iter();
        let hides = rows.any(|row| row["stored"].is_number() && row["written"] == true);
        let behind = table["steps"][p]["behind_it"].to_string();
        assert_eq!(
            behind.contains(&format!("P{}", q + 1)),
            hides,
            "{p} over {q}"
        );
    }
}

#[test]
fn an_equation_gives_the_curves_own_points() {
    let points = "--points '0,0,1 1,2,0 3,2,5 4,0,1'";
    for kind in [
        "",
        "-a interpolating",
        "-a natural",
        "--order 3",
        "--closed",
        "--knots 0,0,0,1,4,4,4",
    ] {
        let run = json(&format!("curve {points} {kind} --equation --samples 7"));
        let pieces = run["result"]["coefficients"].as_array().unwrap();
        let times = column(&run, "t");
        let is_local = run["result"]["equation"][0]
            .as_str()
            .unwrap()
            .starts_with("x(u)");
        let at = |t: f64| {
            let piece = ((t - times[0]) as usize).min(pieces.len() - 1);
            let variable = if is_local {
                t - times[0] - piece as f64
            } else {
                t
            };
            let rows = numbers(&pieces[piece]);
            [0, 1, 2].map(|axis| {
                rows.chunks(3)
                    .fold(0.0, |sum, row| sum * variable + row[axis])
            })
        };
        assert_near(
            &Vec::from_iter(times.iter().copied().flat_map(at)),
            &column(&run, "point"),
            1e-9,
        );
    }
    let hermite = json("curve --points '0,0 4,0' --tangents '0,6 0,-6' --equation");
    let matrix = [2, -2, 1, 1, -3, 3, -2, -1, 0, 0, 1, 0, 1, 0, 0, 0];
    assert_eq!(column(&hermite, "basis"), matrix.map(f64::from));
    assert_eq!(hermite["result"]["equation"][1], "y(t) = -6t² + 6t");
}

#[test]
fn a_c3_continuation_of_a_cubic_is_the_same_cubic() {
    // Those of (t, t², t³) for t from 1 to 2, by its blossom.
    let run = "curve --points '0,0,0 1/3,0,0 2/3,1/3,0 1,1,1' --continue --continuity C3";
    let expected = [
        1.0,
        1.0,
        1.0,
        4.0 / 3.0,
        5.0 / 3.0,
        2.0,
        5.0 / 3.0,
        8.0 / 3.0,
        4.0,
        2.0,
        4.0,
        8.0,
    ];
    assert_near(&result(run, "continuation"), &expected, 1e-12);
}

#[test]
fn polynomials_join_as_their_parameters_say() {
    for (second, parametric, geometric) in [
        ("'(t+1, (t+1)²)'", "C2", "G2"),
        ("'x = 2u+1, y = (2u+1)^2'", "C0", "G2"),
        ("'t+1, 2t+1'", "C1", "G1"),
        ("'t, t*t' --at 3,3 --continuity 3", "C3", "G2"),
        ("'1-t/2, 1-t'", "C0", "G0"),
    ] {
        let run = json(&format!("curve --polynomial t,t^2 --polynomial {second}"));
        assert_eq!(
            [&run["result"]["parametric"], &run["result"]["geometric"]],
            [parametric, geometric]
        );
    }
}

#[test]
fn the_a_buffer_blends_as_painting_each_quarter_would() {
    // A far square of red on the left, and a near one of half-clear blue on the top.
    let run = json(
        "abuffer --polygon '-1,-1,1 0,-1,1 0,1,1 -1,1,1' --polygon '-1,0,2 1,0,2 1,1,2 -1,1,2' --colours '1,0,0 0,0,1' --opacities 1,1/2 --background 0,1,0 --mask 4x2",
    );
    let quarters = [
        DVec3::X,
        DVec3::Y,
        DVec3::X.midpoint(DVec3::Z),
        DVec3::Y.midpoint(DVec3::Z),
    ];
    assert_eq!(
        numbers(&run["result"]["colour"]),
        (quarters.iter().sum::<DVec3>() / 4.0).to_array()
    );
    assert_eq!(
        [&run["steps"][0]["mask"], &run["steps"][1]["mask"]],
        ["1100 1100", "1111 0000"]
    );
}

#[test]
fn a_weighted_pixel_is_what_the_canvas_draws() {
    for (mask, count) in [("plain", 4), ("weighted", 3), ("tent", 2), ("tent", 3)] {
        let drawing = format!(
            "version = 1\nsize = [5, 5]\nbackground = 'transparent'\nsupersample = {count}\nmask = '{mask}'
            draw = [{{ shape = 'polygon', points = [[0, 1.3], [4, 2.9], [0, 4]], fill = 'solid', line = 'none' }}]"
        );
        let alpha = Drawing::from_toml(&drawing).unwrap().canvas.pixels()[12][3];
        let run = format!(
            "antialias --polygon '0,1.3 4,2.9 0,4' --pixel 2,2 --mask {mask} --samples {count}"
        );
        assert!((20..235).contains(&alpha));
        assert_near(
            &result(&run, "intensity"),
            &[f64::from(alpha) / 255.0],
            0.5 / 255.0,
        );
    }
}

#[test]
fn in_betweens_fractals_and_pixels_an_inch() {
    let frames = |flags| {
        result(
            &format!("in-between --from '0,0 4,0' --to '6,2 8,6 10,2' {flags}"),
            "frames",
        )
    };
    assert_eq!(frames("--frames 1"), [3.0, 1.0, 5.0, 3.0, 7.0, 1.0]);
    // 1 - cos 60° and sin 30° are both a half.
    assert_eq!(
        frames("--frames 2 -a accelerate")[6..],
        frames("--frames 1")
    );
    assert_eq!(
        frames("--frames 2 -a decelerate")[..6],
        frames("--frames 1")
    );
    assert_eq!(frames("--frames 2 -a both")[0], 1.5);

    assert_near(
        &result("fractal --figure snowflake", "dimension"),
        &[1.2619],
        1e-4,
    );
    assert_near(
        &result("fractal --figure sierpinski", "dimension"),
        &[1.5850],
        1e-4,
    );
    assert_near(
        &result("fractal --copies 8 --scale 1/2", "dimension"),
        &[3.0],
        1e-12,
    );
    // The sides of a right triangle: (3/5)² + (4/5)² = 1.
    let uneven = json("fractal --generator '0,0 9,12 25,0' --depth 2");
    assert_near(&numbers(&uneven["result"]["dimension"]), &[2.0], 1e-9);
    assert_near(&column(&uneven, "length"), &[1.0, 1.4, 1.96], 1e-12);

    assert_eq!(
        result("display --screen 8x10 --ppi 100 --bits 8", "bytes"),
        [800_000.0]
    );
    assert_eq!(
        result("display --resolution 640x480 --ppi 80", "screen"),
        [8.0, 6.0]
    );
}
