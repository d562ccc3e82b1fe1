//! Triangles on the raster: snapped to integers, so that facing and coverage are exact.
//!
//! Coordinates are *subpixels*, 256 to a raster pixel, from the top left corner with y down.

use glam::{I64Vec2, IVec2, Vec2, Vec3};

use super::clip::Corner;
use crate::render::{PrimitiveId, SUBPIXELS, View};

/// A corner after the division by w.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ScreenCorner {
    /// In subpixels.
    pub at: IVec2,
    pub depth: f32,
    pub inverse_w: f32,
    /// As in [`Corner`].
    pub weights: Vec3,
}

impl ScreenCorner {
    /// The perspective divide and viewport transform, snapped to a subpixel with ties to even.
    pub fn project(
        view: &View,
        Corner {
            position: p,
            weights,
        }: Corner,
    ) -> Self {
        let centre = view.raster_size.as_ivec2() * (SUBPIXELS / 2);
        let inverse_w = 1.0 / p.w;
        // The clamp only mends a clipped corner that rounding left far outside.
        let unit =
            (Vec2::new(p.x, -p.y) * inverse_w).clamp(view.guard * -1.001, view.guard * 1.001);
        let offset = (unit * centre.as_vec2())
            .to_array()
            .map(|c| c.round_ties_even() as i32);
        Self {
            at: centre + IVec2::from(offset),
            depth: p.z * inverse_w,
            inverse_w,
            weights,
        }
    }
}

/// A rectangle of raster pixels; `max` is inclusive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PixelRect {
    pub min: IVec2,
    pub max: IVec2,
}

impl PixelRect {
    pub fn whole(view: &View) -> Self {
        Self {
            min: IVec2::ZERO,
            max: view.raster_size.as_ivec2() - 1,
        }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self {
            min: self.min.max(other.min),
            max: self.max.min(other.max),
        }
    }

    pub fn is_empty(self) -> bool {
        self.min.cmpgt(self.max).any()
    }

    pub fn pixel_count(self) -> usize {
        (self.max - self.min + 1).as_i64vec2().element_product() as usize
    }

    /// Row by row from the top.
    pub fn pixels(self) -> impl Iterator<Item = IVec2> {
        let Self { min, max } = self;
        (min.y..max.y + 1).flat_map(move |y| (min.x..max.x + 1).map(move |x| IVec2::new(x, y)))
    }
}

/// A triangle, part of one, or half of a stroke, ready for the raster stage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ScreenTriangle {
    pub primitive: PrimitiveId,
    pub corners: [ScreenCorner; 3],
}

impl ScreenTriangle {
    pub fn project(view: &View, primitive: PrimitiveId, corners: [Corner; 3]) -> Self {
        Self {
            primitive,
            corners: corners.map(|corner| ScreenCorner::project(view, corner)),
        }
    }

    /// From corner 0 to corners 1 and 2.
    pub fn sides(&self) -> [IVec2; 2] {
        [1, 2].map(|k| self.corners[k].at - self.corners[0].at)
    }

    /// Twice the area; negative if the corners run counter-clockwise in the picture.
    pub fn signed_area(&self) -> i64 {
        let [u, v] = self.sides().map(I64Vec2::from);
        u.perp_dot(v)
    }

    pub fn is_front(&self, view: &View) -> bool {
        (self.signed_area() < 0) != view.instance(self.primitive).is_mirrored
    }

    /// Whether face culling drops it. Not for strokes, which have no front or back.
    pub fn is_culled(&self, view: &View) -> bool {
        view.culls(self.is_front(view), view.material(self.primitive).one_sided)
    }

    pub fn is_stroke(&self, view: &View) -> bool {
        self.primitive.index as usize >= view.instance(self.primitive).mesh.triangles.len()
    }

    /// The raster pixels that may have a sample inside the triangle's bounding box.
    pub fn bounds(&self, view: &View) -> PixelRect {
        let [a, b, c] = self.corners.map(|corner| corner.at);
        let [first, last] = view.sample_span();
        let min = (a.min(b).min(c) - last + SUBPIXELS - 1).div_euclid(IVec2::splat(SUBPIXELS));
        let max = (a.max(b).max(c) - first).div_euclid(IVec2::splat(SUBPIXELS));
        PixelRect { min, max }.intersection(PixelRect::whole(view))
    }
}

/// Depth is linear on the screen, so one plane gives it everywhere in a triangle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DepthPlane {
    origin: IVec2,
    at_origin: f32,
    /// The change in depth per subpixel.
    slope: Vec2,
    nearest: f32,
}

impl DepthPlane {
    /// The triangle must have an area.
    pub fn of(triangle: &ScreenTriangle) -> Self {
        let [z0, z1, z2] = triangle.corners.map(|corner| corner.depth);
        let [u, v] = triangle.sides().map(|side| side.as_vec2());
        let (du, dv) = (z1 - z0, z2 - z0);
        let slope = Vec2::new(du * v.y - dv * u.y, dv * u.x - du * v.x)
            * (1.0 / triangle.signed_area() as f32);
        Self {
            origin: triangle.corners[0].at,
            at_origin: z0,
            slope,
            nearest: z0.max(z1).max(z2),
        }
    }

    /// For half of a stroke, whose depth changes along its major axis alone. Unlike [`of`](Self::of),
    /// this rounds alike in both halves.
    pub fn of_stroke(half: &ScreenTriangle) -> Self {
        let [from, to, third] = half.corners;
        // The third corner is across the stroke from the end whose depth it has.
        let across = third.at
            - if third.depth == to.depth {
                to.at
            } else {
                from.at
            };
        let major = usize::from(across.x != 0);
        let mut slope = Vec2::ZERO;
        if to.depth != from.depth {
            slope[major] = (to.depth - from.depth) / (to.at - from.at)[major] as f32;
        }
        Self {
            origin: from.at,
            at_origin: from.depth,
            slope,
            nearest: from.depth.max(to.depth),
        }
    }

    /// The depth at a position in subpixels.
    pub fn at(&self, sample: IVec2) -> f32 {
        let step = (sample - self.origin).as_vec2();
        // Rounding can tilt a sliver's plane far. Occlusion culling needs no sample to be nearer
        // than the nearest corner, hence the clamp.
        (self.at_origin + self.slope.y * step.y + self.slope.x * step.x).min(self.nearest)
    }
}
