//! `trace line`.

use std::num::NonZeroU32;

use super::Topic;
use super::pixels::Pixels;
use crate::Result;
use crate::base::choice::Choice;
use crate::course::lessons::algorithms::{Algorithms, name_of};
use crate::course::lessons::input;
use crate::course::lessons::plot::{Ink, Shape};
use crate::course::lessons::run::{Run, check_step_count, rows};
use crate::course::textbook::Pixel;
use crate::course::textbook::line::{self, Tie};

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
        for row in rows(&pixels.steps) {
            let exact = row
                .number("x")
                .zip(row.number("y"))
                .map(|(x, y)| [x, y].into());
            for point in row.flat_points(&["midpoint"]).into_iter().chain(exact) {
                plot.add(Ink::Alert, Shape::Dot(point))
                    .during(row.number, row.number);
            }
        }
        Ok(pixels.into_run(
            name_of(&algorithm),
            format!("Line from {from} to {to}"),
            plot,
        ))
    }
}
