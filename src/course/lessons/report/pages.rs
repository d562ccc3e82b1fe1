//! Runs as pages to read. The terminal and Markdown differ only in how they mark things up.

use super::{Numerals, heading, result_lines};
use crate::course::lessons::comparison::differences;
use crate::course::lessons::run::Run;
use crate::course::textbook::{Cell, Value};
use crate::report::table::Table;

/// Each method gives a block of whole lines.
pub(super) trait Markup {
    fn title(&self, text: &str) -> String;
    /// A table's title, if it has one, and the working above it.
    fn preamble(&self, title: &str, notes: &[String]) -> String;
    fn table(&self, headings: Vec<String>, rows: &[Vec<Value>], numerals: Numerals) -> String;
    fn result(&self, lines: &[String]) -> String;
}

pub(super) fn write(runs: &[Run], markup: impl Markup, numerals: Numerals) -> String {
    let mut blocks = Vec::new();
    for run in runs {
        blocks.push(markup.title(&run.title));
        for table in run.steps.tables() {
            let mut block = markup.preamble(&table.title, &table.notes);
            if !table.rows.is_empty() {
                let headings = table.columns.iter().map(|column| heading(column));
                block += &markup.table(headings.collect(), &table.rows, numerals);
            }
            blocks.push(block);
        }
        blocks.push(markup.result(&result_lines(run, numerals)));
    }
    if runs.len() > 1 {
        blocks.push(markup.title("Comparison"));
        blocks.push(comparison(runs, &markup, numerals));
    }
    blocks.retain(|block| !block.is_empty());
    let blocks: Vec<_> = blocks.iter().map(|block| block.trim_end()).collect();
    blocks.join("\n\n")
}

fn comparison(runs: &[Run], markup: &impl Markup, numerals: Numerals) -> String {
    let parts = runs[0].result.first().map_or("results", |(name, _)| name);
    let differences = differences(runs);
    if differences.is_empty() {
        return markup.preamble("", &[format!("All give the same {parts}")]);
    }
    let names = runs.iter().map(|run| run.algorithm.as_str());
    let rows: Vec<Vec<Value>> = (differences.iter())
        .map(|difference| {
            let marks = names
                .clone()
                .map(|name| difference.given_by.contains(&name).value());
            [difference.part.clone()].into_iter().chain(marks).collect()
        })
        .collect();
    let headings = [parts].into_iter().chain(names).map(Into::into).collect();
    markup.preamble("", &[format!("Differences in the {parts}")])
        + &markup.table(headings, &rows, numerals)
}

pub(super) struct Terminal;

impl Markup for Terminal {
    fn title(&self, text: &str) -> String {
        format!("{text}\n")
    }

    fn preamble(&self, title: &str, notes: &[String]) -> String {
        let title = (!title.is_empty()).then(|| format!("{title}:\n"));
        title
            .into_iter()
            .chain(notes.iter().map(|note| format!("{note}\n")))
            .collect()
    }

    fn table(&self, headings: Vec<String>, rows: &[Vec<Value>], numerals: Numerals) -> String {
        let mut table = Table::new(headings);
        for row in rows {
            let cells: Vec<_> = row.iter().map(|value| numerals.lines(value)).collect();
            for line in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
                table.row(
                    cells
                        .iter()
                        .map(|cell| cell.get(line).map_or("", String::as_str)),
                );
            }
        }
        table.to_string()
    }

    fn result(&self, lines: &[String]) -> String {
        lines.join("\n")
    }
}

pub(super) struct Markdown;

impl Markup for Markdown {
    fn title(&self, text: &str) -> String {
        format!("## {}\n", escaped(text))
    }

    fn preamble(&self, title: &str, notes: &[String]) -> String {
        let title = (!title.is_empty()).then(|| format!("### {}\n\n", escaped(title)));
        let list = notes
            .iter()
            .map(|note| format!("- {}\n", escaped(note.trim())));
        let gap = (!notes.is_empty()).then(|| "\n".to_owned());
        title.into_iter().chain(list).chain(gap).collect()
    }

    fn table(&self, headings: Vec<String>, rows: &[Vec<Value>], numerals: Numerals) -> String {
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let alignment = |column: usize| {
            let is_number =
                |row: &Vec<Value>| matches!(row[column], Value::Number(_) | Value::Empty);
            if rows.iter().all(is_number) {
                "--:"
            } else {
                "---"
            }
            .to_owned()
        };
        let cell = |value: &Value| match value {
            Value::Matrix(_) => format!("`{}`", numerals.lines(value).join("`<br>`")),
            _ => escaped(&numerals.write(value)),
        };
        let rule = line((0..headings.len()).map(alignment).collect());
        let body = rows.iter().map(|row| line(row.iter().map(cell).collect()));
        [line(headings), rule].into_iter().chain(body).collect()
    }

    fn result(&self, lines: &[String]) -> String {
        format!("```text\n{}\n```\n", lines.join("\n"))
    }
}

fn escaped(text: &str) -> String {
    text.replace('|', "\\|")
        .replace('*', "\\*")
        .replace('_', "\\_")
}
