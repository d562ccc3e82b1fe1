//! Upright ellipses on the pixel grid.

use std::f64::consts::FRAC_PI_2;

use super::circle::{Move, check_radius, heading, offset, plot_four};
use super::{Number, Pixel, Point, Trace, note, step, table};
use crate::Result;

/// An ellipse with whole radii, `a` along x and `b` along y, about a pixel.
///
/// Each method walks the first quadrant from (0, b) to (a, 0) and plots the mirror images too:
/// every pixel once, with no gaps however thin the ellipse is. A radius of 0 gives a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ellipse {
    centre: Pixel,
    a: i64,
    b: i64,
}

impl Ellipse {
    /// Fails if a radius is negative or over 2²⁴, or a pixel would not fit in `i32`.
    pub fn new(centre: Pixel, a: i32, b: i32) -> Result<Self> {
        check_radius(centre, a)?;
        check_radius(centre, b)?;
        Ok(Self {
            centre,
            a: a.into(),
            b: b.into(),
        })
    }

    /// Solves the ellipse's equation: for y in each column while the curve is shallow, then for x
    /// in each row.
    pub fn cartesian(&self, trace: &mut impl Trace, mut plot: impl FnMut(Pixel)) {
        let solve = |known: i64, its_radius: i64, other_radius: i64| {
            let share = known as f64 / its_radius.max(1) as f64;
            other_radius as f64 * (1.0 - share * share).sqrt()
        };
        let (mut x, mut y) = (0, self.b);
        table!(trace, "Region 1");
        note!(
            trace,
            "Start at (0, {y}); y = b√(1 - x²/a²) while the slope is above -1"
        );
        self.plot(x, y, &mut plot);
        while x < self.a {
            let exact_y = solve(x + 1, self.a, self.b);
            let next_y = exact_y.round() as i64;
            let is_steep = (self.b.pow(2) as f64) * (x + 1) as f64 > self.a.pow(2) as f64 * exact_y;
            if is_steep {
                break;
            }
            (x, y) = (x + 1, next_y);
            step!(trace, "x" => x, "exact_y" => exact_y, "y" => y, "pixel" => self.pixel(x, y));
            self.plot(x, y, &mut plot);
        }

        table!(trace, "Region 2");
        note!(trace, "x = a√(1 - y²/b²)");
        while y > 0 {
            let exact_x = solve(y - 1, self.b, self.a);
            let next_x = exact_x.round() as i64;
            // Where the regions meet, a row can still be more than a pixel wide.
            if next_x <= x + 1 || solve(x + 1, self.a, self.b).round() as i64 != y {
                y -= 1;
            }
            x = next_x.clamp(x, x + 1);
            step!(trace, "y" => y, "exact_x" => solve(y, self.b, self.a), "x" => x, "pixel" => self.pixel(x, y));
            self.plot(x, y, &mut plot);
        }
        self.finish_tip(x, trace, &mut plot);
    }

    /// Steps the angle so that neither coordinate moves by more than a pixel.
    pub fn polar(&self, trace: &mut impl Trace, mut plot: impl FnMut(Pixel)) {
        let (a, b) = (self.a as f64, self.b as f64);
        let longer = a.max(b);
        note!(
            trace,
            "x = a cos θ and y = b sin θ, from 90° to 0° in steps of 1/max(a, b) radians"
        );
        let mut previous = None;
        for k in 0..=(FRAC_PI_2 * longer).ceil() as i64 {
            let angle = (FRAC_PI_2 - k as f64 / longer.max(1.0)).max(0.0);
            let exact = Point::new(a * libm::sin(FRAC_PI_2 - angle), b * libm::sin(angle));
            let Point { x, y } = exact.map(|coordinate| coordinate.round() as i64);
            step!(trace,
                "k" => k, "angle" => angle.to_degrees(), "exact_x" => exact.x, "exact_y" => exact.y,
                "x" => x, "y" => y, "pixel" => self.pixel(x, y),
            );
            if previous.replace((x, y)) != Some((x, y)) {
                self.plot(x, y, &mut plot);
            }
        }
    }

