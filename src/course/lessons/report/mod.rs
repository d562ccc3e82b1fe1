//! Runs as text: terminal tables, Markdown, CSV and JSON.

mod json;
mod pages;
mod result;

pub(crate) use json::json;
pub(super) use result::result_lines;

use super::run::Run;
use crate::course::textbook::{Table, Value};
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
pub(crate) enum Format {
    /// Columns for the terminal
    #[default]
    Table,
    /// For notes and slides
    Markdown,
    /// The steps alone, under one row of headings
    Csv,
}

/// How numbers are written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Numerals {
    Exact,
    Decimal,
}

impl Numerals {
    pub fn new(decimal: bool) -> Self {
        if decimal { Self::Decimal } else { Self::Exact }
    }

    fn write(self, value: &impl std::fmt::Display) -> String {
        match self {
            Self::Exact => format!("{value}"),
            Self::Decimal => format!("{value:#}"),
        }
    }

    /// A value as lines: a matrix has one for each row, with its columns lined up.
    fn lines(self, value: &Value) -> Vec<String> {
        let Value::Matrix(rows) = value else {
            return vec![self.write(value)];
        };
        let texts = rows
            .iter()
            .map(|row| row.iter().map(|entry| self.write(entry)).collect());
        let lines = right_aligned(&texts.collect::<Vec<_>>()).into_iter();
        lines.map(|line| format!("[ {line} ]")).collect()
    }
}

fn right_aligned(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column| {
        rows.iter()
            .map(|row: &Vec<String>| {
                row.get(column)
                    .map_or(0, |cell: &String| cell.chars().count())
            })
            .max()
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len))
        .filter_map(width)
        .collect();
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell:>width$}"));
        cells.collect::<Vec<_>>().join("  ")
    };
    rows.iter().map(line).collect()
}

/// A column's name, for people.
pub(crate) fn heading(column: &str) -> String {
    match column {
        "2b2x" => "2b²x".into(),
        "2a2y" => "2a²y".into(),
        _ if let Some(way) = column.strip_prefix("delta_") => format!("Δ{}", way.to_uppercase()),
        _ => (column.replace("_dot_", "·").replace("_over_", "/")).replace('_', " "),
    }
}

pub(crate) fn text(runs: &[Run], format: Format, numerals: Numerals) -> Result<String> {
    match format {
        Format::Table => Ok(pages::write(runs, pages::Terminal, numerals)),
        Format::Markdown => Ok(pages::write(runs, pages::Markdown, numerals)),
        Format::Csv => csv(runs, numerals)
            .map_err(|cause| Error::Data(format!("the steps cannot be written as CSV: {cause}"))),
    }
}

/// The titles and the headings alone, for a student to fill in.
pub(crate) fn blank(runs: &[Run], format: Format) -> String {
    let mut blocks = Vec::new();
    for run in runs {
        blocks.extend((!matches!(format, Format::Csv)).then(|| run.title.clone()));
        for table in run
            .steps
            .tables()
            .iter()
            .filter(|table| !table.columns.is_empty())
        {
            let headings = Vec::from_iter(table.columns.iter().map(|column| heading(column)));
            let quoted = |name: &String| {
                if name.contains(',') {
                    format!("\"{name}\"")
                } else {
                    name.clone()
                }
            };
            blocks.push(match format {
                Format::Table => headings.join("  "),
                Format::Markdown => format!(
                    "| {} |\n|{}",
                    headings.join(" | "),
                    " --- |".repeat(headings.len())
                ),
                Format::Csv => Vec::from_iter(headings.iter().map(quoted)).join(","),
            });
        }
    }
    blocks.dedup();
    blocks.join("\n\n")
}

/// One table with the columns of all, and before them the algorithm and the table that a step is
/// from, wherever there is more than one.
fn csv(runs: &[Run], numerals: Numerals) -> Result<String, csv::Error> {
    let tables = || {
        runs.iter()
            .flat_map(|run| run.steps.tables().iter().map(move |table| (run, table)))
    };
    let mut columns = Vec::new();
    for column in tables().flat_map(|(_, table)| &table.columns) {
        if !columns.contains(column) {
            columns.push(*column);
        }
    }
    let has_origin = [
        runs.len() > 1,
        tables().any(|(_, table)| !table.title.is_empty()),
    ];
    let origin = |names: [&str; 2]| {
        let wanted = names
            .into_iter()
            .zip(has_origin)
            .filter(|&(_, wanted)| wanted);
        wanted.map(|(name, _)| name.to_owned()).collect::<Vec<_>>()
    };
    let cell = |table: &Table, row: &[Value], column: &str| {
        let index = table.columns.iter().position(|&name| name == column);
        index.map_or_else(String::new, |index| numerals.write(&row[index]))
    };

    let mut bytes = Vec::new();
    let mut writer = csv::Writer::from_writer(&mut bytes);
    let names = columns.iter().map(|&name| name.to_owned());
    writer.write_record(origin(["algorithm", "table"]).into_iter().chain(names))?;
    for (run, table) in tables() {
        for row in &table.rows {
            let cells = columns.iter().map(|column| cell(table, row, column));
            writer.write_record(
                origin([&run.algorithm, &table.title])
                    .into_iter()
                    .chain(cells),
            )?;
        }
    }
    writer.flush()?;
    drop(writer);
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
