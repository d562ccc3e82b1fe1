//! Circles on the pixel grid.

use std::f64::consts::FRAC_PI_4;

use super::{Pixel, Point, Trace, note, step};
use crate::Result;
use crate::base::error::require;

/// The largest radius of a circle or an ellipse.
const MAX_RADIUS: i32 = 1 << 24;

/// A circle with a whole radius about a pixel.
///
/// Each method walks from the top of the circle, clockwise, through an octant or a quadrant, and
/// plots the mirror images too: every pixel once. Its steps give x and y from the centre.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Circle {
    centre: Pixel,
    radius: i64,
}

impl Circle {
    /// Fails if the radius is negative or over 2²⁴, or a pixel would not fit in `i32`.
    pub fn new(centre: Pixel, radius: i32) -> Result<Self> {
        check_radius(centre, radius)?;
        Ok(Self {
            centre,
            radius: radius.into(),
        })
    }

    /// Solves x² + y² = r² for y in each column.
    pub fn cartesian(&self, trace: &mut impl Trace, mut plot: impl FnMut(Pixel)) {
        let r = self.radius;
        note!(trace, "y = √(r² - x²), rounded, while x ≤ y");
        for x in 0..=r {
            let exact_y = ((r * r - x * x) as f64).sqrt();
            let y = exact_y.round() as i64;
            if x > y {
                break;
            }
            step!(trace, "x" => x, "exact_y" => exact_y, "y" => y, "pixel" => self.pixel(x, y));
            self.plot_eight(x, y, &mut plot);
        }
    }

    /// Steps the angle by 1/r radians, which is about a pixel.
    pub fn polar(&self, trace: &mut impl Trace, mut plot: impl FnMut(Pixel)) {
        let r = self.radius as f64;
        note!(
            trace,
            "x = r cos θ and y = r sin θ, from 90° to 45° in steps of 1/r radians"
        );
        let mut previous = None;
        for k in 0..=(FRAC_PI_4 * r).ceil() as i64 {
            let from_top = (k as f64 / r.max(1.0)).min(FRAC_PI_4);
            let exact = Point::new(libm::sin(from_top), libm::cos(from_top)) * r;
            let Point { x, y } = exact.map(|coordinate| coordinate.round() as i64);
            step!(trace,
                "k" => k, "angle" => 90.0 - from_top.to_degrees(),
                "exact_x" => exact.x, "exact_y" => exact.y,
                "x" => x, "y" => y, "pixel" => self.pixel(x, y),
            );
            if previous.replace((x, y)) != Some((x, y)) {
                self.plot_eight(x, y, &mut plot);
            }
        }
    }

    /// The midpoint algorithm: is the point between the next two pixels inside the circle?
    pub fn midpoint(&self, trace: &mut impl Trace, mut plot: impl FnMut(Pixel)) {
        let (mut x, mut y) = (0, self.radius);
        let mut decision = 1 - self.radius;
        note!(
            trace,
            "Start at (0, {y}); the first decision is 1 - r = {decision}"
        );
        note!(
            trace,
            "If < 0, move E and add 2x + 1; else move SE and add 2x + 1 - 2y, with the new x and y"
        );
        self.plot_eight(x, y, &mut plot);
        while x < y {
            let inside = decision < 0;
            x += 1;
            y -= i64::from(!inside);
            step!(trace,
                "k" => x - 1, "decision" => decision, "move" => heading(inside),
                "x" => x, "y" => y, "2x" => 2 * x, "2y" => 2 * y, "pixel" => self.pixel(x, y),
            );
            decision += if inside { 2 * x + 1 } else { 2 * x + 1 - 2 * y };
            self.plot_eight(x, y, &mut plot);
        }
    }

    /// The midpoint algorithm with second-order differences: the increments are themselves
    /// incremented, which leaves only additions of constants.
    pub fn second_order(&self, trace: &mut impl Trace, plot: impl FnMut(Pixel)) {
        let r = self.radius;
        let (decision, delta_se) = (1 - r, 5 - 2 * r);
        note!(
            trace,
            "Start at (0, {r}) with decision 1 - r = {decision}, ΔE = 3 and ΔSE = 5 - 2r = {delta_se}"
        );
        self.by_differences([decision, 3, delta_se], 2, trace, plot);
    }

    /// [`bresenham`](Self::bresenham) with second-order differences.
    pub fn bresenham_second_order(&self, trace: &mut impl Trace, plot: impl FnMut(Pixel)) {
        let r = self.radius;
        let (decision, delta_se) = (3 - 2 * r, 10 - 4 * r);
        note!(
            trace,
            "Start at (0, {r}) with decision 3 - 2r = {decision}, ΔE = 6 and ΔSE = 10 - 4r = {delta_se}"
        );
        self.by_differences([decision, 6, delta_se], 4, trace, plot);
    }

    fn by_differences(
        &self,
        [mut decision, mut delta_e, mut delta_se]: [i64; 3],
        growth: i64,
        trace: &mut impl Trace,
        mut plot: impl FnMut(Pixel),
    ) {
        let (mut x, mut y) = (0, self.radius);
        note!(
            trace,
            "If < 0, move E and add ΔE, then ΔE and ΔSE grow by {growth}; else move SE and add ΔSE, then they grow by {growth} and {}",
            2 * growth
        );
        self.plot_eight(x, y, &mut plot);
        while x < y {
            let inside = decision < 0;
            x += 1;
            y -= i64::from(!inside);
            step!(trace,
                "k" => x - 1, "decision" => decision, "delta_e" => delta_e, "delta_se" => delta_se,
                "move" => heading(inside), "x" => x, "y" => y, "pixel" => self.pixel(x, y),
            );
            decision += if inside { delta_e } else { delta_se };
            delta_e += growth;
            delta_se += if inside { growth } else { 2 * growth };
            self.plot_eight(x, y, &mut plot);
        }
    }

