//! The first pass: each pixel's attributes, from the planes of its own triangle.

use fearless_simd::prelude::*;

use super::job::{Block, BlockTriangles, Job, Place};
use super::planes::{Attributes, Planes, Table};
use super::{BatchRecord, Shader};
use crate::render::cpu::batch::Role;
use crate::render::cpu::lanes::{
    Floats, Ints, LANE_X, LANE_Y, Lanes, Mask, MultiplyAdd, each, floats, mask,
};
use crate::render::cpu::level::dispatch;
use crate::render::cpu::{Context, shuffle};

/// Replaces the shader's jobs by those of its waiting blocks.
pub(super) fn run(context: &Context, shader: &mut Shader) {
    shader.jobs.clear();
    if context.attributes.is_just_normal {
        dispatch!(context.level, simd => make_jobs(simd, context, Attributes::JUST_NORMAL, shader));
    } else if context.attributes == Attributes::NORMAL_AND_UV {
        dispatch!(context.level, simd => make_jobs(simd, context, Attributes::NORMAL_AND_UV, shader));
    } else if context.attributes == Attributes::NORMAL_MAPPED {
        dispatch!(context.level, simd => make_jobs(simd, context, Attributes::NORMAL_MAPPED, shader));
    } else if context.attributes == Attributes::JUST_GOURAUD {
        dispatch!(context.level, simd => make_jobs(simd, context, Attributes::JUST_GOURAUD, shader));
    } else {
        let attributes = Attributes {
            is_just_normal: false,
            ..context.attributes
        };
        dispatch!(context.level, simd => make_jobs(simd, context, attributes, shader));
    }
    shader.blocks.clear();
}

#[inline(always)]
fn make_jobs<S: Simd>(simd: S, context: &Context, attributes: Attributes, shader: &mut Shader) {
    // A loop of its own, so that the results are ready when the next loop branches on them.
    for block in shader.blocks.iter_mut() {
        block.triangles = BlockTriangles::of(simd, &block.ids, block.place.pixels);
    }
    let (records, planes, only_kind) = (&shader.records[..], &shader.planes, shader.only_kind);
    for &Block {
        ref ids,
        place,
        mut triangles,
    } in shader.blocks.iter()
    {
        let mut waiting = place.pixels;
        loop {
            let BlockTriangles {
                first,
                second,
                mut others,
                is_many,
            } = triangles;
            let kind = only_kind.unwrap_or_else(|| BatchRecord::kind(records, first));
            if only_kind.is_none() && others != 0 {
                if is_many {
                    others = BatchRecord::pixels_of_kind(simd, records, ids, others, kind);
                } else if BatchRecord::kind(records, second) != kind {
                    others = 0;
                }
            }
            let pixels = waiting & !triangles.others | others;

            let job = shader.jobs.grow();
            (job.place, job.kind) = (Place { pixels, ..place }, kind);
            if is_many {
                let ids = mask(simd, pixels).select(ids.get(simd), Ints::splat(simd, first));
                interpolate(simd, context, attributes, planes, Many(ids), job);
            } else if others != 0 {
                let both = Two(
                    [One(simd, first), One(simd, second)],
                    ids.get(simd).simd_eq(first),
                );
                interpolate(simd, context, attributes, planes, both, job);
            } else {
                interpolate(simd, context, attributes, planes, One(simd, first), job);
            }

            waiting &= !pixels;
            if waiting == 0 {
                break;
            }
            triangles = BlockTriangles::of(simd, ids, waiting);
        }
    }
}

/// A way to give each pixel of a job its triangle's row of a table.
trait Pick<S: Simd>: Copy {
    fn pick<const N: usize>(self, table: &Table<N>) -> [[Floats<S>; 4]; N];
}

#[derive(Clone, Copy)]
struct One<S>(S, i32);

impl<S: Simd> Pick<S> for One<S> {
    #[inline(always)]
    fn pick<const N: usize>(self, table: &Table<N>) -> [[Floats<S>; 4]; N] {
        let mut picked = [[Floats::splat(self.0, 0.0); 4]; N];
        for (vectors, quad) in picked.iter_mut().zip(&table.0[self.1 as usize]) {
            *vectors = each!(k < 4 => Floats::splat(self.0, quad[k]));
        }
        picked
    }
}

/// Two triangles, and a mask of the pixels that show the first.
#[derive(Clone, Copy)]
struct Two<S: Simd>([One<S>; 2], Mask<S>);

impl<S: Simd> Pick<S> for Two<S> {
    #[inline(always)]
    fn pick<const N: usize>(self, table: &Table<N>) -> [[Floats<S>; 4]; N] {
        let [mut picked, second] = each!(k < 2 => self.0[k].pick(table));
        for (first, second) in picked.iter_mut().zip(&second) {
            *first = each!(k < 4 => self.1.select(first[k], second[k]));
        }
        picked
    }
}

