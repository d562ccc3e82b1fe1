//! Reading the mask, for the shade stage.
//!
//! The mask has one surface for each cell, but anti-aliasing and glass shade others too. So each
//! takes the factors of the cells nearby whose distances are most like its own.

use glam::IVec2;

use crate::render::View;
use crate::render::reference::surface::Surface;
use crate::render::shadows::sampling::MASK_TOLERANCE;
use crate::render::shadows::{Image, LightFactors, Mask, cells_per_pixel};

impl Surface<'_> {
    pub fn light_factors(&self) -> LightFactors {
        let read = |mask| factors_at(self.view, mask, self.pixel, self.distance());
        (self.view.shadows.mask.as_ref()).map_or(LightFactors::ONE, read)
    }
}

/// The factors of a surface that is at this distance in a raster pixel.
fn factors_at(view: &View, mask: &Mask, pixel: IVec2, distance: f32) -> LightFactors {
    let position = (pixel.as_vec2() + 0.5) * cells_per_pixel(view, mask.grid.size);
    let likeness = |cells: f32| (1.0 + cells * cells).powi(-2);
    let taps: [(IVec2, f32); 9] = std::array::from_fn(|k| {
        let cell = position.as_ivec2() + IVec2::new(k as i32 % 3, k as i32 / 3) - 1;
        let tent = (1.5 - (cell.as_vec2() + 0.5 - position).abs()).element_product();
        let apart = (mask.distances.at(cell) - distance) / mask.grid.cell_width(distance);
        (cell, tent * tent * likeness(apart.abs().min(1e4)))
    });

    // A faint tap of full light decides where no cell is alike.
    let faint = 8.0 * likeness(MASK_TOLERANCE);
    let total = faint + taps.iter().map(|(_, weight)| weight).sum::<f32>();
    let mean = |factors: Option<&Image>| {
        factors.map_or(1.0, |factors| {
            let weighted = taps.iter().map(|&(cell, weight)| factors.at(cell) * weight);
            (faint + weighted.sum::<f32>()) / total
        })
    };
    LightFactors {
        ambient: mean(mask.ambient.as_ref()),
        lights: std::array::from_fn(|light| mean(mask.lights.get(light))),
    }
}
