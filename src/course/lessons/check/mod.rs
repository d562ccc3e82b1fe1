//! `trace --check`: finds the first wrong cell of a student's table, and its likely cause.

mod causes;
mod marking;
mod sheet;

use std::fmt;

use self::marking::Marking;
use super::report::heading;
use super::{Lesson, Problem};
use crate::base::error::require;
use crate::{Error, Result};

/// Every column is tried against every other, for every convention.
const MAX_ROWS: usize = 2000;
const MAX_BYTES: usize = 1 << 20;

#[derive(Default, serde::Serialize)]
pub(crate) struct Verdict {
    /// No cell is wrong, and no step is missing.
    pub correct: bool,
    right_cells: usize,
    unchecked_columns: Vec<String>,
    /// The first step that the table lacks, if it is right as far as it goes.
    missing_step: Option<usize>,
    wrong_cell: Option<WrongCell>,
    explanation: Option<String>,
}

#[derive(serde::Serialize)]
struct WrongCell {
    line: usize,
    column: String,
    found: String,
    /// `None` if the algorithm has ended by then.
    expected: Option<String>,
}

pub(crate) fn check(problem: &Problem, lesson: &Lesson, table: &str) -> Result<Verdict> {
    let [run] = lesson.runs() else {
        return Err(Error::Invalid(
            "--check takes one algorithm at a time".into(),
        ));
    };
    require!(
        run.step_count().max(table.lines().count()) <= MAX_ROWS && table.len() <= MAX_BYTES,
        "--check takes tables of up to {MAX_ROWS} rows and 1 MiB"
    );
    let columns = sheet::read(table, &marking::names(run));
    let marking = Marking::new(&columns, run);
    if marking.pairings.is_empty() {
        let mut names = Vec::new();
        for name in run
            .steps
            .tables()
            .iter()
            .flat_map(|table| &table.columns)
            .map(|name| heading(name))
        {
            names.extend((!names.contains(&name)).then_some(name));
        }
        return Err(Error::Data(format!(
            "no column of the table is one of this problem's; begin with a row of headings from: {}",
            names.join(", ")
        )));
    }
    let mut verdict = Verdict {
        right_cells: marking.right(),
        unchecked_columns: marking.unchecked.clone(),
        ..Verdict::default()
    };
    let Some((pairing, index, line)) = marking.first_wrong() else {
        verdict.missing_step = marking
            .pairings
            .iter()
            .filter_map(|pairing| pairing.next_step())
            .min();
        verdict.correct = verdict.missing_step.is_none();
        return Ok(verdict);
    };
    verdict.wrong_cell = Some(WrongCell {
        line,
        column: match &*pairing.column.heading {
            "" => pairing.place.to_string(),
            heading => heading.into(),
        },
        found: pairing.column.cells[index].1.clone(),
        expected: pairing
            .sequence
            .cells
            .get(index)
            .map(|(_, value)| value.to_string()),
    });
    let slip = causes::slip(lesson, pairing, index).map(String::from);
    verdict.explanation = match causes::convention(problem, lesson, &columns, &marking, line) {
        Some((words, true)) => Some(words),
        partly => slip.or(partly.map(|(words, _)| words)),
    };
    Ok(verdict)
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.wrong_cell, self.missing_step) {
            (
                Some(WrongCell {
                    line,
                    column,
                    found,
                    expected,
                }),
                _,
            ) => match expected {
                Some(expected) => writeln!(
                    f,
                    "Line {line}, column {column}: {found} should be {expected}."
                )?,
                None => writeln!(
                    f,
                    "Line {line}, column {column}: {found} comes after the last step."
                )?,
            },
            (_, Some(step)) => writeln!(
                f,
                "The {} cells checked are right, but the table stops before step {step}.",
                self.right_cells
            )?,
            _ => writeln!(f, "All {} cells checked are right.", self.right_cells)?,
        }
        self.explanation
            .iter()
            .try_for_each(|words| writeln!(f, "{words}"))?;
        if !self.unchecked_columns.is_empty() {
            writeln!(
                f,
                "Not checked, being like no column of the working: {}.",
                self.unchecked_columns.join(", ")
            )?;
        }
        Ok(())
    }
}
