//! One thing varied over a range, and the points where one contestant overtakes another.

use serde::{Deserialize, Serialize};

use super::scenes::{self, COARSE, GLASS};
use super::{Case, Report, Row, Workload};
use crate::base::named::named_enum;
use crate::base::size::MAX_PICTURE_SIDE;
use crate::base::text::{figure, thousands};
use crate::{Result, Settings};

named_enum! {
    /// What a sweep varies.
    pub(crate) enum Sweep as "sweep" {
        TriangleSize = "triangle-size",
        Triangles = "triangles",
        Resolution = "resolution",
        Overdraw = "overdraw",
        Layers = "layers",
        Threads = "threads",
    }
}

/// A sweep of triangle sizes leaves out those that need more triangles than this.
const MOST_TRIANGLES: u64 = 5_000_000;

impl Sweep {
    /// What its values count.
    pub fn unit(self) -> &'static str {
        match self {
            Self::TriangleSize => "pixels a triangle",
            Self::Triangles => "triangles",
            Self::Resolution => "pixels",
            Self::Overdraw => "opaque layers",
            Self::Layers => "transparent layers",
            Self::Threads => "threads",
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::TriangleSize => {
                "one sheet that fills the picture, cut into ever larger triangles"
            }
            Self::Triangles => "one torus, cut into ever more triangles",
            Self::Resolution => "one view, in ever larger pictures",
            Self::Overdraw => "ever more opaque layers that fill the picture, listed back to front",
            Self::Layers => "ever more transparent layers that fill the picture",
            Self::Threads => "one view, with ever more threads for cpu; the others do not change",
        }
    }

    /// Whether it can draw any model, and not only a scene of its own.
    pub fn takes_a_model(self) -> bool {
        matches!(self, Self::Resolution | Self::Threads)
    }

    /// The numbers to give [`case`](Self::case), in order.
    pub fn steps(self, settings: &Settings, most_threads: u32) -> Vec<u32> {
        let pixels = u64::from(settings.width) * u64::from(settings.height);
        let powers = |base: u32, count| (0..count).map(move |power| base.pow(power));
        match self {
            Self::TriangleSize => powers(4, 8)
                .filter(|&area| (1..=MOST_TRIANGLES).contains(&(pixels / u64::from(area))))
                .collect(),
            Self::Triangles => powers(2, 7).map(|factor| 12 * factor).collect(),
            Self::Resolution => {
                let longest = settings.width.max(settings.height);
                let fits =
                    |quarters: &u32| (1..=MAX_PICTURE_SIDE).contains(&(longest * quarters / 4));
                [1, 2, 4, 6, 8, 12].into_iter().filter(fits).collect()
            }
            Self::Overdraw | Self::Layers => powers(2, 6).collect(),
            Self::Threads => (powers(2, 16).take_while(|&threads| threads < most_threads))
                .chain([most_threads])
                .collect(),
        }
    }

    /// One point of the sweep. A sweep that takes a model draws the knot if it is given none.
    pub fn case(self, step: u32, model: Option<&Case>, settings: &Settings) -> Result<Case> {
        let generated = |(scene, camera)| Case::new(self.name().into(), scene, camera, settings);
        let Settings { width, height, .. } = *settings;
        let mut case = match (self, model) {
            (Self::TriangleSize, _) => {
                let side = f64::from(2 * step).sqrt();
                let quads = [width, height].map(|pixels| (f64::from(pixels) / side).round() as u32);
                generated(scenes::sheets(
                    quads.map(|count| count.max(1)),
                    1,
                    1.0,
                    settings,
                )?)
            }
            (Self::Triangles, _) => generated(scenes::torus(step)?),
            (Self::Overdraw, _) => generated(scenes::sheets(COARSE, step, 1.0, settings)?),
            (Self::Layers, _) => generated(scenes::sheets(COARSE, step, GLASS, settings)?),
            (_, Some(model)) => model.clone(),
            (_, None) => Workload::Knot.case(settings)?,
        };
        case.sweep_value = Some(match self {
            Self::Triangles => case.scene.triangle_count() as f64,
            Self::Resolution => {
                let asked = [width, height];
                let [width, height] = asked.map(|side| (side * step / 4).max(1));
                case.camera = case.camera.resized(asked, [width, height]);
                (case.settings.width, case.settings.height) = (width, height);
                f64::from(width) * f64::from(height)
            }
            _ => step.into(),
        });
        case.threads = (self == Self::Threads).then_some(step as usize);
        Ok(case)
    }

    /// A result's place in the sweep, without the unit.
    pub fn label(self, row: &Row) -> String {
        match self {
            Self::Resolution => format!("{}x{}", row.width, row.height),
            _ => thousands(row.sweep_value.unwrap_or_default() as u64),
        }
    }
}

/// Where, as the value rises, one contestant becomes faster than another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Crossover {
    pub faster_above: String,
    pub faster_below: String,
    pub at: f64,
}

impl Report {
    /// Each contestant's label, and its results in order.
    pub(super) fn curves(&self) -> Vec<(String, Vec<&Row>)> {
        let mut curves: Vec<(String, Vec<&Row>)> = Vec::new();
        for (row, label) in self.results.iter().zip(self.labels()) {
            match curves.iter_mut().find(|(known, _)| *known == label) {
                Some((_, rows)) => rows.push(row),
                None => curves.push((label, vec![row])),
            }
        }
        curves
    }