    /// The midpoint algorithm: the sign of f(x, y) = b²x² + a²y² - a²b² between two pixels.
    pub fn midpoint(&self, trace: &mut impl Trace, mut plot: impl FnMut(Pixel)) {
        let (a2, b2) = self.squares();
        let (mut x, mut y) = (0, self.b);
        self.plot(x, y, &mut plot);

        // Decisions are kept four times too large, which makes them whole.
        let mut decision = 4 * b2 - 4 * a2 * i128::from(y) + a2;
        table!(trace, "Region 1");
        note!(
            trace,
            "Start at (0, {y}); the first decision is f(1, b - 1/2) = b² - a²b + a²/4 = {}",
            quarter(decision)
        );
        note!(
            trace,
            "If < 0, move E and add 2b²x + b²; else move SE and also subtract 2a²y, with the new x and y"
        );
        while self.is_shallow(x, y, decision) {
            let inside = decision < 0;
            x += 1;
            y -= i64::from(!inside);
            let (across, down) = self.gradient(x, y);
            step!(trace,
                "decision" => quarter(decision), "move" => heading(inside), "x" => x, "y" => y,
                "2b2x" => across, "2a2y" => down, "pixel" => self.pixel(x, y),
            );
            decision += 4 * (across + b2 - if inside { 0 } else { down });
            self.plot(x, y, &mut plot);
        }

        decision = self.steep_decision(x, y, decision);
        table!(trace, "Region 2");
        note!(
            trace,
            "From ({x}, {y}); the first decision is f(x + 1/2, y - 1) = {}",
            quarter(decision)
        );
        note!(
            trace,
            "If > 0, move S and add a² - 2a²y; else move SE and also add 2b²x"
        );
        while y > 0 {
            let outside = decision > 0;
            x += i64::from(!outside);
            y -= 1;
            let (across, down) = self.gradient(x, y);
            step!(trace,
                "decision" => quarter(decision), "move" => steep_heading(outside), "x" => x, "y" => y,
                "2b2x" => across, "2a2y" => down, "pixel" => self.pixel(x, y),
            );
            decision += 4 * (a2 - down + if outside { 0 } else { across });
            self.plot(x, y, &mut plot);
        }
        self.finish_tip(x, trace, &mut plot);
    }

    /// The midpoint algorithm with second-order differences: the increments are themselves
    /// incremented by constants.
    pub fn second_order(&self, trace: &mut impl Trace, mut plot: impl FnMut(Pixel)) {
        let (a2, b2) = self.squares();
        let (mut x, mut y) = (0, self.b);
        self.plot(x, y, &mut plot);

        let mut decision = 4 * b2 - 4 * a2 * i128::from(y) + a2;
        let mut delta_e = 3 * b2;
        let mut delta_se = delta_e + 2 * a2 * i128::from(1 - y);
        table!(trace, "Region 1");
        note!(
            trace,
            "Start at (0, {y}) with decision b² - a²b + a²/4, ΔE = 3b² and ΔSE = 3b² + 2a²(1 - b)"
        );
        note!(
            trace,
            "Both grow by 2b² = {} at each step, and ΔSE by 2a² = {} more after SE",
            2 * b2,
            2 * a2
        );
        while self.is_shallow(x, y, decision) {
            let inside = decision < 0;
            x += 1;
            y -= i64::from(!inside);
            step!(trace,
                "decision" => quarter(decision), "delta_e" => delta_e, "delta_se" => delta_se,
                "move" => heading(inside), "x" => x, "y" => y, "pixel" => self.pixel(x, y),
            );
            decision += 4 * if inside { delta_e } else { delta_se };
            delta_e += 2 * b2;
            delta_se += 2 * b2 + if inside { 0 } else { 2 * a2 };
            self.plot(x, y, &mut plot);
        }

        decision = self.steep_decision(x, y, decision);
        let mut delta_s = a2 * i128::from(3 - 2 * y);
        delta_se = delta_s + 2 * b2 * i128::from(x + 1);
        table!(trace, "Region 2");
        note!(
            trace,
            "From ({x}, {y}) with decision f(x + 1/2, y - 1), ΔS = a²(3 - 2y) and ΔSE = ΔS + 2b²(x + 1)"
        );
        note!(
            trace,
            "Both grow by 2a² at each step, and ΔSE by 2b² more after SE"
        );
        while y > 0 {
            let outside = decision > 0;
            x += i64::from(!outside);
            y -= 1;
            step!(trace,
                "decision" => quarter(decision), "delta_s" => delta_s, "delta_se" => delta_se,
                "move" => steep_heading(outside), "x" => x, "y" => y, "pixel" => self.pixel(x, y),
            );
            decision += 4 * if outside { delta_s } else { delta_se };
            delta_s += 2 * a2;
            delta_se += 2 * a2 + if outside { 0 } else { 2 * b2 };
            self.plot(x, y, &mut plot);
        }
        self.finish_tip(x, trace, &mut plot);
    }