#[derive(Clone, Copy)]
struct Many<S: Simd>(Ints<S>);

impl<S: Simd> Pick<S> for Many<S> {
    #[inline(always)]
    fn pick<const N: usize>(self, table: &Table<N>) -> [[Floats<S>; 4]; N] {
        let (numbers, firsts) = (
            table.0.as_flattened().as_flattened(),
            Lanes::from(self.0 * (4 * N as i32)),
        );
        // From memory, a lane is one load; from a register, up to three operations.
        shuffle::gather_at::<S, 1, N>(self.0.simd, numbers, std::hint::black_box(&firsts))
    }
}

#[inline(always)]
fn interpolate<S: Simd>(
    simd: S,
    context: &Context,
    attributes: Attributes,
    planes: &Planes,
    triangles: impl Pick<S>,
    job: &mut Job,
) {
    let centre = each!(axis < 2 => (floats([LANE_X, LANE_Y][axis].get(simd)) + 0.5) + job.place.corner[axis] as f32);
    if attributes.is_just_normal {
        if job.kind.role == Role::Surface {
            let normal = triangles.pick(&planes.normal);
            let step = each!(axis < 2 => centre[axis] - normal[axis][3]);
            vary(normal, step, &mut job.normal);
        }
        return;
    }

    if attributes.flat_light && job.kind.role == Role::Surface {
        let terms = triangles.pick(&planes.flat_light);
        job.light_terms = each!(term < 2 => each!(k < 3 => terms[term][k].into()));
    }
    if !attributes.need_w() {
        return;
    }

    let [[x, y, across, down]] = triangles.pick(&planes.origin);
    let (step, sum) = ([centre[0] - x, centre[1] - y], [across, down]);
    let w = (sum[0] * step[0] + 1.0 + sum[1] * step[1]).recip();
    let offset = each!(axis < 2 => step[axis] * w);

    if job.kind.role == Role::Surface {
        if attributes.normal {
            vary(triangles.pick(&planes.normal), offset, &mut job.normal);
        }
        if attributes.tangent
            && context.materials[job.kind.material as usize]
                .looks
                .has_normal_map()
        {
            let tangent = triangles.pick(&planes.tangent);
            vary(tangent, offset, &mut job.tangent);
            job.handedness = tangent[0][3].into();
        }
        if attributes.barycentric {
            vary(
                triangles.pick(&planes.barycentric),
                offset,
                &mut job.barycentric,
            );
        }
        if attributes.distance {
            vary(
                triangles.pick(&planes.distance),
                offset,
                std::array::from_mut(&mut job.distance),
            );
        }
        if attributes.light_terms {
            for (table, sums) in planes.light_terms.iter().zip(&mut job.light_terms) {
                vary(triangles.pick(table), offset, sums);
            }
        }
    }
    if attributes.vertex_colour {
        vary(
            triangles.pick(&planes.vertex_colour),
            offset,
            &mut job.vertex_colour,
        );
    }
    let material = &context.materials[job.kind.material as usize];
    if !(attributes.uv && material.has_maps) {
        return;
    }
    let uv = triangles.pick(&planes.uv);
    if material.alphas.is_empty() {
        let moved = each!(k < 2 => uv[k][1].times_plus(offset[0], uv[k][2] * offset[1]));
        job.uv = each!(k < 2 => (uv[k][0] + moved[k]).into());
        job.uv_steps = each!(axis < 2 => each!(k < 2 => ((-moved[k]).times_plus(sum[axis], uv[k][axis + 1]) * w).into()));
    } else {
        // Step for step as `Barycentrics::of`, so that holes fall on the reference's pixels.
        let [[a, b, c, d]] = triangles.pick(&planes.weights);
        let over_w = [[a, b], [c, d]];
        let weights = each!(k < 2 => (over_w[k][0] * step[0] + over_w[k][1] * step[1]) * w);
        job.uv =
            each!(k < 2 => (uv[k][0] + (uv[k][1] * weights[0] + uv[k][2] * weights[1])).into());
        for (axis, steps) in job.uv_steps.iter_mut().enumerate() {
            let change = each!(k < 2 => (over_w[k][axis] - weights[k] * sum[axis]) * w);
            *steps = each!(k < 2 => (uv[k][1] * change[0] + uv[k][2] * change[1]).into());
        }
    }
}

/// Each component's value at corner 0, plus its two rates of change times `offset`.
#[inline(always)]
fn vary<S: Simd, const N: usize>(
    planes: [[Floats<S>; 4]; N],
    offset: [Floats<S>; 2],
    values: &mut [Lanes<f32>; N],
) {
    for (value, &[first, rate_0, rate_1, _]) in values.iter_mut().zip(&planes) {
        *value = rate_0
            .times_plus(offset[0], rate_1.times_plus(offset[1], first))
            .into();
    }
}
