//! The frame buffer. Samples sit on integer coordinates, with row 0 at the bottom.

use std::ops::Range;

use super::Colour;
use crate::base::error::require;
use crate::base::size::MAX_PICTURE_SIDE;
use crate::course::textbook::transform::{self, Transform};
use crate::course::textbook::{Pixel, Point, Untraced, Window};
use crate::{Error, Result};

/// A gibibyte of them.
const MAX_SAMPLES: u64 = 1 << 28;

#[derive(Clone)]
pub(super) struct Raster {
    /// In samples.
    pub size: Pixel,
    /// Samples along a pixel's side.
    pub scale: i32,
    samples: Vec<Colour>,
}

impl Raster {
    pub fn new(width: u32, height: u32, scale: u32) -> Result<Self> {
        let sides = 1..=MAX_PICTURE_SIDE;
        require!(
            sides.contains(&width) && sides.contains(&height),
            "a picture has from 1 to {MAX_PICTURE_SIDE} pixels a side, but this is {width}x{height}"
        );
        let count = u64::from(width * scale) * u64::from(height * scale);
        require!(
            count <= MAX_SAMPLES,
            "{width}x{height} pixels of {scale}x{scale} samples are over the limit of \
             {MAX_SAMPLES} samples; supersample less"
        );
        let mut samples = Vec::new();
        samples.try_reserve_exact(count as usize).map_err(|_| {
            Error::Unavailable(format!("there is not enough memory for {count} samples"))
        })?;
        samples.resize(count as usize, Colour::WHITE);
        Ok(Self {
            size: Point::new(width, height).map(|side| (side * scale) as i32),
            scale: scale as i32,
            samples,
        })
    }

    /// From pixels to samples: a pixel's centre is the middle of its square of samples.
    pub fn pixels_to_samples(&self) -> Transform {
        let scale = f64::from(self.scale);
        let middle = (scale - 1.0) / 2.0;
        transform::scale(Point::new(scale, scale), Point::ZERO, &mut Untraced)
            .then(Transform::translation(Point::new(middle, middle)))
    }

    /// The raster with a margin all round.
    pub fn bounds(&self, margin: f64) -> Result<Window> {
        let margin = Point::new(margin, margin);
        Window::new(-margin, self.size.map(f64::from) + margin)
    }

    pub fn clear(&mut self, colour: Colour) {
        self.samples.fill(colour);
    }

    fn index(&self, sample: Pixel) -> usize {
        sample.y as usize * self.size.x as usize + sample.x as usize
    }

    /// The sample, or beyond the edge the nearest one.
    pub fn nearest(&self, sample: Pixel) -> Colour {
        let x = sample.x.clamp(0, self.size.x - 1);
        self.samples[self.index(Pixel::new(x, sample.y.clamp(0, self.size.y - 1)))]
    }

    pub fn span_mut(&mut self, y: i32, columns: Range<i32>) -> &mut [Colour] {
        let start = self.index(Pixel::new(columns.start, y));
        &mut self.samples[start..start + columns.len()]
    }
}