    /// Bresenham's form, which needs no regions: of the horizontal, diagonal and vertical moves it
    /// takes the one whose pixel has the least error |f(x, y)|.
    pub fn bresenham(&self, trace: &mut impl Trace, mut plot: impl FnMut(Pixel)) {
        let (a2, b2) = self.squares();
        let (mut x, mut y) = (0, self.b);
        let mut error = b2 + a2 * i128::from(1 - 2 * y);
        note!(
            trace,
            "Start at (0, {y}); the error f(x + 1, y - 1) of the diagonal pixel is b² + a²(1 - 2b) = {error}"
        );
        note!(
            trace,
            "If < 0, the decision 2·error + a²(2y - 1) picks H (< 0) or D; if > 0, 2·error - b²(2x + 1) picks D or V (> 0)"
        );
        self.plot(x, y, &mut plot);
        while y > 0 {
            let decision = match error.signum() {
                -1 => 2 * error + a2 * i128::from(2 * y - 1),
                1 => 2 * error - b2 * i128::from(2 * x + 1),
                _ => 0,
            };
            let chosen = Move::choose(error.signum() as i64, decision.signum() as i64);
            (x, y) = (x + chosen.right(), y - chosen.down());
            step!(trace,
                "error" => error, "decision" => decision, "move" => chosen.name(),
                "x" => x, "y" => y, "pixel" => self.pixel(x, y),
            );
            error += b2 * i128::from(chosen.right() * (2 * x + 1));
            error += a2 * i128::from(chosen.down() * (1 - 2 * y));
            self.plot(x, y, &mut plot);
        }
        self.finish_tip(x, trace, &mut plot);
    }

