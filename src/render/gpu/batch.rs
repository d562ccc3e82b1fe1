//! A frame's instances in batches, as `shaders/instance.wgsl` declares them.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec3, Vec4};

use super::mesh::{Section, max_items};
use super::pool::Allocation;
use super::recorder::{Recorder, Resource};
use super::scene::GpuMeshes;
use super::variant::Pass;
use crate::base::memory::{self, OutOfMemory};
use crate::render::painter::Piece;
use crate::render::{PrimitiveId, View, ViewInstance};
use crate::{Error, Result};

/// A sample keeps an id in 31 bits, and one value is left for the background.
const MAX_IDS: u64 = (1 << 31) - 1;

const IS_MIRRORED: u32 = 1;
const IS_STRETCHED: u32 = 2;
const ADDS_PART_TO_ID: u32 = 4;
const USES_LISTED_NUMBERS: u32 = 8;
const HOLDS_STROKES: u32 = 16;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct InstanceRecord {
    to_clip: Mat4,
    to_view: [Vec4; 3],
    normal_to_view: [Vec4; 3],
    starts: [u32; 4],
    first_cluster: u32,
    cluster_offset: u32,
    padding: [u32; 2],
    vertex_offset: u32,
    primitive_offset: u32,
    material_offset: u32,
    primitive_count: u32,
    object: u32,
    number_offset: u32,
    mesh_id: u32,
    flags: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BatchUniform {
    first_instance: InstanceRecord,
    counts: [u32; 4],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PieceRecord {
    a: Vec3,
    triangle: u32,
    b: Vec3,
    rank: u32,
    c: Vec3,
    instance: u32,
}

impl PieceRecord {
    /// The piece at this place in the painter's order, of a triangle of this member.
    pub fn of(piece: &Piece, place: usize, member: &Member) -> Self {
        let [a, b, c] = piece.corners;
        let triangle = piece.triangle.index - member.section.first;
        Self {
            a,
            triangle,
            b,
            rank: place as u32 + 1,
            c,
            instance: member.slot,
        }
    }
}

/// One section of one instance, and its place in a batch.
pub(crate) struct Member<'a> {
    pub instance: &'a ViewInstance<'a>,
    pub section: &'a Section,
    pub vertices: &'a Allocation,
    /// Its batch's index in the [`BatchList`], and its own in that batch.
    pub batch: usize,
    pub slot: u32,
    first: PrimitiveId,
}

/// Instances whose meshes are in the same blocks of the pools.
pub(crate) struct Batch {
    vertices: Resource,
    primitives: Resource,
    /// Counting every instance.
    pub vertex_count: u32,
    pub primitive_count: u32,
    pub cluster_count: u32,
    /// The passes that have any of its triangles to draw.
    pub passes: Vec<Pass>,
    records: Vec<InstanceRecord>,
    /// The table of `records`, and the uniform, once the batch is complete.
    uploaded: Option<(wgpu::TextureView, wgpu::Buffer)>,
}

impl Batch {
    fn new(vertices: &Resource, primitives: &Resource) -> Self {
        Self {
            vertices: vertices.clone(),
            primitives: primitives.clone(),
            vertex_count: 0,
            primitive_count: 0,
            cluster_count: 0,
            passes: Vec::new(),
            records: Vec::new(),
            uploaded: None,
        }
    }

    fn add(
        &mut self,
        view: &View,
        member: &Member,
        mesh_id: u32,
        material_offset: u32,
    ) -> Result<()> {
        let Member {
            instance,
            section,
            vertices,
            ..
        } = *member;
        let (mesh, source) = (instance.mesh, instance.source);
        // A mesh's edges are numbered after its other primitives. If none is drawn, nothing reads this.
        let first_edge_id = (mesh_id + mesh.counts().iter().sum::<usize>() as u32)
            .wrapping_add(section.first.wrapping_mul(3));
        let flags = [
            (instance.is_mirrored, IS_MIRRORED),
            (instance.is_stretched, IS_STRETCHED),
            (source.adds_part_to_id, ADDS_PART_TO_ID),
            (source.uses_numbers, USES_LISTED_NUMBERS),
            (section.kind != 0, HOLDS_STROKES),
        ];
        let record = InstanceRecord {
            to_clip: instance.to_clip,
            to_view: [0, 1, 2].map(|k| instance.to_view.row(k)),
            normal_to_view: [0, 1, 2].map(|k| instance.normal_to_view.col(k).extend(0.0)),
            starts: [
                mesh_id + section.first,
                first_edge_id,
                self.vertex_count,
                self.primitive_count,
            ],
            first_cluster: self.cluster_count,
            cluster_offset: vertices.range.start + section.vertex_count(),
            padding: [0; 2],
            vertex_offset: vertices.range.start,
            primitive_offset: section.primitives.range.start,
            material_offset,
            primitive_count: section.count,
            object: source.id,
            number_offset: source.number_offsets[section.kind],
            mesh_id,
            flags: flags
                .iter()
                .map(|&(is_set, flag)| u32::from(is_set) * flag)
                .sum(),
        };
        memory::push(&mut self.records, record).map_err(OutOfMemory::error)?;
        self.vertex_count += section.vertex_count();
        self.primitive_count += section.count;
        self.cluster_count += section.clusters.len();
        for &material in &section.examples {
            let pass = Pass::of(&mesh.materials[material as usize], view);
            if !self.passes.contains(&pass) {
                self.passes.push(pass);
            }
        }
        Ok(())
    }

    fn upload(&mut self, recorder: &mut Recorder) {
        let records = std::mem::take(&mut self.records);
        let uniform = BatchUniform {
            first_instance: records[0],
            counts: [
                records.len() as u32,
                self.vertex_count,
                self.primitive_count,
                0,
            ],
        };
        let table = recorder.reused.table(&recorder.gpu, &records);
        self.uploaded = Some((table, recorder.uniform(uniform)));
    }

    pub fn bind(&self, recorder: &mut Recorder) {
        recorder.bind("vertices", self.vertices.clone());
        recorder.bind("primitives", self.primitives.clone());
        if let Some((instances, uniform)) = &self.uploaded {
            recorder.bind("instances", instances);
            recorder.bind("batch", uniform);
        }
    }
}

#[derive(Default)]
pub(crate) struct BatchList<'a> {
    pub batches: Vec<Batch>,
    /// Those of all the batches, in the scene's order.
    pub members: Vec<Member<'a>>,
    /// For each pair of blocks, the batch that is being filled.
    open: HashMap<[&'a Resource; 2], usize>,
}

impl<'a> BatchList<'a> {
    /// The member that holds a primitive.
    pub fn member_of(&self, primitive: PrimitiveId) -> &Member<'a> {
        &self.members[self
            .members
            .partition_point(|member| member.first <= primitive)
            - 1]
    }

    /// The index of a batch that has room for the section.
    fn batch_for(
        &mut self,
        section: &'a Section,
        vertices: &'a Allocation,
        limits: Limits,
    ) -> usize {
        let blocks = [&vertices.block, &section.primitives.block];
        let has_room = |&index: &usize| {
            let batch = &self.batches[index];
            batch.records.len() < limits.instances
                && batch.vertex_count + section.vertex_count() <= limits.items
                && batch.primitive_count + section.count <= limits.items
        };
        let open = self.open.get(&blocks).copied().filter(has_room);
        open.unwrap_or_else(|| {
            self.open.insert(blocks, self.batches.len());
            self.batches.push(Batch::new(blocks[0], blocks[1]));
            self.batches.len() - 1
        })
    }
}