    /// Bresenham's algorithm for an octant: the decision is the sum of the two pixels' errors.
    pub fn bresenham(&self, trace: &mut impl Trace, mut plot: impl FnMut(Pixel)) {
        let (mut x, mut y) = (0, self.radius);
        let mut decision = 3 - 2 * self.radius;
        note!(
            trace,
            "Start at (0, {y}); the first decision is 3 - 2r = {decision}"
        );
        note!(
            trace,
            "If < 0, add 4x + 6 and move E; else add 4(x - y) + 10 and move SE"
        );
        self.plot_eight(x, y, &mut plot);
        while x < y {
            let east = decision < 0;
            let increment = if east { 4 * x + 6 } else { 4 * (x - y) + 10 };
            x += 1;
            y -= i64::from(!east);
            step!(trace,
                "k" => x - 1, "decision" => decision, "move" => heading(east),
                "x" => x, "y" => y, "pixel" => self.pixel(x, y),
            );
            decision += increment;
            self.plot_eight(x, y, &mut plot);
        }
    }

    /// Bresenham's algorithm for a quadrant: each move is horizontal, diagonal or vertical.
    pub fn bresenham_hdv(&self, trace: &mut impl Trace, mut plot: impl FnMut(Pixel)) {
        let (mut x, mut y) = (0, self.radius);
        let mut error = 2 * (1 - self.radius);
        note!(
            trace,
            "Start at (0, {y}); the error x² + y² - r² of the diagonal pixel is 2(1 - r) = {error}"
        );
        note!(
            trace,
            "If < 0, the decision 2·error + 2y - 1 picks H (< 0) or D; if > 0, 2·error - 2x - 1 picks D or V (> 0)"
        );
        plot_four(self.centre, x, y, &mut plot);
        while y > 0 {
            let decision = match error.signum() {
                -1 => 2 * error + 2 * y - 1,
                1 => 2 * error - 2 * x - 1,
                _ => 0,
            };
            let chosen = Move::choose(error.signum(), decision.signum());
            (x, y) = (x + chosen.right(), y - chosen.down());
            step!(trace,
                "error" => error, "decision" => decision, "move" => chosen.name(),
                "x" => x, "y" => y, "pixel" => self.pixel(x, y),
            );
            error += chosen.right() * (2 * x + 1) + chosen.down() * (1 - 2 * y);
            plot_four(self.centre, x, y, &mut plot);
        }
    }

    fn pixel(&self, x: i64, y: i64) -> Pixel {
        offset(self.centre, x, y)
    }

    fn plot_eight(&self, x: i64, y: i64, plot: &mut impl FnMut(Pixel)) {
        // A last step past the diagonal lands on a mirror image of the step before.
        if x <= y {
            plot_four(self.centre, x, y, plot);
        }
        if x < y {
            plot_four(self.centre, y, x, plot);
        }
    }
}

/// A move of Bresenham's quadrant algorithms.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Move {
    Horizontal,
    Diagonal,
    Vertical,
}

impl Move {
    /// From the signs of the diagonal pixel's error and of the decision value.
    pub(super) fn choose(error: i64, decision: i64) -> Self {
        match (error, decision) {
            (-1, -1) => Self::Horizontal,
            (1, 1) => Self::Vertical,
            _ => Self::Diagonal,
        }
    }

    pub(super) fn right(self) -> i64 {
        (self != Self::Vertical).into()
    }

    pub(super) fn down(self) -> i64 {
        (self != Self::Horizontal).into()
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Horizontal => "H",
            Self::Diagonal => "D",
            Self::Vertical => "V",
        }
    }
}

pub(super) fn heading(east: bool) -> &'static str {
    if east { "E" } else { "SE" }
}

pub(super) fn check_radius(centre: Pixel, radius: i32) -> Result<()> {
    require!(
        radius >= 0,
        "a radius cannot be negative, but this is {radius}"
    );
    require!(
        radius <= MAX_RADIUS,
        "the radius {radius} is over the limit of {MAX_RADIUS}"
    );
    let fits = |at: i32| at.checked_add(radius).and(at.checked_sub(radius)).is_some();
    require!(
        fits(centre.x) && fits(centre.y),
        "pixels {radius} away from {centre} would overflow 32-bit coordinates"
    );
    Ok(())
}

pub(super) fn offset(centre: Pixel, x: i64, y: i64) -> Pixel {
    centre + Pixel::new(x as i32, y as i32)
}

/// Plots a point of the first quadrant and its distinct mirror images in the axes.
pub(super) fn plot_four(centre: Pixel, x: i64, y: i64, plot: &mut impl FnMut(Pixel)) {
    plot(offset(centre, x, y));
    if y != 0 {
        plot(offset(centre, x, -y));
    }
    if x != 0 && y != 0 {
        plot(offset(centre, -x, -y));
    }
    if x != 0 {
        plot(offset(centre, -x, y));
    }
}
