//! `trace fractal`.

use super::Topic;
use crate::Result;
use crate::base::error::require;
use crate::course::draw::Fractal;
use crate::course::lessons::input::{self, Points};
use crate::course::lessons::plot::{self, Ink, Paper, Plot, Shape};
use crate::course::lessons::run::Run;
use crate::course::textbook::{Number, Point, Scalar, Steps, Trace, note, step};

/// A self-similar figure's parts and length at each level, and its dimension
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    /// A well-known figure
    #[arg(long, value_enum, default_value_t, conflicts_with_all = ["copies", "generator"])]
    figure: Figure,
    /// Any figure: how many copies of itself it is made of
    #[arg(long, value_name = "N", requires = "scale", value_parser = clap::value_parser!(i32).range(1..))]
    copies: Option<i32>,
    /// The size of each copy, such as 1/3
    #[arg(long, value_name = "S", requires = "copies", value_parser = input::number)]
    scale: Option<Number>,
    /// A curve: the chain of points that replaces each segment
    #[arg(long, value_name = "X,Y X,Y ...", conflicts_with_all = ["copies", "exercise"])]
    generator: Option<Points>,
    /// The last level
    #[arg(long, value_name = "N", default_value = "4", value_parser = clap::value_parser!(u32).range(0..=20))]
    depth: u32,
}

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
enum Figure {
    #[default]
    Koch,
    Snowflake,
    Sierpinski,
}

/// A plot could not show more.
const MAX_DRAWN_PARTS: f64 = 4096.0;

impl Args {
    /// The figure at a depth, unless only its numbers are known.
    fn figure(&self, depth: u32) -> Result<Option<Fractal>> {
        let (from, to) = (Point::ZERO, Point::new(1.0, 0.0));
        Ok(Some(match (&self.generator, self.figure) {
            _ if self.copies.is_some() => return Ok(None),
            (Some(chain), _) => {
                Fractal::generator(&[from, to], false, &plot::outline(&chain.0), depth)?
            }
            (_, Figure::Koch) => Fractal::koch(from, to, depth)?,
            (_, Figure::Snowflake) => Fractal::snowflake(from, (1.0_f64 / 3.0).sqrt(), depth)?,
            (_, Figure::Sierpinski) => {
                Fractal::sierpinski([from, to, Point::new(0.5, 0.75_f64.sqrt())], depth)?
            }
        }))
    }

    /// The parts at level 0, the copies of each, their scale if all have one, and their scales' sum.
    fn rule(&self) -> (i32, i32, Option<Number>, Number) {
        let (first, copies, scale) =
            match (self.copies.zip(self.scale), &self.generator, self.figure) {
                (Some((copies, scale)), ..) => (1, copies, scale),
                (_, Some(chain), _) => {
                    let (chain, last) = (&chain.0, chain.0.len() - 1);
                    let scale = |ends: &[input::Exact]| {
                        (ends[1] - ends[0]).length() / (chain[last] - chain[0]).length()
                    };
                    let scales = Vec::from_iter(chain.windows(2).map(scale));
                    let sum = scales.iter().fold(Number::ZERO, |sum, &scale| sum + scale);
                    return (
                        1,
                        last as i32,
                        Some(scales[0]).filter(|first| scales.iter().all(|scale| scale == first)),
                        sum,
                    );
                }
                (.., Figure::Koch) => (1, 4, Number::fraction(1, 3)),
                (.., Figure::Snowflake) => (3, 4, Number::fraction(1, 3)),
                (.., Figure::Sierpinski) => (1, 3, Number::fraction(1, 2)),
            };
        (first, copies, Some(scale), scale * copies.into())
    }
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let (figure, (first, copies, scale, growth)) = (self.figure(0)?, self.rule());
        let mut steps = Steps::new();
        let dimension = match scale {
            Some(scale) => {
                require!(
                    Number::ZERO < scale && scale < Number::ONE,
                    "a copy's scale is between 0 and 1, such as 1/3, not {scale}"
                );
                note!(
                    steps,
                    "Each part becomes n = {copies} copies at the scale s = {scale}; the dimension is ln n / ln(1/s)"
                );
                libm::log(copies.into()) / -libm::log(scale.to_f64())
            }
            None => {
                note!(
                    steps,
                    "Each part becomes {copies} copies; the dimension is the power at which their scales add up to 1"
                );
                figure.as_ref().map_or(0.0, Fractal::dimension)
            }
        };
        note!(steps, "The length is the sum of the parts' sizes");

        let mut plot = Plot::new(if figure.is_some() {
            Paper::Blank
        } else {
            Paper::Graph(["ln(1/size)", "ln(parts)"])
        });
        let (mut parts, mut size, mut length) =
            (Number::from(first), Some(Number::ONE), Number::from(first));
        let (mut graph, mut drawn) = (Vec::new(), 0..0);
        for level in 0..=self.depth {
            step!(steps, "level" => level, "parts" => parts, "size" => size, "length" => length);
            let step = steps.count();
            if figure.is_none() {
                let at = Point::new(
                    -libm::log(size.map_or(1.0, Scalar::to_f64)),
                    libm::log(parts.to_f64()),
                );
                plot.point(Ink::Output, at, format!("level {level}"), step);
                graph.push(at);
                plot.add(Ink::Output, Shape::Line(graph.clone())).from(step);
                plot.highlight(step, vec![at]);
            } else if parts.to_f64() <= MAX_DRAWN_PARTS
                && let Some(figure) = self.figure(level)?
            {
                // It takes the place of the level before.
                for mark in &mut plot.marks[drawn.clone()] {
                    mark.during(if level == 1 { 0 } else { step - 1 }, step - 1);
                }
                drawn.start = plot.marks.len();
                for outline in figure.outlines() {
                    let shape = if figure.is_closed() {
                        Shape::Area(vec![outline])
                    } else {
                        Shape::Line(outline)
                    };
                    plot.add(Ink::Output, shape)
                        .from(if level == 0 { 0 } else { step });
                }
                drawn.end = plot.marks.len();
            }
            (parts, length) = (parts * copies.into(), length * growth);
            size = size.zip(scale).map(|(size, scale)| size * scale);
        }
        plot.key(
            Ink::Output,
            if figure.is_some() {
                "the figure"
            } else {
                "the slope is the dimension"
            },
        );

        let mut run = Run::new(
            "fractal",
            format!("A figure of {copies} copies of itself"),
            steps,
        );
        run.answer("dimension", dimension);
        run.plots.push(plot);
        Ok(vec![run])
    }
}
