//! The slow path: alpha test, blending and the painter. Triangles are drawn strictly in order,
//! with all of a pixel's samples together, as in `reference`.

use fearless_simd::prelude::*;
use glam::IVec2;

use super::lists::Lists;
use super::setup::{Setup, inside};
use super::zbuffer::ZBuffer;
use crate::render::cpu::Context;
use crate::render::cpu::batch::{Batch, Role};
use crate::render::cpu::cull::Boxes;
use crate::render::cpu::grid::{BLOCK, BLOCKS_ACROSS};
use crate::render::cpu::lanes::{Floats, Ints, LANES, Mask, bits, lanes_in, mask};
use crate::render::cpu::shade::Shader;

#[inline(always)]
pub(super) fn draw<S: Simd>(
    simd: S,
    context: &Context,
    batch: &Batch,
    zbuffer: &mut ZBuffer,
    lists: &mut Lists,
    shader: &mut Shader,
) -> bool {
    let (view, rect) = (context.view, zbuffer.rect);
    let boxes = Boxes::of_batch(simd, batch, context.sample_span, rect);
    let samples = view.samples.len().min(4);
    let mut setups = [Setup::new(batch, &boxes, BLOCK, rect.min, view.samples[0]); 4];
    for (setup, &sample) in setups.iter_mut().zip(view.samples).skip(1) {
        *setup = Setup::new(batch, &boxes, BLOCK, rect.min, sample);
    }
    let is_surface = batch.role == Role::Surface;
    let is_painted = is_surface && view.paints();
    // The A-buffer breaks depth ties by a triangle's index in the whole frame.
    let first_triangle = view.instances[batch.instance as usize].first_triangle as i32;
    let mut has_written = false;

    for lane in lanes_in(boxes.occupied) {
        let material = batch.material_of(lane);
        if is_surface && view.skips(&context.materials[material as usize].plain) {
            continue;
        }
        let is_blended = is_surface && context.is_blended(material);
        let has_cutouts = is_surface && context.materials[material as usize].has_cutouts;
        let id = ((shader.records().len() - 1) * LANES + lane) as i32;
        let primitive = &batch.primitives.0[lane];
        let [start, extent] = setups[0].start_and_extent(lane);
        context.count_samples(LANES * samples * (extent / BLOCK + 1).element_product() as usize);

        for top in (0..extent.y + 1).step_by(BLOCK as usize) {
            for left in (0..extent.x + 1).step_by(BLOCK as usize) {
                let corner = start + IVec2::new(left, top);
                let block =
                    (corner.y / BLOCK) as usize * BLOCKS_ACROSS + (corner.x / BLOCK) as usize;

                let mut shown = [Mask::splat(simd, false); 4];
                let mut depths = [Floats::splat(simd, 0.0); 4];
                let mut pixels = 0;
                for sample in 0..samples {
                    let (setup, cell) = (&setups[sample], &zbuffer.samples[sample][block]);
                    let edges = setup.edges_over_block(simd, lane);
                    let covered =
                        inside(setup.moved(setup.moved(edges, lane, 0, left), lane, 1, top));
                    depths[sample] = setup
                        .depth_plane(simd, lane)
                        .over_block(setup.subpixels_to(lane, IVec2::new(left, top)));
                    shown[sample] = if is_painted {
                        covered
                    } else {
                        cell.test(covered, depths[sample], primitive, shader.records())
                    };
                    pixels |= bits(shown[sample]);
                }
                if has_cutouts && pixels != 0 {
                    pixels &= !shader.holes(context, batch, lane, rect.min + corner, pixels);
                }
                if pixels == 0 {
                    continue;
                }

                has_written = true;
                for sample in 0..samples {
                    shown[sample] &= mask(simd, pixels);
                    let cell = &mut zbuffer.samples[sample][block];
                    if is_painted || !is_blended {
                        cell.depths.merge(shown[sample], depths[sample]);
                    }
                    if !is_blended {
                        cell.ids.merge(shown[sample], Ints::splat(simd, id));
                        lists.hide_fragments(block, sample, shown[sample]);
                    }
                }
                if is_blended {
                    lists.push(
                        block,
                        [id, first_triangle + primitive],
                        &shown[..samples],
                        &depths[..samples],
                    );
                }
            }
        }
    }
    has_written
}
