//! Which way faces point, and normals for the corners that have none.

use glam::{DVec3, Vec3};

use super::buckets::Buckets;
use super::elements::{Attribute, Elements, Kind, NONE};
use super::sets::Sets;
use super::{batches, tabulate};
use crate::base::memory::{self, OutOfMemory};
use crate::base::pool;

/// Reverses each face that is wound against all the normals that it gives. Returns how many.
pub(super) fn turn_faces_to_their_normals(elements: &mut Elements) -> Result<usize, OutOfMemory> {
    if elements.normals.values.is_empty() {
        return Ok(0);
    }
    let mut to_turn = tabulate(elements.ends.len(), |k| is_wound_backwards(elements, k))?;
    for run in (elements.runs.iter()).filter(|run| run.style.kind != Kind::Face) {
        to_turn[run.elements.clone()].fill(false);
    }
    let mut turned = 0;
    for face in (0..to_turn.len()).filter(|&face| to_turn[face]) {
        let corners = elements.corners_of(face);
        for list in elements.corner_lists() {
            // The first corner stays, so that the face splits as its twin would.
            list[corners.start + 1..corners.end].reverse();
        }
        turned += 1;
    }
    Ok(turned)
}

fn is_wound_backwards(elements: &Elements, face: usize) -> bool {
    let mut given = (elements.corners_of(face))
        .map(|corner| elements.normal(corner))
        .filter(|&normal| normal != Vec3::ZERO)
        .peekable();
    given.peek().is_some() && {
        let front = elements.face_vector(face);
        given.all(|normal| normal.as_dvec3().dot(front) < 0.0)
    }
}

#[derive(Clone, Copy, Default)]
struct Face {
    /// Of unit length, or zero if the face has no area.
    normal: Vec3,
    area: f32,
    smoothing_group: u32,
}

/// A face's corner, as the vertex there sees it.
#[derive(Clone, Copy, Default)]
struct Wedge {
    corner: u32,
    face: u32,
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
    let wedges = Buckets::new(elements.positions.len(), || {
        elements.of_kind(Kind::Face).flat_map(|(face, _)| {
            elements.corners_of(face).map(move |corner| {
                let (vertex, corner, face) =
                    (elements.corner_vertices[corner], corner as u32, face as u32);
                (vertex, Wedge { corner, face })
            })
        })
    })?;
    let smoothed = pool::map(batches(elements.positions.len()), |vertices| {
        let mut smoother = Smoother {
            elements,
            faces: &faces,
            // The margin keeps rounding from splitting an edge that bends by exactly the crease angle.
            least_cosine: libm::cosf(crease_degrees.clamp(0.0, 180.0).to_radians()) - 1e-6,
            links: Vec::new(),
            sets: Sets::default(),
            sums: Vec::new(),
            normals: Vec::new(),
            of_wedges: Vec::new(),
        };
        for vertex in vertices {
            smoother.smooth_vertex(&wedges.items[wedges.range(vertex)])?;
        }
        Ok::<_, OutOfMemory>((smoother.normals, smoother.of_wedges))
    });
    drop(faces);

    let count = smoothed.iter().flatten().map(|(normals, _)| normals.len());
    let mut values = memory::with_capacity(count.sum())?;
    let mut of_corners = memory::filled(NONE, elements.corner_vertices.len())?;
    let mut wedges = wedges.items.iter();
    for batch in smoothed {
        let (normals, of_wedges) = batch?;
        for (index, wedge) in of_wedges.iter().zip(&mut wedges) {
            of_corners[wedge.corner as usize] = values.len() as u32 + index;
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
            smoothing_group: 0,
        }
    })?;
    for (face, style) in elements.of_kind(Kind::Face) {
        faces[face].smoothing_group = style.smoothing_group;
    }
    Ok(faces)
}

/// Sorts the wedges round a vertex into sets that share a normal. Only neighbours are compared,
/// never all pairs, so a vertex may have any number of faces.
struct Smoother<'a> {
    elements: &'a Elements,
    faces: &'a [Face],
    least_cosine: f32,
    /// What may join a wedge to others (a smoothing group, or an edge's far vertex), and the wedge.
    links: Vec<(u32, u32)>,
    sets: Sets,
    sums: Vec<DVec3>,
    /// The results so far, and for each wedge the index of its own.
    normals: Vec<Vec3>,
    of_wedges: Vec<u32>,
}

impl Smoother<'_> {
    fn smooth_vertex(&mut self, wedges: &[Wedge]) -> Result<(), OutOfMemory> {
        self.reset(wedges.len())?;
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
            let normal = match self.faces[wedge.face as usize].normal {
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
        let (elements, face) = (self.elements, self.faces[wedge.face as usize]);
        if elements.has_smoothing_groups && face.smoothing_group == 0 {
            // No share: the wedge takes its face's normal exactly, so flat neighbours share vertices.
            return self.sums.push(DVec3::ZERO);
        }
        let corner = wedge.corner as usize;
        let corners = elements.corners_of(wedge.face as usize);
        let (first, last) = (corners.start, corners.end - 1);
        let before = if corner == first { last } else { corner - 1 };
        let after = if corner == last { first } else { corner + 1 };
        // Weighting by angle makes the result independent of how a surface was cut into faces, and
        // weighting by area keeps a sliver's unreliable normal from counting for much.
        let [a, b] = [before, after].map(|end| elements.position(end) - elements.position(corner));
        let angle = libm::atan2f(a.cross(b).length(), a.dot(b));
        self.sums
            .push(face.normal.as_dvec3() * f64::from(angle * face.area));
        if elements.has_smoothing_groups {
            self.links.push((face.smoothing_group, index));
        } else if face.normal != Vec3::ZERO {
            self.links
                .extend([before, after].map(|end| (elements.corner_vertices[end], index)));
        }
    }

    fn join_linked(&mut self, wedges: &[Wedge]) {
        // An edge seldom has over two faces; where it has many, each looks only this far.
        const REACH: usize = 4;
        let normal = |wedge: u32| self.faces[wedges[wedge as usize].face as usize].normal;
        self.links.sort_unstable();
        for (place, &(link, wedge)) in self.links.iter().enumerate() {
            let later = self.links[place + 1..].iter().take(REACH);
            for &(_, other) in later.take_while(|&&(other_link, _)| other_link == link) {
                if self.elements.has_smoothing_groups
                    || normal(wedge).dot(normal(other)) >= self.least_cosine
                {
                    self.sets.join(wedge, other);
                }
            }
        }
    }
}
