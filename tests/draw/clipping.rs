//! Transforms, windows and viewports, and clipping.

use std::f64::consts::PI;

use super::*;

const EVERYWHERE: &str = "shape = 'circle', centre = [0, 0], radius = 9999, fill = 'solid'";

#[test]
fn transforms_apply_in_the_order_written_and_from_the_inside_out() {
    for (steps, expected) in [
        (
            "[{ translate = [-1, -1] }, { scale = 2 }, { translate = [10, 10] }]",
            (22, 14),
        ),
        ("{ rotate = 90, about = [5, 4] }", (6, 6)),
        ("{ scale = [2, 3], about = [1, 1] }", (13, 7)),
        ("{ shear = [2, 0], about = [0, 1] }", (11, 3)),
        ("{ reflect = [[0, 1], [1, 2]] }", (2, 8)),
        ("{ matrix = [[1, 2, 3], [4, 5, 6]] }", (16, 49)),
    ] {
        let point = format!("{{ shape = 'points', points = [[7, 3]], transform = {steps} }}");
        assert_eq!(painted(&point), [expected].into(), "{steps}");
    }
    let nested = "{ transform = { scale = 3 }, draw = [
            { shape = 'points', points = [[1, 1]], transform = { translate = [4, 0] }, repeat = 3, step = { scale = [1, 2] } },
        ] }, { shape = 'points', points = [[1, 1]] }";
    assert_eq!(painted(nested), [(15, 3), (15, 6), (15, 12), (1, 1)].into());
}

#[test]
fn a_window_fills_its_viewport_and_is_clipped_to_it() {
    let view = "window = [[100, 100], [300, 300]], viewport = [[20, 30], [80, 60]]";
    let point = format!("{{ {view}, shape = 'points', points = [[200, 200], [90, 200]] }}");
    assert_eq!(painted(&point), [(50, 45)].into());
    assert_eq!(
        painted(&format!("{{ {view}, {EVERYWHERE} }}")),
        block([20, 30, 80, 60])
    );
    let quarter = "{ window = [[-1, -1], [1, 1]], shape = 'rectangle', corners = [[0, 0], [1, 1]], fill = 'solid', line = 'none' }";
    assert_eq!(painted(quarter), block([50, 50, 99, 99]));
}

#[test]
fn the_inside_and_the_outside_of_a_region_share_out_every_shape() {
    let notched = "polygon = [[20, 20], [80, 20], [80, 80], [50, 50], [20, 80]]";
    let is_inside =
        |&(x, y): &(i32, i32)| (20..=80).contains(&x) && (20..=50 + (x - 50).abs()).contains(&y);
    for shape in [
        EVERYWHERE,
        "shape = 'points', points = [[20, 20], [50, 50], [50, 51], [81, 80]]",
        "shape = 'line', from = [0, 60], to = [99, 71], line = 'dashed'",
        "shape = 'line', from = [0, 60], to = [99, 71], width = 9",
        "shape = 'circle', centre = [50, 50], radius = 33",
        "shape = 'bezier', points = [[0, 0], [50, 150], [99, 0]], width = 3",
        "shape = 'text', at = [5, 55], text = 'Clipped'",
    ] {
        let (inside, outside): (BTreeSet<_>, BTreeSet<_>) = painted(&format!("{{ {shape} }}"))
            .into_iter()
            .partition(is_inside);
        assert!(!inside.is_empty() && !outside.is_empty());
        for (keep, expected) in [("inside", inside), ("outside", outside)] {
            let clipped = format!("{{ {shape}, clip = {{ {notched}, keep = '{keep}' }} }}");
            assert_eq!(painted(&clipped), expected, "{clipped}");
        }
    }
}

#[test]
fn regions_nest_and_follow_the_transform() {
    let ring = format!(
        "{{ transform = [{{ scale = [2, 1] }}, {{ rotate = 40 }}, {{ translate = [50, 50] }}],
            clip = {{ centre = [0, 0], radius = 20 }},
            draw = [{{ {EVERYWHERE}, clip = {{ rectangle = [[-5, -5], [5, 5]], keep = 'outside' }} }}] }}"
    );
    assert_area(&ring, 2.0 * (400.0 * PI - 100.0));
}

#[test]
fn a_seed_fill_stops_at_the_clip_region() {
    let fill = "{ shape = 'flood-fill', seed = [0, 0], clip = { rectangle = [[30, -1], [40, 100]], keep = 'outside' } }";
    assert_eq!(painted(fill), block([0, 0, 29, 99]));
}

#[test]
fn text_is_clipped_by_string_by_character_or_by_stroke() {
    // An H is 13.2 wide with its margins, so x = 45 runs through the third.
    let text = |text: &str, more: &str| {
        painted(&format!(
            "{{ shape = 'text', at = [10, 50], text = '{text}', {more} }}"
        ))
    };
    let left = "rectangle = [[0, 0], [45, 99]]";
    let right = "rectangle = [[45.5, 0], [99, 99]], keep = 'outside'";
    for region in [left, right] {
        let clipped = |word, by| text(word, &format!("clip = {{ {region} }}, text_clip = '{by}'"));
        assert_eq!(
            clipped("HHHH", "stroke"),
            &text("HHHH", "") & &block([0, 0, 45, 99])
        );
        assert_eq!(clipped("HHHH", "character"), text("HH", ""));
        assert_eq!(clipped("HHHH", "string"), BTreeSet::new());
        assert_eq!(clipped("HH", "string"), text("HH", ""));
    }
}
