//! Transform: a cluster's vertices to the screen, each once, sixteen at a time.

use fearless_simd::prelude::*;
use glam::Mat4;

use super::clusters::{Cluster, MAX_VERTICES};
use super::lanes::{Floats, Ints, LANES, each};
use super::shuffle::{self, Float4};
use super::{Context, prefetch};
use crate::render::SUBPIXELS;
use crate::render::cpu::level::dispatch;

/// For each vertex: snapped x and y (the bits of integers), depth and 1 / w. A vertex that must
/// be clipped has a negative 1 / w, and its outcode in place of x.
#[repr(align(64))]
pub(super) struct ScreenVertices(pub [Float4; MAX_VERTICES]);

impl Default for ScreenVertices {
    fn default() -> Self {
        Self([Float4::default(); MAX_VERTICES])
    }
}

/// `may_clip` is false for a cluster known to be inside the guard band and between near and far.
pub(super) fn cluster(
    context: &Context,
    instance: u32,
    cluster: &Cluster,
    may_clip: bool,
    out: &mut ScreenVertices,
) {
    context.count_cluster(instance, cluster);
    let groups = cluster.groups.start as usize..cluster.groups.end as usize;
    prefetch::all(&context.instance(instance).1.clusters.groups[groups]);
    dispatch!(context.level, simd => transform(simd, context, instance, cluster, may_clip, out));
}

/// As `rules::clip::to_clip`.
#[inline(always)]
pub(super) fn to_clip<S: Simd>(m: &Mat4, [x, y, z]: [Floats<S>; 3]) -> [Floats<S>; 4] {
    each!(k < 4 => x * m.x_axis[k] + y * m.y_axis[k] + z * m.z_axis[k] + m.w_axis[k])
}

/// As `rules::clip::outcode`.
#[inline(always)]
pub(super) fn outcode<S: Simd>([x, y, z, w]: [Floats<S>; 4], reach: [Floats<S>; 2]) -> Ints<S> {
    let [right, top] = reach;
    let outside = [
        z.simd_gt(w),
        z.simd_lt(0.0),
        x.simd_lt(-right),
        x.simd_gt(right),
        y.simd_lt(-top),
        y.simd_gt(top),
    ];
    let mut code = Ints::splat(x.simd, 0);
    for (plane, outside) in outside.into_iter().enumerate() {
        code = outside.select(code | (1 << plane), code);
    }
    code
}

#[inline(always)]
fn transform<S: Simd>(
    simd: S,
    context: &Context,
    instance: u32,
    cluster: &Cluster,
    may_clip: bool,
    out: &mut ScreenVertices,
) {
    let (view, (instance, mesh)) = (context.view, context.instance(instance));
    let (matrix, guard) = (instance.to_clip, view.guard);
    let centre = view.raster_size.as_ivec2() * (SUBPIXELS / 2);
    let positions = &mesh.geometry.positions[cluster.vertices.start as usize..];

    for first in (0..cluster.vertices.len()).step_by(LANES) {
        let [x, y, z, _] = shuffle::load(simd, &positions[first..]);
        let clip @ [x, y, z, w] = to_clip(&matrix, [x, y, z]);

        // As `ScreenCorner::project`.
        let mut inverse_w = w.recip();
        let mut x = (x * inverse_w * centre.x as f32)
            .round_ties_even()
            .to_int::<Ints<S>>()
            + centre.x;
        let y = (y * inverse_w * -centre.y as f32)
            .round_ties_even()
            .to_int::<Ints<S>>()
            + centre.y;
        let depth = z * inverse_w;

        if may_clip {
            let code = outcode(clip, [w * guard.x, w * guard.y]);
            let is_inside = code.simd_eq(0);
            x = is_inside.select(x, code);
            inverse_w = is_inside.select(inverse_w, Floats::splat(simd, -1.0));
        }
        let out = &mut out.0[first..][..LANES];
        shuffle::scatter(
            [x.bitcast(), y.bitcast(), depth, inverse_w],
            |lane, quad| out[lane] = quad,
        );
    }
}
