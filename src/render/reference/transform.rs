//! Transform: from scene space to clip space.

use glam::Vec4;

use crate::render::View;
use crate::render::painter::Piece;
use crate::render::rules::clip::{Corner, to_clip};
use crate::render::rules::interpolate::mix;

/// A triangle, or one of the painter's pieces of it, in clip space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ClipTriangle {
    pub number: u32,
    pub corners: [Corner; 3],
}

/// Transforms each vertex once, and looks up the corners of each piece.
pub(crate) fn pieces(view: &View, pieces: &[Piece]) -> Vec<ClipTriangle> {
    let geometry = view.geometry;
    let positions: Vec<Vec4> = geometry
        .positions
        .iter()
        .map(|&p| to_clip(view, p))
        .collect();
    let assemble = |piece: &Piece| {
        let whole = geometry.triangles[piece.triangle as usize].map(|v| positions[v as usize]);
        let corner = |weights| Corner {
            position: mix(whole, weights),
            weights,
        };
        ClipTriangle {
            number: piece.triangle,
            corners: piece.corners.map(corner),
        }
    };
    pieces.iter().map(assemble).collect()
}