    pub(super) fn find_crossovers(&self) -> Vec<Crossover> {
        let curves = self.curves();
        let mut found = Vec::new();
        for (index, a) in curves.iter().enumerate() {
            for b in &curves[index + 1..] {
                found.extend(crossings(&a.1, &b.1).into_iter().map(|(at, a_wins)| {
                    let [winner, loser] = if a_wins { [a, b] } else { [b, a] };
                    Crossover {
                        faster_above: winner.0.clone(),
                        faster_below: loser.0.clone(),
                        at,
                    }
                }));
            }
        }
        found.sort_by(|a, b| a.at.total_cmp(&b.at));
        found
    }

    /// What a sweep shows, in sentences.
    pub(super) fn findings_of(&self, sweep: Sweep) -> Vec<String> {
        let curves = self.curves();
        if curves.len() < 2 {
            return Vec::new();
        }
        let sentence = |crossover: &Crossover| {
            let at = match crossover.at {
                many @ 1000.0.. => thousands(two_figures(many) as u64),
                few => two_figures(few).to_string(),
            };
            let (above, below) = (&crossover.faster_above, &crossover.faster_below);
            format!(
                "{above} overtakes {below} above about {at} {}.",
                sweep.unit()
            )
        };
        let mut findings: Vec<_> = self.crossovers.iter().map(sentence).collect();
        if findings.is_empty() {
            findings.push("None overtakes another in this range.".into());
        }
        for (label, rows) in &curves {
            if let Some(lead) = self.least_lead(rows) {
                findings.push(format!(
                    "{label} is the fastest throughout, by a factor of {} or more.",
                    figure(lead)
                ));
            }
        }
        findings
    }

    /// If these results are clearly the fastest at every point, their smallest lead.
    fn least_lead(&self, rows: &[&Row]) -> Option<f64> {
        let mut least = f64::INFINITY;
        for rival in &self.results {
            let own = rows
                .iter()
                .find(|own| own.sweep_value == rival.sweep_value)?;
            if !std::ptr::eq(*own, rival) {
                own.timing
                    .is_clearly_faster_than(&rival.timing)
                    .then_some(())?;
                least = least.min(rival.timing.median_ms / own.timing.median_ms);
            }
        }
        Some(least)
    }
}

/// Where two curves cross, and whether the first is the faster from there on. Points at which
/// neither is clearly faster are passed over, so that noise makes no crossings.
fn crossings(a: &[&Row], b: &[&Row]) -> Vec<(f64, bool)> {
    // Times follow power laws, so they are interpolated on logarithmic axes.
    let clear_lead = |a: &&Row| {
        let b = b.iter().find(|b| b.sweep_value == a.sweep_value)?;
        let (x, a, b) = (a.sweep_value?, &a.timing, &b.timing);
        let is_clear = a.is_clearly_faster_than(b) || b.is_clearly_faster_than(a);
        is_clear.then(|| (x.ln(), (b.median_ms / a.median_ms).ln()))
    };
    let leads: Vec<_> = a.iter().filter_map(clear_lead).collect();
    let crossing = |&[(x0, lead0), (x1, lead1)]: &[(f64, f64); 2]| {
        let x = x0 + (x1 - x0) * lead0 / (lead0 - lead1);
        (lead0 * lead1 < 0.0).then(|| (x.exp(), lead1 > 0.0))
    };
    leads.array_windows().filter_map(crossing).collect()
}

fn two_figures(number: f64) -> f64 {
    format!("{number:.1e}").parse().unwrap_or(number)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Backend;

    fn report(cpu: [f64; 3], hardware: [f64; 3]) -> Report {
        let mut rows = Vec::new();
        for (k, value) in [1.0, 100.0, 10_000.0].into_iter().enumerate() {
            for (backend, time) in [(Backend::Cpu, cpu[k]), (Backend::Hardware, hardware[k])] {
                rows.push(Row {
                    sweep_value: Some(value),
                    ..Row::steady(backend, time)
                });
            }
        }
        Report::new(rows, Some(Sweep::Triangles), Vec::new(), Vec::new())
    }

    #[test]
    fn a_crossover_is_interpolated_and_named() {
        let findings = report([1.0, 2.0, 16.0], [4.0, 4.0, 8.0]).findings();
        assert_eq!(
            findings,
            ["hardware overtakes cpu above about 1,000 triangles."]
        );
    }

    #[test]
    fn noise_makes_no_crossover() {
        let findings = report([1.0, 4.1, 4.0], [4.0, 4.0, 8.0]).findings();
        assert_eq!(findings, ["None overtakes another in this range."]);
        let findings = report([1.0, 1.0, 4.0], [4.0, 4.0, 8.0]).findings();
        assert_eq!(
            findings[1],
            "cpu is the fastest throughout, by a factor of 2.00 or more."
        );
    }

    #[test]
    fn steps_stay_within_the_limits() {
        let huge = Settings::sized(16_384, 16_384);
        assert_eq!(Sweep::Resolution.steps(&huge, 1), [1, 2, 4]);
        assert_eq!(Sweep::TriangleSize.steps(&huge, 1)[0], 64);
        assert_eq!(Sweep::Threads.steps(&huge, 6), [1, 2, 4, 6]);
        assert_eq!(Sweep::Threads.steps(&huge, 1), [1]);
    }
}
