//! `trace circle` and `trace ellipse`.

use std::f64::consts::TAU;

use super::Topic;
use super::pixels::Pixels;
use crate::Result;
use crate::course::lessons::algorithms::{Algorithms, name_of};
use crate::course::lessons::input;
use crate::course::lessons::plot::{Ink, Plot, Shape};
use crate::course::lessons::run::{Run, check_step_count, rows};
use crate::course::textbook::circle::Circle;
use crate::course::textbook::ellipse::Ellipse;
use crate::course::textbook::{Pixel, Point};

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
}

impl Topic for CircleArgs {
    fn runs(&self) -> Result<Vec<Run>> {
        let Self { radius, centre, .. } = *self;
        check_step_count(4.0 * f64::from(radius))?;
        let circle = Circle::new(centre, radius)?;
        self.algorithms
            .run_each(CircleAlgorithm::Midpoint, |algorithm| {
                let pixels = Pixels::record(|trace, plot| match algorithm {
                    CircleAlgorithm::Cartesian => circle.cartesian(trace, plot),
                    CircleAlgorithm::Polar => circle.polar(trace, plot),
                    CircleAlgorithm::Midpoint => circle.midpoint(trace, plot),
                    CircleAlgorithm::SecondOrder => circle.second_order(trace, plot),
                    CircleAlgorithm::Bresenham => circle.bresenham(trace, plot),
                    CircleAlgorithm::BresenhamHdv => circle.bresenham_hdv(trace, plot),
                })?;
                let mut plot = plot(&pixels, centre, Pixel::new(radius, radius));
                plot.handles.truncate(2);
                let input = format!("Circle of radius {radius} about {centre}");
                Ok(pixels.into_run(name_of(&algorithm), input, plot))
            })
    }

    #[cfg(feature = "viewer")]
    fn drag(&mut self, handle: usize, to: input::Exact) -> Result<()> {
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

/// The pixels of an upright ellipse
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct EllipseArgs {
    /// Whole numbers of pixels, along x and along y
    #[arg(long, value_name = "A,B", value_parser = input::pixel)]
    radii: Pixel,
    /// The pixel in the middle
    #[arg(long, alias = "center", value_name = "X,Y", default_value = "0,0", value_parser = input::pixel)]
    centre: Pixel,
    #[command(flatten)]
    algorithms: Algorithms<EllipseAlgorithm>,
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
}

impl Topic for EllipseArgs {
    fn runs(&self) -> Result<Vec<Run>> {
        let Self { radii, centre, .. } = *self;
        check_step_count(2.0 * f64::from(radii.x.max(radii.y)))?;
        let ellipse = Ellipse::new(centre, radii.x, radii.y)?;
        self.algorithms
            .run_each(EllipseAlgorithm::Midpoint, |algorithm| {
                let pixels = Pixels::record(|trace, plot| match algorithm {
                    EllipseAlgorithm::Cartesian => ellipse.cartesian(trace, plot),
                    EllipseAlgorithm::Polar => ellipse.polar(trace, plot),
                    EllipseAlgorithm::Midpoint => ellipse.midpoint(trace, plot),
                    EllipseAlgorithm::SecondOrder => ellipse.second_order(trace, plot),
                    EllipseAlgorithm::Bresenham => ellipse.bresenham(trace, plot),
                })?;
                let plot = plot(&pixels, centre, radii);
                let input = format!(
                    "Ellipse of radii {} and {} about {centre}",
                    radii.x, radii.y
                );
                Ok(pixels.into_run(name_of(&algorithm), input, plot))
            })
    }

    #[cfg(feature = "viewer")]
    fn drag(&mut self, handle: usize, to: input::Exact) -> Result<()> {
        let to = input::to_pixel(to)?;
        let apart = |a: i32, b: i32| a.saturating_sub(b).saturating_abs();
        match handle {
            0 => self.centre = to,
            1 => self.radii.x = apart(to.x, self.centre.x),
            _ => self.radii.y = apart(to.y, self.centre.y),
        }
        Ok(())
    }
}

/// The pixels over the true curve, with those that the table works out set apart from their
/// mirror images. The handles are the centre and the ends of the radii.
fn plot(pixels: &Pixels, centre: Pixel, radii: Pixel) -> Plot {
    const SIDES: u32 = 256;

    let mut worked: std::collections::HashSet<Pixel> = rows(&pixels.steps)
        .flat_map(|row| row.flat_points(&["pixel"]))
        .map(|at| at.map(|coordinate| coordinate as i32))
        .collect();
    worked.insert(centre + Pixel::new(0, radii.y));
    let mirrored = Ink::Series(4);
    let mut plot = pixels.plot();
    for mark in &mut plot.marks {
        if matches!(mark.shape, Shape::Cell(pixel) if !worked.contains(&pixel)) {
            mark.ink = mirrored;
        }
    }
    plot.key(mirrored, "their mirror images");

    let (centre, radii) = (centre.map(f64::from), radii.map(f64::from));
    let around = (0..=SIDES).map(|side| {
        let (sin, cos) = libm::sincos(TAU * f64::from(side) / f64::from(SIDES));
        centre + Point::new(radii.x * cos, radii.y * sin)
    });
    plot.add(Ink::Reference, Shape::Line(around.collect()));
    plot.add(Ink::Reference, Shape::Dot(centre));
    plot.key(Ink::Reference, "true curve");
    plot.handles = vec![
        centre,
        centre + Point::new(radii.x, 0.0),
        centre + Point::new(0.0, radii.y),
    ];
    plot
}
