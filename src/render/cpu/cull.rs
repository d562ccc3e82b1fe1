//! Cull: sixteen triangles at a time, by their facing and by the samples that their bounds hold.

use fearless_simd::prelude::*;

use super::arena::Arena;
use super::batch::{Batch, Role};
use super::clusters::{Cluster, TriangleGroup};
use super::lanes::{Bits, Floats, Ints, LANES, bits, each, first_lanes, floats, lanes_in};
use super::transform::ScreenVertices;
use super::{Context, counts, shuffle};
use crate::render::SUBPIXELS;
use crate::render::cpu::level::dispatch;
use crate::render::rules::screen::PixelRect;

/// In a triangle up to this many subpixels across, products of coordinates fit in 32 bits.
const SMALL: i32 = 120 * SUBPIXELS;

/// Sixteen triangles' boxes.
pub(super) struct Boxes<S: Simd> {
    /// By axis, the first and last raster pixel that may have a covered sample, within `rect`.
    pub min: [Ints<S>; 2],
    pub max: [Ints<S>; 2],
    /// The triangles with any such pixel.
    pub occupied: Bits,
    /// The triangles that need 64-bit arithmetic.
    pub large: Bits,
}

impl<S: Simd> Boxes<S> {
    /// As `ScreenTriangle::bounds`. `span` is the view's sample span.
    #[inline(always)]
    pub fn of(corners: [[Ints<S>; 3]; 2], [first, last]: [i32; 2], rect: PixelRect) -> Self {
        let low = each!(axis < 2 => corners[axis][0].min(corners[axis][1]).min(corners[axis][2]));
        let high = each!(axis < 2 => corners[axis][0].max(corners[axis][1]).max(corners[axis][2]));
        let min =
            each!(axis < 2 => ((low[axis] + (SUBPIXELS - 1 - last)) >> 8).max(rect.min[axis]));
        let max = each!(axis < 2 => ((high[axis] - first) >> 8).min(rect.max[axis]));
        let occupied = bits(min[0].simd_le(max[0]) & min[1].simd_le(max[1]));
        let large = bits((high[0] - low[0]).max(high[1] - low[1]).simd_gt(SMALL));
        Self {
            min,
            max,
            occupied,
            large,
        }
    }

    #[inline(always)]
    pub fn of_batch(simd: S, batch: &Batch, span: [i32; 2], rect: PixelRect) -> Self {
        let corners = [
            each!(k < 3 => batch.x[k].get(simd)),
            each!(k < 3 => batch.y[k].get(simd)),
        ];
        let boxes = Self::of(corners, span, rect);
        Self {
            occupied: boxes.occupied & batch.live,
            ..boxes
        }
    }
}

/// Adds a batch for each group of the cluster that has a triangle to draw in the rectangle, and
/// adds to `to_clip` the numbers of the triangles that must be clipped first.
pub(super) fn cluster(
    context: &Context,
    instance: u32,
    cluster: &Cluster,
    vertices: &ScreenVertices,
    rect: PixelRect,
    batches: &mut Arena<Batch>,
    to_clip: &mut Vec<u32>,
) {
    let before = batches.len();
    dispatch!(context.level, simd => cull(simd, context, instance, cluster, vertices, rect, batches, to_clip));
    if batches.len() > before {
        cluster.prefetch(&context.instance(instance).1.geometry.normals);
    }
}

#[inline(always)]
#[expect(
    clippy::too_many_arguments,
    reason = "those of `cluster`, and the SIMD level"
)]
fn cull<S: Simd>(
    simd: S,
    context: &Context,
    instance: u32,
    cluster: &Cluster,
    vertices: &ScreenVertices,
    rect: PixelRect,
    batches: &mut Arena<Batch>,
    to_clip: &mut Vec<u32>,
) {
    let (posed, mesh) = context.instance(instance);
    let material = mesh.first_material + cluster.material;
    let is_one_sided = context.materials[material as usize].plain.one_sided;
    // For each winding order, a mask: all ones if it is kept, zero if it is culled.
    let [counter_clockwise, clockwise] = each!(k < 2 => {
        Bits::MAX * Bits::from(!context.view.culls((k == 1) == posed.is_mirrored, is_one_sided))
    });
    let (groups, span) = (&mesh.clusters.groups[..], context.sample_span);
    let drawn = context.counts[instance as usize].drawn.words(groups.len());
    for (index, group_index) in cluster.groups.clone().enumerate() {
        let group: &TriangleGroup = &groups[group_index as usize];
        let corners = each!(k < 3 => shuffle::gather(simd, |lane| std::array::from_ref(&vertices.0[group.corners[k][lane] as usize]))[0]);
        let [x, y] = each!(axis < 2 => each!(k < 3 => corners[k][axis].bitcast::<Ints<S>>()));
        let mut live = first_lanes(cluster.triangles as usize - index * LANES);

        let is_outside = each!(k < 3 => bits(corners[k][3].simd_lt(0.0)));
        let any_outside = live & (is_outside[0] | is_outside[1] | is_outside[2]);
        if any_outside != 0 {
            let all_outside = is_outside[0] & is_outside[1] & is_outside[2];
            let beyond_one_plane = all_outside & bits((x[0] & x[1] & x[2]).simd_ne(0));
            to_clip.extend(
                lanes_in(any_outside & !beyond_one_plane).map(|lane| group.numbers[lane] as u32),
            );
            live &= !any_outside;
        }

        let boxes = Boxes::of([x, y], span, rect);
        live &= boxes.occupied;
        let area = signed_areas(x, y, live & boxes.large);
        live &=
            (counter_clockwise & bits(area.simd_lt(0.0))) | (clockwise & bits(area.simd_gt(0.0)));
        if live == 0 {
            continue;
        }

        counts::insert(drawn, group_index as usize, live);
        let batch = batches.grow();
        (batch.live, batch.role, batch.has_weights) = (live, Role::Surface, false);
        (batch.instance, batch.material) = (instance, Some(material));
        batch.cluster_vertices = cluster.vertices.clone();
        batch.area = area.into();
        batch.primitives.0 = group.numbers;
        for k in 0..3 {
            (batch.x[k], batch.y[k]) = (x[k].into(), y[k].into());
            (batch.depth[k], batch.inverse_w[k]) = (corners[k][2].into(), corners[k][3].into());
            let local = Ints::from_fn(simd, |lane| i32::from(group.corners[k][lane]));
            batch.vertices[k] = (local + cluster.vertices.start as i32).into();
        }
    }
}

/// As `ScreenTriangle::signed_area`: exact in integers, then rounded once.
#[inline(always)]
fn signed_areas<S: Simd>(x: [Ints<S>; 3], y: [Ints<S>; 3], large: Bits) -> Floats<S> {
    let ([ux, vx], [uy, vy]) = (
        each!(k < 2 => x[k + 1] - x[0]),
        each!(k < 2 => y[k + 1] - y[0]),
    );
    let area = floats(ux * vy - uy * vx);
    if large == 0 {
        return area;
    }
    let mut area = area.to_array();
    let [ux, vx, uy, vy] = [ux.to_array(), vx.to_array(), uy.to_array(), vy.to_array()];
    for lane in lanes_in(large) {
        let [ux, vx, uy, vy] = [ux[lane], vx[lane], uy[lane], vy[lane]].map(i64::from);
        area[lane] = (ux * vy - uy * vx) as f32;
    }
    Floats::load_array(x[0].simd, area)
}
