//! The time of each stage, as `compare` and `bench` print it.

use crate::base::text::figure;
use crate::measure::stages::{self, Column};
use crate::measure::timing::Timing;
use crate::render::STAGES;
use crate::report::table::Table;

/// One run: the cells that name it, its frames' times, and the times that are outside a frame.
pub(super) struct Run<'a> {
    pub names: Vec<String>,
    pub timing: &'a Timing,
    pub prepare_ms: f64,
}

/// A table with these headings and then one for each stage that any run has, and its key.
pub(super) fn stage_table(headings: &[&str], runs: &[Run]) -> String {
    let all: Vec<_> = (runs.iter().map(|run| stages::columns(&run.timing.stages))).collect();
    let is_used = |&stage: &usize| all.iter().any(|columns| columns[stage] != Column::Absent);
    let used: Vec<_> = (0..STAGES.len()).filter(is_used).collect();

    let stage_names = used.iter().map(|&stage| STAGES[stage]);
    let apart = ["(prepare)", "(readback)"];
    let mut table = Table::new(headings.iter().copied().chain(stage_names).chain(apart));
    for (run, columns) in runs.iter().zip(&all) {
        let stages = used.iter().map(|&stage| match columns[stage] {
            Column::Absent => "-".into(),
            Column::Milliseconds(time) => figure(time),
            Column::Joined => "<".into(),
        });
        let readback = run.timing.readback_ms.map_or("-".into(), figure);
        let apart = [figure(run.prepare_ms), readback];
        table.row(run.names.iter().cloned().chain(stages).chain(apart));
    }
    let joined = if all.as_flattened().contains(&Column::Joined) {
        "; < is timed with a stage to its left"
    } else {
        ""
    };
    format!("{table}Stages in ms{joined}; those in brackets are outside the frame.\n")
}
