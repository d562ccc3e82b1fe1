//! Self-similar figures.

use crate::Result;
use crate::base::error::require;
use crate::course::textbook::Point;

/// The most segments or triangles in one figure.
const MAX_PARTS: usize = 1 << 20;
/// The height of an equilateral triangle with sides of 1.
const APEX: f64 = 0.866_025_403_784_438_6;

/// A figure made by replacing each part with smaller copies, `depth` times over. Each constructor
/// fails if that would make over 2²⁰ segments or triangles.
#[derive(Clone, Debug, PartialEq)]
pub struct Fractal {
    rule: Rule,
    start: Vec<Point>,
    depth: u32,
}

#[derive(Clone, Debug, PartialEq)]
enum Rule {
    /// Each segment becomes this chain, which runs from (0, 0) to (1, 0).
    Generator {
        chain: Vec<Point>,
        closed: bool,
    },
    Sierpinski,
}

impl Fractal {
    /// The Koch curve, with its peaks on the left of the way from `from` to `to`.
    pub fn koch(from: Point, to: Point, depth: u32) -> Result<Self> {
        Self::generator(&[from, to], false, &koch_generator(), depth)
    }

    /// The Koch snowflake whose tips lie on a circle, one of them at the top.
    pub fn snowflake(centre: Point, radius: f64, depth: u32) -> Result<Self> {
        super::shapes::check_radii(Point::new(radius, radius))?;
        let clockwise = [[0.0, 1.0], [APEX, -0.5], [-APEX, -0.5]];
        let triangle = clockwise.map(|corner| centre + Point::from(corner) * radius);
        Self::generator(&triangle, true, &koch_generator(), depth)
    }

    /// The Sierpinski triangle.
    pub fn sierpinski(corners: [Point; 3], depth: u32) -> Result<Self> {
        Self::new(Rule::Sierpinski, &corners, depth)
    }

    /// Replaces each segment of the `initiator` with the `generator`, turned and scaled so that
    /// their ends meet. Fails unless each of the generator's segments is shorter than the
    /// distance between its ends.
    pub fn generator(
        initiator: &[Point],
        closed: bool,
        generator: &[Point],
        depth: u32,
    ) -> Result<Self> {
        require!(
            initiator.len() >= 2 && generator.len() >= 3,
            "a fractal needs at least 2 points and a generator of 3, but has {} and {}",
            initiator.len(),
            generator.len()
        );
        let (origin, span) = (generator[0], generator[generator.len() - 1] - generator[0]);
        let along_span = |&point: &Point| {
            Point::new(span.dot(point - origin), span.cross(point - origin)) / span.dot(span)
        };
        let chain: Vec<Point> = generator.iter().map(along_span).collect();
        require!(
            ratios(&chain).all(|ratio| ratio < 1.0),
            "each segment of a generator must be shorter than the distance between its ends"
        );
        Self::new(Rule::Generator { chain, closed }, initiator, depth)
    }

    fn new(rule: Rule, start: &[Point], depth: u32) -> Result<Self> {
        let start = start.to_vec();
        let fractal = Self { rule, start, depth };
        let fits = |&depth: &u32| fractal.parts_at(depth) <= MAX_PARTS;
        require!(
            fits(&depth),
            "a depth of {depth} makes over {MAX_PARTS} parts; this fractal's limit is {}",
            (0..depth).take_while(fits).last().unwrap_or(0)
        );
        Ok(fractal)
    }

    /// The similarity dimension: ln n / ln(1/s) for n copies at the scale s. Where the scales
    /// differ, it is the D for which their D-th powers sum to 1.
    pub fn dimension(&self) -> f64 {
        let scales: Vec<f64> = match &self.rule {
            Rule::Generator { chain, .. } => ratios(chain).collect(),
            Rule::Sierpinski => vec![0.5; 3],
        };
        // The sum falls as D grows, and is at most 1 at the dimension that the largest scale gives.
        let largest = scales.iter().copied().fold(0.0, f64::max);
        let (mut low, mut high) = (0.0, libm::log(scales.len() as f64) / -libm::log(largest));
        for _ in 0..128 {
            let middle = (low + high) / 2.0;
            if scales.iter().map(|&s| libm::pow(s, middle)).sum::<f64>() > 1.0 {
                low = middle;
            } else {
                high = middle;
            }
        }
        high
    }

    /// The number of segments or triangles.
    pub(super) fn parts(&self) -> usize {
        self.parts_at(self.depth)
    }

    fn parts_at(&self, depth: u32) -> usize {
        let (first, copies) = match &self.rule {
            Rule::Generator { chain, closed } => {
                (self.start.len() - usize::from(!closed), chain.len() - 1)
            }
            Rule::Sierpinski => (1, 3),
        };
        copies.saturating_pow(depth).saturating_mul(first)
    }

    pub(crate) fn is_closed(&self) -> bool {
        !matches!(self.rule, Rule::Generator { closed: false, .. })
    }

    pub(crate) fn outlines(&self) -> Vec<Vec<Point>> {
        match &self.rule {
            Rule::Generator { chain, closed } => {
                let mut points = self.start.clone();
                points.extend(closed.then_some(points[0]));
                vec![(0..self.depth).fold(points, |points, _| replace_segments(&points, chain))]
            }
            Rule::Sierpinski => (0..self.depth).fold(vec![self.start.clone()], |triangles, _| {
                triangles.iter().flat_map(|t| corner_copies(t)).collect()
            }),
        }
    }
}

fn koch_generator() -> [Point; 5] {
    [[0.0, 0.0], [1.0, 0.0], [1.5, APEX], [2.0, 0.0], [3.0, 0.0]].map(Point::from)
}

fn ratios(chain: &[Point]) -> impl Iterator<Item = f64> {
    chain.windows(2).map(|pair| (pair[1] - pair[0]).length())
}

fn replace_segments(points: &[Point], chain: &[Point]) -> Vec<Point> {
    let mut finer = vec![points[0]];
    for pair in points.windows(2) {
        let along = pair[1] - pair[0];
        let left = Point::new(-along.y, along.x);
        finer.extend(
            chain[1..]
                .iter()
                .map(|p| pair[0] + along * p.x + left * p.y),
        );
    }
    finer
}

/// The triangle halved toward each of its corners.
fn corner_copies(triangle: &[Point]) -> impl Iterator<Item = Vec<Point>> {
    let toward = |&corner: &Point| triangle.iter().map(|p| p.lerp(corner, 0.5)).collect();
    triangle.iter().map(toward)
}
