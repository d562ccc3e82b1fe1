//! The first half of a frame, cut into tasks for whichever thread is free.

use std::ops::Range;

use super::Context;
use crate::render::painter::Piece;

/// Task sizes: short enough to share out evenly, long enough to be worth taking.
const TASKS_FOR_A_THREAD: usize = 8;
const PACKETS_IN_A_TASK: usize = 4;
pub(super) const PIECES_IN_A_TASK: usize = 512;

pub(super) enum Task<'a> {
    /// A run of whole instances, each too small to be worth splitting.
    Instances(Range<u32>),
    /// Of one instance, some entries of `ClusterGeometry::bounds`: sixteen clusters each.
    Clusters(u32, Range<usize>),
    /// Some of the painter's pieces. These tasks come first.
    Pieces(&'a [Piece]),
}

pub(super) fn all<'a>(context: &Context, pieces: &'a [Piece], threads: usize) -> Vec<Task<'a>> {
    let instances = &context.view.instances;
    let size = |index: u32| {
        instances[index as usize]
            .mesh
            .counts()
            .iter()
            .sum::<usize>()
    };
    let share =
        (0..instances.len() as u32).map(size).sum::<usize>() / (TASKS_FOR_A_THREAD * threads);

    let mut tasks: Vec<_> = pieces.chunks(PIECES_IN_A_TASK).map(Task::Pieces).collect();
    let mut in_last_task = 0;
    for index in 0..instances.len() as u32 {
        if size(index) <= share {
            in_last_task += size(index);
            match tasks.last_mut() {
                Some(Task::Instances(range)) if in_last_task <= share => range.end += 1,
                _ => {
                    in_last_task = size(index);
                    tasks.push(Task::Instances(index..index + 1));
                }
            }
            continue;
        }
        let packets = context.instance(index).1.geometry.bounds.len();
        let step = (packets / (TASKS_FOR_A_THREAD * threads)).clamp(1, PACKETS_IN_A_TASK);
        tasks.extend(
            (0..packets)
                .step_by(step)
                .map(|first| Task::Clusters(index, first..packets.min(first + step))),
        );
    }
    tasks
}
