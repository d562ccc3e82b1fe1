//! The polygons being sorted. A polygon that is split stays, as the parent of its halves.

use std::ops::{Index, IndexMut, Range};

use glam::DVec2;

use super::hidden::Showing;
use super::outline::{self, Linear};
use super::screen::Screen;
use crate::render::PrimitiveId;
use crate::render::rules::screen::PixelRect;

/// A polygon's index.
pub(super) type Id = u32;

/// How far the sort has got with a polygon.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum State {
    Waiting,
    /// Being tested, or held up by one that is: Newell's "mark".
    Held,
    Painted,
    /// Replaced by those of its halves that hold a sample.
    Split(Range<Id>),
}

/// The plane of a triangle, which all its parts share.
#[derive(Clone, Copy, Debug)]
pub(super) struct Face {
    pub triangle: PrimitiveId,
    /// A depth that is positive, linear on the screen, and grows toward the eye.
    pub nearness: Linear,
    /// The fraction of its nearness that may be due to the rounding of the model's coordinates.
    pub slack: f64,
}

/// What is in view of a triangle, or a convex part of that.
#[derive(Clone, Debug)]
pub(super) struct Polygon {
    /// The x and y extents: the pixels in which it may cover a sample.
    pub pixels: PixelRect,
    /// The depth extent, as nearness.
    pub farthest: f64,
    pub nearest: f64,
    /// `farthest` of the parts that are still to be painted; infinite once there are none.
    pub farthest_left: f64,
    pub state: State,
    pub face: Face,
    pub parent: Option<Id>,
    corners: Range<usize>,
}

#[derive(Default)]
pub(super) struct Polygons {
    list: Vec<Polygon>,
    corners: Vec<DVec2>,
    /// If this is known, halves that are wholly hidden are not kept.
    pub showing: Option<Showing>,
}

impl Polygons {
    pub fn ids(&self) -> Range<Id> {
        0..self.list.len() as Id
    }

    pub fn outline(&self, id: Id) -> &[DVec2] {
        &self.corners[self[id].corners.clone()]
    }

    /// Adds a polygon, unless it falls between the samples.
    pub fn add(&mut self, screen: &Screen, face: Face, outline: &[DVec2], parent: Option<Id>) {
        if !screen.has_sample_in(outline) {
            return;
        }
        let [least, greatest] = face.nearness.range(outline);
        let farthest = least * (1.0 - face.slack);
        let start = self.corners.len();
        self.corners.extend_from_slice(outline);
        self.list.push(Polygon {
            pixels: screen.pixels_around(outline),
            farthest,
            nearest: greatest * (1.0 + face.slack),
            farthest_left: farthest,
            state: State::Waiting,
            face,
            parent,
            corners: start..self.corners.len(),
        });
    }

    /// Renumbers the polygons, farthest first. Of two as far, the later in the file is behind.
    pub fn sort_by_depth(&mut self) {
        let mut keys: Vec<_> = self.ids().map(|id| (self[id].farthest, id)).collect();
        keys.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        self.list = keys.iter().map(|&(_, id)| self[id].clone()).collect();
    }

    /// Cuts a polygon along the line where `line` is 0, and returns the halves.
    pub fn split(&mut self, screen: &Screen, id: Id, line: Linear) -> Range<Id> {
        let first = self.ids().end;
        let mut half = Vec::new();
        for sign in [-1.0, 1.0] {
            outline::cut(self.outline(id), |p| sign * line.at(p), &mut half);
            let face = self[id].face;
            let shows = |showing: &Showing| showing.is_within(screen, face.triangle, &half);
            if self.showing.as_ref().is_none_or(shows) {
                self.add(screen, face, &half, Some(id));
            }
        }
        let halves = first..self.ids().end;
        self.retire(id, State::Split(halves.clone()));
        halves
    }

    /// Marks a polygon as painted or split, and brings `farthest_left` up to date in it and in
    /// those that it was cut from.
    pub fn retire(&mut self, id: Id, state: State) {
        self[id].state = state;
        let mut next = Some(id);
        while let Some(id) = next {
            self[id].farthest_left = match &self[id].state {
                State::Split(halves) => (halves.clone())
                    .map(|half| self[half].farthest_left)
                    .fold(f64::INFINITY, f64::min),
                _ => f64::INFINITY,
            };
            next = self[id].parent;
        }
    }
}

impl Index<Id> for Polygons {
    type Output = Polygon;

    fn index(&self, id: Id) -> &Polygon {
        &self.list[id as usize]
    }
}

impl IndexMut<Id> for Polygons {
    fn index_mut(&mut self, id: Id) -> &mut Polygon {
        &mut self.list[id as usize]
    }
}
