//! Sets a student's columns beside a run's, and finds the first cell that differs.

use super::sheet::{self, Column};
use crate::course::lessons::run::{Answer, Run, rows};
use crate::course::textbook::{Cell, Value};

/// What one of a student's columns could rightly hold.
#[derive(Clone)]
pub(super) struct Sequence {
    /// What it is called, and the run's column that it is from: `x` may be a part of `pixel`.
    name: &'static str,
    pub source: &'static str,
    /// Each with the number of its step; the starting pixel's is 0.
    pub cells: Vec<(usize, Value)>,
}

/// The names that a heading may have.
pub(super) fn names(run: &Run) -> Vec<&'static str> {
    let columns = run.steps.tables().iter().flat_map(|table| &table.columns);
    columns.copied().chain(["x", "y", "z"]).collect()
}

/// Each column whole, and then each part of it from the start of a later table.
fn sequences(run: &Run) -> Vec<Sequence> {
    let mut all: Vec<Sequence> = Vec::new();
    for &name in run.steps.tables().iter().flat_map(|table| &table.columns) {
        if all.iter().all(|known| known.name != name) {
            let cells =
                rows(&run.steps).filter_map(|row| Some((row.number, row.get(name)?.clone())));
            let cells = cells
                .filter(|(_, value)| !value.to_string().is_empty())
                .collect();
            all.push(Sequence {
                name,
                source: name,
                cells,
            });
        }
    }
    for whole in all
        .clone()
        .iter()
        .filter(|whole| ["pixel", "point", "after", "image"].contains(&whole.name))
    {
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            let part = |(step, value): &(usize, Value)| match value {
                Value::Point(at) => Some((*step, at.get(axis)?.value())),
                _ => None,
            };
            all.push(Sequence {
                name,
                source: whole.name,
                cells: whole.cells.iter().filter_map(part).collect(),
            });
        }
    }
    all.retain(|sequence| !sequence.cells.is_empty());
    let mut variants = Vec::from_iter(
        all.iter()
            .filter_map(|sequence| from_the_start(run, sequence)),
    );
    for end in rows(&run.steps)
        .filter(|row| row.number == row.last_in_table)
        .take(16)
    {
        for whole in all.iter().filter(|whole| whole.cells[0].0 <= end.number) {
            let cells = Vec::from_iter(
                whole
                    .cells
                    .iter()
                    .filter(|(step, _)| *step > end.number)
                    .cloned(),
            );
            variants.extend((!cells.is_empty()).then_some(Sequence { cells, ..*whole }));
        }
    }
    [all, variants].concat()
}

/// Many books begin with the first pixel, which takes no step.
fn from_the_start(run: &Run, sequence: &Sequence) -> Option<Sequence> {
    let (_, Answer::Pixels(pixels)) = run.result.first()? else {
        return None;
    };
    let (step, first) = &sequence.cells[0];
    let (start, pixel) = (
        *pixels.first()?,
        rows(&run.steps)
            .nth(step - 1)?
            .flat_points(&["pixel"])
            .pop()?,
    );
    let back = start - pixel.map(|at| at as i32);
    let value = match (sequence.name, first) {
        _ if back.to_array() == [0, 0] => return None,
        ("pixel", _) => start.value(),
        ("x", &Value::Number(x)) => (x + back.x.into()).value(),
        ("y", &Value::Number(y)) => (y + back.y.into()).value(),
        _ => return None,
    };
    Some(Sequence {
        cells: [&[(0, value)], &sequence.cells[..]].concat(),
        ..*sequence
    })
}

/// One of the student's columns, beside the sequence that it follows furthest.
pub(super) struct Pairing<'a> {
    pub column: &'a Column,
    /// Its place among the student's columns, from 1.
    pub place: usize,
    pub sequence: Sequence,
    /// The first cell that differs, if any does.
    pub wrong: Option<usize>,
    pub right: usize,
}

impl<'a> Pairing<'a> {
    fn new(column: &'a Column, place: usize, sequence: &Sequence) -> Self {
        let is_word =
            |value: &Value| matches!(value, Value::Text(text) if sheet::numbers(text).is_none());
        let verdict =
            |(index, (_, cell)): (usize, &(usize, String))| match sequence.cells.get(index) {
                Some((_, value)) if sheet::agrees(cell, value) => Some(true),
                // A student's own words cannot be judged, unless they are those of another row.
                Some((_, value)) if is_word(value) && sheet::numbers(cell).is_none() => {
                    let is_a_move = sequence.name == "move" && cell.len() <= 2;
                    (is_a_move
                        || sequence
                            .cells
                            .iter()
                            .any(|(_, other)| sheet::agrees(cell, other)))
                    .then_some(false)
                }
                // Books often work out the decision that follows the last pixel.
                None if index == sequence.cells.len() && sequence.name == "decision" => None,
                _ => Some(false),
            };
        let verdicts = Vec::from_iter(column.cells.iter().enumerate().map(verdict));
        Self {
            wrong: verdicts.iter().position(|&verdict| verdict == Some(false)),
            right: verdicts
                .iter()
                .filter(|&&verdict| verdict == Some(true))
                .count(),
            sequence: sequence.clone(),
            column,
            place,
        }
    }

