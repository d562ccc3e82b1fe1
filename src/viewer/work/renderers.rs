//! The drawing thread's work: pictures, views of the stages, and timings.

use std::time::{Duration, Instant};

use super::backends::{Backends, Device};
use super::job::{Benchmarked, Drawn, Findings, Job, Sample};
use super::outline::Outliner;
use super::picture::{Copier, Picture, image_of};
use super::{SameScene, SharedGpu, Spot, Subject, differences, framed};
use crate::measure::explain::maps::{self, Map};
use crate::measure::timing;
use crate::render::{View, cpu::TILE, painter};
use crate::shot::Shot;
use crate::viewer::state::Mode;
use crate::{Cull, Frame, Result, Settings, Stats};

/// How long the benchmark gives each back end.
const BENCHMARK: Duration = Duration::from_secs(1);

pub(crate) struct Renderers {
    backends: Backends,
    copier: Option<Copier>,
    outliner: Outliner,
    /// The last count of the painter's polygons, and what it was made for.
    counted: Option<(Subject, usize)>,
}

impl Renderers {
    pub fn new(window: Option<SharedGpu>) -> Self {
        Self {
            backends: Backends::new(window),
            copier: None,
            outliner: Outliner::default(),
            counted: None,
        }
    }

    pub fn draw(&mut self, job: &Job) -> Result<Drawn> {
        let framed = &job.framed()?;
        let (mut pictures, mut findings) = (Vec::new(), Findings::default());
        if job.mode.is_false_colour() {
            let (map, spots) = self.map(framed, &mut findings.samples)?;
            pictures.push(Picture::Pixels(image_of(job.size(), &map.pixels, None)));
            (findings.legend, findings.spots) = (Some(map.legend), spots);
        } else {
            for (side, shot) in framed.shots.iter().enumerate() {
                let is_examined = side == 0 && job.is_at_rest && job.mode != Mode::PainterOrder;
                let (picture, sample) = match self.picture_on_window_device(job, shot) {
                    Some(drawn) => drawn,
                    None => self.picture_in_memory(job, shot, |frame| {
                        if is_examined {
                            findings.emptiness = job.shots[0].emptiness_warning(&job.scene, frame);
                        }
                    })?,
                };
                pictures.push(picture);
                findings.samples.push(sample);
            }
        }
        if job.mode == Mode::PainterOrder {
            findings.polygons = Some(self.count_polygons(framed)?);
        }
        Ok(Drawn {
            camera: framed.shots[0].camera,
            pictures,
            outline: self.outliner.draw(framed)?,
            findings,
        })
    }

    /// Draws only to time a frame, once the window is quiet: twice, if the first sets anything up.
    pub fn time(&mut self, scene: &SameScene, shot: &Shot) -> Result<Sample> {
        let camera = framed(scene, shot)?;
        loop {
            self.wait_for_window();
            let ((), sample) = self.backends.run(scene, shot, Device::Own, |renderer| {
                Ok(((), renderer.draw(&camera, &shot.settings)?.clone()))
            })?;
            if !sample.is_first {
                return Ok(sample);
            }
        }
    }

    pub fn benchmark(&mut self, scene: &SameScene, shot: &Shot) -> Result<Benchmarked> {
        self.wait_for_window();
        self.backends.run(scene, shot, Device::Own, |renderer| {
            let (camera, settings) = (&shot.camera, &shot.settings);
            let timing = timing::time_view(renderer, scene, camera, settings, BENCHMARK)?;
            let total = Duration::from_secs_f64(timing.median_ms / 1e3);
            Ok((
                timing,
                Stats {
                    total,
                    ..Stats::default()
                },
            ))
        })
    }

    fn wait_for_window(&self) {
        self.backends
            .window
            .iter()
            .for_each(SharedGpu::wait_for_painting);
    }

