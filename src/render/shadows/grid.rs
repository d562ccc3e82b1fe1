//! Images of numbers, and where in view space their cells look.

use glam::{IVec2, UVec2, Vec2, Vec3};

use crate::Result;
use crate::base::memory::{self, OutOfMemory};
use crate::render::View;

/// The distance of a cell that shows nothing. Unlike infinity, it is safe to calculate with.
pub(crate) const NOTHING: f32 = 1e15;

/// A value for each cell, in rows from the top.
pub(crate) struct Image<T = f32> {
    pub size: IVec2,
    pub values: Vec<T>,
}

impl<T: Copy> Image<T> {
    pub fn filled(size: IVec2, value: T) -> Result<Self> {
        let values = memory::filled(value, size.element_product() as usize);
        Ok(Self {
            size,
            values: values.map_err(OutOfMemory::error)?,
        })
    }

    pub fn from_fn(size: IVec2, value: impl Fn(IVec2) -> T) -> Result<Self> {
        let cells = (0..size.element_product()).map(|k| IVec2::new(k % size.x, k / size.x));
        let values = memory::collect(cells.map(value)).map_err(OutOfMemory::error)?;
        Ok(Self { size, values })
    }

    /// The value of a cell, or of the nearest one if it is outside.
    pub fn at(&self, cell: IVec2) -> T {
        let cell = cell.clamp(IVec2::ZERO, self.size - 1);
        self.values[(cell.y * self.size.x + cell.x) as usize]
    }

    pub fn get(&self, cell: IVec2) -> Option<T> {
        (cell.min_element() >= 0 && cell.cmplt(self.size).all()).then(|| self.at(cell))
    }

    /// The cell that a position is in, or the nearest one.
    pub fn cell_at(&self, position: Vec2) -> IVec2 {
        (position.max(Vec2::ZERO).min((self.size - 1).as_vec2())).as_ivec2()
    }
}

/// Cells that cover the picture, and the view rays through them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub size: IVec2,
    /// As [`View::ray_grid`], but from the first cell's centre.
    pub first: Vec2,
    pub right: Vec2,
    pub down: Vec2,
    /// 1 in perspective, where rays spread with distance, and 0 in a parallel projection.
    pub perspective: f32,
    /// How far an oblique projection's rays move sideways in a unit of distance.
    pub slant: Vec2,
}

impl Grid {
    /// A cell for each of the picture's pixels, unless that makes a side longer than `max_side`.
    pub(super) fn of(view: &View, max_side: i32) -> Self {
        let picture = UVec2::new(view.settings.width, view.settings.height).as_ivec2();
        let longest = picture.max_element();
        let size = (picture * longest.min(max_side) + (longest - 1)) / longest;
        let ([corner, right, down], pixels) = (view.ray_grid, view.raster_size.as_vec2());
        let (right, down) = (
            right * (pixels.x / size.x as f32),
            down * (pixels.y / size.y as f32),
        );
        Self {
            size,
            first: corner + 0.5 * (right + down),
            right,
            down,
            perspective: f32::from(view.projector.is_none()),
            slant: (view.projector).map_or(Vec2::ZERO, |back| back.truncate() / -back.z),
        }
    }

    /// What a cell shows at this distance, in view space.
    pub fn point(&self, cell: IVec2, distance: f32) -> Vec3 {
        let across = self.first + self.right * cell.x as f32 + self.down * cell.y as f32;
        (across * spread(self.perspective, distance) + self.slant * distance).extend(-distance)
    }

    /// The side of a cell at this distance.
    pub fn cell_width(&self, distance: f32) -> f32 {
        spread(self.perspective, distance) * self.down.y.abs()
    }
}

/// How far apart rays are at a distance, relative to distance 1.
pub(super) fn spread(perspective: f32, distance: f32) -> f32 {
    distance * perspective + (1.0 - perspective)
}
