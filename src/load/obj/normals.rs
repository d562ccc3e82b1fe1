//! Which way faces point, and normals for the corners that have none.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::feed::Kind;
use super::parse::Elements;
use crate::base::memory::{self, OutOfMemory};
use crate::geometry::area_vector;

fn face_vector(elements: &Elements, face: usize) -> DVec3 {
    area_vector(
        elements
            .corners_of(face)
            .map(|corner| elements.position(corner)),
    )
}

/// Reverses each face that is wound against all the normals that it gives. Returns how many.
pub(super) fn turn_faces_to_their_normals(elements: &mut Elements) -> usize {
    let mut turned = 0;
    for run in elements
        .runs
        .iter()
        .filter(|run| run.style.kind == Kind::Face)
    {
        for face in run.elements.clone() {
            let corners = elements.corners_of(face);
            if is_wound_backwards(elements, face) {
                // The first corner stays, so that the face splits as its twin would.
                elements.corner_vertices[corners.clone()][1..].reverse();
                elements.corner_attributes[corners][1..].reverse();
                turned += 1;
            }
        }
    }
    turned
}

fn is_wound_backwards(elements: &Elements, face: usize) -> bool {
    let mut given = (elements.corners_of(face))
        .map(|corner| elements.attributes(corner).normal)
        .filter(|&normal| normal != Vec3::ZERO)
        .peekable();
    given.peek().is_some() && {
        let front = face_vector(elements, face);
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
    vertex: u32,
    corner: u32,
    face: u32,
    normal: Vec3,
}

/// A computed normal for each corner of each face; or nothing, if the file gives them all.
pub(super) fn compute(elements: &Elements, crease_degrees: f32) -> Result<Vec<Vec3>, OutOfMemory> {
    let mut corners =
        (elements.of_kind(Kind::Face)).flat_map(|(face, _)| elements.corners_of(face));
    if corners.all(|corner| elements.attributes(corner).normal != Vec3::ZERO) {
        return Ok(Vec::new());
    }
    let faces = measure_faces(elements)?;
    let mut wedges = wedges_by_vertex(elements)?;
    let smoother = || Smoother {
        elements,
        faces: &faces,
        // The margin keeps rounding from splitting an edge that bends by exactly the crease angle.
        least_cosine: libm::cosf(crease_degrees.clamp(0.0, 180.0).to_radians()) - 1e-6,
        links: Vec::new(),
        leaders: Vec::new(),
        sums: Vec::new(),
    };
    (wedges.par_chunk_by_mut(|a, b| a.vertex == b.vertex))
        .try_for_each_init(smoother, Smoother::smooth_vertex)?;
    let mut normals = memory::filled(Vec3::ZERO, elements.corner_vertices.len())?;
    for wedge in wedges {
        normals[wedge.corner as usize] = wedge.normal;
    }
    Ok(normals)
}

fn measure_faces(elements: &Elements) -> Result<Vec<Face>, OutOfMemory> {
    let mut faces = memory::filled(Face::default(), elements.starts.len() - 1)?;
    for (face, style) in elements.of_kind(Kind::Face) {
        let vector = face_vector(elements, face);
        faces[face] = Face {
            normal: vector.normalize_or_zero().as_vec3(),
            area: vector.length() as f32,
            smoothing_group: style.smoothing_group,
        };
    }
    Ok(faces)
}

/// Every face's corners, with those of each vertex together: a counting sort.
fn wedges_by_vertex(elements: &Elements) -> Result<Vec<Wedge>, OutOfMemory> {
    let faces = || elements.of_kind(Kind::Face).map(|(face, _)| face);
    let mut next_place = memory::filled(0u32, elements.positions.len())?;
    for corner in faces().flat_map(|face| elements.corners_of(face)) {
        next_place[elements.corner_vertices[corner] as usize] += 1;
    }
    let mut total = 0;
    for count in &mut next_place {
        total += std::mem::replace(count, total);
    }
    let mut wedges = memory::filled(Wedge::default(), total as usize)?;
    for face in faces() {
        for corner in elements.corners_of(face) {
            let vertex = elements.corner_vertices[corner];
            let place = &mut next_place[vertex as usize];
            wedges[*place as usize] = Wedge {
                vertex,
                corner: corner as u32,
                face: face as u32,
                normal: Vec3::ZERO,
            };
            *place += 1;
        }
    }
    Ok(wedges)
}

/// Sorts the wedges round one vertex into sets that share a normal. Only neighbours are compared,
/// never all pairs, so a vertex may have any number of faces.
struct Smoother<'a> {
    elements: &'a Elements,
    faces: &'a [Face],
    least_cosine: f32,
    /// What may join a wedge to others (a smoothing group, or an edge's far vertex), and the wedge.
    links: Vec<(u32, u32)>,
    /// A union-find forest over the wedges.
    leaders: Vec<u32>,
    sums: Vec<DVec3>,
}

impl Smoother<'_> {
    fn smooth_vertex(&mut self, wedges: &mut [Wedge]) -> Result<(), OutOfMemory> {
        self.reset(wedges.len())?;
        for (index, wedge) in (0..).zip(&*wedges) {
            self.add_wedge(index, wedge);
        }
        self.join_linked(wedges);
        for index in 0..wedges.len() {
            let leader = find_leader(&mut self.leaders, index as u32) as usize;
            if leader != index {
                let share = self.sums[index];
                self.sums[leader] += share;
            }
        }
        for (index, wedge) in (0..).zip(wedges) {
            let own = self.faces[wedge.face as usize].normal;
            let sum = self.sums[find_leader(&mut self.leaders, index) as usize];
            // Faces back to back in one smoothing group cancel out, or outvote one another.
            let shared = sum.normalize_or_zero().as_vec3();
            wedge.normal = match own {
                _ if shared.dot(own) > 0.0 => shared,
                Vec3::ZERO => Vec3::Z,
                own => own,
            };
        }
        Ok(())
    }

    fn reset(&mut self, wedges: usize) -> Result<(), OutOfMemory> {
        self.links.clear();
        self.leaders.clear();
        self.sums.clear();
        self.links.try_reserve(2 * wedges)?;
        self.leaders.try_reserve(wedges)?;
        Ok(self.sums.try_reserve(wedges)?)
    }

    fn add_wedge(&mut self, index: u32, wedge: &Wedge) {
        let (elements, face) = (self.elements, self.faces[wedge.face as usize]);
        let (corner, corners) = (
            wedge.corner as usize,
            elements.corners_of(wedge.face as usize),
        );
        let before = if corner == corners.start {
            corners.end
        } else {
            corner
        } - 1;
        let after = if corner + 1 == corners.end {
            corners.start
        } else {
            corner + 1
        };
        self.leaders.push(index);
        if elements.has_smoothing_groups && face.smoothing_group == 0 {
            // No share: the wedge takes its face's normal exactly, so flat neighbours share vertices.
            return self.sums.push(DVec3::ZERO);
        }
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
                    let [a, b] = [wedge, other].map(|w| find_leader(&mut self.leaders, w));
                    self.leaders[a.max(b) as usize] = a.min(b);
                }
            }
        }
    }
}

fn find_leader(leaders: &mut [u32], mut wedge: u32) -> u32 {
    while leaders[wedge as usize] != wedge {
        leaders[wedge as usize] = leaders[leaders[wedge as usize] as usize];
        wedge = leaders[wedge as usize];
    }
    wedge
}
