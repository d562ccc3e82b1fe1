//! Image files to pixels and to textures. An error here gives the cause alone, without a path.

#[cfg(feature = "basis")]
mod basis;
mod common;
mod environment;
mod rare;

use std::fmt::Display;
use std::fs::File;
use std::io::{BufReader, Cursor, SeekFrom};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use image::ImageFormat;
use image::metadata::Orientation;

use super::side_files::Stream;
use super::{format, input, loader};
use crate::base::memory::{self, OutOfMemory, Promise};
use crate::scene::{Bitmap, Encoding, MAX_TEXTURE_SIDE};
use crate::{Error, Result, Texture};

pub(super) const NO_ROOM: &str = "there is not enough memory for it";

/// The extensions of the formats that are read, likeliest first.
pub(super) const EXTENSIONS: [&str; 12] = [
    "png", "jpg", "jpeg", "tga", "tif", "tiff", "bmp", "webp", "dds", "exr", "gif", "ppm",
];

impl Texture {
    /// Reads an image file, which is known by its contents: PNG, JPEG, BMP, TIFF, GIF, WebP, DDS,
    /// EXR, PNM or TGA. An image whose alpha is 0 throughout is opaque.
    ///
    /// # Errors
    /// If the file cannot be read, is no such image, is over 16,384 texels a side, or does not fit
    /// in memory.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = File::open(path).map_err(Error::io(path))?;
        texture(&mut BufReader::new(file), Encoding::Srgb)
            .map_err(|cause| loader::refusal(path, &cause))
    }

    /// [`load`](Self::load), from an image file's bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        texture(&mut Cursor::new(bytes), Encoding::Srgb)
            .map_err(|cause| Error::Data(format!("the image cannot be used: {cause}")))
    }
}

/// sRGB with straight alpha, top row first.
struct Pixels {
    width: u32,
    height: u32,
    rgba: Vec<[u8; 4]>,
    /// How a camera says that they are to be turned.
    orientation: Orientation,
}

impl Pixels {
    /// Room for an image, if its size is within the limit.
    fn blank(width: u32, height: u32) -> Result<Self, String> {
        check_size(width, height)?;
        Ok(Self {
            width,
            height,
            rgba: memory::filled([0; 4], width as usize * height as usize).map_err(no_room)?,
            orientation: Orientation::NoTransforms,
        })
    }

    /// Room for a decoder's own buffers, which cannot fail gently.
    fn scratch(&self, bytes_per_pixel: usize) -> Result<Promise, String> {
        Promise::of(bytes_per_pixel * self.rgba.len() + (1 << 20)).map_err(no_room)
    }
}

fn check_size(width: u32, height: u32) -> Result<(), String> {
    if width.max(height) > MAX_TEXTURE_SIDE {
        Err(format!(
            "at {width}x{height} it is over the limit of 16,384 texels a side"
        ))
    } else if width.min(height) == 0 {
        Err("it has no pixels".into())
    } else {
        Ok(())
    }
}

pub(super) fn no_room(_: OutOfMemory) -> String {
    NO_ROOM.into()
}

fn describe(cause: impl Display) -> String {
    cause.to_string()
}

/// A texture's rows are as they are stored: UVs take no notice of a camera's orientation tag.
pub(super) fn texture(stream: &mut dyn Stream, encoding: Encoding) -> Result<Texture, String> {
    let Pixels {
        width,
        height,
        rgba: mut texels,
        ..
    } = decode(stream, Some(encoding))?;
    let mut rows = texels.chunks_mut(width as usize);
    while let (Some(top), Some(bottom)) = (rows.next(), rows.next_back()) {
        top.swap_with_slice(bottom);
    }
    let largest = Bitmap {
        width,
        height,
        texels,
    };
    Texture::of_bitmap(largest, encoding).map_err(no_room)
}

/// Reads a picture, and turns it upright if its EXIF data says how.
#[cfg(feature = "cli")]
pub(crate) fn read_picture(path: &Path) -> Result<image::RgbaImage, String> {
    let pixels = decode(
        &mut BufReader::new(File::open(path).map_err(describe)?),
        None,
    )?;
    let is_upright = pixels.orientation == Orientation::NoTransforms;
    let _room = pixels.scratch(if is_upright { 0 } else { 4 })?;
    let bytes = pixels.rgba.into_flattened();
    let picture = image::RgbaImage::from_raw(pixels.width, pixels.height, bytes);
    let mut picture = image::DynamicImage::from(picture.expect("there are four bytes a pixel"));
    picture.apply_orientation(pixels.orientation);
    Ok(picture.into_rgba8())
}

/// `texture` is the encoding of a texture, or `None` for a picture.
fn decode(stream: &mut dyn Stream, texture: Option<Encoding>) -> Result<Pixels, String> {
    let head = input::read_head(stream).map_err(describe)?;
    let size = stream.seek(SeekFrom::End(0)).map_err(describe)? as usize;
    stream.rewind().map_err(describe)?;
    let decode = || match image::guess_format(&head) {
        #[cfg(feature = "basis")]
        _ if head.starts_with(basis::SIGNATURE) => basis::decode(stream, size),
        Ok(ImageFormat::Dds) => rare::dds(stream, size),
        Ok(ImageFormat::OpenExr) => rare::exr(stream, texture.unwrap_or(Encoding::Srgb)),
        Ok(ImageFormat::Tiff) if rare::has_palette(stream) => rare::palette_tiff(stream, size),
        Ok(format) if format.reading_enabled() => common::decode(stream, size, format, describe),
        // TGA has no signature, so it is what remains.
        _ => common::decode(stream, size, ImageFormat::Tga, |_| not_an_image(&head)),
    };
    // A fault in a decoder must cost one image, not the process.
    let mut pixels =
        catch_unwind(AssertUnwindSafe(decode)).unwrap_or(Err("it is damaged".into()))?;
    // Many programs write the fourth byte as padding. A picture may really be clear, though.
    let is_often_padded = matches!(image::guess_format(&head), Ok(ImageFormat::Bmp) | Err(_));
    if (texture.is_some() || is_often_padded) && pixels.rgba.iter().all(|pixel| pixel[3] == 0) {
        pixels.rgba.iter_mut().for_each(|pixel| pixel[3] = u8::MAX);
    }
    Ok(pixels)
}

fn not_an_image(head: &[u8]) -> String {
    match format::identify(head, None) {
        Some(what) if !head.contains(&0) => format!("it is {what}, not an image"),
        _ => "it is not a PNG, JPEG, BMP, TIFF, GIF, WebP, DDS, EXR, PNM or TGA image".into(),
    }
}
