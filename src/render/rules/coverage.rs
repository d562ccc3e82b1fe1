//! Whether a triangle covers a sample, in exact integers.

use std::ops::Range;

use glam::{I64Vec2, IVec2};

use super::screen::ScreenTriangle;
use crate::render::SUBPIXELS;

/// One side of a triangle that runs clockwise in the picture.
struct Edge {
    from: I64Vec2,
    along: I64Vec2,
}

impl Edge {
    fn new(from: IVec2, to: IVec2) -> Self {
        Self {
            from: from.into(),
            along: (to - from).into(),
        }
    }

    /// The top-left rule: a sample exactly on an edge belongs to the triangle below it or to its
    /// right, so two triangles that share the edge never both draw it, nor both miss it.
    fn is_top_or_left(&self) -> bool {
        self.along.y < 0 || (self.along.y == 0 && self.along.x > 0)
    }

    fn has_inside(&self, sample: IVec2) -> bool {
        // The edge function: positive on the triangle's side of the edge.
        let side = self.along.perp_dot(I64Vec2::from(sample) - self.from);
        side > 0 || (side == 0 && self.is_top_or_left())
    }
}

/// A triangle's three sides.
pub(crate) struct Edges([Edge; 3]);

impl Edges {
    pub fn of(triangle: &ScreenTriangle) -> Self {
        let [a, mut b, mut c] = triangle.corners.map(|corner| corner.at);
        if triangle.signed_area() < 0 {
            std::mem::swap(&mut b, &mut c);
        }
        Self([Edge::new(a, b), Edge::new(b, c), Edge::new(c, a)])
    }

    /// The sample's position is in subpixels.
    pub fn covers(&self, sample: IVec2) -> bool {
        self.0.iter().all(|edge| edge.has_inside(sample))
    }

    /// Of these columns, those in which it [`covers`](Self::covers) one row's samples. `first` is
    /// the sample in column 0.
    pub fn span(&self, first: IVec2, columns: Range<i32>) -> Range<i32> {
        let (mut start, mut end) = (i64::from(columns.start), i64::from(columns.end));
        for edge in &self.0 {
            let side = edge.along.perp_dot(I64Vec2::from(first) - edge.from);
            let room = side - i64::from(!edge.is_top_or_left());
            match edge.along.y * i64::from(SUBPIXELS) {
                0 if room < 0 => return 0..0,
                0 => {}
                step @ 1.. => end = end.min(room.div_euclid(step) + 1),
                step => start = start.max(-room.div_euclid(-step)),
            }
        }
        if start < end {
            start as i32..end as i32
        } else {
            0..0
        }
    }
}
