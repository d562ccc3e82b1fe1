//! Exposure and tone mapping: from the light that a surface sends, to the picture's range of 0 to 1.

use glam::Vec3;

use crate::ToneMap;
use crate::render::View;

pub(super) fn apply(view: &View, light: Vec3) -> Vec3 {
    let exposed = light * view.exposure;
    match view.settings.tone_map {
        ToneMap::None => exposed,
        ToneMap::Neutral => neutral(exposed.clamp(Vec3::ZERO, Vec3::splat(1e9))),
    }
}

/// Khronos PBR Neutral.
fn neutral(light: Vec3) -> Vec3 {
    // Take off the 4% that any surface mirrors, so that it shows in its base colour; less in the dark.
    let least = light.min_element().min(0.08);
    let colour = light - (least - 6.25 * least * least);
    let peak = colour.max_element();
    if peak <= 0.76 {
        return colour;
    }
    // Above that the peak bends toward 1, and what it loses washes the colour out.
    let new_peak = 1.0 - 0.24 * 0.24 / (peak - 0.52);
    let kept = 1.0 / (0.15 * (peak - new_peak) + 1.0);
    Vec3::splat(new_peak).lerp(colour * (new_peak / peak), kept)
}
