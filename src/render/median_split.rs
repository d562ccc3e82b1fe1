//! Sorting triangles into clusters of neighbours, by halving them again and again.

use glam::{Vec3, Vec3A};

use crate::base::pool;

/// Fewer triangles than this are divided on one thread.
const TRIANGLES_IN_A_TASK: usize = 16_384;

/// A triangle being sorted into a cluster.
#[derive(Clone, Copy, Default)]
pub(super) struct Item {
    pub centre: Vec3,
    pub number: u32,
}

/// Halves the long runs, a round at a time, until each makes a task for one thread.
pub(super) fn into_tasks(mut runs: Vec<&mut [Item]>, unit: usize) -> Vec<&mut [Item]> {
    while runs.iter().any(|run| run.len() > TRIANGLES_IN_A_TASK) {
        let halves = pool::map(runs.into_iter(), |run| match run.len() {
            ..=TRIANGLES_IN_A_TASK => [run, &mut []],
            _ => halve(run, unit),
        });
        let halves = halves.into_iter().flatten();
        runs = halves.filter(|run| !run.is_empty()).collect();
    }
    runs
}

/// Orders the triangles so that each run of `unit` is a compact patch.
pub(super) fn into_patches(items: &mut [Item], unit: usize) {
    if items.len() > unit {
        for half in halve(items, unit) {
            into_patches(half, unit);
        }
    }
}

/// A median split along the longest axis, leaving a multiple of `unit` in the first half.
pub(super) fn halve(items: &mut [Item], unit: usize) -> [&mut [Item]; 2] {
    let centres = items.iter().map(|item| Vec3A::from(item.centre));
    let [min, max] = centres.fold([Vec3A::INFINITY, Vec3A::NEG_INFINITY], |[min, max], p| {
        [min.min(p), max.max(p)]
    });
    let middle = items.len().div_ceil(unit) / 2 * unit;
    // With the axis a constant, the comparison is a few instructions and has no branch.
    match (max - min).max_position() {
        0 => items.select_nth_unstable_by(middle, |a, b| a.centre.x.total_cmp(&b.centre.x)),
        1 => items.select_nth_unstable_by(middle, |a, b| a.centre.y.total_cmp(&b.centre.y)),
        _ => items.select_nth_unstable_by(middle, |a, b| a.centre.z.total_cmp(&b.centre.z)),
    };
    items.split_at_mut(middle).into()
}
