//! A scene's geometry, given back as one mesh.

use glam::{DAffine3, DVec3};

use super::{Geometry, Line, Material, Placement, Point, Scene, normals};
use crate::Result;
use crate::base::memory::{self, OutOfMemory};
use crate::base::srgb;

/// A copy of a scene's geometry, in the form that [`Mesh`](super::Mesh) takes.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MeshData {
    /// In the scene's coordinates.
    pub positions: Vec<[f64; 3]>,
    /// A unit normal for each position.
    pub normals: Vec<[f32; 3]>,
    /// One for each position, or empty.
    pub uvs: Vec<[f32; 2]>,
    /// sRGB from 0 to 1: one for each position, or empty.
    pub colours: Vec<[f32; 3]>,
    /// Counter-clockwise seen from the front.
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, an index into `materials`.
    pub triangle_materials: Vec<u32>,
    /// Those of each mesh in turn.
    pub materials: Vec<Material>,
    /// Line segments, as pairs of indices.
    pub lines: Vec<[u32; 2]>,
    /// The indices of the vertices that are drawn as points.
    pub points: Vec<u32>,
}

impl Scene {
    /// The visible objects, posed and joined into one mesh. A mirrored object's second and third
    /// corners change places, so that its outside stays its front.
    ///
    /// # Errors
    /// If there is not enough memory.
    pub fn mesh_data(&self) -> Result<MeshData> {
        let joined = self.joined()?;
        let (vertices, elements) = (
            joined.positions.len(),
            joined.lines.len() + joined.points.len(),
        );
        memory::check_room(56 * vertices + 8 * elements).map_err(OutOfMemory::error)?;
        Ok(MeshData {
            positions: joined
                .positions
                .iter()
                .map(|&p| joined.placement.to_file(p).into())
                .collect(),
            normals: joined.normals.into_iter().map(Into::into).collect(),
            uvs: joined.uvs.into_iter().map(Into::into).collect(),
            colours: joined
                .colours
                .iter()
                .map(|c| c.to_array().map(srgb::encode))
                .collect(),
            triangles: joined.triangles,
            triangle_materials: joined.triangle_materials,
            materials: joined.materials,
            lines: joined.lines.iter().map(|line| line.ends).collect(),
            points: joined.points.iter().map(|point| point.vertex).collect(),
        })
    }

    /// [`mesh_data`](Self::mesh_data), in the crate's own form.
    pub(crate) fn joined(&self) -> Result<Geometry> {
        let list = self.draw_list();
        list.check()?;
        let vertices: usize = list
            .instances
            .iter()
            .map(|one| list.mesh_of(one).positions.len())
            .sum();
        // The lists grow by doubling.
        let room = 2 * (44 * vertices + 17 * list.counts.iter().sum::<usize>());
        if vertices > u32::MAX as usize || memory::check_room(room).is_err() {
            return Err(OutOfMemory.error());
        }
        let [min, max] = list.bounds(DAffine3::IDENTITY);
        let mut all = Geometry {
            placement: Placement::of_bounds(min, max),
            ..Geometry::default()
        };
        let mut first_materials = Vec::new();
        for mesh in &list.meshes {
            first_materials.push(all.materials.len() as u32);
            all.materials.extend_from_slice(&mesh.materials);
        }
        let has_uvs = list.meshes.iter().any(|mesh| !mesh.uvs.is_empty());
        let has_colours = list.meshes.iter().any(|mesh| !mesh.colours.is_empty());

        for instance in &list.instances {
            let (mesh, to_scene) = (list.mesh_of(instance), instance.to_scene);
            let (first_vertex, first_material) = (
                all.positions.len() as u32,
                first_materials[instance.mesh as usize],
            );
            let (placement, for_normals) = (all.placement, normals::matrix_for(to_scene.matrix3));
            let moved = |p: DVec3| placement.to_scene(to_scene.transform_point3(p));
            all.positions
                .extend(mesh.positions.iter().map(|p| moved(p.as_dvec3())));
            all.normals
                .extend(mesh.normals.iter().map(|&n| normals::unit(for_normals * n)));
            let each_vertex =
                |is_wanted: bool| 0..mesh.positions.len() as u32 * u32::from(is_wanted);
            all.uvs
                .extend(each_vertex(has_uvs).map(|vertex| mesh.uv(vertex)));
            all.colours
                .extend(each_vertex(has_colours).map(|vertex| mesh.colour(vertex)));

            let is_mirrored = normals::is_mirror(to_scene.matrix3);
            for (triangle, &edges) in mesh.triangles.iter().zip(&mesh.polygon_edges) {
                let [a, b, c] = triangle.map(|vertex| first_vertex + vertex);
                all.triangles
                    .push(if is_mirrored { [a, c, b] } else { [a, b, c] });
                all.polygon_edges.push(if is_mirrored {
                    edges.reverse_bits() >> 5
                } else {
                    edges
                });
            }
            all.triangle_materials
                .extend(mesh.triangle_materials.iter().map(|m| first_material + m));
            all.lines.extend(mesh.lines.iter().map(|line| Line {
                ends: line.ends.map(|vertex| first_vertex + vertex),
                material: first_material + line.material,
            }));
            all.points.extend(mesh.points.iter().map(|point| Point {
                vertex: first_vertex + point.vertex,
                material: first_material + point.material,
            }));
        }
        Ok(all)
    }
}
