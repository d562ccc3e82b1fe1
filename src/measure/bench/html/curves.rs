//! A sweep as a chart with logarithmic axes.

use super::{Report, Row, escape};
use crate::base::text::figure;
use crate::measure::bench::Sweep;
use crate::report::chart::{Axes, GRID, INK, Place, Surface, Svg, series};

const SIZE: [u32; 2] = [900, 420];
const CORNERS: [Place; 2] = [[72.0, 16.0], [852.0, 364.0]];
const BAND_ALPHA: u8 = 64;

/// Maps the values, with a factor to spare at each end, to a range of the chart.
fn logarithmic(
    values: impl Iterator<Item = f64>,
    spare: f64,
    [from, to]: [f64; 2],
) -> impl Fn(f64) -> f64 {
    let [low, high] = values.fold([f64::MAX, 0.0], |[low, high], v| [low.min(v), high.max(v)]);
    let (low, high) = (low.max(1e-6) / spare, high.max(1e-6) * spare);
    move |value| from + (to - from) * (value.max(1e-6) / low).ln() / (high / low).ln()
}

pub(super) fn chart(report: &Report, sweep: Sweep) -> String {
    let (rows, [[left, top], [right, bottom]]) = (&report.results, CORNERS);
    let value = |row: &Row| row.sweep_value.unwrap_or(1.0);
    let x = logarithmic(rows.iter().map(value), 1.05, [left, right]);
    let extremes = |row: &Row| [row.timing.p25_ms, row.timing.p95_ms];
    let y = logarithmic(rows.iter().flat_map(extremes), 1.4, [bottom, top]);

    let mut svg = Svg::new(SIZE);
    let mut axes = Axes {
        surface: &mut svg,
        corners: CORNERS,
        em: 15.0,
    };
    let round = (-6..9).flat_map(|power| [1, 2, 5].map(|digit| format!("{digit}e{power}").parse()));
    for time in round
        .flatten()
        .filter(|&time| (top..=bottom).contains(&y(time)))
    {
        axes.rule(1, y(time), None, GRID);
        axes.number(1, y(time), &format!("{time} ms"));
    }
    for point in rows.chunk_by(|a, b| a.sweep_value == b.sweep_value) {
        axes.rule(0, x(value(&point[0])), None, GRID);
        axes.number(0, x(value(&point[0])), &sweep.label(&point[0]));
    }
    let unit = sweep.unit();
    axes.name(
        0,
        &format!("{unit} (both axes are logarithmic; lower is faster)"),
    );
    for crossover in &report.crossovers {
        axes.rule(0, x(crossover.at), Some(4.0), INK);
    }

    let mut key = String::new();
    let place = |row: &&Row| [x(value(row)), y(row.timing.median_ms)];
    for (index, (label, rows)) in report.curves().iter().enumerate() {
        let ((colour, dash), label) = (series(index), escape(label));
        // The spread: a band for the middle half of the frames, and whiskers up to the 95th percentile.
        let lower = rows.iter().map(|row| [x(value(row)), y(row.timing.p25_ms)]);
        let upper = rows.iter().map(|row| [x(value(row)), y(row.timing.p75_ms)]);
        let [r, g, b, _] = colour;
        svg.fill(
            &Vec::from_iter(lower.chain(upper.rev())),
            [r, g, b, BAND_ALPHA],
        );
        svg.stroke(&Vec::from_iter(rows.iter().map(place)), 2.5, dash, colour);
        for row in rows {
            let timing = &row.timing;
            let [time, p25, p75, p95] = [
                timing.median_ms,
                timing.p25_ms,
                timing.p75_ms,
                timing.p95_ms,
            ]
            .map(figure);
            svg.element(format_args!(
                "<g><title>{label}: {time} ms; middle half {p25} to {p75}; p95 {p95}</title>"
            ));
            let [at, end] = [x(value(row)), y(timing.p95_ms)];
            let whisker = [place(row), [at, end], [at - 4.0, end], [at + 4.0, end]];
            svg.stroke(&whisker, 1.0, None, colour);
            svg.disc(place(row), 4.0, colour);
            svg.element(format_args!("</g>"));
        }
        let mut sample = Svg::new([28, 10]);
        sample.stroke(&[[0.0, 5.0], [28.0, 5.0]], 2.5, dash, colour);
        key += &format!("<span>{}{label}</span>\n", sample.finish());
    }
    format!(
        "<p class=\"key\">\n{key}</p>\n<div class=\"chart\" role=\"img\" \
         aria-label=\"Frame time against {unit}\">\n{}</div>\n\
         <p class=\"key\">Lines join medians. A band holds the middle half of the frames, and a \
         whisker reaches the 95th percentile.</p>\n",
        svg.finish()
    )
}
