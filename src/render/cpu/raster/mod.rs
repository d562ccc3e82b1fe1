//! Raster: find the triangle that each sample of a tile shows. No colour is worked out here.
//!
//! Pixels are taken a 4 x 4 block at a time. What is stored for a sample is a depth and an *id*:
//! sixteen times the index of its batch among those that the tile has kept, plus its lane.

mod general;
pub(super) mod lists;
mod opaque;
mod setup;
mod spans;
mod strokes;
mod target;
mod walk;
pub(super) mod zbuffer;

use super::Context;
use super::arena::Arena;
use super::batch::{Batch, Role};
use super::lanes::lanes_in;
use super::shade::Shader;
use crate::render::cpu::level::dispatch;
pub(super) use general::Fragments;
use lists::Lists;
use zbuffer::ZBuffer;

/// Draws the batch last given to `Shader::push_batch`. Returns whether any sample may now show it.
pub(super) fn batch(
    context: &Context,
    batch: &Batch,
    zbuffer: &mut ZBuffer,
    lists: &mut Lists,
    scratch: &mut Arena<Fragments>,
    shader: &mut Shader,
) -> bool {
    if batch.role != Role::Surface {
        let records = shader.records();
        return dispatch!(context.level, simd => strokes::draw(simd, context, batch, zbuffer, lists, records));
    }
    let is_plain = |material: u32| {
        let fast = context.materials[material as usize];
        !context.is_blended(material) && !fast.has_cutouts && !context.view.skips(&fast.plain)
    };
    let is_plain = match batch.material {
        // See `pieces`. Opaque paint must also hide the transparent fragments under it.
        _ if context.view.paints() && (context.has_strokes || !lists.is_empty()) => false,
        Some(material) => is_plain(material),
        None => lanes_in(batch.live).all(|lane| is_plain(batch.material_of(lane))),
    };
    if is_plain {
        let (level, records) = (context.level, shader.records());
        let drawn = dispatch!(level, simd => opaque::draw::<_, false>(simd, context, batch, zbuffer, records));
        let has_won_a_tie = drawn.has_tied
            && dispatch!(level, simd => opaque::draw::<_, true>(simd, context, batch, zbuffer, records)).has_written;
        drawn.has_written || has_won_a_tie
    } else {
        dispatch!(context.level, simd => general::draw(simd, context, batch, (zbuffer, lists), scratch, shader))
    }
}
