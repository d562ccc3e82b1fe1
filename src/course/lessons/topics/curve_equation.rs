//! A curve's equation: P(t) = T·M·G, where T holds the powers of t, M the basis and G the geometry.

use super::curve_kinds::Curve;
use crate::Result;
use crate::base::error::require;
use crate::course::lessons::polynomial::{MAX_DEGREE, Polynomial, power};
use crate::course::textbook::{
    Cell, Number, Scalar, Steps, Trace, Value, Vector, note, step, table,
};

/// A stretch over which the curve is one polynomial.
struct Piece {
    range: [Number; 2],
    degree: usize,
    /// The first of the `degree` + 1 points of the geometry that have weight here.
    first: usize,
    /// Whether its variable is u, from 0 to 1. Evenly spaced pieces then share one matrix.
    is_local: bool,
}

fn pieces<P: Vector<Number>>(curve: &Curve<Number, P>, range: [Number; 2]) -> Vec<Piece> {
    let count = curve.geometry().len();
    match curve {
        Curve::BSpline(knots, _) => {
            let knots = knots.values();
            let degree = knots.len() - count - 1;
            let is_local = knots
                .windows(2)
                .all(|pair| pair[1] - pair[0] == knots[1] - knots[0]);
            let piece = |span: usize| Piece {
                range: [knots[span], knots[span + 1]],
                degree,
                first: span - degree,
                is_local,
            };
            (degree..count)
                .map(piece)
                .filter(|piece| piece.range[0] < piece.range[1])
                .collect()
        }
        Curve::Natural(_) => {
            let piece = |start: i32| Piece {
                range: [start, start + 1].map(Number::from),
                degree: 3,
                first: 0,
                is_local: true,
            };
            (0..range[1].ceiling()).map(piece).collect()
        }
        _ => vec![Piece {
            range,
            degree: count - 1,
            first: 0,
            is_local: false,
        }],
    }
}

/// Adds a table for each piece, and gives the parts of the result.
pub(super) fn find<P: Vector<Number>>(
    curve: &Curve<Number, P>,
    range: [Number; 2],
    steps: &mut Steps,
) -> Result<Vec<(&'static str, Value)>> {
    let (pieces, mut equations, mut products) = (pieces(curve, range), Vec::new(), Vec::new());
    for piece in &pieces {
        let Piece {
            range: [start, end],
            degree,
            first,
            is_local,
        } = *piece;
        require!(
            degree <= MAX_DEGREE,
            "--equation takes degrees up to {MAX_DEGREE}, not {degree}"
        );
        // A polynomial is fixed by as many values as it has factors. The end may be the next piece's.
        let fit = |value: &dyn Fn(Number) -> Number| {
            let sample = |k: usize| {
                let u = Number::fraction(k as i128, degree as i128 + 1);
                let t = start + (end - start) * u;
                (if is_local { u } else { t }, value(t))
            };
            Polynomial::through(&Vec::from_iter((0..=degree).map(sample)))
        };
        let as_columns = |all: &[Polynomial]| {
            Value::Matrix(
                (0..=degree)
                    .rev()
                    .map(|k| all.iter().map(|one| one.factor(k)).collect())
                    .collect(),
            )
        };
        let variable = if is_local { 'u' } else { 't' };
        let stretch = match is_local {
            true => format!(", as u goes from 0 to 1 and t from {start} to {end}"),
            false if pieces.len() > 1 => format!(", for t from {start} to {end}"),
            false => String::new(),
        };
        table!(steps, "The equation{stretch}");
        let powers = Vec::from_iter((1..=degree).rev().map(|k| power(variable, k) + " ")).concat();
        let axes = Vec::from_iter(
            (0..P::AXES).map(|axis| fit(&|t| curve.at(t).in_space().to_array()[axis])),
        );
        if let Some(geometry) = curve.geometry().get(first..=first + degree) {
            note!(
                steps,
                "P({variable}) = T·M·G, with T = [{powers}1]; the blending functions T·M are"
            );
            let basis = Vec::from_iter(
                (first..=first + degree).map(|index| fit(&|t| curve.weights(t)[index])),
            );
            for (weight, point) in basis.iter().zip(geometry) {
                note!(steps, "  {}, for {point}", weight.spell(variable));
            }
            let rows = geometry
                .iter()
                .map(|point| point.in_space().to_array()[..P::AXES].to_vec());
            step!(steps, "basis" => as_columns(&basis), "geometry" => Value::Matrix(rows.collect()), "product" => as_columns(&axes));
        } else {
            note!(steps, "P(u) = T·C, with T = [{powers}1]");
            step!(steps, "product" => as_columns(&axes));
        }
        for (name, axis) in ["x", "y", "z"].iter().zip(&axes) {
            equations.push(format!(
                "{name}({variable}) = {}{stretch}",
                axis.spell(variable)
            ));
        }
        products.push(as_columns(&axes));
    }
    Ok(vec![
        ("equation", equations.value()),
        ("coefficients", Value::List(products)),
    ])
}
