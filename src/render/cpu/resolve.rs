//! Resolve: a tile's samples to the frame's sRGB bytes, and to its depths and numbers.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use glam::IVec2;

use super::Context;
use super::grid::{BLOCK, BLOCKS, BLOCKS_ACROSS, Output, TILE};
use super::lanes::{Floats, Ints, LANES, Lanes, each, polynomial};
use super::raster::lists::{Lists, UNCOVERED};
use super::raster::zbuffer::ZBuffer;
use super::shade::{Colours, Planes};
use crate::Frame;
use crate::render::rules::screen::Window;
use crate::render::rules::strokes::Primitive;

pub(super) fn empty_tile(context: &Context, output: &mut Output) {
    dispatch!(context.level, _simd => for row in output.pixels.iter_mut() {
        row.fill(context.background);
    });
    output
        .depths
        .iter_mut()
        .for_each(|row| row.fill(f32::INFINITY));
    output
        .numbers
        .iter_mut()
        .for_each(|row| row.fill(Frame::NO_TRIANGLE));
}

/// For a tile whose raster pixels are the picture's own.
pub(super) fn blocks(
    context: &Context,
    colours: &[Colours],
    is_empty: &[bool; BLOCKS],
    output: &mut Output,
) {
    let samples = context.view.samples.len();
    dispatch!(context.level, simd => for (row, rows) in output.pixels.chunks_mut(BLOCK as usize).enumerate() {
        let mut encoded = [Lanes([context.background as i32; LANES]); BLOCKS_ACROSS];
        let across = rows[0].len().div_ceil(BLOCK as usize);
        for (block, pixels) in (row * BLOCKS_ACROSS..).zip(&mut encoded[..across]) {
            if is_empty[block] {
                continue;
            }
            let mut colour = each!(k < 4 => colours[block][k].get(simd));
            if samples > 1 {
                for sample in 1..samples {
                    colour = each!(k < 4 => colour[k] + colours[sample * BLOCKS + block][k].get(simd));
                }
                colour = each!(k < 4 => colour[k] * (1.0 / samples as f32));
            }
            *pixels = encode(context, colour).into();
        }
        for (y, row) in rows.iter_mut().enumerate() {
            unblock(&encoded, y, row);
        }
    });
}

/// Copies row `y` of each block into a row of the frame.
#[inline(always)]
fn unblock(blocks: &[Lanes<i32>], y: usize, row: &mut [u32]) {
    let quarter = |block: &Lanes<i32>| block.0.as_chunks::<4>().0[y % 4].map(|pixel| pixel as u32);
    let (whole, rest) = row.as_chunks_mut::<4>();
    for (pixels, block) in whole.iter_mut().zip(blocks) {
        *pixels = quarter(block);
    }
    if !rest.is_empty() {
        rest.copy_from_slice(&quarter(&blocks[whole.len()])[..rest.len()]);
    }
}

/// The block and lane of a raster pixel, which is counted from the tile's corner.
#[inline(always)]
fn locate(pixel: IVec2) -> (usize, usize) {
    let (block, within) = (pixel / BLOCK, pixel % BLOCK);
    (
        block.y as usize * BLOCKS_ACROSS + block.x as usize,
        (within.y * BLOCK + within.x) as usize,
    )
}

