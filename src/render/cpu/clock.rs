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

/// Reading the clock at every turn of a tile's loops took a twelfth of a frame. So only one turn in
/// this many is timed, and it stands for them all.
const TURNS_IN_A_SAMPLE: u32 = 7;

pub(super) struct Clock {
    last: Instant,
    /// How many times over a lap counts.
    weight: u32,
    turns: u32,
    spent: [Duration; STAGES.len()],
}

impl Clock {
    pub fn start() -> Self {
        Self {
            last: Instant::now(),
            weight: 1,
            turns: 0,
            spent: Default::default(),
        }
    }

    /// Charges the time since the last lap to a stage.
    pub fn lap(&mut self, stage: Stage) {
        if self.weight > 0 {
            let now = Instant::now();
            self.spent[stage as usize] +=
                (now - std::mem::replace(&mut self.last, now)) * self.weight;
        }
    }

    /// Until [`end_loop`](Self::end_loop), laps count only in the turns that are sampled.
    pub fn start_turn(&mut self) {
        self.set_weight(
            TURNS_IN_A_SAMPLE * u32::from(self.turns.is_multiple_of(TURNS_IN_A_SAMPLE)),
        );
        self.turns += 1;
    }

    pub fn end_loop(&mut self) {
        self.set_weight(1);
    }

    fn set_weight(&mut self, weight: u32) {
        if std::mem::replace(&mut self.weight, weight) == 0 && weight > 0 {
            self.last = Instant::now();
        }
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
