//! Which way faces point, and normals for the corners that have none.

use std::ops::Range;

use glam::{DVec3, Vec3};

use super::buckets::Buckets;
use super::elements::{Attribute, Elements, Kind, NONE};
use super::sets::Sets;
use super::{batches, tabulate};
use crate::base::memory::{self, OutOfMemory};
use crate::base::pool;

/// Reverses each face that is wound against all the normals that it gives. Returns how many.
/// A one-sided face must keep its winding, so there the normals are reversed instead.
pub(super) fn turn_faces_to_their_normals(elements: &mut Elements) -> Result<usize, OutOfMemory> {
    let normals = elements.normals.values.len();
    if normals == 0 {
        return Ok(0);
    }
    let is_backwards = tabulate(elements.ends.len(), |k| is_wound_backwards(elements, k))?;
    let (runs, mut turned) = (std::mem::take(&mut elements.runs), 0);
    for run in runs.iter().filter(|run| run.style.kind == Kind::Face) {
        for face in run.elements.clone().filter(|&face| is_backwards[face]) {
            let corners = elements.corners_of(face);
            if run.style.one_sided {
                reverse_normals(elements, corners, normals)?;
                continue;
            }
            for list in elements.corner_lists() {
                // The first corner stays, so that the face splits as its twin would.
                list[corners.start + 1..corners.end].reverse();
            }
            turned += 1;
        }
    }
    elements.runs = runs;
    Ok(turned)
}

/// Has the corners cite reversed copies, which follow the `given` normals of the file.
fn reverse_normals(
    elements: &mut Elements,
    corners: Range<usize>,
    given: usize,
) -> Result<(), OutOfMemory> {
    let Attribute { values, of_corners } = &mut elements.normals;
    if values.len() == given {
        if of_corners.is_empty() {
            *of_corners = memory::copy(&elements.corner_vertices)?;
        }
        // An index that was out of range must stay so.
        of_corners
            .iter_mut()
            .filter(|index| **index as usize >= given)
            .for_each(|index| *index = NONE);
        values.try_reserve_exact(given)?;
        values.extend_from_within(..);
        values[given..]
            .iter_mut()
            .for_each(|normal| *normal = -*normal);
    }
    for index in &mut of_corners[corners] {
        *index = index.saturating_add(given as u32);
    }
    Ok(())
}

#[inline]
fn is_wound_backwards(elements: &Elements, face: usize) -> bool {
    let (front, corners) = (elements.face_vector(face), elements.corners_of(face));
    // The first corner nearly always settles it.
    if elements.normal(corners.start).as_dvec3().dot(front) > 0.0 {
        return false;
    }
    let normals = corners.map(|corner| elements.normal(corner));
    let mut given = normals.filter(|&normal| normal != Vec3::ZERO).peekable();
    given.peek().is_some() && given.all(|normal| normal.as_dvec3().dot(front) < 0.0)
}

#[derive(Clone, Copy, Default, bytemuck::Zeroable)]
struct Face {
    /// Of unit length, or zero if the face has no area.
    normal: Vec3,
    area: f32,
    smoothing_group: u32,
    one_sided: bool,
}

#[derive(Clone, Copy, Default)]
struct FaceCorner {
    corner: u32,
    face: u32,
}

/// A face's corner, as the vertex there sees it.
struct Wedge {
    face: Face,
    /// The vertices before it and after it in the face, and the vectors to them.
    neighbours: [u32; 2],
    edges: [Vec3; 2],
}

impl Wedge {
    #[inline]
    fn new(FaceCorner { corner, face }: FaceCorner, elements: &Elements, faces: &[Face]) -> Self {
        let (corner, corners) = (corner as usize, elements.corners_of(face as usize));
        let (first, last) = (corners.start, corners.end - 1);
        let before = if corner == first { last } else { corner - 1 };
        let after = if corner == last { first } else { corner + 1 };
        let edge = |end| elements.position(end) - elements.position(corner);
        Self {
            face: faces[face as usize],
            neighbours: [
                elements.corner_vertices[before],
                elements.corner_vertices[after],
            ],
            edges: [edge(before), edge(after)],
        }
    }
}

