//! Results as CSV: a line for each, and the same columns in every run.

use super::{Report, Row};
use crate::measure::stages::{self, Column};
use crate::render::STAGES;
use crate::{Error, Result};

impl Report {
    pub fn csv(&self) -> Result<String> {
        let failed = |cause: &dyn std::error::Error| Error::Data(format!("CSV: {cause}"));
        let mut writer = csv::Writer::from_writer(Vec::new());
        let headings = self.cells(&Row::default()).into_iter().map(|cell| cell.0);
        writer.write_record(headings).map_err(|e| failed(&e))?;
        for row in &self.results {
            let values = self.cells(row).into_iter().map(|cell| cell.1);
            writer.write_record(values).map_err(|e| failed(&e))?;
        }
        let bytes = writer.into_inner().map_err(|e| failed(&e))?;
        String::from_utf8(bytes).map_err(|e| failed(&e))
    }

    /// Each column's heading and value.
    fn cells(&self, row: &Row) -> Vec<(String, String)> {
        let timing = &row.timing;
        let fixed = [
            ("scene", as_text(&row.scene)),
            ("backend", row.backend.to_string()),
            ("device", as_text(&row.device)),
            ("software_adapter", row.software_adapter.to_string()),
            ("visibility", row.visibility.to_string()),
            ("shading", row.shading.to_string()),
            ("width", row.width.to_string()),
            ("height", row.height.to_string()),
            ("triangles", row.triangles.to_string()),
            ("sweep", or_empty(self.sweep)),
            ("sweep_value", or_empty(row.sweep_value)),
            ("frames", timing.frames.to_string()),
            ("median_ms", timing.median_ms.to_string()),
            ("p95_ms", timing.p95_ms.to_string()),
            ("triangles_per_second", row.triangles_per_second.to_string()),
            ("pixels_per_second", row.pixels_per_second.to_string()),
            ("load_ms", or_empty(row.load_ms)),
            ("prepare_ms", row.prepare_ms.to_string()),
            ("readback_ms", or_empty(timing.readback_ms)),
            (
                "baseline_ms",
                or_empty(row.baseline.map(|old| old.median_ms)),
            ),
            (
                "verdict",
                or_empty(row.baseline.map(|old| old.verdict.words())),
            ),
        ];
        let mut cells: Vec<_> = fixed.map(|(name, value)| (name.to_owned(), value)).into();
        for (stage, column) in STAGES.iter().zip(stages::columns(&timing.stages)) {
            let time = match column {
                Column::Milliseconds(time) => time.to_string(),
                Column::Absent | Column::Joined => String::new(),
            };
            cells.push((format!("{stage}_ms"), time));
        }
        let names = timing.stages.iter().map(|(name, _)| name.as_str());
        let joined: Vec<_> = names.filter(|name| name.contains('+')).collect();
        cells.push(("timed_together".into(), joined.join(" ")));
        for (name, count) in Row::WORK.iter().zip(row.work_counts()) {
            cells.push((name.replace(' ', "_"), or_empty(count)));
        }
        cells.push(("p25_ms".into(), timing.p25_ms.to_string()));
        cells.push(("p75_ms".into(), timing.p75_ms.to_string()));
        cells.push(("busy_percent".into(), or_empty(self.busy_percent)));
        cells
    }
}

fn or_empty(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// An apostrophe stops a spreadsheet from running a name as a formula.
fn as_text(name: &str) -> String {
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{name}", if is_formula { "'" } else { "" })
}
