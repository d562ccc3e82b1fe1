//! How far two pictures of one size differ.

/// Levels of 255 by which a pixel may differ and still count as the same: room for rounding.
pub(crate) const TOLERANCE: u8 = 2;

/// On a map, the colour of a pixel that is just beyond the tolerance, and of one far beyond it.
pub(crate) const MAP_COLOURS: [[u8; 4]; 2] = [[255, 214, 64, 255], [255, 64, 64, 255]];
/// The difference at which a map reaches its second colour.
pub(crate) const FAR: u8 = 64;

/// The difference between two pictures.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Difference {
    pub pixels: u64,
    /// How many differ by more than the tolerance in some channel.
    pub differing: u64,
    /// The greatest difference in any channel, in levels of 255.
    pub largest: u8,
    /// The mean over all pixels of the greatest difference in a channel.
    pub mean: f64,
}

impl Difference {
    pub fn between(a: &[[u8; 4]], b: &[[u8; 4]], tolerance: u8) -> Self {
        let (mut found, mut sum) = (Self::default(), 0);
        for (&a, &b) in a.iter().zip(b) {
            let levels = levels_apart(a, b);
            found.pixels += 1;
            found.differing += u64::from(levels > tolerance);
            found.largest = found.largest.max(levels);
            sum += u64::from(levels);
        }
        found.mean = sum as f64 / found.pixels.max(1) as f64;
        found
    }

    /// The differing pixels, as a percentage of all.
    pub fn percent(&self) -> f64 {
        100.0 * self.differing as f64 / self.pixels.max(1) as f64
    }
}

/// The greatest difference in a channel. Colour counts only as far as its alpha lets it show.
pub(crate) fn levels_apart(a: [u8; 4], b: [u8; 4]) -> u8 {
    let shown = |pixel: [u8; 4], channel: usize| {
        ((u16::from(pixel[channel]) * u16::from(pixel[3]) + 127) / 255) as u8
    };
    let colour = (0..3).map(|channel| shown(a, channel).abs_diff(shown(b, channel)));
    colour.fold(a[3].abs_diff(b[3]), u8::max)
}

/// An opaque picture of where two differ: yellow for a little and red for a lot, over a dim grey
/// copy of the first.
#[cfg_attr(
    not(feature = "viewer"),
    allow(dead_code, reason = "only the window calls it")
)]
pub(crate) fn map(a: &[[u8; 4]], b: &[[u8; 4]], tolerance: u8) -> Vec<[u8; 4]> {
    let colour = |(&a, &b): (&[u8; 4], &[u8; 4])| match levels_apart(a, b) {
        levels if levels > tolerance => mark(levels),
        _ => dimmed(a),
    };
    a.iter().zip(b).map(colour).collect()
}

/// The colour on a map of a pixel that differs by this much.
pub(crate) fn mark(levels: u8) -> [u8; 4] {
    let share = f32::from(levels.min(FAR)) / f32::from(FAR);
    let [near, far] = MAP_COLOURS.map(|colour| colour.map(f32::from));
    std::array::from_fn(|k| (near[k] + (far[k] - near[k]) * share) as u8)
}

/// The colour on a map of a pixel that is the same in both pictures.
pub(crate) fn dimmed(pixel: [u8; 4]) -> [u8; 4] {
    let [r, g, b, a] = pixel.map(u32::from);
    let grey = ((2 * r + 5 * g + b) * a / (8 * 255 * 3)) as u8;
    [grey, grey, grey, u8::MAX]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_shows_and_is_beyond_the_tolerance_counts() {
        let a = [[10, 10, 10, 255], [10, 10, 10, 255], [9, 9, 9, 0], [0; 4]];
        let b = [
            [12, 8, 10, 255],
            [10, 13, 10, 255],
            [99, 0, 0, 0],
            [0, 0, 0, 7],
        ];
        let found = Difference::between(&a, &b, TOLERANCE);
        assert_eq!((found.differing, found.largest, found.mean), (2, 7, 3.0));
        assert_eq!(found.percent(), 50.0);
        let is_marked = |pixel: &[u8; 4]| pixel[0] != pixel[2];
        let marked: Vec<_> = map(&a, &b, TOLERANCE).iter().map(is_marked).collect();
        assert_eq!(marked, [false, true, false, true]);
    }
}
