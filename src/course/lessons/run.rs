//! What one algorithm did with one input.

use std::cell::RefCell;

use super::plot::Plot;
use crate::base::error::require;
use crate::base::memory;
use crate::course::textbook::transform::Matrix;
use crate::course::textbook::{
    Cell, Number, Pixel, Point, Point3, Scalar, Steps, Table, Trace, Value,
};
use crate::{Error, Result};

pub(crate) struct Run {
    pub algorithm: String,
    /// The algorithm and its input, in words.
    pub title: String,
    pub steps: Steps,
    /// Algorithms are compared by the first part.
    pub(super) result: Vec<(&'static str, Answer)>,
    /// What the result means, where its numbers do not say.
    pub(super) remarks: Vec<String>,
    /// Why the result may not be what was meant.
    pub warnings: Vec<String>,
    /// The points that were typed with names: each as it is printed, and its name.
    pub(super) names: Vec<(String, String)>,
    pub(super) plots: Vec<Plot>,
}

/// A part of a result.
pub(super) enum Answer {
    Value(Value),
    /// Kept apart from other lists of points, as there may be a million.
    Pixels(Vec<Pixel>),
    /// A value for each pixel of a rectangle, the top row first.
    Grid {
        top_left: Pixel,
        rows: Vec<Vec<Value>>,
    },
}

impl Run {
    pub(super) fn new(algorithm: impl Into<String>, title: String, steps: Steps) -> Self {
        Self {
            algorithm: algorithm.into(),
            title,
            steps,
            result: Vec::new(),
            remarks: Vec::new(),
            warnings: Vec::new(),
            names: Vec::new(),
            plots: Vec::new(),
        }
    }

    /// Adds a part to the result.
    pub(super) fn answer(&mut self, name: &'static str, value: impl Cell) {
        self.result.push((name, Answer::Value(value.value())));
    }

    /// The text with each point that was given a name written as `A(1, 2)`.
    pub(super) fn with_names(&self, text: &str) -> String {
        let name = |text: String, (point, name): &(String, String)| {
            text.replace(point, &format!("{name}{point}"))
        };
        self.names.iter().fold(text.to_owned(), name)
    }

    /// The rows of all tables.
    pub fn step_count(&self) -> usize {
        self.steps.count()
    }

    /// The result in words, with long lists cut short.
    #[cfg(feature = "viewer")]
    pub fn summary(&self) -> Vec<String> {
        let result = super::report::result_lines(self, super::report::Numerals::Exact);
        [result, self.warnings.clone()].concat()
    }

    /// Fails if steps were dropped, or if the arithmetic overflowed.
    pub(super) fn checked(self) -> Result<Self> {
        check_step_count(self.step_count() as f64)?;
        if !self.steps.is_complete() {
            return Err(no_room());
        }
        require!(
            self.all_numbers(|number| number.to_f64().is_finite()),
            "the numbers overflow on the way to the result; use smaller ones"
        );
        Ok(self)
    }

    /// For an algorithm that needs only fractions, and whose decisions rounding could change.
    pub(super) fn remark_on_rounding(&mut self) {
        if !self.all_numbers(Number::is_exact) {
            let remark =
                "Some fractions overflowed and were rounded, so near ties may be misjudged";
            self.remarks.push(remark.into());
        }
    }

    fn all_numbers(&self, test: fn(Number) -> bool) -> bool {
        let rows = self.steps.tables().iter().flat_map(|table| &table.rows);
        let results = self.result.iter().filter_map(|(_, answer)| match answer {
            Answer::Value(value) => Some(value),
            _ => None,
        });
        rows.flatten()
            .chain(results)
            .all(|value| passes(value, test))
    }
}

fn passes(value: &Value, test: fn(Number) -> bool) -> bool {
    match value {
        Value::Number(number) => test(*number),
        Value::Point(coordinates) => coordinates.iter().copied().all(test),
        Value::Matrix(rows) => rows.iter().flatten().copied().all(test),
        Value::List(values) => values.iter().all(|value| passes(value, test)),
        Value::Empty | Value::Flag(_) | Value::Text(_) => true,
    }
}

/// Refuses work that is known to take at least `count` steps, if that is too many.
pub(super) fn check_step_count(count: f64) -> Result<()> {
    require!(
        count <= Steps::LIMIT as f64,
        "this would take over a million steps (the limit is 1,000,000 steps or pixels); use a smaller input"
    );
    check_room(count as usize)
}

/// Steps, pixels and marks are a great many small allocations, and the text and the pictures made
/// of them are more. So each stage first asks for the most that so many of them take.
pub(super) fn check_room(items: usize) -> Result<()> {
    memory::check_room((4 << 20) + 512 * items).map_err(|_| no_room())
}

fn no_room() -> Error {
    Error::Unavailable("there is not enough memory for so many steps; use a smaller input".into())
}

/// A trace that can be asked how far it has got while an algorithm holds it, so that each pixel
/// is tied to the step that made it.
#[derive(Default)]
pub(super) struct Recorder {
    steps: RefCell<Steps>,
}

impl Recorder {
    pub fn count(&self) -> usize {
        self.steps.borrow().count()
    }

