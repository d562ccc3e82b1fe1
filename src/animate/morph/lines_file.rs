//! The file of feature lines.

use std::ops::RangeInclusive;
use std::path::Path;

use serde::Deserialize;
use toml::Spanned;

use super::field::{Features, Line, SHORTEST_LINE, Weights};
use crate::Result;
use crate::base::toml_file::TomlFile;

const VERSION: i64 = 1;
/// Every pixel of every frame visits every pair.
const MAX_PAIRS: usize = 1000;
const MAX_COORDINATE: f64 = 1e6;

type Ends = Spanned<[[f64; 2]; 2]>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default)]
    weights: WeightsTable,
    lines: Vec<Pair>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct WeightsTable {
    a: Option<Spanned<f64>>,
    b: Option<Spanned<f64>>,
    p: Option<Spanned<f64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Pair {
    from: Ends,
    to: Ends,
}

impl Features {
    pub fn load(path: &Path) -> Result<Self> {
        let source = TomlFile::open(path)?;
        let File { weights, lines, .. } = source.parse(VERSION)?;
        if let Some(extra) = lines.get(MAX_PAIRS) {
            let fault = format!("this pair of lines is over the limit of {MAX_PAIRS}");
            return Err(source.error(extra.from.span(), fault));
        }
        let pairs = lines.iter().map(|pair| pair.read(&source));
        Ok(Self {
            pairs: pairs.collect::<Result<_>>()?,
            weights: weights.read(&source)?,
        })
    }
}

impl WeightsTable {
    /// Within these ranges no weight overflows or vanishes.
    fn read(&self, source: &TomlFile) -> Result<Weights> {
        let within = |given: &Option<Spanned<f64>>, range: RangeInclusive<f64>| match given {
            Some(given) if !range.contains(given.get_ref()) => {
                let (low, high) = range.into_inner();
                let fault = format!("this weight must be from {low} to {high}");
                Err(source.error(given.span(), fault))
            }
            _ => Ok(given.as_ref().map(|given| *given.get_ref())),
        };
        let usual = Weights::default();
        Ok(Weights {
            a: within(&self.a, 0.001..=10_000.0)?.unwrap_or(usual.a),
            b: within(&self.b, 0.0..=8.0)?.unwrap_or(usual.b),
            p: within(&self.p, 0.0..=2.0)?.unwrap_or(usual.p),
        })
    }
}

impl Pair {
    fn read(&self, source: &TomlFile) -> Result<[Line; 2]> {
        let [from, to] = [line(&self.from, source)?, line(&self.to, source)?];
        if from.shortest_toward(to) < SHORTEST_LINE {
            let fault = "this line points the opposite way to its partner, so it would shrink to \
                         zero length on the way; swap its ends";
            return Err(source.error(self.to.span(), fault));
        }
        Ok([from, to])
    }
}

fn line(ends: &Ends, source: &TomlFile) -> Result<Line> {
    let [start, end] = ends.get_ref().map(Into::into);
    let line = Line { start, end };
    let mut numbers = ends.get_ref().as_flattened().iter();
    let fault = if !numbers.all(|number| number.abs() <= MAX_COORDINATE) {
        format!("this line has a coordinate that is not a number within {MAX_COORDINATE} of 0")
    } else if line.along().length() < SHORTEST_LINE {
        "this feature line has zero length; move its ends apart".to_owned()
    } else {
        return Ok(line);
    };
    Err(source.error(ends.span(), fault))
}
