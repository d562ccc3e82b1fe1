//! Attribute setup: plane equations, worked out once for a batch and evaluated at each pixel.

use fearless_simd::prelude::*;
use glam::{Mat3, Vec3};

use super::vertex_light::{self, LitVertices};
use super::weights::Weights;
use super::{FastMaterial, looks};
use crate::base::memory::OutOfMemory;
use crate::render::cpu::Context;
use crate::render::cpu::batch::{Batch, Role};
use crate::render::cpu::lanes::{self, Bits, Floats, LANES, Vectors, each};
use crate::render::cpu::level::dispatch;
use crate::render::cpu::shuffle::{self, Float4};
use crate::render::{Shading, View, ViewInstance};

/// The greatest far / near for `is_just_normal`: beyond it, normal / w would be lost in rounding.
const WIDEST_RANGE_OF_W: f64 = 1e4;

/// The attributes that a frame interpolates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::render::cpu) struct Attributes {
    pub normal: bool,
    pub distance: bool,
    pub barycentric: bool,
    /// For Gouraud shading, and for flat.
    pub light_terms: bool,
    pub flat_light: bool,
    pub uv: bool,
    pub vertex_colour: bool,
    pub tangent: bool,
    /// A normal's length does not matter, so on its own it needs no division by w. That holds
    /// only inside the triangle, so not under MSAA, where a pixel's centre may be outside.
    pub is_just_normal: bool,
}

impl Attributes {
    pub const JUST_NORMAL: Self = Self {
        normal: true,
        distance: false,
        barycentric: false,
        light_terms: false,
        flat_light: false,
        uv: false,
        vertex_colour: false,
        tangent: false,
        is_just_normal: true,
    };

    pub const NORMAL_AND_UV: Self = Self {
        uv: true,
        is_just_normal: false,
        ..Self::JUST_NORMAL
    };

    pub const NORMAL_MAPPED: Self = Self {
        tangent: true,
        ..Self::NORMAL_AND_UV
    };

    pub const JUST_GOURAUD: Self = Self {
        normal: false,
        light_terms: true,
        is_just_normal: false,
        ..Self::JUST_NORMAL
    };

    pub const JUST_FLAT: Self = Self {
        light_terms: false,
        flat_light: true,
        ..Self::JUST_GOURAUD
    };

    /// Whether any of them is interpolated with a division by w.
    #[inline(always)]
    pub fn need_w(self) -> bool {
        !self.is_just_normal && self != Self::JUST_FLAT
    }

    pub fn of(view: &View, materials: &[&FastMaterial]) -> Self {
        let outputs = view.outputs;
        let shading = if outputs.colour {
            view.settings.shading
        } else {
            Shading::Unlit
        };
        let has_point_light = view.lights.iter().any(|light| light.is_point);
        let attributes = Self {
            normal: outputs.normal || matches!(shading, Shading::Phong | Shading::Normals),
            distance: shading == Shading::Depth
                || (shading == Shading::Phong && has_point_light)
                || view.has_mask(),
            tangent: shading == Shading::Phong
                && view.scene.meshes.iter().any(|mesh| mesh.has_normal_maps),
            barycentric: outputs.barycentric,
            light_terms: shading == Shading::Gouraud,
            flat_light: shading == Shading::Flat,
            uv: materials
                .iter()
                .any(|one| one.has_cutouts || (one.has_maps && outputs.colour)),
            vertex_colour: outputs.colour
                && view
                    .scene
                    .meshes
                    .iter()
                    .any(|mesh| !mesh.colours.is_empty()),
            is_just_normal: view.samples.len() == 1
                && (view.projector.is_some() || view.far <= view.near * WIDEST_RANGE_OF_W),
        };
        Self {
            is_just_normal: attributes == Self::JUST_NORMAL,
            ..attributes
        }
    }
}

/// For each id, `N` quads of numbers about its triangle.
#[derive(Default)]
pub(super) struct Table<const N: usize>(pub Vec<[Float4; N]>);

impl<const N: usize> Table<N> {
    fn reserve(&mut self, is_used: bool, ids: usize) -> Result<(), OutOfMemory> {
        Ok(self
            .0
            .try_reserve(usize::from(is_used) * ids.saturating_sub(self.0.len()))?)
    }