    pub fn finish(self) -> Steps {
        self.steps.into_inner()
    }
}

impl Trace for &Recorder {
    fn is_on(&self) -> bool {
        self.steps.borrow().is_on()
    }

    fn table(&mut self, title: String) {
        self.steps.borrow_mut().table(title);
    }

    fn note(&mut self, text: String) {
        self.steps.borrow_mut().note(text);
    }

    fn step(&mut self, cells: Vec<(&'static str, Value)>) {
        self.steps.borrow_mut().step(cells);
    }
}

/// A step, as a plot reads it.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    /// From 1, through all tables.
    pub number: usize,
    /// The number of the last step in the same table.
    pub last_in_table: usize,
    table: &'a Table,
    cells: &'a [Value],
}

pub(super) fn rows(steps: &Steps) -> impl Iterator<Item = Row<'_>> {
    let mut last_in_table = 0;
    steps.tables().iter().flat_map(move |table| {
        let first = last_in_table + 1;
        last_in_table += table.rows.len();
        (first..).zip(&table.rows).map(move |(number, cells)| Row {
            number,
            last_in_table,
            table,
            cells,
        })
    })
}

/// So many rows get marks that explain them. Nobody steps further by hand.
pub(super) const EARLY_ROWS: usize = 1000;

pub(super) fn early_rows(steps: &Steps) -> impl Iterator<Item = Row<'_>> {
    rows(steps).take(EARLY_ROWS)
}

impl<'a> Row<'a> {
    pub fn title(&self) -> &'a str {
        &self.table.title
    }

    /// A cell as it is printed, or nothing if there is no such column.
    pub fn printed(&self, column: &str) -> String {
        self.get(column)
            .map(super::plot::caption)
            .unwrap_or_default()
    }

    pub fn matrix<const N: usize>(&self) -> Option<Matrix<Number, N>> {
        let Value::Matrix(rows) = self.get("matrix")? else {
            return None;
        };
        let rows = std::array::from_fn(|i| std::array::from_fn(|j| rows[i][j]));
        Some(Matrix { rows })
    }

    pub fn get(&self, column: &str) -> Option<&'a Value> {
        let index = self.table.columns.iter().position(|&name| name == column)?;
        self.cells.get(index)
    }

    pub fn number(&self, column: &str) -> Option<f64> {
        match self.get(column)? {
            Value::Number(number) => Some(number.to_f64()),
            _ => None,
        }
    }

    pub fn text(&self, column: &str) -> Option<&'a str> {
        match self.get(column)? {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// Every point in these columns, with z = 0 if it has none.
    pub fn points(&self, columns: &[&str]) -> Vec<Point3> {
        let mut points = Vec::new();
        for value in columns.iter().filter_map(|column| self.get(column)) {
            gather_points(value, &mut points);
        }
        points
    }

    /// [`points`](Self::points), in the plane.
    pub fn flat_points(&self, columns: &[&str]) -> Vec<Point> {
        self.points(columns).into_iter().map(Point3::xy).collect()
    }
}

fn gather_points(value: &Value, points: &mut Vec<Point3>) {
    match value {
        Value::Point(at) => {
            let coordinate = |axis: usize| at.get(axis).map_or(0.0, |number| number.to_f64());
            points.push(std::array::from_fn(coordinate).into());
        }
        Value::List(values) => values.iter().for_each(|value| gather_points(value, points)),
        _ => {}
    }
}
