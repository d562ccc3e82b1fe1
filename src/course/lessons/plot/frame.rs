//! Where a plot stands on the page, and at what scale.

use super::Paper;
use crate::course::textbook::{Point, Window};

/// An upright rectangle, which may be empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Bounds {
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let mut points = (points.into_iter()).filter(|at| at.x.is_finite() && at.y.is_finite());
        let first = points.next().unwrap_or(Point::ZERO);
        let (min, max) = points.fold((first, first), |(min, max), at| {
            (
                Point::new(min.x.min(at.x), min.y.min(at.y)),
                Point::new(max.x.max(at.x), max.y.max(at.y)),
            )
        });
        Self { min, max }
    }

    pub fn centred(centre: Point, size: Point) -> Self {
        Self {
            min: centre - size / 2.0,
            max: centre + size / 2.0,
        }
    }

    pub fn size(&self) -> Point {
        self.max - self.min
    }

    pub fn centre(&self) -> Point {
        (self.min + self.max) / 2.0
    }

    pub fn corners(&self) -> [Point; 4] {
        let Self { min, max } = *self;
        [min, Point::new(max.x, min.y), max, Point::new(min.x, max.y)]
    }

    pub fn border(&self) -> super::Shape {
        super::Shape::Line(super::closed(self.corners().into()))
    }

    /// The corners, for a surface.
    pub(super) fn outline(&self) -> [[f64; 2]; 4] {
        self.corners().map(Point::to_array)
    }

    pub fn contains(&self, at: Point) -> bool {
        (self.min.x..=self.max.x).contains(&at.x) && (self.min.y..=self.max.y).contains(&at.y)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.min.x < other.max.x
            && other.min.x < self.max.x
            && self.min.y < other.max.y
            && other.min.y < self.max.y
    }

    /// For clipping to it, unless it is empty.
    pub fn window(&self) -> Option<Window> {
        Window::new(self.min, self.max).ok()
    }
}

/// The map from a plot's coordinates, with y up, to the page's, with y down.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(super) world: Bounds,
    pub(super) page: Bounds,
    /// The size of ordinary text, which all other sizes on the page follow.
    pub(super) em: f64,
    pub(super) paper: Paper,
}

impl Frame {
    /// Shows `content`, and a margin for labels, in as much of `room` as suits its shape.
    pub(super) fn fit(content: Bounds, paper: Paper, room: Bounds, em: f64) -> Self {
        let (size, space) = (content.size(), room.size().map(|side| side.max(1.0)));
        // A point or a level line has no size, and far from the origin a tiny one is rounded away.
        let distance = content.centre().length();
        let least = size.x.max(size.y).max(distance * 1e-6);
        let least = if least > 0.0 { least } else { 1.0 };
        let needed = match paper {
            Paper::Pixels => size.map(|side| side + (least * 0.08).max(3.0)),
            Paper::Graph(_) => size.map(|side| if side > 1e-9 { side * 1.16 } else { 1.0 }),
            Paper::Plane | Paper::Blank => size.map(|side| side + least * 0.24),
        };
        let mut scale = Point::new(space.x / needed.x, space.y / needed.y);
        let mut used = space;
        if !matches!(paper, Paper::Graph(_)) {
            let even = scale.x.min(scale.y);
            scale = Point::new(even, even);
            let spare = if paper == Paper::Pixels {
                0.0
            } else {
                14.0 * em
            };
            used.x = (needed.x * even + spare).max(space.y).min(space.x);
        }
        let mut world = Bounds::centred(
            content.centre(),
            Point::new(used.x / scale.x, used.y / scale.y),
        );
        if paper == Paper::Pixels {
            // Show whole squares only.
            world.min = world.min.map(|edge| (edge - 0.501).ceil() + 0.5);
            world.max = world.max.map(|edge| (edge + 0.501).floor() - 0.5);
            used = world.size() * scale.x;
        }
        Self {
            world,
            page: Bounds::centred(room.centre(), used),
            em,
            paper,
        }
    }

    /// Units of the page for each unit of the plot.
    pub(super) fn scale(&self) -> Point {
        let (page, world) = (self.page.size(), self.world.size());
        Point::new(page.x / world.x, page.y / world.y)
    }

    pub(super) fn to_page(self, at: Point) -> Point {
        let (offset, scale) = (at - self.world.min, self.scale());
        Point::new(
            self.page.min.x + offset.x * scale.x,
            self.page.max.y - offset.y * scale.y,
        )
    }
}

#[cfg(feature = "viewer")]
impl Frame {
    pub fn to_screen(self, at: Point) -> [f32; 2] {
        self.to_page(at).to_array().map(|at| at as f32)
    }

    /// The round point of the plot that is nearest to a place on the page.
    pub fn snap(&self, [x, y]: [f32; 2]) -> Point<crate::course::textbook::Number> {
        use crate::course::textbook::Number;

        let scale = self.scale();
        let offset = Point::new(
            (f64::from(x) - self.page.min.x) / scale.x,
            (self.page.max.y - f64::from(y)) / scale.y,
        );
        let exponent = match self.paper {
            Paper::Pixels => 0,
            _ => (0.4 * self.em / scale.x).log10().ceil().clamp(-9.0, 15.0) as i32,
        };
        let power = 10i128.pow(exponent.unsigned_abs());
        let step = if exponent < 0 {
            Number::fraction(1, power)
        } else {
            Number::integer(power)
        };
        let round = |at: f64| Number::integer((at / 10f64.powi(exponent)).round() as i128) * step;
        (self.world.min + offset).map(round)
    }
}
