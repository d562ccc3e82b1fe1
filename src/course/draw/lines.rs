//! Drawing along a path. Thin lines and brushes follow Bresenham's pixels; wide lines are areas.

use super::dash::Dashes;
use super::paint::{Paint, Surface};
use super::path::{Path, nearest_sample, snap};
use super::{LineType, Pattern, Style, stroke};
use crate::Result;
use crate::course::textbook::clip_line::liang_barsky;
use crate::course::textbook::line::{self, Tie};
use crate::course::textbook::{Pixel, Point, Untraced, Window};

/// Clipping moves a line's ends to other samples, and so may move those between. Lines up to this
/// long are walked whole instead.
const LONGEST_UNCLIPPED: f64 = 65_536.0;

/// Whether lines are at most one sample wide.
pub(super) fn is_thin(style: &Style, scale: i32) -> bool {
    style.brush.is_none() && style.width * f64::from(scale) <= 1.0
}

pub(super) fn draw(surface: &mut Surface, path: &Path, style: &Style) -> Result<()> {
    if style.line == LineType::None {
        return Ok(());
    }
    let scale = surface.raster.scale;
    let dashes = Dashes::of(style, scale);
    if let Some(brush) = &style.brush {
        let reach = brush.size().x.max(brush.size().y) * scale;
        let bounds = surface.raster.bounds(reach.into())?;
        walk(path, dashes, &bounds, |at| stamp(surface, brush, at, style));
    } else if is_thin(style, scale) {
        let bounds = surface.raster.bounds(1.0)?;
        walk(path, dashes, &bounds, |at| {
            surface.block(at, 1, style.colour)
        });
    } else {
        let width = style.width * f64::from(scale);
        let bounds = surface.raster.bounds(width * style.miter_limit + 1.0)?;
        let paint = Paint::Solid(style.colour);
        let mut fill = |piece: &[Point]| surface.fill(&[piece], &paint);
        let mut widen = |path: &Path| stroke::pieces(path, style, width, &mut fill);
        match dashes {
            Some(dashes) => dashes.less_caps(style, scale).cut(path, &bounds, widen),
            None => widen(path),
        }
    }
    Ok(())
}

/// Visits the samples of a path that its dashes cover.
fn walk(path: &Path, dashes: Option<Dashes>, bounds: &Window, mut visit: impl FnMut(Pixel)) {
    if let [only] = path.points[..] {
        visit(nearest_sample(only));
    }
    let (mut travelled, mut reached) = (0.0, 0.0);
    for segment @ [from, to] in path.segments() {
        let length = (to - from).length();
        if let Some(visible) = liang_barsky(segment, bounds, &mut Untraced) {
            let is_short = length <= LONGEST_UNCLIPPED;
            let [first, last] = if is_short { segment } else { visible }.map(nearest_sample);
            let origin = nearest_sample(from).map(f64::from);
            line::bresenham(first, last, Tie::Diagonal, &mut Untraced, |sample| {
                let along = (sample.map(f64::from) - origin).dot(to - from) / length;
                let step = [reached, snap(travelled + along)];
                if dashes.as_ref().is_none_or(|dashes| dashes.marks(step)) {
                    visit(sample);
                }
                reached = step[1];
            });
        }
        travelled += length;
    }
}

fn stamp(surface: &mut Surface, brush: &Pattern, centre: Pixel, style: &Style) {
    let (size, scale) = (brush.size(), surface.raster.scale);
    let corner = centre - size.map(|side| side * scale / 2);
    for cell in (0..size.y).flat_map(|y| (0..size.x).map(move |x| Pixel::new(x, y))) {
        if let Some(colour) = brush.at(cell, style.colour) {
            surface.block(corner + cell.map(|at| at * scale), scale, colour);
        }
    }
}
