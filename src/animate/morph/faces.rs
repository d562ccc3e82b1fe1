//! Which corner of one mesh is which of another.
//!
//! Two files with the same faces need not give the same scene: a concave face is cut into other
//! triangles than a convex one, and a vertex is doubled wherever its normals differ. So the
//! matching goes by the files' own polygons and vertex numbers.

use std::collections::HashSet;
use std::ops::Range;

use crate::scene::SharedMesh;
use crate::{Error, Result};

/// What answers to a triangle in another scene.
#[derive(Clone, Copy)]
pub(super) struct Partner {
    pub corners: [u32; 3],
    pub material: u32,
}

/// A model as its file has it.
pub(super) struct Faces<'a> {
    mesh: &'a SharedMesh,
    /// For each vertex, its number in the file; empty if that is its own.
    file_vertices: &'a [u32],
    /// The triangles of each polygon.
    polygons: Vec<Range<usize>>,
}

impl<'a> Faces<'a> {
    pub fn of(mesh: &'a SharedMesh, file_vertices: &'a [u32]) -> Self {
        let mut faces = Self {
            mesh,
            file_vertices,
            polygons: Vec::new(),
        };
        // A polygon is complete when each cut through it has a triangle on both sides.
        let (mut open_cuts, mut first) = (HashSet::new(), 0);
        for triangle in 0..mesh.triangles.len() {
            for cut in faces.edges(triangle, false) {
                if !open_cuts.remove(&cut) {
                    open_cuts.insert(cut);
                }
            }
            if open_cuts.is_empty() {
                faces.polygons.push(first..triangle + 1);
                first = triangle + 1;
            }
        }
        faces
    }

    /// The partner in `other` of each triangle, if the two have the same faces, lines and points.
    pub fn partners(&self, other: &Self) -> Result<Vec<Partner>> {
        let (ours, theirs) = (self.mesh, other.mesh);
        let counts = [
            ("faces", self.polygons.len(), other.polygons.len()),
            ("line segments", ours.lines.len(), theirs.lines.len()),
            ("points", ours.points.len(), theirs.points.len()),
        ];
        if let Some((what, a, b)) = counts.into_iter().find(|(_, a, b)| a != b) {
            return Err(mismatch(format!(
                "the first has {a} {what} and the second {b}"
            )));
        }

        let mut triangles = Vec::with_capacity(ours.triangles.len());
        for (face, (own, partner)) in self.polygons.iter().zip(&other.polygons).enumerate() {
            if self.outline(own) != other.outline(partner) {
                let number = face + 1;
                return Err(mismatch(format!("face {number} joins different vertices")));
            }
            let mut corners = theirs.triangles[partner.clone()].as_flattened().to_vec();
            corners.sort_by_key(|&vertex| other.in_file(vertex));
            let find = |vertex: u32| {
                let is_before = |&corner: &u32| other.in_file(corner) < self.in_file(vertex);
                corners[corners.partition_point(is_before).min(corners.len() - 1)]
            };
            let own = ours.triangles[own.clone()].iter();
            triangles.extend(own.map(|triangle| Partner {
                corners: triangle.map(find),
                material: theirs.triangle_materials[partner.start],
            }));
        }

        let loose = |faces: &Self| -> Vec<u32> {
            let ends = faces.mesh.lines.iter().flat_map(|line| line.ends);
            let vertices = ends.chain(faces.mesh.points.iter().map(|point| point.vertex));
            vertices.map(|vertex| faces.in_file(vertex)).collect()
        };
        if loose(self) != loose(other) {
            return Err(mismatch("their lines or points use different vertices"));
        }
        Ok(triangles)
    }

    fn in_file(&self, vertex: u32) -> u32 {
        let in_file = self.file_vertices.get(vertex as usize);
        in_file.copied().unwrap_or(vertex)
    }

    /// Those of a triangle's edges that are, or are not, its polygon's own. They have no direction,
    /// since the loader turns a face that is wound against its normals.
    fn edges(&self, triangle: usize, are_own: bool) -> impl Iterator<Item = [u32; 2]> + use<> {
        let corners = self.mesh.triangles[triangle].map(|vertex| self.in_file(vertex));
        let own = self.mesh.polygon_edges[triangle];
        let chosen = (0..3).filter(move |k| (own >> k & 1 == 1) == are_own);
        chosen.map(move |k| {
            let (from, to) = (corners[k], corners[(k + 1) % 3]);
            [from.min(to), from.max(to)]
        })
    }

    fn outline(&self, polygon: &Range<usize>) -> Vec<[u32; 2]> {
        let triangles = polygon.clone();
        let mut edges: Vec<_> = triangles.flat_map(|k| self.edges(k, true)).collect();
        edges.sort_unstable();
        edges
    }
}

fn mismatch(cause: impl std::fmt::Display) -> Error {
    Error::Data(format!(
        "the meshes do not match: {cause}; a morph needs the same faces in the same order"
    ))
}
