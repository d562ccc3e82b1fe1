//! Cull, for *strokes*: a cluster's lines, points or polygon edges, sixteen at a time.
//!
//! `rules::strokes` transforms a stroke's vertices anew and makes two triangles of it. Here the
//! cluster's screen vertices are reused, and a lane holds just the first triangle: it has the whole
//! stroke's box, and its attribute planes run on over the second.

use fearless_simd::prelude::*;

use super::arena::Arena;
use super::batch::{Batch, Role};
use super::clusters::{Cluster, MAX_TRIANGLES};
use super::cull::Boxes;
use super::edges::EdgeGroup;
use super::lanes::{Bits, Floats, Ints, LANES, bits, each, first_lanes, floats, lanes_in};
use super::transform::ScreenVertices;
use super::{Context, shuffle};
use crate::render::cpu::level::dispatch;
use crate::render::rules::screen::PixelRect;
use crate::render::rules::strokes;

/// Sixteen strokes of a cluster.
struct Group {
    live: Bits,
    /// Counted from the cluster's first vertex. A point's are the same.
    ends: [[u8; LANES]; 2],
    numbers: [i32; LANES],
}

/// A cluster whose vertices are on the screen.
pub(super) struct Strokes<'a> {
    pub context: &'a Context<'a>,
    pub instance: u32,
    pub cluster: usize,
    pub vertices: &'a ScreenVertices,
}

