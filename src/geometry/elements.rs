//! A mesh as files have it: polygons, polylines and points whose corners cite shared lists.

use std::ops::Range;

use glam::{DVec3, Vec2, Vec3};

use super::{area_vector, tabulate};
use crate::base::memory::{self, OutOfMemory};
use crate::scene::Placement;

/// An index that cites nothing.
pub(crate) const NONE: u32 = u32::MAX;

/// What an *element*, a list of corners, draws.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Kind {
    #[default]
    Face,
    Polyline,
    Points,
}

impl Kind {
    /// How many triangles, segments or points an element of this many corners makes.
    pub fn primitives(self, corners: usize) -> usize {
        corners.saturating_sub(self.spare_corners())
    }

    /// How many more corners than primitives an element has.
    fn spare_corners(self) -> usize {
        match self {
            Self::Face => 2,
            Self::Polyline => 1,
            Self::Points => 0,
        }
    }
}

/// All that an element has besides its corners.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Style {
    pub kind: Kind,
    pub material: u32,
    /// 0 is flat. It counts only with [`Elements::has_smoothing_groups`].
    pub smoothing_group: u32,
    /// An index into [`Elements::part_names`], if there are any.
    pub part: u32,
    /// Whether the face shows only its front, whatever its material says.
    pub one_sided: bool,
}

/// Consecutive elements of one style.
pub(crate) struct Run {
    pub style: Style,
    pub elements: Range<usize>,
}

/// Something that corners may have besides a position.
#[derive(Default)]
pub(crate) struct Attribute<T> {
    pub values: Vec<T>,
    /// For each corner, an index into `values`. If this is empty, a corner's vertex is its index.
    /// An index out of range means that the corner has no value.
    pub of_corners: Vec<u32>,
}

impl<T: Copy> Attribute<T> {
    pub fn of_vertices(values: Vec<T>) -> Self {
        let of_corners = Vec::new();
        Self { values, of_corners }
    }

    pub fn get(&self, corner: usize, vertex: u32) -> Option<T> {
        let index = self.of_corners.get(corner).unwrap_or(&vertex);
        self.values.get(*index as usize).copied()
    }
}

/// Faces, polylines and points, in the file's order. Fill in the corners and the attributes, then
/// call [`place`](Self::place) and [`assemble`](Self::assemble).
#[derive(Default)]
pub(crate) struct Elements {
    /// For each corner, the index of its vertex.
    pub corner_vertices: Vec<u32>,
    /// For each element, one past its last corner.
    pub ends: Vec<u32>,
    pub runs: Vec<Run>,
    /// All finite.
    pub uvs: Attribute<Vec2>,
    /// Of unit length, or zero where one is to be computed.
    pub normals: Attribute<Vec3>,
    /// Linear light. A corner with none is white.
    pub colours: Attribute<Vec3>,
    /// Whether smoothing groups decide where computed normals are smooth, not the crease angle.
    pub has_smoothing_groups: bool,
    pub part_names: Vec<String>,
    /// A reader's word that doubled faces would make no difference, which saves looking for them.
    pub sides_look_alike: bool,
    /// Whether the format says that winding alone decides a face's front, whatever its normals are.
    pub keeps_winding: bool,

    /// For each vertex, in scene space.
    pub(super) positions: Vec<Vec3>,
    pub(super) placement: Placement,
    pub(super) bounds: [DVec3; 2],
    pub(super) uses_every_vertex: bool,
}

impl Elements {
    /// Makes an element of the corners since the last one. They must be enough to draw something.
    #[inline]
    pub fn end_element(&mut self, style: Style) -> Result<(), OutOfMemory> {
        let end = u32::try_from(self.corner_vertices.len()).map_err(|_| OutOfMemory)?;
        memory::push(&mut self.ends, end)?;
        self.end_run(style)
    }

    /// Gives a style to all the elements that have none yet.
    pub fn end_run(&mut self, style: Style) -> Result<(), OutOfMemory> {
        self.end_run_at(self.ends.len(), style)
    }

    /// Gives each element the style that `new` makes of its number and its old one.
    pub fn restyle(
        &mut self,
        mut new: impl FnMut(usize, Style) -> Style,
    ) -> Result<(), OutOfMemory> {
        for run in std::mem::take(&mut self.runs) {
            for element in run.elements {
                self.end_run_at(element + 1, new(element, run.style))?;
            }
        }
        Ok(())
    }

    #[inline]
    fn end_run_at(&mut self, end: usize, style: Style) -> Result<(), OutOfMemory> {
        let elements = self.runs.last().map_or(0, |run| run.elements.end)..end;
        match self.runs.last_mut() {
            _ if elements.is_empty() => {}
            Some(run) if run.style == style => run.elements.end = elements.end,
            _ => memory::push(&mut self.runs, Run { style, elements })?,
        }
        Ok(())
    }

    /// Adds a point at each of so many vertices. No attribute may have indices of its own.
    pub fn add_point_cloud(&mut self, vertices: u32, style: Style) -> Result<(), OutOfMemory> {
        if vertices == 0 {
            return Ok(());
        }
        self.corner_vertices.try_reserve_exact(vertices as usize)?;
        self.corner_vertices.extend(0..vertices);
        let kind = Kind::Points;
        self.end_element(Style { kind, ..style })
    }

