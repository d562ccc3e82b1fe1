//! Tangents, which say how a normal map lies on a surface: the file's own, or else MikkTSpace's.

use bevy_mikktspace::{Geometry, Ops, TangentSpace, generate_tangents};
use glam::Vec4;

use crate::MapSlot;
use crate::base::memory::{self, OutOfMemory};
use crate::scene::SharedMesh;

/// About what MikkTSpace allocates for a triangle, in lists that cannot fail gently.
const SCRATCH_BYTES: usize = 400;

/// For each triangle, the tangents at its corners; or nothing, if the mesh has no normal map. They
/// are kept by corner because triangles that share a vertex differ where UVs are mirrored.
///
/// A tangent is a unit vector along rising u, at right angles to the normal. Its w is 1 or -1,
/// and the same throughout a triangle: v rises along `w * cross(normal, tangent)`. Where the UVs give
/// no direction, a triangle's tangents are all zero.
pub(crate) fn of(mesh: &SharedMesh) -> Result<&[[Vec4; 3]], OutOfMemory> {
    if !mesh.has_normal_maps {
        return Ok(&[]);
    }
    Ok(mesh.tangents.get_or_prepare::<Vec<_>>(|| find(mesh))?)
}

fn find(mesh: &SharedMesh) -> Result<Vec<[Vec4; 3]>, OutOfMemory> {
    let given = |vertex: u32| {
        mesh.given_tangents
            .get(vertex as usize)
            .filter(|t| t.w != 0.0)
    };
    let mut faces = Faces {
        mesh,
        triangles: Vec::new(),
        tangents: memory::filled([Vec4::ZERO; 3], mesh.triangles.len())?,
    };
    for (triangle, vertices) in mesh.triangles.iter().enumerate() {
        if mesh
            .material_of(triangle as u32)
            .map(MapSlot::Normal)
            .is_none()
        {
            continue;
        }
        match vertices.map(given) {
            [Some(&a), Some(&b), Some(&c)] => faces.tangents[triangle] = [a, b, c],
            _ if mesh.uvs.is_empty() => {}
            _ => memory::push(&mut faces.triangles, triangle)?,
        }
    }
    memory::check_room(SCRATCH_BYTES * faces.triangles.len())?;
    // Its error type has no values.
    let _ = generate_tangents(&mut faces);

    for (corners, vertices) in faces.tangents.iter_mut().zip(&mesh.triangles) {
        let along = [0, 1, 2].map(|k| {
            let normal = mesh.normals[vertices[k] as usize];
            (corners[k].truncate().normalize_or_zero()).reject_from_normalized(normal)
        });
        let handedness = 1f32.copysign(corners[0].w);
        *corners = match along.iter().all(|along| along.length_squared() > 1e-8) {
            true => along.map(|along| along.normalize().extend(handedness)),
            false => [Vec4::ZERO; 3],
        };
    }
    Ok(faces.tangents)
}

/// The triangles that need tangents, as MikkTSpace reads them.
struct Faces<'a> {
    mesh: &'a SharedMesh,
    triangles: Vec<usize>,
    /// For all of the mesh's triangles.
    tangents: Vec<[Vec4; 3]>,
}

impl Faces<'_> {
    fn vertex(&self, face: usize, corner: usize) -> usize {
        self.mesh.triangles[self.triangles[face]][corner] as usize
    }
}

impl Geometry<Portable> for Faces<'_> {
    fn num_faces(&self) -> usize {
        self.triangles.len()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.positions[self.vertex(face, corner)].into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.normals[self.vertex(face, corner)].into()
    }

    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        self.mesh.uvs[self.vertex(face, corner)].into()
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        let tangent = space.map_or(Vec4::ZERO, |space| space.tangent_encoded().into());
        self.tangents[self.triangles[face]][corner] = tangent;
    }
}

/// Arithmetic that is the same on every platform.
struct Portable;

impl Ops for Portable {
    fn sqrt(x: f32) -> f32 {
        x.sqrt()
    }

    fn acos(x: f32) -> f32 {
        libm::acosf(x)
    }
}
