//! Clip: cut triangles at the near and far planes and the guard band, and put them on the screen.

use super::cull;
use super::transform::ClipTriangle;
use crate::render::View;
use crate::render::rules::screen::ScreenTriangle;
use crate::render::rules::{clip, strokes};

pub(crate) struct Clipped {
    /// The surfaces in the order given, then the strokes.
    pub triangles: Vec<ScreenTriangle>,
    /// How many of the scene's triangles needed cutting.
    pub cut: u64,
    /// How many of the scene's triangles have a part in `triangles`.
    pub drawn: u64,
}

pub(crate) fn pieces(view: &View, pieces: &[ClipTriangle]) -> Clipped {
    let mut triangles = Vec::new();
    let mut is_cut = vec![false; view.geometry.triangles.len()];
    let mut is_drawn = is_cut.clone();
    let may_show = |triangle: &ScreenTriangle| cull::reason_on_screen(view, triangle).is_none();

    for piece in pieces {
        is_cut[piece.number as usize] |= clip::is_needed(view, &piece.corners);
        clip::triangle(view, piece.corners, |corners| {
            let triangle = ScreenTriangle::project(view, piece.number, corners);
            if may_show(&triangle) {
                is_drawn[piece.number as usize] = true;
                triangles.push(triangle);
            }
        });
    }
    let quads = strokes::all(view).filter_map(|stroke| strokes::triangles(view, stroke));
    triangles.extend(quads.flatten().filter(may_show));

    let count = |flags: Vec<bool>| flags.into_iter().map(u64::from).sum();
    Clipped {
        triangles,
        cut: count(is_cut),
        drawn: count(is_drawn),
    }
}
