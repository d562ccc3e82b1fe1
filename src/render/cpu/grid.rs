//! The picture's division into tiles, and handing out their pixels to threads.

use std::ops::RangeInclusive;
use std::sync::Mutex;

use glam::IVec2;

use crate::base::pool::lock;
use crate::render::rules::screen::PixelRect;
use crate::render::{Buffers, SUBPIXELS, View};

/// The side of a block, whose pixels are the lanes of one vector.
pub(super) const BLOCK: i32 = 4;
/// The largest tile, in raster pixels: its depths and triangles stay in a core's own cache.
pub(crate) const TILE: IVec2 = IVec2::new(128, 64);
pub(super) const BLOCKS_ACROSS: usize = (TILE.x / BLOCK) as usize;
pub(super) const BLOCKS: usize = BLOCKS_ACROSS * (TILE.y / BLOCK) as usize;

/// A bit for each block in one of a tile's rows.
pub(super) type Columns = u32;

#[inline(always)]
pub(super) fn columns_in(mut columns: Columns) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let column = (columns != 0).then_some(columns.trailing_zeros() as usize % BLOCKS_ACROSS);
        columns &= columns.wrapping_sub(1);
        column
    })
}

/// Tiles divide the final picture, not the supersampled raster. Under a filter wider than a pixel
/// their raster rectangles overlap, so that each can still be resolved on its own.
pub(super) struct Grid {
    /// In picture pixels.
    size: IVec2,
    picture: IVec2,
    pub count: IVec2,
    supersampling: i32,
    /// The offsets of the filter's first and last taps.
    taps: [i32; 2],
}

impl Grid {
    pub fn new(view: &View, taps: &[(i32, f32)], threads: usize) -> Self {
        let picture = IVec2::new(view.settings.width as i32, view.settings.height as i32);
        let supersampling = view.supersampling as i32;
        let taps = [taps[0].0, taps[taps.len() - 1].0];
        let with_raster = |raster: IVec2| {
            let size = (raster - (taps[1] - taps[0] + 1)) / supersampling + 1;
            Self {
                size,
                picture,
                count: (picture + size - 1) / size,
                supersampling,
                taps,
            }
        };

        // The raster stage needs an edge function to change by less than 2^30 across a tile.
        let steepest = view.guard * view.raster_size.as_vec2() * (1.01 * SUBPIXELS as f32);
        let is_exact = |raster: IVec2| steepest.dot(raster.as_vec2()) < (1 << 30) as f32;
        let is_enough =
            |raster| with_raster(raster).count.element_product() as usize >= 16 * threads;
        let mut raster = TILE;
        while raster.x > 16 && !(is_exact(raster) && is_enough(raster)) {
            raster /= if raster.x > raster.y {
                IVec2::new(2, 1)
            } else {
                IVec2::new(1, 2)
            };
        }
        with_raster(raster)
    }

    pub fn len(&self) -> usize {
        self.count.element_product() as usize
    }

    pub fn index(&self, tile: IVec2) -> usize {
        (tile.y * self.count.x + tile.x) as usize
    }

    /// A tile's part of the picture.
    pub fn pixels(&self, tile: IVec2) -> PixelRect {
        PixelRect {
            min: tile * self.size,
            max: ((tile + 1) * self.size).min(self.picture) - 1,
        }
    }

    /// The raster pixels that a tile's picture pixels are resolved from.
    pub fn raster(&self, tile: IVec2) -> PixelRect {
        let PixelRect { min, max } = self.pixels(tile);
        PixelRect {
            min: (min * self.supersampling + self.taps[0]).max(IVec2::ZERO),
            max: (max * self.supersampling + self.taps[1])
                .min(self.picture * self.supersampling - 1),
        }
    }

    /// The tiles whose rasters meet a rectangle.
    pub fn tiles_under(&self, rect: PixelRect) -> PixelRect {
        let step = self.size * self.supersampling;
        let first_pixel = (rect.min - self.taps[1] + self.supersampling - 1).max(IVec2::ZERO);
        PixelRect {
            min: first_pixel / step,
            max: ((rect.max - self.taps[0]) / step).min(self.count - 1),
        }
    }
}

