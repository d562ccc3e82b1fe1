//! How an algorithm reports what it does.

use super::Value;
use crate::base::memory;

/// Receives an algorithm's working. Algorithms ask [`is_on`](Self::is_on) before they prepare
/// anything to report, so with [`Untraced`] the compiler removes the reporting altogether.
pub trait Trace {
    /// Whether the other methods are worth calling.
    fn is_on(&self) -> bool;
    /// Starts a new table.
    fn table(&mut self, title: String);
    /// A line of working that belongs above the current table's rows.
    fn note(&mut self, text: String);
    /// A row: the name of each column, and its value.
    fn step(&mut self, cells: Vec<(&'static str, Value)>);
}

/// The [`Trace`] that keeps nothing and costs nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Untraced;

impl Trace for Untraced {
    #[inline(always)]
    fn is_on(&self) -> bool {
        false
    }

    fn table(&mut self, _: String) {}

    fn note(&mut self, _: String) {}

    fn step(&mut self, _: Vec<(&'static str, Value)>) {}
}

/// The [`Trace`] that keeps the steps as tables.
#[derive(Clone, Debug, Default)]
pub struct Steps {
    tables: Vec<Table>,
    count: usize,
    is_out_of_memory: bool,
}

/// Steps with the same columns.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Table {
    /// What these steps do. Empty where an algorithm has a single table.
    pub title: String,
    /// The working that comes before the rows.
    pub notes: Vec<String>,
    /// The columns' names, in `snake_case`.
    pub columns: Vec<&'static str>,
    /// A value for each column, for each step.
    pub rows: Vec<Vec<Value>>,
}

impl Steps {
    /// The most steps that are kept.
    pub const LIMIT: usize = 1_000_000;

    /// No steps yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The tables, in the order that they were made.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// How many steps were reported, through all tables.
    pub fn count(&self) -> usize {
        self.count
    }

    /// False if steps were dropped: there were over [`LIMIT`](Self::LIMIT), or memory ran short.
    pub fn is_complete(&self) -> bool {
        self.count <= Self::LIMIT && !self.is_out_of_memory
    }

    /// The values under one name, through all tables, leaving out empty cells.
    pub fn column<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Value> {
        self.tables
            .iter()
            .filter_map(move |table| Some((table, table.columns.iter().position(|&c| c == name)?)))
            .flat_map(|(table, index)| table.rows.iter().map(move |row| &row[index]))
            .filter(|value| **value != Value::Empty)
    }

    fn current(&mut self) -> &mut Table {
        if self.tables.is_empty() {
            self.tables.push(Table::default());
        }
        let last = self.tables.len() - 1;
        &mut self.tables[last]
    }
}

impl Trace for Steps {
    fn is_on(&self) -> bool {
        self.is_complete()
    }

    fn table(&mut self, title: String) {
        self.tables.push(Table {
            title,
            ..Table::default()
        });
    }

    fn note(&mut self, text: String) {
        self.current().notes.push(text);
    }

    fn step(&mut self, cells: Vec<(&'static str, Value)>) {
        self.count += 1;
        // Rows are many small allocations, so room for them, and for the marks that a plot will
        // make of them, is sought in batches.
        if self.count.is_multiple_of(1024) {
            self.is_out_of_memory |= memory::check_room((8 << 20) + 1024 * self.count).is_err();
        }
        if !self.is_complete() {
            return;
        }
        let table = self.current();
        for (name, _) in &cells {
            if !table.columns.contains(name) {
                table.columns.push(name);
                table.rows.iter_mut().for_each(|row| row.push(Value::Empty));
            }
        }
        let mut row = vec![Value::Empty; table.columns.len()];
        for (name, value) in cells {
            if let Some(index) = table.columns.iter().position(|&column| column == name) {
                row[index] = value;
            }
        }
        table.rows.push(row);
    }
}

/// Reports a row: `step!(trace, "k" => k, "pixel" => pixel)`. With tracing off, the values are
/// never worked out.
macro_rules! step {
    ($trace:expr, $($name:expr => $cell:expr),+ $(,)?) => {
        if $trace.is_on() {
            let cells = vec![$(($name, $crate::course::textbook::Cell::value(&$cell))),+];
            $trace.step(cells);
        }
    };
}

/// Reports a formatted line of working.
macro_rules! note {
    ($trace:expr, $($text:tt)+) => {
        if $trace.is_on() {
            $trace.note(format!($($text)+));
        }
    };
}

/// Starts a table with a formatted title.
macro_rules! table {
    ($trace:expr, $($title:tt)+) => {
        if $trace.is_on() {
            $trace.table(format!($($title)+));
        }
    };
}

pub(crate) use {note, step, table};
