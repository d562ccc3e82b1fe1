//! The TOML format: its sample, and what is said about a bad file.

use super::*;

#[test]
fn the_sample_of_version_1_still_draws_the_same() {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/drawing-v1.toml");
    let letter = |pixel: &[u8; 4]| match *pixel {
        BLACK => '#',
        WHITE => '.',
        [255, 0, 0, 255] => 'r',
        [0, 0, 255, 255] => 'b',
        _ => '?',
    };
    let pixels = Drawing::open(sample).unwrap().canvas.pixels();
    let rows: Vec<String> = pixels
        .chunks(12)
        .map(|row| row.iter().map(letter).collect())
        .collect();
    let expected = [
        "#####....#..",
        "#rrr#....#..",
        "#rrr#..#####",
        "#rrr#....#..",
        "#####....#..",
        "............",
        "bb.bb....bb.",
    ];
    assert_eq!(rows, expected);
}

#[test]
fn the_sample_of_version_2_still_draws_the_same() {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/drawing-v2.toml");
    let canvas = Drawing::open(sample).unwrap().canvas;
    let style = canvas.bundle("title").unwrap();
    assert!(style.text_bold && style.text_italic);
    let colours = BTreeSet::from_iter(canvas.pixels());
    assert_eq!(colours, [[70, 130, 180, 255], [255, 255, 240, 255]].into());
}

#[test]
fn css_colours_are_known_and_green_is_still_the_primary() {
    for (name, rgb) in [
        ("RebeccaPurple", [102, 51, 153]),
        ("rgb(1, 2, 3)", [1, 2, 3]),
        ("#f80", [255, 136, 0]),
        ("green", [0, 255, 0]),
    ] {
        let point = format!("{{ shape = 'points', points = [[0, 0]], colour = '{name}' }}");
        assert_eq!(pixel(&canvas("", &point), 0, 0)[..3], rgb);
    }
}

/// Each line is an item, with `^` before the text that is to blame, and then the message.
const BAD_ITEMS: &str = "\
shape = ^'circel' | unknown shape `circel`; did you mean `circle`?
^shap = 'circle', radius = 1 | unknown key `shap`; did you mean `shape`?
shape = 'circle', ^center = [0, 0], radius = 1 | did you mean `centre`?
draw = [{ draw = [], ^color = 'red' }] | did you mean `colour`?
draw = [^{ shape = 'circle', radius = 1 }] | missing key `centre`
draw = [^{ radius = 1 }] | give this a `shape`
shape = 'circle', from = ^[0, 0] | circle has no key `from`; it takes shape, centre, radius
draw = [], cap = ^'rond' | did you mean `round`?
draw = [], cap = ^3 | expected a name in quotes
draw = [], bundle = ^'bold' | unknown bundle `bold`
draw = [], colour = ^'#12345' | is not a colour
draw = [], colour = ^'#ff000080' | paint is opaque
draw = [], colour = ^7 | the colour table has no entry 7
draw = [], colour = ^{ grey = 2 } | a grey runs from 0 to 1
draw = [], width = ^-1 | `width` must be from 0.01 to 16384
draw = [], width = ^nan | expected a finite number
draw = [], width = ^'wide' | expected a number
draw = [], dashes = ^[0, 0] | `dashes` must be from 0.1
draw = [], dashes = ^[1] | pairs of a dash and a gap
draw = [], text_up = ^[0, 0] | must be a direction
draw = [], pattern = ^['##', '#'] | equally long
draw = [], brush = ^[] | from 1 to 256 pixels a side
draw = [], brush = ^['3'] | the colour table has no entry 3
draw = [], transform = ^{ rotate = 1, scale = 2 } | exactly one of
draw = [], transform = ^{ reflect = [[1, 1], [1, 1]] } | two different points
draw = [], window = ^[[1, 1], [0, 5]] | is empty
draw = [], clip = { polygon = ^[[0, 0], [9, 9], [9, 0], [0, 9]] } | meets its edge
draw = [], clip = ^{ centre = [0, 0], radius = 0 } | has no area
draw = [^{ draw = [], repeat = 2 }] | missing key `step`
draw = [^{ repeat = 9999, step = [], draw = [{ repeat = 9999, step = [], draw = [] }] }] | over the limit of 1000000 shapes
shape = 'line', from = ^[0, 0, 0], to = [1, 1] | expected 2 values
shape = 'polygon', points = ^[[0, 0], [1, 1]] | 3 or more points
shape = 'flood-fill', seed = [0, 0], connect = ^6 | choose from 4, 8
shape = 'bspline', points = [[0, 0], [1, 1]], degree = 1, knots = ^[0, 1] | need 4 knots
shape = 'koch', from = [0, 0], to = [9, 0], depth = ^-1 | expected a whole number
draw = [^{ shape = 'koch', from = [0, 0], to = [9, 0], depth = 4000000000 }] | this fractal's limit is 10
draw = [^{ shape = 'fractal', points = [[0, 0], [9, 0]], generator = [[0, 0], [1, 1], [0, 0]], depth = 1 }] | must be shorter
draw = [^{ shape = 'bezier', points = [[0, 0], [1, 1], [2, 0], [3, 1]], degree = 2 }] | need 3 points, or 5
draw = [^{ shape = 'bspline', points = [[0, 0], [1, 1]], degree = 99999999999 }] | degree is from 1 to 64
draw = [^{ shape = 'circle', centre = [0, 0], radius = -1 }] | a radius must be 0 or more
draw = [^{ shape = 'arc', centre = [0, 0], radius = 1, angles = [0, 1e9] }] | at most 360 degrees
draw = [^{ shape = 'line', from = [0, 0], to = [1e300, 0] }] | too far from the picture
draw = [^{ shape = 'flood-fill', seed = [100, 0] }] | outside the picture
draw = [^{ shape = 'text', at = [0, 0], text = 'a Ж' }] | only Latin letters and signs, and no 'Ж'";

