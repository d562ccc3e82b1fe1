//! `trace line`.

use std::num::NonZeroU32;

use super::Topic;
use super::pixels::Pixels;
use crate::Result;
use crate::base::choice::Choice;
use crate::course::lessons::algorithms::{Algorithms, name_of};
use crate::course::lessons::input;
use crate::course::lessons::plot::{self, Ink, Plot, Shape};
use crate::course::lessons::run::{Row, Run, check_step_count, early_rows};
use crate::course::textbook::line::{self, Tie};
use crate::course::textbook::{Number, Pixel, Point, Scalar};

/// The pixels of a line
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    /// The first pixel
    #[arg(long, value_name = "X,Y", value_parser = input::pixel)]
    from: Pixel,
    /// The last pixel
    #[arg(long, value_name = "X,Y", value_parser = input::pixel)]
    to: Pixel,
    #[command(flatten)]
    algorithms: Algorithms<Algorithm>,
    /// The move at a decision value of 0 [default: straight for midpoint, else diagonal]
    #[arg(long, value_parser = Choice(Tie::ALL, Tie::name))]
    tie: Option<Tie>,
    /// Into how many parts `parallel` cuts the line, at most
    #[arg(long, value_name = "N", default_value = "4")]
    partitions: NonZeroU32,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Algorithm {
    /// Add a fraction, and round
    Dda,
    /// One integer decides between two pixels (the default)
    Bresenham,
    /// Test the point between two pixels
    Midpoint,
    /// Bresenham's, in partitions that start on their own
    Parallel,
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let span = (self.to.map(f64::from) - self.from.map(f64::from)).map(f64::abs);
        check_step_count(span.x.max(span.y) + 1.0)?;
        self.algorithms
            .run_each(Algorithm::Bresenham, |algorithm| self.run(algorithm))
    }

    fn misreadings(&self) -> Vec<(&'static str, Result<Vec<Run>>)> {
        let (from, to) = (self.to, self.from);
        vec![(
            "the line drawn from its other end",
            Self {
                from,
                to,
                ..self.clone()
            }
            .runs(),
        )]
    }

    fn slips(&self, _: &Run, before: &[Row], _: Row) -> Vec<(f64, &'static str)> {
        let span = (self.to.map(f64::from) - self.from.map(f64::from)).map(f64::abs);
        let (dx, dy) = (span.x.max(span.y), span.x.min(span.y));
        match before.last().and_then(|row| row.number("decision")) {
            None => vec![
                (
                    2.0 * dx - dy,
                    "dx and dy have changed places; dx is along the longer axis.",
                ),
                (dy - dx, "The first decision is 2dy - dx: the 2 is missing."),
                (
                    2.0 * (dy - dx),
                    "The first decision is 2dy - dx: only dy is doubled.",
                ),
                (
                    2.0 * dy + dx,
                    "The first decision is 2dy - dx: dx is subtracted.",
                ),
            ],
            Some(last) => vec![
                (
                    last + 2.0 * dy,
                    "2dy was added, but after a diagonal move it is 2(dy - dx).",
                ),
                (
                    last + 2.0 * (dy - dx),
                    "2(dy - dx) was added, but after a straight move it is 2dy.",
                ),
                (
                    last + 2.0 * dy - dx,
                    "2dy - dx was added, but that is only the first decision.",
                ),
            ],
        }
    }

    #[cfg(feature = "viewer")]
    fn drag(&mut self, handle: usize, to: input::Exact) -> Result<()> {
        *[&mut self.from, &mut self.to][handle] = input::to_pixel(to)?;
        Ok(())
    }
}

impl Args {
    fn run(&self, algorithm: Algorithm) -> Result<Run> {
        let Self { from, to, .. } = *self;
        let tie = |custom| self.tie.unwrap_or(custom);
        let pixels = Pixels::record(|trace, plot| match algorithm {
            Algorithm::Dda => line::dda(from, to, trace, plot),
            Algorithm::Bresenham => line::bresenham(from, to, tie(Tie::Diagonal), trace, plot),
            Algorithm::Midpoint => line::midpoint(from, to, tie(Tie::Straight), trace, plot),
            Algorithm::Parallel => {
                line::parallel(from, to, tie(Tie::Diagonal), self.partitions, trace, plot)
            }
        })?;

        let mut plot = pixels.plot();
        plot.handles = vec![from.map(f64::from), to.map(f64::from)];
        plot.add(Ink::Reference, Shape::Line(plot.handles.clone()));
        plot.key(Ink::Reference, "true line");
        for end in [from, to] {
            plot.add(Ink::Reference, Shape::Dot(end.map(f64::from)));
        }
        early_rows(&pixels.steps).for_each(|row| _ = self.mark_step(&mut plot, row));
        Ok(pixels.into_run(
            name_of(&algorithm),
            format!("Line from {from} to {to}"),
            plot,
        ))
    }

    /// The exact point that DDA rounds; or the two pixels to choose from, and what decides.
    fn mark_step(&self, plot: &mut Plot, row: Row) -> Option<()> {
        let (step, pixel) = (row.number, row.flat_points(&["pixel"]).pop()?);
        if let Some((x, y)) = row.number("x").zip(row.number("y")) {
            let label = format!("({}, {})", row.printed("x"), row.printed("y"));
            plot.point_at_step(step, Ink::Alert, Point::new(x, y), label);
            plot.key(Ink::Alert, "before rounding");
            return None;
        }
        row.number("decision")?;
        let from = self.from.map(f64::from);
        let span = self.to.map(f64::from) - from;
        let mut axes = [
            Point::new(span.x.signum(), 0.0),
            Point::new(0.0, span.y.signum()),
        ];
        axes.rotate_left(usize::from(span.y.abs() > span.x.abs()));
        let [along, across] = axes;
        let is_diagonal = row.text("move")?.len() == 2;
        let straight = if is_diagonal { pixel - across } else { pixel };
        for candidate in [straight, straight + across] {
            plot.at_step(step, Ink::Input, plot::square(candidate));
        }
        plot.key(Ink::Input, "candidates");
        if let Some(midpoint) = row.flat_points(&["midpoint"]).pop() {
            plot.point_at_step(
                step,
                Ink::Alert,
                midpoint,
                format!("F = {}", row.printed("decision")),
            );
            plot.key(Ink::Alert, "midpoint");
            return None;
        }
        let whole = |offset: Point, axis: Point| Number::integer(offset.dot(axis) as i128);
        let slope = whole(span, across) / whole(span, along);
        let d1 = slope * whole(straight - from, along) - whole(straight - from, across);
        let on_line = straight + across * d1.to_f64();
        for (ink, name, candidate, distance) in [
            (Ink::Series(2), "d1", straight, d1),
            (Ink::Alert, "d2", straight + across, Number::ONE - d1),
        ] {
            plot.at_step(step, ink, Shape::Line(vec![candidate, on_line]));
            plot.point_at_step(step, ink, candidate, format!("{name} = {distance}"));
            plot.key(ink, name);
        }
        None
    }
}
