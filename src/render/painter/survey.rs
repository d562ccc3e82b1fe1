//! The part of Newell's algorithm that is shared among threads.
//!
//! When a polygon's turn comes, its rivals are those after it in the order of depth, and most hide
//! none of theirs. Those tests depend on nothing that the sort does, so they are all made
//! beforehand. That leaves the sort, on one thread, only the polygons that are out of place.

use super::grid::Grid;
use super::outline::Overlap;
use super::pair::{self, Verdict};
use super::polygon::{Id, Polygons};
use super::screen::Screen;
use crate::base::pool;

const POLYGONS_IN_A_TASK: usize = 256;
/// A polygon that takes more steps is left to the sort, whose work has a limit.
const MOST_STEPS: u64 = 512;

pub(super) struct Survey {
    /// By polygon: whether it is known to hide none that come after it.
    pub is_in_place: Vec<bool>,
    pub tests: u64,
}

impl Survey {
    pub fn of(screen: &Screen, polygons: &Polygons, grid: &Grid) -> Self {
        let mut is_in_place = vec![false; polygons.ids().len()];
        let tasks = is_in_place.chunks_mut(POLYGONS_IN_A_TASK).enumerate();
        let tests = pool::map(tasks, |(task, verdicts)| {
            let (mut rivals, mut overlap, mut tests) = (Vec::new(), Overlap::default(), 0);
            for (p, is_in_place) in ((task * POLYGONS_IN_A_TASK) as Id..).zip(verdicts) {
                let steps = grid.find_later(screen, polygons, p, MOST_STEPS, &mut rivals);
                *is_in_place = steps <= MOST_STEPS
                    && rivals.iter().all(|&q| {
                        tests += 1;
                        matches!(
                            pair::test(screen, polygons, [p, q], &mut overlap),
                            Verdict::Clear
                        )
                    });
            }
            tests
        });
        Self {
            is_in_place,
            tests: tests.iter().sum(),
        }
    }
}
