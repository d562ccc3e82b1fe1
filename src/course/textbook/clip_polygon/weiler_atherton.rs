//! The Weiler-Atherton clipper.

use super::{sort_along, without_straight_corners};
use crate::base::named::named_enum;
use crate::course::textbook::region::{crossing, encloses, is_on};
use crate::course::textbook::scalar::order;
use crate::course::textbook::{Point, Polygon, Scalar, Trace, edges, note, step, table};

named_enum! {
    /// Which part of the subject to keep.
    pub enum Keep as "part" {
        /// What is in the window.
        Inside = "inside",
        /// What is not.
        Outside = "outside",
    }
}

/// Weiler-Atherton: follows the subject while it is in the window, and the window from where the
/// subject leaves until it comes back. Both may be concave, and may share edges and corners.
///
/// Returns counter-clockwise outlines, and a clockwise one for a hole, which only
/// [`Keep::Outside`] can make. With `f64`, edges that nearly coincide can be misjudged.
pub fn weiler_atherton<T: Scalar>(
    subject: &Polygon<T>,
    window: &Polygon<T>,
    keep: Keep,
    trace: &mut impl Trace,
) -> Vec<Vec<Point<T>>> {
    // The outside of the window is a polygon too: the same outline, the other way round.
    let mut boundary = window.corners().to_vec();
    if keep == Keep::Outside {
        boundary.reverse();
    }
    let mut lists = insert_meetings(subject.corners(), &boundary).map(List::new);
    lists[SUBJECT].link(&lists[WINDOW].points.clone());
    lists[WINDOW].link(&lists[SUBJECT].points.clone());
    lists[SUBJECT].classify(window.corners());
    lists[WINDOW].classify(subject.corners());

    // An edge that both share is taken from the subject alone, if both have their inside on its left.
    let wanted = if keep == Keep::Inside {
        Edge::Inside
    } else {
        Edge::Outside
    };
    let mut unused = [
        lists[SUBJECT].select(|edge| edge == wanted || edge == Edge::Shared),
        lists[WINDOW].select(|edge| edge == Edge::Inside),
    ];
    for list in [SUBJECT, WINDOW] {
        lists[list].report(list, &unused[list], trace);
    }

    table!(trace, "Traversal");
    note!(
        trace,
        "Start on an unused edge that is kept; at each meeting, change lists if the other's edge is kept"
    );
    let mut outlines = Vec::new();
    while let Some(start) = first_unused(&unused) {
        let outline = traverse(&lists, &mut unused, start, outlines.len() + 1, trace);
        outlines.push(without_straight_corners(&outline));
    }
    outlines.retain(|outline| outline.len() >= 3);
    outlines
}

const SUBJECT: usize = 0;
const WINDOW: usize = 1;
const NAMES: [&str; 2] = ["subject", "window"];

/// The first edge, as a list and a place in it, that belongs in the result and is not there yet.
fn first_unused(unused: &[Vec<bool>; 2]) -> Option<(usize, usize)> {
    let first_in = |list: usize| Some((list, unused[list].iter().position(|&unused| unused)?));
    first_in(SUBJECT).or_else(|| first_in(WINDOW))
}

fn traverse<T: Scalar>(
    lists: &[List<T>; 2],
    unused: &mut [Vec<bool>; 2],
    start: (usize, usize),
    number: usize,
    trace: &mut impl Trace,
) -> Vec<Point<T>> {
    let mut outline = Vec::new();
    let (mut list, mut index) = start;
    while std::mem::take(&mut unused[list][index]) {
        let (points, next) = (&lists[list].points, lists[list].after(index));
        step!(trace, "polygon" => number, "along" => NAMES[list], "from" => points[index], "to" => points[next]);
        outline.push(points[index]);
        let other = lists[list].twins[next].map(|twin| (1 - list, twin));
        (list, index) = other
            .filter(|&(list, index)| unused[list][index] || (list, index) == start)
            .unwrap_or((list, next));
    }
    outline
}

