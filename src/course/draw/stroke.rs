//! A wide line as convex pieces to fill. Neighbours share whole edges, so the scan-line rule
//! leaves no crack between them.

use super::path::{Path, arc, direction, snap};
use super::{Cap, Join, Pen, Style};
use crate::course::textbook::{Point, edges};

/// On a curve, a bend with a greater cosine than this (25 degrees) is not a corner.
const SLIGHT_BEND: f64 = 0.906;
/// A nib's thickness, as a share of its width.
const NIB_THICKNESS: f64 = 0.2;

/// Calls `fill` with each piece of a line that is `width` samples wide.
pub(super) fn pieces(path: &Path, style: &Style, width: f64, fill: &mut impl FnMut(&[Point])) {
    let half = width / 2.0;
    let ribbon = |cap, join| Ribbon {
        half,
        cap,
        join,
        miter_limit: style.miter_limit,
    };
    match style.pen {
        Pen::Plain => ribbon(style.cap, style.join).draw(path, fill),
        Pen::Round => ribbon(Cap::Round, Join::Round).draw(path, fill),
        Pen::Square => sweep(path, rectangle(Point::new(1.0, 0.0), half, half), fill),
        Pen::Nib => {
            // Any thinner than a sample, and its hairlines would break up.
            let thickness = (half * NIB_THICKNESS).max(0.5);
            sweep(
                path,
                rectangle(direction(style.pen_angle), half, thickness),
                fill,
            );
        }
    }
}

fn left_of(vector: Point) -> Point {
    Point::new(-vector.y, vector.x)
}

fn rectangle(axis: Point, half_length: f64, half_width: f64) -> [Point; 4] {
    let (along, across) = (axis * half_length, left_of(axis) * half_width);
    [
        along + across,
        across - along,
        -along - across,
        along - across,
    ]
}

/// All that a convex pen touches: its shape at each point, and what its edges sweep in between.
fn sweep(path: &Path, pen: [Point; 4], fill: &mut impl FnMut(&[Point])) {
    for &point in &path.points {
        fill(&pen.map(|corner| point + corner));
    }
    for [from, to] in path.segments() {
        for [a, b] in edges(&pen) {
            fill(&[from + a, from + b, to + b, to + a]);
        }
    }
}

/// A line of constant width.
struct Ribbon {
    half: f64,
    cap: Cap,
    join: Join,
    miter_limit: f64,
}

impl Ribbon {
    fn draw(&self, path: &Path, fill: &mut impl FnMut(&[Point])) {
        let (Some(&start), Some(&end)) = (path.points.first(), path.points.last()) else {
            return;
        };
        let level = Point::new(1.0, 0.0);
        let heading = |[from, to]: [Point; 2]| (to - from).unit().unwrap_or(level);
        let headings: Vec<Point> = path.segments().map(heading).collect();
        for ([from, to], &heading) in path.segments().zip(&headings) {
            let side = self.side(heading);
            fill(&[from, from - side, to - side, to, to + side, from + side]);
        }

        let corners = path.points.iter().cycle().skip(1);
        let count = headings.len().saturating_sub(usize::from(!path.is_closed));
        for (&corner, turn) in corners.zip(edges(&headings)).take(count) {
            let is_slight = path.is_curved && turn[0].dot(turn[1]) > SLIGHT_BEND;
            let join = if is_slight { Join::Round } else { self.join };
            fill(&self.corner(corner, turn, join));
        }
        if !path.is_closed {
            fill(&self.end(start, -headings.first().copied().unwrap_or(level)));
            fill(&self.end(end, headings.last().copied().unwrap_or(level)));
        }
    }

    /// From the middle of the line to its left edge.
    fn side(&self, heading: Point) -> Point {
        (left_of(heading) * self.half).map(snap)
    }

    /// What closes the gap on the outside of a turn.
    fn corner(&self, at: Point, [before, after]: [Point; 2], join: Join) -> Vec<Point> {
        // The gap runs counter-clockwise from the first of these to the second.
        let [first, second] = if before.cross(after) >= 0.0 {
            [-self.side(before), -self.side(after)]
        } else {
            [self.side(after), self.side(before)]
        };
        // A miter is 1 / cos(turn / 2) widths long.
        let cosine = before.dot(after);
        let is_short = (1.0 + cosine) / 2.0 * self.miter_limit * self.miter_limit >= 1.0;
        match join {
            Join::Round => {
                let turn = libm::atan2(before.cross(after).abs(), cosine);
                self.slice(at, [first, second], turn.to_degrees())
            }
            Join::Miter if is_short => {
                let tip = (first + second) / (1.0 + cosine);
                vec![at, at + first, at + tip, at + second]
            }
            _ => vec![at, at + first, at + second],
        }
    }

    fn end(&self, at: Point, outward: Point) -> Vec<Point> {
        let side = self.side(outward);
        match self.cap {
            Cap::Butt => Vec::new(),
            Cap::Round => self.slice(at, [-side, side], 180.0),
            Cap::Square => {
                let tip = at - left_of(side);
                vec![at, at - side, tip - side, tip + side, at + side]
            }
        }
    }

    /// The slice of a disc between two of its radii, which are `degrees` apart.
    fn slice(&self, centre: Point, [first, second]: [Point; 2], degrees: f64) -> Vec<Point> {
        let rim = arc(Point::ZERO, Point::new(1.0, 1.0), [0.0, degrees], self.half);
        let turned = rim.map(|unit| centre + first * unit.x + left_of(first) * unit.y);
        let mut outline: Vec<Point> = turned.collect();
        outline.pop();
        outline.extend([centre + second, centre]);
        outline
    }
}
