//! What is worked out once for a batch, so that its attributes can be had at any pixel.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use glam::{Mat3, Vec3};

use super::light::{LitPoints, light_sums};
use crate::render::cpu::Context;
use crate::render::cpu::batch::{Batch, Role};
use crate::render::cpu::lanes::{self, Floats, LANES, Lanes, Vectors, each, floats};
use crate::render::cpu::shuffle::{self, Quad};
use crate::render::{SUBPIXELS, Shading, View};

/// A normal over w shrinks with distance, and beyond this ratio it would be lost in rounding.
const WIDEST_RANGE_OF_W: f64 = 1e4;

/// The attributes that a frame interpolates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::render::cpu) struct Needs {
    pub normal: bool,
    pub distance: bool,
    pub light_sums: bool,
    pub uv: bool,
    pub tint: bool,
    /// A normal's length does not matter, so on its own it needs no division by w. That holds
    /// inside a triangle, and so not for pixels that are shaded for a sample beside their centre.
    pub is_just_normal: bool,
}

impl Needs {
    pub const JUST_NORMAL: Self = Self {
        normal: true,
        distance: false,
        light_sums: false,
        uv: false,
        tint: false,
        is_just_normal: true,
    };

    pub fn of(view: &View, has_textures: bool) -> Self {
        let shading = view.settings.shading;
        let has_point_light = view.lights.iter().any(|light| light.is_point);
        let needs = Self {
            normal: matches!(shading, Shading::Phong | Shading::Normals),
            distance: shading == Shading::Depth || (shading == Shading::Phong && has_point_light),
            light_sums: matches!(shading, Shading::Gouraud | Shading::Flat),
            uv: has_textures,
            tint: !view.geometry.colours.is_empty(),
            is_just_normal: view.samples.len() == 1
                && (view.projector.is_some() || view.far <= view.near * WIDEST_RANGE_OF_W),
        };
        Self {
            is_just_normal: needs == Self::JUST_NORMAL,
            ..needs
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

/// The numbers of `Barycentrics::of` and `Varying`, for each of a tile's triangles.
#[derive(Default)]
pub(super) struct Planes {
    /// By axis: corner 0 in raster pixels, the slope of 1 / w, and the slopes of weights 1 and 2
    /// over w.
    pub weights: Table<2>,
    /// In the rest, by component: its value at corner 0, and its differences to corners 1 and 2.
    pub normal: Table<3>,
    pub distance: Table<1>,
    pub light_sums: [Table<3>; 2],
    pub uv: Table<2>,
    pub tint: Table<3>,
}

impl Planes {
    /// Fills in the sixteen ids from `first` on.
    pub fn fill(&mut self, context: &Context, batch: &Batch, first: usize) {
        dispatch!(context.level, simd => self.fill_tables(simd, context, batch, first));
    }

    #[inline(always)]
    fn fill_tables<S: Simd>(&mut self, simd: S, context: &Context, batch: &Batch, first: usize) {
        let (view, needs, vertices) = (context.view, context.needs, &context.clusters.vertices);
        if !needs.is_just_normal {
            self.weights.set(first, weights(simd, batch));
        }
        if needs.uv
            && batch
                .material
                .is_none_or(|material| context.materials[material as usize].has_maps)
        {
            let uvs = if vertices.uvs.is_empty() {
                [Vectors::splat(simd, Vec3::ZERO); 3]
            } else {
                fetch(simd, &vertices.uvs, batch)
            };
            let [u, v, _] = varying(batch, uvs);
            self.uv.set(first, [u, v]);
        }
        if needs.tint {
            self.tint
                .set(first, varying(batch, fetch(simd, &vertices.colours, batch)));
        }
        if batch.role != Role::Surface {
            return;
        }

        // A back face is lit with its normal reversed.
        let front = Floats::splat(simd, if view.is_mirrored { -1.0 } else { 1.0 });
        let side = batch.area.get(simd).simd_lt(0.0).select(front, -front);
        if needs.normal {
            let normals = fetch(simd, &vertices.normals, batch);
            let normals = each!(k < 3 => normals[k].transformed(&view.normal_to_view) * side);
            let mut normal = varying(batch, normals);
            if needs.is_just_normal {
                normal = over_w(normal, weights(simd, batch));
            }
            self.normal.set(first, normal);
        }
        if needs.distance {
            let positions = fetch(simd, &vertices.positions, batch);
            let distances = each!(k < 3 => Vectors([-to_view(view, positions[k]).0[2]; 3]));
            self.distance.set(first, [varying(batch, distances)[0]]);
        }
        if needs.light_sums {
            for (table, sums) in self
                .light_sums
                .iter_mut()
                .zip(light_vertices(context, batch, side))
            {
                table.set(first, varying(batch, sums));
            }
        }
    }
}

/// As `Barycentrics::of`, but for the pixel's part.
#[inline(always)]
fn weights<S: Simd>(simd: S, batch: &Batch) -> [[Floats<S>; 4]; 2] {
    let (x, y) = (
        each!(k < 3 => batch.x[k].get(simd)),
        each!(k < 3 => batch.y[k].get(simd)),
    );
    let [(ux, uy), (vx, vy)] = each!(k < 2 => (floats(x[k + 1] - x[0]), floats(y[k + 1] - y[0])));
    let scale = Floats::splat(simd, SUBPIXELS as f32) / batch.area.get(simd);
    let flat = [[vy * scale, -uy * scale], [-vx * scale, ux * scale]];
    let ratio = each!(k < 2 => batch.inverse_w[k + 1].get(simd) / batch.inverse_w[0].get(simd));
    each!(axis < 2 => [
        floats([x[0], y[0]][axis]) * (1.0 / SUBPIXELS as f32),
        flat[axis][0] * (ratio[0] - 1.0) + flat[axis][1] * (ratio[1] - 1.0),
        flat[axis][0] * ratio[0],
        flat[axis][1] * ratio[1],
    ])
}

/// A varying over w, which is linear on the screen: by component, its value at corner 0, its slope
/// along each axis, and for the first two a coordinate of that corner.
#[inline(always)]
fn over_w<S: Simd>(
    varying: [[Floats<S>; 4]; 3],
    weights: [[Floats<S>; 4]; 2],
) -> [[Floats<S>; 4]; 3] {
    each!(k < 3 => {
        let [first, to_1, to_2, _] = varying[k];
        let [x, y] = each!(axis < 2 => first * weights[axis][1] + (to_1 * weights[axis][2] + to_2 * weights[axis][3]));
        [first, x, y, weights[k % 2][0]]
    })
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
            faintest: 0.0,
        };
        let (diffuse, specular) = light_sums(&view.lights, context.mode, &points);
        (sums[0][k], sums[1][k]) = (diffuse, specular.unwrap_or(sums[1][k]));
    }
    if is_flat {
        [[sums[0][0]; 3], [sums[1][0]; 3]]
    } else {
        sums
    }
}
