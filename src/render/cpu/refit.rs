//! Where a mesh's clusters are and which way they face: all that changes with its vertices.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use glam::{Vec3, Vec4};

use super::clusters::{Cluster, Clusters, MAX_TRIANGLES};
use super::lanes::{Bits, Floats, LANES, Lanes, Vectors, at_least, each};
use super::shuffle::{self, Float4};
use crate::base::memory::{self, OutOfMemory};
use crate::base::pool;
use crate::render::cpu::level::dispatch;
use crate::scene::SharedMesh;

/// Each [`Bounds`] is for sixteen clusters.
const BOUNDS_IN_A_TASK: usize = 8;

/// The boxes and normal cones of a *packet*: sixteen clusters, which are culled together.
#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    pub corners: [[Lanes<f32>; 3]; 2],
    /// The cone that holds every triangle's normal: its axis, and the cosine of its half angle.
    /// A cosine of 0 means that it is too wide to cull by.
    pub cone_axis: [Lanes<f32>; 3],
    pub cone_cosine: Lanes<f32>,
    /// The least radius of a triangle's inscribed circle: snapping can flip a thin one's facing.
    pub thinnest: Lanes<f32>,
    /// The clusters whose material is one-sided.
    pub one_sided: Bits,
}

pub(super) struct ClusterGeometry {
    /// In cluster order, as are the normals.
    pub positions: Vec<Float4>,
    pub normals: Vec<Float4>,
    pub bounds: Vec<Bounds>,
    /// The whole mesh's box, in the first lane.
    pub whole: Bounds,
}

impl ClusterGeometry {
    pub fn of(level: Level, mesh: &SharedMesh, clusters: &Clusters) -> Result<Self, OutOfMemory> {
        let positions = clusters.in_cluster_order(&mesh.positions, |position| position)?;
        // Lines and points are not lit.
        let normals = if mesh.triangles.is_empty() {
            &[]
        } else {
            &mesh.normals[..]
        };
        let normals = clusters.in_cluster_order(normals, |normal| normal)?;
        let mut bounds = memory::filled(Bounds::default(), clusters.list.len().div_ceil(LANES))?;
        let tasks = bounds
            .chunks_mut(BOUNDS_IN_A_TASK)
            .zip(clusters.list.chunks(BOUNDS_IN_A_TASK * LANES));
        pool::for_each(tasks, |(bounds, list)| {
            for (index, cluster) in list.iter().enumerate() {
                let (bounds, lane) = (&mut bounds[index / LANES], index % LANES);
                let own =
                    &positions[cluster.vertices.start as usize..cluster.vertices.end as usize];
                let grow =
                    |[min, max]: [Vec4; 2], &p: &Float4| [min.min(p.into()), max.max(p.into())];
                let corners = own.iter().fold([Vec4::INFINITY, Vec4::NEG_INFINITY], grow);
                bounds.set_box(lane, corners.map(Vec4::truncate));
                dispatch!(level, simd => bounds.set_cone(simd, lane, clusters, cluster, own));
                bounds.one_sided |=
                    Bits::from(mesh.materials[cluster.material as usize].one_sided) << lane;
            }
        });
        let mut whole = Bounds::default();
        whole.set_box(0, mesh.bounds);
        Ok(Self {
            positions,
            normals,
            bounds,
            whole,
        })
    }
}

impl Bounds {
    fn set_box(&mut self, lane: usize, corners: [Vec3; 2]) {
        for (lanes, corner) in self.corners.iter_mut().zip(corners) {
            (0..3).for_each(|axis| lanes[axis].0[lane] = corner[axis]);
        }
    }

    #[inline(always)]
    fn set_cone<S: Simd>(
        &mut self,
        simd: S,
        lane: usize,
        clusters: &Clusters,
        cluster: &Cluster,
        positions: &[Float4],
    ) {
        let (zero, one) = (Floats::splat(simd, 0.0), Floats::splat(simd, 1.0));
        let groups = &clusters.groups[cluster.groups.start as usize..cluster.groups.end as usize];
        // For each triangle its unit normal and 0; for one that is never drawn, zeros and 1.
        let mut normals = [(Vectors([zero; 3]), one); MAX_TRIANGLES / LANES];
        let (mut sum, mut thinnest, mut doubt) =
            (Vectors([zero; 3]), Floats::splat(simd, f32::INFINITY), zero);
        for (group, normal) in groups.iter().zip(&mut normals) {
            let [a, b, c] = each!(k < 3 => {
                let indices = Lanes(group.corners[k].map(i32::from));
                let [[x, y, z, _]] = shuffle::gather_at::<S, 4, 1>(simd, positions.as_flattened(), &indices);
                Vectors([x, y, z])
            });
            let sides = [b - a, c - a, c - b];
            // A triangle with two equal corners is never drawn. Unused lanes are such triangles.
            let [p, q, r] = each!(k < 3 => {
                let [x, y, z] = sides[k].0;
                x.simd_ne(0.0) | y.simd_ne(0.0) | z.simd_ne(0.0)
            });
            let is_drawn = p & q & r;
            let [p, q, r] = each!(k < 3 => sides[k].dot(sides[k]).sqrt());
            let (area_vector, perimeter) = (sides[0].cross(sides[1]), p + q + r);
            let squared = area_vector.dot(area_vector);
            let (length, is_sure) = (squared.sqrt(), is_drawn & squared.simd_gt(1e-30));
            // How far rounding may have turned the normal, in radians.
            let turn = is_sure.select(perimeter * perimeter * f32::EPSILON / length, one);
            doubt = doubt.max(is_drawn.select(turn, zero));
            thinnest = is_sure.select(thinnest.min(length / perimeter), thinnest);
            *normal = (
                area_vector * is_sure.select(length.recip(), zero),
                is_drawn.select(zero, one),
            );
            sum = sum + normal.0;
        }
        let axis = Vec3::from(each!(k < 3 => sum.0[k].reduce_sum())).normalize_or_zero();
        let mut cosine = one;
        for &(normal, is_unused) in &normals[..groups.len()] {
            cosine = cosine.min(normal.dot(Vectors::splat(simd, axis)) + is_unused);
        }
        let doubt = doubt.reduce_max();
        (0..3).for_each(|k| self.cone_axis[k].0[lane] = axis[k]);
        // A little wider, for the rounding in the test.
        self.cone_cosine.0[lane] = at_least(cosine - (doubt + 1e-5), 0.0).reduce_min();
        self.thinnest.0[lane] = thinnest.reduce_min() * (1.0 - doubt);
    }
}
