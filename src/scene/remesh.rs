//! The same objects with other meshes.

use std::collections::HashMap;
use std::sync::Arc;

use super::object::Content;
use super::{Geometry, Parts, Scene, SharedMesh};
use crate::Result;
use crate::base::memory::{self, OutOfMemory};

type Change<'a> = &'a dyn Fn(&SharedMesh) -> Result<Geometry, OutOfMemory>;

impl Scene {
    /// The scene with each mesh replaced by what `change` makes of it, which must have the same
    /// parts. Objects that shared a mesh still do.
    pub(crate) fn with_meshes(&self, change: Change) -> Result<Self> {
        Remesher {
            change,
            meshes: HashMap::new(),
            scenes: HashMap::new(),
        }
        .scene(self)
    }
}

/// Keeps what it has made by the address of the original.
struct Remesher<'a> {
    change: Change<'a>,
    meshes: HashMap<usize, Arc<SharedMesh>>,
    scenes: HashMap<usize, Scene>,
}

impl Remesher<'_> {
    fn scene(&mut self, old: &Scene) -> Result<Scene> {
        let address = Arc::as_ptr(&old.0).addr();
        if let Some(known) = self.scenes.get(&address) {
            return Ok(known.clone());
        }
        let mut new = old.clone();
        for object in new.objects_mut() {
            match &mut object.content {
                Content::Mesh(mesh) | Content::Part(mesh, _) => *mesh = self.mesh(mesh)?,
                Content::Scene(inner) => *inner = self.scene(inner)?,
            }
        }
        self.scenes.insert(address, new.clone());
        Ok(new)
    }

    fn mesh(&mut self, old: &Arc<SharedMesh>) -> Result<Arc<SharedMesh>> {
        let address = Arc::as_ptr(old).addr();
        if let Some(known) = self.meshes.get(&address) {
            return Ok(known.clone());
        }
        let (new, _) = SharedMesh::new((self.change)(old).map_err(OutOfMemory::error)?)?;
        Ok(self.meshes.entry(address).or_insert(Arc::new(new)).clone())
    }
}

impl SharedMesh {
    /// A copy to change. Its parts have no names, since objects keep those.
    pub fn to_geometry(&self) -> Result<Geometry, OutOfMemory> {
        let [triangles, lines, _] = self.counts();
        let parts_of = |range: std::ops::Range<usize>| {
            memory::copy(self.part_of.get(range).unwrap_or_default())
        };
        Ok(Geometry {
            placement: self.placement,
            positions: memory::copy(&self.positions)?,
            normals: memory::copy(&self.normals)?,
            tangents: memory::copy(&self.given_tangents)?,
            uvs: memory::copy(&self.uvs)?,
            colours: memory::copy(&self.colours)?,
            triangles: memory::copy(&self.triangles)?,
            triangle_materials: memory::copy(&self.triangle_materials)?,
            polygon_edges: memory::copy(&self.polygon_edges)?,
            lines: memory::copy(&self.lines)?,
            points: memory::copy(&self.points)?,
            materials: memory::collect(self.materials.iter().cloned())?,
            parts: Parts {
                names: memory::filled(String::new(), self.parts.end as usize)?,
                of_triangles: parts_of(0..triangles)?,
                of_lines: parts_of(triangles..triangles + lines)?,
                of_points: parts_of(triangles + lines..self.part_of.len())?,
            },
        })
    }
}
