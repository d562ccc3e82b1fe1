//! The slow path: alpha test, blending and the painter. Triangles are drawn strictly in order,
//! with all of a pixel's samples together, as in `reference`.

use fearless_simd::prelude::*;
use glam::IVec2;

use super::lists::Lists;
use super::setup::{Setup, inside};
use super::zbuffer::ZBuffer;
use crate::render::cpu::Context;
use crate::render::cpu::arena::Arena;
use crate::render::cpu::batch::Batch;
use crate::render::cpu::cull::Boxes;
use crate::render::cpu::grid::{BLOCK, BLOCKS_ACROSS, block_corner};
use crate::render::cpu::lanes::{Bits, Ints, LANES, Lanes, bits, each, lanes_in, mask};
use crate::render::cpu::shade::Shader;

/// A block in which a triangle has passed the depth test.
#[derive(Default)]
pub(in crate::render::cpu) struct Fragments {
    block: usize,
    /// By sample.
    shown: [Bits; 4],
    depths: [Lanes<f32>; 4],
}

impl Fragments {
    #[inline(always)]
    fn pixels(&self) -> Bits {
        self.shown.iter().fold(0, |all, shown| all | shown)
    }
}

#[inline(always)]
pub(super) fn draw<S: Simd>(
    simd: S,
    context: &Context,
    batch: &Batch,
    (zbuffer, lists): (&mut ZBuffer, &mut Lists),
    found: &mut Arena<Fragments>,
    shader: &mut Shader,
) -> bool {
    let (view, rect) = (context.view, zbuffer.rect);
    let boxes = Boxes::of_batch(simd, batch, context.sample_span, rect);
    let samples = view.samples.len().min(4);
    let mut setups = [Setup::new(batch, &boxes, BLOCK, rect.min, view.samples[0]); 4];
    for (setup, &sample) in setups.iter_mut().zip(view.samples).skip(1) {
        *setup = Setup::new(batch, &boxes, BLOCK, rect.min, sample);
    }
    // The A-buffer breaks depth ties by a triangle's index in the whole frame.
    let first_triangle = view.instances[batch.instance as usize].first_triangle as i32;
    let mut has_written = false;

    for lane in lanes_in(boxes.occupied) {
        let material = batch.material_of(lane);
        if view.skips(&context.materials[material as usize].plain) {
            continue;
        }
        let (primitive, is_blended) = (&batch.primitives.0[lane], context.is_blended(material));
        let id = ((shader.records().len() - 1) * LANES + lane) as i32;

        let [start, extent] = setups[0].start_and_extent(lane);
        context.count_samples(LANES * samples * (extent / BLOCK + 1).element_product() as usize);
        let mut corners = [setups[0].edges_over_block(simd, lane); 4];
        for (corner, setup) in corners.iter_mut().zip(&setups[..samples]).skip(1) {
            *corner = setup.edges_over_block(simd, lane);
        }
        found.clear();
        for top in (0..extent.y + 1).step_by(BLOCK as usize) {
            for left in (0..extent.x + 1).step_by(BLOCK as usize) {
                let (offset, at) = (
                    IVec2::new(left, top),
                    (start + IVec2::new(left, top)) / BLOCK,
                );
                let here = found.grow();
                (here.block, here.shown) = (at.y as usize * BLOCKS_ACROSS + at.x as usize, [0; 4]);
                for (sample, setup) in setups[..samples].iter().enumerate() {
                    let mut shown = inside(setup.moved(corners[sample], lane, offset));
                    let first = setup.subpixels_to(lane, offset);
                    let depths = setup.depth_plane(simd, lane).over_block(first);
                    if !view.paints() {
                        let cell = &zbuffer.samples[sample][here.block];
                        shown = cell.test(shown, depths, primitive, shader.records());
                    }
                    (here.shown[sample], here.depths[sample]) = (bits(shown), depths.into());
                }
                if here.pixels() == 0 {
                    found.shrink();
                }
            }
        }

        // Many blocks are alpha-tested together. One at a time, each waited for its own texels.
        if context.materials[material as usize].has_cutouts {
            let cutoff = view.alpha_cutoff(&context.materials[material as usize].plain);
            for some in found.chunks_mut(BLOCKS_ACROSS) {
                let places =
                    (some.iter()).map(|one| (rect.min + block_corner(one.block), one.pixels()));
                shader.find_alphas(context, batch, lane, places);
                for (here, alpha) in some.iter_mut().zip(shader.alphas()) {
                    let holes = bits(alpha.get(simd).simd_lt(cutoff));
                    here.shown = each!(sample < 4 => here.shown[sample] & !holes);
                }
            }
        }

        for here in found.iter().filter(|here| here.pixels() != 0) {
            has_written = true;
            let (mut shown, mut depths) = ([mask(simd, 0); 4], [here.depths[0].get(simd); 4]);
            for sample in 0..samples {
                (shown[sample], depths[sample]) = (
                    mask(simd, here.shown[sample]),
                    here.depths[sample].get(simd),
                );
                let cell = &mut zbuffer.samples[sample][here.block];
                if view.paints() || !is_blended {
                    cell.depths.merge(shown[sample], depths[sample]);
                }
                if !is_blended {
                    cell.ids.merge(shown[sample], Ints::splat(simd, id));
                    lists.hide_fragments(here.block, sample, shown[sample]);
                }
            }
            if is_blended {
                let numbers = [id, first_triangle + primitive];
                lists.push(here.block, numbers, &shown[..samples], &depths[..samples]);
            }
        }
    }
    has_written
}
