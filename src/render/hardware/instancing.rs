//! Which instances can share a draw call?
//!
//! The depth test gives a tie to whatever was drawn first, and ties must go to the earlier instance.
//! So an instance may join an earlier call only if it cannot tie with anything that it then
//! overtakes: that is, if its box touches none of theirs.

use glam::DVec3;

use crate::render::gpu::batch::Member;
use crate::scene::moved_box;

/// The most boxes that one instance is tested against. After that it starts a new run.
const MAX_TESTS: usize = 512;

type Bounds = [DVec3; 2];

/// Copies of one section, which are drawn a material at a time.
pub(super) struct Run<'a> {
    pub first: &'a Member<'a>,
    /// Their places in the batch.
    pub slots: Vec<u32>,
    boxes: Vec<Bounds>,
}

impl Run<'_> {
    fn can_draw(&self, member: &Member) -> bool {
        let first = self.first;
        std::ptr::eq(first.vertices, member.vertices)
            && first.batch == member.batch
            && first.instance.is_mirrored == member.instance.is_mirrored
    }
}

pub(super) fn runs<'a>(members: &'a [Member<'a>]) -> Vec<Run<'a>> {
    let mut runs: Vec<Run> = Vec::new();
    for member in members {
        let bounds = moved_box(member.instance.mesh, member.instance.source.to_scene);
        let index = run_to_join(&runs, member, bounds).unwrap_or_else(|| {
            runs.push(Run {
                first: member,
                slots: Vec::new(),
                boxes: Vec::new(),
            });
            runs.len() - 1
        });
        runs[index].slots.push(member.slot);
        runs[index].boxes.push(bounds);
    }
    runs
}

fn run_to_join(runs: &[Run], member: &Member, [min, max]: Bounds) -> Option<usize> {
    let touches = |[low, high]: &Bounds| min.cmple(*high).all() && low.cmple(max).all();
    let mut tests = 0;
    for (index, run) in runs.iter().enumerate().rev() {
        let can_draw = run.can_draw(member);
        // With several materials, its first would overtake the others' later ones.
        if can_draw && member.section.groups.len() == 1 {
            return Some(index);
        }
        tests += run.boxes.len();
        if tests > MAX_TESTS || run.boxes.iter().any(touches) {
            return None;
        } else if can_draw {
            return Some(index);
        }
    }
    None
}