#[track_caller]
fn assert_blames(marked: &str, words: &str) {
    let before = marked.split_once('^').unwrap().0;
    let (line, column) = (
        before.split('\n').count(),
        before.rsplit('\n').next().unwrap().len() + 1,
    );
    let message = Drawing::from_toml(&marked.replace('^', ""))
        .unwrap_err()
        .to_string();
    let is_placed = message.starts_with(&format!("drawing:{line}:{column}: "));
    assert!(
        is_placed && message.contains(words),
        "{marked}\ngave {message}"
    );
}

#[test]
fn a_bad_item_is_named_with_its_line_and_column() {
    for (item, words) in BAD_ITEMS
        .lines()
        .map(|line| line.split_once(" | ").unwrap())
    {
        assert_blames(&file("", &format!("{{ {item} }}")), words);
    }
}

#[test]
fn so_is_a_bad_setting() {
    for (top, words) in [
        ("supersample = ^9", "from 1 to 8 samples"),
        ("supersample = 2\nmask = ^[[1]]", "cannot be centred"),
        ("supersample = 1\nmask = ^[[0]]", "not all 0"),
        ("mask = ^'tent'", "needs `supersample`"),
        ("grey_levels = ^1", "from 2 to 256 levels"),
        ("colours = ['red', ^0]", "an entry is"),
        ("bundles.a = { ^widht = 1 }", "did you mean `width`?"),
        ("bundles.a = { bundle = ^'a' }", "unknown bundle"),
    ] {
        assert_blames(&file(top, ""), words);
    }
    assert_blames("version = ^3\nsheen = 1", "newer than this rasterlab");
    assert_blames("^version = 1", "missing key `size`");
    assert_blames("version = 1\nsize = ^[16385, 1]", "16384 pixels a side");
    assert_blames(
        "version = 1\nsize = ^[9000, 9000]\nsupersample = 2",
        "supersample less",
    );
    assert_blames(
        "version = 1\nsize = [9, 9]\n\n^[[draw]]\nshape = 'line'",
        "missing key `from`",
    );
}

#[test]
fn what_pasting_leaves_in_a_file_is_named() {
    for (text, words) in [
        ("^```toml\nversion = 1\n```", "Markdown fence"),
        ("version = 1\n^```", "Markdown fence"),
        ("version^\u{a0}= 1", "no-break space"),
        ("version = 1\nsize = [\n^\u{a0}1, 1]", "no-break space"),
        ("version = 1\ncap = ^“round”", "curly quote"),
        ("version = 1\npen_angle = ^−4", "typographic minus"),
        ("version = 1\n^\"\\u001b\" = 2", "unknown key `\\u{1b}`"),
        ("^size = [1, 1]", "`version = "),
    ] {
        assert_blames(text, words);
    }
}

#[test]
fn names_take_any_case_and_text_keeps_its_own() {
    let items = "{ shape = 'Text', at = [9, 9], text = 'Round', cap = 'Round', colour = 'RED' },
        { shape = 'BSPLINE', points = [[0, 0], [50, 90], [90, 0]], degree = 2, knots = 'Open', closed = True }";
    let plain = items
        .to_lowercase()
        .replace("text = 'round'", "text = 'Round'");
    let top = "supersample = 2\nmask = 'Tent'";
    assert!(canvas(top, items).pixels() == canvas(&top.to_lowercase(), &plain).pixels());
    assert!(painted(items) != painted(&items.to_lowercase()));
}

#[test]
fn any_extreme_number_in_any_place_is_drawn_or_refused() {
    let items = [
        "shape = 'polyline', points = [[N, 1], [N, N], [9, N]], width = N, line = 'dotted', cap = 'round', miter_limit = N",
        "shape = 'polygon', points = [[N, N], [N, 9], [9, N]], fill = 'hatch', hatch_spacing = N, pen = 'nib', width = N",
        "shape = 'ellipse', centre = [N, N], radii = [N, N], fill = 'solid', transform = { scale = N }",
        "shape = 'arc', centre = [N, N], radius = N, angles = [N, N], close = 'pie', width = N",
        "shape = 'markers', points = [[N, N]], marker_size = N, brush = ['##']",
        "shape = 'bspline', points = [[N, N], [9, N], [N, 9]], degree = 1, knots = [N, N, 1, 2, N]",
        "shape = 'text', at = [N, N], text = 'g@', text_height = N, text_up = [N, N], text_clip = 'string'",
        "shape = 'fractal', points = [[N, 0], [9, N]], generator = [[0, 0], [N, N], [N, 0]], depth = 3",
        "shape = 'flood-fill', seed = [N, N], window = [[N, N], [9, 9]], clip = { centre = [N, N], radius = N }",
    ];
    let numbers = [
        "0", "1", "3", "3", "0.5", "-1", "1e-300", "1e-7", "9e8", "-9e8", "1e308",
    ];
    let mut seed = 1_u64;
    for item in items {
        let mut drawn = 0;
        for _ in 0..300 {
            let mut text = item.to_owned();
            while text.contains('N') {
                seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                text = text.replacen('N', numbers[(seed >> 33) as usize % numbers.len()], 1);
            }
            match Drawing::from_toml(&file("", &format!("{{ {text} }}"))) {
                Ok(_) => drawn += 1,
                Err(error) => assert!(error.to_string().starts_with("drawing:5:"), "{error}"),
            }
        }
        assert!(drawn > 0, "{item}");
    }
}