/// Both outlines, each with every point at which the other crosses or touches it.
fn insert_meetings<T: Scalar>(subject: &[Point<T>], window: &[Point<T>]) -> [Vec<Point<T>>; 2] {
    let mut stops = [subject, window].map(|corners| vec![Vec::new(); corners.len()]);
    for (i, subject_edge) in edges(subject).enumerate() {
        for (j, window_edge) in edges(window).enumerate() {
            let crossed = crossing(subject_edge, window_edge);
            let touched = |edge, corner| is_on(edge, corner).then_some(corner);
            stops[SUBJECT][i].extend(crossed.or(touched(subject_edge, window_edge[0])));
            stops[WINDOW][j].extend(crossed.or(touched(window_edge, subject_edge[0])));
        }
    }
    [(SUBJECT, subject), (WINDOW, window)].map(|(list, corners)| {
        let mut points = Vec::new();
        for (edge, stops) in edges(corners).zip(&mut stops[list]) {
            sort_along(edge, stops);
            points.push(edge[0]);
            points.extend(stops.iter().filter(|stop| !edge.contains(stop)));
        }
        points
    })
}

/// Where an edge lies, as seen by the other polygon.
#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Inside,
    Outside,
    /// On its outline, running the same way.
    Shared,
    /// On its outline, running the other way.
    Opposed,
}

/// One polygon's corners and meetings, in order.
struct List<T> {
    points: Vec<Point<T>>,
    /// Each point's place in the other list, if it is a meeting.
    twins: Vec<Option<usize>>,
    other_length: usize,
    /// The edge that leaves each point.
    edges: Vec<Edge>,
}

impl<T: Scalar> List<T> {
    fn new(points: Vec<Point<T>>) -> Self {
        Self {
            points,
            twins: Vec::new(),
            other_length: 0,
            edges: Vec::new(),
        }
    }

    fn after(&self, index: usize) -> usize {
        (index + 1) % self.points.len()
    }

    fn link(&mut self, other: &[Point<T>]) {
        let compare = |a: Point<T>, b: Point<T>| order(a.x, b.x).then_with(|| order(a.y, b.y));
        let mut sorted: Vec<usize> = (0..other.len()).collect();
        sorted.sort_by(|&a, &b| compare(other[a], other[b]));
        let find = |&point| sorted.binary_search_by(|&i| compare(other[i], point)).ok();
        self.twins = self
            .points
            .iter()
            .map(|point| find(point).map(|at| sorted[at]))
            .collect();
        self.other_length = other.len();
    }

    /// No edge crosses the other outline any more, so its midpoint speaks for all of it.
    fn classify(&mut self, other: &[Point<T>]) {
        let follows = |a: usize, b: usize| (a + 1) % self.other_length == b;
        self.edges = edges(&self.points)
            .zip(edges(&self.twins))
            .map(|([from, to], twins)| match twins {
                [Some(a), Some(b)] if follows(a, b) => Edge::Shared,
                [Some(a), Some(b)] if follows(b, a) => Edge::Opposed,
                _ if encloses(other, (from + to) / T::from(2)) => Edge::Inside,
                _ => Edge::Outside,
            })
            .collect();
    }

    fn select(&self, is_kept: impl Fn(Edge) -> bool) -> Vec<bool> {
        self.edges.iter().map(|&edge| is_kept(edge)).collect()
    }

    fn report(&self, list: usize, kept: &[bool], trace: &mut impl Trace) {
        table!(trace, "The {}'s list", NAMES[list]);
        for (index, &edge) in self.edges.iter().enumerate() {
            let before = self.edges[(index + self.edges.len() - 1) % self.edges.len()];
            step!(trace,
                "point" => self.points[index],
                "kind" => match (self.twins[index], before == Edge::Outside, edge == Edge::Outside) {
                    (None, ..) => "corner",
                    (_, true, false) => "entering",
                    (_, false, true) => "leaving",
                    _ => "touching",
                },
                "next_edge" => match edge {
                    Edge::Inside => "inside",
                    Edge::Outside => "outside",
                    Edge::Shared => "shared",
                    Edge::Opposed => "shared, opposite",
                },
                "kept" => kept[index],
            );
        }
    }
}
