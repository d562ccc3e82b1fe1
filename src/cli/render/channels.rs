//! A frame's depths and triangle numbers as files.

use std::io::{self, Write};
use std::path::Path;

use crate::base::{atomic_file, picture_file};
use crate::{Error, Frame, Result};

/// Something that a frame knows of each pixel besides its colour.
#[derive(Clone, Copy)]
pub(super) enum Channel {
    Depth,
    Number,
}

pub(super) enum Format {
    /// A portable float map.
    Pfm,
    /// A NumPy array.
    Npy,
    Png,
}

impl Channel {
    pub fn format_of(self, path: &Path) -> Result<Format> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let refuse = |advice| Err(Error::Invalid(format!("{}: {advice}", path.display())));
        match (self, extension.to_str()) {
            (_, Some("npy")) => Ok(Format::Npy),
            (Self::Depth, Some("pfm")) => Ok(Format::Pfm),
            (Self::Number, Some("png")) => Ok(Format::Png),
            (Self::Depth, _) => refuse("depths are written as .pfm or .npy"),
            (Self::Number, _) => refuse("triangle numbers are written as .npy or .png"),
        }
    }

    pub fn save(self, frame: &Frame, path: &Path) -> Result<()> {
        let (width, height) = (frame.width(), frame.height());
        // As a signed number, `Frame::NO_TRIANGLE` is -1.
        let (words, numpy_type): (&[u32], _) = match self {
            Self::Depth => (bytemuck::cast_slice(&frame.depths), "<f4"),
            Self::Number => (&frame.numbers, "<i4"),
        };
        let rows = words.chunks(width as usize);
        match self.format_of(path)? {
            Format::Png => picture_file::save(
                path,
                width,
                height,
                &numbers_as_colours(words, width, height)?,
            ),
            Format::Npy => atomic_file::write(path, |file| {
                let header = npy_header(numpy_type, width, height);
                write_rows(file, &header, rows).map_err(Error::io(path))
            }),
            Format::Pfm => atomic_file::write(path, |file| {
                // A negative scale means little-endian, and rows run from the bottom.
                let header = format!("Pf\n{width} {height}\n-1.0\n");
                write_rows(file, header.as_bytes(), rows.rev()).map_err(Error::io(path))
            }),
        }
    }
}

fn write_rows<'a>(
    file: &mut impl Write,
    header: &[u8],
    rows: impl Iterator<Item = &'a [u32]>,
) -> io::Result<()> {
    file.write_all(header)?;
    (rows.flatten()).try_for_each(|word| file.write_all(&word.to_le_bytes()))
}

/// Version 1.0 of the format, padded so that the data starts at byte 128.
fn npy_header(numpy_type: &str, width: u32, height: u32) -> Vec<u8> {
    let fields = format!(
        "{{'descr': '{numpy_type}', 'fortran_order': False, 'shape': ({height}, {width}), }}"
    );
    let fields = format!("{fields:117}\n");
    let length = (fields.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\x00", &length[..], fields.as_bytes()].concat()
}

/// The number plus one as `#rrggbb`, which makes the background black.
fn numbers_as_colours(numbers: &[u32], width: u32, height: u32) -> Result<Vec<[u8; 4]>> {
    let colour = |number: &u32| match number.wrapping_add(1).to_be_bytes() {
        [0, r, g, b] => Ok([r, g, b, u8::MAX]),
        _ => Err(Error::Data(format!(
            "triangle number {number} does not fit in a PNG's 24 bits; write a .npy file instead"
        ))),
    };
    let mut colours = picture_file::filled([0; 4], width, height)?;
    for (pixel, number) in colours.iter_mut().zip(numbers) {
        *pixel = colour(number)?;
    }
    Ok(colours)
}
