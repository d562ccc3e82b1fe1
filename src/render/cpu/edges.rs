//! Each cluster's polygon edges, found when a mesh's edges are first drawn.
//!
//! `reference` draws an edge once for each triangle that has it. The copies cover the same samples
//! at the same depths, so only the earliest that is not culled can show. Within a cluster they are
//! kept as one, which leaves about 210 of 384 lines to draw.

use super::clusters::{Cluster, Clusters, MAX_TRIANGLES};
use super::lanes::{Bits, LANES};
use crate::base::memory::{self, OutOfMemory};
use crate::base::pool;
use crate::render::rules::strokes;
use crate::scene::Topology;

const CLUSTERS_IN_A_TASK: usize = 64;

/// Sixteen edges of a cluster.
#[derive(Clone, Copy, Default)]
pub(super) struct EdgeGroup {
    pub live: Bits,
    /// Counted from the cluster's first vertex.
    pub ends: [[u8; LANES]; 2],
    /// The earlier and the later copy, which are the same if there is only one: its triangle's
    /// place in the cluster, and its primitive index.
    pub triangles: [[u8; LANES]; 2],
    pub numbers: [[i32; LANES]; 2],
}

/// By cluster.
pub(super) type Edges = Vec<Vec<EdgeGroup>>;

pub(super) fn find(mesh: &Topology, clusters: &Clusters) -> Result<Edges, OutOfMemory> {
    let mut edges = memory::filled(Vec::new(), clusters.list.len())?;
    let tasks = edges
        .chunks_mut(CLUSTERS_IN_A_TASK)
        .zip(clusters.list.chunks(CLUSTERS_IN_A_TASK));
    let results = pool::map(tasks, |(edges, list)| {
        for (edges, cluster) in edges.iter_mut().zip(list) {
            if cluster.is_surface() {
                *edges = of_cluster(mesh, clusters, cluster)?;
            }
        }
        Ok(())
    });
    results
        .into_iter()
        .collect::<Result<_, _>>()
        .map(|()| edges)
}

fn of_cluster(
    mesh: &Topology,
    clusters: &Clusters,
    cluster: &Cluster,
) -> Result<Vec<EdgeGroup>, OutOfMemory> {
    let mut groups = [EdgeGroup::default(); 3 * MAX_TRIANGLES / LANES];
    let mut count = 0;
    // A hash table with linear probing: the ends of each edge, and its index.
    let mut slots = [None::<([u8; 2], u16)>; 1024];
    for (triangle, (corners, number)) in (0..).zip(clusters.triangles_of(cluster)) {
        for (side, number) in strokes::edges_of(mesh, number)
            .enumerate()
            .filter(|&(side, _)| mesh.polygon_edges[number as usize] >> side & 1 == 1)
        {
            let [a, b] = [corners[side], corners[(side + 1) % 3]];
            let ends = [a.min(b), a.max(b)];
            let mut slot = usize::from(u16::from_le_bytes(ends).wrapping_mul(0x9e37) >> 6);
            while slots[slot].is_some_and(|(other, _)| other != ends) {
                slot = (slot + 1) % slots.len();
            }

            // An edge that three or more triangles share takes another lane for each two.
            if let Some((_, index)) = slots[slot]
                && let (group, lane) = (&mut groups[index as usize / LANES], index as usize % LANES)
                && group.numbers[0][lane] == group.numbers[1][lane]
            {
                let copy = usize::from(number as i32 > group.numbers[0][lane]);
                (group.triangles[copy][lane], group.numbers[copy][lane]) =
                    (triangle, number as i32);
                continue;
            }
            let (group, lane) = (&mut groups[count / LANES], count % LANES);
            group.live |= 1 << lane;
            for (k, end) in ends.into_iter().enumerate() {
                group.ends[k][lane] = end;
                (group.triangles[k][lane], group.numbers[k][lane]) = (triangle, number as i32);
            }
            slots[slot] = Some((ends, count as u16));
            count += 1;
        }
    }
    memory::copy(&groups[..count.div_ceil(LANES)])
}
