//! What has changed since an earlier run.

use serde::{Deserialize, Serialize};

use super::{Case, Report, Row};
use crate::base::text::figure;

/// A result against the same one in the baseline.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Change {
    /// The baseline's.
    pub median_ms: f64,
    /// By how much the time has grown.
    pub change_percent: f64,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    Faster,
    Slower,
    WithinNoise,
}

impl Verdict {
    pub fn words(self) -> &'static str {
        match self {
            Self::Faster => "faster",
            Self::Slower => "slower",
            Self::WithinNoise => "within noise",
        }
    }
}

impl Row {
    fn is_a_rerun_of(&self, old: &Self) -> bool {
        let method = |row: &Self| (row.backend, row.visibility, row.shading);
        let work = |row: &Self| (row.width, row.height, row.triangles, row.sweep_value);
        self.scene == old.scene && method(self) == method(old) && work(self) == work(old)
    }

    /// The baseline's time, the change and the verdict, for a table.
    pub fn change_cells(&self) -> [String; 3] {
        match self.baseline {
            Some(change) => [
                figure(change.median_ms),
                format!("{:+.0} %", change.change_percent),
                change.verdict.words().into(),
            ],
            None => ["-".into(), "-".into(), "not in the baseline".into()],
        }
    }
}

impl Report {
    /// How many frames this report drew of a case, so that a rerun can draw the same ones.
    pub fn frames_of(&self, case: &Case) -> Option<usize> {
        let is_same = |row: &&Row| row.scene == case.name && row.sweep_value == case.sweep_value;
        self.results
            .iter()
            .find(is_same)
            .map(|row| row.timing.frames)
    }

    /// Sets each result against its like in `old`. Returns what makes the two unlike.
    pub fn compare_with(&mut self, old: &Self) -> Vec<String> {
        let mut doubts = Vec::new();
        if self.machine != old.machine {
            doubts.push(format!(
                "the baseline is from another machine: {}",
                old.machine
            ));
        }
        if old.busy_warning().is_some() {
            doubts.push("the baseline's machine was busy".into());
        }
        if self.flags != old.flags {
            doubts.push(format!(
                "the baseline had other flags: {}",
                old.conditions()
            ));
        }
        for row in &mut self.results {
            let is_like = |old: &&Row| row.is_a_rerun_of(old) && old.timing.median_ms > 0.0;
            let Some(old) = old.results.iter().find(is_like) else {
                continue;
            };
            let doubt = format!("in the baseline, {} ran on {}", old.backend, old.device);
            if row.device != old.device && !doubts.contains(&doubt) {
                doubts.push(doubt);
            }
            let (now, then) = (&row.timing, &old.timing);
            row.baseline = Some(Change {
                median_ms: then.median_ms,
                change_percent: 100.0 * (now.median_ms / then.median_ms - 1.0),
                verdict: if now.is_clearly_faster_than(then) {
                    Verdict::Faster
                } else if then.is_clearly_faster_than(now) {
                    Verdict::Slower
                } else {
                    Verdict::WithinNoise
                },
            });
        }
        if !self.has_baseline() {
            doubts.push("the baseline has none of these scenes at this size and method".into());
        }
        doubts
    }

    pub fn has_baseline(&self) -> bool {
        self.results.iter().any(|row| row.baseline.is_some())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Backend;

    #[test]
    fn each_result_meets_its_own_baseline() {
        let report = |times: &[f64]| {
            let rows = (Backend::ALL.iter().zip(times)).map(|(&on, &time)| Row::steady(on, time));
            Report::new(rows.collect(), None, Vec::new(), Vec::new())
        };
        let mut new = report(&[5.0, 20.5, 60.0, 1.0]);
        assert!(new.compare_with(&report(&[10.0, 20.0, 30.0])).is_empty());
        let cells = new.results.iter().map(|row| row.change_cells().join("|"));
        let expected = [
            "10.0|-50 %|faster",
            "20.0|+2 %|within noise",
            "30.0|+100 %|slower",
            "-|-|not in the baseline",
        ];
        assert_eq!(cells.collect::<Vec<_>>(), expected);
    }
}
