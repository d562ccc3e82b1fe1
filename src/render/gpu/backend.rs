//! A GPU back end's frame: region after region, each again in bands if its A-buffer overflows.

use super::Gpu;
use super::batch::Batches;
use super::environment::EnvironmentTable;
use super::picture::{Page, Picture};
use super::pool::Storage;
use super::programs::Library;
use super::recorder::Recorder;
use super::region::{Rectangle, Region};
use super::scene::{GpuScene, Materials};
use super::shadows::{GpuMask, GpuShadows, Rasterizer};
use super::uniforms::ViewUniform;
use crate::base::srgb;
use crate::render::shadows::{self, KeptMaps, Shadows};
use crate::render::{Buffers, Device, Pipeline, Stats, View, Waiter, Work};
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

impl Outcome {
    /// The same, unless another list has overflowed.
    pub fn unless(self, has_overflowed: bool) -> Self {
        match self {
            Self::Drawn { fullness } if has_overflowed => Self::Overflowed { fullness },
            other => other,
        }
    }
}

/// What differs between `compute` and `hardware`.
pub(crate) trait Stages: Send + Sized {
    const LIBRARY: Library;
    const VERTEX_STORAGE: Storage;

    type Materials: Materials;

    /// With no memory for a frame yet.
    fn new(gpu: &Gpu) -> Self;

    /// Does the work that all regions share. Returns the most tiles that one may have.
    fn begin(
        &mut self,
        recorder: &mut Recorder,
        materials: &Self::Materials,
        view: &View,
        batches: &Batches,
    ) -> Result<u32>;

    /// Prepares a page of the picture, before its regions are drawn. A pass for data alone has none.
    fn begin_page(
        &mut self,
        recorder: &mut Recorder,
        view: &View,
        page: Option<&wgpu::TextureView>,
    ) -> Result<()>;

    /// Records the passes that write the region's colours, and leaves its Z-buffer bound for the
    /// data outputs.
    fn draw(
        &mut self,
        recorder: &mut Recorder,
        view: &View,
        batches: &Batches,
        region: &Region,
    ) -> Result<()>;

    /// Once those passes have run: did every list have room?
    fn outcome(&mut self, recorder: &mut Recorder) -> Result<Outcome>;
}

/// The background as the picture's texture stores it.
pub(crate) fn background_pixel(view: &View) -> wgpu::Color {
    let [r, g, b, a] =
        srgb::encode_premultiplied(view.background).map(|byte| f64::from(byte) / 255.0);
    wgpu::Color { r, g, b, a }
}

pub(crate) struct GpuBackend<S: Stages> {
    scene: Scene,
    /// `None` before the first scene, and after an upload has failed.
    uploaded: Option<GpuScene<S::Materials>>,
    workspace: Workspace<S>,
    picture: Picture,
    maps: KeptMaps<wgpu::TextureView>,
}

/// All that is used again from frame to frame, but for the picture.
struct Workspace<S> {
    stages: S,
    recorder: Recorder,
    environment: EnvironmentTable,
    /// How many of the largest A-buffers the last frame needed for each pixel. It only saves
    /// starting with bands that are sure to overflow.
    fullness_per_pixel: f64,
    /// For the next pass with colours.
    mask: Option<GpuMask>,
}

