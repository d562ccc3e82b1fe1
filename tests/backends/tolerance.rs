//! How far a back end may be from the reference. Every tolerance of these tests is here.

use rasterlab::{Backend, Frame};

/// Rounding, in levels of 255.
const ROUNDING: u8 = 1;

/// A GPU may fuse and reorder arithmetic, which can move a vertex by a subpixel, and its sampler
/// approximates the mip level. So this share of the pixels may be off by more than these levels.
const GPU: (u8, f64) = (6, 0.005);

/// Away from edges and textures there is only arithmetic, and no pixel may be off by more.
const GPU_INTERIOR: u8 = 2;

/// The same triangles by another route have their vertices rounded differently, which moves a few
/// edges. So this share of the pixels may be off by more than these levels.
const ANOTHER_ROUTE: (u8, f64) = (2, 0.002);

/// An environment's light is looked up in sums that were made beforehand, not summed at each pixel.
const SPLIT_SUM: u8 = 5;

fn distance(a: [u8; 4], b: [u8; 4]) -> u8 {
    (0..4).map(|k| a[k].abs_diff(b[k])).max().unwrap()
}

#[track_caller]
pub fn assert_colour(found: [u8; 4], expected: [u8; 4]) {
    assert!(
        distance(found, expected) <= ROUNDING,
        "{found:?}, not {expected:?}"
    );
}

#[track_caller]
pub fn assert_near_integral(found: [u8; 4], expected: [u8; 4]) {
    assert!(
        distance(found, expected) <= SPLIT_SUM,
        "{found:?}, not {expected:?}"
    );
}

/// What is wrong with a back end's frame, if anything.
pub fn disagreement(backend: Backend, frame: &Frame, reference: &Frame) -> Option<String> {
    let is_exact = matches!(backend, Backend::Cpu | Backend::Reference);
    let (levels, share) = if is_exact { (ROUNDING, 0.0) } else { GPU };
    let (ours, theirs) = (frame.pixels(), reference.pixels());
    let fault = |what: &str, is_off: &dyn Fn(usize) -> bool| {
        let off: Vec<usize> = (0..theirs.len()).filter(|&k| is_off(k)).collect();
        (off.len() as f64 > share * theirs.len() as f64).then(|| {
            let (first, width) = (off[0], frame.width() as usize);
            let at = (first % width, first / width);
            let colours = (ours[first], theirs[first]);
            format!(
                "{backend}: {} {what} differ; first {at:?}: {colours:?}",
                off.len()
            )
        })
    };

    let colours = fault("colours", &|k| distance(ours[k], theirs[k]) > levels);
    let Some((numbers, depths)) = reference.triangle_numbers().zip(reference.depths()) else {
        return colours;
    };
    let precision = if is_exact { 0.0 } else { 1e-3 };
    let is_depth_off = |k: usize| {
        let depth = frame.depths().unwrap()[k];
        let is_close = (depth - depths[k]).abs() <= precision * depth.abs().min(depths[k].abs());
        depth != depths[k] && !is_close
    };
    fault("numbers", &|k| {
        frame.triangle_numbers().unwrap()[k] != numbers[k]
    })
    .or_else(|| fault("depths", &is_depth_off))
    .or_else(|| {
        let ids = |frame: &Frame, k: usize| {
            [frame.triangle_numbers(), frame.objects()].map(|all| all.map(|all| all[k]))
        };
        let off = interior(reference).find(|&k| ids(frame, k) != ids(reference, k))?;
        Some(format!(
            "{backend}: pixel {off} is at no edge, but its ids differ"
        ))
    })
    .or(colours)
}

/// The pixels that show the same triangle as their eight neighbours.
fn interior(frame: &Frame) -> impl Iterator<Item = usize> {
    let [width, height] = [frame.width(), frame.height()].map(|side| side as usize);
    let ids = |k: usize| {
        (
            frame.triangle_numbers().unwrap()[k],
            frame.objects().map(|all| all[k]),
        )
    };
    let inner = (1..height - 1).flat_map(move |y| (1..width - 1).map(move |x| y * width + x));
    inner.filter(move |&k| (0..9).all(|n| ids(k - width - 1 + n / 3 * width + n % 3) == ids(k)))
}

/// For an opaque scene with no textures or strokes. Returns how many pixels of surfaces it tested.
#[track_caller]
pub fn assert_interiors_agree(frame: &Frame, reference: &Frame, case: &str) -> usize {
    for k in interior(reference) {
        let (ours, theirs) = (frame.pixels()[k], reference.pixels()[k]);
        assert!(
            distance(ours, theirs) <= GPU_INTERIOR,
            "{case}: pixel {k} is {ours:?}, not {theirs:?}"
        );
    }
    let numbers = reference.triangle_numbers().unwrap();
    interior(reference)
        .filter(|&k| numbers[k] != Frame::NO_TRIANGLE)
        .count()
}

#[track_caller]
pub fn assert_agrees(backend: Backend, frame: &Frame, reference: &Frame) {
    assert_eq!(disagreement(backend, frame, reference), None);
}

#[track_caller]
pub fn assert_alike(frame: &Frame, expected: &Frame, case: &str) {
    let ((levels, share), pairs) = (ANOTHER_ROUTE, frame.pixels().iter().zip(expected.pixels()));
    let off = pairs.filter(|(a, b)| distance(**a, **b) > levels).count();
    assert!(
        off as f64 <= share * frame.pixels().len() as f64,
        "{case}: {off} pixels differ"
    );
}