    /// Takes the vertices' positions in the file's coordinates, and recentres them before narrowing.
    /// Whatever cites a vertex that is out of range or not finite is left out.
    pub fn place(
        &mut self,
        vertices: usize,
        position: impl Fn(usize) -> DVec3 + Sync,
    ) -> Result<(), OutOfMemory> {
        let mut is_used = memory::filled(false, vertices)?;
        let mut is_sound = true;
        for &vertex in &self.corner_vertices {
            match is_used.get_mut(vertex as usize) {
                Some(is_used) => *is_used = true,
                None => is_sound = false,
            }
        }
        let [mut min, mut max] = [DVec3::INFINITY, DVec3::NEG_INFINITY];
        for position in (0..vertices).filter(|&k| is_used[k]).map(&position) {
            is_sound &= position.is_finite();
            (min, max) = (min.min(position), max.max(position));
        }
        if !is_sound {
            let is_usable = |vertex: usize| vertex < vertices && position(vertex).is_finite();
            self.retain_vertices(is_usable)?;
            return self.place(vertices, position);
        }
        self.uses_every_vertex = !is_used.contains(&false);
        (self.bounds, self.placement) = ([min, max], Placement::of_bounds(min, max));
        self.positions = tabulate(vertices, |k| self.placement.to_scene(position(k)))?;
        Ok(())
    }

    /// Leaves out the faces, segments and points that use any other vertex.
    fn retain_vertices(&mut self, is_usable: impl Fn(usize) -> bool) -> Result<(), OutOfMemory> {
        // Its corners are the numbers of ours.
        let mut kept = Self::default();
        for run in &self.runs {
            for corners in run.elements.clone().map(|element| self.corners_of(element)) {
                let mut start = corners.start;
                let vertices = &self.corner_vertices[corners];
                for piece in vertices.split(|&vertex| !is_usable(vertex as usize)) {
                    let is_drawn = match run.style.kind {
                        Kind::Face => piece.len() == vertices.len(),
                        kind => kind.primitives(piece.len()) > 0,
                    };
                    if is_drawn {
                        kept.corner_vertices.try_reserve(piece.len())?;
                        (kept.corner_vertices).extend((start as u32..).take(piece.len()));
                        kept.end_element(run.style)?;
                    }
                    start += piece.len() + 1;
                }
            }
        }
        for indices in self.corner_lists() {
            let of_kept = kept.corner_vertices.iter().map(|&k| indices[k as usize]);
            *indices = memory::collect(of_kept)?;
        }
        (self.ends, self.runs) = (kept.ends, kept.runs);
        Ok(())
    }

    /// The lists that have an index for each corner.
    pub(super) fn corner_lists(&mut self) -> impl Iterator<Item = &mut Vec<u32>> {
        let lists = [
            &mut self.corner_vertices,
            &mut self.uvs.of_corners,
            &mut self.normals.of_corners,
            &mut self.colours.of_corners,
        ];
        lists.into_iter().filter(|list| !list.is_empty())
    }

    #[inline]
    pub fn corners_of(&self, element: usize) -> Range<usize> {
        let start = element.checked_sub(1).map_or(0, |before| self.ends[before]);
        start as usize..self.ends[element] as usize
    }

    /// The number and the style of each element of this kind.
    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = (usize, Style)> {
        (self.runs.iter())
            .filter(move |run| run.style.kind == kind)
            .flat_map(|run| run.elements.clone().map(|element| (element, run.style)))
    }

    /// How many triangles, segments or points there are.
    pub fn primitives(&self, kind: Kind) -> usize {
        let runs = self.runs.iter().filter(|run| run.style.kind == kind);
        runs.map(|run| self.primitives_of(run)).sum()
    }

    pub(super) fn primitives_of(&self, run: &Run) -> usize {
        let Range { start, end } = run.elements;
        let corners = self.corners_of(end - 1).end - self.corners_of(start).start;
        corners - run.elements.len() * run.style.kind.spare_corners()
    }

    pub(super) fn has_only_faces(&self) -> bool {
        self.runs.iter().all(|run| run.style.kind == Kind::Face)
    }

    pub(super) fn position(&self, corner: usize) -> Vec3 {
        self.positions[self.corner_vertices[corner] as usize]
    }

    /// Zero if the corner has none.
    #[inline]
    pub(super) fn normal(&self, corner: usize) -> Vec3 {
        (self.normals.get(corner, self.corner_vertices[corner])).unwrap_or_default()
    }

    /// The face's [`area_vector`].
    #[inline(always)]
    pub(super) fn face_vector(&self, face: usize) -> DVec3 {
        let position = |&vertex: &u32| self.positions[vertex as usize];
        match &self.corner_vertices[self.corners_of(face)] {
            // With no loop, the processor can wait for several triangles' vertices at once.
            [a, b, c] => {
                let first = position(a).as_dvec3();
                (position(b).as_dvec3() - first).cross(position(c).as_dvec3() - first)
            }
            vertices => area_vector(vertices.iter().map(position)),
        }
    }
}
