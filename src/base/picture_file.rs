//! Pixels to picture files.

use std::io::{self, Cursor, Seek, SeekFrom, Write};
use std::path::Path;

use image::ExtendedColorType::{self, Rgb8, Rgba8};
use image::ImageFormat;
use image::codecs::{jpeg, pnm};
use tiff::encoder::{TiffEncoder, colortype};
use tiff::tags::{ExtraSamples, Tag};

use crate::base::{atomic_file, memory};
use crate::{Error, Result};

/// A value for each pixel of a picture, if there is the memory.
pub(crate) fn filled<T: Clone>(value: T, width: u32, height: u32) -> Result<Vec<T>> {
    memory::filled(value, width as usize * height as usize).map_err(|_| no_room(width, height))
}

pub(crate) fn no_room(width: u32, height: u32) -> Error {
    Error::Unavailable(format!(
        "there is not enough memory for a picture of {width}x{height}; try a smaller one"
    ))
}

/// The picture format that a file name asks for.
pub(crate) fn format_of(path: &Path) -> Result<ImageFormat> {
    let format = ImageFormat::from_path(path)
        .ok()
        .filter(ImageFormat::writing_enabled);
    let is_ppm = path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("ppm"));
    format.filter(|&format| format != ImageFormat::Pnm || is_ppm).ok_or_else(|| {
        Error::Invalid(format!(
            "{}: no picture format has this extension; use png, jpg, bmp, tiff, gif, webp, tga or ppm",
            path.display()
        ))
    })
}

/// A picture file's bytes. Alpha is written only where some pixel needs it.
pub(crate) fn encode(
    format: ImageFormat,
    width: u32,
    height: u32,
    pixels: &[[u8; 4]],
) -> Result<Vec<u8>> {
    let has_alpha = pixels.iter().any(|pixel| pixel[3] < u8::MAX);
    if has_alpha && matches!(format, ImageFormat::Jpeg | ImageFormat::Pnm) {
        return Err(Error::Invalid(
            "JPEG and PPM cannot hold a transparent background; write a PNG instead".into(),
        ));
    }
    let mut file = MemoryFile::default();
    let size = [width, height];
    let has_room = memory::check_room((scratch_per_pixel(format) + 3) * pixels.len()).is_ok();
    let outcome = match format {
        ImageFormat::Png if !has_room => write_png_by_rows(&mut file, size, pixels, has_alpha),
        _ if !has_room => return Err(no_room(width, height)),
        ImageFormat::Tiff if has_alpha => write_tiff_with_alpha(&mut file, size, pixels),
        _ => {
            let rgb = (!has_alpha).then(|| memory::collect(pixels.iter().map(without_alpha)));
            let rgb = rgb.transpose().map_err(|_| no_room(width, height))?;
            match &rgb {
                Some(rgb) => write_other(&mut file, size, format, rgb.as_flattened(), Rgb8),
                None => write_other(&mut file, size, format, pixels.as_flattened(), Rgba8),
            }
        }
    };
    if file.ran_out {
        return Err(no_room(width, height));
    }
    outcome.map_err(|cause| Error::Data(format!("the picture cannot be encoded: {cause}")))?;
    Ok(file.bytes.into_inner())
}

/// The most bytes that an encoder allocates for itself. It would abort without them.
fn scratch_per_pixel(format: ImageFormat) -> usize {
    match format {
        ImageFormat::Png | ImageFormat::Gif | ImageFormat::WebP => 16,
        _ => 0,
    }
}

fn without_alpha(&[r, g, b, _]: &[u8; 4]) -> [u8; 3] {
    [r, g, b]
}

type Encoded = Result<(), Box<dyn std::error::Error>>;

/// For when memory is short: this needs no copy of the picture.
fn write_png_by_rows(
    file: &mut MemoryFile,
    [width, height]: [u32; 2],
    pixels: &[[u8; 4]],
    has_alpha: bool,
) -> Encoded {
    let mut encoder = png::Encoder::new(file, width, height);
    encoder.set_color(if has_alpha {
        png::ColorType::Rgba
    } else {
        png::ColorType::Rgb
    });
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    let mut rows = writer.stream_writer()?;
    for row in pixels.chunks(width as usize) {
        match has_alpha {
            true => rows.write_all(row.as_flattened())?,
            false => {
                rows.write_all(Vec::from_iter(row.iter().map(without_alpha)).as_flattened())?
            }
        }
    }
    rows.finish()?;
    Ok(writer.finish()?)
}

/// `image` leaves out the tag that says the fourth sample is alpha, and readers then ignore it.
fn write_tiff_with_alpha(
    file: &mut MemoryFile,
    [width, height]: [u32; 2],
    pixels: &[[u8; 4]],
) -> Encoded {
    let mut encoder = TiffEncoder::new(file)?;
    let mut picture = encoder.new_image::<colortype::RGBA8>(width, height)?;
    let alpha = ExtraSamples::UnassociatedAlpha.to_u16();
    picture.encoder().write_tag(Tag::ExtraSamples, alpha)?;
    Ok(picture.write_data(pixels.as_flattened())?)
}

fn write_other(
    file: &mut MemoryFile,
    [width, height]: [u32; 2],
    format: ImageFormat,
    bytes: &[u8],
    layout: ExtendedColorType,
) -> Encoded {
    Ok(match format {
        ImageFormat::Jpeg => {
            jpeg::JpegEncoder::new_with_quality(file, 92).encode(bytes, width, height, layout)
        }
        ImageFormat::Pnm => pnm::PnmEncoder::new(file)
            .with_subtype(pnm::PnmSubtype::Pixmap(pnm::SampleEncoding::Binary))
            .encode(bytes, width, height, layout),
        _ => image::write_buffer_with_format(file, bytes, width, height, layout, format),
    }?)
}

/// A file in memory. When that runs out it notes the fact and drops what follows, since some
/// encoders panic on a failed write.
#[derive(Default)]
struct MemoryFile {
    bytes: Cursor<Vec<u8>>,
    ran_out: bool,
}

impl Write for MemoryFile {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        self.ran_out = self.ran_out || self.bytes.get_mut().try_reserve(more.len()).is_err();
        if self.ran_out {
            // The encoder still needs a little memory to come to its end.
            *self.bytes.get_mut() = Vec::new();
            return Ok(more.len());
        }
        self.bytes.write(more)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for MemoryFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }
}

/// Writes sRGB pixels in the format that the extension names, whole or not at all.
pub(crate) fn save(path: &Path, width: u32, height: u32, pixels: &[[u8; 4]]) -> Result<()> {
    atomic_file::write_bytes(path, &encode(format_of(path)?, width, height, pixels)?)
}
