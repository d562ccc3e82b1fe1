//! Line clipping. A segment is its two ends, and a window includes its edges, so a segment that
//! only touches the window comes back with both ends the same.
//!
//! ```
//! use rasterlab::textbook::{Point, Untraced, Window, clip_line};
//!
//! let window = Window::new(Point::new(0.0, 0.0), Point::new(4.0, 4.0))?;
//! let segment = [Point::new(-4.0, 0.0), Point::new(4.0, 2.0)];
//! let inside = clip_line::liang_barsky(segment, &window, &mut Untraced);
//! assert_eq!(inside, Some([Point::new(0.0, 1.0), segment[1]]));
//! assert_eq!(clip_line::exterior(segment, inside.as_slice()), [[segment[0], Point::new(0.0, 1.0)]]);
//! # Ok::<(), rasterlab::Error>(())
//! ```

mod nicholl;
mod outcode;
mod parametric;
mod subdivision;

pub use nicholl::nicholl_lee_nicholl;
pub(crate) use outcode::{Outcodes, Region};
pub use outcode::{cohen_sutherland, cohen_sutherland_3d, cohen_sutherland_convex};
pub(crate) use parametric::Normals;
pub use parametric::{cyrus_beck, cyrus_beck_concave, liang_barsky, liang_barsky_3d};
pub use subdivision::midpoint;
pub(crate) use subdivision::subdivide;

use super::{Point, Scalar, Window};

/// What is left of a segment without the parts that a clipper found `inside`, given in order.
pub fn exterior<P: Copy + PartialEq>(segment: [P; 2], inside: &[[P; 2]]) -> Vec<[P; 2]> {
    let [mut from, to] = segment;
    if from == to && inside.is_empty() {
        return vec![segment];
    }
    let mut outside = Vec::new();
    for &[enters, leaves] in inside.iter().filter(|[a, b]| a != b) {
        outside.push([from, enters]);
        from = leaves;
    }
    outside.push([from, to]);
    outside.retain(|[a, b]| a != b);
    outside
}

/// An edge of an upright window.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Side {
    Left,
    Right,
    Bottom,
    Top,
}

impl Side {
    const ALL: [Self; 4] = [Self::Left, Self::Right, Self::Bottom, Self::Top];

    fn name(self) -> &'static str {
        ["left", "right", "bottom", "top"][self as usize]
    }

    fn is_vertical(self) -> bool {
        matches!(self, Self::Left | Self::Right)
    }

    /// The x of a vertical side, or the y of a horizontal one.
    fn position<T: Scalar>(self, window: &Window<T>) -> T {
        [window.min.x, window.max.x, window.min.y, window.max.y][self as usize]
    }

    fn excludes<T: Scalar>(self, window: &Window<T>, point: Point<T>) -> bool {
        match self {
            Self::Left => point.x < window.min.x,
            Self::Right => point.x > window.max.x,
            Self::Bottom => point.y < window.min.y,
            Self::Top => point.y > window.max.y,
        }
    }

    /// Where the line through `a` and `b` meets this side's line.
    fn crossing<T: Scalar>(self, window: &Window<T>, [a, b]: [Point<T>; 2]) -> Point<T> {
        let (at, d) = (self.position(window), b - a);
        if self.is_vertical() {
            Point::new(at, a.y + d.y * (at - a.x) / d.x)
        } else {
            Point::new(a.x + d.x * (at - a.y) / d.y, at)
        }
    }
}
