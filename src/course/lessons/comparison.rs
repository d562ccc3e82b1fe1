//! Where the results of several algorithms differ.

use std::collections::BTreeMap;

use super::run::{Answer, Run};
use crate::course::textbook::{Cell, Pixel, Value};

/// A pixel, segment, polygon or point that some algorithms give and others do not.
pub(super) struct Difference<'a> {
    pub part: Value,
    pub pixel: Option<Pixel>,
    pub given_by: Vec<&'a str>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Identity {
    Pixel(Pixel),
    /// Sorted, so that a polygon is the same from any corner and in either winding.
    Points(Vec<String>),
}

pub(super) fn differences(runs: &[Run]) -> Vec<Difference<'_>> {
    if runs.len() < 2 {
        return Vec::new();
    }
    let mut parts: BTreeMap<Identity, (Option<&Value>, Vec<&str>)> = BTreeMap::new();
    for run in runs {
        let mut add = |identity, value| {
            let (_, given_by) = parts.entry(identity).or_insert((value, Vec::new()));
            if !given_by.contains(&run.algorithm.as_str()) {
                given_by.push(&run.algorithm);
            }
        };
        match run.result.first() {
            Some((_, Answer::Pixels(pixels))) => {
                pixels
                    .iter()
                    .for_each(|&pixel| add(Identity::Pixel(pixel), None));
            }
            Some((_, Answer::Value(Value::List(values)))) => {
                values
                    .iter()
                    .for_each(|value| add(identity(value), Some(value)));
            }
            Some((_, Answer::Value(value))) => add(identity(value), Some(value)),
            _ => {}
        }
    }
    parts.retain(|_, (_, given_by)| given_by.len() < runs.len());
    let difference = |(identity, (value, given_by)): (Identity, (Option<&Value>, _))| {
        let pixel = match identity {
            Identity::Pixel(pixel) => Some(pixel),
            Identity::Points(_) => None,
        };
        Difference {
            part: value.cloned().unwrap_or_else(|| pixel.value()),
            pixel,
            given_by,
        }
    };
    parts.into_iter().map(difference).collect()
}

fn identity(value: &Value) -> Identity {
    let mut points = match value {
        Value::List(points) => points.iter().map(Value::to_string).collect(),
        point => vec![point.to_string()],
    };
    points.sort();
    Identity::Points(points)
}
