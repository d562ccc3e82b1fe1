//! Encodings, line endings, comments and the spelling of numbers, in OBJ and MTL alike.

use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use image::ImageFormat;

use crate::support::*;

#[track_caller]
fn assert_both_survive<T: AsRef<[u8]>>(change: impl Fn(&str) -> T) {
    assert_hut(&hut(change(OBJ), change(MTL)));
}

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn utf8_with_a_mark() {
    assert_both_survive(|text| format!("\u{feff}{text}"));
    // As when two files are joined.
    assert_both_survive(|text| format!("# one\n\u{feff}{text}"));
}

#[test]
fn utf16_in_either_order_with_or_without_a_mark() {
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_both_survive(|text| utf16(text, order));
        assert_both_survive(|text| utf16(&format!("\u{feff}{text}"), order));
    }
}

#[test]
fn utf16_characters_may_straddle_a_buffer() {
    for padding in ["", " "] {
        let comment = format!("\u{feff}#{padding}{}\n", "\u{1f3e0}".repeat(40_000));
        assert_both_survive(|text| utf16(&(comment.clone() + text), u16::to_le_bytes));
    }
}

#[test]
fn names_in_a_code_page_match_files_and_names_in_any_encoding() {
    // In Shift JIS, the last byte of the Japanese name is that of a backslash.
    let names = [
        (WINDOWS_1252, "façade"),
        (WINDOWS_1251, "стена"),
        (GBK, "墙壁"),
        (SHIFT_JIS, "壁の表"),
    ];
    for (page, name) in names {
        let obj = edit(OBJ, "wall", name);
        let mtl = edit(&edit(MTL, "wall", name), "bricks", name);
        let (paged_obj, paged_mtl) = (page.encode(&obj).0, page.encode(&mtl).0);
        let pairs: [(&[u8], &[u8]); 3] = [
            (&paged_obj, &paged_mtl),
            (obj.as_bytes(), &paged_mtl),
            (&paged_obj, mtl.as_bytes()),
        ];
        for (obj, mtl) in pairs {
            let folder = hut(obj, mtl);
            folder.write(&format!("{name}.png"), bricks(ImageFormat::Png));
            assert_hut(&folder);
        }
    }
}

#[test]
fn a_name_in_a_code_page_is_shown_as_text() {
    for (page, name) in [(WINDOWS_1252, "façade"), (WINDOWS_1251, "стена")] {
        let loaded = load(page.encode(&edit(OBJ, "wall", name)).0);
        assert_eq!(loaded.material(0).name, name);
    }
}

#[test]
fn any_line_ending() {
    for ending in ["\r\n", "\r", "\r\r\n", "\n\n"] {
        assert_both_survive(|text| format!("# first\n{text}").replace('\n', ending));
    }
    assert_both_survive(|text| text.trim_end().to_owned());
    assert_both_survive(|text| format!("{text}\x1a"));
}

#[test]
fn line_numbers_are_those_of_an_editor() {
    let text = format!("# note\n\n{SQUARE}f 1 \\\n2 3\nf 1 2 \\\n 9\n");
    for ending in ["\n", "\r\n", "\r"] {
        let text = text.replace('\n', ending);
        load(&text).warns("hut.obj:9", "out of range");
        load(utf16(&text, u16::to_le_bytes)).warns("hut.obj:9", "out of range");
    }
}

#[test]
fn tabs_indents_and_no_break_spaces() {
    assert_both_survive(|text| text.replace(' ', " \t").replace('\n', "\t\n  "));
    assert_both_survive(|text| text.replace(' ', "\t"));
    assert_both_survive(|text| text.replace(".0 ", ".0\u{a0}").replace('-', "\u{2212}"));
}

#[test]
fn keywords_in_any_case() {
    assert_both_survive(str::to_uppercase);
    assert_both_survive(str::to_lowercase);
}

#[test]
fn a_backslash_joins_lines() {
    assert_both_survive(|text| text.replace(' ', " \\\n"));
    assert_both_survive(|text| text.replace(' ', "\\ \r\n  "));
}

#[test]
fn a_backslash_that_ends_a_comment_or_a_folder_joins_nothing() {
    assert_both_survive(|text| format!("# from C:\\models \\\n{text}"));
    assert_hut(&hut(
        OBJ,
        edit(MTL, "newmtl roof", "disp C:\\maps\\\nnewmtl roof"),
    ));
}

#[test]
fn comments_after_data() {
    assert_both_survive(|text| text.replace('\n', " # 1 2 3\n"));
    assert_both_survive(|text| text.replace(".0\n", ".0#note\n"));
}

#[test]
fn a_hash_can_be_part_of_a_name() {
    let rename = |text: &str| {
        (text
            .replace("wall", "Material #25")
            .replace("roof", "Material #26 # the roof"))
        .replace("bricks", "bricks#2")
    };
    let folder = hut(rename(OBJ), rename(MTL));
    folder.write("bricks#2.png", bricks(ImageFormat::Png));
    assert_hut(&folder);
    assert_eq!(open(&folder).material(1).name, "Material #26");
}

#[test]
fn numbers_however_they_are_spelt() {
    let spellings = [
        "1,75",
        "+1.75",
        "175e-2",
        ".175E+001",
        "0.175D+01",
        "1,75E+00",
        "1.75,",
    ];
    for spelling in spellings {
        let loaded = load(format!("{SQUARE}v 0 {spelling} 0\nf 4 3 5\n"));
        assert_eq!(
            loaded.has_no_warnings().model.scene.bounds()[1][1],
            1.75,
            "{spelling}"
        );
    }
    assert_both_survive(|text| text.replace(".0", ",0").replace("0.", "0,"));
}

#[test]
fn not_a_number_as_c_libraries_write_it() {
    for word in [
        "nan",
        "-nan(ind)",
        "1.#IND00",
        "-1.#QNAN",
        "1,#INF",
        "-1.#J",
        "inf",
        "1e999",
    ] {
        let loaded = load(format!("{SQUARE}v 0 {word} 0\nf 1 2 3\nf 1 2 5\n"));
        loaded.warns("hut.obj:5", "not a finite position");
        assert_eq!(loaded.counts(), [1, 0, 0], "{word}");
    }
}

#[test]
fn the_kinds_combine() {
    assert_both_survive(|text| {
        let text = text.to_uppercase().replace(".0", ",0");
        let text = text.replace(' ', "\t\\\r ").replace('\n', " # é\r");
        utf16(&format!("\u{feff}{}", text.trim_end()), u16::to_be_bytes)
    });
}
