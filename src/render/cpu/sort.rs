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
pub(super) struct LayerSample {
    depth: Lanes<f32>,
    primitive: Lanes<i32>,
    colour: Colours,
}

/// Lays a block's shaded layers over the colours of its samples. `stack` is scratch space.
pub(super) fn composite(
    context: &Context,
    column: usize,
    layers: &Layers,
    shaded: &[Colours],
    samples: &mut [Colours],
    stack: &mut Vec<LayerSample>,
) {
    let count = context.view.samples.len();
    dispatch!(context.level, simd => for sample in 0..count {
        stack.clear();
        for (layer, &colour) in shaded.iter().enumerate() {
            let (depth, primitive) = (layers.depths[layer * count + sample], layers.primitives[layer]);
            stack.push(LayerSample { depth, primitive, colour });
        }
        // The painter's fragments arrive in order.
        if !context.view.paints() {
            back_to_front(simd, stack);
        }
        lay_over(simd, stack, &mut samples[sample * BLOCKS_ACROSS + column]);
    });
}

/// A sorting network: Batcher's merge exchange (Knuth's Algorithm 5.2.2M). The pairs compared
/// are fixed, so every lane can follow it together; it takes n log^2 n steps.
#[inline(always)]
fn back_to_front<S: Simd>(simd: S, stack: &mut [LayerSample]) {
    let count = stack.len();
    let top = count.next_power_of_two() / 2;
    let mut bit = top;
    while bit > 0 {
        let (mut span, mut wanted, mut distance) = (top, 0, bit);
        while distance > 0 {
            for low in 0..count - distance {
                if low & bit == wanted {
                    let (behind, ahead) = stack.split_at_mut(low + distance);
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
fn exchange<S: Simd>(simd: S, behind: &mut LayerSample, ahead: &mut LayerSample) {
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
fn lay_over<S: Simd>(simd: S, stack: &[LayerSample], under: &mut Colours) {
    let mut colour = each!(k < 4 => under[k].get(simd));
    for layer in stack {
        let is_covered = layer.depth.get(simd).simd_gt(UNCOVERED);
        let through = Floats::splat(simd, 1.0) - layer.colour[3].get(simd);
        colour = each!(k < 4 => is_covered.select(layer.colour[k].get(simd) + colour[k] * through, colour[k]));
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
            let layer = |k: usize| LayerSample {
                depth: Lanes(std::array::from_fn(|lane| {
                    ((k * k * 31 + k * lane * 17 + lane) % 23) as f32
                })),
                primitive: Lanes([k as i32; 16]),
                colour: Colours::default(),
            };
            let mut stack: Vec<LayerSample> = (0..count).map(layer).collect();
            dispatch!(Level::new(), simd => back_to_front(simd, &mut stack));
            for lane in 0..16 {
                assert!(
                    stack.is_sorted_by_key(|layer| (layer.depth.0[lane], -layer.primitive.0[lane]))
                );
            }
        }
    }
}
