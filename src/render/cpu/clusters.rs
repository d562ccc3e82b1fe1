//! A mesh's triangles, regrouped once into clusters (meshlets) that can be culled whole. Their
//! bounds are kept apart, in [`refit`](super::refit), so new vertices need no new clusters.
//!
//! Lines and points have clusters too, as triangles whose last corners are repeated.

use std::ops::Range;

use glam::Vec3;

use super::batch::Role;
use super::lanes::LANES;
use super::prefetch;
use super::shuffle::Float4;
use crate::base::memory::{self, OutOfMemory};
use crate::base::pool;
use crate::render::median_split::{Item, halve, into_patches, into_tasks};
use crate::render::rules::strokes::Primitive;
use crate::scene::{Prepared, SharedMesh};

pub(super) const MAX_TRIANGLES: usize = 128;
/// So that a corner's index in its cluster is one byte.
pub(super) const MAX_VERTICES: usize = 256;

/// Neighbouring triangles with one role and one material.
#[derive(Clone, Debug)]
pub(super) struct Cluster {
    pub vertices: Range<u32>,
    /// Its entries in [`Clusters::groups`].
    pub groups: Range<u32>,
    pub triangles: u32,
    pub material: u32,
    pub role: Role,
}

impl Cluster {
    pub fn is_surface(&self) -> bool {
        self.role == Role::Surface
    }

    /// Starts loading its part of an array of vertices, unless that is empty.
    #[inline(always)]
    pub fn prefetch(&self, attribute: &[Float4]) {
        let Range { start, end } = self.vertices;
        prefetch::all(
            attribute
                .get(start as usize..end as usize)
                .unwrap_or_default(),
        );
    }
}

/// Sixteen triangles of a cluster.
#[derive(Clone, Copy, Default)]
pub(super) struct TriangleGroup {
    /// Counted from the cluster's first vertex.
    pub corners: [[u8; LANES]; 3],
    pub numbers: [i32; LANES],
}

#[derive(Default)]
pub(super) struct Clusters {
    pub list: Vec<Cluster>,
    pub groups: Vec<TriangleGroup>,
    /// The mesh's vertices in cluster order: one that clusters share is repeated in each.
    /// Padding follows, so that a load of sixteen never overruns.
    pub vertices: Vec<u32>,
    /// For each of the mesh's vertices, its first index in `vertices`.
    pub by_mesh_index: Vec<u32>,
    /// In cluster order. Empty if the mesh has none, as is `colours`.
    pub uvs: Vec<Float4>,
    pub colours: Vec<Float4>,
    /// Holds its [`Edges`](super::edges::Edges), once they have been drawn.
    pub edges: Prepared,
}

fn role_and_material(item: &Item, mesh: &SharedMesh) -> (Role, u32) {
    let primitive = Primitive::of(mesh, item.number);
    (Role::of(primitive.kind), primitive.material)
}

impl Clusters {
    pub fn build(mesh: &SharedMesh) -> Result<Self, OutOfMemory> {
        let mut items = memory::filled(Item::default(), mesh.counts().iter().sum())?;
        pool::fill(&mut items, |number| {
            let vertices = Primitive::of(mesh, number as u32).vertices;
            let corners = vertices.map(|vertex| mesh.positions[vertex as usize]);
            Item {
                centre: corners.iter().sum::<Vec3>() / 3.0,
                number: number as u32,
            }
        });
        let material = |item: &Item| role_and_material(item, mesh);
        items.sort_unstable_by_key(|item| (material(item), item.number));

        let runs = items.chunk_by_mut(|a, b| material(a) == material(b));
        let tasks = into_tasks(runs.collect(), MAX_TRIANGLES);
        let parts = pool::map(tasks.into_iter(), |task| {
            let mut part = Self::default();
            part.divide(mesh, task).map(|()| part)
        });
        drop(items);
        Self::join(mesh, parts.into_iter().collect::<Result<_, _>>()?)
    }

    /// Halves the triangles until each part fits a cluster.
    fn divide(&mut self, mesh: &SharedMesh, items: &mut [Item]) -> Result<(), OutOfMemory> {
        let is_few = items.len() <= MAX_TRIANGLES;
        if is_few && self.add(mesh, items)? {
            return Ok(());
        }
        let halves = halve(items, if is_few { LANES } else { MAX_TRIANGLES });
        halves
            .into_iter()
            .try_for_each(|half| self.divide(mesh, half))
    }