impl<S: Stages> GpuBackend<S> {
    /// Nothing is uploaded until the scene is prepared or drawn.
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        let workspace = Workspace::new(gpu);
        gpu.check()?;
        Ok(Self {
            scene: scene.clone(),
            uploaded: None,
            workspace,
            picture: Picture::default(),
            maps: KeptMaps::default(),
        })
    }

    #[cfg(test)]
    pub(super) fn recorder(&mut self) -> &mut Recorder {
        &mut self.workspace.recorder
    }

    /// Takes what is on the GPU, and brings it up to date with the scene.
    fn upload(&mut self, scene: &Scene) -> Result<GpuScene<S::Materials>> {
        let gpu = &self.workspace.recorder.gpu;
        let mut uploaded =
            (self.uploaded.take()).unwrap_or_else(|| GpuScene::empty(gpu, S::VERTEX_STORAGE));
        if uploaded.update(gpu, scene)? {
            self.workspace.recorder.release();
        }
        Ok(uploaded)
    }

    /// If a new scene did not fit, the old one is still to be drawn.
    fn take_uploaded(&mut self) -> Result<GpuScene<S::Materials>> {
        match self.uploaded.take() {
            Some(uploaded) => Ok(uploaded),
            None => self.upload(&self.scene.clone()),
        }
    }

    async fn draw_mask(
        &mut self,
        scene: &Scene,
        view: &View<'_>,
        stats: &mut Stats,
    ) -> Result<Option<GpuMask>> {
        let (gpu, mut maps) = (
            self.workspace.recorder.gpu.clone(),
            std::mem::take(&mut self.maps),
        );
        let mut stages = GpuShadows::new(&gpu, &mut *self);
        let results = shadows::draw(&mut stages, &mut maps, scene, view, stats).await?;
        let mask = stages.pack(view, results).await?;
        self.maps = maps;
        Ok(mask)
    }

    /// After a failure, any buffer made for the frame may be unusable; the next one starts afresh.
    fn recover<T>(&mut self, outcome: Result<T>) -> Result<T> {
        if outcome.is_err() {
            let gpu = self.workspace.recorder.gpu.clone();
            (self.picture, self.maps) = Default::default();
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
            environment: EnvironmentTable::default(),
            fullness_per_pixel: 0.0,
            mask: None,
        }
    }

    async fn draw(
        &mut self,
        scene: &GpuScene<S::Materials>,
        view: &View<'_>,
        picture: &mut Picture,
    ) -> Result<()> {
        let gpu = self.recorder.gpu.clone();
        self.recorder.begin_frame();
        picture.prepare(&gpu, view);
        if let Some(mask) = &self.mask {
            mask.bind(&mut self.recorder);
        }
        let batches = Batches::of(&mut self.recorder, &scene.meshes, view)?;
        gpu.check()?;
        self.recorder
            .bind_uniform("view", ViewUniform::of(&gpu, view));
        self.environment.bind(&mut self.recorder, view);
        let max_tiles = self
            .stages
            .begin(&mut self.recorder, &scene.materials, view, &batches)?;

        let mut fullness = 0.0;
        for page in &picture.pages {
            let largest =
                Region::largest(view, page.area.size.x, gpu.max_texture_side(), max_tiles);
            fullness += self
                .draw_page(view, &batches, page, page.area.cut(largest))
                .await?;
        }
        if view.blends() {
            let pixels = f64::from(view.settings.width) * f64::from(view.settings.height);
            self.fullness_per_pixel = fullness / pixels;
        }
        Ok(())
    }

    /// Returns the sum of the regions' fullness.
    async fn draw_page(
        &mut self,
        view: &View<'_>,
        batches: &Batches<'_>,
        page: &Page,
        areas: Vec<Rectangle>,
    ) -> Result<f64> {
        let colours = page.colours().filter(|_| view.outputs.colour);
        if let Some(colours) = colours {
            self.recorder.bind("picture", colours);
        }
        self.stages.begin_page(&mut self.recorder, view, colours)?;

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
            self.recorder
                .bind_uniform("region", region.uniform(page.area.corner));
            (self.stages).draw(&mut self.recorder, view, batches, &region)?;
            page.write_data(&mut self.recorder, view, batches, &region)?;
            self.recorder.finish().await?;
            match self.stages.outcome(&mut self.recorder)? {
                Outcome::Drawn { fullness } => {
                    view.report_progress(area.size.element_product().into());
                    total += fullness;
                }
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

impl<S: Stages> Rasterizer for &mut GpuBackend<S> {
    async fn distances(&mut self, view: &View<'_>) -> Result<wgpu::TextureView> {
        let (uploaded, mut picture) = (self.take_uploaded()?, Picture::default());
        let uploaded = self.uploaded.insert(uploaded);
        self.workspace.draw(uploaded, view, &mut picture).await?;
        let depths = picture.pages.first().and_then(Page::depths).cloned();
        depths.ok_or_else(|| Error::Device("the GPU drew no depths".into()))
    }
}

impl<S: Stages> Pipeline for GpuBackend<S> {
    fn device(&self) -> Device {
        self.workspace.recorder.gpu.describe()
    }

    fn warnings(&self) -> Vec<String> {
        (self.uploaded.as_ref()).map_or_else(Vec::new, |uploaded| uploaded.warnings.clone())
    }

    fn prepare(&mut self, scene: &Scene) -> Result<()> {
        let outcome = self.upload(scene);
        self.uploaded = Some(self.recover(outcome)?);
        self.scene = scene.clone();
        Ok(())
    }

    fn shadows<'a>(
        &'a mut self,
        scene: &'a Scene,
        view: &'a View,
        stats: &'a mut Stats,
    ) -> Work<'a, Shadows> {
        Box::pin(async move {
            self.workspace.mask = None;
            let outcome = self.draw_mask(scene, view, stats).await;
            self.workspace.mask = self.recover(outcome)?;
            Ok(Shadows::default())
        })
    }

    fn draw(&mut self, view: &View, buffers: Buffers, stats: &mut Stats) -> Result<()> {
        self.waiter().finish(self.submit(view, buffers, stats))
    }

    fn submit<'a>(&'a mut self, view: &'a View, _: Buffers<'a>, stats: &'a mut Stats) -> Work<'a> {
        Box::pin(async move {
            let uploaded = self.take_uploaded()?;
            self.workspace.recorder.stats = std::mem::take(stats);
            let uploaded = self.uploaded.insert(uploaded);
            let outcome = self.workspace.draw(uploaded, view, &mut self.picture).await;
            *stats = std::mem::take(&mut self.workspace.recorder.stats);
            self.recover(outcome)
        })
    }

    fn read_back<'a>(&'a mut self, view: &'a View, buffers: Buffers<'a>) -> Work<'a> {
        Box::pin(async move {
            let gpu = &self.workspace.recorder.gpu;
            let outcome = self.picture.read_back(gpu, view, buffers).await;
            self.recover(outcome)
        })
    }

    fn waiter(&self) -> Waiter {
        self.workspace.recorder.gpu.waiter()
    }

    #[cfg(feature = "viewer")]
    fn texture(&self) -> Option<wgpu::Texture> {
        match self.picture.pages.as_slice() {
            [whole] => Some(whole.colours()?.texture().clone()),
            _ => None,
        }
    }
}
