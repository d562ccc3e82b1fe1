//! The drawing thread's work: pictures, views of the stages, screenshots and timings.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::picture::{Copier, Picture, image_of};
use super::{SameScene, SharedGpu, framed};
use crate::base::picture_file;
use crate::base::text::thousands;
use crate::measure::difference::{self, Difference, TOLERANCE};
use crate::measure::explain::maps::{self, Legend, Map};
use crate::measure::shortfalls::Shortfalls;
use crate::measure::timing::{self, Timing};
use crate::render::{View, cpu::TILE, painter};
use crate::shot::Shot;
use crate::viewer::state::Mode;
use crate::{
    Backend, Camera, Cull, Frame, Renderer, RendererOptions, Result, Scene, Settings, Stats,
};

/// How long the benchmark gives each back end.
const BENCHMARK: Duration = Duration::from_secs(1);

/// Everything that decides what the picture area shows.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Job {
    pub scene: SameScene,
    /// As many as the mode has sides, with one camera and one size.
    pub shots: Vec<Shot>,
    pub mode: Mode,
    pub culling_camera: Option<Camera>,
    /// Whether the background is left transparent, for the window to draw a ground behind.
    pub clears_background: bool,
}

impl Job {
    pub fn settings(&self) -> &Settings {
        &self.shots[0].settings
    }

    pub fn size(&self) -> [u32; 2] {
        [self.settings().width, self.settings().height]
    }

    /// The same with fewer pixels.
    pub fn reduced(mut self, divisor: u32) -> Self {
        let [width, height] = self.size().map(|side| side.div_ceil(divisor));
        (self.shots.iter_mut()).for_each(|shot| shot.resize([width.max(2), height]));
        self
    }

    /// Framing visits every vertex, so it is done once, outside the frames' times.
    fn framed(&self) -> Result<Self> {
        let camera = framed(&self.scene, &self.shots[0])?;
        let mut job = self.clone();
        job.shots.iter_mut().for_each(|shot| shot.camera = camera);
        Ok(job)
    }
}

/// What one frame on one back end cost.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub backend: Backend,
    pub device: String,
    pub is_on_software_adapter: bool,
    pub stats: Stats,
    /// What the back end gave up to fit the model on its device.
    pub warnings: Vec<String>,
}

/// The times of many frames, and a sample that says what they were drawn on.
pub(crate) type Benchmarked = (Sample, Timing);

pub(crate) struct Drawn {
    /// The job's camera, framed.
    pub camera: Camera,
    pub pictures: Vec<Picture>,
    /// One for each shot.
    pub samples: Vec<Sample>,
    pub legend: Option<Legend>,
    /// How many polygons the painter has to paint, when its order is replayed.
    pub polygons: Option<usize>,
}

pub(crate) struct Renderers {
    gpu: Option<SharedGpu>,
    copier: Option<Copier>,
    /// The renderers, and what they were made for.
    by_backend: HashMap<Backend, Renderer>,
    prepared: Option<(SameScene, RendererOptions)>,
    /// The last count of the painter's polygons, and the shot that it was made for.
    counted: Option<(Shot, usize)>,
}

impl Renderers {
    /// Without a device to share, the GPU back ends open their own.
    pub fn new(gpu: Option<SharedGpu>) -> Self {
        Self {
            gpu,
            copier: None,
            by_backend: HashMap::new(),
            prepared: None,
            counted: None,
        }
    }

    pub fn draw(&mut self, job: &Job) -> Result<Drawn> {
        let job = &job.framed()?;
        let mut drawn = Drawn {
            camera: job.shots[0].camera,
            pictures: Vec::new(),
            samples: Vec::new(),
            legend: None,
            polygons: None,
        };
        if job.mode.is_false_colour() {
            let map = self.map(job, &mut drawn.samples)?;
            let image = image_of(job.size(), &map.pixels, None);
            (drawn.pictures, drawn.legend) = (vec![Picture::Pixels(image)], Some(map.legend));
            return Ok(drawn);
        }
        for shot in &job.shots {
            let (picture, sample) = self.picture(job, shot)?;
            drawn.pictures.push(picture);
            drawn.samples.push(sample);
        }
        if job.mode == Mode::PainterOrder {
            drawn.polygons = Some(self.count_polygons(job)?);
        }
        Ok(drawn)
    }

