//! Whether other programs are taking the CPU, which makes times unreliable.
//!
//! A load average would include our own last minute, and not every system has one. So between cases
//! our threads do nothing but read the clock, and add up the gaps in which they were not running.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::Report;
use crate::base::pool::{self, lock};

const PROBE_TIME: Duration = Duration::from_millis(50);
/// Reading the clock, or serving an interrupt, takes far less than this.
const SHORTEST_GAP: Duration = Duration::from_micros(200);
/// An idle machine loses a few percent at most.
const BUSY_PERCENT: f64 = 15.0;

pub(crate) struct BusyProbe {
    threads: usize,
    /// For each thread in each probe, the share of the time that it lost.
    losses: Mutex<Vec<f64>>,
}

impl BusyProbe {
    /// For a run on this many threads, or by default on all the cores.
    pub fn new(threads: Option<usize>) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            threads: threads.unwrap_or(cores).min(cores),
            losses: Mutex::default(),
        }
    }

    pub fn probe(&self) {
        let watch = |_| {
            let start = Instant::now();
            let loss = share_lost(std::iter::repeat_with(|| start.elapsed()));
            lock(&self.losses).push(loss);
        };
        pool::with_threads(self.threads, || pool::broadcast(self.threads, watch));
    }

    /// How much of the time our threads were kept waiting, over all the probes.
    pub fn percent(&self) -> f64 {
        let losses = lock(&self.losses);
        (100.0 * losses.iter().sum::<f64>() / losses.len().max(1) as f64).round()
    }
}

/// The share of a probe that falls in gaps between these readings of the clock.
fn share_lost(readings: impl Iterator<Item = Duration>) -> f64 {
    let (mut lost, mut last) = (Duration::ZERO, Duration::ZERO);
    for now in readings {
        if now - last >= SHORTEST_GAP {
            lost += now - last;
        }
        last = now;
        if now >= PROBE_TIME {
            break;
        }
    }
    lost.div_duration_f64(last)
}

impl Report {
    /// What to tell the reader, if the machine was busy.
    pub fn busy_warning(&self) -> Option<String> {
        let percent = self.busy_percent.filter(|&lost| lost >= BUSY_PERCENT)?;
        Some(format!(
            "the machine was busy: other work took {percent} % of the CPU time that we asked for, \
             so the times and their order may be wrong; run again when it is idle"
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_gaps_count_as_lost() {
        let ticks = || (1..).map(|tick| tick * Duration::from_micros(10));
        assert_eq!(share_lost(ticks()), 0.0);
        // Another program runs for 3 ms in every 10.
        let shared = ticks().filter(|now| now.as_millis() % 10 < 7);
        assert!((share_lost(shared) - 0.3).abs() < 0.01);
    }

    #[test]
    fn a_busy_run_says_so_on_its_page_and_as_a_baseline() {
        let report = |busy_percent| {
            let rows = vec![super::super::Row::steady(crate::Backend::Cpu, 1.0)];
            let mut report = Report::new(rows, None, Vec::new(), Vec::new());
            report.busy_percent = Some(busy_percent);
            report
        };
        let (mut idle, busy) = (report(3.0), report(80.0));
        assert!(!idle.html(false).contains("was busy"));
        assert!(busy.html(false).contains("was busy: other work took 80 %"));
        assert_eq!(
            idle.compare_with(&busy),
            ["the baseline's machine was busy"]
        );
    }
}
