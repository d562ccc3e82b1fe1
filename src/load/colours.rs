//! Colours as model files write them: sRGB, on one of several scales.

use glam::Vec3;

use crate::base::{pool, srgb};

/// The number that stands for white, judged by the greatest in use: 1, 255 or 65,535.
pub(super) fn full_scale(greatest: f32) -> f32 {
    // Scanners overshoot a little, so only a value well beyond a scale means the next.
    match greatest {
        ..=2.0 => 1.0,
        ..=512.0 => 255.0,
        _ => 65_535.0,
    }
}

/// The colours as linear light, on a scale of at least `least_white`. Not-a-number becomes white.
pub(super) fn to_linear(mut colours: Vec<Vec3>, least_white: f32) -> Vec<Vec3> {
    let greatest = colours.iter().map(|colour| colour.max_element());
    let white = full_scale(greatest.fold(least_white, f32::max));
    pool::for_each(colours.chunks_mut(1 << 14), |colours| {
        for colour in colours {
            *colour = if colour.is_nan() {
                Vec3::ONE
            } else {
                colour.map(|value| srgb::decode((value / white).clamp(0.0, 1.0)))
            };
        }
    });
    colours
}
