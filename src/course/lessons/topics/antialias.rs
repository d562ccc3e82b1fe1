//! `trace antialias`.

use std::str::FromStr;

use super::Topic;
use super::abuffer::samples;
use crate::base::error::require;
use crate::course::draw::Mask;
use crate::course::lessons::input::{self, Points, Rows};
use crate::course::lessons::plot::{self, Bounds, Ink, Paper, Plot, Shape};
use crate::course::lessons::run::Run;
use crate::course::textbook::{Number, Pixel, Point, Scalar, Steps, Trace, encloses, note, step};
use crate::{Error, Result};

/// One pixel's intensity from its samples, by a weighted mask
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    /// The intensity of each sample, in rows from the top
    #[arg(long, value_name = "I,I,... I,I,...", required_unless_present_any = ["polygon", "exercise"])]
    values: Option<Rows>,
    /// In place of those: a sample is 1 inside this polygon, and 0 outside
    #[arg(long, value_name = "X,Y X,Y ...", conflicts_with = "values")]
    polygon: Option<Points>,
    /// The pixel, which is a unit square about this point
    #[arg(long, value_name = "X,Y", default_value = "0,0", conflicts_with = "values", value_parser = input::pixel)]
    pixel: Pixel,
    /// plain, weighted, tent, or your own weights in rows from the top
    #[arg(long, value_name = "NAME|W,W,... W,W,...", default_value = "weighted")]
    mask: Weights,
    /// Samples along a pixel's side [default: as many as the values or the weights have, or 3]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=8))]
    samples: Option<u32>,
}

#[derive(Clone, Debug)]
enum Weights {
    Named(Mask),
    Typed(Rows),
}

impl FromStr for Weights {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.starts_with(char::is_alphabetic) {
            true => text.parse().map(Self::Named),
            false => text.parse().map(Self::Typed),
        }
    }
}

impl Args {
    /// The rows of the mask, and how many of its samples span the pixel.
    fn weights(&self) -> Result<(Vec<Vec<Number>>, i32)> {
        let (rows, per_side) = match &self.mask {
            Weights::Typed(rows) => (rows.0.clone(), self.samples.unwrap_or(rows.0.len() as u32)),
            Weights::Named(mask) => {
                let fits = |&count: &u32| {
                    self.values
                        .as_ref()
                        .is_some_and(|rows| mask.weights(count).len() == rows.0.len())
                };
                let count = self.samples.or_else(|| (1..=8).rfind(fits)).unwrap_or(3);
                // They are all whole numbers of quarters.
                let exact = |row: Vec<f64>| {
                    Vec::from_iter(
                        row.iter()
                            .map(|weight| Number::fraction((4.0 * weight) as i128, 4)),
                    )
                };
                (mask.weights(count).into_iter().map(exact).collect(), count)
            }
        };
        require!(rows.len() == rows[0].len(), "a mask must be square");
        Ok((rows, per_side as i32))
    }
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let (rows, per_side) = self.weights()?;
        let (side, weights) = (rows.len(), rows.concat());
        let places = samples(self.pixel, [side as i32; 2].into(), [per_side; 2].into());
        let values = match (&self.values, &self.polygon) {
            (Some(rows), _) if rows.0.len() == side && rows.0[0].len() == side => rows.0.concat(),
            (_, Some(corners)) if corners.0.len() >= 3 => places
                .iter()
                .map(|&at| i32::from(encloses(&corners.0, at)).into())
                .collect(),
            (_, Some(_)) => {
                return Err(Error::Invalid("a polygon needs at least 3 corners".into()));
            }
            _ => {
                return Err(Error::Invalid(format!(
                    "this mask takes {side} rows of {side} values"
                )));
            }
        };
        let total = weights
            .iter()
            .fold(Number::ZERO, |sum, &weight| sum + weight);
        require!(
            total != Number::ZERO,
            "a mask's weights must not add up to 0"
        );

        let (mut steps, mut sum) = (Steps::new(), Number::ZERO);
        note!(
            steps,
            "The weights add up to {total}; rows count from the top"
        );
        let mut plot = Plot::new(Paper::Plane);
        let brightest = values
            .iter()
            .map(|value| value.to_f64())
            .fold(f64::MIN_POSITIVE, f64::max);
        for (index, ((&weight, &value), &place)) in
            weights.iter().zip(&values).zip(&places).enumerate()
        {
            sum = sum + weight * value;
            step!(steps,
                "row" => index / side + 1, "column" => index % side + 1, "value" => value,
                "weight" => weight, "product" => weight * value, "sum" => sum,
            );
            let cell = Bounds::centred(plot::at(place), Point::new(1.0, 1.0) / f64::from(per_side));
            // Light greys, on which the text can be read.
            plot.add(
                Ink::Faint,
                Shape::Shade(
                    [cell.min, cell.max],
                    0.6 + 0.35 * value.to_f64() / brightest,
                ),
            );
            plot.add(
                Ink::Reference,
                Shape::Text(cell.centre(), format!("{value} × {weight}")),
            );
            plot.at_step(index + 1, Ink::Current, cell.border());
        }
        plot.add(Ink::Output, plot::square(self.pixel.map(f64::from)));
        plot.key(Ink::Output, "pixel");
        plot.key(Ink::Reference, "value × weight");
        if let Some(corners) = &self.polygon {
            plot.add(
                Ink::Input,
                Shape::Line(plot::closed(plot::outline(&corners.0))),
            )
            .unframed();
            plot.key(Ink::Input, "polygon");
        }

        let mut run = Run::new(
            "antialias",
            format!("A pixel from {side} by {side} weighted samples"),
            steps,
        );
        run.answer("intensity", sum / total);
        let plain = values.iter().fold(Number::ZERO, |sum, &value| sum + value);
        run.answer("unweighted", plain / Number::integer(values.len() as i128));
        run.plots.push(plot);
        Ok(vec![run])
    }
}
