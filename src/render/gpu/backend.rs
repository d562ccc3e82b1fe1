//! A GPU back end's frame: region after region, each again in bands if its A-buffer overflows.

use super::picture::{Page, Picture};
use super::programs::Library;
use super::recorder::Recorder;
use super::region::{Rectangle, Region};
use super::uniforms::ViewUniform;
use super::{Gpu, texture_view};
use crate::base::srgb;
use crate::render::{Buffers, Device, Pipeline, Stats, View};
use crate::{Error, Result, Scene};

/// Bands are planned to fill this share of the largest A-buffer, since fragments are not spread
/// evenly.
const PLANNED_FULLNESS: f64 = 0.7;

/// What came of drawing a region. `fullness` is the share of the largest possible A-buffer that
/// its fragments need.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Outcome {
    Drawn {
        fullness: f64,
    },
    /// A list had no room, and has grown if it could.
    Overflowed {
        fullness: f64,
    },
}

/// What differs between `compute` and `hardware`.
pub(crate) trait Stages: Send + Sized {
    const LIBRARY: Library;

    /// What is uploaded once.
    type Scene: Send;

    /// Also returns warnings about what did not fit.
    fn upload(gpu: &Gpu, scene: &Scene) -> Result<(Self::Scene, Vec<String>)>;

    /// With no memory for a frame yet.
    fn new(gpu: &Gpu) -> Self;

    /// Does the work that all regions share. Returns the most tiles that one may have.
    fn begin(&mut self, recorder: &mut Recorder, scene: &Self::Scene, view: &View) -> Result<u32>;

    /// Prepares a page of the picture, before its regions are drawn.
    fn begin_page(
        &mut self,
        recorder: &mut Recorder,
        view: &View,
        page: &wgpu::TextureView,
    ) -> Result<()>;

    fn draw(
        &mut self,
        recorder: &mut Recorder,
        scene: &Self::Scene,
        view: &View,
        region: &Region,
    ) -> Result<Outcome>;
}

/// The background as the picture's texture stores it.
pub(crate) fn background_pixel(view: &View) -> wgpu::Color {
    let [r, g, b, a] =
        srgb::encode_premultiplied(view.background).map(|byte| f64::from(byte) / 255.0);
    wgpu::Color { r, g, b, a }
}

pub(crate) struct GpuBackend<S: Stages> {
    mesh: std::sync::Arc<crate::scene::SharedMesh>,
    scene: S::Scene,
    warnings: Vec<String>,
    workspace: Workspace<S>,
    picture: Picture,
}

/// All that is used again from frame to frame, but for the picture.
struct Workspace<S> {
    stages: S,
    recorder: Recorder,
    /// How many of the largest A-buffers the last frame needed for each pixel. It only saves
    /// starting with bands that are sure to overflow.
    fullness_per_pixel: f64,
}

impl<S: Stages> GpuBackend<S> {
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        let mesh = scene
            .draw_list()
            .meshes
            .first()
            .ok_or(Error::Unavailable(
                "the GPU back ends draw one object".into(),
            ))?
            .clone();
        let (scene, warnings) = S::upload(gpu, scene)?;
        let workspace = Workspace::new(gpu);
        gpu.flush()?;
        Ok(Self {
            mesh,
            scene,
            warnings,
            workspace,
            picture: Picture::default(),
        })
    }

    /// After a failure, any buffer made for the frame may be unusable; the next one starts afresh.
    fn recover<T>(&mut self, outcome: Result<T>) -> Result<T> {
        if outcome.is_err() {
            let gpu = self.workspace.recorder.gpu.clone();
            self.picture = Picture::default();
            self.workspace = Workspace::new(&gpu);
            // Failures that followed from this one are not the next frame's.
            gpu.check().ok();
        }
        outcome
    }
}

impl<S: Stages> Workspace<S> {
    fn new(gpu: &Gpu) -> Self {
        Self {
            stages: S::new(gpu),
            recorder: Recorder::new(gpu, S::LIBRARY),
            fullness_per_pixel: 0.0,
        }
    }

