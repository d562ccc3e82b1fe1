//! Fills, colours and anti-aliasing.

use std::f64::consts::PI;

use rasterlab::draw::{Colour, Style};

use super::*;

const SQUARE: &str = "shape = 'rectangle', corners = [[0, 0], [40, 40]], line = 'none'";

#[test]
fn solid_shapes_have_their_areas() {
    for (shape, expected) in [
        ("'circle', centre = [50, 50], radius = 40", 1600.0 * PI),
        (
            "'ellipse', centre = [50, 50], radii = [40, 20], transform = { rotate = 30, about = [50, 50] }",
            800.0 * PI,
        ),
        (
            "'arc', centre = [50, 50], radius = 40, angles = [100, -170], close = 'pie'",
            1200.0 * PI,
        ),
        (
            "'arc', centre = [50, 50], radius = 40, angles = [20, 110], close = 'chord'",
            400.0 * PI - 800.0,
        ),
        (
            "'polygon', points = [[0, 0], [60, 60], [60, 0], [0, 60]]",
            1800.0,
        ),
        (
            "'polygon', points = [[0, 0], [80, 0], [0, 60]], holes = [[[5, 5], [25, 5], [5, 15]]]",
            2300.0,
        ),
    ] {
        assert_area(
            &format!("{{ shape = {shape}, fill = 'solid', line = 'none' }}"),
            expected,
        );
    }
}

#[test]
fn neighbouring_polygons_tile() {
    let [lower, upper] = ["[40, 0]", "[0, 30]"].map(|corner| {
        painted(&format!("{{ shape = 'polygon', points = [[0, 0], [40, 30], {corner}], fill = 'solid', line = 'none' }}"))
    });
    assert!(lower.is_disjoint(&upper));
    assert_eq!(&lower | &upper, block([0, 0, 39, 29]));
}

#[test]
fn patterns_and_hatches_are_laid_from_the_origin() {
    let check = |fill: &str, is_on: fn(i32, i32) -> bool| {
        let expected = block([0, 0, 39, 39])
            .into_iter()
            .filter(|&(x, y)| is_on(x, y));
        assert_eq!(
            painted(&format!("{{ {SQUARE}, {fill} }}")),
            expected.collect(),
            "{fill}"
        );
    };
    check("fill = 'hollow'", |_, _| false);
    check("pattern = ['#..', '...']", |x, y| x % 3 == 0 && y % 2 == 1);
    check(
        "fill = 'hatch', hatch_angle = 0, hatch_width = 3",
        |_, y| y % 8 < 3,
    );
    check("fill = 'hatch', hatch_spacing = 5", |x, y| (x - y) % 7 == 0);
    check("fill = 'cross-hatch', hatch_angle = 90", |x, y| {
        x % 8 == 0 || y % 8 == 0
    });
}

#[test]
fn only_an_eight_connected_fill_leaks_through_a_diagonal() {
    let diamond = "{ shape = 'polygon', points = [[50, 40], [60, 50], [50, 60], [40, 50]] }";
    for fill in ["'flood-fill'", "'boundary-fill', boundary = 'black'"] {
        for (connect, count) in [(4, 221), (8, 10_000)] {
            let seed = format!(
                "{{ shape = {fill}, seed = [50, 50], connect = {connect}, colour = 'red' }}"
            );
            assert_eq!(painted(&format!("{diamond}, {seed}")).len(), count);
        }
    }
}

#[test]
fn a_boundary_fill_crosses_other_colours_and_its_own_and_can_hatch() {
    let room = "{ shape = 'line', from = [0, 0], to = [0, 99], colour = 'red', transform = { translate = [10, 0] } },
        { shape = 'line', from = [20, 0], to = [20, 99], colour = 0 }";
    let count = |fill: &str| {
        let items = format!("{room}, {{ shape = {fill}, seed = [0, 0], colour = 'red' }}");
        let pixels = canvas("colours = ['#000000']", &items).pixels();
        pixels.iter().filter(|&&p| p == [255, 0, 0, 255]).count()
    };
    assert_eq!(count("'flood-fill'"), 1100);
    assert_eq!(count("'boundary-fill', boundary = 'black'"), 2000);
    assert_eq!(
        count("'boundary-fill', boundary = 0, pattern = ['.#']"),
        1100
    );
}

