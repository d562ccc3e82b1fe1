//! A finished picture.

use std::path::Path;

use super::{Buffers, Settings, Stats};
use crate::base::picture_file;
use crate::{Error, Result};

/// A picture and what it cost. Rows run from the top.
///
/// An array is `None` unless [`Settings::outputs`] asked for it.
#[derive(Clone, Default)]
pub struct Frame {
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// Each holds the bytes R, G, B, A in memory order.
    pub(crate) pixels: Vec<u32>,
    /// Each of these is empty unless the settings asked for it.
    pub(crate) depths: Vec<f32>,
    pub(crate) objects: Vec<u32>,
    pub(crate) numbers: Vec<u32>,
    pub(crate) normals: Vec<[f32; 3]>,
    pub(crate) positions: Vec<[f32; 3]>,
    pub(crate) barycentrics: Vec<[f32; 3]>,
    pub(crate) stats: Stats,
}

impl Frame {
    /// In [`triangle_numbers`](Self::triangle_numbers), a pixel that shows only the background.
    pub const NO_TRIANGLE: u32 = u32::MAX;
    /// The same, in [`objects`](Self::objects).
    pub const NO_OBJECT: u32 = u32::MAX;

    /// In pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// In pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// sRGB pixels with straight alpha; none if colours were not asked for.
    pub fn pixels(&self) -> &[[u8; 4]] {
        bytemuck::cast_slice(&self.pixels)
    }

    /// For each pixel, its nearest surface's z in camera space, in the scene's units: how far it is
    /// in front of the eye, which is not the ray's length. Elsewhere, [`Settings::empty_depth`].
    pub fn depths(&self) -> Option<&[f32]> {
        if_any(&self.depths)
    }

    /// For each pixel, the [`id`](crate::Object::id) of its nearest object.
    pub fn objects(&self) -> Option<&[u32]> {
        if_any(&self.objects)
    }

    /// For each pixel, the number of its nearest triangle, counting from 0 in file order; lines
    /// and then points count on from the last triangle.
    pub fn triangle_numbers(&self) -> Option<&[u32]> {
        if_any(&self.numbers)
    }

    /// For each pixel, the interpolated unit normal in the camera's [`axes`](crate::Camera::axes),
    /// reversed on a back face; 0 where there is no triangle.
    pub fn normals(&self) -> Option<&[[f32; 3]]> {
        if_any(&self.normals)
    }

    /// For each pixel, where its nearest surface is in the world; 0 where there is none.
    pub fn positions(&self) -> Option<&[[f32; 3]]> {
        if_any(&self.positions)
    }

    /// For each pixel, the perspective-correct weights of its triangle's corners; 0 where there is
    /// no triangle.
    pub fn barycentrics(&self) -> Option<&[[f32; 3]]> {
        if_any(&self.barycentrics)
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
        crate::base::error::require!(!self.pixels.is_empty(), "this frame has no colours to save");
        picture_file::save(path.as_ref(), self.width, self.height, self.pixels())
    }

    /// Sizes the arrays for valid settings, keeping their memory; their contents are left over.
    pub(super) fn prepare(&mut self, settings: &Settings) -> Result<Buffers<'_>> {
        (self.width, self.height) = (settings.width, settings.height);
        let outputs = settings.all_outputs();
        let count = |is_wanted: bool| {
            usize::from(is_wanted) * settings.width as usize * settings.height as usize
        };
        resize(&mut self.pixels, count(outputs.colour), 0)?;
        resize(&mut self.depths, count(outputs.depth), 0.0)?;
        resize(&mut self.objects, count(outputs.object), 0)?;
        resize(&mut self.numbers, count(outputs.triangle), 0)?;
        resize(&mut self.normals, count(outputs.normal), [0.0; 3])?;
        resize(&mut self.positions, count(outputs.position), [0.0; 3])?;
        resize(&mut self.barycentrics, count(outputs.barycentric), [0.0; 3])?;
        Ok(Buffers {
            pixels: bytemuck::cast_slice_mut(&mut self.pixels),
            depths: &mut self.depths,
            objects: &mut self.objects,
            triangle_numbers: &mut self.numbers,
            normals: &mut self.normals,
            positions: &mut self.positions,
            barycentrics: &mut self.barycentrics,
        })
    }
}

fn if_any<T>(array: &[T]) -> Option<&[T]> {
    (!array.is_empty()).then_some(array)
}

/// `Vec::resize` that reports a lack of memory instead of aborting.
fn resize<T: Clone>(buffer: &mut Vec<T>, length: usize, value: T) -> Result<()> {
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
