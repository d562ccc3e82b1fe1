//! Each thread's time in each stage.

use std::time::{Duration, Instant};

use crate::render::{STAGES, Stats};

/// In the order of [`STAGES`].
#[derive(Clone, Copy)]
pub(super) enum Stage {
    Transform,
    Cull,
    Clip,
    Bin,
    Raster,
    Sort,
    Shade,
    Resolve,
}

pub(super) struct Clock {
    last: Instant,
    spent: [Duration; STAGES.len()],
}

impl Clock {
    pub fn start() -> Self {
        Self {
            last: Instant::now(),
            spent: Default::default(),
        }
    }

    /// Charges the time since the last lap to a stage.
    pub fn lap(&mut self, stage: Stage) {
        let now = Instant::now();
        self.spent[stage as usize] += now - std::mem::replace(&mut self.last, now);
    }

    /// Divides the wall-clock time among the stages, in proportion to the threads' time in each.
    pub fn report(clocks: &[Self], wall: Duration, stats: &mut Stats) {
        let total: Duration = clocks.iter().flat_map(|clock| clock.spent).sum();
        for (stage, name) in STAGES.into_iter().enumerate() {
            let spent: Duration = clocks.iter().map(|clock| clock.spent[stage]).sum();
            if !spent.is_zero() {
                stats.add(name, wall.mul_f64(spent.div_duration_f64(total)));
            }
        }
    }
}
