//! Counting triangles once each, though several tiles or pieces may draw one.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU16, Ordering};

use super::lanes::{Bits, LANES};
use crate::base::memory;

/// A bit for each of an instance's triangles. Most instances of a crowd are hidden or never
/// clipped, so the memory is taken only when one is first needed.
#[derive(Default)]
pub(super) struct BitSet(OnceLock<Vec<AtomicU16>>);

impl BitSet {
    /// Its words, of which there are `count`. With no memory for them, the total comes out low.
    #[inline(always)]
    pub fn words(&self, count: usize) -> &[AtomicU16] {
        self.0.get_or_init(|| {
            memory::collect((0..count).map(|_| AtomicU16::new(0))).unwrap_or_default()
        })
    }

    pub fn insert_one(&self, triangle: u32, triangles: usize) {
        let words = self.words(triangles.div_ceil(LANES));
        insert(
            words,
            triangle as usize / LANES,
            1 << (triangle as usize % LANES),
        );
    }

    pub fn len(&self) -> u64 {
        let words = self.0.get().map_or(&[][..], Vec::as_slice);
        // Four words to a count of bits, which has no instruction of its own at the lowest level.
        let joined = |four: &[AtomicU16]| {
            four.iter().fold(0, |bits, word| {
                bits << 16 | u64::from(word.load(Ordering::Relaxed))
            })
        };
        words
            .chunks(4)
            .map(|four| u64::from(joined(four).count_ones()))
            .sum()
    }
}

/// Sets some bits of one of a set's words.
#[inline(always)]
pub(super) fn insert(words: &[AtomicU16], index: usize, lanes: Bits) {
    if let Some(word) = words.get(index) {
        word.fetch_or(lanes, Ordering::Relaxed);
    }
}

/// For one instance in one frame.
#[derive(Default)]
pub(super) struct Counts {
    /// By index in `Clusters::groups`, then by lane.
    pub drawn: BitSet,
    /// By triangle index: those that took the scalar route, where `drawn` does not see them.
    pub drawn_singly: BitSet,
    /// By triangle index.
    pub clipped: BitSet,
}
