//! Resolve: from raster pixels in linear light to the picture's sRGB bytes.

use glam::{IVec2, Vec4};

use super::visibility::{Buffers, Hit};
use crate::base::srgb;
use crate::render::rules::strokes::Primitive;
use crate::render::{Frame, View};

pub(super) fn frame(view: &View, buffers: &Buffers, colours: &[Vec4], frame: &mut Frame) {
    let taps = view.filter_taps();
    let width = frame.width as usize;
    for index in 0..frame.pixels.len() {
        let at = IVec2::new((index % width) as i32, (index / width) as i32);
        frame.pixels[index] = u32::from_ne_bytes(pixel(view, &taps, buffers, colours, at));

        if view.settings.depth_and_numbers {
            let probe = at * view.supersampling as i32 + view.probe_offset() as i32;
            let hit = buffers.front(probe)[0];
            (frame.depths[index], frame.numbers[index]) = if hit == Hit::NONE {
                (f32::INFINITY, Frame::NO_TRIANGLE)
            } else {
                (
                    view.distance(hit.depth),
                    Primitive::of(view.geometry, hit.primitive).number,
                )
            };
        }
    }
}

/// One pixel of the picture. The buffers' rectangle must hold all its taps that are on the raster.
pub(crate) fn pixel(
    view: &View,
    taps: &[(i32, f32)],
    buffers: &Buffers,
    colours: &[Vec4],
    at: IVec2,
) -> [u8; 4] {
    let first = at * view.supersampling as i32;
    let mut sum = Vec4::ZERO;
    for &(down, y_weight) in taps {
        for &(right, x_weight) in taps {
            let tap = (first + IVec2::new(right, down)).clamp(buffers.rect.min, buffers.rect.max);
            sum += colours[buffers.index(tap)] * (x_weight * y_weight);
        }
    }
    srgb::encode_premultiplied(sum)
}
