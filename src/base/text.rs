//! Numbers and names as people read them.

#[cfg(feature = "cli")]
use std::borrow::Cow;

/// The text with escapes in place of whatever a terminal would obey rather than show.
pub(crate) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if is_command(character) {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

/// Control characters, and the marks that break a line or reverse the text after them.
pub(crate) fn is_command(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A name on one line, with anything that a terminal would obey spelled out, as in `\u{1b}`.
#[cfg(feature = "cli")]
pub(crate) fn safe(name: &str) -> Cow<'_, str> {
    if name.contains(is_command) {
        Cow::Owned(printable(name))
    } else {
        Cow::Borrowed(name)
    }
}

/// A number to about three figures, with no exponent: `0.042`, `3.14`, `27.2`, `1618`.
#[cfg(feature = "cli")]
pub(crate) fn figure(number: f64) -> String {
    let decimals = match number.abs() {
        100.0.. => 0,
        10.0.. => 1,
        1.0.. => 2,
        _ => 3,
    };
    format!("{number:.decimals$}")
}

/// A count with its thousands marked: `1,234,567`.
#[cfg(feature = "cli")]
pub(crate) fn thousands(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}
