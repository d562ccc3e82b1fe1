//! Perspective-correct interpolation.
//!
//! An attribute is not linear on the screen, but the attribute over w is, and so is one over w.
//! Their ratio gives it back.

use std::ops::{Add, Mul, Sub};

use glam::{DVec3, IVec2, Vec2, Vec3};

use super::screen::ScreenTriangle;
use crate::render::{SUBPIXELS, View, ViewInstance};

/// The weights of a screen triangle's corners 1 and 2 at a pixel's centre (corner 0 has the
/// rest), and how they change from one pixel to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Barycentrics {
    pub at: Vec2,
    pub per_x: Vec2,
    pub per_y: Vec2,
}

impl Barycentrics {
    /// The triangle must have an area. Under `msaa4` the centre may lie outside it.
    pub fn of(triangle: &ScreenTriangle, pixel: IVec2) -> Self {
        // The two weights' change per pixel, before perspective correction.
        let [u, v] = triangle.sides().map(|side| side.as_vec2());
        let scale = SUBPIXELS as f32 / triangle.signed_area() as f32;
        let (flat_x, flat_y) = (Vec2::new(v.y, -u.y) * scale, Vec2::new(-v.x, u.x) * scale);

        // The slopes of weight / w and of 1 / w, in units that make 1 / w equal 1 at corner 0.
        let [w0, w1, w2] = triangle.corners.map(|corner| corner.inverse_w);
        let ratio = Vec2::new(w1, w2) / w0;
        let (over_w_x, over_w_y) = (flat_x * ratio, flat_y * ratio);
        let (sum_x, sum_y) = (flat_x.dot(ratio - 1.0), flat_y.dot(ratio - 1.0));

        let centre = pixel * SUBPIXELS + SUBPIXELS / 2;
        let step = (centre - triangle.corners[0].at).as_vec2() / SUBPIXELS as f32;
        let w = 1.0 / (1.0 + sum_x * step.x + sum_y * step.y);
        let at = (over_w_x * step.x + over_w_y * step.y) * w;
        // The quotient rule.
        Self {
            at,
            per_x: (over_w_x - at * sum_x) * w,
            per_y: (over_w_y - at * sum_y) * w,
        }
    }
}

/// The weights of a mesh triangle's vertices, where a pixel's ray meets it (Moller and Trumbore).
/// A clipped triangle can be so much larger than the view that [`Barycentrics`], in `f32`, would be
/// a part of a pixel off.
pub(crate) fn precise_weights(
    view: &View,
    instance: &ViewInstance,
    triangle: u32,
    pixel: IVec2,
) -> Vec3 {
    let to_view = instance.to_view.as_dmat4();
    let [a, b, c] = (instance.mesh.corners(triangle)).map(|p| to_view.transform_point3(p.into()));
    let (origin, direction) = view.ray(pixel.as_vec2() + 0.5);
    let (offset, direction) = (origin.as_dvec3() - a, direction.as_dvec3());
    let volume = |u: DVec3, v: DVec3| u.cross(v).dot(direction);
    let [second, third] = [volume(offset, c - a), volume(b - a, offset)];
    let whole = volume(b - a, c - a);
    let weights = (DVec3::new(whole - second - third, second, third) / whole).as_vec3();
    // Snapping can give an area to a triangle that is seen exactly edge on.
    if weights.is_finite() {
        weights
    } else {
        Vec3::X
    }
}

/// What can be interpolated.
pub(crate) trait Linear:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<f32, Output = Self>
{
}
impl<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f32, Output = T>> Linear for T {}

/// The value at the point with these weights of three corners.
pub(crate) fn mix<T: Linear>([a, b, c]: [T; 3], weights: Vec3) -> T {
    a * weights.x + b * weights.y + c * weights.z
}

/// An attribute across a screen triangle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Varying<T> {
    first: T,
    /// From corner 0 to corners 1 and 2.
    differences: [T; 2],
}

impl<T: Linear> Varying<T> {
    /// From the values at the vertices of the whole primitive that `triangle` is part of.
    pub fn of(triangle: &ScreenTriangle, at_vertices: [T; 3]) -> Self {
        let [a, b, c] = triangle
            .corners
            .map(|corner| mix(at_vertices, corner.weights));
        Self {
            first: a,
            differences: [b - a, c - a],
        }
    }

    /// How much the attribute changes when the weights of corners 1 and 2 change by this much.
    pub fn change(&self, weights: Vec2) -> T {
        self.differences[0] * weights.x + self.differences[1] * weights.y
    }

    pub fn at(&self, barycentrics: &Barycentrics) -> T {
        self.first + self.change(barycentrics.at)
    }
}

/// `log2(1 + t) / t` for `t` from 0 to 1, highest power first.
pub(crate) const LOG2_TERMS: [f32; 5] = [
    0.046_383_686,
    -0.196_266_01,
    0.417_593_12,
    -0.709_662_1,
    1.441_965_6,
];

/// A logarithm within 0.00003 that vector code can repeat bit for bit, so that `cpu` and
/// `reference` choose the same mip level and cut the same holes. `x` must be 1 or more.
pub(crate) fn log2(x: f32) -> f32 {
    let exponent = (x.to_bits() >> 23) as i32 - 127;
    let t = f32::from_bits(x.to_bits() & 0x007f_ffff | 1f32.to_bits()) - 1.0;
    let [first, rest @ ..] = LOG2_TERMS;
    exponent as f32 + t * rest.iter().fold(first, |sum, term| sum * t + term)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn log2_is_close_to_the_real_one() {
        for step in 0..5000 {
            let x = 1.0 + step as f32 * 0.0137;
            assert!((log2(x) - x.log2()).abs() < 3e-5, "{x}");
        }
    }
}