/// The blocks along one axis of a tile that hold these pixels, counted from the tile's first.
#[inline(always)]
pub(super) fn blocks_over(first: i32, last: i32) -> RangeInclusive<usize> {
    (first / BLOCK) as usize..=(last / BLOCK) as usize
}

/// A block's first pixel, counted from the tile's corner.
#[inline(always)]
pub(super) fn block_corner(block: usize) -> IVec2 {
    IVec2::new(
        (block % BLOCKS_ACROSS) as i32,
        (block / BLOCKS_ACROSS) as i32,
    ) * BLOCK
}

/// A tile's rows of each of the frame's [`Buffers`]. One that was not asked for has none.
#[derive(Default)]
pub(super) struct Output<'a> {
    pub pixels: Vec<&'a mut [[u8; 4]]>,
    pub depths: Vec<&'a mut [f32]>,
    pub objects: Vec<&'a mut [u32]>,
    pub numbers: Vec<&'a mut [u32]>,
    pub normals: Vec<&'a mut [[f32; 3]]>,
    pub positions: Vec<&'a mut [[f32; 3]]>,
    pub barycentrics: Vec<&'a mut [[f32; 3]]>,
}

/// A row of tiles: the part that no thread has taken yet.
struct Band<'a> {
    next: IVec2,
    rest: Output<'a>,
}

/// Hands out the tiles, each with slices of the frame that no other has.
pub(super) struct Queue<'a> {
    grid: &'a Grid,
    pub bands: usize,
    list: Vec<Mutex<Band<'a>>>,
}

impl<'a> Queue<'a> {
    pub fn new(grid: &'a Grid, mut rest: Buffers<'a>) -> Self {
        let band = |y: i32| Band {
            next: IVec2::new(0, y),
            rest: Output {
                pixels: top_rows(&mut rest.pixels, grid),
                depths: top_rows(&mut rest.depths, grid),
                objects: top_rows(&mut rest.objects, grid),
                numbers: top_rows(&mut rest.triangle_numbers, grid),
                normals: top_rows(&mut rest.normals, grid),
                positions: top_rows(&mut rest.positions, grid),
                barycentrics: top_rows(&mut rest.barycentrics, grid),
            },
        };
        Self {
            grid,
            bands: grid.count.y as usize,
            list: (0..grid.count.y).map(band).map(Mutex::new).collect(),
        }
    }

    /// A band's next tile and how many pixels it has, with its rows in `output`. An empty tile comes
    /// with the empty ones to its right, since memory is filled faster in long runs.
    pub fn take(
        &self,
        band: usize,
        output: &mut Output<'a>,
        is_empty: impl Fn(usize) -> bool,
    ) -> Option<(IVec2, u64)> {
        let (grid, Band { next, rest }) = (self.grid, &mut *lock(&self.list[band]));
        let tile = Some(*next).filter(|tile| tile.x < grid.count.x)?;
        let empty = (tile.x..grid.count.x).take_while(|&x| is_empty(grid.index(tile.with_x(x))));
        next.x += empty.count().max(1) as i32;
        let width = grid.pixels(*next - IVec2::X).max.x + 1 - grid.pixels(tile).min.x;
        cut(&mut rest.pixels, width, &mut output.pixels);
        cut(&mut rest.depths, width, &mut output.depths);
        cut(&mut rest.numbers, width, &mut output.numbers);
        cut(&mut rest.objects, width, &mut output.objects);
        cut(&mut rest.normals, width, &mut output.normals);
        cut(&mut rest.positions, width, &mut output.positions);
        cut(&mut rest.barycentrics, width, &mut output.barycentrics);
        let PixelRect { min, max } = grid.pixels(tile);
        Some((tile, (width * (max.y + 1 - min.y)) as u64))
    }
}

/// Takes a band's rows off the top of a buffer.
fn top_rows<'a, T>(buffer: &mut &'a mut [T], grid: &Grid) -> Vec<&'a mut [T]> {
    (0..grid.size.y)
        .map_while(|_| buffer.split_off_mut(..grid.picture.x as usize))
        .collect()
}

fn cut<'a, T>(rows: &mut [&'a mut [T]], width: i32, starts: &mut Vec<&'a mut [T]>) {
    starts.clear();
    starts.extend(
        rows.iter_mut()
            .filter_map(|row| row.split_off_mut(..width as usize)),
    );
}
