//! Clip: the scalar path, which takes primitives one by one through `rules`. It handles triangles
//! that cross a clipping plane, the painter's pieces, and strokes.

use glam::Vec2;

use super::Context;
use super::arena::Arena;
use super::batch::{Batch, Role};
use super::clusters::Cluster;
use crate::render::PrimitiveId;
use crate::render::painter::Piece;
use crate::render::rules::clip;
use crate::render::rules::screen::ScreenTriangle;
use crate::render::rules::strokes::{self, Primitive};

/// Packs triangles into batches of its own at the end of an arena.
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
        let (view, id) = (self.context.view, piece.triangle);
        let corners = piece.in_clip_space(view);
        let [a, b, c] = corners.map(|corner| clip::outcode(corner.position, Vec2::ONE));
        if a & b & c != 0 {
            return;
        }
        let counts = &self.context.counts[id.instance as usize];
        let triangles = view.instance(id).mesh.triangles.len();
        if clip::is_needed(view, &corners) {
            counts.clipped.insert_one(id.index, triangles);
        }
        clip::triangle(view, corners, |corners| {
            let triangle = ScreenTriangle::project(view, id, corners);
            if !triangle.is_culled(view) && self.push(Role::Surface, &triangle) {
                counts.drawn_singly.insert_one(id.index, triangles);
            }
        });
    }

    pub fn stroke(&mut self, id: PrimitiveId) {
        let view = self.context.view;
        let role = Role::of(Primitive::of(view.instance(id).mesh, id.index).kind);
        for half in strokes::triangles(view, id).iter().flatten() {
            self.push(role, half);
        }
    }

    /// The edges of a cluster's polygons.
    pub fn edges(&mut self, instance: u32, cluster: &Cluster) {
        let (posed, mesh) = self.context.instance(instance);
        let groups = cluster
            .groups
            .clone()
            .map(|group| &mesh.clusters.groups[group as usize]);
        for triangle in groups
            .flat_map(|group| group.numbers)
            .take(cluster.triangles as usize)
        {
            strokes::edges_of(posed.mesh, triangle as u32)
                .for_each(|index| self.stroke(PrimitiveId { instance, index }));
        }
    }

    /// Returns whether the triangle can cover a sample.
    fn push(&mut self, role: Role, triangle: &ScreenTriangle) -> bool {
        if triangle.signed_area() == 0 || triangle.bounds(self.context.view).is_empty() {
            return false;
        }
        let instance = triangle.primitive.instance;
        let batch = match &mut self.batches[self.first..] {
            [.., open] if (open.role, open.instance) == (role, instance) && !open.is_full() => open,
            _ => {
                let batch = self.batches.grow();
                batch.start(role, instance);
                batch
            }
        };
        batch.push(self.context, triangle);
        true
    }
}
