//! Shadows, ambient occlusion and the floor: what the back ends share of them.
//!
//! These stages run before the picture is drawn. The back end draws the scene's distances from the
//! eye, and from each light. Comparing them gives a *mask*: for each pixel, how much of each light
//! gets there. Shading then only multiplies by those factors.
//!
//! This file says which steps are taken. Each back end supplies the steps, as [`ShadowStages`].

mod floor;
mod grid;
mod maps;
pub(crate) mod sampling;
#[cfg(test)]
mod tests;
mod view;

use std::time::Instant;

use glam::{IVec2, Vec2};

use super::{Stats, View};
use crate::scene::MAX_LIGHTS;
use crate::{Result, Scene};
pub(crate) use floor::Floor;
pub(crate) use grid::{Grid, Image, NOTHING};
pub(crate) use maps::{KeptMaps, ShadowMap};
use maps::{MapCamera, Subject};

/// The longest side of a mask. A larger picture has fewer cells than pixels.
pub(crate) const MAX_MASK_SIDE: i32 = 2048;
/// How far off a surface still occludes another, as a share of the scene's radius.
const OCCLUSION_RADIUS: f64 = 0.3;

/// How much of each light reaches a point, from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LightFactors {
    pub ambient: f32,
    pub lights: [f32; MAX_LIGHTS],
}

impl LightFactors {
    pub const ONE: Self = Self {
        ambient: 1.0,
        lights: [1.0; MAX_LIGHTS],
    };
}

/// The factors of the surfaces that the eye sees.
pub(crate) struct Mask<I = Image> {
    pub grid: Grid,
    /// How far off each cell's surface is.
    pub distances: I,
    pub ambient: Option<I>,
    /// One for each light, or none at all.
    pub lights: Vec<I>,
}

/// What these stages leave for shade and resolve.
pub(crate) struct Shadows<I = Image> {
    pub mask: Option<Mask<I>>,
    /// How much of its light the floor loses, over the whole picture.
    pub floor: Option<I>,
}

impl<I> Default for Shadows<I> {
    fn default() -> Self {
        Self {
            mask: None,
            floor: None,
        }
    }
}

/// A back end's steps. `reference/shadows/` has each in its plainest form.
pub(crate) trait ShadowStages {
    /// A number for each cell of a grid.
    type Image;
    /// A point and a normal for each cell.
    type Surfaces;

    /// Rasterizes a view that was made for it.
    async fn distances(&mut self, view: &View<'_>) -> Result<Self::Image>;
    fn floor_distances(&mut self, grid: &Grid, floor: &Floor) -> Result<Self::Image>;
    fn surfaces(&mut self, grid: &Grid, distances: Self::Image) -> Result<Self::Surfaces>;
    fn into_distances(surfaces: Self::Surfaces) -> Self::Image;

    /// The factors of the one light that these maps belong to.
    fn shadow(
        &mut self,
        surfaces: &Self::Surfaces,
        maps: &[(ShadowMap, &Self::Image)],
    ) -> Result<Self::Image>;
    /// The factors of ambient light, which surfaces within `radius` occlude.
    fn occlusion(&mut self, surfaces: &Self::Surfaces, radius: f32) -> Result<Self::Image>;
    /// The same for the floor, from maps of the scene from above and from below.
    fn floor_occlusion(
        &mut self,
        surfaces: &Self::Surfaces,
        floor: &Floor,
        maps: &[(ShadowMap, &Self::Image)],
    ) -> Result<Self::Image>;
    /// Adds what the floor loses of a light, which has this `share` of all, to its `loss` so far.
    fn darken(
        &mut self,
        floor: &Floor,
        loss: Option<Self::Image>,
        factors: Self::Image,
        share: f32,
    ) -> Result<Self::Image>;
    /// Along one axis, and only within a surface.
    fn blur(
        &mut self,
        surfaces: &Self::Surfaces,
        image: Self::Image,
        axis: IVec2,
    ) -> Result<Self::Image>;

    /// Waits for the steps so far.
    async fn finish(&mut self) -> Result<()> {
        Ok(())
    }
}

/// Runs the stages that the view asks for. `kept` holds the last frame's maps.
pub(crate) async fn draw<S: ShadowStages>(
    stages: &mut S,
    kept: &mut KeptMaps<S::Image>,
    scene: &Scene,
    view: &View<'_>,
    stats: &mut Stats,
) -> Result<Shadows<S::Image>> {
    if !view.has_mask() && !view.has_floor() {
        *kept = KeptMaps::default();
        return Ok(Shadows::default());
    }
    let subject = Subject::of(scene, view);
    let floor = view.has_floor().then(|| Floor::under(&subject));
    let has_shadow = |light: usize| {
        view.has_shadows()
            || floor
                .as_ref()
                .is_some_and(|floor| floor.shares[light] > 0.0)
    };
    let cameras: Vec<_> = (0..view.lights.len())
        .map(|light| match has_shadow(light) {
            true => subject.cameras_for(light),
            false => Vec::new(),
        })
        .collect();
    let floor_cameras = floor.iter().flat_map(|floor| &floor.cameras);
    kept.keep_only(scene, cameras.iter().flatten().chain(floor_cameras));

    let mut steps = Steps {
        stages,
        kept,
        subject: &subject,
        stats,
        lap_start: Instant::now(),
    };
    let mut shadows = Shadows::default();
    if view.has_mask() {
        shadows.mask = Some(steps.mask(&cameras).await?);
    }
    if let Some(floor) = &floor {
        shadows.floor = Some(steps.floor(floor, &cameras).await?);
    }
    Ok(shadows)
}

struct Steps<'a, S: ShadowStages> {
    stages: &'a mut S,
    kept: &'a mut KeptMaps<S::Image>,
    subject: &'a Subject<'a>,
    stats: &'a mut Stats,
    lap_start: Instant,
}

