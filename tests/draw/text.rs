//! Stroke text. At a height of 14, an H is 10 wide with a margin of 1.6 on each side, in a cell
//! from 5 below its base to 16 above.

use rasterlab::textbook::Point;

use super::*;

#[test]
fn every_printable_character_has_its_own_strokes_within_its_cell() {
    let mut seen = BTreeSet::new();
    for character in ' '..='~' {
        let code = u32::from(character);
        let glyph = format!(
            "{{ shape = 'text', at = [10, 30], text = \"\\u{code:04x}\", text_height = 56 }}"
        );
        let cell = Canvas::new(1, 1)
            .unwrap()
            .text_extent(Point::ZERO, &character.to_string());
        let [min, _, max, _] = cell.unwrap().map(|p| (p * 4.0).map(|at| at as i32));
        let pixels = painted(&glyph);
        assert!(
            pixels.is_subset(&block([10 + min.x, 30 + min.y, 10 + max.x, 30 + max.y])),
            "{character}"
        );
        assert_eq!(pixels.is_empty(), character == ' ');
        assert!(seen.insert(pixels), "{character} looks like another");
    }
}

#[test]
fn each_attribute_puts_the_strokes_where_it_should() {
    for (attribute, expected) in [
        ("", [52, 50, 75, 64]),
        ("text_height = 7", [51, 50, 62, 57]),
        ("text_expansion = 0.5", [51, 50, 62, 64]),
        ("text_spacing = 1", [52, 50, 89, 64]),
        ("text_spacing = 1, text_expansion = 0.5", [51, 50, 76, 64]),
        ("text_up = [-3, 0]", [36, 52, 50, 75]),
        ("text_align = 'centre'", [38, 50, 62, 64]),
        ("text_align = 'right'", [25, 50, 48, 64]),
        ("text_vertical_align = 'bottom'", [52, 55, 75, 69]),
        ("text_vertical_align = 'half'", [52, 43, 75, 57]),
        ("text_vertical_align = 'cap'", [52, 36, 75, 50]),
        ("text_vertical_align = 'top'", [52, 34, 75, 48]),
        ("text_path = 'up'", [52, 50, 62, 85]),
        (
            "text_path = 'down', text_vertical_align = 'cap'",
            [52, 15, 62, 50],
        ),
    ] {
        let text = format!("{{ shape = 'text', at = [50, 50], text = 'HH', {attribute} }}");
        assert_eq!(bounds(&text), expected, "{attribute}");
    }
}

#[test]
fn opposite_paths_reverse_the_order() {
    let text = |text, path| {
        painted(&format!(
            "{{ shape = 'text', at = [20, 20], text = '{text}', text_path = '{path}' }}"
        ))
    };
    assert_eq!(text("HIT", "left"), text("TIH", "right"));
    assert_eq!(text("HIT", "down"), text("TIH", "up"));
    assert_ne!(text("HIT", "down"), text("HIT", "up"));
}

fn text(words: &str, keys: &str) -> String {
    format!("{{ shape = 'text', at = [30, 30], text = \"{words}\", {keys} }}")
}

#[test]
fn every_accented_letter_is_its_own_and_within_its_box() {
    let mut seen = BTreeSet::new();
    for letter in "ÀÁÂÃÄÅÆÇÉÎÑØÜÞßàáâãäåæçèéêëìíîïðñøöüýþÿāăąćčđėęěğıłńőœřśşšţůűźżžșạảế¿¡°".chars()
    {
        let extent = Canvas::new(1, 1)
            .unwrap()
            .text_extent(Point::ZERO, &letter.to_string());
        let [min, _, max, _] = extent
            .unwrap()
            .map(|at| at.map(|at| (30.0 + 3.0 * at).round() as i32));
        let pixels = painted(&text(&letter.to_string(), "text_height = 42"));
        assert!(
            pixels.is_subset(&block([min.x, min.y, max.x, max.y])),
            "{letter}"
        );
        assert!(seen.insert(pixels), "{letter} looks like another");
    }
    assert!(painted(&text("é", "")).is_superset(&painted(&text("e", ""))));
    assert_eq!(painted(&text("é", "")), painted(&text("e\u{301}", "")));
}

#[test]
fn bold_doubles_a_stroke_and_italic_leans_it() {
    let [plain, bold] = ["", "text_bold = true"].map(|keys| area(&text("|", keys)));
    assert!((2.0..2.2).contains(&(bold / plain)), "{bold} {plain}");
    // The bar runs from 4 below the base to 15 above, and tan 12° of those are 0.85 and 3.2.
    assert_eq!(bounds(&text("|", "text_italic = true")), [31, 26, 35, 45]);
}

#[test]
fn each_line_is_aligned_on_its_own() {
    let lines = painted(&text("HH\\nH", "text_align = 'right'"));
    let upper = painted(&text("HH", "text_align = 'right'"))
        .into_iter()
        .map(|(x, y)| (x, y + 24));
    assert_eq!(
        lines,
        upper
            .chain(painted(&text("H", "text_align = 'right'")))
            .collect()
    );
}