    /// Writes what the job shows as a picture file; `divider` is as in the window.
    pub fn screenshot(&mut self, job: &Job, divider: f32, path: &Path) -> Result<()> {
        let (job, [width, height]) = (&job.framed()?, job.size());
        if job.mode.is_false_colour() {
            let map = self.map(job, &mut Vec::new())?;
            return picture_file::save(path, width, height, &map.pixels);
        }
        let frames = self.frames(job, &mut Vec::new())?;
        let [a, b] = &frames[..] else {
            return frames[0].save(path);
        };
        let cut = ((divider * width as f32).round() as usize).min(width as usize);
        let (end, start) = match job.mode {
            Mode::Divider => (cut, cut),
            _ => (width as usize, 0),
        };
        let [a, b] = [a, b].map(|frame| frame.pixels().chunks(width as usize));
        let rows = a.zip(b).flat_map(|(a, b)| [&a[..end], &b[start..]]);
        let pixels: Vec<[u8; 4]> = rows.flatten().copied().collect();
        picture_file::save(path, pixels.len() as u32 / height, height, &pixels)
    }

    /// Draws one frame, only to time it.
    pub fn time(&mut self, scene: &SameScene, shot: &Shot) -> Result<Sample> {
        let camera = framed(scene, shot)?;
        let is_new = !self.by_backend.contains_key(&shot.backend);
        self.with_renderer(scene, shot, |renderer| {
            // A first frame also compiles shaders and sizes buffers.
            if is_new {
                renderer.draw(&camera, &shot.settings)?;
            }
            let stats = renderer.draw(&camera, &shot.settings)?.clone();
            Ok(sample(renderer, stats))
        })
    }

    pub fn benchmark(&mut self, scene: &SameScene, shot: &Shot) -> Result<Benchmarked> {
        self.with_renderer(scene, shot, |renderer| {
            let (camera, settings) = (&shot.camera, &shot.settings);
            let timing = timing::time_view(renderer, scene, camera, settings, BENCHMARK)?;
            Ok((sample(renderer, Stats::default()), timing))
        })
    }

