//! What is worked out once for a batch, so that its attributes can be had at any pixel.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use glam::{Mat3, Vec3};

use super::light::{LitPoints, light_sums};
use crate::render::cpu::Context;
use crate::render::cpu::batch::{Batch, Role};
use crate::render::cpu::lanes::{self, Floats, LANES, Lanes, Quad, Vectors, each, floats};
use crate::render::{SUBPIXELS, Shading, View};

/// Where each attribute starts among the varyings. A frame has either the normal and the
/// distance, or the two light sums.
pub(super) const NORMAL: usize = 0;
pub(super) const DISTANCE: usize = 3;
pub(super) const DIFFUSE: usize = 0;
pub(super) const SPECULAR: usize = 3;
pub(super) const UV: usize = 6;
pub(super) const TINT: usize = 8;
pub(super) const VARYINGS: usize = 11;

/// The attributes that a frame interpolates.
#[derive(Clone, Copy)]
pub(in crate::render::cpu) struct Needs {
    pub normal: bool,
    pub distance: bool,
    pub light_sums: bool,
    pub uv: bool,
    pub tint: bool,
}

impl Needs {
    pub fn of(view: &View, has_textures: bool) -> Self {
        let shading = view.settings.shading;
        let has_point_light = view.lights.iter().any(|light| light.is_point);
        Self {
            normal: matches!(shading, Shading::Phong | Shading::Normals),
            distance: shading == Shading::Depth || (shading == Shading::Phong && has_point_light),
            light_sums: matches!(shading, Shading::Gouraud | Shading::Flat),
            uv: has_textures,
            tint: !view.geometry.colours.is_empty(),
        }
    }
}

/// The numbers of `Barycentrics::of` and `Varying`, for sixteen triangles.
#[derive(Default)]
#[repr(C)]
pub(in crate::render::cpu) struct Planes {
    pub(super) role: Role,
    pub(super) material: Option<u32>,
    is_filled: bool,
    primitives: Lanes<i32>,
    /// By axis: corner 0 in raster pixels, the slope of 1 / w, and the slopes of weights 1 and 2
    /// over w.
    pub(super) origin: [Lanes<f32>; 2],
    pub(super) sum: [Lanes<f32>; 2],
    pub(super) over_w: [[Lanes<f32>; 2]; 2],
    /// Each varying at corner 0, and its differences to corners 1 and 2.
    pub(super) varyings: [[Lanes<f32>; 3]; VARYINGS],
    pub(super) materials: Lanes<i32>,
}

impl Planes {
    /// The primitive that an id stands for.
    pub fn primitive(all: &[Self], id: i32) -> Option<i32> {
        let id = usize::try_from(id).ok()?;
        Some(all[id / LANES].primitives.0[id % LANES])
    }

    #[inline(always)]
    pub(super) fn label(&mut self, batch: &Batch) {
        (self.role, self.material, self.is_filled) = (batch.role, batch.material, false);
        self.primitives = batch.primitives;
    }

    pub(super) fn fill(&mut self, context: &Context, batch: &Batch) {
        if !std::mem::replace(&mut self.is_filled, true) {
            dispatch!(context.level, simd => {
                self.fill_weights(simd, batch);
                self.fill_varyings(simd, context, batch);
            });
        }
    }

    #[inline(always)]
    fn fill_weights<S: Simd>(&mut self, simd: S, batch: &Batch) {
        let (x, y) = (
            each!(k < 3 => batch.x[k].get(simd)),
            each!(k < 3 => batch.y[k].get(simd)),
        );
        let [(ux, uy), (vx, vy)] =
            each!(k < 2 => (floats(x[k + 1] - x[0]), floats(y[k + 1] - y[0])));
        let scale = Floats::splat(simd, SUBPIXELS as f32) / batch.area.get(simd);
        let flat = [[vy * scale, -uy * scale], [-vx * scale, ux * scale]];
        let ratio = each!(k < 2 => batch.inverse_w[k + 1].get(simd) / batch.inverse_w[0].get(simd));
        for axis in 0..2 {
            self.origin[axis] = (floats([x[0], y[0]][axis]) * (1.0 / SUBPIXELS as f32)).into();
            self.sum[axis] =
                (flat[axis][0] * (ratio[0] - 1.0) + flat[axis][1] * (ratio[1] - 1.0)).into();
            self.over_w[axis] = each!(k < 2 => (flat[axis][k] * ratio[k]).into());
        }
    }

    #[inline(always)]
    fn fill_varyings<S: Simd>(&mut self, simd: S, context: &Context, batch: &Batch) {
        let (view, needs, vertices) = (context.view, context.needs, &context.clusters.vertices);
        if batch.material.is_none() {
            self.materials = batch.materials;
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
            self.set(batch, UV..UV + 2, uvs);
        }
        if needs.tint {
            self.set(batch, TINT..TINT + 3, fetch(simd, &vertices.colours, batch));
        }
        if batch.role != Role::Surface {
            return;
        }

        // A back face is lit with its normal reversed.
        let front = Floats::splat(simd, if view.is_mirrored { -1.0 } else { 1.0 });
        let side = batch.area.get(simd).simd_lt(0.0).select(front, -front);
        if needs.normal {
            let normals = fetch(simd, &vertices.normals, batch);
            self.set(
                batch,
                NORMAL..NORMAL + 3,
                each!(k < 3 => normals[k].transformed(&view.normal_to_view) * side),
            );
        }
        if needs.distance {
            let positions = fetch(simd, &vertices.positions, batch);
            self.set(
                batch,
                DISTANCE..DISTANCE + 1,
                each!(k < 3 => Vectors([-to_view(view, positions[k]).0[2]; 3])),
            );
        }
        if needs.light_sums {
            let [diffuse, specular] = light_vertices(context, batch, side);
            self.set(batch, DIFFUSE..DIFFUSE + 3, diffuse);
            self.set(batch, SPECULAR..SPECULAR + 3, specular);
        }
    }

    /// As `Varying::of`, for each component in turn.
    #[inline(always)]
    fn set<S: Simd>(
        &mut self,
        batch: &Batch,
        varyings: std::ops::Range<usize>,
        at_vertices: [Vectors<S>; 3],
    ) {
        let [a, b, c] = at_vertices;
        let [a, b, c] = if batch.has_weights {
            each!(corner < 3 => {
                let [x, y, z] = Vectors::get(a.0[0].simd, &batch.weights[corner]).0;
                a * x + b * y + c * z
            })
        } else {
            [a, b, c]
        };
        for (k, varying) in self.varyings[varyings].iter_mut().enumerate() {
            *varying = [
                a.0[k].into(),
                (b.0[k] - a.0[k]).into(),
                (c.0[k] - a.0[k]).into(),
            ];
        }
    }
}

/// An attribute at the three vertices of each triangle.
#[inline(always)]
fn fetch<S: Simd>(simd: S, attribute: &[Quad], batch: &Batch) -> [Vectors<S>; 3] {
    each!(k < 3 => {
        let [x, y, z, _] = lanes::gather_at::<S, 4>(simd, attribute.as_flattened(), &batch.vertices[k]);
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
        [sums[0][k], sums[1][k]] = light_sums(view, context.mode, &points);
    }
    if is_flat {
        [[sums[0][0]; 3], [sums[1][0]; 3]]
    } else {
        sums
    }
}
