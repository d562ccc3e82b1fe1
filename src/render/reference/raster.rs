//! Raster: which samples does a triangle cover?

use glam::{I64Vec2, IVec2};

use crate::render::rules::screen::{PixelRect, ScreenTriangle};
use crate::render::{SUBPIXELS, View};

/// Bit k is set if the pixel's sample k is covered.
pub(crate) type Coverage = u8;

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
        let side = self.along.perp_dot(I64Vec2::from(sample) - self.from);
        side > 0 || (side == 0 && self.is_top_or_left())
    }
}

/// A sample's position in subpixels.
pub(crate) fn sample_position(view: &View, pixel: IVec2, sample: usize) -> IVec2 {
    pixel * SUBPIXELS + view.samples[sample]
}

/// The indices of the samples in a coverage mask.
pub(crate) fn samples_in(coverage: Coverage) -> impl Iterator<Item = usize> {
    (0..4).filter(move |sample| coverage >> sample & 1 == 1)
}

/// Calls `visit` for each pixel of the rectangle in which the triangle covers a sample.
pub(crate) fn triangle(
    view: &View,
    triangle: &ScreenTriangle,
    rect: PixelRect,
    mut visit: impl FnMut(IVec2, Coverage),
) {
    let [a, mut b, mut c] = triangle.corners.map(|corner| corner.at);
    if triangle.signed_area() < 0 {
        std::mem::swap(&mut b, &mut c);
    }
    let edges = [Edge::new(a, b), Edge::new(b, c), Edge::new(c, a)];

    for pixel in triangle.bounds(view).intersection(rect).pixels() {
        let mut coverage = 0;
        for sample in 0..view.samples.len() {
            let position = sample_position(view, pixel, sample);
            if edges.iter().all(|edge| edge.has_inside(position)) {
                coverage |= 1 << sample;
            }
        }
        if coverage != 0 {
            visit(pixel, coverage);
        }
    }
}