impl Strokes<'_> {
    /// Adds a batch for each group that has a stroke to draw in the rectangle, and adds to
    /// `to_clip` the primitive indices of those that must be clipped first.
    pub fn cull(&self, rect: PixelRect, batches: &mut Arena<Batch>, to_clip: &mut Vec<u32>) {
        let (context, mesh) = (self.context, self.context.instance(self.instance).1);
        let cluster = &mesh.clusters.list[self.cluster];
        let mut add = |group: &Group| dispatch!(context.level, simd => self.add(simd, cluster, group, rect, batches, to_clip));

        if cluster.is_surface() {
            let culled = self.culled_triangles(cluster);
            for edges in &mesh.edges[self.cluster] {
                add(&earliest_copies(edges, culled));
            }
            return;
        }
        for (index, group) in cluster.groups.clone().enumerate() {
            let group = &mesh.clusters.groups[group as usize];
            add(&Group {
                live: first_lanes(cluster.triangles as usize - index * LANES),
                ends: [group.corners[0], group.corners[1]],
                numbers: group.numbers,
            });
        }
    }

    /// A bit for each triangle of the cluster whose edges are culled.
    fn culled_triangles(&self, cluster: &Cluster) -> u128 {
        const _: () = assert!(MAX_TRIANGLES <= u128::BITS as usize);
        let (view, (instance, mesh)) = (self.context.view, self.context.instance(self.instance));
        let is_one_sided = instance.mesh.materials[cluster.material as usize].one_sided;
        if !view.culls(true, is_one_sided) && !view.culls(false, is_one_sided) {
            return 0;
        }
        let positions = &mesh.geometry.positions[cluster.vertices.start as usize..];
        let mut culled = 0;
        for (k, (corners, _)) in mesh.clusters.triangles_of(cluster).enumerate() {
            let corners = corners.map(|corner| glam::Vec3::from_slice(&positions[corner as usize]));
            let is_front = strokes::is_front(instance, corners);
            culled |= u128::from(view.culls(is_front, is_one_sided)) << k;
        }
        culled
    }

    /// As `strokes::triangles`.
    #[inline(always)]
    fn add<S: Simd>(
        &self,
        simd: S,
        cluster: &Cluster,
        group: &Group,
        rect: PixelRect,
        batches: &mut Arena<Batch>,
        to_clip: &mut Vec<u32>,
    ) {
        let (context, view, mut live) = (self.context, self.context.view, group.live);
        let ends = each!(k < 2 => shuffle::gather(simd, |lane| std::array::from_ref(&self.vertices.0[group.ends[k][lane] as usize]))[0]);
        let at = each!(k < 2 => each!(axis < 2 => ends[k][axis].bitcast::<Ints<S>>()));

        let is_outside = each!(k < 2 => bits(ends[k][3].simd_lt(0.0)));
        let any_outside = live & (is_outside[0] | is_outside[1]);
        if any_outside != 0 {
            let beyond_one_plane =
                is_outside[0] & is_outside[1] & bits((at[0][0] & at[1][0]).simd_ne(0));
            let crossing = lanes_in(any_outside & !beyond_one_plane);
            to_clip.extend(crossing.map(|lane| group.numbers[lane] as u32));
            live &= !any_outside;
        }

        // Turn each line to run forward along its major axis.
        let run = each!(axis < 2 => at[1][axis] - at[0][axis]);
        let is_x_major = run[0].max(-run[0]).simd_ge(run[1].max(-run[1]));
        let is_turned = is_x_major.select(run[0], run[1]).simd_lt(0);
        let [from, to] =
            each!(k < 2 => each!(axis < 2 => is_turned.select(at[1 - k][axis], at[k][axis])));

        let zero = Ints::splat(simd, 0);
        let (along, across) = if cluster.role == Role::Point {
            let radius = strokes::point_radius(view);
            (radius, [zero, zero + radius])
        } else {
            let radius = zero + strokes::line_radius(view);
            let [x, y] = each!(axis < 2 => to[axis].simd_lt(from[axis]).select(-radius, radius));
            (0, [is_x_major.select(zero, x), is_x_major.select(y, zero)])
        };
        let (from, to) = ([from[0] - along, from[1]], [to[0] + along, to[1]]);
        let corners @ [x, y] = each!(axis < 2 => {
            [from[axis] - across[axis], to[axis] - across[axis], to[axis] + across[axis]]
        });
        let [length, width] = each!(k < 2 => [floats(x[k + 1] - x[k]), floats(y[k + 1] - y[k])]);
        let area = length[0] * width[1] - length[1] * width[0];
        live &= Boxes::of(corners, context.sample_span, rect).occupied & bits(area.simd_ne(0.0));
        if live == 0 {
            return;
        }

        let batch = batches.grow();
        let role = if cluster.is_surface() {
            Role::Edge
        } else {
            cluster.role
        };
        (batch.live, batch.role, batch.has_weights) = (live, role, false);
        batch.instance = self.instance;
        batch.material = Some(context.instance(self.instance).1.first_material + cluster.material);
        batch.cluster_vertices = cluster.vertices.clone();
        batch.area = area.into();
        batch.primitives.0 = group.numbers;
        let local = each!(k < 2 => Ints::from_fn(simd, |lane| i32::from(group.ends[k][lane])));
        let [factor, lift] = view.stroke_pull;
        for (k, end) in [0, 1, 1].into_iter().enumerate() {
            let [depth, inverse_w]: [Floats<S>; 2] =
                each!(n < 2 => is_turned.select(ends[1 - end][n + 2], ends[end][n + 2]));
            let vertex = is_turned.select(local[1 - end], local[end]);
            (batch.x[k], batch.y[k]) = (x[k].into(), y[k].into());
            // As `View::pulled`.
            batch.depth[k] = (depth * factor + lift).min(1.0).into();
            batch.inverse_w[k] = inverse_w.into();
            batch.vertices[k] = (vertex + cluster.vertices.start as i32).into();
        }
    }
}

/// Of each edge, the earlier copy whose triangle is not culled.
fn earliest_copies(edges: &EdgeGroup, culled: u128) -> Group {
    let mut group = Group {
        live: edges.live,
        ends: edges.ends,
        numbers: edges.numbers[0],
    };
    if culled != 0 {
        for lane in 0..LANES {
            let [earlier, later] = each!(k < 2 => (culled >> edges.triangles[k][lane]) as Bits & 1);
            group.numbers[lane] = edges.numbers[usize::from(earlier)][lane];
            group.live &= !((earlier & later) << lane);
        }
    }
    group
}