    /// `None` leaves the frame to the drawing thread's own device, which reports any failure. A
    /// picture at rest always goes there, since it is read back to see whether it is empty.
    fn picture_on_window_device(&mut self, job: &Job, shot: &Shot) -> Option<(Picture, Sample)> {
        let device = self.backends.device_for(&job.scene, shot);
        if device == Device::Own || job.is_at_rest || shot.stereo.is_some() {
            return None;
        }
        let gpu = self.backends.window.clone()?.gpu;
        let outcome = self.backends.run(&job.scene, shot, device, |renderer| {
            let stats = renderer.draw(&shot.camera, &shot.settings)?.clone();
            let copier = self.copier.get_or_insert_with(|| Copier::new(&gpu));
            let copy = |texture| copier.copy(&gpu, &texture, job.cleared_colour());
            Ok((renderer.texture().map(copy).transpose()?, stats))
        });
        let (texture, sample) = outcome.ok()?;
        Some((Picture::Texture(texture?), sample))
    }

    fn picture_in_memory(
        &mut self,
        job: &Job,
        shot: &Shot,
        examine: impl FnOnce(&Frame),
    ) -> Result<(Picture, Sample)> {
        self.backends
            .run(&job.scene, shot, Device::Own, |renderer| {
                let frame = shot.render(renderer, &job.scene)?;
                examine(&frame);
                let image = image_of(job.size(), frame.pixels(), job.cleared_colour());
                Ok((Picture::Pixels(image), frame.stats.clone()))
            })
    }

    /// Each shot's frame, in memory.
    pub(super) fn frames(&mut self, job: &Job, samples: &mut Vec<Sample>) -> Result<Vec<Frame>> {
        let frame = |shot: &Shot| {
            let mut shot = shot.clone();
            shot.settings.depth_and_numbers = job.mode == Mode::Depth;
            let (frame, sample) =
                self.backends
                    .run(&job.scene, &shot, Device::Own, |renderer| {
                        let frame = shot.render(renderer, &job.scene)?.into_owned();
                        let stats = frame.stats.clone();
                        Ok((frame, stats))
                    })?;
            samples.push(sample);
            Ok(frame)
        };
        job.shots.iter().map(frame).collect()
    }

    /// The picture of a mode in false colour, and for a difference, the pixels to ring.
    pub(super) fn map(&mut self, job: &Job, samples: &mut Vec<Sample>) -> Result<(Map, Vec<Spot>)> {
        if matches!(job.mode, Mode::Depth | Mode::Difference) {
            return Ok(match &self.frames(job, samples)?[..] {
                [a, b] => (
                    differences::map(a.pixels(), b.pixels()),
                    differences::spots(a.pixels(), b.pixels(), a.width()),
                ),
                frames => (maps::depth(&frames[0].depths), Vec::new()),
            });
        }
        let shot = &job.shots[0];
        let (map, sample) = self.backends.run(&job.scene, shot, Device::Own, |_| {
            let (start, mut stats) = (Instant::now(), Stats::default());
            let view = View::new(&job.scene, &shot.camera, &shot.settings)?;
            let map = match job.mode {
                Mode::Overdraw => maps::overdraw(&view)?,
                Mode::ListLength => maps::list_length(&view)?,
                Mode::TileLoad => maps::tile_load(&view, TILE)?,
                _ => culled_faces(job)?,
            };
            stats.total = start.elapsed();
            Ok((map, stats))
        })?;
        samples.push(sample);
        Ok((map, Vec::new()))
    }

    fn count_polygons(&mut self, job: &Job) -> Result<usize> {
        let mut subject = (job.scene.clone(), job.shots[0].clone());
        subject.1.settings.paint_limit = None;
        if let Some((_, count)) = self.counted.as_ref().filter(|(other, _)| *other == subject) {
            return Ok(*count);
        }
        let view = View::new(&job.scene, &subject.1.camera, &subject.1.settings)?;
        let count = painter::order(&view, &mut Stats::default())?.len();
        self.counted = Some((subject, count));
        Ok(count)
    }
}

/// With culling off, this shows what culling back faces would do.
fn culled_faces(job: &Job) -> Result<Map> {
    let Shot {
        camera, settings, ..
    } = &job.shots[0];
    let with_cull = |cull| Settings {
        cull,
        ..settings.clone()
    };
    let is_off = settings.cull == Cull::None;
    let culling = with_cull(if is_off { Cull::Back } else { settings.cull });
    let mut map = maps::culled_faces(
        &View::new(&job.scene, camera, &with_cull(Cull::None))?,
        &View::new(&job.scene, &job.culling_camera.unwrap_or(*camera), &culling)?,
    )?;
    if is_off {
        map.legend
            .summary
            .push_str(" (as if back faces were culled)");
    }
    Ok(map)
}
