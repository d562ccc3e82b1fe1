//! The depth sort of Newell, Newell and Sancha.

use super::{Face, Nearer};
use crate::Result;
use crate::base::error::require;
use crate::course::textbook::clip_polygon::{Keep, weiler_atherton};
use crate::course::textbook::scalar::{max, min, order};
use crate::course::textbook::{Plane, Point3, Polygon, Scalar, Trace, Untraced, note, step, table};

/// Each split compares every pair again, so a sort that needs more is no longer one to read.
const MAX_SPLITS: usize = 256;

/// A face that is yet to be painted.
struct Waiting<T> {
    face: Face<T>,
    /// It has been moved to the head of the list, so to move it again would go round a cycle.
    is_marked: bool,
}

/// Orders faces for painting from back to front, splitting those that no order would suit.
///
/// Fails if that takes over 256 splits. Give it [`Number`](crate::course::textbook::Number)s: with `f64`,
/// rounding can put the edge of a cut on the wrong side of the plane that made it.
pub fn depth_sort<T: Scalar>(
    faces: &[Face<T>],
    nearer: Nearer,
    trace: &mut impl Trace,
) -> Result<Vec<Face<T>>> {
    let tests = Tests { nearer };
    let mut list = tests.farthest_first(faces.to_vec());
    table!(trace, "Farthest first");
    for Waiting { face, .. } in &list {
        let [least, greatest] = extent(face, |corner| corner.z);
        step!(trace, "polygon" => face.name(), "z_min" => least, "z_max" => greatest, "plane" => face.plane().simplified().to_string());
    }

    table!(trace, "Tests");
    note!(
        trace,
        "P may be painted before Q if any test passes: their z, x or y extents are apart, P is"
    );
    note!(
        trace,
        "wholly behind Q's plane, Q is wholly in front of P's, or their outlines do not overlap"
    );
    let (mut painted, mut splits) = (Vec::new(), 0);
    while let Some(Waiting { face: p, .. }) = list.first() {
        let blocker = (1..list.len()).find(|&q| !tests.may_precede(p, &list[q].face, trace));
        match blocker {
            // Q may go first instead, unless it has been tried there already.
            Some(q) if !list[q].is_marked && tests.is_behind(&list[q].face, p).contains(&true) => {
                step!(trace, "p" => p.name(), "q" => list[q].face.name(), "action" => "Q is behind P: move it first");
                list[q].is_marked = true;
                list[..=q].rotate_right(1);
            }
            Some(q) if let Some([cut, knife]) = find_cut(&list, q) => {
                splits += 1;
                require!(
                    splits <= MAX_SPLITS,
                    "no order was found in {MAX_SPLITS} splits; give fewer polygons, or fewer digits so that the cuts stay exact"
                );
                let parts = list[cut].face.split(list[knife].face.plane());
                step!(trace,
                    "p" => p.name(), "q" => list[q].face.name(),
                    "action" => format!("split {} by the plane of {}", list[cut].face.name(), list[knife].face.name()),
                );
                list.remove(cut);
                list = tests.farthest_first(
                    list.into_iter()
                        .map(|waiting| waiting.face)
                        .chain(parts)
                        .collect(),
                );
            }
            _ => {
                step!(trace, "p" => p.name(), "action" => "paint P");
                painted.push(list.remove(0).face);
            }
        }
    }
    Ok(painted)
}

/// A face to split and the face whose plane splits it: P and Q if one straddles the other, or else
/// two from the rest of their cycle. Faces of which none straddles another can form no cycle.
fn find_cut<T: Scalar>(list: &[Waiting<T>], q: usize) -> Option<[usize; 2]> {
    let pairs = |count: usize| (0..count).flat_map(move |a| (0..count).map(move |b| [a, b]));
    let mut candidates = [[0, q], [q, 0]]
        .into_iter()
        .chain(pairs(q + 1))
        .chain(pairs(list.len()));
    candidates.find(|&[cut, knife]| list[cut].face.straddles(list[knife].face.plane()))
}

struct Tests {
    nearer: Nearer,
}

impl Tests {
    fn depths<T: Scalar>(&self, face: &Face<T>) -> [T; 2] {
        extent(face, |corner| self.nearer.nearness(corner.z))
    }

    fn farthest_first<T: Scalar>(&self, mut faces: Vec<Face<T>>) -> Vec<Waiting<T>> {
        faces.sort_by(|a, b| order(self.depths(a)[0], self.depths(b)[0]));
        let waiting = |face| Waiting {
            face,
            is_marked: false,
        };
        faces.into_iter().map(waiting).collect()
    }

    /// Newell's tests, cheapest first, up to the first that passes.
    fn may_precede<T: Scalar>(&self, p: &Face<T>, q: &Face<T>, trace: &mut impl Trace) -> bool {
        let apart = |along: fn(Point3<T>) -> T| {
            let (p, q) = (extent(p, along), extent(q, along));
            p[1] <= q[0] || q[1] <= p[0]
        };
        let tests: [&dyn Fn() -> bool; 6] = [
            &|| self.depths(p)[1] <= self.depths(q)[0],
            &|| apart(|corner| corner.x),
            &|| apart(|corner| corner.y),
            &|| self.is_behind(p, q)[0],
            &|| self.is_behind(p, q)[1],
            &|| !outlines_overlap(p, q),
        ];
        let passed = tests.iter().position(|test| test());
        let outcome = |test: usize| {
            passed.map_or(Some(false), |passed| {
                (test <= passed).then_some(test == passed)
            })
        };
        step!(trace,
            "p" => p.name(), "q" => q.name(),
            "z_apart" => outcome(0), "x_apart" => outcome(1), "y_apart" => outcome(2),
            "p_behind" => outcome(3), "q_in_front" => outcome(4), "no_overlap" => outcome(5),
            "action" => if passed.is_some() { "passes" } else { "fails" },
        );
        passed.is_some()
    }

    /// Whether P is wholly behind Q's plane, and whether Q is wholly in front of P's.
    fn is_behind<T: Scalar>(&self, p: &Face<T>, q: &Face<T>) -> [bool; 2] {
        let heights = |face, plane: Plane<T>| extent(face, |corner| plane.height(corner));
        [
            self.facing_viewer(q)
                .is_some_and(|plane| heights(p, plane)[1] <= T::ZERO),
            self.facing_viewer(p)
                .is_some_and(|plane| heights(q, plane)[0] >= T::ZERO),
        ]
    }

    /// A face's plane with its normal toward the viewer, unless it is seen edge-on.
    fn facing_viewer<T: Scalar>(&self, face: &Face<T>) -> Option<Plane<T>> {
        let plane = *face.plane();
        let toward = self.nearer.nearness(plane.normal.z);
        (toward != T::ZERO).then(|| {
            if toward > T::ZERO {
                plane
            } else {
                plane.reversed()
            }
        })
    }
}

/// The least and the greatest value at the corners.
fn extent<T: Scalar>(face: &Face<T>, value: impl Fn(Point3<T>) -> T) -> [T; 2] {
    let values = face.corners().iter().map(|&corner| value(corner));
    let first = value(face.corners()[0]);
    values.fold([first; 2], |[least, greatest], value| {
        [min(least, value), max(greatest, value)]
    })
}

fn outlines_overlap<T: Scalar>(p: &Face<T>, q: &Face<T>) -> bool {
    // A face that is seen edge-on makes no polygon, and hides nothing.
    let (Ok(p), Ok(q)) = (Polygon::new(p.shadow()), Polygon::new(q.shadow())) else {
        return false;
    };
    !weiler_atherton(&p, &q, Keep::Inside, &mut Untraced).is_empty()
}
