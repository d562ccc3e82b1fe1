//! Morph targets and skins: a mesh's vertices for given weights and joints.

use std::mem::take;

use glam::{DAffine3, DMat3, DVec3, Vec3};

use super::data::Data;
use super::primitive::Primitive;
use super::{Outcome, ensure};
use crate::Scene;
use crate::base::memory;
use crate::geometry::tabulate;
use crate::scene::normals::{self, unit};

/// Up to four of the joints that move a vertex.
#[derive(Clone, Copy, Default, bytemuck::Zeroable)]
pub(super) struct Influences {
    pub joints: [u16; 4],
    pub weights: [f32; 4],
}

/// The vertices that a morph target displaces, each with how far at weight 1.
#[derive(Default)]
pub(super) struct Target {
    pub positions: Vec<(u32, Vec3)>,
    pub normals: Vec<(u32, Vec3)>,
}

/// Where a skin's joints take a mesh's vertices.
pub(super) struct Skinning {
    pub joints: Vec<DAffine3>,
    /// For a vertex that no joint moves.
    pub unweighted: DAffine3,
}

/// Its vertices are those of all the mesh's primitives, in order.
#[derive(Default)]
pub(super) struct Deformable {
    pub positions: Vec<Vec3>,
    /// For each vertex of the mesh's scene, which of these it is. Empty if each kept its number.
    pub source_vertices: Vec<u32>,
    /// For each vertex, whether its normal is its triangle's.
    is_flat: Vec<bool>,
    pub targets: Vec<Target>,
    /// For each set of four joints, a list of vertices. A list may stop short.
    pub influences: Vec<Vec<Influences>>,
}

impl Deformable {
    /// Takes the primitives' targets and influences, if they have any. The rest is left to fill in.
    pub fn of(primitives: &mut [Primitive], data: &Data) -> Outcome<Option<Self>> {
        if primitives
            .iter()
            .all(|one| one.targets.is_empty() && one.influences.is_empty())
        {
            return Ok(None);
        }
        let mut all = Self::default();
        for primitive in primitives {
            let first = all.is_flat.len();
            memory::resize(
                &mut all.is_flat,
                first + primitive.positions.len(),
                primitive.is_flat,
            )?;
            all.targets.resize_with(
                all.targets.len().max(primitive.targets.len()),
                Target::default,
            );
            for (all, own) in all.targets.iter_mut().zip(take(&mut primitive.targets)) {
                for (all, mut own) in [
                    (&mut all.positions, own.positions),
                    (&mut all.normals, own.normals),
                ] {
                    own.iter_mut()
                        .for_each(|(vertex, _)| *vertex += first as u32);
                    memory::extend(all, &own)?;
                }
            }
            all.influences.resize(
                all.influences.len().max(primitive.influences.len()),
                Vec::new(),
            );
            for (all, own) in all
                .influences
                .iter_mut()
                .zip(take(&mut primitive.influences))
            {
                data.spend(6 * (first - all.len()))?;
                memory::resize(all, first, Influences::default())?;
                memory::extend(all, &own)?;
            }
        }
        Ok(Some(all))
    }

    /// About how many numbers [`apply`](Self::apply) works through.
    pub fn cost(&self) -> usize {
        let displacements = self
            .targets
            .iter()
            .map(|target| target.positions.len() + target.normals.len());
        self.positions.len() * (6 + self.influences.len()) + displacements.sum::<usize>()
    }

    /// `rest`, the mesh's scene, morphed and then skinned.
    pub fn apply(
        &self,
        rest: &Scene,
        weights: &[f32],
        skinning: Option<&Skinning>,
    ) -> Outcome<Scene> {
        let mesh = rest.only_mesh()?;
        let mut morphed =
            memory::collect(self.positions.iter().map(|position| position.as_dvec3()))?;
        let mut normal_shifts = memory::filled(Vec3::ZERO, morphed.len())?;
        for (target, &weight) in self
            .targets
            .iter()
            .zip(weights)
            .filter(|(_, weight)| **weight != 0.0)
        {
            for &(vertex, by) in &target.positions {
                morphed[vertex as usize] += by.as_dvec3() * f64::from(weight);
            }
            for &(vertex, by) in &target.normals {
                normal_shifts[vertex as usize] += by * weight;
            }
        }
        let source = |vertex: usize| {
            self.source_vertices
                .get(vertex)
                .map_or(vertex, |&source| source as usize)
        };
        let vertices = tabulate(mesh.positions.len(), |vertex| {
            let (position, normal) = (
                morphed[source(vertex)],
                mesh.normals[vertex] + normal_shifts[source(vertex)],
            );
            match skinning.map(|skinning| self.blended(source(vertex), skinning)) {
                Some(matrix) => (
                    matrix.transform_point3(position),
                    normals::matrix_for(matrix.matrix3) * normal,
                ),
                None => (position, normal),
            }
        })?;
        ensure!(
            vertices.iter().all(|(position, _)| position.is_finite()),
            "a skin or a morph target moves a vertex farther than a number can hold"
        );
        let mut normals = memory::collect(vertices.iter().map(|(_, normal)| normal.to_array()))?;
        for triangle in mesh
            .triangles
            .iter()
            .filter(|triangle| self.is_flat[source(triangle[0] as usize)])
        {
            let [a, b, c] = triangle.map(|vertex| vertices[vertex as usize].0);
            let normal = unit((b - a).cross(c - a).normalize_or_zero().as_vec3());
            triangle
                .iter()
                .for_each(|&vertex| normals[vertex as usize] = normal.into());
        }
        let positions = memory::collect(vertices.iter().map(|(position, _)| position.to_array()))?;
        Ok(rest.with_vertices(&positions, Some(&normals))?)
    }

    /// The weighted mean of the matrices of a vertex's joints.
    fn blended(&self, vertex: usize, skinning: &Skinning) -> DAffine3 {
        let (mut matrix, mut translation, mut total) = (DMat3::ZERO, DVec3::ZERO, 0.0);
        for Influences { joints, weights } in
            self.influences.iter().filter_map(|set| set.get(vertex))
        {
            for (&joint, weight) in joints.iter().zip(weights.map(f64::from)) {
                if let Some(joint) = skinning.joints.get(joint as usize).filter(|_| weight > 0.0) {
                    matrix += joint.matrix3 * weight;
                    translation += joint.translation * weight;
                    total += weight;
                }
            }
        }
        match total {
            0.0 => skinning.unweighted,
            _ => DAffine3::from_mat3_translation(matrix / total, translation / total),
        }
    }
}
