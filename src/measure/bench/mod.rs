//! Benchmarks: scenes drawn from a turning camera by back ends that take turns.

mod baseline;
mod busy;
mod csv;
mod html;
mod motion;
mod ranking;
mod report;
mod scenes;
mod sweep;
mod work;

use std::time::{Duration, Instant};

pub(crate) use self::busy::BusyProbe;
use self::motion::Motion;
#[cfg(feature = "gpu")]
pub(crate) use self::report::Machine;
pub(crate) use self::report::{Report, Row};
pub(crate) use self::scenes::Workload;
pub(crate) use self::sweep::Sweep;
use super::lineup::Lineup;
use super::shortfalls::Shortfalls;
use super::timing::{self, Timing, milliseconds};
use crate::render::WorkCounts;
use crate::{Camera, Frame, Renderer, Result, Scene, Settings, Shading, Stats, Visibility};

/// Contestants take this many turns, so that a busy spell on the machine falls on all of them.
/// Changing after every frame would instead time each one with the caches of another.
const TURNS: u32 = 4;

/// Something to time.
#[derive(Clone)]
pub(crate) struct Case {
    pub name: String,
    pub scene: Scene,
    pub camera: Camera,
    pub settings: Settings,
    pub motion: Option<Motion>,
    /// In a sweep of threads, how many `cpu` has.
    pub threads: Option<usize>,
    /// In a sweep, the value that varies.
    pub sweep_value: Option<f64>,
    /// For a model, how long it took to read.
    pub load_time: Option<Duration>,
}

impl Case {
    pub fn new(name: String, scene: Scene, camera: Camera, settings: &Settings) -> Self {
        Self {
            name,
            scene,
            camera,
            settings: settings.clone(),
            motion: None,
            threads: None,
            sweep_value: None,
            load_time: None,
        }
    }

    /// Draws one frame. Changing the scene, and preparing what is new in it, count in its time.
    fn draw(
        &self,
        frame: u32,
        renderer: &mut Renderer,
        camera: &Camera,
        settings: &Settings,
    ) -> Result<Stats> {
        let mut changing = Duration::ZERO;
        if let Some(motion) = &self.motion {
            let (scene, making) = motion.scene_at(&self.scene, frame)?;
            let start = Instant::now();
            renderer.set_scene(&scene)?;
            changing = making + start.elapsed();
        }
        let mut stats = renderer.draw(camera, settings)?.clone();
        stats.total += changing;
        Ok(stats)
    }
}

/// How many frames each contestant draws. All draw the same ones.
#[derive(Clone, Copy)]
pub(crate) enum Length {
    Frames(u32),
    /// As many as all together can draw in about this time.
    Time(Duration),
}

/// Times every back end with every visibility method and every shading.
pub(crate) struct Bench {
    pub lineup: Lineup,
    pub visibilities: Vec<Visibility>,
    pub shadings: Vec<Shading>,
    /// The last frame of the first result.
    pub last_frame: Option<Frame>,
}

/// One back end with one choice of settings.
struct Contestant {
    /// Those of one back end share a renderer.
    renderer: usize,
    preparation: Duration,
    settings: Settings,
    frames: Vec<Stats>,
    readback_ms: Option<f64>,
    work: WorkCounts,
    has_failed: bool,
}

