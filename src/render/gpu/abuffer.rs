//! The A-buffer's memory, and the dispatches of `shaders/sort.wgsl`.

use bytemuck::{Pod, Zeroable};
use glam::UVec2;

use super::Scratch;
use super::backend::Outcome;
use super::recorder::{Groups, Recorder};
use super::region::{Region, TILE_BLOCKS};
use super::variant::Variant;
use crate::Result;

/// The most steps along a list that an invocation takes. Lavapipe silently ends an invocation's
/// loops after 65,535 iterations, and real drivers end dispatches that run long.
pub(super) const MAX_STEPS: u64 = 16_384;
/// A merge sort of fewer fragments than this is done within [`MAX_STEPS`].
const SHORTEST_PAUSED_LIST: u64 = MAX_STEPS / (MAX_STEPS.ilog2() as u64 + 2);
const MERGE_BYTES: u64 = 40;

/// The start of the shaders' `fragments`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    count: u32,
    paused: u32,
    unfinished: u32,
    padding: u32,
}

const HEADER_BYTES: u64 = size_of::<Header>() as u64;

/// The bytes that hold this many fragments, which are counted from 1.
fn bytes_for(count: u64, variant: Variant) -> u64 {
    HEADER_BYTES + (count + 1) * fragment_bytes(variant)
}

fn fragment_bytes(variant: Variant) -> u64 {
    16 + 8 * u64::from(variant.samples())
}

#[derive(Default)]
pub(crate) struct ABuffer {
    fragments: Scratch,
    paused_merges: Scratch,
    /// How many dispatches beyond the first the sort is given. It rises when a list is left
    /// unsorted, and falls back once none needs to pause.
    extra_sorts: u32,
}

impl ABuffer {
    /// Binds an empty A-buffer, with room at first for a fragment in each pixel.
    pub fn reset(&mut self, recorder: &mut Recorder, variant: Variant, region: &Region) {
        let pixels = region.viewport.size.element_product();
        let guess = if variant.has_abuffer { pixels } else { 0 };
        let bytes = bytes_for(guess.into(), variant).min(recorder.gpu.max_binding());
        let fragments = self.fragments.at_least(&recorder.gpu, bytes);
        recorder.clear(&fragments, 0..HEADER_BYTES);
        recorder.bind("fragments", &fragments);
    }

    /// Sorts each sample's list and lays it over the opaque colour. Fragments that had no room are
    /// in no list, so this is safe even after an overflow.
    pub fn composite(
        &mut self,
        recorder: &mut Recorder,
        variant: Variant,
        region: &Region,
    ) -> Result<()> {
        let (gpu, variant) = (recorder.gpu.clone(), variant.without_shading());
        let fragments = self.fragments.at_least(&gpu, 0);
        let links = fragments.size() / fragment_bytes(variant) * u64::from(variant.samples());
        let most_paused = links / SHORTEST_PAUSED_LIST + 1;
        let merges = (self.paused_merges).at_least(&gpu, most_paused * MERGE_BYTES);
        recorder.bind("paused_merges", &merges);

        // A workgroup takes two rows of one tile's blocks.
        let all_samples = Groups::Grid(region.tiles * UVec2::new(1, TILE_BLOCKS / 2));
        recorder.dispatch("sort", "sort_lists", variant, all_samples)?;
        for _ in 0..self.extra_sorts {
            let unfinished = std::mem::offset_of!(Header, unfinished) as u64;
            recorder.clear(&fragments, unfinished..HEADER_BYTES);
            let paused = Groups::Along(most_paused as u32);
            recorder.dispatch("sort", "resume_sorting", variant, paused)?;
        }
        // No list is longer than the number of steps that it took to sort.
        for _ in 0..=self.extra_sorts {
            recorder.dispatch("resolve", "composite", variant, all_samples)?;
        }
        recorder.fetch::<Header>("fragments", &fragments);
        Ok(())
    }

    /// Once the region has been drawn: did its fragments have room, and were they all sorted?
    pub fn outcome(&mut self, recorder: &Recorder, variant: Variant) -> Outcome {
        let Some(header) = recorder.fetched::<Header>("fragments") else {
            return Outcome::Drawn { fullness: 0.0 };
        };
        let needed = bytes_for(header.count.into(), variant);
        let fullness = needed as f64 / recorder.gpu.max_binding() as f64;
        let has_overflowed = needed > self.fragments.size();
        self.fragments.grow_for(&recorder.gpu, needed);
        if header.paused == 0 {
            self.extra_sorts = 0;
        } else if header.unfinished > 0 && !has_overflowed {
            self.extra_sorts = 4 * self.extra_sorts.max(1);
        }
        Outcome::Drawn { fullness }.unless(has_overflowed || header.unfinished > 0)
    }
}
