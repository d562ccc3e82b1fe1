//! Whether a triangle covers a sample, in exact integers.

use glam::{I64Vec2, IVec2};

use super::screen::ScreenTriangle;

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
}