    fn with_renderer<T>(
        &mut self,
        scene: &SameScene,
        shot: &Shot,
        work: impl FnOnce(&mut Renderer) -> Result<T>,
    ) -> Result<T> {
        let wanted = (scene.clone(), shot.options.clone());
        if self.prepared.as_ref() != Some(&wanted) {
            // Through an animation the meshes stay, and so do the renderers. With another model,
            // those that are not in use would only keep the old one in memory.
            let first_mesh = |scene: &Scene| scene.draw_list().meshes.first().map(Arc::as_ptr);
            let is_kept = (self.prepared.as_ref()).is_some_and(|(old, options)| {
                *options == shot.options && first_mesh(old) == first_mesh(scene)
            });
            self.by_backend.retain(|_, _| is_kept);
            (self.prepared, self.counted) = (Some(wanted), None);
        }
        let shared = self.gpu.as_ref().filter(|_| shot.backend.needs_adapter());
        let _guard = shared.map(SharedGpu::lock);
        let renderer = match self.by_backend.entry(shot.backend) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(match shared {
                Some(shared) => Renderer::on_gpu(shot.backend, scene, &shot.options, &shared.gpu)?,
                None => shot.renderer(scene)?,
            }),
        };
        renderer.set_scene(scene)?;
        work(renderer)
    }

    fn picture(&mut self, job: &Job, shot: &Shot) -> Result<(Picture, Sample)> {
        let cleared = shot.settings.background.filter(|_| job.clears_background);
        let pixels = |frame: &Frame| Picture::Pixels(image_of(job.size(), frame.pixels(), cleared));
        let (shared, mut copier) = (self.gpu.clone(), self.copier.take());
        let outcome = self.with_renderer(&job.scene, shot, |renderer| {
            if shot.stereo.is_some() {
                let frame = shot.render(renderer, &job.scene)?.into_owned();
                return Ok((pixels(&frame), sample(renderer, frame.stats)));
            }
            let stats = renderer.draw(&shot.camera, &shot.settings)?.clone();
            let picture = match (renderer.texture(), &shared) {
                (Some(texture), Some(SharedGpu { gpu, .. })) => {
                    let copier = copier.get_or_insert_with(|| Copier::new(gpu));
                    Picture::Texture(copier.copy(gpu, &texture, cleared)?)
                }
                _ => pixels(renderer.read_back(&shot.camera, &shot.settings)?),
            };
            Ok((picture, sample(renderer, stats)))
        });
        self.copier = copier;
        outcome
    }

    /// Each shot's frame, in memory.
    fn frames(&mut self, job: &Job, samples: &mut Vec<Sample>) -> Result<Vec<Frame>> {
        let frame = |shot: &Shot| {
            let mut shot = shot.clone();
            shot.settings.depth_and_numbers = job.mode == Mode::Depth;
            self.with_renderer(&job.scene, &shot, |renderer| {
                let frame = shot.render(renderer, &job.scene)?.into_owned();
                samples.push(sample(renderer, frame.stats.clone()));
                Ok(frame)
            })
        };
        job.shots.iter().map(frame).collect()
    }

    fn map(&mut self, job: &Job, samples: &mut Vec<Sample>) -> Result<Map> {
        if matches!(job.mode, Mode::Depth | Mode::Difference) {
            return Ok(match &self.frames(job, samples)?[..] {
                [a, b] => difference_map(a.pixels(), b.pixels()),
                frames => maps::depth(&frames[0].depths),
            });
        }
        let (start, shot) = (Instant::now(), &job.shots[0]);
        let view = View::new(&job.scene, &shot.camera, &shot.settings)?;
        let map = match job.mode {
            Mode::Overdraw => maps::overdraw(&view)?,
            Mode::ListLength => maps::list_length(&view)?,
            Mode::TileLoad => maps::tile_load(&view, TILE)?,
            _ => culled_faces(job)?,
        };
        let stats = Stats {
            total: start.elapsed(),
            ..Stats::default()
        };
        let reference = |renderer: &mut Renderer| Ok(sample(renderer, stats));
        samples.push(self.with_renderer(&job.scene, shot, reference)?);
        Ok(map)
    }

    fn count_polygons(&mut self, job: &Job) -> Result<usize> {
        let mut shot = job.shots[0].clone();
        shot.settings.paint_limit = None;
        if let Some((_, count)) = self.counted.as_ref().filter(|(other, _)| *other == shot) {
            return Ok(*count);
        }
        let view = View::new(&job.scene, &shot.camera, &shot.settings)?;
        let count = painter::order(&view, &mut Stats::default())?.len();
        self.counted = Some((shot, count));
        Ok(count)
    }
}

fn sample(renderer: &Renderer, stats: Stats) -> Sample {
    Sample {
        backend: renderer.backend(),
        device: renderer.device(),
        is_on_software_adapter: renderer.is_on_software_adapter(),
        warnings: Shortfalls::of(renderer, [&stats]).warnings(),
        stats,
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

fn difference_map(a: &[[u8; 4]], b: &[[u8; 4]]) -> Map {
    let found = Difference::between(a, b, TOLERANCE);
    let key = |levels: u8, text: String| {
        let [r, g, b, _] = difference::mark(levels);
        ([r, g, b], text)
    };
    let (least, far) = (TOLERANCE + 1, difference::FAR);
    Map {
        pixels: difference::map(a, b, TOLERANCE),
        legend: Legend {
            summary: format!(
                "{} pixels ({:.3}%) differ by more than {TOLERANCE} of 255; the most is {}",
                thousands(found.differing),
                found.percent(),
                found.largest
            ),
            keys: vec![
                key(least, format!("by {least}")),
                key(far, format!("by {far} or more")),
            ],
        },
    }
}
