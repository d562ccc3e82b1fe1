//! The data outputs, a row of blocks at a time, as in `reference::outputs`.

use fearless_simd::prelude::*;
use glam::{IVec2, Mat3};

use super::Context;
use super::batch::Role;
use super::grid::{BLOCK, BLOCKS_ACROSS, Output, block_corner};
use super::lanes::{
    Bits, Floats, Ints, LANE_X, LANE_Y, LANES, Lanes, Vectors, bits, each, floats, lanes_in, mask,
};
use super::raster::zbuffer::ZBuffer;
use super::shade::{BatchRecord, Shader};
use super::shuffle::permute;
use crate::Frame;
use crate::render::View;
use crate::render::cpu::level::dispatch;
use crate::render::rules::interpolate::precise_weights;

const SIDE: usize = BLOCK as usize;

/// Marks these lines of a tile as showing nothing.
pub(super) fn clear(context: &Context, output: &mut Output, first_line: usize, lines: usize) {
    #[inline(always)]
    fn fill<T: Copy>(rows: &mut [&mut [T]], first_line: usize, lines: usize, value: T) {
        rows.iter_mut()
            .skip(first_line)
            .take(lines)
            .for_each(|row| row.fill(value));
    }
    dispatch!(context.level, _simd => {
        fill(&mut output.depths, first_line, lines, context.view.settings.empty_depth);
        fill(&mut output.objects, first_line, lines, Frame::NO_OBJECT);
        fill(&mut output.numbers, first_line, lines, Frame::NO_TRIANGLE);
        for vectors in [&mut output.normals, &mut output.positions, &mut output.barycentrics] {
            for row in vectors.iter_mut().skip(first_line).take(lines) {
                row.as_flattened_mut().fill(0.0);
            }
        }
    });
}

/// The shader must hold this row's jobs, if normals or barycentrics are wanted.
pub(super) fn row(
    context: &Context,
    zbuffer: &ZBuffer,
    shader: &Shader,
    row: usize,
    output: &mut Output,
) {
    clear(context, output, row * SIDE, SIDE);
    dispatch!(context.level, simd => write_row(simd, context, zbuffer, shader, row, output));
}

#[inline(always)]
fn write_row<S: Simd>(
    simd: S,
    context: &Context,
    zbuffer: &ZBuffer,
    shader: &Shader,
    row: usize,
    output: &mut Output,
) {
    let (view, wanted) = (context.view, context.view.outputs);
    for column in 0..zbuffer.blocks().x as usize {
        let block = row * BLOCKS_ACROSS + column;
        let cell = &zbuffer.samples[0][block];
        let pixels = !bits(cell.ids.get(simd).simd_lt(0));
        if pixels == 0 {
            continue;
        }
        let (place, mut strokes) = (
            Place {
                row,
                column,
                pixels,
            },
            0,
        );
        if wanted.object || wanted.triangle || view.scene.counts[1..] != [0, 0] {
            let shown = identify(simd, view, shader.records(), &cell.ids, pixels);
            place.put(&mut output.objects, &bytemuck::cast(shown.objects.0));
            place.put(&mut output.numbers, &bytemuck::cast(shown.numbers.0));
            strokes = shown.strokes;
        }
        if wanted.depth || wanted.position {
            let distance = distances(view, cell.depths.get(simd), strokes);
            place.put(
                &mut output.depths,
                &(distance * view.unit as f32).to_array(),
            );
            if wanted.position {
                let corner = zbuffer.rect.min + block_corner(block);
                place.put_vectors(&mut output.positions, positions(view, corner, distance));
            }
        }
    }
    if wanted.normal || wanted.barycentric {
        for (column, pixels, normal, barycentric) in shader.surfaces() {
            let place = Place {
                row,
                column,
                pixels,
            };
            let normal =
                Vectors::get(simd, normal).normalised() * Vectors::splat(simd, view.axis_signs);
            place.put_vectors(&mut output.normals, normal);
            if wanted.barycentric {
                let mut weights = *barycentric;
                refine_clipped(view, zbuffer, shader.records(), place, &mut weights);
                place.put_vectors(&mut output.barycentrics, Vectors::get(simd, &weights));
            }
        }
    }
}

fn refine_clipped(
    view: &View,
    zbuffer: &ZBuffer,
    records: &[BatchRecord],
    place: Place,
    weights: &mut [Lanes<f32>; 3],
) {
    let block = place.row * BLOCKS_ACROSS + place.column;
    for lane in lanes_in(place.pixels) {
        let id = zbuffer.samples[0][block].ids.0[lane] as usize;
        let record = &records[id / LANES];
        if record.is_clipped {
            let within = IVec2::new(LANE_X.0[lane], LANE_Y.0[lane]);
            let pixel = zbuffer.rect.min + block_corner(block) + within;
            let instance = &view.instances[record.instance as usize];
            let triangle = record.primitives.0[id % LANES] as u32;
            let precise = precise_weights(view, instance, triangle, pixel);
            (0..3).for_each(|k| weights[k].0[lane] = precise[k]);
        }
    }
}