    /// Sets the sixteen ids from `first` on.
    #[inline(always)]
    fn set<S: Simd>(&mut self, first: usize, quads: [[Floats<S>; 4]; N]) {
        if self.0.len() < first + LANES {
            self.0.resize(first + LANES, [Float4::default(); N]);
        }
        let rows = &mut self.0[first..][..LANES];
        for (k, vectors) in quads.into_iter().enumerate() {
            shuffle::scatter(vectors, |lane, quad| rows[lane][k] = quad);
        }
    }
}

/// The numbers of `Barycentrics::of` and `Varying`, multiplied out for each of a tile's triangles.
/// At a pixel, an attribute is `value at corner 0 + dot(slopes, offset from corner 0) * w`.
#[derive(Default)]
pub(super) struct Planes {
    /// Corner 0 in raster pixels, and the slopes of 1 / w, which is 1 there.
    pub origin: Table<1>,
    /// For a triangle with an alpha map: the slopes of weights 1 and 2 over w, and `uv` has the
    /// differences to those corners in place of slopes. The alpha test must round as `reference`.
    pub weights: Table<1>,
    /// In the rest, by component: its value at corner 0, and its slopes.
    pub normal: Table<3>,
    /// The handedness is the first component's spare number.
    pub tangent: Table<3>,
    pub distance: Table<1>,
    pub barycentric: Table<3>,
    pub light_terms: [Table<3>; 2],
    /// The diffuse light and the specular, which have no slopes.
    pub flat_light: Table<2>,
    pub uv: Table<2>,
    pub vertex_colour: Table<3>,

    pub lit_vertices: LitVertices,
}

impl Planes {
    /// Makes room for so many ids in all.
    pub fn reserve(&mut self, used: Attributes, ids: usize) -> Result<(), OutOfMemory> {
        self.origin.reserve(used.need_w(), ids)?;
        self.flat_light.reserve(used.flat_light, ids)?;
        self.weights.reserve(used.uv, ids)?;
        self.normal.reserve(used.normal, ids)?;
        self.tangent.reserve(used.tangent, ids)?;
        self.distance.reserve(used.distance, ids)?;
        self.barycentric.reserve(used.barycentric, ids)?;
        self.uv.reserve(used.uv, ids)?;
        self.vertex_colour.reserve(used.vertex_colour, ids)?;
        self.light_terms
            .iter_mut()
            .try_for_each(|table| table.reserve(used.light_terms, ids))
    }

    /// Fills in the sixteen ids from `first` on.
    pub fn fill(&mut self, context: &Context, batch: &Batch, first: usize) {
        dispatch!(context.level, simd => self.fill_tables(simd, context, batch, first));
    }

    #[inline(always)]
    fn fill_tables<S: Simd>(&mut self, simd: S, context: &Context, batch: &Batch, first: usize) {
        let (attributes, (instance, mesh)) = (context.attributes, context.instance(batch.instance));
        let weights = Weights::of(simd, batch);
        if attributes.need_w() {
            let ([x, y], [across, down]) = (weights.origin, weights.inverse_w_slope);
            self.origin.set(first, [[x, y, across, down]]);
        }
        if attributes.uv {
            self.fill_uv(context, batch, first, &weights);
        }
        if attributes.vertex_colour {
            let colours = fetch_or(simd, &mesh.clusters.colours, batch, Vec3::ONE);
            self.vertex_colour
                .set(first, weights.slopes(varying(batch, colours)));
        }
        if batch.role != Role::Surface {
            return;
        }

        // A back face is lit with its normal reversed.
        let front = Floats::splat(simd, if instance.is_mirrored { -1.0 } else { 1.0 });
        let side = batch.area.get(simd).simd_lt(0.0).select(front, -front);
        if attributes.normal {
            let normals = fetch(simd, &mesh.geometry.normals, batch);
            let mut normals =
                each!(k < 3 => normals[k].transformed(&instance.normal_to_view) * side);
            if instance.is_stretched {
                normals = each!(k < 3 => normals[k].normalised());
            }
            let mut normal = weights.slopes(varying(batch, normals));
            if attributes.is_just_normal {
                normal = weights.over_w(normal);
            }
            self.normal.set(first, normal);
        }
        if attributes.tangent && !instance.tangents.is_empty() {
            let (tangents, handedness) = looks::tangents(instance, batch, side);
            let mut tangent = weights.slopes(varying(batch, tangents));
            tangent[0][3] = handedness;
            self.tangent.set(first, tangent);
        }
        if attributes.distance {
            let positions = fetch(simd, &mesh.geometry.positions, batch);
            let distances = each!(k < 3 => Vectors([-to_view(instance, positions[k]).0[2]; 3]));
            self.distance
                .set(first, [weights.slopes(varying(batch, distances))[0]]);
        }
        if attributes.barycentric {
            let corners = each!(k < 3 => Vectors::splat(simd, Vec3::AXES[k]));
            self.barycentric
                .set(first, weights.slopes(varying(batch, corners)));
        }
        if attributes.flat_light {
            let terms = vertex_light::at_centroids(context, batch, side);
            self.flat_light.set(
                first,
                each!(term < 2 => each!(k < 4 => terms[term].0[k % 3])),
            );
        }
        if attributes.light_terms {
            let terms = self.lit_vertices.at_corners(context, batch, side);
            for (table, terms) in self.light_terms.iter_mut().zip(terms) {
                table.set(first, weights.slopes(varying(batch, terms)));
            }
        }
    }

