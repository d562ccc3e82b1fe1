//! Parts of a picture, for when it cannot be drawn all at once.

use glam::{IVec2, UVec2};

use super::variant::Variant;
use crate::render::View;

/// Blocks of four samples along one side of a tile.
pub(crate) const TILE_BLOCKS: u32 = 8;
pub(crate) const TILE_SAMPLES: u32 = 4 * TILE_BLOCKS * TILE_BLOCKS;
/// The most tiles in a region that keeps its samples in a buffer; enough for 3840 x 2160.
pub(crate) const MAX_TILES: u32 = 32_768;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rectangle {
    pub corner: UVec2,
    pub size: UVec2,
}

impl Rectangle {
    /// Cuts it, row by row, into as few parts of about equal size as keep each within `most`.
    pub fn cut(self, most: UVec2) -> Vec<Self> {
        let even = |side: u32, most: u32| side.div_ceil(side.div_ceil(most.max(1)));
        let step = UVec2::new(even(self.size.x, most.x), even(self.size.y, most.y));
        let starts = |axis: usize| (0..self.size[axis]).step_by(step[axis] as usize);
        (starts(1).flat_map(|y| starts(0).map(move |x| UVec2::new(x, y))))
            .map(|offset| Self {
                corner: self.corner + offset,
                size: step.min(self.size - offset),
            })
            .collect()
    }

    /// About this many bands; a single row is cut across instead.
    pub fn bands(self, count: u32) -> Vec<Self> {
        let UVec2 { x, y } = self.size;
        self.cut(if y > 1 {
            UVec2::new(x, y.div_ceil(count))
        } else {
            UVec2::new(x.div_ceil(count), 1)
        })
    }
}

/// Pixels of the picture that are drawn together.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Region {
    pub pixels: Rectangle,
    /// The raster pixels that they are made from.
    pub viewport: Rectangle,
    /// How many tiles cover the viewport, each way.
    pub tiles: UVec2,
}

/// Raster pixels along one side of a tile.
fn tile_side(variant: Variant) -> u32 {
    TILE_BLOCKS * if variant.is_msaa { 1 } else { 2 }
}

/// How many raster pixels the resolve filter reaches beyond a pixel's own.
fn apron(view: &View) -> u32 {
    (view.filter_taps().first()).map_or(0, |(offset, _)| offset.unsigned_abs())
}

impl Region {
    pub fn new(view: &View, pixels: Rectangle) -> Self {
        let (scale, apron) = (view.supersampling, apron(view));
        let corner = (pixels.corner * scale).saturating_sub(UVec2::splat(apron));
        let end = ((pixels.corner + pixels.size) * scale + apron).min(view.raster_size);
        let (size, side) = (end - corner, tile_side(Variant::of(view)));
        Self {
            pixels,
            viewport: Rectangle { corner, size },
            tiles: (size + (side - 1)) / side,
        }
    }

    /// The size, in the picture's pixels, of a region of up to this width whose viewport has no side
    /// over `max_side` and no more than `max_tiles` tiles.
    pub fn largest(view: &View, width: u32, max_side: u32, max_tiles: u32) -> UVec2 {
        let (scale, aprons) = (view.supersampling, 2 * apron(view));
        let tile = tile_side(Variant::of(view));
        // Two rows of tiles always hold a row of pixels with its aprons.
        let across = (width * scale + aprons)
            .min(max_side)
            .min(max_tiles / 2 * tile);
        let down = (max_tiles / across.div_ceil(tile))
            .saturating_mul(tile)
            .min(max_side);
        (UVec2::new(across, down) - aprons) / scale
    }

    pub fn tile_count(&self) -> u32 {
        self.tiles.element_product()
    }

    pub fn sample_count(&self) -> u64 {
        u64::from(self.tile_count()) * u64::from(TILE_SAMPLES)
    }

    /// As `shaders/view.wgsl` declares it, for a picture texture that starts at `page_corner`.
    pub(super) fn uniform(&self, page_corner: UVec2) -> [IVec2; 6] {
        let Self {
            pixels,
            viewport,
            tiles,
        } = *self;
        let destination = pixels.corner - page_corner;
        [
            viewport.corner,
            viewport.size,
            pixels.corner,
            pixels.size,
            destination,
            tiles,
        ]
        .map(|pair| pair.as_ivec2())
    }
}
