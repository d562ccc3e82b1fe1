//! Pixels to picture files.

use std::io::Cursor;
use std::path::Path;

use image::codecs::{jpeg, pnm};
use image::{ExtendedColorType, ImageFormat};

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
    let rgb: Vec<[u8; 3]>;
    let (bytes, layout) = if has_alpha {
        (pixels.as_flattened(), ExtendedColorType::Rgba8)
    } else {
        rgb = pixels.iter().map(|&[r, g, b, _]| [r, g, b]).collect();
        (rgb.as_flattened(), ExtendedColorType::Rgb8)
    };
    let mut file = Cursor::new(Vec::new());
    match format {
        ImageFormat::Jpeg => {
            jpeg::JpegEncoder::new_with_quality(&mut file, 92).encode(bytes, width, height, layout)
        }
        ImageFormat::Pnm => pnm::PnmEncoder::new(&mut file)
            .with_subtype(pnm::PnmSubtype::Pixmap(pnm::SampleEncoding::Binary))
            .encode(bytes, width, height, layout),
        _ => image::write_buffer_with_format(&mut file, bytes, width, height, layout, format),
    }
    .map_err(|cause| Error::Data(format!("the picture cannot be encoded: {cause}")))?;
    Ok(file.into_inner())
}

/// Writes sRGB pixels in the format that the extension names, whole or not at all.
pub(crate) fn save(path: &Path, width: u32, height: u32, pixels: &[[u8; 4]]) -> Result<()> {
    atomic_file::write_bytes(path, &encode(format_of(path)?, width, height, pixels)?)
}
