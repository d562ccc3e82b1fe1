//! The meshes that are on the GPU. From one scene to the next, only what is new is uploaded.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Weak};

use super::Gpu;
use super::mesh::{
    MAX_MATERIALS, PrimitiveRecord, Section, SectionBuilder, VertexRecord, most_records,
};
use super::pool::{Allocation, Pool, Storage};
use crate::scene::{SharedMesh, Topology};
use crate::{Error, Result, Scene};

/// wgpu keeps a copy of what is uploaded until it is flushed, which a section this large is at once.
const LARGE_SECTION: u32 = 1 << 18;

/// A back end's materials and textures.
pub(crate) trait Materials: Send + Sized {
    fn new(gpu: &Gpu) -> Self;

    /// From now on it holds just these meshes' materials. Returns warnings about what did not fit.
    fn update(&mut self, gpu: &Gpu, topologies: &[&GpuTopology]) -> Result<Vec<String>>;
}

/// What stays on the GPU when a mesh's vertices are replaced.
pub(crate) struct GpuTopology {
    pub source: Arc<Topology>,
    /// The triangles', then the lines', then the points'.
    pub sections: Vec<Section>,
    /// For each material, the first primitive that has it, if any does.
    pub first_primitives: Vec<Option<u32>>,
    /// How many materials the topologies before it have.
    pub material_offset: u32,
    /// Rises in the order of uploading.
    serial: u64,
}

struct GpuVertices {
    /// It also keeps the mesh's address from being used again while that is a key.
    source: Weak<SharedMesh>,
    topology: usize,
    /// For each section.
    sections: Vec<Allocation>,
}

/// The key for a mesh or a topology.
pub(crate) fn address<T>(value: &T) -> usize {
    std::ptr::from_ref(value).addr()
}

pub(crate) struct GpuMeshes {
    vertex_storage: Storage,
    primitive_pool: Pool<PrimitiveRecord>,
    vertex_pool: Pool<VertexRecord>,
    topologies: HashMap<usize, GpuTopology>,
    vertices: HashMap<usize, GpuVertices>,
    next_serial: u64,
}

impl GpuMeshes {
    /// A mesh that has been uploaded, and each of its sections' vertices.
    pub fn get(&self, mesh: &SharedMesh) -> (&GpuTopology, &[Allocation]) {
        let vertices = &self.vertices[&address(mesh)];
        (&self.topologies[&vertices.topology], &vertices.sections)
    }

    /// Returns whether any topology went.
    fn free_unused(&mut self, scene: &Scene) -> bool {
        let meshes = &scene.draw_list().meshes;
        let drawn: HashSet<_> = meshes.iter().map(|mesh| address(&**mesh)).collect();
        // A mesh that is not drawn may be a hidden object's, which should cost nothing to show again.
        let is_any_hidden = scene.objects().iter().any(|object| !object.visible);
        self.vertices.retain(|key, vertices| {
            drawn.contains(key) || (is_any_hidden && vertices.source.strong_count() > 0)
        });
        let kept = self.vertices.values().map(|vertices| vertices.topology);
        let used: HashSet<_> = kept
            .chain(meshes.iter().map(|mesh| address(&*mesh.topology)))
            .collect();
        self.topologies
            .extract_if(|key, _| !used.contains(key))
            .count()
            > 0
    }

    /// Returns whether there were any.
    fn upload_new_topologies(&mut self, gpu: &Gpu, meshes: &[Arc<SharedMesh>]) -> Result<bool> {
        let mut known: HashSet<_> = self.topologies.keys().copied().collect();
        let new: Vec<_> = (meshes
            .iter()
            .filter(|mesh| known.insert(address(&*mesh.topology))))
        .collect();
        let counts = new.iter().flat_map(|mesh| mesh.counts());
        let records: usize = (counts.map(|count| most_records(count, self.vertex_storage))).sum();
        let kept = self
            .topologies
            .values()
            .flat_map(|topology| &topology.sections);
        self.primitive_pool
            .retain(kept.map(|section| &section.primitives), records as u64);

        for mesh in &new {
            let mut builder = SectionBuilder::new(mesh)?;
            let (mut sections, mut first) = (Vec::new(), 0);
            for count in mesh.counts() {
                let end = first + count as u32;
                while first < end {
                    let section = builder.upload(
                        gpu,
                        &mut self.primitive_pool,
                        self.vertex_storage,
                        first..end,
                    )?;
                    flush_if_large(gpu, &section)?;
                    first += section.count;
                    sections.push(section);
                }
            }
            self.next_serial += 1;
            let topology = GpuTopology {
                source: mesh.topology.clone(),
                sections,
                first_primitives: builder.first_primitives,
                material_offset: 0,
                serial: self.next_serial,
            };
            self.topologies.insert(address(&*mesh.topology), topology);
        }
        Ok(!new.is_empty())
    }

