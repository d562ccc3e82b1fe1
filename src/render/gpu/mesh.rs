//! A mesh laid out as `shaders/mesh.wgsl` declares it, in sections that each fit a table.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec4};

use super::Gpu;
use super::clusters::{self, Clusters};
use super::pool::{Allocation, Pool, Storage};
use super::table::TEXEL_BYTES;
use crate::Result;
use crate::base::memory::{self, OutOfMemory};
use crate::geometry::tangents;
use crate::render::rules::strokes::{Kind, Primitive};
use crate::scene::SharedMesh;
use crate::scene::environment::octahedral;

/// A primitive's flags, above its material's index.
const IS_GLASS: u32 = 1 << 24;
const IS_ONE_SIDED: u32 = 1 << 25;
const HAS_CUTOUTS: u32 = 1 << 26;
const IS_TRANSPARENT: u32 = 1 << 27;
/// The flags that decide which pass draws a triangle, and which of its sides.
pub(super) const KIND_FLAGS: u32 = IS_GLASS | IS_ONE_SIDED | HAS_CUTOUTS | IS_TRANSPARENT;
const IS_POINT: u32 = 1 << 28;
const IS_POLYGON_EDGE: u32 = 1 << 29;
pub(super) const MAX_MATERIALS: usize = IS_GLASS as usize;

/// The most primitives, vertices or pieces in a section or a batch, so that a dispatch can have an
/// invocation for each.
const MAX_ITEMS: u64 = 1 << 21;

/// [`MAX_ITEMS`], or as many as fit a table. With its share of the clusters, no item takes more
/// than four texels.
pub(crate) fn max_items(gpu: &Gpu) -> usize {
    (gpu.max_table() / (4 * TEXEL_BYTES)).min(MAX_ITEMS) as usize
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct VertexRecord {
    position: Vec3,
    u: f32,
    normal: Vec3,
    v: f32,
    /// The colour, the tangent's handedness, and its place in an octahedral map; from -1 to 1.
    packed: [i16; 6],
    shininess: f32,
}

/// A vertex of a section. One of the mesh's is repeated wherever the rest differs.
#[derive(Clone, Copy)]
struct SectionVertex {
    /// The mesh's index for it.
    index: u32,
    shininess: f32,
    /// A triangle corner that has its tangent: three times the triangle, plus the corner.
    corner: u32,
}

/// Zero for a mesh or a primitive that has no tangents.
fn tangent_at(tangents: &[[Vec4; 3]], corner: u32) -> Vec4 {
    (tangents.as_flattened().get(corner as usize).copied()).unwrap_or_default()
}

/// A `Primitive` or a `Label`.
pub(super) type PrimitiveRecord = [u32; 4];

/// A run of a mesh's triangles, lines or points, with the vertices that they use. Usually it is
/// all of them.
pub(crate) struct Section {
    /// An index into `Topology::counts`.
    pub kind: usize,
    /// The primitive index of its first.
    pub first: u32,
    pub count: u32,
    /// The primitives, then their labels, then the clusters' lists.
    pub primitives: Allocation,
    /// Only triangles whose vertices are in a table have any.
    pub clusters: Clusters,
    vertices: Vec<SectionVertex>,
    /// Each material, and its primitives' places when they are grouped by material. Groups come in
    /// the order of their first primitives, and each keeps the file's order.
    pub groups: Vec<(u32, Range<u32>)>,
    /// Vertex indices in that order, if the vertices are in a buffer.
    pub indices: Option<wgpu::Buffer>,
    /// One of its materials of each kind, from which to tell what passes it needs.
    pub examples: Vec<u32>,
}

impl Section {
    pub fn vertex_count(&self) -> u32 {
        self.vertices.len() as u32
    }

    pub(super) fn vertex_record_count(&self) -> u32 {
        self.vertex_count() + self.clusters.len()
    }

    /// The vertices, and then the clusters' bounds, which move with them.
    pub(super) fn vertex_records(&self, mesh: &SharedMesh) -> Result<Vec<VertexRecord>> {
        let tangents = tangents::of(mesh).map_err(OutOfMemory::error)?;
        let record = |&SectionVertex {
                          index,
                          shininess,
                          corner,
                      }: &SectionVertex| {
            let (colour, tangent) = (mesh.colour(index), tangent_at(tangents, corner));
            let place = octahedral::to_square(tangent.truncate());
            VertexRecord {
                position: mesh.positions[index as usize],
                u: mesh.uv(index).x,
                normal: mesh.normals[index as usize],
                v: mesh.uv(index).y,
                packed: [colour.x, colour.y, colour.z, tangent.w, place.x, place.y]
                    .map(|value| (value * 32_767.0 + 0.5f32.copysign(value)) as i16),
                shininess,
            }
        };
        let count = self.vertex_record_count() as usize;
        let mut records = memory::with_capacity(count).map_err(OutOfMemory::error)?;
        records.extend(self.vertices.iter().map(record));
        records.resize(count, VertexRecord::zeroed());
        let (vertices, bounds) = records.split_at_mut(self.vertices.len());
        let position = |vertex: u32| vertices[vertex as usize].position;
        (self.clusters).write_bounds(position, bytemuck::cast_slice_mut(bounds));
        Ok(records)
    }
}

/// The most records in a section with this many primitives.
pub(super) fn most_records(primitives: usize, vertex_storage: Storage) -> usize {
    match vertex_storage {
        Storage::Buffer => 2 * primitives,
        Storage::Table => 2 * primitives + clusters::most_texels(primitives),
    }
}

/// Cuts a mesh into sections.
pub(super) struct SectionBuilder<'a> {
    mesh: &'a SharedMesh,
    tangents: &'a [[Vec4; 3]],
    /// Each material's index, with its flags.
    material_bits: Vec<u32>,
    /// For each material, the first primitive so far that has it.
    pub first_primitives: Vec<Option<u32>>,
    /// The section's vertices, in order of first use.
    vertices: Vec<SectionVertex>,
    /// The reverse of `vertices`, wherever the two agree; the rest is left from earlier sections.
    places: Vec<u32>,
}