impl Bench {
    /// `progress` is told what share of the case is done.
    pub fn run(&mut self, case: &Case, length: Length, progress: &dyn Fn(f64)) -> Result<Vec<Row>> {
        let camera = case.camera.framed(&case.scene, &case.settings)?;
        let camera_of = |frame: u32| camera.turned(f64::from(frame) / 2.0);
        let mut renderers = self.lineup.renderers(&case.scene, case.threads)?;
        let mut contestants = self.contestants(case, &renderers);

        let mut one_frame_each = Duration::ZERO;
        self.each(&mut contestants, &mut renderers, |contestant, renderer| {
            one_frame_each += timing::warm_up(renderer, &camera, &contestant.settings)?;
            contestant.work = renderer.count_work(&camera, &contestant.settings)?;
            Ok(())
        })?;
        let count = match length {
            Length::Frames(count) => count,
            Length::Time(allowed) => timing::frames_within(allowed, one_frame_each),
        };

        let shares_renderers = contestants.len() > renderers.len();
        let (total, mut done) = (f64::from(count) * contestants.len() as f64, 0.0);
        let mut last_frame = self.last_frame.take();
        let turn = count.div_ceil(TURNS);
        for first in (0..count).step_by(turn as usize) {
            let end = count.min(first + turn);
            self.each(&mut contestants, &mut renderers, |contestant, renderer| {
                let settings = &contestant.settings;
                if shares_renderers {
                    // Changing the settings is no part of a frame.
                    renderer.draw(&camera_of(first), settings)?;
                }
                for frame in first..end {
                    (contestant.frames).push(case.draw(
                        frame,
                        renderer,
                        &camera_of(frame),
                        settings,
                    )?);
                    done += 1.0;
                    progress(done / total);
                }
                if end == count {
                    let camera = camera_of(end - 1);
                    contestant.readback_ms = timing::time_readback(renderer, &camera, settings)?;
                    if last_frame.is_none() {
                        last_frame = Some(renderer.read_back(&camera, settings)?.clone());
                    }
                }
                Ok(())
            })?;
        }
        self.last_frame = last_frame;

        let finishers = contestants.iter().filter(|one| !one.has_failed);
        Ok((finishers.map(|one| one.row(case, &renderers[one.renderer]))).collect())
    }

    fn contestants(&self, case: &Case, renderers: &[Renderer]) -> Vec<Contestant> {
        let mut contestants = Vec::new();
        for &visibility in &self.visibilities {
            for &shading in &self.shadings {
                contestants.extend((0..renderers.len()).map(|renderer| Contestant {
                    renderer,
                    preparation: renderers[renderer].preparation_time(),
                    settings: Settings {
                        visibility,
                        shading,
                        ..case.settings.clone()
                    },
                    frames: Vec::new(),
                    readback_ms: None,
                    work: WorkCounts::default(),
                    has_failed: false,
                }));
            }
        }
        contestants
    }

    /// Gives each contestant that is still in a turn.
    fn each(
        &mut self,
        contestants: &mut [Contestant],
        renderers: &mut [Renderer],
        mut turn: impl FnMut(&mut Contestant, &mut Renderer) -> Result<()>,
    ) -> Result<()> {
        for contestant in contestants.iter_mut().filter(|one| !one.has_failed) {
            let renderer = &mut renderers[contestant.renderer];
            let outcome = turn(contestant, renderer);
            contestant.has_failed = self.lineup.excuse(renderer.backend(), outcome)?.is_none();
        }
        Ok(())
    }
}

impl Contestant {
    fn row(&self, case: &Case, renderer: &Renderer) -> Row {
        let timing = Timing {
            readback_ms: self.readback_ms,
            ..Timing::of(&self.frames)
        };
        let Settings { width, height, .. } = self.settings;
        let triangles = case.scene.triangle_count() as u64;
        let frames_a_second = 1000.0 / timing.median_ms.max(1e-6);
        Row {
            scene: case.name.clone(),
            backend: renderer.backend(),
            device: renderer.device(),
            software_adapter: renderer.is_on_software_adapter(),
            visibility: self.settings.visibility,
            shading: self.settings.shading,
            width,
            height,
            triangles,
            sweep_value: case.sweep_value,
            triangles_per_second: (triangles as f64 * frames_a_second).round(),
            pixels_per_second: (f64::from(width) * f64::from(height) * frames_a_second).round(),
            timing,
            work: self.work,
            load_ms: case.load_time.map(milliseconds),
            prepare_ms: milliseconds(self.preparation),
            baseline: None,
            warnings: Shortfalls::of(renderer, &self.frames).warnings(),
        }
    }
}
