//! A benchmark's results for the terminal.

use crate::base::text::figure;
use crate::base::text::safe;
use crate::cli::stage_table::{Run, stage_table};
use crate::measure::SOFTWARE_CAVEAT;
use crate::measure::bench::{Report, Row};
use crate::report::table::Table;

pub(super) fn tables(report: &Report) -> String {
    let headings = [
        report.sweep.map_or("scene", |sweep| sweep.unit()),
        "back end",
    ];
    let mut runs = Vec::new();
    let changes = Row::CHANGES.iter().filter(|_| report.has_baseline());
    let mut times = Table::new(headings.iter().chain(&Row::FIGURES).chain(changes));
    let mut work = Table::new(headings.iter().chain(&Row::WORK));
    let mut previous = None;
    for (row, label) in report.results.iter().zip(report.labels()) {
        // A case is named on its first line only.
        let case = report.case_of(row);
        let is_new = previous.replace(case.clone()).as_ref() != Some(&case);
        let names = vec![if is_new { case } else { String::new() }, label];
        let changes = row
            .change_cells()
            .into_iter()
            .filter(|_| report.has_baseline());
        times.row(
            names
                .iter()
                .cloned()
                .chain(row.figure_cells())
                .chain(changes),
        );
        work.row(names.iter().cloned().chain(row.work_cells()));
        runs.push(Run {
            names,
            timing: &row.timing,
            prepare_ms: row.prepare_ms,
        });
    }

    let mut parts = vec![
        conditions(report),
        times.to_string(),
        stage_table(&headings, &runs),
        work.to_string(),
    ];
    for sentences in [report.reasons(), report.findings()] {
        parts.extend((!sentences.is_empty()).then(|| sentences.join("\n") + "\n"));
    }
    parts.extend(
        report
            .has_software_adapter()
            .then(|| SOFTWARE_CAVEAT.into()),
    );
    parts.join("\n")
}

fn conditions(report: &Report) -> String {
    let mut facts = vec![("machine", report.machine.to_string())];
    let devices = report.devices().into_iter();
    facts.extend(devices.map(|(backend, device)| (backend.name(), device.to_owned())));
    facts.push(("picture", report.conditions()));
    facts.extend(
        report
            .sweep
            .map(|sweep| ("sweep", sweep.description().into())),
    );
    for rows in report.results.chunk_by(|a, b| a.scene == b.scene) {
        let loaded = |time| {
            (
                "loading",
                format!("{} in {} ms", rows[0].scene, figure(time)),
            )
        };
        facts.extend(rows[0].load_ms.map(loaded));
    }
    let line = |(name, fact): &(&str, String)| format!("{name:10} {}\n", safe(fact));
    facts.iter().map(line).collect()
}
