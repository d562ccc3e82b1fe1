//! Clip: the scalar path, which takes primitives one by one through `rules`. It handles those that
//! cross a clipping plane, and the painter's pieces.

use glam::Vec2;

use super::Context;
use super::arena::Arena;
use super::batch::{Batch, Role};
use crate::render::painter::Piece;
use crate::render::rules::clip;
use crate::render::rules::screen::ScreenTriangle;
use crate::render::rules::strokes::{self, Primitive};
use crate::render::{PrimitiveId, View};

/// Calls `emit` with each part of a piece that survives clipping and culling.
pub(super) fn piece(context: &Context, piece: &Piece, mut emit: impl FnMut(&ScreenTriangle)) {
    let (view, id) = (context.view, piece.triangle);
    let corners = piece.in_clip_space(view);
    let [a, b, c] = corners.map(|corner| clip::outcode(corner.position, Vec2::ONE));
    if a & b & c != 0 {
        return;
    }
    let counts = &context.counts[id.instance as usize];
    let triangles = view.instance(id).mesh.triangles.len();
    let mut project = |corners| {
        let triangle = ScreenTriangle::project(view, id, corners);
        if !triangle.is_culled(view) && may_cover_a_sample(view, &triangle) {
            counts.drawn_singly.insert_one(id.index, triangles);
            emit(&triangle);
        }
    };
    if a | b | c != 0 && clip::is_needed(view, &corners) {
        counts.clipped.insert_one(id.index, triangles);
        clip::triangle(view, corners, project);
    } else {
        project(corners);
    }
}

fn may_cover_a_sample(view: &View, triangle: &ScreenTriangle) -> bool {
    triangle.signed_area() != 0 && !triangle.bounds(view).is_empty()
}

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

    pub fn surface(&mut self, triangle: &ScreenTriangle) {
        self.push(Role::Surface, triangle);
    }

    /// A stroke's first triangle stands for both; see [`strokes`](super::strokes).
    pub fn stroke(&mut self, id: PrimitiveId) {
        let view = self.context.view;
        if let Some([half, _]) = strokes::triangles(view, id)
            && may_cover_a_sample(view, &half)
        {
            let kind = Primitive::of(view.instance(id).mesh, id.index).kind;
            self.push(Role::of(kind), &half);
        }
    }

    fn push(&mut self, role: Role, triangle: &ScreenTriangle) {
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
    }
}
