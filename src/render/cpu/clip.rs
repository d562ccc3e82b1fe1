//! Clip: the triangles that are put on the screen one by one, by the scalar rules. They are those
//! that cross a clipping plane, the painter's pieces, and strokes.

use glam::Vec2;

use super::Context;
use super::arena::Arena;
use super::batch::{Batch, Role};
use super::clusters::Cluster;
use crate::render::painter::Piece;
use crate::render::rules::clip::{self, Corner};
use crate::render::rules::interpolate::mix;
use crate::render::rules::screen::ScreenTriangle;
use crate::render::rules::strokes::{self, Primitive};

/// Packs triangles into batches of its own at the end of a pool.
pub(super) struct Packer<'a> {
    context: &'a Context<'a>,
    batches: &'a mut Arena<Batch>,
    first: usize,
}

impl<'a> Packer<'a> {
    pub fn new(context: &'a Context<'a>, batches: &'a mut Arena<Batch>) -> Self {
        Self {
            context,
            first: batches.len(),
            batches,
        }
    }

    pub fn piece(&mut self, piece: &Piece) {
        let Context { view, counts, .. } = *self.context;
        let whole = view
            .geometry
            .corners(piece.triangle)
            .map(|p| clip::to_clip(view, p));
        let corners = piece.corners.map(|weights| Corner {
            position: mix(whole, weights),
            weights,
        });
        let [a, b, c] = corners.map(|corner| clip::outcode(corner.position, Vec2::ONE));
        if a & b & c != 0 {
            return;
        }
        if clip::is_needed(view, &corners) {
            counts.clipped.mark_one(piece.triangle);
        }
        clip::triangle(view, corners, |corners| {
            let triangle = ScreenTriangle::project(view, piece.triangle, corners);
            if !view.culls(triangle.is_front(view)) && self.push(Role::Surface, &triangle) {
                counts.drawn_singly.mark_one(piece.triangle);
            }
        });
    }

    pub fn stroke(&mut self, primitive: u32) {
        let view = self.context.view;
        let role = Role::of(Primitive::of(view.geometry, primitive).kind);
        for half in strokes::triangles(view, primitive).iter().flatten() {
            self.push(role, half);
        }
    }

    /// The edges of a cluster's polygons.
    pub fn edges(&mut self, cluster: &Cluster) {
        let Context { view, clusters, .. } = *self.context;
        let groups = cluster
            .groups
            .clone()
            .map(|group| &clusters.groups[group as usize]);
        for triangle in groups
            .flat_map(|group| group.numbers)
            .take(cluster.triangles as usize)
        {
            strokes::edges_of(view.geometry, triangle as u32).for_each(|edge| self.stroke(edge));
        }
    }

    /// Returns whether the triangle can cover a sample.
    fn push(&mut self, role: Role, triangle: &ScreenTriangle) -> bool {
        let Context { view, clusters, .. } = *self.context;
        if triangle.signed_area() == 0 || triangle.bounds(view).is_empty() {
            return false;
        }
        let batch = match &mut self.batches[self.first..] {
            [.., open] if open.role == role && !open.is_full() => open,
            _ => {
                let batch = self.batches.grow();
                batch.start(role);
                batch
            }
        };
        batch.push(view, &clusters.vertices, triangle);
        true
    }
}