    #[inline(always)]
    fn fill_uv<S: Simd>(
        &mut self,
        context: &Context,
        batch: &Batch,
        first: usize,
        weights: &Weights<S>,
    ) {
        let (simd, uvs) = (
            weights.inverse_w_slope[0].simd,
            &context.instance(batch.instance).1.clusters.uvs,
        );
        let has_alphas = |material: u32| !context.materials[material as usize].alphas.is_empty();
        let with_alphas = match batch.material {
            Some(material) if !context.materials[material as usize].has_maps => return,
            Some(material) => Bits::MAX * Bits::from(has_alphas(material)),
            None => lanes::lanes_in(batch.live).fold(0, |all, lane| {
                all | Bits::from(has_alphas(batch.material_of(lane))) << lane
            }),
        };
        let differences = varying(batch, fetch_or(simd, uvs, batch, Vec3::ZERO));
        let mut uv = weights.slopes(differences);
        if with_alphas != 0 {
            let ([a, b], [c, d]) = (weights.corners[0], weights.corners[1]);
            self.weights.set(first, [[a, b, c, d]]);
            let mask = lanes::mask(simd, with_alphas);
            uv = each!(k < 3 => each!(n < 4 => mask.select(differences[k][n], uv[k][n])));
        }
        self.uv.set(first, [uv[0], uv[1]]);
    }
}

/// As `Varying::of`, for each component in turn.
#[inline(always)]
fn varying<S: Simd>(batch: &Batch, [a, b, c]: [Vectors<S>; 3]) -> [[Floats<S>; 4]; 3] {
    let simd = a.0[0].simd;
    let [a, b, c] = if batch.has_weights {
        each!(corner < 3 => {
            let [x, y, z] = Vectors::get(simd, &batch.weights[corner]).0;
            a * x + b * y + c * z
        })
    } else {
        [a, b, c]
    };
    each!(k < 3 => [a.0[k], b.0[k] - a.0[k], c.0[k] - a.0[k], Floats::splat(simd, 0.0)])
}

/// An attribute at the three vertices of each triangle.
#[inline(always)]
pub(super) fn fetch<S: Simd>(simd: S, attribute: &[Float4], batch: &Batch) -> [Vectors<S>; 3] {
    each!(k < 3 => {
        let [[x, y, z, _]] = shuffle::gather_at::<S, 4, 1>(simd, attribute.as_flattened(), &batch.vertices[k]);
        Vectors([x, y, z])
    })
}

/// [`fetch`], or `otherwise` throughout if the mesh lacks the attribute.
#[inline(always)]
fn fetch_or<S: Simd>(
    simd: S,
    attribute: &[Float4],
    batch: &Batch,
    otherwise: Vec3,
) -> [Vectors<S>; 3] {
    if attribute.is_empty() {
        [Vectors::splat(simd, otherwise); 3]
    } else {
        fetch(simd, attribute, batch)
    }
}

#[inline(always)]
pub(super) fn to_view<S: Simd>(instance: &ViewInstance, positions: Vectors<S>) -> Vectors<S> {
    let offset = Vectors::splat(positions.0[0].simd, instance.to_view.w_axis.truncate());
    positions.transformed(&Mat3::from_mat4(instance.to_view)) + offset
}