impl<'a> SectionBuilder<'a> {
    pub fn new(mesh: &'a SharedMesh) -> Result<Self> {
        let bits = |(material, index): (&crate::Material, u32)| {
            index
                | (u32::from(material.is_glass()) * IS_GLASS)
                | (u32::from(material.one_sided) * IS_ONE_SIDED)
                | (u32::from(material.has_cutouts()) * HAS_CUTOUTS)
                | (u32::from(material.is_transparent()) * IS_TRANSPARENT)
        };
        Ok(Self {
            mesh,
            tangents: tangents::of(mesh).map_err(OutOfMemory::error)?,
            material_bits: mesh.materials.iter().zip(0..).map(bits).collect(),
            first_primitives: vec![None; mesh.materials.len()],
            vertices: Vec::new(),
            places: memory::filled(0, mesh.positions.len()).map_err(OutOfMemory::error)?,
        })
    }

    /// Uploads as many of these primitives, which are of one kind, as a section has room for.
    pub fn upload(
        &mut self,
        gpu: &Gpu,
        pool: &mut Pool<PrimitiveRecord>,
        vertex_storage: Storage,
        primitives: Range<u32>,
    ) -> Result<Section> {
        let (first, most) = (primitives.start, max_items(gpu));
        // The records and all the lists made from them, where vertices are shared as usual.
        memory::check_room(128 * primitives.len().min(most)).map_err(OutOfMemory::error)?;
        let mut records =
            Vec::with_capacity(most_records(primitives.len().min(most), vertex_storage));
        for index in primitives.take(most) {
            if self.vertices.len() + 3 > most {
                break;
            }
            records.push(self.record(index));
        }

        let count = records.len() as u32;
        let material = |index: u32| records[index as usize][3] % IS_GLASS;
        let mut order: Vec<u32> = (0..count).collect();
        order.sort_by_key(|&index| self.first_primitives[material(index) as usize]);
        let mut end = 0;
        let group = |same: &[u32]| {
            end += same.len() as u32;
            (material(same[0]), end - same.len() as u32..end)
        };
        let groups: Vec<_> = (order
            .chunk_by(|&a, &b| material(a) == material(b))
            .map(group))
        .collect();
        let indices = (vertex_storage == Storage::Buffer).then(|| {
            let corners = order.iter().map(|&index| records[index as usize]);
            let indices: Vec<_> = corners.map(|[a, b, c, _]| [a, b, c]).collect();
            gpu.upload(&indices, wgpu::BufferUsages::INDEX)
        });

        let kind = self.mesh.kind_and_place(first).0;
        let position =
            |vertex: u32| self.mesh.positions[self.vertices[vertex as usize].index as usize];
        let clusters = match vertex_storage == Storage::Table && kind == 0 {
            true => Clusters::of(&records, position),
            false => Clusters::default(),
        };

        records.extend(
            (first..)
                .zip(order)
                .map(|(index, grouped)| self.label(index, grouped)),
        );
        records.extend(clusters.lists());
        Ok(Section {
            kind,
            clusters,
            first,
            count,
            primitives: pool.upload(gpu, &records),
            vertices: std::mem::take(&mut self.vertices),
            examples: self.examples(&groups),
            groups,
            indices,
        })
    }

    fn record(&mut self, index: u32) -> PrimitiveRecord {
        let Primitive {
            kind,
            vertices,
            material,
        } = Primitive::of(self.mesh, index);
        let material = material as usize;
        self.first_primitives[material].get_or_insert(index);
        let flags = match kind {
            Kind::Triangle => {
                u32::from(self.mesh.polygon_edges[index as usize] & 7) * IS_POLYGON_EDGE
            }
            Kind::Point => IS_POINT,
            _ => 0,
        };
        let shininess = self.mesh.materials[material].shininess;
        let [a, b, c] = [0, 1, 2].map(|k| {
            self.place_of(SectionVertex {
                index: vertices[k],
                shininess,
                corner: 3 * index + k as u32,
            })
        });
        [a, b, c, self.material_bits[material] | flags]
    }

    fn place_of(&mut self, vertex: SectionVertex) -> u32 {
        let place = &mut self.places[vertex.index as usize];
        let values = |one: &SectionVertex| {
            (
                one.index,
                one.shininess,
                tangent_at(self.tangents, one.corner),
            )
        };
        if self.vertices.get(*place as usize).map(values) != Some(values(&vertex)) {
            *place = self.vertices.len() as u32;
            self.vertices.push(vertex);
        }
        *place
    }

    fn label(&self, index: u32, by_material: u32) -> PrimitiveRecord {
        let (_, place) = self.mesh.kind_and_place(index);
        let listed_number = self.mesh.numbers.get(index as usize).copied();
        let part = self.mesh.part_of.get(index as usize).copied();
        [
            place,
            listed_number.unwrap_or(place),
            part.unwrap_or(0),
            by_material,
        ]
    }

    fn examples(&self, groups: &[(u32, Range<u32>)]) -> Vec<u32> {
        let kind = |&material: &u32| {
            self.material_bits[material as usize] & (HAS_CUTOUTS | IS_TRANSPARENT)
        };
        let mut examples: Vec<u32> = groups.iter().map(|&(material, _)| material).collect();
        examples.sort_by_key(kind);
        examples.dedup_by_key(|material| kind(material));
        examples
    }
}
