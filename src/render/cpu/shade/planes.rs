//! What is worked out once for a batch, so that its attributes can be had at any pixel.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use glam::{Mat3, Vec3};

use super::light::{LitPoints, light_terms};
use super::weights::Weights;
use crate::render::cpu::Context;
use crate::render::cpu::batch::{Batch, Role};
use crate::render::cpu::lanes::{self, Bits, Floats, LANES, Lanes, Vectors, each};
use crate::render::cpu::shuffle::{self, Quad};
use crate::render::{Shading, View};

/// A normal over w shrinks with distance, and beyond this ratio it would be lost in rounding.
const WIDEST_RANGE_OF_W: f64 = 1e4;

/// The attributes that a frame interpolates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::render::cpu) struct Attributes {
    pub normal: bool,
    pub distance: bool,
    pub light_terms: bool,
    pub uv: bool,
    pub vertex_colour: bool,
    /// A normal's length does not matter, so on its own it needs no division by w. That holds
    /// inside a triangle, and so not for pixels that are shaded for a sample beside their centre.
    pub is_just_normal: bool,
}

impl Attributes {
    pub const JUST_NORMAL: Self = Self {
        normal: true,
        distance: false,
        light_terms: false,
        uv: false,
        vertex_colour: false,
        is_just_normal: true,
    };

    pub const NORMAL_AND_UV: Self = Self {
        uv: true,
        is_just_normal: false,
        ..Self::JUST_NORMAL
    };

