//! A frame in the 256 colours that a GIF allows.

use std::collections::BTreeSet;

use color_quant::NeuQuant;

use super::Pixels;
use crate::base::memory::{self, OutOfMemory};
use crate::base::pool;

const CLEAR: [u8; 4] = [0; 4];
/// About how many pixels the quantiser learns from.
const TRAINING_PIXELS: usize = 40_000;

pub(super) struct Indexed {
    pub palette: Vec<[u8; 3]>,
    pub indices: Vec<u8>,
    pub transparent: Option<u8>,
}

impl Indexed {
    /// Pixels that are under half opaque become clear, and the rest opaque.
    pub fn new(mut pixels: Pixels) -> Result<Self, OutOfMemory> {
        for pixel in &mut pixels {
            let [r, g, b, a] = *pixel;
            *pixel = if a < 128 { CLEAR } else { [r, g, b, u8::MAX] };
        }
        let mut indices = memory::filled(0, pixels.len())?;
        let colours = match exactly(&pixels, &mut indices) {
            Some(colours) => colours,
            None => quantised(&pixels, &mut indices)?,
        };
        Ok(Self {
            palette: colours.iter().map(|&[r, g, b, _]| [r, g, b]).collect(),
            transparent: (colours.iter().position(|&c| c == CLEAR)).map(|index| index as u8),
            indices,
        })
    }
}

/// The pixels' own colours, if there are few enough.
fn exactly(pixels: &[[u8; 4]], indices: &mut [u8]) -> Option<Vec<[u8; 4]>> {
    let mut colours = BTreeSet::new();
    for run in pixels.chunk_by(PartialEq::eq) {
        if colours.insert(run[0]) && colours.len() > 256 {
            return None;
        }
    }
    let colours = Vec::from_iter(colours);
    pool::fill(indices, |k| {
        colours.partition_point(|&colour| colour < pixels[k]) as u8
    });
    Some(colours)
}

/// The background gets an exact entry of its own. Left to the quantiser it would take many
/// entries from the model, and flicker from frame to frame.
fn quantised(pixels: &[[u8; 4]], indices: &mut [u8]) -> Result<Vec<[u8; 4]>, OutOfMemory> {
    let runs = pixels.chunk_by(PartialEq::eq);
    let longest = runs.max_by_key(|run| (run[0] == CLEAR, run.len()));
    let background = longest.map_or(CLEAR, |run| run[0]);
    let rest = pixels.iter().filter(|&&pixel| pixel != background);
    // It learns too little from one pass over a small picture.
    let count = rest.clone().count();
    let count = count * (TRAINING_PIXELS / count).max(1);
    let mut training: Pixels = memory::with_capacity(count)?;
    training.extend(rest.cycle().take(count));
    let stride = (count / TRAINING_PIXELS).clamp(1, 30) as i32;
    let quantiser = NeuQuant::new(stride, 255, training.as_flattened());

    pool::fill(indices, |k| match pixels[k] == background {
        true => u8::MAX,
        false => quantiser.index_of(&pixels[k]) as u8,
    });
    let learnt = quantiser.color_map_rgb();
    let opaque = (learnt.as_chunks().0.iter()).map(|&[r, g, b]| [r, g, b, u8::MAX]);
    Ok(opaque.chain([background]).collect())
}
