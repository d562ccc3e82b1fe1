//! The classic algorithms and `rasterlab trace`.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
pub mod common;

mod bad_input;
mod checking;
mod clipping;
mod curves;
mod docs;
mod examples;
mod output;
mod pixels;
mod space;
mod steppers;
mod syllabus;
mod wording;

use proptest::test_runner::{Config, RngSeed};
use rasterlab::textbook::{Number, Point, Scalar};
use serde_json::Value;

/// The same cases on every run.
fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        max_global_rejects: 100 * cases,
        ..Config::default()
    }
}

fn exact(point: [i32; 2]) -> Point<Number> {
    point.map(Number::from).into()
}

fn rough(point: Point<Number>) -> Point {
    point.map(Scalar::to_f64)
}

fn trace(arguments: &str) -> common::Outcome {
    common::Folder::new().run(&format!("trace {arguments}"))
}

#[track_caller]
fn json(arguments: &str) -> Value {
    trace(&format!("{arguments} --json")).json()
}

/// Every number in a value, in order.
fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        other => other.as_f64().into_iter().collect(),
    }
}

/// Every number in one column of the steps.
fn column(run: &Value, name: &str) -> Vec<f64> {
    let steps = run["steps"].as_array().unwrap();
    steps.iter().flat_map(|step| numbers(&step[name])).collect()
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance;
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_near),
        "{found:?} is not within {tolerance} of {expected:?}"
    );
}