/// Gives a computed normal to each corner of a face that has none.
pub(super) fn fill_in(elements: &mut Elements, crease_degrees: f32) -> Result<(), OutOfMemory> {
    let lacks_one =
        |(face, _)| (elements.corners_of(face)).any(|k| elements.normal(k) == Vec3::ZERO);
    if !elements.of_kind(Kind::Face).any(lacks_one) {
        return Ok(());
    }
    let mut normals = compute(elements, crease_degrees)?;
    if elements.normals.values.is_empty() {
        // With one normal at each vertex, corners need no indices of their own.
        if normals.values.len() == elements.positions.len() && elements.has_only_faces() {
            normals.of_corners = Vec::new();
        }
    } else {
        let (given, first) = (&elements.normals, normals.values.len() as u32);
        normals.values.try_reserve_exact(given.values.len())?;
        normals.values.extend(&given.values);
        for (corner, vertex) in elements.corner_vertices.iter().enumerate() {
            if elements.normal(corner) != Vec3::ZERO {
                normals.of_corners[corner] = first + given.of_corners.get(corner).unwrap_or(vertex);
            }
        }
    }
    elements.normals = normals;
    Ok(())
}

/// A normal for each corner of each face. The values go vertex by vertex, at least one for each.
fn compute(elements: &Elements, crease_degrees: f32) -> Result<Attribute<Vec3>, OutOfMemory> {
    let faces = measure_faces(elements)?;
    let by_vertex = Buckets::new(elements.positions.len(), || {
        elements.of_kind(Kind::Face).flat_map(|(face, _)| {
            elements.corners_of(face).map(move |corner| {
                let (vertex, corner, face) =
                    (elements.corner_vertices[corner], corner as u32, face as u32);
                (vertex, FaceCorner { corner, face })
            })
        })
    })?;
    let smoothed = pool::map(batches(elements.positions.len()), |vertices| {
        let mut smoother = Smoother {
            has_smoothing_groups: elements.has_smoothing_groups,
            // The margin keeps rounding from splitting an edge that bends by exactly the crease angle.
            least_cosine: libm::cosf(crease_degrees.clamp(0.0, 180.0).to_radians()) - 1e-6,
            has_two_sides: false,
            links: Vec::new(),
            sets: Sets::default(),
            sums: Vec::new(),
            normals: Vec::new(),
            of_wedges: Vec::new(),
        };
        // Fetched in a loop of their own, the wedges' cache misses overlap.
        let all = by_vertex.range(vertices.start).start..by_vertex.range(vertices.end - 1).end;
        let wedges = by_vertex.items[all]
            .iter()
            .map(|&corner| Wedge::new(corner, elements, &faces));
        let wedges = memory::collect(wedges)?;
        let mut rest = &wedges[..];
        for vertex in vertices {
            let own;
            (own, rest) = rest.split_at(by_vertex.range(vertex).len());
            smoother.smooth_vertex(own)?;
        }
        Ok::<_, OutOfMemory>((smoother.normals, smoother.of_wedges))
    });
    drop(faces);

    let count = smoothed.iter().flatten().map(|(normals, _)| normals.len());
    let mut values = memory::with_capacity(count.sum())?;
    let mut of_corners = memory::filled(NONE, elements.corner_vertices.len())?;
    let mut corners = by_vertex.items.iter();
    for batch in smoothed {
        let (normals, of_wedges) = batch?;
        for (index, FaceCorner { corner, .. }) in of_wedges.iter().zip(&mut corners) {
            of_corners[*corner as usize] = values.len() as u32 + index;
        }
        values.extend(normals);
    }
    Ok(Attribute { values, of_corners })
}

fn measure_faces(elements: &Elements) -> Result<Vec<Face>, OutOfMemory> {
    let mut faces = tabulate(elements.ends.len(), |face| {
        let vector = elements.face_vector(face);
        Face {
            normal: vector.normalize_or_zero().as_vec3(),
            area: vector.length() as f32,
            ..Face::default()
        }
    })?;
    for (face, style) in elements.of_kind(Kind::Face) {
        (faces[face].smoothing_group, faces[face].one_sided) =
            (style.smoothing_group, style.one_sided);
    }
    Ok(faces)
}

/// What may join a wedge to others.
#[derive(Clone, Copy)]
struct Link {
    /// A smoothing group, or the far vertex of an edge.
    through: u32,
    wedge: u32,
    /// Whether that edge leaves the vertex, in the face's winding.
    is_outgoing: bool,
}

/// Sorts the wedges round a vertex into sets that share a normal. Only neighbours are compared,
/// never all pairs, so a vertex may have any number of faces.
struct Smoother {
    has_smoothing_groups: bool,
    least_cosine: f32,
    /// Whether a face here is one of a pair back to back, whose sides must be smoothed apart.
    has_two_sides: bool,
    links: Vec<Link>,
    sets: Sets,
    sums: Vec<DVec3>,
    /// The results so far, and for each wedge the index of its own.
    normals: Vec<Vec3>,
    of_wedges: Vec<u32>,
}

