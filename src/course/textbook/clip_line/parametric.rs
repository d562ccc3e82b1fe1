//! Clipping by the parameter t of P(t) = from + t(to - from).

use super::Side;
use crate::Result;
use crate::base::error::require;
use crate::course::textbook::scalar::{max, min, order};
use crate::course::textbook::{Point, Polygon, Scalar, Trace, Window, edges, note, step, table};

/// Liang-Barsky: each edge of a rectangle gives an inequality t·p ≤ q.
pub fn liang_barsky<T: Scalar>(
    [from, to]: [Point<T>; 2],
    window: &Window<T>,
    trace: &mut impl Trace,
) -> Option<[Point<T>; 2]> {
    let d = to - from;
    note!(
        trace,
        "dx = {}, dy = {}; the line is inside an edge where t·p ≤ q",
        d.x,
        d.y
    );
    let mut visible = Interval::WHOLE;
    for (side, p, q) in [
        (Side::Left, -d.x, from.x - window.min.x),
        (Side::Right, d.x, window.max.x - from.x),
        (Side::Bottom, -d.y, from.y - window.min.y),
        (Side::Top, d.y, window.max.y - from.y),
    ] {
        let (t, kind) = visible.narrow(p, q);
        step!(trace,
            "edge" => side.name(), "p" => p, "q" => q, "t" => t, "kind" => kind,
            "t_enter" => visible.enter, "t_leave" => visible.leave,
        );
        if visible.is_empty() {
            return None;
        }
    }
    Some([from.lerp(to, visible.enter), from.lerp(to, visible.leave)])
}

/// Cyrus-Beck: each edge's inward normal says whether the line enters or leaves there. Fails if
/// the window is concave; [`cyrus_beck_concave`] can take that.
pub fn cyrus_beck<T: Scalar>(
    [from, to]: [Point<T>; 2],
    window: &Polygon<T>,
    trace: &mut impl Trace,
) -> Result<Option<[Point<T>; 2]>> {
    require!(
        window.is_convex(),
        "this form of cyrus-beck needs a convex window"
    );
    let d = to - from;
    note!(
        trace,
        "d = {d}; n is an edge's inward normal, w = from - its first corner, and t = -n·w / n·d"
    );
    let mut visible = Interval::WHOLE;
    for edge in edges(window.corners()) {
        let n = inward_normal(edge);
        let (n_dot_w, n_dot_d) = (n.dot(from - edge[0]), n.dot(d));
        let (t, kind) = visible.narrow(-n_dot_d, n_dot_w);
        step!(trace,
            "edge" => edge, "n" => n, "n_dot_w" => n_dot_w, "n_dot_d" => n_dot_d, "t" => t,
            "kind" => kind, "t_enter" => visible.enter, "t_leave" => visible.leave,
        );
        if visible.is_empty() {
            return Ok(None);
        }
    }
    Ok(Some([
        from.lerp(to, visible.enter),
        from.lerp(to, visible.leave),
    ]))
}

/// Cyrus-Beck for any window: a t counts only if it is on the edge itself. Those cut the segment
/// into parts, and the visible ones are returned in order.
pub fn cyrus_beck_concave<T: Scalar>(
    [from, to]: [Point<T>; 2],
    window: &Polygon<T>,
    trace: &mut impl Trace,
) -> Vec<[Point<T>; 2]> {
    let d = to - from;
    table!(trace, "Crossings");
    note!(
        trace,
        "d = {d}; n is an edge's inward normal, w = from - its first corner, and t = -n·w / n·d"
    );
    let mut cuts = vec![
        (T::ZERO, window.contains(from)),
        (T::ONE, window.contains(to)),
    ];
    for edge in edges(window.corners()) {
        let n = inward_normal(edge);
        let (n_dot_w, n_dot_d) = (n.dot(from - edge[0]), n.dot(d));
        let (t, kind) = meeting(-n_dot_d, n_dot_w);
        let [a, b] = edge.map(|corner| d.cross(corner - from));
        let is_on_edge = min(a, b) <= T::ZERO && max(a, b) >= T::ZERO;
        let cut = t.filter(|t| is_on_edge && (T::ZERO..=T::ONE).contains(t));
        step!(trace,
            "edge" => edge, "n" => n, "n_dot_w" => n_dot_w, "n_dot_d" => n_dot_d, "t" => t,
            "kind" => kind, "crosses" => cut.is_some(),
        );
        cuts.extend(cut.map(|t| (t, true)));
    }
    // Each cut knows whether its own point is in the window. Of equal cuts, one that is stays.
    cuts.sort_by(|a, b| order(a.0, b.0).then(b.1.cmp(&a.1)));
    cuts.dedup_by(|a, b| a.0 == b.0);

    table!(trace, "Parts");
    let mut visible: Vec<[T; 2]> = Vec::new();
    let mut keep = |start: T, end: T| match visible.last_mut() {
        Some(last) if last[1] == start => last[1] = end,
        _ => visible.push([start, end]),
    };
    for (index, &(start, touches)) in cuts.iter().enumerate() {
        if touches {
            keep(start, start);
        }
        if let Some(&(end, _)) = cuts.get(index + 1) {
            let inside = window.contains(from.lerp(to, (start + end) / T::from(2)));
            step!(trace,
                "t_start" => start, "t_end" => end,
                "from" => from.lerp(to, start), "to" => from.lerp(to, end), "inside" => inside,
            );
            if inside {
                keep(start, end);
            }
        }
    }
    visible
        .iter()
        .map(|part| part.map(|t| from.lerp(to, t)))
        .collect()
}

fn inward_normal<T: Scalar>([a, b]: [Point<T>; 2]) -> Point<T> {
    Point::new(a.y - b.y, b.x - a.x)
}

/// The values of t that no edge has ruled out yet.
struct Interval<T> {
    enter: T,
    leave: T,
    parallel_and_outside: bool,
}

impl<T: Scalar> Interval<T> {
    const WHOLE: Self = Self {
        enter: T::ZERO,
        leave: T::ONE,
        parallel_and_outside: false,
    };

    /// Keeps the t for which t·p ≤ q. Returns where the edge is met, and how.
    fn narrow(&mut self, p: T, q: T) -> (Option<T>, &'static str) {
        let (t, kind) = meeting(p, q);
        match t {
            Some(t) if p < T::ZERO => self.enter = max(self.enter, t),
            Some(t) => self.leave = min(self.leave, t),
            None => self.parallel_and_outside = q < T::ZERO,
        }
        (t, kind)
    }

    fn is_empty(&self) -> bool {
        self.parallel_and_outside || self.enter > self.leave
    }
}

/// Where t·p = q, and what the line does there.
fn meeting<T: Scalar>(p: T, q: T) -> (Option<T>, &'static str) {
    match (p == T::ZERO, p < T::ZERO, q < T::ZERO) {
        (true, _, true) => (None, "parallel, outside"),
        (true, _, false) => (None, "parallel, inside"),
        (false, true, _) => (Some(q / p), "entering"),
        (false, false, _) => (Some(q / p), "leaving"),
    }
}
