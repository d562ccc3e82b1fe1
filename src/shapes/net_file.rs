//! The file of control nets.

use std::path::Path;

use glam::DVec3;
use serde::Deserialize;
use toml::Spanned;

use super::patch::{Basis, MAX_CONTROL_POINTS, MAX_DEGREE, Patch};
use super::shape::Shape;
use super::surface::Segments;
use super::{MAX_COORDINATE, MAX_FACES};
use crate::Result;
use crate::base::error::require;
use crate::base::toml_file::TomlFile;
use crate::course::textbook::curve::Knots;

const VERSION: i64 = 1;

/// What a net controls.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NetKind {
    Bezier,
    BSpline,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    patch: Vec<PatchTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PatchTable {
    points: Spanned<Vec<Spanned<Vec<[f64; 3]>>>>,
    u: Option<Spanned<Spline>>,
    v: Option<Spanned<Spline>>,
}

/// A B-spline's options in one direction.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Spline {
    degree: Option<usize>,
    ends: Option<Ends>,
    knots: Option<Vec<f64>>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Ends {
    Open,
    Uniform,
    Closed,
}

/// Reads a file of control nets, and cuts each patch into `segments`.
pub(crate) fn patches(path: &Path, kind: NetKind, segments: Segments) -> Result<Shape> {
    let source = TomlFile::open(path)?;
    let tables = source.parse::<File>(VERSION)?.patch;
    let faces = tables.len() as u64 * u64::from(segments[0]) * u64::from(segments[1]);
    require!(
        faces <= MAX_FACES,
        "{faces} faces are over the limit of {MAX_FACES}; ask for fewer segments"
    );
    let [columns, rows] = segments.map(u64::from);
    super::check_room(tables.len() as u64 * (columns + 1) * (rows + 1))?;
    let patches = tables.iter().map(|table| table.patch(kind, &source));
    let patches: Vec<Patch> = patches.collect::<Result<_>>()?;
    Ok(Shape::joined(patches.iter().map(|p| p.shape(segments))))
}

impl PatchTable {
    fn patch(&self, kind: NetKind, source: &TomlFile) -> Result<Patch> {
        let rows = self.points.get_ref();
        let columns = rows.first().map_or(0, |row| row.get_ref().len());
        let mut net = Vec::new();
        for row in rows {
            let points = points_of(row.get_ref(), columns);
            net.push(points.map_err(|cause| source.error(row.span(), cause))?);
        }
        let basis = |count: usize, options: &Option<Spanned<Spline>>| {
            let span = options.as_ref().map_or(self.points.span(), Spanned::span);
            basis(kind, count, options.as_ref().map(Spanned::get_ref))
                .map_err(|cause| source.error(span, cause))
        };
        let bases = [basis(columns, &self.u)?, basis(rows.len(), &self.v)?];
        Ok(Patch { net, bases })
    }
}

fn points_of(row: &[[f64; 3]], columns: usize) -> Result<Vec<DVec3>> {
    require!(
        row.len() == columns,
        "this row has {} points, but the first has {columns}",
        row.len()
    );
    require!(
        (row.as_flattened().iter()).all(|number| number.abs() <= MAX_COORDINATE),
        "this row has a coordinate that is not a number within {MAX_COORDINATE:e} of 0"
    );
    Ok(row.iter().copied().map(DVec3::from).collect())
}

fn basis(kind: NetKind, count: usize, options: Option<&Spline>) -> Result<Basis> {
    require!(
        (2..=MAX_CONTROL_POINTS).contains(&count),
        "a net needs 2 to {MAX_CONTROL_POINTS} points each way, but this has {count}"
    );
    if kind == NetKind::Bezier {
        require!(
            options.is_none(),
            "a Bezier patch has no degree, ends or knots to choose; use `generate bspline`"
        );
        return Basis::bezier(count);
    }
    let knots = options.unwrap_or(&Spline::default()).knots(count);
    knots.map(Basis::BSpline)
}

impl Spline {
    fn knots(&self, count: usize) -> Result<Knots> {
        let degree = self.degree.unwrap_or(3.min(count - 1));
        require!(
            (1..=MAX_DEGREE).contains(&degree),
            "a degree of {degree} is outside the limit of 1 to {MAX_DEGREE}"
        );
        let Some(knots) = &self.knots else {
            return match self.ends.unwrap_or(Ends::Open) {
                Ends::Open => Knots::open(count, degree),
                Ends::Uniform => Knots::uniform(count, degree),
                Ends::Closed => Knots::uniform(count + degree, degree),
            };
        };
        require!(self.ends.is_none(), "give `ends` or `knots`, not both");
        let needed = count + degree + 1;
        require!(
            knots.len() == needed && knots.iter().all(|knot| knot.abs() <= MAX_COORDINATE),
            "{count} points at degree {degree} need {needed} finite knots, unlike {knots:?}"
        );
        Knots::new(knots.clone(), degree)
    }
}
