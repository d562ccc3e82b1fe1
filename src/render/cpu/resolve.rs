//! Resolve: a tile's samples to the frame's sRGB bytes.

use fearless_simd::prelude::*;
use glam::IVec2;

use super::grid::{BLOCK, BLOCKS_ACROSS, Columns, Output, TILE, columns_in};
use super::lanes::{Floats, LANES, Lanes, each};
use super::shade::Colours;
use super::{Context, encode, prefetch};
use crate::render::cpu::level::dispatch;
use crate::render::rules::screen::PixelRect;

pub(super) fn empty_tile(context: &Context, output: &mut Output) {
    dispatch!(context.level, _simd => for y in 0..output.pixels.len() {
        if let Some(next) = output.pixels.get(y + 1) {
            prefetch::all(next);
        }
        fill_background(context, output.pixels[y]);
    });
}

#[inline(always)]
fn fill_background(context: &Context, line: &mut [[u8; 4]]) {
    // A store that straddles two cache lines costs two.
    let (head, rest) =
        line.split_at_mut((line.as_ptr().addr().wrapping_neg() % 64 / 4).min(line.len()));
    head.fill(context.background);
    match bytemuck::try_cast_slice_mut(rest) {
        Ok(words) => words.fill(u32::from_ne_bytes(context.background)),
        Err(_) => rest.fill(context.background),
    }
}

/// Writes a row of blocks to the frame's `lines`, when there is no supersampling.
pub(super) fn blocks(
    context: &Context,
    colours: &[Colours],
    filled: Columns,
    lines: &mut [&mut [[u8; 4]]],
) {
    if lines.is_empty() {
        return;
    }
    let has_alpha = context.view.settings.background.is_none();
    dispatch!(context.level, simd => {
            if filled == 0 {
                return lines.iter_mut().for_each(|line| fill_background(context, line));
            }
            let mut encoded = [Lanes([i32::from_ne_bytes(context.background); LANES]); BLOCKS_ACROSS];
            // The loop is compiled twice, and so has no branches.
            if has_alpha {
                encode_row(simd, colours, filled, true, &mut encoded);
            } else {
                encode_row(simd, colours, filled, false, &mut encoded);
            }
            for (y, line) in lines.iter_mut().enumerate() {
                let (fours, rest) = line.as_chunks_mut::<4>();
                for (four, block) in fours.iter_mut().zip(&encoded) {
                    // As one 16-byte copy; `map(i32::to_ne_bytes)` makes the whole stage three times as slow.
    *four = bytemuck::cast::<[i32; 4], _>(block.0.as_chunks().0[y]);
                }
                if !rest.is_empty() {
                    rest.copy_from_slice(bytemuck::cast_slice(&encoded[fours.len()].0[4 * y..][..rest.len()]));
                }
            }
        });
}

#[inline(always)]
fn encode_row<S: Simd>(
    simd: S,
    colours: &[Colours],
    mut filled: Columns,
    has_alpha: bool,
    encoded: &mut [Lanes<i32>; BLOCKS_ACROSS],
) {
    // Two blocks' slow square roots start before the previous two are finished, so they overlap.
    let mut begun = None;
    while filled != 0 {
        let first = filled.trailing_zeros();
        let columns = each!(k < 2 => {
            let column = if filled == 0 { first } else { filled.trailing_zeros() };
            filled &= filled.wrapping_sub(1);
            [first, column][k] as usize % BLOCKS_ACROSS
        });
        let two = each!(n < 2 => each!(k < 4 => colours[columns[n]][k].get(simd)));
        if let Some((columns, roots)) = begun.replace((columns, encode::roots(two, has_alpha))) {
            let [first, second] = encode::pixels(roots);
            (encoded[columns[0]], encoded[columns[1]]) = (first.into(), second.into());
        }
    }
    if let Some((columns, roots)) = begun {
        let [first, second] = encode::pixels(roots);
        (encoded[columns[0]], encoded[columns[1]]) = (first.into(), second.into());
    }
}

/// Under `msaa4`, replaces these columns' first samples by the mean of all four.
pub(super) fn average_samples(context: &Context, columns: Columns, colours: &mut [Colours]) {
    if columns != 0 {
        dispatch!(context.level, simd => for column in columns_in(columns) {
            colours[column] = each!(k < 4 => {
                let [a, b, c, d] = each!(sample < 4 => colours[sample * BLOCKS_ACROSS + column][k].get(simd));
                (((a + b) + (c + d)) * 0.25).into()
            });
        });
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
    pixels: PixelRect,
    raster: PixelRect,
    colours: &[Colours],
    output: &mut Output,
) {
    let (n, last) = (context.view.supersampling as i32, raster.max - raster.min);
    dispatch!(context.level, simd => for (y, row) in (pixels.min.y..).zip(output.pixels.iter_mut()) {
        let mut columns = [[0.0; TILE.x as usize]; 4];
        for &(down, weight) in &context.taps {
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
            for &(right, weight) in &context.taps {
                let column = |lane: usize| ((x + lane as i32) * n + right - raster.min.x).clamp(0, last.x) as usize;
                colour = each!(k < 4 => colour[k] + Floats::from_fn(simd, |lane| columns[k][column(lane)]) * weight);
            }
            let encoded = encode::pixels(encode::roots([colour; 2], context.view.settings.background.is_none()))[0].to_array();
            sixteen.copy_from_slice(&bytemuck::cast_slice(&encoded)[..sixteen.len()]);
        }
    });
}
