//! Lines on the pixel grid. Each function plots every pixel once, in order, both ends included.

use std::num::NonZeroU32;
use std::ops::Range;

use super::{Number, Pixel, Point, Trace, note, step, table};
use crate::base::named::named_enum;

named_enum! {
    /// Which pixel to take when the line passes exactly between two.
    pub enum Tie as "tie" {
        /// Step along both axes: the custom with Bresenham's algorithm.
        Diagonal = "diagonal",
        /// Step along the longer axis only: the custom with the midpoint algorithm.
        Straight = "straight",
    }
}

impl Tie {
    /// The least decision value that takes the diagonal.
    fn threshold(self) -> i64 {
        match self {
            Self::Diagonal => 0,
            Self::Straight => 1,
        }
    }
}

/// The digital differential analyser: adds a fraction to x and y at each step, and rounds.
///
/// The sums are exact, and halves round away from zero.
pub fn dda(from: Pixel, to: Pixel, trace: &mut impl Trace, mut plot: impl FnMut(Pixel)) {
    let Point { x: dx, y: dy } = to.map(i64::from) - from.map(i64::from);
    let steps = dx.abs().max(dy.abs());
    // x and y count in units of 1/steps, so that adding the increments rounds nothing.
    let unit = steps.max(1);
    let exact = |value: i64| Number::fraction(value.into(), unit.into());
    let round = |value: i64| {
        let size = (value.unsigned_abs() + unit as u64 / 2) / unit as u64;
        (size as i64 * value.signum()) as i32
    };
    note!(
        trace,
        "dx = {dx}, dy = {dy}, steps = max(|dx|, |dy|) = {steps}"
    );
    note!(
        trace,
        "Each step adds {} to x and {} to y",
        exact(dx),
        exact(dy)
    );

    let (mut x, mut y) = (i64::from(from.x) * unit, i64::from(from.y) * unit);
    for k in 0..=steps {
        if k > 0 {
            x += dx;
            y += dy;
        }
        let pixel = Pixel::new(round(x), round(y));
        step!(trace, "k" => k, "x" => exact(x), "y" => exact(y), "pixel" => pixel);
        plot(pixel);
    }
}

/// Bresenham's algorithm: the sign of one integer says which of two pixels is nearer the line.
pub fn bresenham(
    from: Pixel,
    to: Pixel,
    tie: Tie,
    trace: &mut impl Trace,
    mut plot: impl FnMut(Pixel),
) {
    let line = FirstOctant::new(from, to, trace);
    let FirstOctant { dx, dy, .. } = line;
    let decision = 2 * dy - dx;
    note!(trace, "The first decision is 2dy - dx = {decision}");
    line.note_increments(tie, trace);
    plot(from);
    bresenham_run(&line, 0..dx, 0, decision, tie, trace, &mut plot);
}

/// Bresenham's loop, from the pixel at `columns.start` and `y` whose decision value is known.
fn bresenham_run(
    line: &FirstOctant,
    columns: Range<i64>,
    mut y: i64,
    mut decision: i64,
    tie: Tie,
    trace: &mut impl Trace,
    plot: &mut impl FnMut(Pixel),
) {
    for x in columns {
        let diagonal = decision >= tie.threshold();
        y += i64::from(diagonal);
        let pixel = line.pixel(x + 1, y);
        step!(trace, "k" => x, "decision" => decision, "move" => line.heading(diagonal), "pixel" => pixel);
        plot(pixel);
        decision += 2 * line.dy - if diagonal { 2 * line.dx } else { 0 };
    }
}

/// The midpoint algorithm: asks on which side of the line the point between two pixels lies.
pub fn midpoint(
    from: Pixel,
    to: Pixel,
    tie: Tie,
    trace: &mut impl Trace,
    mut plot: impl FnMut(Pixel),
) {
    let line = FirstOctant::new(from, to, trace);
    // F(x, y) = 2(ax + by) is zero on the line and positive below it.
    let (a, b) = (line.dy, -line.dx);
    let mut decision = 2 * a + b;
    note!(
        trace,
        "The decision is F(x, y) = 2(dy·x - dx·y) at the midpoint; at first F(1, 1/2) = {decision}"
    );
    line.note_increments(tie, trace);

    plot(from);
    let mut y = 0;
    for x in 0..line.dx {
        let midpoint_is_below = decision >= tie.threshold();
        let next_y = y + i64::from(midpoint_is_below);
        step!(trace,
            "k" => x,
            "midpoint" => line.between(x + 1, y),
            "decision" => decision,
            "move" => line.heading(midpoint_is_below),
            "pixel" => line.pixel(x + 1, next_y),
        );
        decision += if midpoint_is_below {
            2 * (a + b)
        } else {
            2 * a
        };
        y = next_y;
        plot(line.pixel(x + 1, y));
    }
}

