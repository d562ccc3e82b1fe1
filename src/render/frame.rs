//! A finished picture.

use std::path::Path;

use super::{Settings, Stats, View};
use crate::base::picture_file;
use crate::{Error, Result};

/// A picture and what it cost. Rows run from the top.
#[derive(Clone, Default)]
pub struct Frame {
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// Each holds the bytes R, G, B, A in memory order.
    pub(crate) pixels: Vec<u32>,
    /// Empty unless the settings asked for it, as is `numbers`.
    pub(crate) depths: Vec<f32>,
    pub(crate) numbers: Vec<u32>,
    pub(crate) stats: Stats,
}

impl Frame {
    /// In [`triangle_numbers`](Self::triangle_numbers), a pixel that shows only the background.
    pub const NO_TRIANGLE: u32 = u32::MAX;

    /// In pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// In pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// sRGB pixels with straight alpha.
    pub fn pixels(&self) -> &[[u8; 4]] {
        bytemuck::cast_slice(&self.pixels)
    }

    /// For each pixel, how far in front of the eye its nearest surface is, along the line of
    /// sight and in the model's units; infinite for the background. `None` unless
    /// [`Settings::depth_and_numbers`](crate::Settings::depth_and_numbers) was set.
    pub fn depths(&self) -> Option<&[f32]> {
        (!self.depths.is_empty()).then_some(&self.depths)
    }

    /// For each pixel, the number of its nearest triangle, counting from 0 in file order; lines
    /// and then points count on from the last triangle. `None` unless
    /// [`Settings::depth_and_numbers`](crate::Settings::depth_and_numbers) was set.
    pub fn triangle_numbers(&self) -> Option<&[u32]> {
        (!self.numbers.is_empty()).then_some(&self.numbers)
    }

    /// Times and counts.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// Writes the picture as PNG, JPEG, BMP, TIFF, GIF, WebP, TGA or PPM, by the extension. The
    /// file appears whole or not at all.
    ///
    /// # Errors
    /// If the extension names no such format, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        picture_file::save(path.as_ref(), self.width, self.height, self.pixels())
    }

    /// Sizes the buffers for the view, keeping their memory; their contents are left over.
    pub(super) fn prepare(&mut self, view: &View) -> Result<()> {
        let Settings {
            width,
            height,
            depth_and_numbers,
            ..
        } = *view.settings;
        let count = width as usize * height as usize;
        let extras = if depth_and_numbers { count } else { 0 };
        (self.width, self.height) = (width, height);
        resize(&mut self.pixels, count, 0)?;
        resize(&mut self.depths, extras, 0.0)?;
        resize(&mut self.numbers, extras, 0)
    }
}

/// `Vec::resize` that reports a lack of memory instead of aborting.
pub(crate) fn resize<T: Clone>(buffer: &mut Vec<T>, length: usize, value: T) -> Result<()> {
    if buffer
        .try_reserve_exact(length.saturating_sub(buffer.len()))
        .is_err()
    {
        let mebibytes = length.saturating_mul(size_of::<T>()) >> 20;
        return Err(Error::Unavailable(format!(
            "not enough memory for a buffer of {mebibytes} MiB; try a smaller picture"
        )));
    }
    buffer.resize(length, value);
    Ok(())
}

impl std::fmt::Debug for Frame {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Frame({}x{})", self.width, self.height)
    }
}
