//! Counting triangles and clusters once each, though several tiles or pieces may draw one.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU16, AtomicU64, Ordering};

use super::Context;
use super::clusters::Cluster;
use super::lanes::{Bits, LANES};
use crate::base::memory;
use crate::render::Stats;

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
    /// By the index of a cluster's first group; only in a frame that counts its work.
    transformed: BitSet,
}

/// The sums for a frame that counts its work.
#[derive(Default)]
pub(super) struct Tallies {
    samples_tested: AtomicU64,
    pixels_shaded: AtomicU64,
}

impl Context<'_> {
    #[inline(always)]
    pub fn count_samples(&self, count: usize) {
        if let Some(tallies) = &self.tallies {
            (tallies.samples_tested).fetch_add(count as u64, Ordering::Relaxed);
        }
    }

    /// `blocks` gives the pixels that are shaded in each.
    #[inline(always)]
    pub fn count_pixels(&self, blocks: impl Iterator<Item = Bits>) {
        if let Some(tallies) = &self.tallies {
            let count = blocks.map(|pixels| u64::from(pixels.count_ones())).sum();
            tallies.pixels_shaded.fetch_add(count, Ordering::Relaxed);
        }
    }

    #[inline(always)]
    pub fn count_cluster(&self, instance: u32, cluster: &Cluster) {
        if self.tallies.is_some() {
            let groups = self.instance(instance).1.clusters.groups.len();
            (self.counts[instance as usize].transformed).insert_one(cluster.groups.start, groups);
        }
    }

    pub fn report_counts(&self, stats: &mut Stats) {
        let sum = |count: fn(&Counts) -> u64| self.counts.iter().map(count).sum();
        stats.count(
            sum(|one| one.clipped.len()),
            sum(|one| one.drawn.len() + one.drawn_singly.len()),
        );
        let (Some(work), Some(tallies)) = (&mut stats.work, &self.tallies) else {
            return;
        };
        work.samples_tested = Some(tallies.samples_tested.load(Ordering::Relaxed));
        work.pixels_shaded = Some(tallies.pixels_shaded.load(Ordering::Relaxed));
        if self.view.draws_surfaces() && !self.view.paints() {
            let clusters = |index| self.instance(index).1.clusters.list.len() as u64;
            work.clusters = Some((0..self.counts.len() as u32).map(clusters).sum());
            work.clusters_kept = Some(sum(|one| one.transformed.len()));
        }
    }
}
