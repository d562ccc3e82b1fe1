//! A renderer for each back end, and the choice of a device for each GPU frame.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, VecDeque};
use std::time::Duration;

use super::{ModelLabel, SameScene, Sample, SharedGpu};
use crate::measure::shortfalls::Shortfalls;
use crate::render::gpu::Gpu;
use crate::shot::Shot;
use crate::{Backend, Error, Light, Renderer, RendererOptions, Result, Settings, Stats};

/// How many shader variants a renderer is remembered to have used.
const REMEMBERED_VARIANTS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Device {
    /// The drawing thread's own, whose pictures must be read back.
    Own,
    /// The window's, which shows a picture from where it was drawn.
    Window,
}

#[derive(Default)]
pub(super) struct Backends {
    pub window: Option<SharedGpu>,
    own_gpu: Option<Gpu>,
    /// Each renderer, with the shader variants that it has used.
    renderers: HashMap<(Backend, Device), (Renderer, VecDeque<Settings>)>,
    /// What they were made for. They last while objects move, hide or change shape.
    made_for: Option<(ModelLabel, RendererOptions)>,
    /// Each back end's last frame that needed no setting up.
    last_frames: HashMap<Backend, LastFrame>,
    /// Whether the window's device has failed to draw this model, as when it has no room for it.
    has_window_failed: bool,
}

struct LastFrame {
    variant: Option<Settings>,
    pixels: f64,
    time: Duration,
}

impl Backends {
    pub fn new(window: Option<SharedGpu>) -> Self {
        Self {
            window,
            ..Self::default()
        }
    }

    /// The window's device, if the last frame says that this one will be quick.
    pub fn device_for(&self, scene: &SameScene, shot: &Shot) -> Device {
        let is_same_model =
            (self.made_for.as_ref()).is_some_and(|(model, _)| *model == scene.model);
        let is_quick = |(window, last): (&SharedGpu, &LastFrame)| {
            let growth = (pixel_count(shot) / last.pixels).max(1.0);
            last.variant == shader_variant(shot)
                && last.time.mul_f64(growth) <= window.longest_frame
        };
        let known = self
            .window
            .as_ref()
            .zip(self.last_frames.get(&shot.backend));
        match shot.backend.needs_adapter() && is_same_model && !self.has_window_failed {
            true if known.is_some_and(is_quick) => Device::Window,
            _ => Device::Own,
        }
    }

    /// Lets `work` draw with the shot's renderer, and makes a sample of the stats that it returns.
    pub fn run<T>(
        &mut self,
        scene: &SameScene,
        shot: &Shot,
        device: Device,
        work: impl FnOnce(&mut Renderer) -> Result<(T, Stats)>,
    ) -> Result<(T, Sample)> {
        let wanted = Some((scene.model.clone(), shot.options.clone()));
        if self.made_for != wanted {
            // Those that are not in use would only keep the old model in memory.
            self.renderers.clear();
            self.last_frames.clear();
            (self.made_for, self.has_window_failed) = (wanted, false);
        }
        let outcome = self.try_run(scene, shot, device, work);
        if outcome.is_err() && device == Device::Window {
            self.has_window_failed = true;
            self.renderers.retain(|&(_, used), _| used != device);
        } else if let Err(Error::Device(_)) = outcome {
            // The device may be lost, so the next GPU frame opens another.
            self.renderers
                .retain(|(backend, _), _| !backend.needs_adapter());
            self.own_gpu = None;
        }
        outcome
    }

    fn try_run<T>(
        &mut self,
        scene: &SameScene,
        shot: &Shot,
        device: Device,
        work: impl FnOnce(&mut Renderer) -> Result<(T, Stats)>,
    ) -> Result<(T, Sample)> {
        let shared = self.window.as_ref().filter(|_| device == Device::Window);
        let _guard = shared.map(SharedGpu::lock);
        let (renderer, variants) = match self.renderers.entry((shot.backend, device)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                if shot.backend.needs_adapter() && self.own_gpu.is_none() {
                    self.own_gpu = Some(Gpu::open(shot.options.adapter.as_deref())?);
                }
                let renderer = match shared.map(|shared| &shared.gpu).or(self.own_gpu.as_ref()) {
                    Some(gpu) => Renderer::on_gpu(shot.backend, scene, &shot.options, gpu),
                    None => shot.renderer(scene),
                };
                entry.insert((renderer?, VecDeque::new()))
            }
        };
        renderer.set_scene(scene)?;
        // A software adapter paints the window with the cores that every back end uses.
        let rival = (self.window.as_ref())
            .filter(|window| shared.is_some() || window.gpu.describe().is_software_adapter)
            .map(|window| (window, window.paint_count()));
        let (output, stats) = work(renderer)?;

        let variant = shader_variant(shot);
        let new_variant = variant
            .clone()
            .filter(|variant| !variants.contains(variant));
        let sample = Sample {
            backend: shot.backend,
            device: renderer.device(),
            is_on_software_adapter: renderer.is_on_software_adapter(),
            is_first: new_variant.is_some(),
            overlaps_painting: rival.is_some_and(|(window, count)| window.has_painted_since(count)),
            warnings: Shortfalls::of(renderer, [&stats]).warnings(),
            stats,
        };
        if let Some(variant) = new_variant {
            variants.push_front(variant);
            variants.truncate(REMEMBERED_VARIANTS);
        } else {
            let (pixels, time) = (pixel_count(shot), sample.stats.total);
            (self.last_frames).insert(
                shot.backend,
                LastFrame {
                    variant,
                    pixels,
                    time,
                },
            );
        }
        Ok((output, sample))
    }
}

fn pixel_count(shot: &Shot) -> f64 {
    f64::from(shot.settings.width) * f64::from(shot.settings.height)
}

/// The settings, less those that never need another shader. `cpu` has only one first frame, which
/// sizes its buffers, and `reference` has none.
fn shader_variant(shot: &Shot) -> Option<Settings> {
    let usual = Settings::default();
    match shot.backend {
        Backend::Reference => None,
        Backend::Cpu => Some(usual),
        Backend::Compute | Backend::Hardware => Some(Settings {
            width: usual.width,
            height: usual.height,
            ambient: usual.ambient,
            background: shot.settings.background.and(usual.background),
            lights: vec![Light::default(); shot.settings.lights.len()],
            transform: usual.transform,
            paint_limit: None,
            ..shot.settings.clone()
        }),
    }
}
