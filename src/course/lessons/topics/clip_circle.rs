//! `trace clip-circle`.

use std::collections::HashSet;

use super::Topic;
use super::conic_marks::add_curve;
use super::conic_tables::IMAGES;
use super::pixels::Pixels;
use crate::Result;
use crate::course::lessons::input;
use crate::course::lessons::plot::{self, Bounds, Ink, Shape};
use crate::course::lessons::run::{Run, check_step_count, early_rows};
use crate::course::textbook::circle::Circle;
use crate::course::textbook::{
    Number, Pixel, Point, Steps, Trace, Untraced, Window, note, step, table,
};

/// Clip a circle to a window, by box, quadrant and octant
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    /// A whole number of pixels
    #[arg(long, value_name = "R", value_parser = |text: &str| input::whole(input::number(text)?))]
    radius: i32,
    /// The pixel in the middle
    #[arg(long, alias = "center", value_name = "X,Y", default_value = "0,0", value_parser = input::pixel)]
    centre: Pixel,
    /// The bottom left corner, then the top right
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = input::window)]
    window: Window<Number>,
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let Self { radius, centre, .. } = *self;
        check_step_count(6.0 * f64::from(radius))?;
        let mut octant = Vec::new();
        Circle::new(centre, radius)?.midpoint(&mut Untraced, |pixel| {
            let at = pixel - centre;
            octant.extend((0..=at.y).contains(&at.x).then_some(at));
        });
        // From +x, counter-clockwise, as octants are numbered.
        let octants = [1, 0, 7, 6, 5, 4, 3, 2].map(|image| {
            let (_, [x, y], order) = IMAGES[image];
            Vec::from_iter(
                octant
                    .iter()
                    .map(|&at| order.swap(at))
                    .map(|at| centre + Pixel::new(x * at.x, y * at.y)),
            )
        });
        let pixels = self.clip(&octants);

        let mut plot = pixels.plot();
        let (middle, r) = (centre.map(f64::from), f64::from(radius));
        add_curve(&mut plot, middle, [Point::new(r, 0.0), Point::new(0.0, r)]);
        let window = Bounds::around(self.window.corners().map(plot::at));
        plot.add(Ink::Input, window.border());
        plot.key(Ink::Input, "window");
        plot.handles = vec![middle];
        for row in early_rows(&pixels.steps) {
            let corners = row.flat_points(&["box", "pixel"]);
            let area = Bounds::around(corners.iter().copied());
            let area = Bounds::centred(area.centre(), area.size() + Point::new(1.0, 1.0));
            plot.at_step(row.number, Ink::Current, area.border());
            if let Some(verdict) = row.text("verdict") {
                plot.at_step(
                    row.number,
                    Ink::Current,
                    Shape::Label(area.centre(), verdict.into()),
                );
            }
        }
        let input = format!("Clip the circle of radius {radius} about {centre}");
        Ok(vec![pixels.into_run("clip-circle".into(), input, plot)])
    }

    #[cfg(feature = "viewer")]
    fn drag(&mut self, _: usize, to: input::Exact) -> Result<()> {
        input::to_pixel(to).map(|centre| self.centre = centre)
    }
}

impl Args {
    fn clip(&self, octants: &[Vec<Pixel>; 8]) -> Pixels {
        let (mut steps, mut plotted, mut seen) = (Steps::new(), Vec::new(), HashSet::new());
        let is_inside = |pixel: Pixel| self.window.contains(pixel.map(Number::from));
        let [min, _, max, _] = self.window.corners().map(plot::at);
        table!(steps, "Boxes");
        note!(
            steps,
            "A part whose box crosses an edge is divided; parts count counter-clockwise from +x"
        );
        let mut undecided = [true; 8];
        for (kind, size) in [("circle", 8), ("quadrant", 2), ("octant", 1)] {
            for (number, first) in (1..).zip((0..8).step_by(size)) {
                if !undecided[first] {
                    continue;
                }
                let pixels = octants[first..first + size].concat();
                let area = Bounds::around(pixels.iter().map(|pixel| pixel.map(f64::from)));
                let corners = [area.min, area.max].map(|corner| corner.map(|at| at as i32));
                let is_apart = area.max.x < min.x
                    || area.min.x > max.x
                    || area.max.y < min.y
                    || area.min.y > max.y;
                let verdict = match (corners.into_iter().all(is_inside), is_apart) {
                    (true, _) => "accept",
                    (_, true) => "reject",
                    _ => "divide",
                };
                let part = if size == 8 {
                    kind.into()
                } else {
                    format!("{kind} {number}")
                };
                step!(steps, "part" => part, "box" => corners, "verdict" => verdict);
                undecided[first..first + size].fill(verdict == "divide");
                let kept = pixels
                    .into_iter()
                    .filter(|&pixel| verdict == "accept" && seen.insert(pixel));
                plotted.extend(kept.map(|pixel| (pixel, steps.count())));
            }
        }
        for octant in (0..8).filter(|&octant| undecided[octant]) {
            table!(steps, "The pixels of octant {}", octant + 1);
            for &pixel in &octants[octant] {
                step!(steps, "pixel" => pixel, "inside" => is_inside(pixel));
                plotted.extend(
                    (is_inside(pixel) && seen.insert(pixel)).then_some((pixel, steps.count())),
                );
            }
        }
        Pixels { steps, plotted }
    }
}
