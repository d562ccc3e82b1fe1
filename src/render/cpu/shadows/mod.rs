//! The shadow, occlusion and floor stages, for sixteen cells of a row at a time.
//!
//! Each file follows its namesake in `reference/shadows/` operation for operation, with nothing
//! fused: a tap that rounded to another texel would change a pixel by more than one level.

mod blur;
mod cells;
mod floor;
mod mask;
mod occlusion;
mod shadow;
mod surfaces;

use glam::IVec2;

use super::Cpu;
use crate::Result;
use crate::render::shadows::{Floor, Grid, Image, ShadowMap, ShadowStages};
use crate::render::{Buffers, Pipeline, Stats, View};
pub(super) use floor::put_floor_behind;
pub(super) use mask::Factors;
use surfaces::Surfaces;

impl ShadowStages for Cpu {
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
        self.image_of(grid.size, &floor::Distances { grid, floor })
    }

    fn surfaces(&mut self, grid: &Grid, distances: Image) -> Result<Surfaces> {
        Surfaces::of(self, grid, distances)
    }

    fn into_distances(surfaces: Surfaces) -> Image {
        surfaces.distances
    }

    fn shadow(&mut self, surfaces: &Surfaces, maps: &[(ShadowMap, &Image)]) -> Result<Image> {
        self.image_of(surfaces.grid.size, &shadow::Shadow { surfaces, maps })
    }

    fn occlusion(&mut self, surfaces: &Surfaces, radius: f32) -> Result<Image> {
        self.image_of(
            surfaces.grid.size,
            &occlusion::Occlusion { surfaces, radius },
        )
    }

    fn floor_occlusion(
        &mut self,
        surfaces: &Surfaces,
        floor: &Floor,
        maps: &[(ShadowMap, &Image)],
    ) -> Result<Image> {
        let kernel = floor::Occlusion {
            surfaces,
            floor,
            maps,
        };
        self.image_of(surfaces.grid.size, &kernel)
    }

    fn darken(
        &mut self,
        floor: &Floor,
        loss: Option<Image>,
        factors: Image,
        share: f32,
    ) -> Result<Image> {
        let kernel = floor::Darken {
            floor,
            loss,
            factors,
            share,
        };
        self.image_of(floor.grid.size, &kernel)
    }

    fn blur(&mut self, surfaces: &Surfaces, image: Image, axis: IVec2) -> Result<Image> {
        let kernel = blur::Blur {
            surfaces,
            image,
            axis,
        };
        self.image_of(surfaces.grid.size, &kernel)
    }
}
