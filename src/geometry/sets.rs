//! Disjoint sets (union-find).

use crate::base::memory::OutOfMemory;

/// Sets of the numbers below some count. A set is known by its least member, its *leader*.
#[derive(Default)]
pub(super) struct Sets {
    parents: Vec<u32>,
}

impl Sets {
    /// Starts again, with each number in a set of its own.
    pub fn reset(&mut self, count: usize) -> Result<(), OutOfMemory> {
        self.parents.clear();
        self.parents.try_reserve(count)?;
        self.parents.extend(0..count as u32);
        Ok(())
    }

    pub fn leader(&mut self, mut member: u32) -> u32 {
        let parents = &mut self.parents;
        while parents[member as usize] != member {
            parents[member as usize] = parents[parents[member as usize] as usize];
            member = parents[member as usize];
        }
        member
    }

    pub fn join(&mut self, a: u32, b: u32) {
        let [a, b] = [a, b].map(|member| self.leader(member));
        self.parents[a.max(b) as usize] = a.min(b);
    }
}
