//! What a tile remembers of a batch that it has kept.

use fearless_simd::prelude::*;

use crate::render::cpu::batch::{Batch, Role};
use crate::render::cpu::lanes::{Bits, LANES, Lanes, bits};
use crate::render::cpu::shuffle::permute;

/// What a job's pixels have in common.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Kind {
    pub material: u32,
    pub role: Role,
}

/// Says what sixteen ids stand for.
#[derive(Default)]
pub(in crate::render::cpu) struct BatchRecord {
    pub instance: u32,
    pub role: Role,
    pub is_clipped: bool,
    pub(super) has_planes: bool,
    has_one_material: bool,
    materials: Lanes<i32>,
    pub primitives: Lanes<i32>,
}

impl BatchRecord {
    /// The instance and the primitive that an id stands for.
    pub fn primitive(all: &[Self], id: i32) -> Option<(u32, i32)> {
        let id = usize::try_from(id).ok()?;
        let record = &all[id / LANES];
        Some((record.instance, record.primitives.0[id % LANES]))
    }

    #[inline(always)]
    pub(super) fn kind(all: &[Self], id: i32) -> Kind {
        let record = &all[id as usize / LANES];
        Kind {
            material: record.materials.0[id as usize % LANES] as u32,
            role: record.role,
        }
    }

    /// Those of some pixels whose ids are of one kind.
    #[inline(always)]
    pub(super) fn pixels_of_kind<S: Simd>(
        simd: S,
        all: &[Self],
        ids: &Lanes<i32>,
        mut waiting: Bits,
        kind: Kind,
    ) -> Bits {
        let mut pixels = 0;
        while waiting != 0 {
            let batch = ids.first_in(waiting) >> 4;
            let in_batch = waiting & bits((ids.get(simd) >> 4).simd_eq(batch));
            waiting &= !in_batch;
            let record = &all[batch as usize];
            if record.has_one_material {
                pixels |= in_batch * Bits::from(Self::kind(all, batch << 4) == kind);
            } else if record.role == kind.role {
                let materials = permute(record.materials.get(simd), ids.get(simd));
                pixels |= in_batch & bits(materials.simd_eq(kind.material as i32));
            }
        }
        pixels
    }

    #[inline(always)]
    pub(super) fn set(&mut self, batch: &Batch) {
        (self.instance, self.role, self.has_planes) = (batch.instance, batch.role, false);
        self.is_clipped = batch.has_weights;
        self.has_one_material = batch.material.is_some();
        self.primitives = batch.primitives;
        self.materials = match batch.material {
            Some(material) => Lanes([material as i32; LANES]),
            None => batch.materials,
        };
    }
}