    /// Adds a cluster, unless these triangles have too many vertices for one.
    fn add(&mut self, mesh: &SharedMesh, items: &mut [Item]) -> Result<bool, OutOfMemory> {
        // Each run of sixteen is a compact patch too, so that a block of pixels shows few groups.
        into_patches(items, LANES);
        let (first_vertex, first_group) = (self.vertices.len(), self.groups.len());
        self.vertices.try_reserve(MAX_VERTICES + 1)?;
        // A hash table with linear probing: each slot is a vertex's index in the cluster, plus 1.
        let mut slots = [0u16; 4 * MAX_VERTICES];
        for sixteen in items.chunks(LANES) {
            let mut group = TriangleGroup::default();
            for (lane, item) in sixteen.iter().enumerate() {
                group.numbers[lane] = item.number as i32;
                for (corners, vertex) in group
                    .corners
                    .iter_mut()
                    .zip(Primitive::of(mesh, item.number).vertices)
                {
                    let mut slot = (vertex.wrapping_mul(0x9e37_79b9) >> 22) as usize;
                    while slots[slot] != 0
                        && self.vertices[first_vertex + usize::from(slots[slot]) - 1] != vertex
                    {
                        slot = (slot + 1) % slots.len();
                    }
                    if slots[slot] == 0 {
                        self.vertices.push(vertex);
                        slots[slot] = (self.vertices.len() - first_vertex) as u16;
                    }
                    let Ok(index) = u8::try_from(slots[slot] - 1) else {
                        self.vertices.truncate(first_vertex);
                        self.groups.truncate(first_group);
                        return Ok(false);
                    };
                    corners[lane] = index;
                }
            }
            memory::push(&mut self.groups, group)?;
        }
        let (role, material) = role_and_material(&items[0], mesh);
        let cluster = Cluster {
            vertices: first_vertex as u32..self.vertices.len() as u32,
            groups: first_group as u32..self.groups.len() as u32,
            triangles: items.len() as u32,
            material,
            role,
        };
        memory::push(&mut self.list, cluster).map(|()| true)
    }

    /// Concatenates the tasks' clusters, and adds the vertex attributes.
    fn join(mesh: &SharedMesh, parts: Vec<Self>) -> Result<Self, OutOfMemory> {
        let total = |length: fn(&Self) -> usize| parts.iter().map(length).sum::<usize>();
        let mut all = Self {
            list: memory::with_capacity(total(|part| part.list.len()))?,
            groups: memory::with_capacity(total(|part| part.groups.len()))?,
            vertices: memory::with_capacity(total(|part| part.vertices.len()) + LANES)?,
            by_mesh_index: memory::filled(0, mesh.positions.len())?,
            ..Self::default()
        };
        for part in parts {
            let after = |first: usize, range: Range<u32>| {
                first as u32 + range.start..first as u32 + range.end
            };
            all.list
                .extend(part.list.into_iter().map(|cluster| Cluster {
                    vertices: after(all.vertices.len(), cluster.vertices),
                    groups: after(all.groups.len(), cluster.groups),
                    ..cluster
                }));
            all.groups.extend(part.groups);
            all.vertices.extend(part.vertices);
        }
        all.vertices.extend([0; LANES]);
        for (place, &vertex) in all.vertices.iter().enumerate().rev() {
            all.by_mesh_index[vertex as usize] = place as u32;
        }
        all.uvs = all.in_cluster_order(&mesh.uvs, |uv| uv.extend(0.0))?;
        all.colours = all.in_cluster_order(&mesh.colours, |colour| colour)?;
        Ok(all)
    }

    /// The corners and the number of each of a cluster's triangles.
    pub fn triangles_of(&self, cluster: &Cluster) -> impl Iterator<Item = ([u8; 3], u32)> {
        let groups = &self.groups[cluster.groups.start as usize..];
        (0..cluster.triangles as usize).map(|k| {
            let (group, lane) = (&groups[k / LANES], k % LANES);
            let corners = [0, 1, 2].map(|corner| group.corners[corner][lane]);
            (corners, group.numbers[lane] as u32)
        })
    }

    /// A vertex attribute, copied into cluster order. An empty one stays empty.
    pub fn in_cluster_order<T: Copy + Sync>(
        &self,
        attribute: &[T],
        widen: impl Fn(T) -> Vec3 + Sync,
    ) -> Result<Vec<Float4>, OutOfMemory> {
        let length = if attribute.is_empty() {
            0
        } else {
            self.vertices.len()
        };
        let mut quads = memory::filled(Float4::default(), length)?;
        pool::fill(&mut quads, |k| {
            widen(attribute[self.vertices[k] as usize])
                .extend(0.0)
                .into()
        });
        Ok(quads)
    }
}
