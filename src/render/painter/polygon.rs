//! The polygons being sorted. A polygon that is split stays, as the parent of its halves.

use std::ops::{Index, IndexMut, Range};

use glam::DVec2;

use super::copies;
use super::hidden::Showing;
use super::outline::{self, Linear, Outline};
use super::screen::Screen;
use crate::base::pool;
use crate::render::PrimitiveId;
use crate::render::rules::screen::PixelRect;

const TRIANGLES_IN_A_TASK: usize = 512;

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
    pub farthest: f32,
    pub nearest: f32,
    /// `farthest` of the parts that are still to be painted; infinite once there are none.
    pub farthest_left: f32,
    pub state: State,
    pub face: Face,
    pub outline: Outline,
    /// If it stands for several [`copies`], their places in the list of all.
    pub copies: Range<u32>,
    /// Whether it has been cut from its triangle, other than by clipping.
    pub is_cut: bool,
    parent: Option<Id>,
}

impl Polygon {
    pub fn new(screen: &Screen, face: Face, outline: &[DVec2]) -> Self {
        let [least, greatest] = face.nearness.range(outline);
        let slack = face.slack + f64::from(f32::EPSILON);
        let farthest = ((least * (1.0 - slack)) as f32).clamp(f32::MIN_POSITIVE, f32::MAX);
        Self {
            pixels: screen.pixels_around(outline),
            farthest,
            nearest: (greatest * (1.0 + slack)) as f32,
            farthest_left: farthest,
            state: State::Waiting,
            face,
            outline: Outline::new(outline),
            copies: 0..0,
            is_cut: false,
            parent: None,
        }
    }
}

pub(super) struct Polygons {
    list: Vec<Polygon>,
    /// Each run is in file order.
    copies: Vec<PrimitiveId>,
    /// If this is known, halves that are wholly hidden are not kept.
    pub showing: Option<Showing>,
}

impl Polygons {
    /// What is in view of these triangles, which are in file order. They are numbered farthest
    /// first, and of two as far, the later in the file is behind.
    pub fn by_depth(screen: &Screen, triangles: &[PrimitiveId]) -> Self {
        let parts = pool::map(triangles.chunks(TRIANGLES_IN_A_TASK), |some| {
            screen.polygons(some)
        });
        let mut keys = Vec::with_capacity(parts.iter().map(Vec::len).sum());
        for (first, part) in (0u32..).step_by(TRIANGLES_IN_A_TASK).zip(&parts) {
            // Positive floats sort as their bits do.
            let key = |(place, one): (u32, &Polygon)| {
                u64::from(one.farthest.to_bits()) << 32 | u64::from(!place)
            };
            keys.extend((first..).zip(part).map(key));
        }
        keys.sort_unstable();
        let places = keys.iter().map(|&key| !(key as u32) as usize);
        let polygon =
            |place: usize| parts[place / TRIANGLES_IN_A_TASK][place % TRIANGLES_IN_A_TASK].clone();
        let mut list = places.map(polygon).collect();
        Self {
            copies: copies::merge(screen, &mut list),
            list,
            showing: None,
        }
    }

    pub fn ids(&self) -> Range<Id> {
        0..self.list.len() as Id
    }

    pub fn outline(&self, id: Id) -> &[DVec2] {
        self[id].outline.corners()
    }

    /// The triangles that a polygon stands for, in file order: its own, then any copies.
    pub fn triangles(&self, id: Id) -> &[PrimitiveId] {
        match self[id].copies {
            Range { start, end } if start < end => &self.copies[start as usize..end as usize],
            _ => std::slice::from_ref(&self[id].face.triangle),
        }
    }

    pub fn last_copy(&self, id: Id) -> PrimitiveId {
        let triangles = self.triangles(id);
        triangles[triangles.len() - 1]
    }

    /// A face for each of its [`triangles`](Self::triangles).
    pub fn faces(&self, id: Id) -> impl Iterator<Item = Face> {
        let face = self[id].face;
        (self.triangles(id).iter()).map(move |&triangle| Face { triangle, ..face })
    }

    /// Cuts a polygon along the line where `line` is 0, and returns the halves.
    pub fn split(&mut self, screen: &Screen, id: Id, line: Linear) -> Range<Id> {
        let (first, face, mut half) = (self.ids().end, self[id].face, Vec::new());
        for sign in [-1.0, 1.0] {
            outline::cut(self.outline(id), |p| sign * line.at(p), &mut half);
            // A copy shows nowhere that the earliest does not.
            let shows = |showing: &Showing| showing.is_within(screen, face.triangle, &half);
            if self.showing.as_ref().is_none_or(shows) && screen.has_sample_in(&half) {
                self.list.push(Polygon {
                    copies: self[id].copies.clone(),
                    is_cut: true,
                    parent: Some(id),
                    ..Polygon::new(screen, face, &half)
                });
            }
        }
        self.replace(id, first)
    }

    /// Parts a polygon's earlier copies from its later ones, and returns the halves.
    pub fn split_copies(&mut self, id: Id) -> Range<Id> {
        let (first, Range { start, end }) = (self.ids().end, self[id].copies.clone());
        for copies in [start..start.midpoint(end), start.midpoint(end)..end] {
            let mut half = self[id].clone();
            half.face.triangle = self.copies[copies.start as usize];
            (half.copies, half.parent, half.state) = (copies, Some(id), State::Waiting);
            self.list.push(half);
        }
        self.replace(id, first)
    }

    /// Puts the polygons from `first` on in its place.
    fn replace(&mut self, id: Id, first: Id) -> Range<Id> {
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
                    .fold(f32::INFINITY, f32::min),
                _ => f32::INFINITY,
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
