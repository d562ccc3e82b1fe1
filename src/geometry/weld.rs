//! Welding: one number for all the vertices at one position.

use glam::DVec3;

use super::NONE;
use crate::base::memory::{self, OutOfMemory};

/// The same for equal positions, and otherwise as good as random.
pub(super) fn position_hash(position: DVec3) -> u64 {
    // Adding zero turns -0 into 0.
    (position + DVec3::ZERO)
        .to_array()
        .iter()
        .fold(0, |hash, value| {
            let product =
                u128::from(hash ^ value.to_bits() ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
            product as u64 ^ (product >> 64) as u64
        })
}

/// Numbers positions in the order in which they first come.
#[derive(Default)]
pub(crate) struct Welder {
    positions: Vec<DVec3>,
    /// A hash table of indices into `positions`, never over half full. A `HashMap` would keep each
    /// position again.
    slots: Vec<u32>,
}

impl Welder {
    pub fn number(&mut self, position: DVec3) -> Result<u32, OutOfMemory> {
        if 2 * self.positions.len() >= self.slots.len() {
            self.slots = memory::filled(NONE, (4 * self.slots.len()).max(1024))?;
            for number in 0..self.positions.len() {
                let slot = self.slot_of(self.positions[number]);
                self.slots[slot] = number as u32;
            }
        }
        let slot = self.slot_of(position);
        if self.slots[slot] == NONE {
            memory::push(&mut self.positions, position)?;
            self.slots[slot] = self.positions.len() as u32 - 1;
        }
        Ok(self.slots[slot])
    }

    /// The slot that holds a position, or the empty one where it belongs.
    fn slot_of(&self, position: DVec3) -> usize {
        // Bits are compared, so that a position that is not a number equals itself.
        let bits = |position: DVec3| (position + DVec3::ZERO).to_array().map(f64::to_bits);
        let mask = self.slots.len() - 1;
        let mut slot = position_hash(position) as usize & mask;
        while (self.positions.get(self.slots[slot] as usize))
            .is_some_and(|&other| bits(other) != bits(position))
        {
            slot = (slot + 1) & mask;
        }
        slot
    }

    /// By their numbers.
    pub fn into_positions(self) -> Vec<DVec3> {
        self.positions
    }
}
