//! Gouraud and flat shading, as in `reference::vertex_light`: each vertex of a cluster is lit once,
//! or each triangle once.

use fearless_simd::prelude::*;
use glam::Vec3;

use super::light::{LitPoints, light_terms};
use super::planes::{fetch, to_view};
use crate::render::ViewInstance;
use crate::render::cpu::Context;
use crate::render::cpu::batch::Batch;
use crate::render::cpu::clusters::MAX_VERTICES;
use crate::render::cpu::lanes::{Floats, Ints, LANES, Lanes, Vectors, bits, each, lanes_in};
use crate::render::cpu::shuffle::{self, Float4};

/// The diffuse and the specular light.
type Terms<S> = [Vectors<S>; 2];

/// The light at the vertices of the latest cluster, whose batches come one after another.
#[derive(Default)]
pub(super) struct LitVertices {
    /// For the front and for the back: the instance and the first vertex of the cluster that is lit.
    clusters: [Option<(u32, u32)>; 2],
    /// By side, then by vertex.
    terms: Vec<[Float4; 2]>,
}

impl LitVertices {
    pub fn clear(&mut self) {
        self.clusters = [None; 2];
    }

    /// Each term at each triangle's three vertices. `side` is 1 for a front face and -1 for a back.
    #[inline(always)]
    pub fn at_corners<S: Simd>(
        &mut self,
        context: &Context,
        batch: &Batch,
        side: Floats<S>,
    ) -> [[Vectors<S>; 3]; 2] {
        let (simd, (instance, mesh)) = (side.simd, context.instance(batch.instance));
        let shininess = shininess(simd, context, batch);
        if batch.cluster_vertices.is_empty() {
            // Clipped triangles and the painter's come one by one, without their neighbours.
            let positions = fetch(simd, &mesh.geometry.positions, batch);
            let normals = fetch(simd, &mesh.geometry.normals, batch);
            let mut corners = [[Vectors::splat(simd, Vec3::ZERO); 2]; 3];
            for k in 0..3 {
                corners[k] = light(context, instance, positions[k], normals[k], side, shininess);
            }
            return each!(term < 2 => each!(k < 3 => corners[k][term]));
        }

        let (vertices, is_back) = (batch.cluster_vertices.clone(), side.simd_lt(0.0));
        self.terms.resize(2 * MAX_VERTICES, Default::default());
        for (index, lanes) in [!bits(is_back), bits(is_back)].into_iter().enumerate() {
            let cluster = Some((batch.instance, vertices.start));
            if lanes & batch.live == 0
                || std::mem::replace(&mut self.clusters[index], cluster) == cluster
            {
                continue;
            }
            let side = Floats::splat(simd, [1.0, -1.0][index]);
            let rows = self.terms[index * MAX_VERTICES..].chunks_mut(LANES);
            for (first, rows) in vertices.clone().step_by(LANES).zip(rows) {
                let [positions, normals] = each!(k < 2 => {
                    let [x, y, z, _] = shuffle::load(simd, &[&mesh.geometry.positions, &mesh.geometry.normals][k][first as usize..]);
                    Vectors([x, y, z])
                });
                let terms = light(context, instance, positions, normals, side, shininess);
                for (term, Vectors([r, g, b])) in terms.into_iter().enumerate() {
                    shuffle::scatter([r, g, b, b], |lane, quad| rows[lane][term] = quad);
                }
            }
        }
        let first_row = (is_back.to_vector() & MAX_VERTICES as i32) - vertices.start as i32;
        let corners = each!(k < 3 => {
            let rows: Ints<S> = batch.vertices[k].get(simd) + first_row;
            shuffle::gather_at::<S, 8, 2>(simd, self.terms.as_flattened().as_flattened(), &rows.into())
        });
        each!(term < 2 => each!(k < 3 => Vectors(each!(channel < 3 => corners[k][term][channel]))))
    }
}

/// For flat shading. `side` is 1 for a front face and -1 for a back.
#[inline(always)]
pub(super) fn at_centroids<S: Simd>(context: &Context, batch: &Batch, side: Floats<S>) -> Terms<S> {
    let (simd, (instance, mesh)) = (side.simd, context.instance(batch.instance));
    let [a, b, c] = fetch(simd, &mesh.geometry.positions, batch);
    let (centroid, normal) = (
        (a + b + c) * Floats::splat(simd, 1.0 / 3.0),
        (b - a).cross(c - a),
    );
    light(
        context,
        instance,
        centroid,
        normal,
        side,
        shininess(simd, context, batch),
    )
}

#[inline(always)]
fn shininess<S: Simd>(simd: S, context: &Context, batch: &Batch) -> Floats<S> {
    let shininess_of = |material: u32| context.materials[material as usize].plain.shininess;
    let mut shininess = Lanes([batch.material.map_or(1.0, shininess_of); LANES]);
    if batch.material.is_none() {
        lanes_in(batch.live)
            .for_each(|lane| shininess.0[lane] = shininess_of(batch.material_of(lane)));
    }
    shininess.get(simd)
}

/// Positions and normals are in mesh space.
#[inline(always)]
fn light<S: Simd>(
    context: &Context,
    instance: &ViewInstance,
    positions: Vectors<S>,
    normals: Vectors<S>,
    side: Floats<S>,
    shininess: Floats<S>,
) -> Terms<S> {
    let (simd, view, position) = (side.simd, context.view, to_view(instance, positions));
    let points = LitPoints {
        position,
        normal: normals.transformed(&instance.normal_to_view).normalised() * side,
        to_viewer: match view.projector {
            Some(projector) => Vectors::splat(simd, projector),
            None => position * Floats::splat(simd, -1.0),
        },
        shininess,
        highlight_cutoff: 0.0,
        factors: None,
    };
    let (diffuse, specular) = light_terms(&view.lights, context.mode, &points);
    [
        diffuse,
        specular.unwrap_or(Vectors::splat(simd, Vec3::ZERO)),
    ]
}
