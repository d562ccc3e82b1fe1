//! `trace circle` and `trace ellipse`.

use super::conic_tables::{Start, Walk};
use super::foci::Foci;
use super::pixels::Pixels;
use super::{Topic, conic_marks};
use crate::course::lessons::algorithms::{Algorithms, name_of};
use crate::course::lessons::input::{self, Exact, Points};
use crate::course::lessons::run::{Row, Run, check_step_count};
use crate::course::textbook::circle::Circle;
use crate::course::textbook::ellipse::Ellipse;
use crate::course::textbook::{Pixel, Steps};
use crate::{Error, Result};

/// The pixels of a circle
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct CircleArgs {
    /// A whole number of pixels
    #[arg(long, value_name = "R", value_parser = |text: &str| input::whole(input::number(text)?))]
    radius: i32,
    /// The pixel in the middle
    #[arg(long, alias = "center", value_name = "X,Y", default_value = "0,0", value_parser = input::pixel)]
    centre: Pixel,
    #[command(flatten)]
    algorithms: Algorithms<CircleAlgorithm>,
    #[command(flatten)]
    walk: Walk,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum CircleAlgorithm {
    /// Solve for y in each column
    Cartesian,
    /// Step the angle
    Polar,
    /// Test the point between two pixels (the default)
    Midpoint,
    /// Midpoint, with second-order differences
    SecondOrder,
    /// The octant form, which starts at 3 - 2r
    Bresenham,
    /// The quadrant form: a horizontal, diagonal or vertical move
    BresenhamHdv,
    /// The octant form, with second-order differences
    BresenhamSecondOrder,
}

impl Topic for CircleArgs {
    fn runs(&self) -> Result<Vec<Run>> {
        let Self { radius, centre, .. } = *self;
        check_step_count(4.0 * f64::from(radius))?;
        let circle = Circle::new(self.walk.seen_from_top(centre), radius)?;
        self.algorithms
            .run_each(CircleAlgorithm::Midpoint, |algorithm| {
                let pixels = Pixels::record(|trace, plot| match algorithm {
                    CircleAlgorithm::Cartesian => circle.cartesian(trace, plot),
                    CircleAlgorithm::Polar => circle.polar(trace, plot),
                    CircleAlgorithm::Midpoint => circle.midpoint(trace, plot),
                    CircleAlgorithm::SecondOrder => circle.second_order(trace, plot),
                    CircleAlgorithm::Bresenham => circle.bresenham(trace, plot),
                    CircleAlgorithm::BresenhamHdv => circle.bresenham_hdv(trace, plot),
                    CircleAlgorithm::BresenhamSecondOrder => {
                        circle.bresenham_second_order(trace, plot)
                    }
                })?;
                let images = if algorithm == CircleAlgorithm::BresenhamHdv {
                    4
                } else {
                    8
                };
                let pixels = self.walk.finish(pixels, Steps::new(), centre, images);
                let is_midpoint = matches!(
                    algorithm,
                    CircleAlgorithm::Midpoint | CircleAlgorithm::SecondOrder
                );
                let mut plot = conic_marks::plot(
                    &pixels,
                    centre,
                    Pixel::new(radius, radius),
                    self.walk.start,
                    is_midpoint,
                );
                plot.handles.truncate(2);
                let input = format!("Circle of radius {radius} about {centre}");
                Ok(pixels.into_run(name_of(&algorithm), input, plot))
            })
    }

    fn slips(&self, run: &Run, before: &[Row], row: Row) -> Vec<(f64, &'static str)> {
        let scale = if run.algorithm.starts_with("bresenham") {
            2.0
        } else {
            1.0
        };
        let r = f64::from(self.radius);
        let mut slips = update_slips(before, row, [scale; 2], self.walk.start);
        if before.is_empty() {
            slips.push((
                1.0 - r,
                "That is the midpoint algorithm's start; Bresenham's is 3 - 2r.",
            ));
            slips.push((
                3.0 - 2.0 * r,
                "That is Bresenham's start; the midpoint algorithm's is 1 - r.",
            ));
        }
        slips
    }

    #[cfg(feature = "viewer")]
    fn drag(&mut self, handle: usize, to: Exact) -> Result<()> {
        match handle {
            0 => self.centre = input::to_pixel(to)?,
            _ => {
                let reach = input::to_pixel(to)?.map(f64::from) - self.centre.map(f64::from);
                self.radius = reach.length().round() as i32;
            }
        }
        Ok(())
    }
}

/// The pixels of an ellipse
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct EllipseArgs {
    /// Whole numbers of pixels, along x and along y
    #[arg(long, value_name = "A,B", required_unless_present_any = ["foci", "exercise"], value_parser = input::pixel)]
    radii: Option<Pixel>,
    /// The two foci, in place of the radii and the centre
    #[arg(long, value_name = "X,Y X,Y", requires = "through", conflicts_with_all = ["radii", "centre"])]
    foci: Option<Points>,
    /// A point of the ellipse with those foci
    #[arg(long, value_name = "X,Y", requires = "foci", value_parser = input::point)]
    through: Option<Exact>,
    /// The pixel in the middle
    #[arg(long, alias = "center", value_name = "X,Y", default_value = "0,0", value_parser = input::pixel)]
    centre: Pixel,
    #[command(flatten)]
    algorithms: Algorithms<EllipseAlgorithm>,
    #[command(flatten)]
    walk: Walk,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum EllipseAlgorithm {
    /// Solve for y in each column, then for x in each row
    Cartesian,
    /// Step the angle
    Polar,
    /// Test the point between two pixels, in two regions (the default)
    Midpoint,
    /// Midpoint, with second-order differences
    SecondOrder,
    /// The horizontal, diagonal or vertical move with the least error
    Bresenham,
    /// The sign of d1 - d2, in two regions
    BresenhamRegions,
}

impl Topic for EllipseArgs {
    fn runs(&self) -> Result<Vec<Run>> {
        let Some((foci, through)) = self.foci.as_ref().zip(self.through) else {
            let radii = self.radii.unwrap_or_default();
            return (self.algorithms).run_each(EllipseAlgorithm::Midpoint, |algorithm| {
                self.upright(algorithm, [self.centre, radii], Steps::new())
            });
        };
        let mut working = Steps::new();
        let foci = Foci::new(&foci.0, through, &mut working)?;
        let whole = foci.centre_and_radii();
        let default = whole.map_or(EllipseAlgorithm::Polar, |_| EllipseAlgorithm::Midpoint);
        self.algorithms.run_each(default, |algorithm| {
            let mut run = match whole {
                Some(whole) => self.upright(algorithm, whole, working.clone())?,
                None if algorithm == default && self.walk == Walk::default() => foci.polar(working.clone())?,
                None => {
                    return Err(Error::Invalid(
                        "this ellipse is tilted, or its radii or its centre are not whole; only polar can take it, with no --start or --symmetry".into(),
                    ));
                }
            };
            foci.add_to(&mut run);
            Ok(run)
        })
    }

    fn slips(&self, run: &Run, before: &[Row], row: Row) -> Vec<(f64, &'static str)> {
        let Some(radii) = self
            .radii
            .map(|radii| self.walk.seen_from_top(radii).map(f64::from))
        else {
            return Vec::new();
        };
        let (a2, b2) = (radii.x * radii.x, radii.y * radii.y);
        let scale = if run.algorithm.starts_with("bresenham") {
            2.0
        } else {
            1.0
        };
        let mut slips = update_slips(before, row, [scale * b2, scale * a2], self.walk.start);
        match before.last() {
            None => {
                slips.push((a2 - b2 * radii.x + b2 / 4.0, "a and b have changed places."));
                slips.push((b2 - a2 * radii.y, "The term a²/4 is missing."));
            }
            Some(last)
                if last.title() != row.title()
                    && let Some(at) = position(last, self.walk.start) =>
            {
                let f = |x: f64, y2: f64| b2 * x * x + a2 * y2 - a2 * b2;
                slips = vec![
                    (
                        f(at.x + 0.5, at.y - 1.0),
                        "Region 2 starts at f(x + 1/2, y - 1), but y - 1 was not squared; some books print this value.",
                    ),
                    (
                        f(at.x + 1.0, (at.y - 0.5).powi(2)),
                        "That carries on from region 1; region 2 starts anew, at f(x + 1/2, y - 1).",
                    ),
                ];
            }
            Some(_) => {}
        }
        slips
    }

    #[cfg(feature = "viewer")]
    fn drag(&mut self, handle: usize, to: Exact) -> Result<()> {
        let (pixel, radii) = (input::to_pixel(to)?, self.radii.get_or_insert_default());
        let apart = |a: i32, b: i32| a.saturating_sub(b).saturating_abs();
        match (&mut self.foci, handle) {
            (Some(_), 2) => self.through = Some(to),
            (Some(foci), _) => foci.0[handle] = to,
            (None, 0) => self.centre = pixel,
            (None, 1) => radii.x = apart(pixel.x, self.centre.x),
            (None, _) => radii.y = apart(pixel.y, self.centre.y),
        }
        Ok(())
    }
}

impl EllipseArgs {
    /// `working` is the steps that led to the centre and the radii.
    fn upright(
        &self,
        algorithm: EllipseAlgorithm,
        [centre, radii]: [Pixel; 2],
        working: Steps,
    ) -> Result<Run> {
        check_step_count(2.0 * f64::from(radii.x.max(radii.y)))?;
        let Pixel { x: a, y: b } = self.walk.seen_from_top(radii);
        let ellipse = Ellipse::new(self.walk.seen_from_top(centre), a, b)?;
        let pixels = Pixels::record(|trace, plot| match algorithm {
            EllipseAlgorithm::Cartesian => ellipse.cartesian(trace, plot),
            EllipseAlgorithm::Polar => ellipse.polar(trace, plot),
            EllipseAlgorithm::Midpoint => ellipse.midpoint(trace, plot),
            EllipseAlgorithm::SecondOrder => ellipse.second_order(trace, plot),
            EllipseAlgorithm::Bresenham => ellipse.bresenham(trace, plot),
            EllipseAlgorithm::BresenhamRegions => ellipse.bresenham_regions(trace, plot),
        })?;
        let pixels = self.walk.finish(pixels, working, centre, 4);
        let is_midpoint = matches!(
            algorithm,
            EllipseAlgorithm::Midpoint | EllipseAlgorithm::SecondOrder
        );
        let plot = conic_marks::plot(&pixels, centre, radii, self.walk.start, is_midpoint);
        let input = format!(
            "Ellipse of radii {} and {} about {centre}",
            radii.x, radii.y
        );
        Ok(pixels.into_run(name_of(&algorithm), input, plot))
    }
}

/// A row's x and y, as if the walk were from the top.
fn position(row: &Row, start: Start) -> Option<crate::course::textbook::Point> {
    Some(start.swap([row.number("x")?, row.number("y")?].into()))
}

/// What the decision would be after the usual slips in its increment. `weights` are the factors
/// of x² and y² in the decision.
fn update_slips(
    before: &[Row],
    row: Row,
    [across, down]: [f64; 2],
    start: Start,
) -> Vec<(f64, &'static str)> {
    let slips = || {
        let (last, right) = (before.last()?, row.number("decision")?);
        let (at, is_diagonal) = (position(last, start)?, last.text("move")?.len() == 2);
        // The term of the move that is always made, and the further term of a diagonal one.
        let (always, further, term) = match row.title() {
            "Region 2" => (down, across, 2.0 * across * at.x),
            _ => (across, down, -2.0 * down * at.y),
        };
        let stale = 2.0 * (always + if is_diagonal { further } else { 0.0 });
        Some(vec![
            (
                right - stale,
                "The increment was worked with x and y from before the move, in a formula that takes those after it.",
            ),
            (
                right + stale,
                "The increment was worked with x and y from after the move, in a formula that takes those before it.",
            ),
            match is_diagonal {
                true => (
                    right - term,
                    "The increment of a straight move was added, but the last move was diagonal.",
                ),
                false => (
                    right + term,
                    "The increment of a diagonal move was added, but the last move was straight.",
                ),
            },
        ])
    };
    slips().unwrap_or_default()
}
