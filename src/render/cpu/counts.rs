//! Counting triangles once each, though several tiles or pieces may draw one.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU16, Ordering};

use super::lanes::{Bits, LANES};
use crate::base::memory;

/// A bit for each of an instance's triangles. Most instances of a crowd are hidden or never
/// clipped, so the memory is taken only when the first bit is set.
#[derive(Default)]
pub(super) struct BitSet(OnceLock<Vec<AtomicU16>>);

impl BitSet {
    /// Sets some bits of one word out of `words`. With no memory for them, the count comes out low.
    #[inline(always)]
    pub fn insert(&self, word: usize, lanes: Bits, words: usize) {
        let zeros = || memory::collect((0..words).map(|_| AtomicU16::new(0))).unwrap_or_default();
        if let Some(word) = self.0.get_or_init(zeros).get(word) {
            word.fetch_or(lanes, Ordering::Relaxed);
        }
    }

    pub fn insert_one(&self, triangle: u32, triangles: usize) {
        self.insert(
            triangle as usize / LANES,
            1 << (triangle as usize % LANES),
            triangles.div_ceil(LANES),
        );
    }

    pub fn len(&self) -> u64 {
        let words = self.0.get().into_iter().flatten();
        words
            .map(|word| u64::from(word.load(Ordering::Relaxed).count_ones()))
            .sum()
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
