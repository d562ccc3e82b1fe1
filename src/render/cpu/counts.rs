//! Counting triangles once each, though several tiles or pieces may draw one.

use std::sync::atomic::{AtomicU16, Ordering};

use super::lanes::{Bits, LANES};

/// A bit for each triangle.
pub(super) struct BitSet {
    words: Vec<AtomicU16>,
}

impl BitSet {
    fn new(words: usize) -> Self {
        Self {
            words: (0..words).map(|_| AtomicU16::new(0)).collect(),
        }
    }

    #[inline(always)]
    pub fn mark(&self, word: usize, lanes: Bits) {
        self.words[word].fetch_or(lanes, Ordering::Relaxed);
    }

    pub fn mark_one(&self, triangle: u32) {
        self.mark(triangle as usize / LANES, 1 << (triangle as usize % LANES));
    }

    fn take_count(&mut self) -> u64 {
        let count = |word: &mut AtomicU16| u64::from(std::mem::take(word.get_mut()).count_ones());
        self.words.iter_mut().map(count).sum()
    }
}

pub(super) struct Counts {
    /// By cluster group and lane.
    pub drawn: BitSet,
    /// By triangle number: those that took the scalar route, where `drawn` does not see them.
    pub drawn_singly: BitSet,
    /// By triangle number.
    pub clipped: BitSet,
}

impl Counts {
    pub fn new(groups: usize, triangles: usize) -> Self {
        let by_number = || BitSet::new(triangles.div_ceil(LANES));
        Self {
            drawn: BitSet::new(groups),
            drawn_singly: by_number(),
            clipped: by_number(),
        }
    }

    /// How many were clipped and drawn since the last call.
    pub fn take(&mut self) -> (u64, u64) {
        (
            self.clipped.take_count(),
            self.drawn.take_count() + self.drawn_singly.take_count(),
        )
    }
}
