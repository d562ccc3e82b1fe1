//! Cull, for whole clusters: frustum culling by bounding box, and face culling by normal cone.
//! Both are conservative, allowing for rounding and snapping, so they never change a pixel.

use fearless_simd::prelude::*;
use glam::{DVec3, IVec2, Mat4, Vec2, Vec3, Vec4};

use super::Context;
use super::lanes::{Bits, Floats, Ints, Lanes, Vectors, bits, each};
use super::refit::Bounds;
use super::transform::{outcode, to_clip};
use crate::Cull;
use crate::render::cpu::level::dispatch;
use crate::render::rules::screen::PixelRect;
use crate::render::{SUBPIXELS, View, ViewInstance};

/// What the tests need to know of the camera, in one instance's mesh space.
pub(super) struct CullCamera {
    to_clip: Mat4,
    /// The most that rounding can move a vertex in clip space.
    error: Vec4,
    /// A triangle through `p` shows its culled side if its normal has a positive dot product with
    /// `culled_side + p * convergence`; that product over w cubed is the ratio of its area in
    /// pixels to its own.
    culled_side: Vec3,
    convergence: f32,
    /// Whether that side is culled only where the material is one-sided.
    needs_one_sided: bool,
    /// The lengths of the matrix's rows for x and y, in pixels, and for w.
    stretch: Vec3,
    /// Widens the frustum's sides: a line or a point shows a little beyond its vertices.
    reach: Vec2,
}

impl CullCamera {
    pub fn of(view: &View, instance: &ViewInstance) -> Self {
        let [min, max] = instance.mesh.bounds;
        let magnitudes = Mat4::from_cols_array(&instance.to_clip.to_cols_array().map(f32::abs));
        let error = magnitudes * min.abs().max(max.abs()).extend(1.0) * (4.0 * f32::EPSILON);

        let half = view.raster_size.as_dvec2() / 2.0;
        let [a, b, c, t] = [0, 1, 2, 3].map(|k| {
            let column = instance.to_clip.col(k).as_dvec4();
            DVec3::new(column.x * half.x, column.y * half.y, column.w)
        });
        let culls_counter_clockwise = (view.settings.cull == Cull::Front) != instance.is_mirrored;
        let sign = if culls_counter_clockwise { 1.0 } else { -1.0 };
        // The determinant of a triangle's (x, y, w), expanded around its normal.
        let culled_side = DVec3::new(b.cross(c).dot(t), c.cross(a).dot(t), a.cross(b).dot(t));
        Self {
            to_clip: instance.to_clip,
            error,
            reach: (view.settings.point_size + 2.0) * view.supersampling as f32
                / view.raster_size.as_vec2()
                + 1.0,
            needs_one_sided: view.settings.cull == Cull::None,
            culled_side: (culled_side * sign).as_vec3(),
            convergence: (a.dot(b.cross(c)) * sign) as f32,
            stretch: (a * a + b * b + c * c).map(f64::sqrt).as_vec3(),
        }
    }
}

/// For sixteen clusters: which survive culling, and their bounds on the screen.
#[derive(Default)]
pub(super) struct ClusterBoxes {
    pub may_show: Bits,
    /// Those, and the ones just off the screen, whose lines or points may reach it.
    pub may_show_strokes: Bits,
    /// These may cross the near or far plane or the guard band; they have no rectangle or depth.
    pub may_clip: Bits,
    min: [Lanes<i32>; 2],
    max: [Lanes<i32>; 2],
    /// No triangle of the cluster is nearer.
    pub nearest: Lanes<f32>,
}

impl ClusterBoxes {
    /// No triangle of the cluster covers a sample outside this.
    pub fn rect(&self, lane: usize) -> PixelRect {
        let [min, max] = [&self.min, &self.max].map(|[x, y]| IVec2::new(x.0[lane], y.0[lane]));
        PixelRect { min, max }
    }
}

pub(super) fn packet(context: &Context, eye: &CullCamera, bounds: &Bounds) -> ClusterBoxes {
    dispatch!(context.level, simd => cull(simd, context.view, eye, bounds))
}