    fn draw(&mut self, scene: &S::Scene, view: &View, picture: &mut Picture) -> Result<()> {
        let gpu = self.recorder.gpu.clone();
        picture.prepare(&gpu, view);
        gpu.check()?;
        self.recorder
            .bind("view", &gpu.uniform(ViewUniform::of(view)));
        let max_tiles = self.stages.begin(&mut self.recorder, scene, view)?;

        let mut fullness = 0.0;
        for page in &picture.pages {
            let largest =
                Region::largest(view, page.area.size.x, gpu.max_texture_side(), max_tiles);
            fullness += self.draw_page(scene, view, page, page.area.cut(largest))?;
        }
        let pixels = f64::from(view.settings.width) * f64::from(view.settings.height);
        self.fullness_per_pixel = fullness / pixels;
        self.recorder.finish()
    }

    /// Returns the sum of the regions' fullness.
    fn draw_page(
        &mut self,
        scene: &S::Scene,
        view: &View,
        page: &Page,
        areas: Vec<Rectangle>,
    ) -> Result<f64> {
        page.bind(&mut self.recorder);
        (self.stages).begin_page(&mut self.recorder, view, &texture_view(&page.colours))?;

        let expected = if view.blends() {
            self.fullness_per_pixel
        } else {
            0.0
        };
        let planned =
            |area: Rectangle| bands(area, expected * f64::from(area.size.element_product()));
        let mut waiting: Vec<_> = areas.into_iter().flat_map(planned).collect();
        let mut total = 0.0;
        while let Some(area) = waiting.pop() {
            let region = Region::new(view, area);
            let uniform = self.recorder.gpu.uniform(region.uniform(page.area.corner));
            self.recorder.bind("region", &uniform);
            match self.stages.draw(&mut self.recorder, scene, view, &region)? {
                Outcome::Drawn { fullness } => total += fullness,
                Outcome::Overflowed { fullness }
                    if fullness > 1.0 && area.size.max_element() == 1 =>
                {
                    return Err(Error::Unavailable(format!(
                        "pixel {},{} has more transparent layers than the GPU has room for; use \
                         the cpu back end",
                        area.corner.x, area.corner.y
                    )));
                }
                Outcome::Overflowed { fullness } => waiting.extend(bands(area, fullness)),
            }
        }
        Ok(total)
    }
}

/// The area in bands whose fragments should each fit.
fn bands(area: Rectangle, fullness: f64) -> Vec<Rectangle> {
    if fullness > 1.0 {
        area.bands((fullness / PLANNED_FULLNESS).ceil() as u32)
    } else {
        vec![area]
    }
}

impl<S: Stages> Pipeline for GpuBackend<S> {
    fn device(&self) -> Device {
        self.workspace.recorder.gpu.describe()
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn prepare(&mut self, scene: &Scene) -> Result<()> {
        let list = scene.draw_list();
        if list.instances.len() != 1 {
            return Err(Error::Unavailable(
                "the GPU back ends draw one object".into(),
            ));
        }
        if !std::sync::Arc::ptr_eq(&list.meshes[0], &self.mesh) {
            (self.scene, self.warnings) = S::upload(&self.workspace.recorder.gpu, scene)?;
            self.mesh = list.meshes[0].clone();
        }
        Ok(())
    }

    fn draw(&mut self, view: &View, _: Buffers, stats: &mut Stats) -> Result<()> {
        self.workspace.recorder.stats = std::mem::take(stats);
        let outcome = self.workspace.draw(&self.scene, view, &mut self.picture);
        *stats = std::mem::take(&mut self.workspace.recorder.stats);
        self.recover(outcome)
    }

    fn read_back(&mut self, view: &View, buffers: Buffers) -> Result<()> {
        let outcome = self
            .picture
            .read_back(&self.workspace.recorder.gpu, view, buffers);
        self.recover(outcome)
    }

    #[cfg(feature = "viewer")]
    fn texture(&self) -> Option<wgpu::Texture> {
        match self.picture.pages.as_slice() {
            [whole] => Some(whole.colours.clone()),
            _ => None,
        }
    }
}