/// What a block's pixels show.
#[derive(Default)]
struct Shown {
    objects: Lanes<i32>,
    numbers: Lanes<i32>,
    /// The pixels that show a line or a point.
    strokes: Bits,
}

#[inline(always)]
fn identify<S: Simd>(
    simd: S,
    view: &View,
    records: &[BatchRecord],
    ids: &Lanes<i32>,
    mut waiting: Bits,
) -> Shown {
    let mut shown = Shown::default();
    // One round for each batch that shows in the block.
    while waiting != 0 {
        let batch = ids.first_in(waiting) >> 4;
        let pixels = waiting & bits((ids.get(simd) >> 4).simd_eq(batch));
        waiting &= !pixels;
        let record = &records[batch as usize];
        let instance = &view.instances[record.instance as usize];
        let (source, mesh) = (instance.source, instance.mesh);
        let primitives = permute(record.primitives.get(simd), ids.get(simd));
        if record.role == Role::Surface && mesh.part_of.is_empty() {
            let here = mask(simd, pixels);
            shown
                .objects
                .merge(here, Ints::splat(simd, source.id as i32));
            shown
                .numbers
                .merge(here, primitives + source.number_offsets[0] as i32);
        } else {
            shown.strokes |= if record.role == Role::Surface {
                0
            } else {
                pixels
            };
            let primitives = primitives.to_array();
            for lane in lanes_in(pixels) {
                shown.objects.0[lane] = source.object_of(mesh, primitives[lane] as u32) as i32;
                shown.numbers.0[lane] = source.number_of(mesh, primitives[lane] as u32) as i32;
            }
        }
    }
    shown
}

/// As `View::unpulled` for the strokes, and then `View::distance`.
#[inline(always)]
fn distances<S: Simd>(view: &View, mut depths: Floats<S>, strokes: Bits) -> Floats<S> {
    let (simd, [a, b], [factor, lift]) = (depths.simd, view.depth_terms, view.stroke_pull);
    if strokes != 0 {
        depths = mask(simd, strokes).select((depths - lift) / factor, depths);
    }
    match view.projector {
        Some(_) => Floats::splat(simd, a) - depths.max(0.0) * b,
        None => Floats::splat(simd, a) / (depths.max(0.0) + b),
    }
}

/// In the world: along `View::ray`, for the block that starts at `corner`.
#[inline(always)]
fn positions<S: Simd>(view: &View, corner: IVec2, distance: Floats<S>) -> Vectors<S> {
    let (simd, [first, right, down]) = (distance.simd, view.ray_grid);
    let [x, y] = each!(k < 2 => floats([LANE_X, LANE_Y][k].get(simd) + corner[k]) + 0.5);
    let [x, y] = each!(k < 2 => {
        let across = x * right[k] + first[k] + y * down[k];
        match view.projector {
            Some(projector) => across + distance * (projector[k] / -projector.z),
            None => across * distance,
        }
    });
    let eye = Vectors::splat(simd, view.to_world.w_axis.truncate());
    Vectors([x, y, -distance]).transformed(&Mat3::from_mat4(view.to_world)) + eye
}

/// Some pixels of one of a tile's blocks.
#[derive(Clone, Copy)]
struct Place {
    row: usize,
    column: usize,
    pixels: Bits,
}

impl Place {
    /// Writes those pixels, if they are in the picture and the output was asked for.
    #[inline(always)]
    fn put<T: Copy>(self, lines: &mut [&mut [T]], values: &[T; LANES]) {
        for (y, line) in lines
            .iter_mut()
            .skip(self.row * SIDE)
            .take(SIDE)
            .enumerate()
        {
            let (values, pixels) = (&values[y * SIDE..][..SIDE], self.pixels >> (y * SIDE) & 0xf);
            match &mut line[self.column * SIDE..] {
                line if pixels == 0xf && line.len() >= SIDE => line[..SIDE].copy_from_slice(values),
                line => {
                    let count = line.len();
                    lanes_in(pixels)
                        .filter(|&x| x < count)
                        .for_each(|x| line[x] = values[x]);
                }
            }
        }
    }

    #[inline(always)]
    fn put_vectors<S: Simd>(self, lines: &mut [&mut [[f32; 3]]], vectors: Vectors<S>) {
        if !lines.is_empty() {
            let [x, y, z] = each!(k < 3 => vectors.0[k].to_array());
            self.put(
                lines,
                &std::array::from_fn(|lane| [x[lane], y[lane], z[lane]]),
            );
        }
    }
}
