//! A k-d tree of a polygon's corners, for finding those that keep a triangle from being an ear.

use std::ops::Range;

use glam::DVec2;

use super::turn;

const LEAF_CORNERS: usize = 16;

#[derive(Clone, Default)]
struct Node {
    min: DVec2,
    max: DVec2,
    /// Its part of [`Blockers::order`].
    corners: Range<usize>,
    blockers: usize,
}

/// Node 1 is the root, and node k has the children 2k and 2k + 1.
pub(super) struct Blockers<'a> {
    outline: &'a [DVec2],
    nodes: Vec<Node>,
    order: Vec<usize>,
    /// For each corner, its leaf and whether it is a blocker.
    corners: Vec<(usize, bool)>,
}

impl<'a> Blockers<'a> {
    /// No corner is a blocker at first.
    pub fn new(outline: &'a [DVec2]) -> Self {
        let leaves = outline.len().div_ceil(LEAF_CORNERS).next_power_of_two();
        let mut tree = Self {
            outline,
            nodes: vec![Node::default(); 2 * leaves],
            order: (0..outline.len()).collect(),
            corners: vec![(0, false); outline.len()],
        };
        tree.build(1, 0..outline.len());
        tree
    }

    fn is_leaf(&self, node: usize) -> bool {
        2 * node >= self.nodes.len()
    }

    fn build(&mut self, node: usize, corners: Range<usize>) {
        let Range { start, end } = corners;
        let points = self.order[start..end]
            .iter()
            .map(|&corner| self.outline[corner]);
        let everything = (DVec2::INFINITY, DVec2::NEG_INFINITY);
        let (min, max) = points.fold(everything, |(min, max), p| (min.min(p), max.max(p)));
        self.nodes[node] = Node {
            min,
            max,
            corners,
            blockers: 0,
        };
        if self.is_leaf(node) {
            for &corner in &self.order[start..end] {
                self.corners[corner].0 = node;
            }
            return;
        }
        let (axis, half) = ((max - min).max_position(), (end - start) / 2);
        let along = |corner: usize| self.outline[corner][axis];
        self.order[start..end].select_nth_unstable_by(half, |&a, &b| along(a).total_cmp(&along(b)));
        self.build(2 * node, start..start + half);
        self.build(2 * node + 1, start + half..end);
    }

    pub fn set(&mut self, corner: usize, is_blocker: bool) {
        let (mut node, was_blocker) = self.corners[corner];
        self.corners[corner].1 = is_blocker;
        while node > 0 && is_blocker != was_blocker {
            let count = &mut self.nodes[node].blockers;
            *count = if is_blocker { *count + 1 } else { *count - 1 };
            node /= 2;
        }
    }

    /// Whether a blocker in or on a counter-clockwise triangle `intrudes`. The two ends of its base
    /// are not asked, nor are corners at the same places, such as those of a bridge to a hole.
    pub fn any_in(&self, triangle: [DVec2; 3], intrudes: impl Fn(usize) -> bool) -> bool {
        self.any_under(1, &triangle, &intrudes)
    }

    fn any_under(
        &self,
        index: usize,
        triangle: &[DVec2; 3],
        intrudes: &impl Fn(usize) -> bool,
    ) -> bool {
        let (node, &[a, b, c]) = (&self.nodes[index], triangle);
        if node.blockers == 0 || !overlaps(node.min, node.max, triangle) {
            return false;
        } else if node.min == node.max && node.blockers > LEAF_CORNERS {
            // An outline may come back to one place thousands of times: too many to ask.
            return node.min != a && node.min != c;
        } else if !self.is_leaf(index) {
            return self.any_under(2 * index, triangle, intrudes)
                || self.any_under(2 * index + 1, triangle, intrudes);
        }
        self.order[node.corners.clone()].iter().any(|&corner| {
            let p = self.outline[corner];
            let is_inside =
                || turn([c, a, p]) >= 0.0 && turn([a, b, p]) >= 0.0 && turn([b, c, p]) >= 0.0;
            self.corners[corner].1 && is_inside() && p != a && p != c && intrudes(corner)
        })
    }
}

/// Whether a box and a counter-clockwise triangle overlap: no side of either keeps them apart.
fn overlaps(min: DVec2, max: DVec2, &[a, b, c]: &[DVec2; 3]) -> bool {
    let reaches_inside = |from: DVec2, to: DVec2| {
        let innermost = DVec2::select((to - from).perp().cmpgt(DVec2::ZERO), max, min);
        turn([from, to, innermost]) >= 0.0
    };
    min.cmple(a.max(b).max(c)).all()
        && max.cmpge(a.min(b).min(c)).all()
        && reaches_inside(c, a)
        && reaches_inside(a, b)
        && reaches_inside(b, c)
}
