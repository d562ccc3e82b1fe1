//! Exposure and tone mapping, as in `reference::tone_map`.

use fearless_simd::prelude::*;

use super::lerp;
use crate::ToneMap;
use crate::render::View;
use crate::render::cpu::lanes::{Floats, MultiplyAdd, Vectors, at_least, each};

#[inline(always)]
pub(super) fn apply<S: Simd>(view: &View, light: Vectors<S>) -> Vectors<S> {
    let exposed = light * Floats::splat(light.0[0].simd, view.exposure);
    match view.settings.tone_map {
        ToneMap::None => exposed,
        ToneMap::Neutral => neutral(Vectors(
            each!(k < 3 => at_least(exposed.0[k], 0.0).min(1e9)),
        )),
    }
}

#[inline(always)]
fn neutral<S: Simd>(light: Vectors<S>) -> Vectors<S> {
    let [r, g, b] = light.0;
    let least = r.min(g).min(b.min(0.08));
    let colour = light - (least * least).times_plus(-6.25, least);
    let [r, g, b] = colour.0;
    let peak = r.max(g).max(b);
    let is_bright = peak.simd_gt(0.76);
    if !is_bright.any_true() {
        return colour;
    }
    let new_peak = (peak - 0.52).recip().times_plus(-0.24 * 0.24, 1.0);
    let kept = (peak - new_peak).times_plus(0.15, 1.0).recip();
    let bent = lerp(Vectors([new_peak; 3]), colour * (new_peak / peak), kept);
    Vectors(each!(k < 3 => is_bright.select(bent.0[k], colour.0[k])))
}
