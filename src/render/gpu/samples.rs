//! The buffers of `shaders/samples.wgsl`, and the stages that turn them into the picture.

use super::recorder::{Groups, Recorder};
use super::region::{MAX_TILES, Region, TILE_SAMPLES};
use super::variant::Variant;
use super::{Gpu, Scratch};
use crate::Result;

const COLOUR_BYTES: u64 = 8;

fn sample_bytes(variant: Variant) -> u64 {
    if variant.has_abuffer || variant.paints {
        16
    } else {
        8
    }
}

#[derive(Default)]
pub(crate) struct Samples {
    words: Scratch,
    colours: Scratch,
}

impl Samples {
    /// The most tiles whose samples fit a binding.
    pub fn max_tiles(gpu: &Gpu, variant: Variant) -> u32 {
        let tile_bytes = sample_bytes(variant) * u64::from(TILE_SAMPLES);
        (gpu.max_binding() / tile_bytes).min(MAX_TILES.into()) as u32
    }

    /// Binds buffers for this many samples, all showing the background.
    pub fn reset(&mut self, recorder: &mut Recorder, variant: Variant, count: u64) {
        let bytes = count * sample_bytes(variant);
        let words = self.words.at_least(&recorder.gpu, bytes);
        recorder.clear(&words, 0..bytes);
        recorder.bind("samples", &words);
        recorder.bind("wide_samples", &words);

        let colours = if variant.options.is_direct { 1 } else { count };
        let colours = self.colours.at_least(&recorder.gpu, colours * COLOUR_BYTES);
        recorder.bind("colours", &colours);
    }
}

/// Writes the region's pixels, unless shading has.
pub(crate) fn resolve(recorder: &mut Recorder, variant: Variant, region: &Region) -> Result<()> {
    if variant.options.is_direct {
        return Ok(());
    }
    recorder.dispatch(
        "resolve",
        "resolve",
        variant.without_shading(),
        Groups::over(region.pixels.size),
    )
}