    /// The step that is due next, if the column stops short of its end.
    pub fn next_step(&self) -> Option<usize> {
        // With the first pixel in the first row, the last may be left out.
        let done = self.column.cells.len() + usize::from(self.sequence.cells[0].0 == 0);
        self.sequence.cells.get(done).map(|(step, _)| *step)
    }
}

pub(super) struct Marking<'a> {
    pub pairings: Vec<Pairing<'a>>,
    /// The columns that are like none of the run's.
    pub unchecked: Vec<String>,
}

impl<'a> Marking<'a> {
    pub fn new(columns: &'a [Column], run: &Run) -> Self {
        if let Some(marking) = Self::of_matrix(columns, run, false) {
            return marking;
        }

        let (all, mut pairings, mut unchecked) = (sequences(run), Vec::new(), Vec::new());
        for (place, column) in (1..).zip(columns) {
            let counts_from = |first: i32| {
                (first..)
                    .zip(&column.cells)
                    .all(|(count, (_, cell))| *cell == count.to_string())
            };
            let called = |test: fn(&str, &str) -> bool| {
                Vec::from_iter(all.iter().filter(|one| test(&column.heading, one.name)))
            };
            let mut named = called(sheet::is_exactly);
            if named.is_empty() {
                named = called(sheet::is_called);
            }
            let is_named = !named.is_empty();
            if sheet::is_index(&column.heading)
                || place == 1 && !is_named && (counts_from(0) || counts_from(1))
            {
                continue;
            }
            let candidates = if is_named {
                named
            } else {
                all.iter().collect()
            };
            let best = (candidates
                .into_iter()
                .rev()
                .map(|sequence| Pairing::new(column, place, sequence)))
            .max_by_key(|pairing| {
                let is_as_long = pairing.sequence.cells.len() == column.cells.len();
                let start = pairing.right.min(pairing.wrong.unwrap_or(usize::MAX));
                // With no cell right, only its length tells which table a column is of.
                (start, pairing.right, is_as_long && pairing.right == 0)
            });
            match best {
                Some(best) if is_named && (best.right > 0 || best.wrong.is_some()) => {
                    pairings.push(best)
                }
                Some(best)
                    if 2 * best.right >= column.cells.len()
                        || best.wrong > Some(1) && best.right > 1 =>
                {
                    pairings.push(best)
                }
                _ if column.heading.is_empty() => unchecked.push(format!("column {place}")),
                _ => unchecked.push(column.heading.clone()),
            }
        }
        Self {
            pairings,
            unchecked,
        }
    }

    /// A square of numbers with no headings is the result's matrix, or else its transpose.
    pub fn of_matrix(columns: &'a [Column], run: &Run, is_transposed: bool) -> Option<Self> {
        let (_, Answer::Value(Value::Matrix(rows))) =
            run.result.iter().find(|(name, _)| *name == "matrix")?
        else {
            return None;
        };
        let fits = |column: &Column| column.heading.is_empty() && column.cells.len() == rows.len();
        let pair = |(j, column): (usize, &'a Column)| {
            let entry = |i: usize| {
                if is_transposed {
                    rows[j][i]
                } else {
                    rows[i][j]
                }
            };
            let cells = (0..rows.len())
                .map(|i| (run.step_count(), entry(i).value()))
                .collect();
            Pairing::new(
                column,
                j + 1,
                &Sequence {
                    name: "matrix",
                    source: "matrix",
                    cells,
                },
            )
        };
        (columns.len() == rows.len() && columns.iter().all(fits)).then(|| Self {
            pairings: columns.iter().enumerate().map(pair).collect(),
            unchecked: Vec::new(),
        })
    }

    /// The wrong cell that comes first in the file: its column, its place there, and its line.
    pub fn first_wrong(&self) -> Option<(&Pairing<'a>, usize, usize)> {
        let each = self
            .pairings
            .iter()
            .filter_map(|pairing| Some((pairing, pairing.wrong?)));
        each.map(|(pairing, index)| (pairing, index, pairing.column.cells[index].0))
            .min_by_key(|&(.., line)| line)
    }

    pub fn right(&self) -> usize {
        self.pairings.iter().map(|pairing| pairing.right).sum()
    }
}
