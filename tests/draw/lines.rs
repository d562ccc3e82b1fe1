//! Thin and wide lines, their types, pens and brushes, markers, curves and fractals.

use std::f64::consts::{PI, SQRT_2};

use rasterlab::draw::Fractal;
use rasterlab::textbook::Point;

use super::*;

#[test]
fn thin_lines_circles_and_ellipses_have_the_pixels_of_the_worked_examples() {
    let line = (20..).zip([10, 11, 12, 12, 13, 14, 15, 16, 16, 17, 18]);
    let drawn = painted("{ shape = 'line', from = [20, 10], to = [30, 18] }");
    assert_eq!(drawn, line.collect());

    let octant = (0..).zip([10, 10, 10, 10, 9, 9, 8, 7]);
    let quadrant = octant.flat_map(|(x, y)| [(x, y), (y, x)]).collect();
    let circle = "{ shape = 'circle', centre = [0, 0], radius = 5, transform = [{ scale = 2 }, { rotate = 17 }] }";
    assert_eq!(painted(circle), quadrant);

    let quadrant = (0..)
        .zip([6, 6, 6, 6, 5, 5, 4, 3, 2])
        .chain([(8, 1), (8, 0)]);
    let drawn = painted("{ shape = 'ellipse', centre = [0, 0], radii = [8, 6] }");
    assert_eq!(drawn, quadrant.collect());
}

#[test]
fn each_cap_adds_its_area_at_any_angle() {
    for (cap, extra) in [("butt", 0.0), ("square", 400.0), ("round", 100.0 * PI)] {
        for to in ["[80, 30]", "[60, 70]", "[30, 80]"] {
            let line = format!(
                "{{ shape = 'line', from = [30, 30], to = {to}, width = 20, cap = '{cap}' }}"
            );
            assert_area(&line, 1000.0 + extra);
        }
    }
}

#[test]
fn each_join_adds_its_area_turning_either_way() {
    // Two arms of 50 by 20 share a square of 10 by 10, and leave a gap of the same size.
    for (join, gap) in [
        ("join = 'miter'", 100.0),
        ("join = 'round'", 25.0 * PI),
        ("join = 'bevel'", 50.0),
        ("miter_limit = 1.42", 100.0),
        ("miter_limit = 1.41", 50.0),
    ] {
        for points in [
            "[20, 20], [70, 20], [70, 70]",
            "[10, 30], [50, 60], [80, 20]",
        ] {
            let corner =
                format!("{{ shape = 'polyline', points = [{points}], width = 20, {join} }}");
            assert_area(&corner, 1900.0 + gap);
        }
    }
}

#[test]
fn closed_outlines_are_joined_all_round_and_have_no_cracks() {
    let frame = painted("{ shape = 'rectangle', corners = [[20, 20], [60, 50]], width = 10 }");
    assert_eq!(frame, &block([15, 15, 64, 54]) - &block([25, 25, 54, 44]));

    for join in ["miter", "round", "bevel"] {
        let ring = painted(&format!(
            "{{ shape = 'circle', centre = [50, 50], radius = 25, width = 40, join = '{join}' }}"
        ));
        for (x, y) in block([0, 0, 99, 99]) {
            let off_centre = (f64::from(x - 50).hypot(f64::from(y - 50)) - 25.0).abs();
            let is_sure = (off_centre - 20.0).abs() > 0.15;
            assert!(
                !is_sure || ring.contains(&(x, y)) == (off_centre < 20.0),
                "{x}, {y}"
            );
        }
    }
}

#[test]
fn dashes_are_measured_along_the_line_and_round_corners() {
    let row = |line: &str| -> String {
        let on = painted(&format!(
            "{{ shape = 'line', from = [0, 0], to = [19, 0], {line} }}"
        ));
        (0..20)
            .map(|x| if on.contains(&(x, 0)) { '#' } else { '.' })
            .collect()
    };
    assert_eq!(row("line = 'dashed'"), "#####...#####...####");
    assert_eq!(row("line = 'dotted'"), "#..#..#..#..#..#..#.");
    assert_eq!(row("line = 'dash-dot'"), "#####..#..#####..#..");
    assert_eq!(row("dashes = [2, 1], width = 2"), "####..####..####..#.");
    assert_eq!(row("line = 'none'"), "....................");

    let own = "{ shape = 'line', from = [0, 0], to = [3, 0], dashes = [1, 2] }";
    let unlined = format!("{{ line = 'none', draw = [{own}] }}");
    assert_eq!(painted(&unlined), [(0, 0), (3, 0)].into());

    // A dash of 10 is 8 pixels on the diagonal: 0, √2, ... 7√2.
    let diagonal = "{ shape = 'line', from = [0, 0], to = [14, 14], dashes = [10, 10] }";
    assert_eq!(painted(diagonal), (0..8).map(|k| (k, k)).collect());
    // No dot is lost between two pixels: they are due at 0, 3, 6, 9 and 12.
    let dotted = "{ shape = 'line', from = [0, 0], to = [9, 9], line = 'dotted' }";
    assert_eq!(painted(dotted), [0, 3, 5, 7, 9].map(|k| (k, k)).into());
    let bent = "{ shape = 'polyline', points = [[10, 10], [30, 10], [30, 60]], width = 4, dashes = [10, 100] }";
    assert_eq!(
        painted(bent),
        &block([10, 8, 31, 11]) | &block([28, 8, 31, 29])
    );
    let dots = "{ shape = 'line', from = [15, 50], to = [85, 50], width = 20, line = 'dotted', cap = 'round' }";
    assert_area(dots, 200.0 * PI);
}

