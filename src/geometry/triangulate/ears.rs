//! Ear clipping. An *ear* is a convex corner whose triangle holds no other corner. Every simple
//! polygon has one, and is still simple when it has been cut off.
//!
//! The `earcut` crate takes seconds on a comb or a tangle of 50,000 corners, and drops corners
//! that lie in a row, which opens cracks between faces. Here each corner is tested only when a
//! neighbour goes, and only against the corners near it.

use std::collections::VecDeque;

use glam::DVec2;

use super::blockers::Blockers;
use super::turn;

/// Adds the triangles of a counter-clockwise outline, which may touch or even cross itself.
pub(super) fn clip(outline: &[DVec2], triangles: &mut Vec<[usize; 3]>) {
    let mut ring = Ring::new(outline);
    while ring.length > 3 {
        let tip = ring.next_ear().unwrap_or_else(|| ring.last_resort());
        triangles.push(ring.triangle(tip));
        ring.remove(tip);
    }
    triangles.push(ring.triangle(ring.any_corner));
}

#[derive(Clone, Copy)]
struct Corner {
    before: usize,
    after: usize,
    /// Rises whenever the corner's triangle changes, which cancels its place in the queue.
    version: u32,
}

/// The corners that remain.
struct Ring<'a> {
    outline: &'a [DVec2],
    corners: Vec<Corner>,
    length: usize,
    any_corner: usize,
    /// Corners to test, with their versions. A neighbour of an ear goes to the back, so each lap
    /// takes every other corner, and triangles stay small.
    queue: VecDeque<(usize, u32)>,
    blockers: Blockers<'a>,
    /// How many more corners [`Self::last_resort`] may look at.
    patience: usize,
}

impl<'a> Ring<'a> {
    fn new(outline: &'a [DVec2]) -> Self {
        let length = outline.len();
        let corner = |k| Corner {
            before: (k + length - 1) % length,
            after: (k + 1) % length,
            version: 0,
        };
        let mut ring = Self {
            outline,
            corners: (0..length).map(corner).collect(),
            length,
            any_corner: 0,
            queue: VecDeque::with_capacity(length),
            blockers: Blockers::new(outline),
            patience: 4 * length + 2000,
        };
        (0..length).for_each(|corner| ring.refresh(corner));
        ring
    }

    fn triangle(&self, tip: usize) -> [usize; 3] {
        [self.corners[tip].before, tip, self.corners[tip].after]
    }

    fn points(&self, tip: usize) -> [DVec2; 3] {
        self.triangle(tip).map(|corner| self.outline[corner])
    }

    /// Whether the corner repeats a neighbour, or the outline doubles back there. Cutting it off
    /// changes nothing, and shows the true angles of its neighbours.
    fn is_needless(&self, tip: usize) -> bool {
        let [a, b, c] = self.points(tip);
        turn([a, b, c]) == 0.0 && (a - b).dot(c - b) >= 0.0
    }

    fn is_ear(&self, tip: usize) -> bool {
        let points = self.points(tip);
        let intrudes = |corner| self.intrudes(corner, points);
        self.is_needless(tip) || turn(points) > 0.0 && !self.blockers.any_in(points, intrudes)
    }

    /// Whether a corner in or on a triangle spoils it as an ear. One on its two outer sides may
    /// only touch it, from across a slit: it counts if one of its edges leads inward.
    fn intrudes(&self, corner: usize, [a, b, c]: [DVec2; 3]) -> bool {
        let [before, here, after] = self.points(corner);
        let leads_inward = |end: DVec2| {
            let is_within = |[from, to]: [DVec2; 2]| {
                turn([from, to, here]) > 0.0 || turn([from, to, end]) > 0.0
            };
            is_within([a, b]) && is_within([b, c])
        };
        leads_inward(before) || leads_inward(after)
    }

    /// Takes note of a corner's new triangle.
    fn refresh(&mut self, corner: usize) {
        // If a triangle holds any corner, it holds one that is not convex.
        self.blockers.set(corner, turn(self.points(corner)) <= 0.0);
        self.corners[corner].version += 1;
        let entry = (corner, self.corners[corner].version);
        if self.is_needless(corner) {
            self.queue.push_front(entry);
        } else {
            self.queue.push_back(entry);
        }
    }

    fn remove(&mut self, tip: usize) {
        let [before, _, after] = self.triangle(tip);
        self.corners[before].after = after;
        self.corners[after].before = before;
        self.corners[tip].version += 1;
        self.blockers.set(tip, false);
        (self.length, self.any_corner) = (self.length - 1, after);
        self.refresh(before);
        self.refresh(after);
    }

    fn next_ear(&mut self) -> Option<usize> {
        loop {
            let (corner, version) = self.queue.pop_front()?;
            if version == self.corners[corner].version && self.is_ear(corner) {
                return Some(corner);
            }
        }
    }

    /// The corner that does least harm, where the outline touches or crosses itself.
    fn last_resort(&mut self) -> usize {
        let Some(patience) = self.patience.checked_sub(self.length) else {
            return self.corners[self.any_corner].after;
        };
        self.patience = patience;
        let after = |&corner: &usize| Some(self.corners[corner].after);
        let corners = || std::iter::successors(Some(self.any_corner), after).take(self.length);
        (corners().find(|&corner| self.is_ear(corner)))
            .or_else(|| corners().find(|&corner| turn(self.points(corner)) == 0.0))
            .or_else(|| corners().find(|&corner| turn(self.points(corner)) > 0.0))
            .unwrap_or(self.any_corner)
    }
}