impl Smoother {
    fn smooth_vertex(&mut self, wedges: &[Wedge]) -> Result<(), OutOfMemory> {
        self.reset(wedges.len())?;
        self.has_two_sides = wedges.iter().any(|wedge| wedge.face.one_sided);
        for (index, wedge) in (0..).zip(wedges) {
            self.add_wedge(index, wedge);
        }
        self.join_linked(wedges);
        for index in 0..wedges.len() {
            let leader = self.sets.leader(index as u32) as usize;
            if leader != index {
                let share = self.sums[index];
                self.sums[leader] += share;
            }
        }
        let (first_normal, first_wedge) = (self.normals.len(), self.of_wedges.len());
        for (index, wedge) in wedges.iter().enumerate() {
            let leader = self.sets.leader(index as u32) as usize;
            if leader == index {
                self.sums[leader] = self.sums[leader].normalize_or_zero();
            }
            // Faces back to back in one smoothing group cancel out, or outvote one another.
            let shared = self.sums[leader].as_vec3();
            let normal = match wedge.face.normal {
                own if shared.dot(own) > 0.0 => shared,
                Vec3::ZERO => Vec3::Z,
                own => own,
            };
            let of_leader = self.of_wedges.get(first_wedge + leader).copied();
            let known = of_leader.filter(|&known| self.normals[known as usize] == normal);
            (self.of_wedges).push(known.unwrap_or(self.normals.len() as u32));
            self.normals.extend(known.is_none().then_some(normal));
        }
        if self.normals.len() == first_normal {
            self.normals.push(Vec3::ZERO);
        }
        Ok(())
    }

    fn reset(&mut self, wedges: usize) -> Result<(), OutOfMemory> {
        self.links.clear();
        self.sums.clear();
        self.links.try_reserve(2 * wedges)?;
        self.sums.try_reserve(wedges)?;
        self.normals.try_reserve(wedges + 1)?;
        self.of_wedges.try_reserve(wedges)?;
        self.sets.reset(wedges)
    }

    fn add_wedge(&mut self, index: u32, wedge: &Wedge) {
        let Wedge {
            face,
            neighbours: [before, after],
            edges: [a, b],
        } = *wedge;
        if self.has_smoothing_groups && face.smoothing_group == 0 {
            // No share: the wedge takes its face's normal exactly, so flat neighbours share vertices.
            return self.sums.push(DVec3::ZERO);
        }
        // Weighting by angle makes the result independent of how a surface was cut into faces, and
        // weighting by area keeps a sliver's unreliable normal from counting for much.
        let angle = libm::atan2f(a.cross(b).length(), a.dot(b));
        self.sums
            .push(face.normal.as_dvec3() * f64::from(angle * face.area));
        let link = |through, is_outgoing| Link {
            through,
            wedge: index,
            is_outgoing,
        };
        if self.has_smoothing_groups && !self.has_two_sides {
            self.links.push(link(face.smoothing_group, false));
        } else if face.normal != Vec3::ZERO {
            (self.links).extend([link(before, false), link(after, true)]);
        }
    }

    fn join_linked(&mut self, wedges: &[Wedge]) {
        // An edge seldom has over two faces; where it has many, each looks only this far.
        const REACH: usize = 4;
        let face = |link: &Link| wedges[link.wedge as usize].face;
        self.links
            .sort_unstable_by_key(|link| u64::from(link.through) << 32 | u64::from(link.wedge));
        for (place, link) in self.links.iter().enumerate() {
            let later = self.links[place + 1..].iter().take(REACH);
            for other in later.take_while(|other| other.through == link.through) {
                let (ours, theirs) = (face(link), face(other));
                let cosine = ours.normal.dot(theirs.normal);
                let is_smooth = if self.has_smoothing_groups {
                    ours.smoothing_group == theirs.smoothing_group
                } else {
                    cosine >= self.least_cosine
                };
                // A neighbour on the same side runs along the edge the other way. So does the
                // face's own back, but that points the other way too.
                let is_same_side = link.is_outgoing != other.is_outgoing && cosine > -0.9;
                if is_smooth && (is_same_side || !self.has_two_sides) {
                    self.sets.join(link.wedge, other.wedge);
                }
            }
        }
    }
}
