//! A sweep as an SVG chart with logarithmic axes.

use super::{Report, Row, escape};
use crate::base::text::figure;
use crate::measure::bench::Sweep;

const COLOURS: [&str; 6] = [
    "#3b82f6", "#e8772e", "#1fa97f", "#c75bd6", "#d6a400", "#e5484d",
];
/// Curves beyond the colours are told apart by their dashes.
const DASHES: [&str; 4] = ["none", "8 4", "2 4", "10 4 2 4"];

const SIZE: [f64; 2] = [900.0, 420.0];
/// The plot's edges within the chart.
const LEFT: f64 = 72.0;
const RIGHT: f64 = SIZE[0] - 48.0;
const TOP: f64 = 16.0;
const BOTTOM: f64 = SIZE[1] - 56.0;

/// Maps a range of values to a range of the chart, by their logarithms.
struct Axis {
    values: [f64; 2],
    ends: [f64; 2],
}

impl Axis {
    fn around(values: impl Iterator<Item = f64>, margin: f64, ends: [f64; 2]) -> Self {
        let everything = [f64::INFINITY, 0.0];
        let [low, high] = values.fold(everything, |[low, high], v| [low.min(v), high.max(v)]);
        Self {
            values: [low.max(1e-6) / margin, high.max(1e-6) * margin],
            ends,
        }
    }

    fn place(&self, value: f64) -> f64 {
        let [low, high] = self.values;
        let share = (value.max(low) / low).ln() / (high / low).ln();
        self.ends[0] + share * (self.ends[1] - self.ends[0])
    }

    /// The values in range that start with 1, 2 or 5.
    fn round_values(&self) -> impl Iterator<Item = f64> {
        let all = (-6..9).flat_map(|power| [1, 2, 5].map(|digit| format!("{digit}e{power}")));
        (all.filter_map(|text| text.parse().ok()))
            .filter(|value| (self.values[0]..=self.values[1]).contains(value))
    }
}

fn value_of(row: &Row) -> f64 {
    row.sweep_value.unwrap_or(1.0)
}

pub(super) fn chart(report: &Report, sweep: Sweep) -> String {
    let rows = &report.results;
    let x = Axis::around(rows.iter().map(value_of), 1.05, [LEFT, RIGHT]);
    let y = Axis::around(
        rows.iter().map(|row| row.timing.median_ms),
        1.6,
        [BOTTOM, TOP],
    );
    let mut svg = grid(rows, sweep, &x, &y);
    for crossover in &report.crossovers {
        let at = x.place(crossover.at);
        svg += &format!("<path class=\"crossover\" d=\"M{at:.1} {TOP}V{BOTTOM}\"/>\n");
    }

    let mut key = String::new();
    for (index, (label, rows)) in report.curves().iter().enumerate() {
        let colour = COLOURS[index % COLOURS.len()];
        let dashes = DASHES[index / COLOURS.len() % DASHES.len()];
        let pen = format!("class=\"curve\" stroke=\"{colour}\" stroke-dasharray=\"{dashes}\"");
        let (label, mut points) = (escape(label), String::new());
        for row in rows {
            let time = row.timing.median_ms;
            let (across, up) = (x.place(value_of(row)), y.place(time));
            points += &format!("{across:.1},{up:.1} ");
            svg += &format!(
                "<circle cx=\"{across:.1}\" cy=\"{up:.1}\" r=\"4\" fill=\"{colour}\">\
                 <title>{label}: {} ms</title></circle>\n",
                figure(time)
            );
        }
        svg += &format!("<polyline {pen} points=\"{points}\"/>\n");
        key += &format!(
            "<span><svg width=\"28\" height=\"10\"><path {pen} d=\"M0 5H28\"/></svg> {label}</span>\n"
        );
    }
    let [width, height] = SIZE;
    format!(
        "<p class=\"key\">\n{key}</p>\n<svg class=\"chart\" viewBox=\"0 0 {width} {height}\" \
         role=\"img\" aria-label=\"Frame time against {}\">\n{svg}</svg>\n",
        sweep.unit()
    )
}

/// Lines and labels at round times and at each point of the sweep.
fn grid(rows: &[Row], sweep: Sweep, x: &Axis, y: &Axis) -> String {
    let label = |x: f64, y: f64, anchor: &str, text: &str| {
        format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{text}</text>\n")
    };
    let mut svg = String::new();
    for time in y.round_values() {
        let at = y.place(time);
        svg += &format!("<path class=\"grid\" d=\"M{LEFT} {at:.1}H{RIGHT}\"/>\n");
        svg += &label(LEFT - 8.0, at + 4.0, "end", &format!("{time} ms"));
    }
    for point in rows.chunk_by(|a, b| a.sweep_value == b.sweep_value) {
        let at = x.place(value_of(&point[0]));
        svg += &format!("<path class=\"grid\" d=\"M{at:.1} {TOP}V{BOTTOM}\"/>\n");
        svg += &label(at, BOTTOM + 20.0, "middle", &sweep.label(&point[0]));
    }
    let caption = format!(
        "{} (both axes are logarithmic; lower is faster)",
        sweep.unit()
    );
    svg + &label(LEFT.midpoint(RIGHT), BOTTOM + 46.0, "middle", &caption)
}
