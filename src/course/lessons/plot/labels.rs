//! Puts each label on the side of its point where it covers least.

use super::frame::{Bounds, Frame};
use super::{Ink, Mark, Shape, closed};
use crate::course::textbook::clip_line::liang_barsky;
use crate::course::textbook::{Point, Untraced};
use crate::report::chart::{Surface, text_width};
use crate::report::sheet::Anchor;

/// With more labels than this none could be read, so the dots stand alone.
const MAX_LABELS: usize = 48;
/// Lines and dots beyond this many are not steered around.
const MAX_OBSTACLES: usize = 4096;
/// In order of preference, with y down.
const SIDES: [[f64; 2]; 8] = [
    [1.0, -1.0],
    [-1.0, -1.0],
    [1.0, 1.0],
    [-1.0, 1.0],
    [1.0, 0.0],
    [-1.0, 0.0],
    [0.0, -1.0],
    [0.0, 1.0],
];

/// Labels keep further from the `ringed` points, which the window draws over.
pub(super) fn draw(surface: &mut dyn Surface, frame: &Frame, marks: &[&Mark], ringed: &[Point]) {
    let labels: Vec<_> = (marks.iter())
        .filter_map(|mark| match &mark.shape {
            Shape::Label(at, text) if frame.world.contains(*at) => Some((*at, text, mark.ink)),
            _ => None,
        })
        .collect();
    if labels.len() > MAX_LABELS {
        return;
    }
    let obstacles: Vec<_> = (marks.iter().flat_map(|mark| segments(&mark.shape)))
        .take(MAX_OBSTACLES)
        .map(|ends| ends.map(|end| frame.to_page(end)))
        .collect();
    let size = 0.95 * frame.em;
    let mut taken: Vec<Bounds> = Vec::new();
    for (at, text, ink) in labels {
        let extent = Point::new(text_width(text, size) + 0.2 * size, 1.15 * size);
        let beside = |[x, y]: [f64; 2]| {
            let room = if ringed.contains(&at) { 2.2 } else { 1.0 };
            let gap = if x * y == 0.0 { 0.5 } else { 0.25 } * size * room;
            let offset = Point::new(x * (extent.x / 2.0 + gap), y * (extent.y / 2.0 + gap));
            Bounds::centred(frame.to_page(at) + offset, extent)
        };
        let cost = |place: &Bounds| {
            let crosses = |ends: &&[Point; 2]| {
                (place.window())
                    .is_some_and(|window| liang_barsky(**ends, &window, &mut Untraced).is_some())
            };
            let is_inside = frame.page.contains(place.min) && frame.page.contains(place.max);
            obstacles.iter().filter(crosses).count().min(9)
                + 10 * taken.iter().filter(|other| other.overlaps(place)).count()
                + 15 * usize::from(!is_inside)
        };
        let Some(place) = SIDES.map(beside).into_iter().min_by_key(cost) else {
            continue;
        };
        surface.fill(&place.outline(), [u8::MAX, u8::MAX, u8::MAX, 170]);
        let baseline = [place.centre().x, place.centre().y + 0.33 * size];
        surface.write(baseline, text, size, Anchor::Middle, darker(ink));
        taken.push(place);
    }
}

/// Thin strokes need more contrast than areas do.
fn darker(ink: Ink) -> [u8; 4] {
    let [r, g, b, a] = ink.colour();
    let [r, g, b] = [r, g, b].map(|level| level - level / 4);
    [r, g, b, a]
}

fn segments(shape: &Shape) -> Vec<[Point; 2]> {
    let points = match shape {
        Shape::Dot(at) | Shape::Text(at, _) => vec![*at; 2],
        Shape::Arrow(ends) => ends.to_vec(),
        Shape::Line(points) | Shape::Dashes(points) => points.clone(),
        Shape::Solid(corners) => closed(corners.clone()),
        Shape::Area(outlines) => closed(outlines.concat()),
        _ => Vec::new(),
    };
    points.windows(2).map(|pair| [pair[0], pair[1]]).collect()
}
