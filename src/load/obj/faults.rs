//! What could not be mended, counted by kind.

use std::path::Path;

use super::statements::Statement;
use super::vertices::KEYWORDS;
use crate::load::warning::{Tally, Warning, quoted};

#[derive(Default)]
pub(super) struct Faults {
    unreadable: Tally,
    not_finite: Tally,
    /// For `v`, `vt` and `vn`.
    out_of_range: [Tally; 3],
    free_form: Tally,
}

impl Faults {
    pub fn unreadable(&mut self, statement: Statement, outcome: &str) {
        self.unreadable.add(statement.line, || {
            let fault = if statement.is_too_long {
                "is over the limit of 16 MiB for a line"
            } else if statement.ends_file {
                "is cut off or unreadable"
            } else {
                "cannot be read"
            };
            format!("{} {fault}, so {outcome}", quoted(statement.text))
        });
    }

    pub fn not_finite(&mut self, statement: Statement, outcome: &str) {
        self.not_finite.add(statement.line, || {
            let text = quoted(statement.text);
            format!("{text} is not a finite position, so {outcome}")
        });
    }

    /// Notes an index beyond the end of a list of this length.
    pub fn out_of_range(&mut self, line: u64, list: usize, length: usize) {
        self.out_of_range[list].add(line, || {
            let (name, entries, outcome) = match KEYWORDS[list] {
                "v" => ("vertex", "vertices", "whatever uses it is left out"),
                "vt" => ("vt", "texture coordinates", "it counts as absent"),
                keyword => (keyword, "normals", "it counts as absent"),
            };
            let range = match length {
                0 => format!("the file has no {entries}"),
                _ => format!("the file's {entries} are 1 to {length}"),
            };
            format!("a {name} index is out of range ({range}), so {outcome}")
        });
    }

    pub fn free_form(&mut self, line: u64) {
        self.free_form.add(line, || {
            "free-form curves and surfaces are not drawn; export the model as polygons".into()
        });
    }

    /// Adds the faults of a later slice.
    pub fn append(&mut self, later: Self, lines_before: u64) {
        self.unreadable.append(later.unreadable, lines_before);
        self.not_finite.append(later.not_finite, lines_before);
        self.free_form.append(later.free_form, lines_before);
    }

    pub fn into_warnings(self, file: &Path) -> Vec<Warning> {
        let tallies = [self.unreadable, self.not_finite, self.free_form];
        Tally::warnings(file, tallies.into_iter().chain(self.out_of_range))
    }
}
