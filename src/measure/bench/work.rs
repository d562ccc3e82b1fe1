//! The work that each contestant did, and what it says of why one is faster than another.

use super::{Report, Row};
use crate::base::text::{figure, thousands};
use crate::render::WorkCounts;

/// A count is given as a reason only if it is at least this many times the other's.
const NOTABLE: f64 = 1.5;

impl Row {
    /// The headings of [`work_counts`](Self::work_counts).
    pub const WORK: [&str; 6] = [
        "clusters",
        "clusters kept",
        "triangles kept",
        "samples tested",
        "pixels shaded",
        "dispatches",
    ];

    pub(super) fn work_counts(&self) -> [Option<u64>; 6] {
        let work = &self.work;
        [
            work.clusters,
            work.clusters_kept,
            work.triangles_kept,
            work.samples_tested,
            work.pixels_shaded,
            work.dispatches,
        ]
    }

    /// The counts, for a table.
    pub fn work_cells(&self) -> [String; 6] {
        (self.work_counts()).map(|count| count.map_or("-".into(), thousands))
    }
}

impl Report {
    /// For each case, a sentence on each contestant that is clearly slower than the one ahead of it.
    /// Of a sweep, only the two ends are taken.
    pub fn reasons(&self) -> Vec<String> {
        let mut cases = self.cases();
        if self.sweep.is_some() && cases.len() > 2 {
            cases.drain(1..cases.len() - 1);
        }
        let mut sentences = Vec::new();
        for case in &mut cases {
            case.sort_by(|a, b| a.0.timing.median_ms.total_cmp(&b.0.timing.median_ms));
            for [(fast, winner), (slow, loser)] in case.array_windows() {
                if fast.timing.is_clearly_faster_than(&slow.timing) {
                    let unit = (self.sweep).map_or(String::new(), |one| format!("{} ", one.unit()));
                    sentences.push(format!(
                        "{unit}{}: {loser} takes {} times as long as {winner}. {}.",
                        self.case_of(slow),
                        figure(slow.timing.median_ms / fast.timing.median_ms),
                        reason(slow, fast),
                    ));
                }
            }
        }
        sentences
    }
}

/// What the slower did more of; or failing that, where its time went.
fn reason(slow: &Row, fast: &Row) -> String {
    let more = more_work(&slow.work, &fast.work);
    if !more.is_empty() {
        return format!("It {}", more.join(", and "));
    }
    let longest = (slow.timing.stages.iter()).max_by(|a, b| a.1.total_cmp(&b.1));
    match longest.filter(|_| slow.timing.stages.len() > 1) {
        Some((stage, time)) => format!(
            "The counts do not explain it; its longest stage is {stage}, at {} ms",
            figure(*time)
        ),
        None => "The counts do not explain it".into(),
    }
}

fn more_work(slow: &WorkCounts, fast: &WorkCounts) -> Vec<String> {
    let times = |more: Option<u64>, fewer: Option<u64>| {
        let ratio = more? as f64 / fewer.filter(|&count| count > 0)? as f64;
        (ratio >= NOTABLE).then_some(ratio)
    };
    let mut found = Vec::new();
    if let Some(ratio) = times(fast.clusters, fast.clusters_kept)
        && slow.clusters.is_none()
    {
        found.push(format!(
            "transforms every triangle, where the other culls {:.0} % of its clusters first",
            100.0 - 100.0 / ratio
        ));
    }
    for (verb, noun, more, fewer) in [
        (
            "rasterizes",
            "triangles",
            slow.triangles_kept,
            fast.triangles_kept,
        ),
        ("tests", "samples", slow.samples_tested, fast.samples_tested),
        ("shades", "pixels", slow.pixels_shaded, fast.pixels_shaded),
    ] {
        let words = |ratio| format!("{verb} {} times as many {noun}", figure(ratio));
        found.extend(times(more, fewer).map(words));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Backend::{Compute, Cpu, Hardware, Reference};

    #[test]
    fn a_reason_is_given_only_where_the_counts_show_one() {
        let row = |backend, time, clusters: Option<u64>, pixels| {
            let mut row = Row::steady(backend, time);
            row.scene = "wall".into();
            (row.work.clusters, row.work.clusters_kept) = (clusters, clusters.map(|all| all / 4));
            row.work.pixels_shaded = Some(pixels);
            row.timing.stages = vec![("raster".into(), 0.1), ("shade".into(), time - 0.1)];
            row
        };
        let rows = vec![
            row(Hardware, 8.0, None, 1600),
            row(Cpu, 1.0, Some(40), 90),
            row(Compute, 4.0, Some(80), 100),
            row(Reference, 8.1, None, 100),
        ];
        let expected = [
            "wall: compute takes 4.00 times as long as cpu. The counts do not explain it; its \
             longest stage is shade, at 3.90 ms.",
            "wall: hardware takes 2.00 times as long as compute. It transforms every triangle, \
             where the other culls 75 % of its clusters first, and shades 16.0 times as many pixels.",
        ];
        let report = Report::new(rows, None, Vec::new(), Vec::new());
        assert_eq!(report.reasons(), expected);
    }
}
