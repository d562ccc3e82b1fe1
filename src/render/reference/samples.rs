//! A value for each sample of each pixel.

use std::ops::{Index, IndexMut, Range};

use glam::IVec2;

use crate::Result;
use crate::base::memory::{self, OutOfMemory};
use crate::render::rules::screen::PixelRect;

/// Indexing by a pixel gives its samples.
pub(crate) struct Samples<T> {
    pub rect: PixelRect,
    in_a_pixel: usize,
    values: Vec<T>,
}

impl<T: Clone> Samples<T> {
    pub fn new(rect: PixelRect, in_a_pixel: usize, value: T) -> Result<Self> {
        let values =
            memory::filled(value, rect.pixel_count() * in_a_pixel).map_err(OutOfMemory::error)?;
        Ok(Self {
            rect,
            in_a_pixel,
            values,
        })
    }
}

impl<T> Samples<T> {
    fn range(&self, pixel: IVec2) -> Range<usize> {
        let (at, width) = (pixel - self.rect.min, self.rect.max.x - self.rect.min.x + 1);
        let first = (at.y as usize * width as usize + at.x as usize) * self.in_a_pixel;
        first..first + self.in_a_pixel
    }
}

impl<T> Index<IVec2> for Samples<T> {
    type Output = [T];

    fn index(&self, pixel: IVec2) -> &[T] {
        &self.values[self.range(pixel)]
    }
}

impl<T> IndexMut<IVec2> for Samples<T> {
    fn index_mut(&mut self, pixel: IVec2) -> &mut [T] {
        let range = self.range(pixel);
        &mut self.values[range]
    }
}
