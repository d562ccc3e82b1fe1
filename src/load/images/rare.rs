//! What the `image` crate reads only in part, or not at all: DDS, OpenEXR and TIFF with a palette.

use std::cell::Cell;
use std::io::Cursor;

use exr::prelude::{ReadChannels, ReadLayers, ReadSpecificChannel};
use glam::Vec4;
use tiff::tags::{PhotometricInterpretation, Tag};

use super::{Pixels, describe, no_room};
use crate::base::memory::Promise;
use crate::load::input;
use crate::load::side_files::Stream;
use crate::scene::Encoding;

/// The largest mipmap of the first surface.
pub(super) fn dds(stream: &mut dyn Stream, size: usize) -> Result<Pixels, String> {
    let options = dds::header::ParseOptions::new_permissive(Some(size as u64));
    let mut decoder = dds::Decoder::new_with_options(stream, &options).map_err(describe)?;
    let size = decoder.main_size();
    let mut pixels = Pixels::blank(size.width, size.height)?;
    let _room = pixels.scratch(1)?;
    let view = dds::ImageViewMut::new(
        pixels.rgba.as_flattened_mut(),
        size,
        dds::ColorFormat::RGBA_U8,
    );
    (decoder.read_surface(view.ok_or("it is damaged")?)).map_err(describe)?;
    Ok(pixels)
}

pub(super) fn exr(stream: &mut dyn Stream, encoding: Encoding) -> Result<Pixels, String> {
    read_exr(stream, Pixels::blank, move |pixels, [x, y], value| {
        let coverage = if value.w > 0.0 { value.w.min(1.0) } else { 1.0 };
        let straight = (value.truncate() / coverage).extend(value.w);
        pixels.rgba[y * pixels.width as usize + x] = encoding.encode(straight);
    })
}

/// Hands `put` each pixel of the first layer, which is in colour or grey. Its values are linear
/// light, with alpha multiplied in.
pub(super) fn read_exr<T: 'static>(
    stream: &mut dyn Stream,
    blank: impl FnOnce(u32, u32) -> Result<T, String>,
    put: impl Fn(&mut T, [usize; 2], Vec4) + 'static,
) -> Result<T, String> {
    let blocks = exr::block::read(stream, false).map_err(describe)?;
    let header = blocks.headers().first().ok_or("it has no layers")?;
    let side = |side: usize| u32::try_from(side).unwrap_or(u32::MAX);
    let pixels = blank(side(header.layer_size.0), side(header.layer_size.1))?;
    let _room = Promise::of(header.max_block_byte_size().saturating_mul(8)).map_err(no_room)?;
    let pixels = Cell::new(Some(pixels));
    let store = move |pixels: &mut Option<T>,
                      at: exr::math::Vec2<usize>,
                      (r, g, b, grey, alpha): (f32, f32, f32, f32, f32)| {
        if let Some(pixels) = pixels {
            put(
                pixels,
                [at.x(), at.y()],
                Vec4::new(r + grey, g + grey, b + grey, alpha),
            );
        }
    };
    let channels = (exr::prelude::read()
        .no_deep_data()
        .largest_resolution_level())
    .specific_channels()
    .optional("R", 0.0)
    .optional("G", 0.0)
    .optional("B", 0.0)
    .optional("Y", 0.0)
    .optional("A", 1.0);
    let reader = channels
        .collect_pixels(move |_, _| pixels.take(), store)
        .first_valid_layer();
    let image = (reader.all_attributes().non_parallel().from_chunks(blocks)).map_err(describe)?;
    (image.layer_data.channel_data.pixels).ok_or("it is damaged".into())
}

pub(super) fn has_palette(stream: &mut dyn Stream) -> bool {
    let kind = tiff::decoder::Decoder::new(stream)
        .and_then(|mut decoder| decoder.get_tag_unsigned::<u16>(Tag::PhotometricInterpretation));
    kind.is_ok_and(|kind| kind == PhotometricInterpretation::RGBPalette.to_u16())
}

/// The `tiff` crate refuses palettes, so it is told that the indices are shades of grey.
pub(super) fn palette_tiff(stream: &mut dyn Stream, size: usize) -> Result<Pixels, String> {
    stream.rewind().map_err(describe)?;
    let mut file = input::read_all(stream, Some(size as u64)).map_err(describe)?;
    let mut decoder = tiff::decoder::Decoder::new(Cursor::new(&file)).map_err(describe)?;
    let palette = decoder.get_tag_u16_vec(Tag::ColorMap).map_err(describe)?;
    let directory = decoder
        .ifd_pointer()
        .map_or(0, |pointer| pointer.0 as usize);
    call_grey(&mut file, directory).ok_or("its palette cannot be read")?;

    let mut decoder = tiff::decoder::Decoder::new(Cursor::new(&file)).map_err(describe)?;
    let (width, height) = decoder.dimensions().map_err(describe)?;
    let tiff::ColorType::Gray(bits @ (1 | 2 | 4 | 8)) = decoder.colortype().map_err(describe)?
    else {
        return Err("its palette has over 256 colours".into());
    };
    let mut pixels = Pixels::blank(width, height)?;
    let _room = pixels.scratch(3)?;
    let mut indices = decoder.read_image().map_err(describe)?;
    let (width, bits) = (width as usize, usize::from(bits));
    // The reds come first, then the greens, then the blues. Some programs use only the low byte.
    let shift = if palette.iter().any(|&value| value > 255) {
        8
    } else {
        0
    };
    let channel = |k: usize, index: usize| {
        palette
            .get((k << bits) + index)
            .map_or(0, |value| (value >> shift) as u8)
    };
    let indices = indices.as_buffer(0);
    let rows = indices.as_bytes().chunks_exact((width * bits).div_ceil(8));
    for (row, packed) in pixels.rgba.chunks_mut(width).zip(rows) {
        for (x, pixel) in row.iter_mut().enumerate() {
            let index = usize::from(packed[x * bits / 8] << (x * bits % 8) >> (8 - bits));
            *pixel = [
                channel(0, index),
                channel(1, index),
                channel(2, index),
                u8::MAX,
            ];
        }
    }
    Ok(pixels)
}

/// Finds the directory's entry that says "palette", and makes it say "black is zero".
fn call_grey(file: &mut [u8], directory: usize) -> Option<()> {
    // Tag 262, one 16-bit number, the value 3: in either byte order, in TIFF and in BigTIFF.
    const ENTRIES: [&[u8]; 4] = [
        b"\x06\x01\x03\0\x01\0\0\0\x03",
        b"\x01\x06\0\x03\0\0\0\x01\0\x03",
        b"\x06\x01\x03\0\x01\0\0\0\0\0\0\0\x03",
        b"\x01\x06\0\x03\0\0\0\0\0\0\0\x01\0\x03",
    ];
    let entries = file.get_mut(directory..)?;
    let end = |entry: &&[u8]| Some(memchr::memmem::find(entries, entry)? + entry.len());
    let end = ENTRIES.iter().filter_map(end).min()?;
    entries[end - 1] = 1;
    Some(())
}
