//! Flat polygons in space.

use crate::base::error::require;
use crate::course::textbook::clip_polygon::{clip_against, split_bridges};
use crate::course::textbook::region::drop_repeats;
use crate::course::textbook::scalar::{abs, order};
use crate::course::textbook::{Plane, Point, Point3, Polygon, Scalar, Untraced, edges};
use crate::{Error, Result};

/// A corner this far from the plane, as a share of the face's size, is off it by rounding alone.
const FLAT: f64 = 1e-12;

/// A flat polygon with a name for the tables. It may be concave.
#[derive(Clone, Debug, PartialEq)]
pub struct Face<T = f64> {
    name: String,
    corners: Vec<Point3<T>>,
    plane: Plane<T>,
}

impl<T: Scalar> Face<T> {
    /// From corners that run counter-clockwise as seen from the front. Fails unless they are in
    /// one plane and make a [`Polygon`] there.
    pub fn new(name: impl Into<String>, mut corners: Vec<Point3<T>>) -> Result<Self> {
        let name = name.into();
        drop_repeats(&mut corners);
        require!(
            corners.len() >= 3,
            "a polygon needs at least 3 different corners, but {name} has {}",
            corners.len()
        );
        // Newell's sum holds for concave outlines too; for a triangle it is (B - A) × (C - A).
        let first = corners[0];
        let normal = edges(&corners).fold(Point3::ZERO, |sum, [a, b]| {
            sum + (a - first).cross(b - first)
        });
        require!(
            normal != Point3::ZERO,
            "{name} has no area: its corners are in a line, or its outline crosses itself"
        );
        let plane = Plane::new(normal, first)?;
        for &corner in &corners {
            let size = normal.length().to_f64() * (corner - first).length().to_f64();
            require!(
                plane.height(corner).to_f64().abs() <= FLAT * size,
                "{name} is not flat: its corners are not all in one plane"
            );
        }
        let face = Self {
            name,
            corners,
            plane,
        };
        Polygon::new(face.flattened()).map_err(|_| {
            Error::Invalid(format!(
                "the outline of {} meets itself; list its corners in order",
                face.name
            ))
        })?;
        Ok(face)
    }

    /// The name. A part of a face that was split adds a number: `P.1`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The corners, in order.
    pub fn corners(&self) -> &[Point3<T>] {
        &self.corners
    }

    /// The plane, with its normal to the front.
    pub fn plane(&self) -> &Plane<T> {
        &self.plane
    }

    /// The face, turned over if need be so that a point inside a convex solid is behind it.
    pub fn facing_away_from(mut self, inside: Point3<T>) -> Self {
        if self.plane.height(inside) > T::ZERO {
            self.corners[1..].reverse();
            self.plane = self.plane.reversed();
        }
        self
    }

    /// The outline as seen along z.
    pub(crate) fn shadow(&self) -> Vec<Point<T>> {
        self.corners.iter().map(|corner| corner.xy()).collect()
    }

    /// The z of its plane at a point. The face must not be seen edge-on.
    pub(crate) fn depth_at(&self, point: Point<T>) -> T {
        (self.plane.offset - self.plane.normal.xy().dot(point)) / self.plane.normal.z
    }

    /// Whether it has corners on both sides of a plane.
    pub(super) fn straddles(&self, plane: &Plane<T>) -> bool {
        let heights = self.corners.iter().map(|&corner| plane.height(corner));
        heights.clone().any(|height| height > T::ZERO)
            && heights.into_iter().any(|height| height < T::ZERO)
    }

    /// The parts on each side of a plane: a pass of Sutherland-Hodgman for each.
    pub(super) fn split(&self, knife: &Plane<T>) -> Vec<Self> {
        let outline = self.flattened();
        let parts = [*knife, knife.reversed()].into_iter().flat_map(|knife| {
            let height = |point| knife.height(self.lifted(point));
            let mut half = clip_against(&outline, height, &mut Untraced);
            drop_repeats(&mut half);
            split_bridges(&half)
        });
        let named = |(number, part): (usize, Vec<Point<T>>)| Self {
            name: format!("{}.{number}", self.name),
            corners: part.into_iter().map(|point| self.lifted(point)).collect(),
            plane: self.plane,
        };
        (1..).zip(parts).map(named).collect()
    }

    /// The axes u, v and w, where w is the one along which the face is seen most nearly flat on.
    fn axes(&self) -> [usize; 3] {
        let normal = self.plane.normal.to_array().map(abs);
        let w = (0..3)
            .max_by(|&a, &b| order(normal[a], normal[b]))
            .unwrap_or(2);
        [(w + 1) % 3, (w + 2) % 3, w]
    }

    fn flattened(&self) -> Vec<Point<T>> {
        let [u, v, _] = self.axes();
        let corners = self.corners.iter().map(|corner| corner.to_array());
        corners
            .map(|corner| Point::new(corner[u], corner[v]))
            .collect()
    }

    /// The inverse of [`flattened`](Self::flattened), for one point.
    fn lifted(&self, point: Point<T>) -> Point3<T> {
        let ([u, v, w], normal) = (self.axes(), self.plane.normal.to_array());
        let mut lifted = [T::ZERO; 3];
        [lifted[u], lifted[v]] = point.to_array();
        lifted[w] = (self.plane.offset - normal[u] * point.x - normal[v] * point.y) / normal[w];
        lifted.into()
    }
}
