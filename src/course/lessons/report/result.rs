//! A run's result in words.

use super::{Numerals, heading, right_aligned};
use crate::base::text::thousands;
use crate::course::lessons::run::{Answer, Run};
use crate::course::textbook::{Pixel, Value};

/// More pixels than this are counted, not listed; JSON has them all.
const MAX_LISTED: usize = 24;

pub(crate) fn result_lines(run: &Run, numerals: Numerals) -> Vec<String> {
    let mut lines = Vec::new();
    for (name, answer) in &run.result {
        // These keep the typed points where they were.
        let has_names = ["pixels", "segments", "polygons", "hermite_ends"].contains(name);
        let name = heading(name);
        let mut parts = match answer {
            Answer::Value(value) => value_lines(value, numerals),
            Answer::Pixels(pixels) => vec![pixel_line(pixels)],
            Answer::Grid { top_left, rows } => grid_lines(*top_left, rows, numerals),
        };
        if has_names {
            parts
                .iter_mut()
                .for_each(|part| *part = run.with_names(part));
        }
        if let [only] = &parts[..] {
            lines.push(format!("{name}: {only}"));
        } else {
            lines.push(format!("{name}:"));
            lines.extend(parts.iter().map(|part| format!("  {part}")));
        }
    }
    lines.extend(run.remarks.iter().cloned());
    lines
}

fn value_lines(value: &Value, numerals: Numerals) -> Vec<String> {
    match value {
        Value::Empty => vec!["none".into()],
        Value::Matrix(_) => numerals.lines(value),
        Value::List(parts) if parts.is_empty() => vec!["none".into()],
        Value::List(parts) if matches!(parts[0], Value::List(_)) || is_too_long(value) => {
            parts.iter().map(|part| both_ways(part, numerals)).collect()
        }
        _ => vec![both_ways(value, numerals)],
    }
}

fn is_too_long(list: &Value) -> bool {
    let is_equation = |part: &Value| matches!(part, Value::Text(text) if text.contains('='));
    matches!(list, Value::List(parts) if parts.iter().any(is_equation))
        || both_ways(list, Numerals::Exact).chars().count() > 90
}

/// `47/9 ≈ 5.2222`, but `3` for a number that is the same either way.
fn both_ways(value: &Value, numerals: Numerals) -> String {
    let (text, decimal) = (numerals.write(value), Numerals::Decimal.write(value));
    if text == decimal {
        text
    } else {
        format!("{text} ≈ {decimal}")
    }
}

fn pixel_line(pixels: &[Pixel]) -> String {
    match pixels.len() {
        0 => "none".into(),
        1..=MAX_LISTED => pixels
            .iter()
            .map(Pixel::to_string)
            .collect::<Vec<_>>()
            .join(" "),
        count => format!("{} in all", thousands(count as u64)),
    }
}

/// The values, with y down the left and x along the bottom.
fn grid_lines(top_left: Pixel, rows: &[Vec<Value>], numerals: Numerals) -> Vec<String> {
    let cell = |value: &Value| match value {
        Value::Empty => ".".to_owned(),
        _ => numerals.write(value),
    };
    let mut texts: Vec<Vec<String>> = Vec::new();
    for (row, below) in rows.iter().zip(0..) {
        let label = format!("{} |", i64::from(top_left.y) - below);
        texts.push([label].into_iter().chain(row.iter().map(cell)).collect());
    }
    let columns = (i64::from(top_left.x)..).take(rows.first().map_or(0, Vec::len));
    texts.push(
        ["y/x".into()]
            .into_iter()
            .chain(columns.map(|x| x.to_string()))
            .collect(),
    );
    right_aligned(&texts)
}
