//! What was left out of a model, or guessed at.

use std::fmt::{self, Display};
use std::path::Path;

use super::encoding;
use crate::Error;
use crate::base::text::printable;

/// Something in a file that was left out or guessed at. It displays as `file:line: cause`, or as
/// `file: cause` where no line is to blame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(String);

impl Warning {
    /// Line 0 stands for no line in particular.
    pub(super) fn new(file: &Path, line: u64, cause: impl Display) -> Self {
        Self(printable(&match line {
            0 => format!("{}: {cause}", file.display()),
            _ => format!("{}:{line}: {cause}", file.display()),
        }))
    }

    pub(super) fn into_error(self) -> Error {
        Error::Data(self.0)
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

    /// Adds the faults of later text, whose lines were counted from its own start.
    pub fn append(&mut self, later: Self, lines_before: u64) {
        let first = later
            .first
            .map(|(line, cause)| (lines_before + line, cause));
        self.first = self.first.take().or(first);
        self.count += later.count;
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

/// A name or a line from a file, in quotes, cut short if it is long.
pub(super) fn quoted(bytes: &[u8]) -> String {
    const LONGEST: usize = 120;
    let text = encoding::to_text(&bytes[..bytes.len().min(8 * LONGEST)]).replace('\t', " ");
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("'{}...'", &text[..end]),
        None => format!("'{text}'"),
    }
}
