//! Text in columns.

use std::fmt::{self, Display};

use crate::base::text::safe;

/// Rows under a line of headings. Columns of numbers are set to the right.
pub(crate) struct Table {
    /// The headings are the first row.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(headings: impl IntoIterator<Item = impl Display>) -> Self {
        let mut table = Self { rows: Vec::new() };
        table.row(headings);
        table
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Display>) {
        let text = |cell| safe(&format!("{cell}")).into_owned();
        self.rows.push(cells.into_iter().map(text).collect());
    }

    fn column(&self, index: usize) -> impl Iterator<Item = &String> {
        self.rows.iter().filter_map(move |row| row.get(index))
    }

    fn is_numeric(&self, index: usize) -> bool {
        let starts_a_number = |first: char| first.is_ascii_digit() || "+-<".contains(first);
        (self.column(index).skip(1)).all(|cell| cell.chars().next().is_none_or(starts_a_number))
    }
}

impl Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.rows.iter().map(Vec::len).max().unwrap_or(0);
        let width = |index| self.column(index).map(|cell| cell.chars().count()).max();
        let layout: Vec<_> = (0..count)
            .map(|index| (width(index).unwrap_or(0), self.is_numeric(index)))
            .collect();
        for row in &self.rows {
            let mut line = String::new();
            for (cell, &(width, is_numeric)) in row.iter().zip(&layout) {
                let padding = " ".repeat(width - cell.chars().count());
                line.extend(if is_numeric {
                    [&padding, cell.as_str(), "  "]
                } else {
                    [cell.as_str(), &padding, "  "]
                });
            }
            writeln!(f, "{}", line.trim_end())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_go_right_and_words_left() {
        let mut table = Table::new(["name", "ms"]);
        table.row(["cpu", "1.5"]);
        table.row(["compute", "12.5"]);
        let expected = "name       ms\ncpu       1.5\ncompute  12.5\n";
        assert_eq!(table.to_string(), expected);
    }
}
