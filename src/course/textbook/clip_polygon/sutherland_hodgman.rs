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
    let mut outline = subject.to_vec();
    for boundary in boundaries(window)? {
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
    Ok(if_it_has_area(outline, window))
}

/// Sutherland-Hodgman as a pipeline: there is a clipper for each edge of the window, which hands
/// on each vertex as soon as it has it. So no outline is stored between them.
pub(crate) fn pipeline<T: Scalar>(
    subject: &[Point<T>],
    window: &Polygon<T>,
    trace: &mut impl Trace,
) -> Result<Vec<Point<T>>> {
    let mut clippers = Vec::new();
    for (number, boundary) in (1..).zip(boundaries(window)?) {
        note!(
            trace,
            "Clipper {number} has the edge from {} to {}",
            boundary[0],
            boundary[1]
        );
        clippers.push(Clipper {
            number,
            boundary,
            first_and_last: None,
        });
    }
    note!(
        trace,
        "Each saves its first vertex, to close the outline with at the end"
    );
    let mut outline = Vec::new();
    for &vertex in subject {
        feed(&mut clippers, vertex, &mut outline, trace);
    }
    for stage in 0..clippers.len() {
        if let Some([first, _]) = clippers[stage].first_and_last {
            feed(&mut clippers[stage..], first, &mut outline, trace);
        }
    }
    drop_repeats(&mut outline);
    Ok(if_it_has_area(outline, window))
}

struct Clipper<T> {
    number: usize,
    boundary: [Point<T>; 2],
    first_and_last: Option<[Point<T>; 2]>,
}

/// Gives a vertex to the first of the clippers. What the last hands on joins the outline.
fn feed<T: Scalar>(
    clippers: &mut [Clipper<T>],
    to: Point<T>,
    outline: &mut Vec<Point<T>>,
    trace: &mut impl Trace,
) {
    let Some((clipper, later)) = clippers.split_first_mut() else {
        return outline.push(to);
    };
    let (mut output, saved) = (Vec::new(), clipper.first_and_last);
    let (first, from) = (
        saved.map_or(to, |[first, _]| first),
        saved.map(|[_, last]| last),
    );
    clipper.first_and_last = Some([first, to]);
    let height = |point| side(clipper.boundary, point);
    let case = from.map_or("first", |from| clip_edge([from, to], height, &mut output));
    step!(trace, "clipper" => clipper.number, "from" => from, "to" => to, "case" => case, "output" => output);
    for vertex in output {
        feed(later, vertex, outline, trace);
    }
}

/// The window's edges. Starting at the closing one gives a rectangle's as left, bottom, right, top.
pub(crate) fn boundaries<T: Scalar>(window: &Polygon<T>) -> Result<Vec<[Point<T>; 2]>> {
    require!(
        window.is_convex(),
        "sutherland-hodgman needs a convex window; weiler-atherton can take a concave one"
    );
    let mut boundaries = Vec::from_iter(edges(window.corners()));
    boundaries.rotate_right(1);
    Ok(boundaries)
}

fn if_it_has_area<T: Scalar>(mut outline: Vec<Point<T>>, window: &Polygon<T>) -> Vec<Point<T>> {
    if without_straight_corners(&outline).is_empty() || only_bridges(&outline, window) {
        outline.clear();
    }
    outline
}

/// One pass: keeps the part of the outline where the linear function `height` is not negative.
pub(in crate::course::textbook) fn clip_against<T: Scalar>(
    outline: &[Point<T>],
    height: impl Fn(Point<T>) -> T,
    trace: &mut impl Trace,
) -> Vec<Point<T>> {
    let mut output = Vec::with_capacity(outline.len() + 1);
    for [from, to] in edges(outline) {
        let before = output.len();
        let case = clip_edge([from, to], &height, &mut output);
        step!(trace, "from" => from, "to" => to, "case" => case, "output" => output[before..]);
    }
    output
}

/// Adds what one edge of the outline gives, and names its case.
fn clip_edge<T: Scalar>(
    [from, to]: [Point<T>; 2],
    height: impl Fn(Point<T>) -> T,
    output: &mut Vec<Point<T>>,
) -> &'static str {
    let (a, b) = (height(from), height(to));
    let crossing = || from.lerp(to, a / (a - b));
    match (a >= T::ZERO, b >= T::ZERO) {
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
    }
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
