//! Clipping by the parameter t of P(t) = from + t(to - from).

use crate::Result;
use crate::base::error::require;
use crate::course::textbook::scalar::{max, min, order};
use crate::course::textbook::{
    Point, Point3, Polygon, Scalar, Trace, Volume, Window, edges, note, step, table,
};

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
    let edges = [
        ("left", -d.x, from.x - window.min.x),
        ("right", d.x, window.max.x - from.x),
        ("bottom", -d.y, from.y - window.min.y),
        ("top", d.y, window.max.y - from.y),
    ];
    Some(solve(edges, trace)?.map(|t| from.lerp(to, t)))
}

/// Liang-Barsky in three dimensions, with an inequality for each face of a box.
pub fn liang_barsky_3d<T: Scalar>(
    [from, to]: [Point3<T>; 2],
    volume: &Volume<T>,
    trace: &mut impl Trace,
) -> Option<[Point3<T>; 2]> {
    let (d, low, high) = (to - from, from - volume.min, volume.max - from);
    note!(
        trace,
        "d = {d}; the line is inside a face where t·p ≤ q; the front has the larger z"
    );
    let faces = [
        ("left", -d.x, low.x),
        ("right", d.x, high.x),
        ("bottom", -d.y, low.y),
        ("top", d.y, high.y),
        ("back", -d.z, low.z),
        ("front", d.z, high.z),
    ];
    Some(solve(faces, trace)?.map(|t| from.lerp(to, t)))
}

/// The least and the greatest t from 0 to 1 for which every t·p ≤ q.
fn solve<T: Scalar, const N: usize>(
    limits: [(&str, T, T); N],
    trace: &mut impl Trace,
) -> Option<[T; 2]> {
    let mut visible = Interval::WHOLE;
    for (name, p, q) in limits {
        let (t, kind) = visible.narrow(p, q);
        step!(trace,
            "edge" => name, "p" => p, "q" => q, "t" => t, "kind" => kind,
            "t_enter" => visible.enter, "t_leave" => visible.leave,
        );
        if visible.is_empty() {
            return None;
        }
    }
    Some([visible.enter, visible.leave])
}

/// Cyrus-Beck: each edge's inward normal says whether the line enters or leaves there. Fails if
/// the window is concave; [`cyrus_beck_concave`] can take that.
pub fn cyrus_beck<T: Scalar>(
    segment: [Point<T>; 2],
    window: &Polygon<T>,
    trace: &mut impl Trace,
) -> Result<Option<[Point<T>; 2]>> {
    require!(
        window.is_convex(),
        "this form of cyrus-beck needs a convex window"
    );
    Ok(convex(segment, window, Normals::default(), trace))
}

/// Cyrus-Beck for any window: a t counts only if it is on the edge itself. Those cut the segment
/// into parts, and the visible ones are returned in order.
pub fn cyrus_beck_concave<T: Scalar>(
    segment: [Point<T>; 2],
    window: &Polygon<T>,
    trace: &mut impl Trace,
) -> Vec<[Point<T>; 2]> {
    concave(segment, window, Normals::default(), trace)
}

/// The normals in Cyrus-Beck's table. Books differ, and every t comes out the same.
#[derive(Clone, Copy, Default)]
pub(crate) struct Normals {
    pub are_outward: bool,
    pub are_unit: bool,
}

impl Normals {
    /// Cyrus-Beck in the form that suits the window.
    pub fn clip<T: Scalar>(
        self,
        segment: [Point<T>; 2],
        window: &Polygon<T>,
        trace: &mut impl Trace,
    ) -> Vec<[Point<T>; 2]> {
        match window.is_convex() {
            true => Vec::from_iter(convex(segment, window, self, trace)),
            false => concave(segment, window, self, trace),
        }
    }

    /// What an inward normal is divided by.
    fn divisor<T: Scalar>(self, normal: Point<T>) -> T {
        let size = if self.are_unit {
            normal.length()
        } else {
            T::ONE
        };
        if self.are_outward { -size } else { size }
    }

    fn note<T: Scalar>(self, d: Point<T>, trace: &mut impl Trace) {
        note!(
            trace,
            "d = {d}; n is an edge's {}{} normal, w = from - its first corner, and t = -n·w / n·d",
            if self.are_outward {
                "outward"
            } else {
                "inward"
            },
            if self.are_unit { " unit" } else { "" }
        );
    }
}

fn convex<T: Scalar>(
    [from, to]: [Point<T>; 2],
    window: &Polygon<T>,
    normals: Normals,
    trace: &mut impl Trace,
) -> Option<[Point<T>; 2]> {
    let d = to - from;
    normals.note(d, trace);
    let mut visible = Interval::WHOLE;
    for edge in edges(window.corners()) {
        let n = inward_normal(edge);
        let (n_dot_w, n_dot_d, by) = (n.dot(from - edge[0]), n.dot(d), normals.divisor(n));
        let (t, kind) = visible.narrow(-n_dot_d, n_dot_w);
        step!(trace,
            "edge" => edge, "n" => n / by, "n_dot_w" => n_dot_w / by, "n_dot_d" => n_dot_d / by,
            "t" => t, "kind" => kind, "t_enter" => visible.enter, "t_leave" => visible.leave,
        );
        if visible.is_empty() {
            return None;
        }
    }
    Some([visible.enter, visible.leave].map(|t| from.lerp(to, t)))
}

fn concave<T: Scalar>(
    [from, to]: [Point<T>; 2],
    window: &Polygon<T>,
    normals: Normals,
    trace: &mut impl Trace,
) -> Vec<[Point<T>; 2]> {
    let d = to - from;
    table!(trace, "Crossings");
    normals.note(d, trace);
    let mut cuts = vec![
        (T::ZERO, window.contains(from)),
        (T::ONE, window.contains(to)),
    ];
    for edge in edges(window.corners()) {
        let n = inward_normal(edge);
        let (n_dot_w, n_dot_d, by) = (n.dot(from - edge[0]), n.dot(d), normals.divisor(n));
        let (t, kind) = meeting(-n_dot_d, n_dot_w);
        let [a, b] = edge.map(|corner| d.cross(corner - from));
        let is_on_edge = min(a, b) <= T::ZERO && max(a, b) >= T::ZERO;
        let cut = t.filter(|t| is_on_edge && (T::ZERO..=T::ONE).contains(t));
        step!(trace,
            "edge" => edge, "n" => n / by, "n_dot_w" => n_dot_w / by, "n_dot_d" => n_dot_d / by,
            "t" => t, "kind" => kind, "crosses" => cut.is_some(),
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