#[test]
fn changing_a_table_entry_recolours_what_was_drawn() {
    let mut canvas = canvas(
        "colours = ['white', '#102030']",
        &format!("{{ {SQUARE}, fill_colour = 1 }}"),
    );
    assert_eq!(pixel(&canvas, 5, 5), [16, 32, 48, 255]);
    canvas.set_table_entry(1, [9, 8, 7]);
    assert_eq!(pixel(&canvas, 5, 5), [9, 8, 7, 255]);
    assert_eq!(
        [1, 2].map(|k| canvas.table_entry(k)),
        [Some([9, 8, 7]), None]
    );
}

#[test]
fn a_grey_scale_follows_luminance() {
    let grey = |top, colour| {
        let [r, g, b, _] = pixel(
            &canvas(top, &format!("{{ {SQUARE}, fill_colour = {colour} }}")),
            5,
            5,
        );
        assert_eq!([g, b], [r, r]);
        r
    };
    assert_eq!(grey("", "{ grey = 0.4 }"), 102);
    let primaries = ["'red'", "'green'", "'blue'"];
    assert_eq!(
        primaries.map(|c| grey("grey_levels = 256", c)),
        [127, 220, 76]
    );
    assert_eq!(primaries.map(|c| grey("grey_levels = 4", c)), [85, 255, 85]);
}

#[test]
fn masks_weigh_the_samples_as_stated() {
    // Of three columns of samples, this covers all in pixel 9 and the left one in pixel 10.
    let strip =
        "{ shape = 'rectangle', corners = [[-5, -5], [9.8, 200]], fill = 'solid', line = 'none' }";
    for (mask, shares) in [
        ("'plain'", [1.0, 1.0 / 3.0]),
        ("'weighted'", [1.0, 1.0 / 4.0]),
        ("'tent'", [1.0, 3.0 / 9.0]),
        ("[[4, 0, 0], [0, 1, 0], [0, 0, 0]]", [1.0, 0.8]),
    ] {
        let canvas = canvas(&format!("supersample = 3\nmask = {mask}"), strip);
        let expected = shares.map(|share: f64| (share * 255.0).round() as u8);
        assert_eq!(
            [9, 10].map(|x| pixel(&canvas, x, 50)[3]),
            expected,
            "{mask}"
        );
    }
    // Only the tent reaches into the neighbours: by one ninth, each way.
    let dot = canvas(
        "supersample = 3\nmask = 'tent'",
        "{ shape = 'points', points = [[9, 9]] }",
    );
    assert_eq!([9, 10, 11].map(|x| pixel(&dot, x, 9)[3]), [154, 22, 0]);
}

#[test]
fn samples_are_averaged_in_linear_light() {
    let half = "{ shape = 'flood-fill', seed = [0, 0], colour = 'white' },
        { shape = 'rectangle', corners = [[-5, -5], [10, 200]], fill = 'solid', line = 'none' }";
    let canvas = canvas("supersample = 2", half);
    assert_eq!(
        [9, 10, 11].map(|x| pixel(&canvas, x, 0)),
        [BLACK, [188, 188, 188, 255], WHITE]
    );
}

#[test]
fn bundles_can_be_asked_about_and_a_group_restores_the_style() {
    let top = "width = 2\nbundles.warm = { colour = 'red' }\nbundles.bold = { bundle = 'warm', width = 5 }";
    let mut canvas = canvas(top, "");
    assert_eq!(canvas.bundle_names().collect::<Vec<_>>(), ["bold", "warm"]);
    assert_eq!(canvas.bundle("warm").unwrap().width, 2.0);
    let inside = canvas.group(|canvas| {
        canvas.use_bundle("bold")?;
        Ok((canvas.style().colour, canvas.style().width))
    });
    assert_eq!(inside.unwrap(), (Colour::Rgb([255, 0, 0]), 5.0));
    assert_eq!(canvas.style(), &Style::default());

    let mut bad = Style::default();
    bad.width = f64::NAN;
    assert!(canvas.set_style(bad).is_err() && canvas.use_bundle("cold").is_err());
    assert_eq!(canvas.style(), &Style::default());
}
