//! Resolve: from samples in linear light to the picture's sRGB bytes.

use glam::{IVec2, Vec4};

use super::samples::Samples;
use crate::base::srgb;
use crate::render::View;

pub(super) fn picture(view: &View, colours: &Samples<Vec4>, pixels: &mut [[u8; 4]]) {
    let taps = view.filter_taps();
    for (y, row) in (0..).zip(pixels.chunks_mut(view.settings.width as usize)) {
        for (x, bytes) in (0..).zip(row) {
            *bytes = pixel(view, &taps, colours, IVec2::new(x, y));
        }
        view.report_progress(view.settings.width.into());
    }
}

/// The weighted mean of the samples around one pixel. With no anti-aliasing there is just one.
/// `taps` are the filter's offsets and weights, the same along both axes.
pub(crate) fn pixel(
    view: &View,
    taps: &[(i32, f32)],
    colours: &Samples<Vec4>,
    at: IVec2,
) -> [u8; 4] {
    let first = at * view.supersampling as i32;
    let mut sum = Vec4::ZERO;
    for &(down, y_weight) in taps {
        for &(right, x_weight) in taps {
            let tap = (first + IVec2::new(right, down)).clamp(colours.rect.min, colours.rect.max);
            let mean = colours[tap].iter().sum::<Vec4>() / view.samples.len() as f32;
            sum += mean * (x_weight * y_weight);
        }
    }
    srgb::encode_premultiplied(sum)
}
