//! Many frames' times, summed up.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::stages;
use crate::{Camera, Renderer, Result, Scene, Settings, Stats};

/// Warming up goes on for this long, if a few frames do not end it first.
const WARM_UP: Duration = Duration::from_millis(100);
/// When the time decides how many frames are drawn, it decides within this range.
const FRAMES: [u32; 2] = [5, 48];
/// Runs of one program differ by about this factor, however steady each is in itself.
const LEAST_CHANGE: f64 = 1.05;

/// The times of a run of frames, in milliseconds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Timing {
    pub frames: usize,
    pub median_ms: f64,
    pub p95_ms: f64,
    /// Half of the frames lie between this and `p75_ms`.
    pub p25_ms: f64,
    pub p75_ms: f64,
    /// Each stage's name and median, in the pipeline's order.
    #[serde(with = "as_map")]
    pub stages: Vec<(String, f64)>,
    /// Copying one frame from the GPU, which is no part of the other times.
    pub readback_ms: Option<f64>,
}

impl Timing {
    pub fn of(frames: &[Stats]) -> Self {
        let mut names = Vec::new();
        for stage in frames.iter().flat_map(|frame| &frame.stages) {
            if !names.contains(&stage.name) {
                names.push(stage.name);
            }
        }
        names.sort_by_key(|name| stages::members(name).next());
        let median_of = |name: &str| {
            // A frame in which the GPU's clock missed a stage says nothing of its time.
            let time_in = |frame: &Stats| {
                let stage = frame.stages.iter().find(|stage| stage.name == name);
                stage.map(|stage| stage.time)
            };
            percentile(&sorted(frames.iter().filter_map(time_in)), 50.0)
        };
        let totals = sorted(frames.iter().map(|frame| frame.total));
        Self {
            frames: frames.len(),
            median_ms: percentile(&totals, 50.0),
            p95_ms: percentile(&totals, 95.0),
            p25_ms: percentile(&totals, 25.0),
            p75_ms: percentile(&totals, 75.0),
            stages: (names.into_iter())
                .map(|name| (name.to_owned(), median_of(name)))
                .collect(),
            readback_ms: None,
        }
    }

    /// Whether the gap is beyond the noise: the middle halves of the two runs do not overlap, and
    /// their medians are over 5 % apart.
    pub fn is_clearly_faster_than(&self, other: &Self) -> bool {
        self.p75_ms < other.p25_ms && self.median_ms * LEAST_CHANGE < other.median_ms
    }
}

pub(crate) fn milliseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e6
}

fn sorted(times: impl Iterator<Item = Duration>) -> Vec<Duration> {
    let mut times: Vec<_> = times.collect();
    times.sort();
    times
}

/// Interpolates between the two nearest ranks.
fn percentile(sorted: &[Duration], percent: f64) -> f64 {
    let rank = sorted.len().saturating_sub(1) as f64 * percent / 100.0;
    let at = |rank: f64| sorted.get(rank as usize).copied().unwrap_or_default();
    let (below, above) = (at(rank.floor()), at(rank.ceil()));
    milliseconds(below + (above - below).mul_f64(rank.fract()))
}

/// Draws untimed frames, so that shaders are compiled and buffers have their size. Returns about
/// how long a frame takes.
pub(crate) fn warm_up(
    renderer: &mut Renderer,
    camera: &Camera,
    settings: &Settings,
) -> Result<Duration> {
    renderer.draw(camera, settings)?;
    let (start, mut time) = (Instant::now(), Duration::ZERO);
    for _ in 0..FRAMES[0] {
        time = renderer.draw(camera, settings)?.total;
        if start.elapsed() > WARM_UP {
            break;
        }
    }
    Ok(time)
}

/// How many frames of this length to draw in about the time allowed.
pub(crate) fn frames_within(allowed: Duration, frame: Duration) -> u32 {
    (allowed.div_duration_f64(frame) as u32).clamp(FRAMES[0], FRAMES[1])
}

/// The time to copy the last frame from the GPU, once the buffers for that exist.
pub(crate) fn time_readback(
    renderer: &mut Renderer,
    camera: &Camera,
    settings: &Settings,
) -> Result<Option<f64>> {
    renderer.read_back(camera, settings)?;
    let frame = renderer.read_back(camera, settings)?;
    Ok(frame.stats().readback.map(milliseconds))
}

/// Warms up, then draws this one view again and again for about the time allowed: from 5 to 48
/// times. The renderer must have been given `scene`.
pub(crate) fn time_view(
    renderer: &mut Renderer,
    scene: &Scene,
    camera: &Camera,
    settings: &Settings,
    allowed: Duration,
) -> Result<Timing> {
    // Framing visits every vertex, and is no part of a frame.
    let camera = &camera.framed(scene, settings)?;
    let count = frames_within(allowed, warm_up(renderer, camera, settings)?);
    let frames = (0..count).map(|_| renderer.draw(camera, settings).cloned());
    let frames: Vec<_> = frames.collect::<Result<_>>()?;
    Ok(Timing {
        readback_ms: time_readback(renderer, camera, settings)?,
        ..Timing::of(&frames)
    })
}

/// Named times as a JSON object that keeps their order.
mod as_map {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(times: &[(String, f64)], to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(times.iter().map(|(name, time)| (name, time)))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<(String, f64)>, D::Error> {
        let entry = |(name, time)| Ok((name, f64::deserialize(time).map_err(D::Error::custom)?));
        let entries = serde_json::Map::deserialize(from)?;
        entries.into_iter().map(entry).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(times: impl IntoIterator<Item = u64>) -> Timing {
        let frame = |time| {
            let mut stats = Stats {
                total: Duration::from_millis(time),
                ..Stats::default()
            };
            stats.add("shade", stats.total / 2);
            stats.add("cull+clip", stats.total / 4);
            stats
        };
        Timing::of(&times.into_iter().map(frame).collect::<Vec<_>>())
    }

    #[test]
    fn percentiles_and_stages() {
        let timing = run((0..=100).rev());
        let found = [
            timing.p25_ms,
            timing.median_ms,
            timing.p75_ms,
            timing.p95_ms,
        ];
        assert_eq!(found, [25.0, 50.0, 75.0, 95.0]);
        let stages = [("cull+clip".into(), 12.5), ("shade".into(), 25.0)];
        assert_eq!(timing.stages, stages);
        assert_eq!(run([1, 2]).median_ms, 1.5);
        assert_eq!(run([7]).p95_ms, 7.0);
    }

    #[test]
    fn a_stage_that_a_frame_lacks_is_not_counted_as_nothing() {
        let mut frames = [(); 3].map(|()| Stats::default());
        frames[0].add("shade", Duration::from_millis(4));
        assert_eq!(Timing::of(&frames).stages, [("shade".into(), 4.0)]);
    }

    #[test]
    fn a_gap_must_be_beyond_the_noise() {
        assert!(run([100, 101, 102]).is_clearly_faster_than(&run([110, 111, 112])));
        assert!(!run([100, 100, 100]).is_clearly_faster_than(&run([103, 103, 103])));
        assert!(!run([50, 100, 200]).is_clearly_faster_than(&run([60, 130, 210])));
    }
}
