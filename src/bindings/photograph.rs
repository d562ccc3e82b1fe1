//! A photograph as the background.

use crate::Result;
use crate::base::error::require;
use crate::base::{pool, srgb};

const PIXELS_IN_A_TASK: usize = 1 << 15;

/// Puts an RGB or RGBA photograph behind a picture with a transparent background. They are mixed in
/// linear light, as samples are; where nothing was drawn, the photograph's bytes are kept.
pub(super) fn put_behind(pixels: &mut [[u8; 4]], photograph: &[u8]) -> Result<()> {
    match photograph.len() / pixels.len().max(1) {
        3 => composite::<3>(pixels, photograph),
        _ => composite::<4>(pixels, photograph),
    }
}

fn composite<const CHANNELS: usize>(pixels: &mut [[u8; 4]], photograph: &[u8]) -> Result<()> {
    require!(
        photograph.len() == CHANNELS * pixels.len(),
        "the background must be as large as the picture"
    );
    let photograph = photograph.as_chunks::<CHANNELS>().0;
    let tasks = (pixels.chunks_mut(PIXELS_IN_A_TASK)).zip(photograph.chunks(PIXELS_IN_A_TASK));
    pool::for_each(tasks, |(pixels, photograph)| {
        for (pixel, behind) in pixels.iter_mut().zip(photograph) {
            let behind = std::array::from_fn(|channel| *behind.get(channel).unwrap_or(&u8::MAX));
            *pixel = over(*pixel, behind);
        }
    });
    Ok(())
}

fn over(front: [u8; 4], behind: [u8; 4]) -> [u8; 4] {
    match front[3] {
        0 => behind,
        u8::MAX => front,
        _ => {
            let [front, behind] = [front, behind].map(srgb::decode_premultiplied);
            srgb::encode_premultiplied(front + behind * (1.0 - front.w))
        }
    }
}
