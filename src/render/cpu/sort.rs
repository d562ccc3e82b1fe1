//! Sort: a block's sixteen A-buffer lists at once, and their compositing.
//!
//! Unless surfaces cross or end within the block, its lists all need the same order, so one is
//! sorted for all. If that order proves wrong, short lists go through a sorting network together,
//! and long ones are sorted one by one. No list of n fragments costs more than n log n.

use fearless_simd::prelude::*;

use super::Context;
use super::grid::BLOCKS_ACROSS;
use super::lanes::{Bits, Floats, Ints, LANES, Lanes, Mask, bits, each, lanes_in};
use super::raster::lists::{Layers, UNCOVERED};
use super::shade::Colours;
use crate::base::memory::OutOfMemory;
use crate::render::cpu::level::dispatch;

/// Beyond this many layers, the network's n log^2 n steps outweigh its sixteen lanes.
const MOST_LAYERS_FOR_THE_NETWORK: usize = 256;

/// One layer at one sample.
#[derive(Clone, Copy)]
struct LayerSample {
    depth: Lanes<f32>,
    primitive: Lanes<i32>,
    colour: Colours,
}

/// A block's shaded layers, at one sample.
#[derive(Clone, Copy)]
struct Stack<'a> {
    layers: &'a Layers,
    colours: &'a [Colours],
    sample: usize,
    samples: usize,
}

impl Stack<'_> {
    #[inline(always)]
    fn depths(&self, layer: usize) -> &Lanes<f32> {
        &self.layers.depths[layer * self.samples + self.sample]
    }
}

/// Scratch space.
#[derive(Default)]
pub(super) struct Sorter {
    /// Layers from back to front, each after its key.
    order: Vec<(u64, usize)>,
    network: Vec<LayerSample>,
}

impl Sorter {
    /// Lays a block's shaded layers over the colours of its samples.
    pub fn composite(
        &mut self,
        context: &Context,
        column: usize,
        layers: &Layers,
        colours: &[Colours],
        under: &mut [Colours],
    ) -> Result<(), OutOfMemory> {
        self.order.clear();
        self.order.try_reserve(colours.len())?;
        let samples = context.view.samples.len();
        dispatch!(context.level, simd => for sample in 0..samples {
            let stack = Stack { layers, colours, sample, samples };
            let under = &mut under[sample * BLOCKS_ACROSS + column];
            match context.view.paints() {
                true => blend_as_painted(simd, stack, under),
                false => self.blend_by_depth(simd, stack, under),
            }
        });
        Ok(())
    }

    #[inline(always)]
    fn blend_by_depth<S: Simd>(&mut self, simd: S, stack: Stack, under: &mut Colours) {
        // The last layer has fragments only of the longest lists.
        let count = stack.colours.len();
        let longest = bits(stack.layers.ids[count - 1].get(simd).simd_ge(0));
        self.sort_by_lane(stack, longest.trailing_zeros() as usize % LANES);
        let wrong = self.lanes_out_of_order(simd, stack);

        let mut colour = each!(k < 4 => under[k].get(simd));
        if wrong != 0 && count <= MOST_LAYERS_FOR_THE_NETWORK {
            self.network.clear();
            for &(_, layer) in &self.order {
                self.network.push(LayerSample {
                    depth: *stack.depths(layer),
                    primitive: stack.layers.primitives[layer],
                    colour: stack.colours[layer],
                });
            }
            back_to_front(simd, &mut self.network);
            for layer in &self.network {
                colour = over(is_covered(simd, &layer.depth), &layer.colour, colour);
            }
            *under = each!(k < 4 => colour[k].into());
            return;
        }

        for &(_, layer) in &self.order {
            colour = over(
                is_covered(simd, stack.depths(layer)),
                &stack.colours[layer],
                colour,
            );
        }
        let mut blended: Colours = each!(k < 4 => colour[k].into());
        for lane in lanes_in(wrong) {
            let colour = self.blend_lane(stack, lane, each!(k < 4 => under[k].0[lane]));
            (0..4).for_each(|k| blended[k].0[lane] = colour[k]);
        }
        *under = blended;
    }

    /// Orders the layers as one lane's list needs.
    fn sort_by_lane(&mut self, stack: Stack, lane: usize) {
        self.order.clear();
        self.order.extend((0..stack.colours.len()).map(|layer| {
            // Flipped like this, a float's bits sort as it does. Adding 0 turns -0 into 0.
            let depth = (stack.depths(layer).0[lane] + 0.0).to_bits();
            let depth = depth ^ ((depth as i32 >> 31) as u32 | 1 << 31);
            let primitive = stack.layers.primitives[layer].0[lane] as u32;
            (u64::from(depth) << 32 | u64::from(!primitive), layer)
        }));
        self.order.sort_unstable_by_key(|&(key, _)| key);
    }

    #[inline(always)]
    fn lanes_out_of_order<S: Simd>(&self, simd: S, stack: Stack) -> Bits {
        let mut last = (Floats::splat(simd, UNCOVERED), Ints::splat(simd, 0));
        let mut wrong = Mask::splat(simd, false);
        for &(_, layer) in &self.order {
            let next = (
                stack.depths(layer).get(simd),
                stack.layers.primitives[layer].get(simd),
            );
            let is_there = next.0.simd_gt(UNCOVERED);
            wrong |= is_there & is_in_front(last, next);
            last = (
                is_there.select(next.0, last.0),
                is_there.select(next.1, last.1),
            );
        }
        bits(wrong)
    }

    /// Sorts and blends one list alone, rounding as [`over`] does.
    fn blend_lane(&mut self, stack: Stack, lane: usize, mut colour: [f32; 4]) -> [f32; 4] {
        self.sort_by_lane(stack, lane);
        for &(_, layer) in &self.order {
            if stack.depths(layer).0[lane] > UNCOVERED {
                let top = each!(k < 4 => stack.colours[layer][k].0[lane]);
                colour = each!(k < 4 => top[k] + colour[k] * (1.0 - top[3]));
            }
        }
        colour
    }
}

/// The painter's fragments arrive in order.
#[inline(always)]
fn blend_as_painted<S: Simd>(simd: S, stack: Stack, under: &mut Colours) {
    let hidden = stack.layers.hidden[stack.sample].get(simd);
    let mut colour = each!(k < 4 => under[k].get(simd));
    for (layer, top) in stack.colours.iter().enumerate() {
        let shows = is_covered(simd, stack.depths(layer)) & hidden.simd_le(layer as i32);
        colour = over(shows, top, colour);
    }
    *under = each!(k < 4 => colour[k].into());
}

#[inline(always)]
fn is_covered<S: Simd>(simd: S, depths: &Lanes<f32>) -> Mask<S> {
    depths.get(simd).simd_gt(UNCOVERED)
}

/// Each is a depth and a primitive. Of two equal depths, the earlier primitive is in front.
#[inline(always)]
fn is_in_front<S: Simd>(a: (Floats<S>, Ints<S>), b: (Floats<S>, Ints<S>)) -> Mask<S> {
    a.0.simd_gt(b.0) | (a.0.simd_eq(b.0) & a.1.simd_lt(b.1))
}

/// The *over* operator for premultiplied colours, in some lanes.
#[inline(always)]
fn over<S: Simd>(lanes: Mask<S>, top: &Colours, under: [Floats<S>; 4]) -> [Floats<S>; 4] {
    let simd = under[0].simd;
    let through = Floats::splat(simd, 1.0) - top[3].get(simd);
    each!(k < 4 => lanes.select(top[k].get(simd) + under[k] * through, under[k]))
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
    let swap = is_in_front((a, first), (b, second));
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

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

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
