//! A stacked bar for each result, with a piece for each stage.

use super::{Report, Row, escape};
use crate::base::text::figure;
use crate::measure::stages;
use crate::render::STAGES;

/// The bars of one case share a scale; `heading` gives the case's name and description.
pub(super) fn chart(report: &Report, heading: impl Fn(&Row) -> [String; 2]) -> String {
    let mut html = key();
    for case in &report.cases() {
        let [name, description] = heading(case[0].0).map(|text| escape(&text));
        html += &format!("<h3>{name} <small>{description}</small></h3>\n<div class=\"bars\">\n");
        let times = case.iter().map(|(row, _)| row.timing.median_ms);
        let slowest = times.fold(f64::MIN_POSITIVE, f64::max);
        for (row, label) in case {
            let time = row.timing.median_ms;
            html += &format!(
                "<span>{}</span><div><div class=\"bar\" style=\"width:{:.2}%\">{}</div></div>\
                 <b>{} ms</b>\n",
                escape(label),
                100.0 * time / slowest,
                pieces(row),
                figure(time),
            );
        }
        html += "</div>\n";
    }
    html
}

fn pieces(row: &Row) -> String {
    let timed: f64 = row.timing.stages.iter().map(|(_, time)| time).sum();
    let whole = timed.max(row.timing.median_ms).max(f64::MIN_POSITIVE);
    let piece = |(name, time): &(String, f64)| {
        format!(
            "<i title=\"{}: {} ms\" style=\"width:{:.2}%;background:{}\"></i>",
            escape(name),
            figure(*time),
            100.0 * time / whole,
            paint(name),
        )
    };
    row.timing.stages.iter().map(piece).collect()
}

/// A CSS background with a stripe for each of the stages that were timed together.
fn paint(name: &str) -> String {
    let share = 100.0 / stages::members(name).count() as f64;
    let stripe = |(place, stage): (usize, usize)| {
        let [r, g, b] = stages::COLOURS[stage];
        let [from, to] = [place, place + 1].map(|edge| edge as f64 * share);
        format!("#{r:02x}{g:02x}{b:02x} {from:.0}% {to:.0}%")
    };
    let stripes: Vec<_> = stages::members(name).enumerate().map(stripe).collect();
    format!("linear-gradient({})", stripes.join(","))
}

fn key() -> String {
    let swatch = |paint: &str, text: &str| {
        format!("<span><i style=\"background:{paint}\"></i>{text}</span>\n")
    };
    let mut items: String = STAGES.map(|stage| swatch(&paint(stage), stage)).concat();
    items += &swatch(&paint("transform+raster+shade"), "timed together");
    items += &swatch("var(--untimed)", "not in any stage");
    format!("<p class=\"key\">\n{items}</p>\n")
}