/// What one batch can hold.
#[derive(Clone, Copy)]
struct Limits {
    instances: usize,
    items: u32,
}

/// All that a frame draws.
#[derive(Default)]
pub(crate) struct Batches<'a> {
    pub triangles: BatchList<'a>,
    /// Lines and points.
    pub lines: BatchList<'a>,
}

impl<'a> Batches<'a> {
    pub fn of(recorder: &mut Recorder, meshes: &'a GpuMeshes, view: &'a View<'a>) -> Result<Self> {
        check_id_count(view)?;
        let in_a_table = recorder.gpu.max_table() as usize / size_of::<InstanceRecord>();
        let limits = Limits {
            instances: if view.instances.len() > 1 {
                in_a_table
            } else {
                1
            },
            items: max_items(&recorder.gpu) as u32,
        };

        let (mut all, mut mesh_id) = (Self::default(), 0);
        for (index, instance) in (0..).zip(&view.instances) {
            let (topology, vertices) = meshes.get(instance.mesh);
            for (section, vertices) in topology.sections.iter().zip(vertices) {
                let list = if section.kind == 0 {
                    &mut all.triangles
                } else {
                    &mut all.lines
                };
                let batch_index = list.batch_for(section, vertices, limits);
                let batch = &mut list.batches[batch_index];
                let member = Member {
                    instance,
                    section,
                    vertices,
                    batch: batch_index,
                    slot: batch.records.len() as u32,
                    first: PrimitiveId {
                        instance: index,
                        index: section.first,
                    },
                };
                batch.add(view, &member, mesh_id, topology.material_offset)?;
                memory::push(&mut list.members, member).map_err(OutOfMemory::error)?;
            }
            mesh_id += id_count(view, instance) as u32;
        }
        for batch in all
            .triangles
            .batches
            .iter_mut()
            .chain(&mut all.lines.batches)
        {
            batch.upload(recorder);
        }
        Ok(all)
    }

    pub fn all(&self) -> impl Iterator<Item = &Batch> {
        self.triangles.batches.iter().chain(&self.lines.batches)
    }
}

/// How many ids an instance takes.
fn id_count(view: &View, instance: &ViewInstance) -> u64 {
    let [triangles, lines, points] = instance.mesh.counts().map(|count| count as u64);
    let edges = if view.draws_edges() { 3 * triangles } else { 0 };
    triangles + lines + points + edges
}

fn check_id_count(view: &View) -> Result<()> {
    let count: u64 = view
        .instances
        .iter()
        .map(|instance| id_count(view, instance))
        .sum();
    if count > MAX_IDS {
        return Err(Error::Unavailable(format!(
            "the view holds {count} triangles, lines, points and edges, and the GPU back ends can \
             number only {MAX_IDS}; leave out the edges, or use the cpu back end"
        )));
    }
    Ok(())
}
