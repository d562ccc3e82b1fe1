//! The Sutherland-Hodgman clipper.

use super::{sort_along, without_straight_corners};
use crate::Result;
use crate::base::error::require;
use crate::course::textbook::region::{drop_repeats, is_on, side};
use crate::course::textbook::{Cell, Point, Polygon, Scalar, Trace, edges, note, step, table};

/// Sutherland-Hodgman: clips the whole outline against each edge of the window in turn.
///
/// The result is one outline with the subject's winding, empty if it would have no area. Where a
/// concave subject falls into pieces, they stay joined by edges along the window; see
/// [`split_bridges`]. Fails if the window is concave.
pub fn sutherland_hodgman<T: Scalar>(
    subject: &[Point<T>],
    window: &Polygon<T>,
    trace: &mut impl Trace,
) -> Result<Vec<Point<T>>> {
    require!(
        window.is_convex(),
        "sutherland-hodgman needs a convex window; weiler-atherton can take a concave one"
    );
    let mut outline = subject.to_vec();
    // Starting at the closing edge gives a rectangle the order left, bottom, right, top.
    let boundaries = edges(window.corners());
    let closing = window.corners().len() - 1;
    for boundary in boundaries
        .clone()
        .skip(closing)
        .chain(boundaries.take(closing))
    {
        table!(
            trace,
            "Against the window's edge from {} to {}",
            boundary[0],
            boundary[1]
        );
        outline = clip_against(&outline, |point| side(boundary, point), trace);
        drop_repeats(&mut outline);
        match outline.len() {
            0 => note!(trace, "Nothing is left"),
            _ => note!(trace, "Leaves {}", outline.value()),
        }
    }
    let is_flat = without_straight_corners(&outline).is_empty();
    Ok(if is_flat || only_bridges(&outline, window) {
        Vec::new()
    } else {
        outline
    })
}

/// One pass: keeps the part of the outline where the linear function `height` is not negative.
pub(in crate::course::textbook) fn clip_against<T: Scalar>(
    outline: &[Point<T>],
    height: impl Fn(Point<T>) -> T,
    trace: &mut impl Trace,
) -> Vec<Point<T>> {
    let mut output = Vec::with_capacity(outline.len() + 1);
    for [from, to] in edges(outline) {
        let (a, b) = (height(from), height(to));
        let crossing = || from.lerp(to, a / (a - b));
        let before = output.len();
        let case = match (a >= T::ZERO, b >= T::ZERO) {
            (true, true) => {
                output.push(to);
                "in → in"
            }
            (true, false) => {
                output.push(crossing());
                "in → out"
            }
            (false, true) => {
                output.extend([crossing(), to]);
                "out → in"
            }
            (false, false) => "out → out",
        };
        step!(trace, "from" => from, "to" => to, "case" => case, "output" => output[before..]);
    }
    output
}

/// A subject that wraps around the window's corner leaves a path along its edges, there and back.
fn only_bridges<T: Scalar>(outline: &[Point<T>], window: &Polygon<T>) -> bool {
    let runs_along_window = |ends: [Point<T>; 2]| {
        edges(window.corners()).any(|edge| ends.iter().all(|&end| side(edge, end) == T::ZERO))
    };
    edges(outline).all(runs_along_window) && split_bridges(outline).is_empty()
}

/// Separates the result of [`sutherland_hodgman`] into its pieces, by removing every stretch
/// that the outline travels in both directions.
pub fn split_bridges<T: Scalar>(outline: &[Point<T>]) -> Vec<Vec<Point<T>>> {
    // Cut edges wherever a corner lies on them, so that opposite stretches match exactly.
    let mut stretches: Vec<[Point<T>; 2]> = Vec::new();
    for edge in edges(outline) {
        let mut stops: Vec<_> = outline
            .iter()
            .copied()
            .filter(|&p| is_on(edge, p))
            .collect();
        sort_along(edge, &mut stops);
        for pair in stops.windows(2) {
            match stretches
                .iter()
                .position(|&other| other == [pair[1], pair[0]])
            {
                Some(opposite) => _ = stretches.remove(opposite),
                None => stretches.push([pair[0], pair[1]]),
            }
        }
    }

    // Follow what is left; a piece closes whenever the path meets itself.
    let mut pieces = Vec::new();
    while let Some(&[mut here, _]) = stretches.first() {
        let mut path = vec![here];
        while let Some(next) = stretches.iter().position(|stretch| stretch[0] == here) {
            here = stretches.remove(next)[1];
            if let Some(earlier) = path.iter().position(|&point| point == here) {
                pieces.push(without_straight_corners(&path.split_off(earlier)));
            }
            path.push(here);
        }
    }
    pieces.retain(|piece| piece.len() >= 3);
    pieces
}
