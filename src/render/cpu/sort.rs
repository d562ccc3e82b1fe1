//! Sort: a block's sixteen A-buffer lists at once, and their compositing.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::Context;
use super::grid::BLOCKS_ACROSS;
use super::lanes::{Floats, Lanes, each};
use super::raster::lists::{Layers, UNCOVERED};
use super::shade::Colours;

/// One layer at one sample.
#[derive(Clone, Copy)]
pub(super) struct Sheet {
    depth: Lanes<f32>,
    primitive: Lanes<i32>,
    colour: Colours,
}

/// Lays a block's shaded layers over the colours of its samples. `sheets` is scratch space.
pub(super) fn composite(
    context: &Context,
    column: usize,
    layers: &Layers,
    shaded: &[Colours],
    samples: &mut [Colours],
    sheets: &mut Vec<Sheet>,
) {
    let count = context.view.samples.len();
    dispatch!(context.level, simd => for sample in 0..count {
        sheets.clear();
        for (layer, &colour) in shaded.iter().enumerate() {
            let (depth, primitive) = (layers.depths[layer * count + sample], layers.primitives[layer]);
            sheets.push(Sheet { depth, primitive, colour });
        }
        // The painter's fragments arrive in order.
        if !context.view.paints() {
            back_to_front(simd, sheets);
        }
        lay_over(simd, sheets, &mut samples[sample * BLOCKS_ACROSS + column]);
    });
}

/// Batcher's merge exchange (Knuth's Algorithm 5.2.2M). Which pairs it compares does not depend
/// on the data, so every lane can follow it together; it takes n log^2 n steps.
#[inline(always)]
fn back_to_front<S: Simd>(simd: S, sheets: &mut [Sheet]) {
    let count = sheets.len();
    let top = count.next_power_of_two() / 2;
    let mut bit = top;
    while bit > 0 {
        let (mut span, mut wanted, mut distance) = (top, 0, bit);
        while distance > 0 {
            for low in 0..count - distance {
                if low & bit == wanted {
                    let (behind, ahead) = sheets.split_at_mut(low + distance);
                    exchange(simd, &mut behind[low], &mut ahead[0]);
                }
            }
            (distance, span, wanted) = (span - bit, span / 2, bit);
        }
        bit /= 2;
    }
}

/// Swaps the lanes in which `behind` is really in front.
#[inline(always)]
fn exchange<S: Simd>(simd: S, behind: &mut Sheet, ahead: &mut Sheet) {
    let (a, b) = (behind.depth.get(simd), ahead.depth.get(simd));
    let (first, second) = (behind.primitive.get(simd), ahead.primitive.get(simd));
    let swap = a.simd_gt(b) | (a.simd_eq(b) & first.simd_lt(second));
    behind.depth.merge(swap, b);
    ahead.depth.merge(swap, a);
    behind.primitive.merge(swap, second);
    ahead.primitive.merge(swap, first);
    for (behind, ahead) in behind.colour.iter_mut().zip(&mut ahead.colour) {
        let (a, b) = (behind.get(simd), ahead.get(simd));
        behind.merge(swap, b);
        ahead.merge(swap, a);
    }
}

#[inline(always)]
fn lay_over<S: Simd>(simd: S, sheets: &[Sheet], under: &mut Colours) {
    let mut colour = each!(k < 4 => under[k].get(simd));
    for sheet in sheets {
        let is_covered = sheet.depth.get(simd).simd_gt(UNCOVERED);
        let through = Floats::splat(simd, 1.0) - sheet.colour[3].get(simd);
        colour = each!(k < 4 => is_covered.select(sheet.colour[k].get(simd) + colour[k] * through, colour[k]));
    }
    *under = each!(k < 4 => colour[k].into());
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use super::*;

    #[test]
    fn lists_of_every_length_are_sorted_in_every_lane() {
        for count in 0..70 {
            let sheet = |k: usize| Sheet {
                depth: Lanes(std::array::from_fn(|lane| {
                    ((k * k * 31 + k * lane * 17 + lane) % 23) as f32
                })),
                primitive: Lanes([k as i32; 16]),
                colour: Colours::default(),
            };
            let mut sheets: Vec<Sheet> = (0..count).map(sheet).collect();
            dispatch!(Level::new(), simd => back_to_front(simd, &mut sheets));
            for lane in 0..16 {
                assert!(
                    sheets
                        .is_sorted_by_key(|sheet| (sheet.depth.0[lane], -sheet.primitive.0[lane]))
                );
            }
        }
    }
}
