//! Exercises with known answers, worked by the command.

mod geometry;
mod raster;

use serde_json::Value;

use crate::{assert_near, column, numbers};

/// The numbers in text such as `(0,0) (47/9, 3)`.
fn typed(text: &str) -> Vec<f64> {
    let words = text
        .split([' ', ',', '(', ')'])
        .filter(|word| !word.is_empty());
    let value = |word: &str| {
        let (top, bottom) = word.split_once('/').unwrap_or((word, "1"));
        top.parse::<f64>().unwrap() / bottom.parse::<f64>().unwrap()
    };
    words.map(value).collect()
}

#[track_caller]
fn assert_result(run: &Value, name: &str, expected: &str, tolerance: f64) {
    assert_near(&numbers(&run["result"][name]), &typed(expected), tolerance);
}

#[track_caller]
fn assert_column(run: &Value, name: &str, expected: &str) {
    assert_near(&column(run, name), &typed(expected), 1e-12);
}
