//! A frame in the 256 colours that a GIF allows.

use std::collections::BTreeSet;

use color_quant::NeuQuant;
use rayon::prelude::*;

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
    pub fn new(pixels: &[[u8; 4]]) -> Self {
        let solid = |&[r, g, b, a]: &[u8; 4]| if a < 128 { CLEAR } else { [r, g, b, u8::MAX] };
        let pixels: Vec<[u8; 4]> = pixels.iter().map(solid).collect();
        let (colours, indices) = exactly(&pixels).unwrap_or_else(|| quantised(&pixels));
        Self {
            palette: colours.iter().map(|&[r, g, b, _]| [r, g, b]).collect(),
            transparent: (colours.iter().position(|&c| c == CLEAR)).map(|index| index as u8),
            indices,
        }
    }
}

/// The colours and their indices, if there are few enough.
fn exactly(pixels: &[[u8; 4]]) -> Option<(Vec<[u8; 4]>, Vec<u8>)> {
    let mut colours = BTreeSet::new();
    for run in pixels.chunk_by(PartialEq::eq) {
        if colours.insert(run[0]) && colours.len() > 256 {
            return None;
        }
    }
    let colours = Vec::from_iter(colours);
    let index = |pixel| colours.partition_point(|colour| colour < pixel) as u8;
    let indices = pixels.par_iter().map(index).collect();
    Some((colours, indices))
}

/// The background gets an exact entry of its own. Left to the quantiser it would take many
/// entries from the model, and flicker from frame to frame.
fn quantised(pixels: &[[u8; 4]]) -> (Vec<[u8; 4]>, Vec<u8>) {
    let runs = pixels.chunk_by(PartialEq::eq);
    let longest = runs.max_by_key(|run| (run[0] == CLEAR, run.len()));
    let background = longest.map_or(CLEAR, |run| run[0]);
    let rest = pixels.iter().filter(|&&pixel| pixel != background);
    let rest: Vec<[u8; 4]> = rest.copied().collect();
    // It learns too little from one pass over a small picture.
    let training = rest.repeat((TRAINING_PIXELS / rest.len()).max(1));
    let stride = (training.len() / TRAINING_PIXELS).clamp(1, 30) as i32;
    let quantiser = NeuQuant::new(stride, 255, training.as_flattened());

    let learnt = quantiser.color_map_rgb();
    let opaque = (learnt.as_chunks().0.iter()).map(|&[r, g, b]| [r, g, b, u8::MAX]);
    let index = |pixel: &[u8; 4]| match *pixel == background {
        true => u8::MAX,
        false => quantiser.index_of(pixel) as u8,
    };
    let indices = pixels.par_iter().map(index).collect();
    (opaque.chain([background]).collect(), indices)
}
