//! The slips that make a right renderer's picture look wrong: each is tried on our own picture,
//! alone and with the others, to see whether it then looks like theirs.

use std::collections::HashMap;

use super::Picture;
use crate::base::srgb;
use crate::measure::difference::{Difference, levels_apart};

/// A slip is believed only if it leaves less than this share of the difference.
const CONVINCING: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Slip {
    Flipped,
    Mirrored,
    NoSrgb,
    DoubleSrgb,
    RedAndBlueSwapped,
    OtherBackground,
}

impl Slip {
    pub fn description(self) -> &'static str {
        match self {
            Self::Flipped => "it is flipped top to bottom (row 0 should be the top)",
            Self::Mirrored => "it is flipped left to right",
            Self::NoSrgb => "it lacks sRGB encoding (it holds linear light, so it looks dark)",
            Self::DoubleSrgb => "it has been sRGB-encoded twice (so it looks pale)",
            Self::RedAndBlueSwapped => "its red and blue are swapped",
            Self::OtherBackground => "its background is another colour (see --background)",
        }
    }
}

/// Slips that explain most of a difference.
#[derive(Clone, Debug)]
pub(crate) struct Diagnosis {
    pub slips: Vec<Slip>,
    /// The difference once they are allowed for.
    pub remaining: Difference,
}

impl Diagnosis {
    /// `ours` has the size of `theirs`, and was drawn on `background`.
    pub(super) fn of(
        theirs: &Picture,
        ours: &[[u8; 4]],
        background: Option<[u8; 3]>,
        tolerance: u8,
    ) -> Option<Self> {
        let background = background.map_or([0; 4], |[r, g, b]| [r, g, b, u8::MAX]);
        let plain = Difference::between(ours, &theirs.pixels, tolerance);
        let mut best = Self {
            slips: Vec::new(),
            remaining: plain,
        };
        for slips in combinations() {
            if best.remaining.differing == 0 {
                break;
            }
            let trial = Self::trying(slips, theirs, ours, background, tolerance);
            if trial.remaining.mean < best.remaining.mean * CONVINCING {
                best = trial;
            }
        }
        (!best.slips.is_empty()).then_some(best)
    }

    fn trying(
        mut slips: Vec<Slip>,
        theirs: &Picture,
        ours: &[[u8; 4]],
        background: [u8; 4],
        tolerance: u8,
    ) -> Self {
        let mut imitation = ours.to_vec();
        let width = theirs.width as usize;
        let [is_flipped, is_mirrored] = [Slip::Flipped, Slip::Mirrored].map(|s| slips.contains(&s));
        // Reversing all the pixels flips both ways at once.
        if is_flipped {
            imitation.reverse();
        }
        if is_flipped != is_mirrored {
            imitation.chunks_mut(width).for_each(<[_]>::reverse);
        }

        // A background is often written as it is, so it need not share a slip of colour.
        let recolour = recolouring(&slips);
        let behind =
            (imitation.iter().zip(&theirs.pixels)).filter(|(ours, _)| **ours == background);
        let their_background = commonest(behind.map(|(_, &theirs)| theirs)).unwrap_or(background);
        let is_theirs = |colour| levels_apart(colour, their_background) <= tolerance;
        if !is_theirs(background) && !is_theirs(recolour(background)) {
            slips.push(Slip::OtherBackground);
        }
        for pixel in &mut imitation {
            *pixel = if *pixel == background {
                their_background
            } else {
                recolour(*pixel)
            };
        }
        Self {
            slips,
            remaining: Difference::between(&imitation, &theirs.pixels, tolerance),
        }
    }
}

/// Every set of slips that can occur together, the smallest first.
fn combinations() -> Vec<Vec<Slip>> {
    let alternatives: [&[Slip]; 4] = [
        &[Slip::Flipped],
        &[Slip::Mirrored],
        &[Slip::NoSrgb, Slip::DoubleSrgb],
        &[Slip::RedAndBlueSwapped],
    ];
    let mut sets = vec![Vec::new()];
    for choices in alternatives {
        for set in sets.clone() {
            sets.extend(choices.iter().map(|&slip| [&set[..], &[slip]].concat()));
        }
    }
    sets.sort_by_key(Vec::len);
    sets
}

/// What the slips do to a pixel's colour.
fn recolouring(slips: &[Slip]) -> impl Fn([u8; 4]) -> [u8; 4] + use<> {
    let levels: [u8; 256] = std::array::from_fn(|level| {
        if slips.contains(&Slip::NoSrgb) {
            srgb::to_byte(srgb::decode_byte(level as u8))
        } else if slips.contains(&Slip::DoubleSrgb) {
            srgb::encode_byte(level as f32 / 255.0)
        } else {
            level as u8
        }
    });
    let is_swapped = slips.contains(&Slip::RedAndBlueSwapped);
    move |[r, g, b, a]| {
        let [r, g, b] = [r, g, b].map(|level| levels[usize::from(level)]);
        if is_swapped {
            [b, g, r, a]
        } else {
            [r, g, b, a]
        }
    }
}

/// The commonest of a sample of the colours.
fn commonest(colours: impl Iterator<Item = [u8; 4]>) -> Option<[u8; 4]> {
    let mut counts: HashMap<[u8; 4], u32> = HashMap::new();
    for colour in colours.step_by(17) {
        *counts.entry(colour).or_default() += 1;
    }
    let most = (counts.into_iter()).max_by_key(|&(colour, count)| (count, colour));
    most.map(|(colour, _)| colour)
}