#[test]
fn a_line_far_longer_than_the_picture_is_quick_and_keeps_its_dashes() {
    for width in [1, 4] {
        let line = |end: i32| {
            painted(&format!(
                "{{ shape = 'line', from = [-{end}, 50], to = [{end}, 50], line = 'dashed', width = {width} }}"
            ))
        };
        assert_eq!(line(320_000_000), line(320));
    }
}

#[test]
fn a_pen_covers_what_its_shape_sweeps() {
    let stroke =
        |pen| format!("{{ shape = 'line', from = [30, 30], to = [70, 70], width = 20, {pen} }}");
    let length = 40.0 * SQRT_2;
    assert_area(&stroke("pen = 'round'"), 20.0 * length + 100.0 * PI);
    assert_area(&stroke("pen = 'square'"), 20.0 * SQRT_2 * length + 400.0);
    assert_area(
        &stroke("pen = 'nib', pen_angle = -45"),
        20.0 * (length + 4.0),
    );
    let along = "{ shape = 'line', from = [20, 50], to = [70, 50], width = 20, pen = 'nib', pen_angle = 0 }";
    assert_area(along, 4.0 * 70.0);
}

#[test]
fn a_brush_is_stamped_upright_on_each_pixel() {
    let line = "{ shape = 'line', from = [10, 10], to = [12, 10], brush = ['#..', '...', '.#.'] }";
    assert_eq!(
        painted(line),
        &block([9, 11, 11, 11]) | &block([10, 9, 12, 9])
    );
    assert_area(
        "{ shape = 'polyline', points = [[9, 9], [9, 9]], brush = ['#.', '##'] }",
        3.0,
    );
}

#[test]
fn markers_keep_their_size_under_a_transform() {
    let marker = |symbol| {
        painted(&format!(
            "{{ shape = 'markers', points = [[5, 5]], marker = '{symbol}', marker_size = 6, transform = {{ scale = 4 }} }}"
        ))
    };
    let plus = &block([17, 20, 23, 20]) | &block([20, 17, 20, 23]);
    let cross = (-2..=2)
        .flat_map(|k| [(20 + k, 20 + k), (20 + k, 20 - k)])
        .collect();
    assert_eq!(marker('*'), &plus | &cross);
    assert_eq!((marker('+'), marker('x')), (plus, cross));
    assert_eq!(
        marker('o'),
        painted("{ shape = 'circle', centre = [20, 20], radius = 3 }")
    );
    assert_eq!(
        marker('.'),
        &block([19, 20, 21, 20]) | &block([20, 19, 20, 21])
    );
    assert_area("{ shape = 'points', points = [[3, 4], [50, 50]] }", 2.0);
}

#[test]
fn every_kind_of_curve_encloses_the_area_that_integration_gives() {
    // All but the last two are one parabola, 90 wide and 45 high: two thirds of its box.
    for (curve, expected) in [
        ("'bezier', points = [[0, 0], [45, 90], [90, 0]]", 2700.0),
        (
            "'bspline', degree = 2, knots = 'open', points = [[0, 0], [45, 90], [90, 0]]",
            2700.0,
        ),
        (
            "'bspline', degree = 2, knots = 'uniform', points = [[-45, -90], [45, 90], [135, -90]]",
            2700.0,
        ),
        (
            "'bspline', degree = 2, knots = [0, 0, 0, 1, 3, 3, 3], points = [[0, 0], [15, 30], [60, 60], [90, 0]]",
            2700.0,
        ),
        (
            "'hermite', points = [[0, 0], [90, 0]], tangents = [[90, 180], [90, -180]]",
            2700.0,
        ),
        (
            "'cubic', points = [[0, 0], [30, 40], [60, 40], [90, 0]]",
            2700.0,
        ),
        // Each half is 40(3t - t³)/2.
        ("'spline', points = [[0, 0], [45, 40], [90, 0]]", 2250.0),
        // A parabola takes a third from each corner triangle.
        (
            "'bspline', degree = 2, points = [[0, 0], [60, 0], [60, 60], [0, 60]]",
            3000.0,
        ),
    ] {
        let filled = format!("{{ shape = {curve}, closed = true, fill = 'solid', line = 'none' }}");
        assert_area(&filled, expected);
    }
}

#[test]
fn fractals_have_their_known_dimensions_and_areas() {
    let points = |list: &[[f64; 2]]| -> Vec<Point> { list.iter().map(|&p| p.into()).collect() };
    let [a, b, c] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(Point::from);
    let dimension =
        |fractal: rasterlab::Result<Fractal>| format!("{:.4}", fractal.unwrap().dimension());
    assert_eq!(dimension(Fractal::koch(a, b, 3)), "1.2619");
    assert_eq!(dimension(Fractal::sierpinski([a, b, c], 3)), "1.5850");
    // The sides of any right triangle: (3/5)² + (4/5)² = 1.
    let uneven = points(&[[0.0, 0.0], [1.8, 2.4], [5.0, 0.0]]);
    assert_eq!(
        dimension(Fractal::generator(&[a, b], false, &uneven, 3)),
        "2.0000"
    );

    let triangle = 0.75 * 3_f64.sqrt() * 45.0 * 45.0;
    for (depth, growth) in [(0, 1.0), (1, 4.0 / 3.0), (2, 40.0 / 27.0)] {
        let flake = format!(
            "{{ shape = 'snowflake', centre = [50, 50], radius = 45, depth = {depth}, fill = 'solid', line = 'none' }}"
        );
        assert_area(&flake, triangle * growth);
    }
    let gasket = "{ shape = 'sierpinski', points = [[0, 0], [96, 0], [31, 96]], depth = 3, fill = 'solid', line = 'none' }";
    assert_area(gasket, 4608.0 * 27.0 / 64.0);
    assert_eq!(
        bounds("{ shape = 'koch', from = [0, 10], to = [90, 10], depth = 3 }"),
        [0, 10, 90, 36]
    );
}