    /// Returns whether there were any.
    fn upload_new_vertices(&mut self, gpu: &Gpu, meshes: &[Arc<SharedMesh>]) -> Result<bool> {
        let is_new = |mesh: &&Arc<SharedMesh>| !self.vertices.contains_key(&address(&***mesh));
        let new: Vec<_> = meshes.iter().filter(is_new).collect();
        let sections_of = |mesh: &SharedMesh| &self.topologies[&address(&*mesh.topology)].sections;
        let counts = new
            .iter()
            .flat_map(|mesh| sections_of(mesh))
            .map(Section::vertex_record_count);
        let kept = self
            .vertices
            .values()
            .flat_map(|vertices| &vertices.sections);
        self.vertex_pool.retain(kept, counts.map(u64::from).sum());

        for &mesh in &new {
            let mut sections = Vec::new();
            for section in sections_of(mesh) {
                sections.push(self.vertex_pool.upload(gpu, &section.vertex_records(mesh)?));
                flush_if_large(gpu, section)?;
            }
            let vertices = GpuVertices {
                source: Arc::downgrade(mesh),
                topology: address(&*mesh.topology),
                sections,
            };
            self.vertices.insert(address(&**mesh), vertices);
        }
        Ok(!new.is_empty())
    }

    /// Numbers all materials in one sequence, and returns the topologies in its order.
    fn number_materials(&mut self) -> Result<Vec<&GpuTopology>> {
        let mut all: Vec<_> = self.topologies.values_mut().collect();
        all.sort_unstable_by_key(|topology| topology.serial);
        let mut count = 0;
        for topology in &mut all {
            topology.material_offset = count as u32;
            count += topology.source.materials.len();
        }
        if count > MAX_MATERIALS {
            return Err(Error::Unavailable(format!(
                "{count} materials are over the GPU back ends' limit of {MAX_MATERIALS}; use the cpu back end"
            )));
        }
        Ok(all.into_iter().map(|topology| &*topology).collect())
    }
}

fn flush_if_large(gpu: &Gpu, section: &Section) -> Result<()> {
    if section.count >= LARGE_SECTION {
        gpu.flush()
    } else {
        Ok(())
    }
}

pub(crate) struct GpuScene<M> {
    pub meshes: GpuMeshes,
    pub materials: M,
    pub warnings: Vec<String>,
}

impl<M: Materials> GpuScene<M> {
    pub fn empty(gpu: &Gpu, vertex_storage: Storage) -> Self {
        let meshes = GpuMeshes {
            vertex_storage,
            primitive_pool: Pool::new(Storage::Table),
            vertex_pool: Pool::new(vertex_storage),
            topologies: HashMap::new(),
            vertices: HashMap::new(),
            next_serial: 0,
        };
        Self {
            meshes,
            materials: M::new(gpu),
            warnings: Vec::new(),
        }
    }

    /// Frees what the scene no longer uses, and uploads what it has gained. Returns whether meshes
    /// came or went, beyond having their vertices replaced. After an error, it must not be used again.
    pub fn update(&mut self, gpu: &Gpu, scene: &Scene) -> Result<bool> {
        let drawn = &scene.draw_list().meshes;
        let have_topologies_changed =
            self.meshes.free_unused(scene) | self.meshes.upload_new_topologies(gpu, drawn)?;
        let has_new_vertices = self.meshes.upload_new_vertices(gpu, drawn)?;
        if have_topologies_changed {
            self.warnings = self
                .materials
                .update(gpu, &self.meshes.number_materials()?)?;
        }
        if have_topologies_changed || has_new_vertices {
            gpu.flush()?;
        }
        gpu.check().map(|()| have_topologies_changed)
    }
}
