//! Warnings, and text from files made safe to print.

use std::fmt::{self, Display};
use std::path::Path;

use super::encoding;

/// Something in a file that was left out or guessed at. It displays as `file:line: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(String);

impl Warning {
    pub(super) fn new(file: &Path, line: u64, cause: impl Display) -> Self {
        Self(printable(&format!("{}:{line}: {cause}", file.display())))
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Faults of one kind. A damaged file has thousands, so they make one warning.
#[derive(Default)]
pub(super) struct Tally {
    first: Option<(u64, String)>,
    count: u64,
}

impl Tally {
    pub fn add(&mut self, line: u64, cause: impl FnOnce() -> String) {
        self.first.get_or_insert_with(|| (line, cause()));
        self.count += 1;
    }

    /// One warning for each tally that is not empty, in the order of their first lines.
    pub fn warnings(file: &Path, tallies: impl IntoIterator<Item = Self>) -> Vec<Warning> {
        let mut faults: Vec<_> = (tallies.into_iter())
            .filter_map(|tally| Some((tally.first?, tally.count)))
            .collect();
        faults.sort();
        let warning = |((line, cause), count)| match count {
            1 => Warning::new(file, line, cause),
            _ => Warning::new(
                file,
                line,
                format!("{cause} (the first of {count} such faults)"),
            ),
        };
        faults.into_iter().map(warning).collect()
    }
}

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

/// A name or a line from a file, in quotes, cut short if it is long.
pub(super) fn quoted(bytes: &[u8]) -> String {
    const LONGEST: usize = 120;
    let text = encoding::to_text(&bytes[..bytes.len().min(8 * LONGEST)]).replace('\t', " ");
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("'{}...'", &text[..end]),
        None => format!("'{text}'"),
    }
}
