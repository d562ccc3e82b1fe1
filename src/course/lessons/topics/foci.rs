//! An ellipse from its two foci and one of its points.

use std::collections::HashSet;
use std::f64::consts::TAU;

use super::conic_marks::add_curve;
use super::pixels::Pixels;
use crate::base::error::require;
use crate::course::lessons::input::{self, Exact};
use crate::course::lessons::plot::{self, Ink, Shape};
use crate::course::lessons::run::{Run, check_step_count, early_rows};
use crate::course::textbook::{
    Number, Pixel, Point, Scalar, Steps, Trace, note, step, sum_of_terms, table,
};
use crate::{Error, Result};

pub(super) struct Foci {
    /// The two foci, then the point.
    points: [Exact; 3],
    centre: Exact,
    /// The major, then the minor.
    radii: [Number; 2],
    /// A unit vector along the major axis.
    along: Exact,
    equation: String,
}

impl Foci {
    pub fn new(foci: &[Exact], through: Exact, steps: &mut Steps) -> Result<Self> {
        let &[first, second] = foci else {
            return Err(Error::Invalid(format!(
                "an ellipse has 2 foci, not {}",
                foci.len()
            )));
        };
        let two = Number::from(2);
        let (centre, reach) = ((first + second) / two, (second - first) / two);
        let [d1, d2] = [first, second].map(|focus| (through - focus).length());
        let a = (d1 + d2) / two;
        let b2 = a * a - reach.dot(reach);
        require!(
            b2 > Number::ZERO,
            "{through} is on the line between the foci, which leaves no ellipse"
        );
        table!(steps, "From the foci");
        step!(steps, "quantity" => "d1", "formula" => "|P - F1|", "value" => d1);
        step!(steps, "quantity" => "d2", "formula" => "|P - F2|", "value" => d2);
        step!(steps, "quantity" => "major radius", "formula" => "(d1 + d2)/2", "value" => a);
        step!(steps, "quantity" => "c", "formula" => "|F2 - F1|/2", "value" => reach.length());
        step!(steps, "quantity" => "minor radius", "formula" => "√(major² - c²)", "value" => b2.sqrt());
        step!(steps, "quantity" => "centre", "formula" => "(F1 + F2)/2", "value" => centre);

        // With q from the centre, d1 + d2 = 2a squares out to a²·q·q - (reach·q)² = a²b².
        let Point { x: xx, y: yy } = reach.map(|part| a * a - part * part);
        let (xy, Point { x, y }) = (-two * reach.x * reach.y, centre);
        let terms = [
            (xx, "x²"),
            (yy, "y²"),
            (xy, "xy"),
            (-two * xx * x - xy * y, "x"),
            (-two * yy * y - xy * x, "y"),
            (xx * x * x + yy * y * y + xy * x * y - a * a * b2, ""),
        ];
        Ok(Self {
            points: [first, second, through],
            centre,
            radii: [a, b2.sqrt()],
            along: reach
                .unit()
                .unwrap_or(Point::new(Number::ONE, Number::ZERO)),
            equation: sum_of_terms(terms) + " = 0",
        })
    }

    /// The centre and the radii along x and y, if it is upright and they are whole.
    pub fn centre_and_radii(&self) -> Option<[Pixel; 2]> {
        let [major, minor] = self.radii;
        let radii = match self.along.map(|part| part == Number::ZERO).to_array() {
            [false, true] => Point::new(major, minor),
            [true, false] => Point::new(minor, major),
            _ => return None,
        };
        Some([
            input::to_pixel(self.centre).ok()?,
            input::to_pixel(radii).ok()?,
        ])
    }

    /// Steps the angle through a whole turn, as the pixels of such an ellipse have no symmetry.
    pub fn polar(&self, working: Steps) -> Result<Run> {
        let (centre, along, [a, b]) = (
            plot::at(self.centre),
            plot::at(self.along),
            self.radii.map(Scalar::to_f64),
        );
        check_step_count(TAU * a)?;
        require!(
            centre.length() < 2e9,
            "{} would overflow 32-bit pixel coordinates",
            self.centre
        );
        let axes = [along * a, Point::new(-along.y, along.x) * b];
        let (mut pixels, mut seen) = (
            Pixels {
                steps: working,
                plotted: Vec::new(),
            },
            HashSet::new(),
        );
        table!(pixels.steps, "Pixels");
        note!(
            pixels.steps,
            "centre + {:#} cos θ + {:#} sin θ, in steps of 1/{a:.4} radians",
            axes[0],
            axes[1]
        );
        for k in 0..(TAU * a).ceil() as i32 {
            let angle = f64::from(k) / a;
            let exact = centre + axes[0] * libm::cos(angle) + axes[1] * libm::sin(angle);
            let pixel = exact.map(|at| at.round() as i32);
            step!(pixels.steps, "k" => k, "angle" => angle.to_degrees(), "exact" => exact, "pixel" => pixel);
            pixels
                .plotted
                .extend(seen.insert(pixel).then_some((pixel, pixels.steps.count())));
        }
        let mut plot = pixels.plot();
        add_curve(&mut plot, centre, axes);
        for row in early_rows(&pixels.steps) {
            plot.highlight(row.number, row.flat_points(&["exact"]));
        }
        let [first, second, _] = self.points;
        Ok(pixels.into_run(
            "polar".into(),
            format!("Ellipse with foci {first} and {second}"),
            plot,
        ))
    }

    pub fn add_to(&self, run: &mut Run) {
        run.answer("centre", self.centre);
        run.answer("radii", self.radii);
        run.answer("equation", self.equation.clone());
        let (plot, points) = (&mut run.plots[0], self.points.map(plot::at));
        plot.handles = points.into();
        for (point, name) in points.into_iter().zip(["F1", "F2", "P"]) {
            plot.point(Ink::Series(2), point, name.into(), 0);
        }
        plot.add(
            Ink::Series(2),
            Shape::Dashes(vec![points[0], points[2], points[1]]),
        );
        plot.key(Ink::Series(2), "d1 + d2");
        for (step, [from, to]) in (1..).zip([[0, 2], [1, 2]]) {
            plot.highlight(step, vec![points[from], points[to]]);
        }
    }
}