#[inline(always)]
fn cull<S: Simd>(simd: S, view: &View, eye: &CullCamera, bounds: &Bounds) -> ClusterBoxes {
    let ends = each!(end < 2 => Vectors::get(simd, &bounds.corners[end]));
    let error = eye.error * 2.0;

    // Over the box's corners: the range of x, y and depth after division, and of w.
    let mut low = [Floats::splat(simd, f32::INFINITY); 4];
    let mut high = [Floats::splat(simd, f32::NEG_INFINITY); 4];
    let (mut all_outside, mut any_outside) = (Ints::splat(simd, -1), Ints::splat(simd, 0));
    for corner in 0..8 {
        let [x, y, z, w] = to_clip(&eye.to_clip, each!(k < 3 => ends[corner >> k & 1].0[k]));
        let (wider, narrower) = (
            w + (error.w + error.x.max(error.y)),
            w - (error.w + error.x.max(error.y)),
        );
        let slack = error.z + error.w;
        // Rounding errors are taken toward the inside for culling, and the outside for clipping.
        let sides = each!(k < 2 => wider * eye.reach[k]);
        all_outside &= outcode([x, y, z + error.z, wider + slack + error.z], sides);
        let guard = [narrower * view.guard.x, narrower * view.guard.y];
        any_outside |= outcode([x, y, z - error.z, w - slack - error.z], guard);

        let inverse_w = w.recip();
        for (k, value) in [x * inverse_w, -y * inverse_w, z * inverse_w, w]
            .into_iter()
            .enumerate()
        {
            (low[k], high[k]) = (low[k].min(value), high[k].max(value));
        }
    }
    let may_clip = bits(any_outside.simd_ne(0));

    // In pixels from the picture's centre.
    let half: Vec2 = view.raster_size.as_vec2() / 2.0;
    let least_w = low[3] - error.w;
    let reach = each!(k < 2 => low[k].abs().max(high[k].abs()));
    let drift =
        each!(k < 2 => ((reach[k] * error.w + error[k]) / least_w + reach[k] * 3e-7) * half[k]);
    let min = each!(k < 2 => (low[k] * half[k] + (half[k] - 0.01) - drift[k]).floor().max(0.0));
    let max = each!(k < 2 => (high[k] * half[k] + (half[k] + 0.01) + drift[k]).floor().min(2.0 * half[k] - 1.0));
    let on_screen = bits(min[0].simd_le(max[0]) & min[1].simd_le(max[1]));

    // The least dot product of a normal in the cone with `culled_side`, anywhere in the box.
    let (centre, size) = (
        (ends[0] + ends[1]) * Floats::splat(simd, 0.5),
        ends[1] - ends[0],
    );
    let side =
        Vectors::splat(simd, eye.culled_side) + centre * Floats::splat(simd, eye.convergence);
    let (axis, cosine) = (
        Vectors::get(simd, &bounds.cone_axis),
        bounds.cone_cosine.get(simd),
    );
    let across = axis.cross(side);
    let least_dot = axis.dot(side) * cosine
        - (across.dot(across) * (-cosine * cosine + 1.0)).sqrt()
        - size.dot(size).sqrt() * (0.5 * eye.convergence.abs())
        - 1e-5 * eye.culled_side.length();

    // Moving its corners by `shift` pixels changes a triangle's area by at most about `shift`
    // times its perimeter, so it keeps its facing if its inscribed circle is wider than that.
    let shift = drift[0].max(drift[1]) + 0.5 / SUBPIXELS as f32;
    let stretch =
        (reach[0] * half.x + reach[1] * half.y) * eye.stretch.z + (eye.stretch.x + eye.stretch.y);
    let (thinnest, most_w) = (bounds.thinnest.get(simd), high[3] + error.w);
    let needed = shift * 1.5 * stretch / least_w + shift * shift / thinnest;
    let faces_away = bits(
        (thinnest * least_dot).simd_gt(needed * most_w * most_w * most_w) & cosine.simd_gt(0.0),
    );

    let is_culled = faces_away
        & if eye.needs_one_sided {
            bounds.one_sided
        } else {
            Bits::MAX
        };

    let may_show_strokes = bits(all_outside.simd_eq(0)) & (may_clip | !is_culled);
    ClusterBoxes {
        may_show: may_show_strokes & (may_clip | on_screen),
        may_show_strokes,
        may_clip,
        min: each!(k < 2 => min[k].to_int::<Ints<S>>().into()),
        max: each!(k < 2 => max[k].to_int::<Ints<S>>().into()),
        nearest: (high[2] * (1.0 + 1e-6) + (high[2] * error.w + error.z) / least_w).into(),
    }
}