    /// Bresenham's form in two regions. d1 and d2 are how far the outer and the inner of two pixels
    /// are from the curve, measured in squares, and the sign of d1 - d2 picks the nearer.
    pub fn bresenham_regions(&self, trace: &mut impl Trace, mut plot: impl FnMut(Pixel)) {
        let (a2, b2) = self.squares();
        let (mut x, mut y) = (0, self.b);
        self.plot(x, y, &mut plot);

        let mut decision = 2 * b2 + a2 * i128::from(1 - 2 * y);
        table!(trace, "Region 1");
        note!(
            trace,
            "Start at (0, {y}); the first decision is a²(d1 - d2) = 2b² + a²(1 - 2b) = {decision}"
        );
        note!(
            trace,
            "If < 0, add 2b²(2x + 3) and move E; else also subtract 4a²(y - 1), and move SE"
        );
        // Region 2's decision; as in `is_shallow`, it also ends region 1 atop a thin ellipse.
        let steep = |x: i64, y: i64, shallow: i128| {
            shallow - b2 * i128::from(2 * x + 1) - a2 * i128::from(2 * y - 1)
        };
        while b2 * i128::from(x) < a2 * i128::from(y) && steep(x, y, decision) <= 0 {
            let east = decision < 0;
            let fall = if east { 0 } else { 4 * a2 * i128::from(y - 1) };
            let increment = 2 * b2 * i128::from(2 * x + 3) - fall;
            (x, y) = (x + 1, y - i64::from(!east));
            step!(trace, "decision" => decision, "move" => heading(east), "x" => x, "y" => y, "pixel" => self.pixel(x, y));
            decision += increment;
            self.plot(x, y, &mut plot);
        }

        decision = steep(x, y, decision);
        table!(trace, "Region 2");
        note!(
            trace,
            "From ({x}, {y}); the first decision is b²(d1 - d2) = f(x, y - 1) + f(x + 1, y - 1) = {decision}"
        );
        note!(
            trace,
            "If > 0, add 2a²(3 - 2y) and move S; else also add 4b²(x + 1), and move SE"
        );
        while y > 0 {
            let south = decision > 0;
            let rise = if south { 0 } else { 4 * b2 * i128::from(x + 1) };
            let increment = 2 * a2 * i128::from(3 - 2 * y) + rise;
            (x, y) = (x + i64::from(!south), y - 1);
            step!(trace, "decision" => decision, "move" => steep_heading(south), "x" => x, "y" => y, "pixel" => self.pixel(x, y));
            decision += increment;
            self.plot(x, y, &mut plot);
        }
        self.finish_tip(x, trace, &mut plot);
    }

    /// Whether region 1 goes on. The usual test, 2b²x < 2a²y, looks only at the last pixel; at the
    /// top of a tall, thin ellipse it would step sideways too soon, so region 1 also ends when
    /// region 2 would move straight down.
    fn is_shallow(&self, x: i64, y: i64, decision: i128) -> bool {
        let (across, down) = self.gradient(x, y);
        across < down && self.steep_decision(x, y, decision) <= 0
    }

    /// 4f(x + 1/2, y - 1), from 4f(x + 1, y - 1/2).
    fn steep_decision(&self, x: i64, y: i64, shallow_decision: i128) -> i128 {
        let (a2, b2) = self.squares();
        shallow_decision - b2 * i128::from(4 * x + 3) - a2 * i128::from(4 * y - 3)
    }

    /// A wide, thin ellipse comes down to its axis before the end of it.
    fn finish_tip(&self, reached: i64, trace: &mut impl Trace, plot: &mut impl FnMut(Pixel)) {
        if reached < self.a {
            table!(trace, "Tip");
            note!(trace, "y is 0 before x reaches a: finish along the axis");
        }
        for x in reached + 1..=self.a {
            step!(trace, "x" => x, "y" => 0, "pixel" => self.pixel(x, 0));
            self.plot(x, 0, plot);
        }
    }

    fn squares(&self) -> (i128, i128) {
        (self.a.pow(2).into(), self.b.pow(2).into())
    }

    /// The gradient of f: (2b²x, 2a²y).
    fn gradient(&self, x: i64, y: i64) -> (i128, i128) {
        let (a2, b2) = self.squares();
        (2 * b2 * i128::from(x), 2 * a2 * i128::from(y))
    }

    fn pixel(&self, x: i64, y: i64) -> Pixel {
        offset(self.centre, x, y)
    }

    fn plot(&self, x: i64, y: i64, plot: &mut impl FnMut(Pixel)) {
        plot_four(self.centre, x, y, plot);
    }
}

fn quarter(value: i128) -> Number {
    Number::fraction(value, 4)
}

fn steep_heading(south: bool) -> &'static str {
    if south { "S" } else { "SE" }
}
