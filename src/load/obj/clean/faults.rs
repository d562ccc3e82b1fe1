//! What the cleaning pass could not mend, counted by kind.

use std::path::Path;

use crate::load::obj::statements::Statement;
use crate::load::warning::{Tally, Warning, quoted};

#[derive(Default)]
pub(super) struct Faults {
    unreadable: Tally,
    not_finite: Tally,
    vertex_out_of_range: Tally,
    attribute_out_of_range: Tally,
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

    pub fn vertex_out_of_range(&mut self, line: u64, vertices: u32) {
        self.vertex_out_of_range.add(line, || {
            let range = match vertices {
                0 => "the file has no vertices".into(),
                _ => format!("the file's vertices are 1 to {vertices}"),
            };
            format!("a vertex index is out of range ({range}), so whatever uses it is left out")
        });
    }

    pub fn attribute_out_of_range(&mut self, line: u64) {
        self.attribute_out_of_range.add(line, || {
            "a vt or vn index is out of range, so it counts as absent".into()
        });
    }

    pub fn free_form(&mut self, line: u64) {
        self.free_form.add(line, || {
            "free-form curves and surfaces are not drawn; export the model as polygons".into()
        });
    }

    pub fn into_warnings(self, file: &Path) -> Vec<Warning> {
        let tallies = [
            self.unreadable,
            self.not_finite,
            self.vertex_out_of_range,
            self.attribute_out_of_range,
            self.free_form,
        ];
        Tally::warnings(file, tallies)
    }
}
