//! The formats that the `image` crate reads. Its conversions abort when memory runs out, so it
//! decodes into a buffer of ours, where the pixels then become RGBA in place.

use image::{ColorType, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

use super::{Pixels, describe, no_room};
use crate::base::memory::Promise;
use crate::base::srgb;
use crate::load::side_files::Stream;
use crate::scene::MAX_TEXTURE_SIDE;

/// `size` is the file's. `bad_header` words the error for a file that cannot even be opened.
pub(super) fn decode(
    stream: &mut dyn Stream,
    size: usize,
    format: ImageFormat,
    bad_header: impl Fn(ImageError) -> String,
) -> Result<Pixels, String> {
    stream.rewind().map_err(describe)?;
    let holds_file = matches!(
        format,
        ImageFormat::Jpeg | ImageFormat::WebP | ImageFormat::Tiff
    );
    let _room = Promise::of(if holds_file { 2 * size } else { 0 }).map_err(no_room)?;
    let mut limits = Limits::default();
    limits.max_alloc = Some(match format {
        // For PNG this bounds only the rows in hand and the packed text and profiles.
        ImageFormat::Png => 16 << 20,
        _ => 32 * u64::from(MAX_TEXTURE_SIDE).pow(2),
    });
    let mut reader = ImageReader::with_format(stream, format);
    reader.limits(limits);
    let mut decoder = reader.into_decoder().map_err(bad_header)?;

    let ((width, height), layout) = (decoder.dimensions(), decoder.color_type());
    let mut pixels = Pixels::blank(width, height)?;
    pixels.orientation = decoder.orientation().unwrap_or(pixels.orientation);
    let (count, pixel_bytes) = (pixels.rgba.len(), usize::from(layout.bytes_per_pixel()));
    let length = count.max((count * pixel_bytes).div_ceil(4));
    (pixels.rgba.try_reserve_exact(length - count)).map_err(|cause| no_room(cause.into()))?;
    pixels.rgba.resize(length, [0; 4]);
    let _room = pixels.scratch(match format {
        ImageFormat::Png | ImageFormat::Bmp => 0,
        // A progressive JPEG keeps two bytes for every sample until its last scan.
        ImageFormat::Jpeg => 3 * pixel_bytes,
        ImageFormat::Tiff | ImageFormat::WebP => 3 * pixel_bytes.max(4),
        _ => pixel_bytes + 1,
    })?;
    let bytes = pixels.rgba.as_flattened_mut();
    (decoder.read_image(&mut bytes[..count * pixel_bytes])).map_err(describe)?;
    to_rgba(bytes, count, layout);
    pixels.rgba.truncate(count);
    pixels.rgba.shrink_to_fit();
    Ok(pixels)
}

fn to_rgba(bytes: &mut [u8], count: usize, layout: ColorType) {
    let of_word = |sample| ((u32::from(u16::from_ne_bytes(sample)) + 128) / 257) as u8;
    let channels = usize::from(layout.channel_count());
    match usize::from(layout.bytes_per_pixel()) / channels {
        2 => narrow(bytes, count * channels, of_word),
        4 => narrow(bytes, count * channels, |sample| {
            srgb::to_byte(f32::from_ne_bytes(sample))
        }),
        _ => {}
    }
    match channels {
        1 => widen(bytes, count, |[grey]| [grey, grey, grey, u8::MAX]),
        2 => widen(bytes, count, |[grey, alpha]| [grey, grey, grey, alpha]),
        3 => widen(bytes, count, |[r, g, b]| [r, g, b, u8::MAX]),
        _ => {}
    }
}

/// Makes each sample of `N` bytes one byte. Going forward overwrites only what has been read.
fn narrow<const N: usize>(bytes: &mut [u8], samples: usize, convert: impl Fn([u8; N]) -> u8) {
    for k in 0..samples {
        bytes[k] = convert(bytes.as_chunks().0[k]);
    }
}

/// Makes each pixel of `N` bytes four bytes, going backward for the same reason.
fn widen<const N: usize>(bytes: &mut [u8], pixels: usize, convert: impl Fn([u8; N]) -> [u8; 4]) {
    for k in (0..pixels).rev() {
        bytes.as_chunks_mut().0[k] = convert(bytes.as_chunks().0[k]);
    }
}
