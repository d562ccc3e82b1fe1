//! The shadow, occlusion and floor stages. `render::shadows` says in what order they run.

mod blur;
mod floor;
mod mask;
mod occlusion;
mod shadow;
mod surfaces;

use glam::IVec2;

use super::Reference;
use crate::Result;
use crate::render::shadows::{Floor, Grid, Image, ShadowMap, ShadowStages};
use crate::render::{Buffers, Pipeline, Stats, View};
pub(crate) use floor::{floor_loss, put_floor_behind};
use surfaces::Surfaces;

impl ShadowStages for Reference {
    type Image = Image;
    type Surfaces = Surfaces;

    async fn distances(&mut self, view: &View<'_>) -> Result<Image> {
        let mut image = Image::filled(view.raster_size.as_ivec2(), 0.0)?;
        let buffers = Buffers {
            depths: &mut image.values,
            ..Buffers::default()
        };
        self.draw(view, buffers, &mut Stats::default())?;
        Ok(image)
    }

    fn floor_distances(&mut self, grid: &Grid, floor: &Floor) -> Result<Image> {
        Image::from_fn(grid.size, |cell| floor::distance(grid, floor, cell))
    }

    fn surfaces(&mut self, grid: &Grid, distances: Image) -> Result<Surfaces> {
        Surfaces::of(grid, distances)
    }

    fn into_distances(surfaces: Surfaces) -> Image {
        surfaces.distances
    }

    fn shadow(&mut self, surfaces: &Surfaces, maps: &[(ShadowMap, &Image)]) -> Result<Image> {
        surfaces.factors(|receiver| shadow::factor(receiver, maps))
    }

    fn occlusion(&mut self, surfaces: &Surfaces, radius: f32) -> Result<Image> {
        surfaces.factors(|receiver| occlusion::factor(surfaces, receiver, radius))
    }

    fn floor_occlusion(
        &mut self,
        surfaces: &Surfaces,
        floor: &Floor,
        maps: &[(ShadowMap, &Image)],
    ) -> Result<Image> {
        surfaces.factors(|receiver| floor::ambient_factor(floor, receiver, maps))
    }

    fn darken(
        &mut self,
        floor: &Floor,
        loss: Option<Image>,
        factors: Image,
        share: f32,
    ) -> Result<Image> {
        Image::from_fn(factors.size, |cell| {
            let so_far = loss.as_ref().map_or(0.0, |loss| loss.at(cell));
            so_far + (1.0 - factors.at(cell)) * share * floor::fade(floor, cell)
        })
    }

    fn blur(&mut self, surfaces: &Surfaces, image: Image, axis: IVec2) -> Result<Image> {
        Image::from_fn(image.size, |cell| blur::mean(surfaces, &image, cell, axis))
    }
}