/// For a supersampled tile: filters down the columns, and then along the row.
pub(super) fn filtered(
    context: &Context,
    pixels: Window,
    raster: Window,
    colours: &[Colours],
    output: &mut Output,
) {
    let (n, last) = (context.view.supersampling as i32, raster.max - raster.min);
    dispatch!(context.level, simd => for (y, row) in (pixels.min.y..).zip(output.pixels.iter_mut()) {
        let mut columns = [[0.0; TILE.x as usize]; 4];
        for &(down, weight) in context.taps {
            let (first, lane) = locate(IVec2::new(0, (y * n + down - raster.min.y).clamp(0, last.y)));
            for (x, block) in colours[first..=first + (last.x / BLOCK) as usize].iter().enumerate() {
                for k in 0..4 {
                    for (sum, value) in columns[k][4 * x..4 * x + 4].iter_mut().zip(&block[k].0[lane..lane + 4]) {
                        *sum += value * weight;
                    }
                }
            }
        }
        for (x, sixteen) in (pixels.min.x..).step_by(LANES).zip(row.chunks_mut(LANES)) {
            let mut colour = [Floats::splat(simd, 0.0); 4];
            for &(right, weight) in context.taps {
                let column = |lane: usize| ((x + lane as i32) * n + right - raster.min.x).clamp(0, last.x) as usize;
                colour = each!(k < 4 => colour[k] + Floats::from_fn(simd, |lane| columns[k][column(lane)]) * weight);
            }
            let encoded = encode(context, colour).to_array();
            sixteen.copy_from_slice(&bytemuck::cast_slice(&encoded)[..sixteen.len()]);
        }
    });
}

/// As `srgb::encode_premultiplied`, within a tenth of a byte's step before rounding.
#[inline(always)]
fn encode<S: Simd>(context: &Context, [r, g, b, a]: [Floats<S>; 4]) -> Ints<S> {
    let (mut light, mut alpha) = ([r, g, b], Ints::splat(a.simd, 255));
    if context.view.settings.background.is_none() {
        let scale = a.simd_gt(0.0).select(a.recip(), Floats::splat(a.simd, 0.0));
        light = each!(k < 3 => (light[k] * scale).min_precise(1.0));
        alpha = (a * 255.0 + 0.5).to_int();
    }
    let [r, g, b] = each!(k < 3 => {
        // sRGB's curve is nearly straight in the square root; the half for rounding is included.
        let curved = polynomial(light[k].sqrt(), [131.922_32, -414.065_98, 518.090_2, -357.717_47, 387.081_67, -9.728_235]);
        light[k].simd_le(0.003_130_8).select(light[k] * (12.92 * 255.0) + 0.5, curved).to_int::<Ints<S>>()
    });
    if cfg!(target_endian = "little") {
        r | (g << 8) | (b << 16) | (alpha << 24)
    } else {
        alpha | (b << 8) | (g << 16) | (r << 24)
    }
}

pub(super) fn depths_and_numbers(
    context: &Context,
    pixels: Window,
    zbuffer: &ZBuffer,
    lists: &Lists,
    planes: &[Planes],
    output: &mut Output,
) {
    let view = context.view;
    for (y, (depths, numbers)) in
        (pixels.min.y..).zip(output.depths.iter_mut().zip(&mut output.numbers))
    {
        for (x, (distance, number)) in
            (pixels.min.x..).zip(depths.iter_mut().zip(numbers.iter_mut()))
        {
            let probe = IVec2::new(x, y) * view.supersampling as i32 + view.probe_offset() as i32;
            let (block, lane) = locate(probe - zbuffer.window.min);
            let (cell, layers) = (&zbuffer.samples[0][block], lists.layers(block));

            // Any fragment that is left in a list is in front of the opaque surface.
            let depths = layers.depths.iter().step_by(view.samples.len());
            let fragments = depths
                .zip(&layers.primitives)
                .map(|(depth, primitive)| (depth.0[lane], primitive.0[lane]));
            let mut fragments = fragments.filter(|&(depth, _)| depth > UNCOVERED);
            let transparent = if view.paints() {
                fragments.next_back()
            } else {
                fragments.max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)))
            };
            let opaque = Planes::primitive(planes, cell.ids.0[lane])
                .map(|primitive| (cell.depths.0[lane], primitive));
            (*distance, *number) = match transparent.or(opaque) {
                Some((depth, primitive)) => (
                    view.distance(depth),
                    Primitive::of(view.geometry, primitive as u32).number,
                ),
                None => (f32::INFINITY, Frame::NO_TRIANGLE),
            };
        }
    }
}