impl<S: ShadowStages> Steps<'_, S> {
    async fn mask(&mut self, cameras: &[Vec<MapCamera>]) -> Result<Mask<S::Image>> {
        let view = self.subject.view;
        let grid = Grid::of(view, MAX_MASK_SIDE);
        let settings = self.subject.settings(grid.size);
        let from_eye = view.for_distances(&settings, view.blends());
        let distances = self.stages.distances(&from_eye).await?;
        let surfaces = self.stages.surfaces(&grid, distances)?;

        let (mut lights, mut ambient) = (Vec::new(), None);
        if view.has_shadows() {
            for cameras in cameras {
                let maps = self.kept.maps(self.stages, self.subject, cameras).await?;
                let factors = self.stages.shadow(&surfaces, &maps)?;
                lights.push(self.blur(&surfaces, factors)?);
            }
            self.lap("shadow").await?;
        }
        if view.settings.occlusion {
            let radius = OCCLUSION_RADIUS * self.subject.radius / view.unit;
            let factors = self.stages.occlusion(&surfaces, radius as f32)?;
            ambient = Some(self.blur(&surfaces, factors)?);
            self.lap("occlusion").await?;
        }
        Ok(Mask {
            grid,
            distances: S::into_distances(surfaces),
            ambient,
            lights,
        })
    }

    async fn floor(&mut self, floor: &Floor, cameras: &[Vec<MapCamera>]) -> Result<S::Image> {
        let distances = self.stages.floor_distances(&floor.grid, floor)?;
        let surfaces = self.stages.surfaces(&floor.grid, distances)?;

        let maps = self
            .kept
            .maps(self.stages, self.subject, &floor.cameras)
            .await?;
        let factors = self.stages.floor_occlusion(&surfaces, floor, &maps)?;
        // Its taps lie far apart, so it is blurred once more than the rest.
        let factors = self.blur(&surfaces, factors)?;
        let mut loss = (self.stages).darken(floor, None, factors, floor.ambient_share)?;
        for (cameras, &share) in cameras.iter().zip(&floor.shares) {
            if share > 0.0 {
                let maps = self.kept.maps(self.stages, self.subject, cameras).await?;
                let factors = self.stages.shadow(&surfaces, &maps)?;
                loss = self.stages.darken(floor, Some(loss), factors, share)?;
            }
        }
        let loss = self.blur(&surfaces, loss)?;
        self.lap("floor").await?;
        Ok(loss)
    }

    fn blur(&mut self, surfaces: &S::Surfaces, image: S::Image) -> Result<S::Image> {
        let across = self.stages.blur(surfaces, image, IVec2::X)?;
        self.stages.blur(surfaces, across, IVec2::Y)
    }

    /// Charges the time since the last lap to a stage.
    async fn lap(&mut self, stage: &'static str) -> Result<()> {
        self.stages.finish().await?;
        let start = std::mem::replace(&mut self.lap_start, Instant::now());
        self.stats.add(stage, start.elapsed());
        Ok(())
    }
}

/// How many cells of an image that covers the picture there are to a raster pixel.
pub(crate) fn cells_per_pixel(view: &View, size: IVec2) -> Vec2 {
    size.as_vec2() / view.raster_size.as_vec2()
}

/// Each light's part of their brightness. Gouraud and flat shading have added the lights up before
/// the raster stage, so they take the mean of the factors, with these weights.
pub(crate) fn light_weights(view: &View) -> [f32; MAX_LIGHTS] {
    let brightness = |k: usize| {
        view.lights
            .get(k)
            .map_or(0.0, |l| l.intensity.element_sum())
    };
    let total: f32 = (0..MAX_LIGHTS).map(brightness).sum();
    std::array::from_fn(|k| brightness(k) / total.max(f32::MIN_POSITIVE))
}
