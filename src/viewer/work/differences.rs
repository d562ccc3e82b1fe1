//! The map of where two pictures differ, and a few of those pixels to look at first.

use crate::base::text::thousands;
use crate::measure::difference::{self, Difference, TOLERANCE};
use crate::measure::explain::maps::{Legend, Map};

const MAX_SPOTS: usize = 8;
/// The radius of the ring around a spot, in pixels. No two rings overlap.
pub(crate) const RING_RADIUS: f32 = 12.0;

/// A pixel that differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spot {
    pub pixel: [u32; 2],
    /// On sides A and B.
    pub colours: [[u8; 4]; 2],
}

pub(super) fn map(a: &[[u8; 4]], b: &[[u8; 4]]) -> Map {
    let found = Difference::between(a, b, TOLERANCE);
    let key = |levels: u8, text: String| {
        let [r, g, b, _] = difference::mark(levels);
        ([r, g, b], text)
    };
    let (least, far) = (TOLERANCE + 1, difference::FAR);
    Map {
        pixels: difference::map(a, b, TOLERANCE),
        legend: Legend {
            summary: format!(
                "{} pixels ({:.3}%) differ by more than {TOLERANCE} of 255; the most is {}",
                thousands(found.differing),
                found.percent(),
                found.largest
            ),
            keys: vec![
                key(least, format!("by {least}")),
                key(far, format!("by {far} or more")),
            ],
        },
    }
}

/// The pixel that differs most, then the next that is clear of its ring, and so on.
pub(super) fn spots(a: &[[u8; 4]], b: &[[u8; 4]], width: u32) -> Vec<Spot> {
    let mut by_levels = vec![Vec::new(); 256];
    for (index, (&a, &b)) in (0..).zip(a.iter().zip(b)) {
        let levels = difference::levels_apart(a, b);
        if levels > TOLERANCE {
            by_levels[usize::from(levels)].push(index);
        }
    }
    let mut spots: Vec<Spot> = Vec::new();
    for index in by_levels.into_iter().rev().flatten() {
        let pixel = [index % width, index / width];
        let is_clear = |spot: &Spot| {
            let [x, y] = [0, 1].map(|axis| spot.pixel[axis].abs_diff(pixel[axis]) as f32);
            x.hypot(y) > 2.5 * RING_RADIUS
        };
        if spots.iter().all(is_clear) {
            let colours = [a, b].map(|side| side[index as usize]);
            spots.push(Spot { pixel, colours });
        }
        if spots.len() == MAX_SPOTS {
            break;
        }
    }
    spots
}
