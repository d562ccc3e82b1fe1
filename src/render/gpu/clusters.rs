//! A section's triangles in clusters (meshlets), which `compute` culls whole and gives a workgroup
//! each. `shaders/compute/cull_clusters.wgsl` reads their bounds, and `transform.wgsl` their lists.

use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec3A};

use super::mesh::{KIND_FLAGS, PrimitiveRecord};
use super::variant::GROUP_SIZE;
use crate::base::pool;
use crate::render::median_split::{Item, into_patches, into_tasks};

const MAX_TRIANGLES: usize = GROUP_SIZE as usize;
/// A cone is made this much wider, in the cosine of its half angle, for rounding in the normals.
const CONE_MARGIN: f32 = 1e-3;

/// `Cluster` in the shaders. It is as large as a vertex, and shares their table.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ClusterRecord {
    least: Vec3,
    first_word: u32,
    most: Vec3,
    bits: u32,
    axis: Vec3,
    cosine: f32,
}

struct Cluster {
    first_word: u32,
    triangles: u8,
    vertices: u8,
    /// Those of [`KIND_FLAGS`] that all its triangles have.
    flags: u32,
}

#[derive(Default)]
pub(crate) struct Clusters {
    all: Vec<Cluster>,
    /// For each cluster: an index and three corners for each triangle, and then its vertices.
    words: Vec<u32>,
}

/// The most texels that the lists of this many triangles take.
pub(super) fn most_texels(triangles: usize) -> usize {
    (6 * triangles).div_ceil(4)
}

impl Clusters {
    pub(super) fn of(triangles: &[PrimitiveRecord], position: impl Fn(u32) -> Vec3 + Sync) -> Self {
        let mut items = vec![Item::default(); triangles.len()];
        pool::fill(&mut items, |number| Item {
            centre: triangles[number][..3]
                .iter()
                .map(|&v| position(v))
                .sum::<Vec3>()
                / 3.0,
            number: number as u32,
        });
        let flags = |item: &Item| triangles[item.number as usize][3] & KIND_FLAGS;
        items.sort_unstable_by_key(|item| (flags(item), item.number));
        let kinds = items.chunk_by_mut(|a, b| flags(a) == flags(b)).collect();

        let parts = pool::map(into_tasks(kinds, MAX_TRIANGLES).into_iter(), |task| {
            into_patches(task, MAX_TRIANGLES);
            let mut part = Self::default();
            for patch in task.chunks(MAX_TRIANGLES) {
                part.add(triangles, patch, flags(&patch[0]));
            }
            part
        });
        let mut joined = Self::default();
        for part in parts {
            let before = joined.words.len() as u32;
            joined
                .all
                .extend(part.all.into_iter().map(|cluster| Cluster {
                    first_word: before + cluster.first_word,
                    ..cluster
                }));
            joined.words.extend(part.words);
        }
        joined
    }

    fn add(&mut self, triangles: &[PrimitiveRecord], patch: &[Item], flags: u32) {
        let corners = |item: &Item| &triangles[item.number as usize][..3];
        let mut vertices: Vec<u32> = patch.iter().flat_map(corners).copied().collect();
        vertices.sort_unstable();
        vertices.dedup();
        self.all.push(Cluster {
            first_word: self.words.len() as u32,
            triangles: patch.len() as u8,
            vertices: vertices.len() as u8,
            flags,
        });
        for item in patch {
            let place = |k: usize| vertices.partition_point(|&v| v < corners(item)[k]) as u8;
            let places = u32::from_le_bytes([place(0), place(1), place(2), 0]);
            self.words.extend([item.number, places]);
        }
        self.words.extend(vertices);
        // A triangle's two words are then always in one texel.
        self.words.resize(self.words.len().next_multiple_of(2), 0);
    }

    pub fn len(&self) -> u32 {
        self.all.len() as u32
    }

    /// The words, four to a texel.
    pub(super) fn lists(&self) -> impl Iterator<Item = PrimitiveRecord> {
        let texel = |words: &[u32]| std::array::from_fn(|k| words.get(k).copied().unwrap_or(0));
        self.words.chunks(4).map(texel)
    }

    pub(super) fn write_bounds(
        &self,
        position: impl Fn(u32) -> Vec3 + Sync,
        records: &mut [ClusterRecord],
    ) {
        pool::fill(records, |index| self.record(&self.all[index], &position));
    }

    fn record(&self, cluster: &Cluster, position: impl Fn(u32) -> Vec3) -> ClusterRecord {
        let words = &self.words[cluster.first_word as usize..];
        let (triangles, rest) = words.split_at(2 * usize::from(cluster.triangles));
        let corners = rest[..cluster.vertices.into()].iter();
        let corners: Vec<Vec3A> = corners.map(|&vertex| position(vertex).into()).collect();
        let least = corners.iter().copied().fold(Vec3A::INFINITY, Vec3A::min);
        let most = corners
            .iter()
            .copied()
            .fold(Vec3A::NEG_INFINITY, Vec3A::max);

        // Sides are measured against the box, so that no size of cluster makes them underflow.
        let scale = (most - least).max_element().recip();
        let normal = |&[_, places]: &[u32; 2]| {
            let [a, b, c, _] = places.to_le_bytes().map(|k| corners[usize::from(k)]);
            ((b - a) * scale).cross((c - a) * scale).try_normalize()
        };
        let normals: Vec<Vec3A> = triangles.as_chunks().0.iter().filter_map(normal).collect();
        let axis = normals.iter().sum::<Vec3A>().normalize_or_zero();
        let cosine = (normals.iter().map(|normal| normal.dot(axis))).reduce(f32::min);
        ClusterRecord {
            least: least.into(),
            first_word: cluster.first_word,
            most: most.into(),
            bits: u32::from(cluster.triangles) | u32::from(cluster.vertices) << 8 | cluster.flags,
            axis: axis.into(),
            // A cone of 90 degrees or more each way culls nothing.
            cosine: cosine.map_or(0.0, |cosine| (cosine - CONE_MARGIN).max(0.0)),
        }
    }
}