    pub fn of(view: &View, has_textures: bool) -> Self {
        let shading = view.settings.shading;
        let has_point_light = view.lights.iter().any(|light| light.is_point);
        let attributes = Self {
            normal: matches!(shading, Shading::Phong | Shading::Normals),
            distance: shading == Shading::Depth || (shading == Shading::Phong && has_point_light),
            light_terms: matches!(shading, Shading::Gouraud | Shading::Flat),
            uv: has_textures,
            vertex_colour: !view.geometry.colours.is_empty(),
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
pub(super) struct Table<const N: usize>(pub Vec<[Quad; N]>);

impl<const N: usize> Table<N> {
    /// Sets the sixteen ids from `first` on.
    #[inline(always)]
    fn set<S: Simd>(&mut self, first: usize, quads: [[Floats<S>; 4]; N]) {
        if self.0.len() < first + LANES {
            self.0.resize(first + LANES, [Quad::default(); N]);
        }
        let rows = &mut self.0[first..][..LANES];
        for (k, vectors) in quads.into_iter().enumerate() {
            shuffle::scatter(vectors, |lane, quad| rows[lane][k] = quad);
        }
    }
}

/// The numbers of `Barycentrics::of` and `Varying`, multiplied out for each of a tile's triangles.
/// An attribute is its value at corner 0, plus its slopes times the pixels from there times w.
#[derive(Default)]
pub(super) struct Planes {
    /// Corner 0 in raster pixels, and the slopes of 1 / w, which is 1 there.
    pub origin: Table<1>,
    /// For a triangle with an alpha map: the slopes of weights 1 and 2 over w, and `uv` has the
    /// differences to those corners in place of slopes. Its holes need the reference's rounding.
    pub weights: Table<1>,
    /// In the rest, by component: its value at corner 0, and its slopes.
    pub normal: Table<3>,
    pub distance: Table<1>,
    pub light_terms: [Table<3>; 2],
    pub uv: Table<2>,
    pub vertex_colour: Table<3>,
}

impl Planes {
    /// Fills in the sixteen ids from `first` on.
    pub fn fill(&mut self, context: &Context, batch: &Batch, first: usize) {
        dispatch!(context.level, simd => self.fill_tables(simd, context, batch, first));
    }

    #[inline(always)]
    fn fill_tables<S: Simd>(&mut self, simd: S, context: &Context, batch: &Batch, first: usize) {
        let (view, attributes, vertices) =
            (context.view, context.attributes, &context.clusters.vertices);
        let weights = Weights::of(simd, batch);
        if !attributes.is_just_normal {
            let ([x, y], [across, down]) = (weights.origin, weights.sum);
            self.origin.set(first, [[x, y, across, down]]);
        }
        if attributes.uv {
            self.fill_uv(context, batch, first, &weights);
        }
        if attributes.vertex_colour {
            let vertex_colour = varying(batch, fetch(simd, &vertices.colours, batch));
            self.vertex_colour.set(first, weights.slopes(vertex_colour));
        }
        if batch.role != Role::Surface {
            return;
        }

        // A back face is lit with its normal reversed.
        let front = Floats::splat(simd, if view.is_mirrored { -1.0 } else { 1.0 });
        let side = batch.area.get(simd).simd_lt(0.0).select(front, -front);
        if attributes.normal {
            let normals = fetch(simd, &vertices.normals, batch);
            let normals = each!(k < 3 => normals[k].transformed(&view.normal_to_view) * side);
            let mut normal = weights.slopes(varying(batch, normals));
            if attributes.is_just_normal {
                normal = weights.over_w(normal);
            }
            self.normal.set(first, normal);
        }
        if attributes.distance {
            let positions = fetch(simd, &vertices.positions, batch);
            let distances = each!(k < 3 => Vectors([-to_view(view, positions[k]).0[2]; 3]));
            self.distance
                .set(first, [weights.slopes(varying(batch, distances))[0]]);
        }
        if attributes.light_terms {
            for (table, sums) in self
                .light_terms
                .iter_mut()
                .zip(light_vertices(context, batch, side))
            {
                table.set(first, weights.slopes(varying(batch, sums)));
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
        let (simd, uvs) = (weights.sum[0].simd, &context.clusters.vertices.uvs);
        let has_alphas = |material: u32| !context.materials[material as usize].alphas.is_empty();
        let with_alphas = match batch.material {
            Some(material) if !context.materials[material as usize].has_maps => return,
            Some(material) => Bits::MAX * Bits::from(has_alphas(material)),
            None => lanes::lanes_in(batch.live).fold(0, |all, lane| {
                all | Bits::from(has_alphas(batch.material_of(lane))) << lane
            }),
        };
        let uvs = if uvs.is_empty() {
            [Vectors::splat(simd, Vec3::ZERO); 3]
        } else {
            fetch(simd, uvs, batch)
        };
        let differences = varying(batch, uvs);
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
fn fetch<S: Simd>(simd: S, attribute: &[Quad], batch: &Batch) -> [Vectors<S>; 3] {
    each!(k < 3 => {
        let [[x, y, z, _]] = shuffle::gather_at::<S, 4, 1>(simd, attribute.as_flattened(), &batch.vertices[k]);
        Vectors([x, y, z])
    })
}

#[inline(always)]
fn to_view<S: Simd>(view: &View, positions: Vectors<S>) -> Vectors<S> {
    let offset = Vectors::splat(positions.0[0].simd, view.to_view.w_axis.truncate());
    positions.transformed(&Mat3::from_mat4(view.to_view)) + offset
}

/// The diffuse and specular sums at each vertex: its own for Gouraud, the centroid's for flat.
#[inline(always)]
fn light_vertices<S: Simd>(
    context: &Context,
    batch: &Batch,
    side: Floats<S>,
) -> [[Vectors<S>; 3]; 2] {
    let (simd, view, vertices) = (side.simd, context.view, &context.clusters.vertices);
    let mut shininess = Lanes([1.0; LANES]);
    for lane in lanes::lanes_in(batch.live) {
        shininess.0[lane] = view.geometry.materials[batch.material_of(lane) as usize].shininess;
    }
    let mut positions @ [a, b, c] = fetch(simd, &vertices.positions, batch);
    let is_flat = view.settings.shading == Shading::Flat;
    let normals = if is_flat {
        positions[0] = (a + b + c) * Floats::splat(simd, 1.0 / 3.0);
        [(b - a).cross(c - a); 3]
    } else {
        fetch(simd, &vertices.normals, batch)
    };

    let mut sums = [[Vectors::splat(simd, Vec3::ZERO); 3]; 2];
    for k in 0..if is_flat { 1 } else { 3 } {
        let position = to_view(view, positions[k]);
        let points = LitPoints {
            position,
            normal: normals[k].transformed(&view.normal_to_view).normalised() * side,
            to_viewer: match view.projector {
                Some(projector) => Vectors::splat(simd, projector),
                None => position * Floats::splat(simd, -1.0),
            },
            shininess: shininess.get(simd),
            highlight_cutoff: 0.0,
        };
        let (diffuse, specular) = light_terms(&view.lights, context.mode, &points);
        (sums[0][k], sums[1][k]) = (diffuse, specular.unwrap_or(sums[1][k]));
    }
    if is_flat {
        [[sums[0][0]; 3], [sums[1][0]; 3]]
    } else {
        sums
    }
}
