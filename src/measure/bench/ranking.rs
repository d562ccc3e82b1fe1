//! The contestants in order of speed, over all the scenes.

use super::{Report, Row};
use crate::base::text::figure;

impl Report {
    /// What the results show, in sentences.
    pub fn findings(&self) -> Vec<String> {
        match self.sweep {
            Some(sweep) => self.findings_of(sweep),
            None => self.ranking(),
        }
    }

    /// The geometric mean gives a quick scene as much weight as a slow one. A contestant that
    /// missed a scene cannot be ranked.
    fn ranking(&self) -> Vec<String> {
        let mut curves = self.curves();
        let scenes = curves.iter().map(|(_, rows)| rows.len()).max().unwrap_or(0);
        curves.retain(|(_, rows)| rows.len() == scenes);
        curves.sort_by(|a, b| geometric_mean(&a.1).total_cmp(&geometric_mean(&b.1)));
        let Some(((fastest, best), others)) = curves.split_first() else {
            return Vec::new();
        };
        let over = match scenes {
            1 => String::new(),
            _ => format!(", in the geometric mean of {scenes} scenes"),
        };
        let sentence = |(label, rows): &(String, Vec<&Row>)| {
            let differ = |(a, b): (&&Row, &&Row)| {
                a.timing.is_clearly_faster_than(&b.timing)
                    || b.timing.is_clearly_faster_than(&a.timing)
            };
            if !best.iter().zip(rows).any(differ) {
                return format!("{label} is within the noise of {fastest}.");
            }
            let ratio = figure(geometric_mean(rows) / geometric_mean(best));
            format!("{label} takes {ratio} times as long as {fastest}{over}.")
        };
        others.iter().map(sentence).collect()
    }
}

fn geometric_mean(rows: &[&Row]) -> f64 {
    let logarithms = rows.iter().map(|row| row.timing.median_ms.ln());
    (logarithms.sum::<f64>() / rows.len() as f64).exp()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Backend::{Compute, Cpu, Hardware, Reference};

    #[test]
    fn those_that_drew_every_scene_are_ranked() {
        let first = [
            (Cpu, 2.0),
            (Compute, 1.01),
            (Hardware, 1.0),
            (Reference, 0.1),
        ];
        let second = [(Cpu, 80.0), (Compute, 10.1), (Hardware, 10.0)];
        let rows = (first.into_iter().chain(second)).map(|(on, time)| Row::steady(on, time));
        let expected = [
            "compute is within the noise of hardware.",
            "cpu takes 4.00 times as long as hardware, in the geometric mean of 2 scenes.",
        ];
        let report = Report::new(rows.collect(), None, Vec::new(), Vec::new());
        assert_eq!(report.findings(), expected);
    }
}
