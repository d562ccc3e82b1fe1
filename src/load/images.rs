//! Image files to pixels and to textures. An error here gives the cause alone, without a path.

use std::fs::File;
use std::io::{BufReader, Cursor};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, RgbaImage};

use super::side_files::Stream;
use super::{format, input, loader};
use crate::base::memory::Promise;
use crate::scene::MAX_TEXTURE_SIDE;
use crate::{Error, Result, Texture};

pub(super) const NO_ROOM: &str = "there is not enough memory for it";

impl Texture {
    /// Reads an image file, which is known by its contents: PNG, JPEG, BMP, TIFF, GIF, WebP, PNM
    /// or TGA.
    ///
    /// # Errors
    /// If the file cannot be read, is no such image, is over 16,384 texels a side, or does not fit
    /// in memory.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = File::open(path).map_err(Error::io(path))?;
        texture(&mut BufReader::new(file)).map_err(|cause| loader::refusal(path, &cause))
    }

    /// [`load`](Self::load), from an image file's bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        texture(&mut Cursor::new(bytes))
            .map_err(|cause| Error::Data(format!("the image cannot be used: {cause}")))
    }
}

pub(super) fn texture(stream: &mut dyn Stream) -> Result<Texture, String> {
    let (rgba, _room) = decode(stream)?;
    Texture::from_rgba(rgba.width(), rgba.height(), &rgba).map_err(|cause| cause.to_string())
}

/// Reads a picture to show as it is.
#[cfg(feature = "cli")]
pub(crate) fn read_picture(path: &Path) -> Result<RgbaImage, String> {
    let file = File::open(path).map_err(|cause| cause.to_string())?;
    Ok(decode(&mut BufReader::new(file))?.0)
}

fn decode(stream: &mut dyn Stream) -> Result<(RgbaImage, Promise), String> {
    // A fault in a decoder must cost one image, not the process.
    catch_unwind(AssertUnwindSafe(|| decode_unguarded(stream)))
        .unwrap_or(Err("it is damaged".into()))
}

/// An image's size is checked before it is decoded.
fn decode_unguarded(stream: &mut dyn Stream) -> Result<(RgbaImage, Promise), String> {
    let head = input::read_head(stream).map_err(|cause| cause.to_string())?;
    stream.rewind().map_err(|cause| cause.to_string())?;
    // TGA has no signature, so it is what remains.
    let known_format = image::guess_format(&head).ok();
    let format = known_format.unwrap_or(ImageFormat::Tga);
    let mut reader = ImageReader::with_format(stream, format);
    let mut limits = image::Limits::default();
    limits.max_alloc = Some(16 * u64::from(MAX_TEXTURE_SIDE).pow(2));
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(|cause| match known_format {
        Some(format) if format.reading_enabled() => cause.to_string(),
        _ => not_an_image(&head),
    })?;

    let (width, height) = decoder.dimensions();
    if width.max(height) > MAX_TEXTURE_SIDE {
        return Err(format!(
            "at {width}x{height} it is over the limit of 16,384 texels a side"
        ));
    }
    let room = room_for(width, height, decoder.color_type().bytes_per_pixel())?;
    let image = DynamicImage::from_decoder(decoder).map_err(|cause| cause.to_string())?;
    let mut rgba = image.into_rgba8();
    // In these two formats, many programs write the fourth byte as padding.
    if matches!(format, ImageFormat::Tga | ImageFormat::Bmp) && rgba.pixels().all(|p| p[3] == 0) {
        rgba.pixels_mut().for_each(|pixel| pixel[3] = u8::MAX);
    }
    Ok((rgba, room))
}

fn not_an_image(head: &[u8]) -> String {
    match format::identify(head, None) {
        Some((format, _)) if !head.contains(&0) => format!("it is {format}, not an image"),
        _ => "it is not a PNG, JPEG, BMP, TIFF, GIF, WebP, PNM or TGA image".into(),
    }
}

/// Room for a decoded image, its RGBA copy, and the texture with its mipmaps.
pub(super) fn room_for(width: u32, height: u32, bytes_per_pixel: u8) -> Result<Promise, String> {
    let texels = width as usize * height as usize;
    let bytes = texels.saturating_mul(usize::from(bytes_per_pixel).max(6) + 4);
    Promise::of(bytes).map_err(|_| NO_ROOM.into())
}
