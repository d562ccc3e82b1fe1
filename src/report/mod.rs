//! Ways to show results: the terminal, tables, charts and sheets.

pub(crate) mod chart;
pub(crate) mod progress;
pub(crate) mod sheet;
pub(crate) mod table;
pub(crate) mod terminal;