/// Bresenham's line in partitions that each work out their own first pixel and decision value,
/// so that separate processors could draw them. The pixels are those of [`bresenham`].
pub fn parallel(
    from: Pixel,
    to: Pixel,
    tie: Tie,
    partitions: NonZeroU32,
    trace: &mut impl Trace,
    mut plot: impl FnMut(Pixel),
) {
    let line = FirstOctant::new(from, to, trace);
    let width = (line.dx + i64::from(partitions.get())) / i64::from(partitions.get());
    line.note_increments(tie, trace);
    note!(trace, "{} pixels, {width} to a partition", line.dx + 1);

    let (dx, dy) = (i128::from(line.dx), i128::from(line.dy));
    for partition in 0..=line.dx / width {
        let first = partition * width;
        let last = (first + width - 1).min(line.dx);
        // The line's height here, rounded, and the decision that the loop would have reached.
        let x = i128::from(first);
        let y = (2 * dy * x + dx - i128::from(tie.threshold())).max(0) / (2 * dx).max(1);
        let decision = (2 * dy * (x + 1) - dx * (2 * y + 1)) as i64;
        let pixel = line.pixel(first, y as i64);
        table!(trace, "Partition {}", partition + 1);
        note!(
            trace,
            "Starts at x = {x}, y = round(x·dy/dx) = {y}, with decision 2dy(x + 1) - dx(2y + 1) = {decision}"
        );
        step!(trace, "k" => None::<i64>, "decision" => None::<i64>, "move" => "start", "pixel" => pixel);
        plot(pixel);
        bresenham_run(
            &line,
            first..last,
            y as i64,
            decision,
            tie,
            trace,
            &mut plot,
        );
    }
}

/// A line seen so that it starts at the origin and 0 ≤ dy ≤ dx, with the way back.
struct FirstOctant {
    dx: i64,
    dy: i64,
    from: Point<i64>,
    /// The real directions of this view's x and y.
    along: Point<i64>,
    across: Point<i64>,
}

impl FirstOctant {
    fn new(from: Pixel, to: Pixel, trace: &mut impl Trace) -> Self {
        let from = from.map(i64::from);
        let delta = to.map(i64::from) - from;
        let sign = delta.map(|d| if d < 0 { -1 } else { 1 });
        let (mut dx, mut along) = (delta.x.abs(), Point::new(sign.x, 0));
        let (mut dy, mut across) = (delta.y.abs(), Point::new(0, sign.y));
        let steep = dy > dx;
        if steep {
            (dx, dy, along, across) = (dy, dx, across, along);
        }
        note!(
            trace,
            "{}: dx = {dx}, dy = {dy}",
            describe_octant(sign, steep)
        );
        Self {
            dx,
            dy,
            from,
            along,
            across,
        }
    }

    fn pixel(&self, x: i64, y: i64) -> Pixel {
        let offset = self.along.map(|unit| unit * x) + self.across.map(|unit| unit * y);
        (self.from + offset).map(|coordinate| coordinate as i32)
    }

    /// The point half way from a pixel to the next one across.
    fn between(&self, x: i64, y: i64) -> Point<Number> {
        self.pixel(x, y).map(Number::from)
            + self.across.map(|unit| Number::fraction(unit.into(), 2))
    }

    /// A move's compass direction.
    fn heading(&self, diagonal: bool) -> &'static str {
        let Point { x, y } = self.along + self.across.map(|unit| unit * i64::from(diagonal));
        [["SW", "S", "SE"], ["W", "", "E"], ["NW", "N", "NE"]][(y + 1) as usize][(x + 1) as usize]
    }

    fn note_increments(&self, tie: Tie, trace: &mut impl Trace) {
        let (low, high) = match tie {
            Tie::Diagonal => ("<", "≥"),
            Tie::Straight => ("≤", ">"),
        };
        note!(
            trace,
            "If {low} 0, move {} and add 2dy = {}; if {high} 0, move {} and add 2(dy - dx) = {}",
            self.heading(false),
            2 * self.dy,
            self.heading(true),
            2 * (self.dy - self.dx)
        );
    }
}

fn describe_octant(sign: Point<i64>, steep: bool) -> String {
    let (shallow_octant, steep_octant) = match (sign.x, sign.y) {
        (1, 1) => (1, 2),
        (-1, 1) => (4, 3),
        (-1, -1) => (5, 6),
        _ => (8, 7),
    };
    let x = if sign.x < 0 { "-x" } else { "x" };
    let y = if sign.y < 0 { "-y" } else { "y" };
    match (steep, shallow_octant) {
        (false, 1) => "Octant 1".into(),
        (false, _) => {
            format!("Octant {shallow_octant}, mapped to the first by (x, y) → ({x}, {y})")
        }
        (true, _) => format!("Octant {steep_octant}, mapped to the first by (x, y) → ({y}, {x})"),
    }
}
