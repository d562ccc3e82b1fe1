//! Words, names and numbers, however they are spelt.

/// Control characters count as white space: DOS ends a file with one, and a crash pads it with zeros.
pub(super) fn is_space(byte: u8) -> bool {
    byte <= b' '
}

pub(super) fn trim_start(text: &[u8]) -> &[u8] {
    let start = text.iter().position(|&byte| !is_space(byte));
    &text[start.unwrap_or(text.len())..]
}

pub(super) fn trim_end(text: &[u8]) -> &[u8] {
    let last = text.iter().rposition(|&byte| !is_space(byte));
    &text[..last.map_or(0, |last| last + 1)]
}

/// The first line, and what follows its ending: LF, CRLF or CR.
pub(super) fn split_line(text: &[u8]) -> (&[u8], &[u8]) {
    let length = memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len());
    match text.split_at(length) {
        (line, [b'\r', b'\n', rest @ ..] | [_, rest @ ..] | rest @ []) => (line, rest),
    }
}

/// The first word, and what follows the space after it. `text` starts with no space.
pub(super) fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let end = text.iter().position(|&byte| is_space(byte));
    let (word, rest) = text.split_at(end.unwrap_or(text.len()));
    (word, trim_start(rest))
}

pub(super) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split(|&byte| is_space(byte))
        .filter(|word| !word.is_empty())
}

/// A name without the quotes round it.
pub(super) fn unquoted(name: &[u8]) -> &[u8] {
    match name {
        [b'"', inside @ .., b'"'] | [b'\'', inside @ .., b'\''] => inside,
        _ => name,
    }
}

/// Whether tobj is sure to read the word as a finite number. Nearly every word is such, and this
/// test is much cheaper than reading it.
pub(super) fn is_plain_number(word: &[u8]) -> bool {
    fn unsigned(text: &[u8]) -> &[u8] {
        match text {
            [b'-' | b'+', rest @ ..] => rest,
            _ => text,
        }
    }
    fn after_digits(text: &[u8]) -> &[u8] {
        &text[text.iter().take_while(|byte| byte.is_ascii_digit()).count()..]
    }
    let magnitude = unsigned(word);
    let rest = after_digits(magnitude);
    let rest = rest.strip_prefix(b".").map_or(rest, after_digits);
    let has_digits = matches!(magnitude, [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]);
    let has_small_exponent = match rest {
        [] => true,
        [b'e' | b'E', exponent @ ..] => {
            matches!(
                unsigned(exponent),
                [b'0'..=b'9'] | [b'0'..=b'9', b'0'..=b'9']
            )
        }
        _ => false,
    };
    has_digits && has_small_exponent && word.len() < 100
}

/// A number, with a decimal comma, a Fortran exponent or a C library's not-a-number if need be.
pub(super) fn number(word: &[u8]) -> Option<f64> {
    let text = str::from_utf8(word).ok()?;
    text.parse().ok().or_else(|| {
        let text = text.trim_end_matches(',').to_ascii_lowercase();
        let magnitude = text.trim_start_matches(['-', '+']);
        let not_numbers = ["nan", "qnan", "snan", "1.#", "1,#"];
        if not_numbers.iter().any(|start| magnitude.starts_with(start)) {
            return Some(f64::NAN);
        }
        text.replace(',', ".").replace('d', "e").parse().ok()
    })
}

/// A number that is finite even as an f32.
pub(super) fn finite_number(word: &[u8]) -> Option<f32> {
    number(word)
        .map(|value| value as f32)
        .filter(|value| value.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_plain_number_is_one_that_rust_reads_as_finite() {
        let letters = b"09.-+eE,";
        let mut plain = 0;
        for length in 0..=6 {
            for code in 0..8usize.pow(length) {
                let word: Vec<u8> = (0..length).map(|k| letters[code >> (3 * k) & 7]).collect();
                if is_plain_number(&word) {
                    let text = str::from_utf8(&word).unwrap();
                    assert!(text.parse().is_ok_and(f64::is_finite), "{text}");
                    plain += 1;
                }
            }
        }
        assert!(plain > 1000);
    }
}
