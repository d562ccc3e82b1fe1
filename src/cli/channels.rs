//! A frame's data outputs: their flags, and their files.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use bytemuck::cast_slice;

use crate::base::error::require;
use crate::base::{atomic_file, picture_file};
use crate::shot::Shot;
use crate::{Error, Frame, Outputs, Result};

/// The flags of `render`, `animate` and `morph`. With any of them, `--output` may be left out.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Data at each pixel's centre")]
pub(super) struct ChannelFlags {
    /// Write z in camera space, as npy or pfm
    #[arg(long, value_name = "FILE")]
    depth_output: Option<PathBuf>,
    /// Write the object's id, as npy or png
    #[arg(long, value_name = "FILE")]
    object_output: Option<PathBuf>,
    /// Write the triangle's number, as npy or png
    #[arg(long, value_name = "FILE")]
    id_output: Option<PathBuf>,
    /// Write the unit normal in the camera's axes, as npy
    #[arg(long, value_name = "FILE")]
    normal_output: Option<PathBuf>,
    /// Write the position in the world, as npy
    #[arg(long, value_name = "FILE")]
    position_output: Option<PathBuf>,
    /// Write the weights of the triangle's corners, as npy
    #[arg(long, value_name = "FILE")]
    barycentric_output: Option<PathBuf>,
}

impl ChannelFlags {
    /// Each channel that was asked for, with the name of its file.
    pub fn given(&self) -> impl Iterator<Item = (Channel, &PathBuf)> {
        let all = [
            (Channel::Depth, &self.depth_output),
            (Channel::Object, &self.object_output),
            (Channel::Triangle, &self.id_output),
            (Channel::Normal, &self.normal_output),
            (Channel::Position, &self.position_output),
            (Channel::Barycentric, &self.barycentric_output),
        ];
        all.into_iter()
            .filter_map(|(channel, path)| Some((channel, path.as_ref()?)))
    }

    /// Checks the files' formats, and makes the shot compute just what will be written.
    pub fn select_outputs(&self, shot: &mut Shot, colour: bool) -> Result<()> {
        for (channel, path) in self.given() {
            channel.format_of(path)?;
            require!(
                shot.stereo.is_none(),
                "a stereo picture has no one depth or triangle in a pixel; draw each eye with --eye-offset"
            );
        }
        shot.settings.outputs = Outputs {
            colour,
            depth: self.depth_output.is_some(),
            object: self.object_output.is_some(),
            triangle: self.id_output.is_some(),
            normal: self.normal_output.is_some(),
            position: self.position_output.is_some(),
            barycentric: self.barycentric_output.is_some(),
        };
        Ok(())
    }
}

/// Something that a frame knows of each pixel besides its colour.
#[derive(Clone, Copy)]
pub(super) enum Channel {
    Depth,
    Object,
    Triangle,
    Normal,
    Position,
    Barycentric,
}

enum Format {
    /// A portable float map.
    Pfm,
    /// A NumPy array.
    Npy,
    Png,
}

impl Channel {
    fn format_of(self, path: &Path) -> Result<Format> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let refuse = |advice| Err(Error::Invalid(format!("{}: {advice}", path.display())));
        match (self, extension.to_str()) {
            (_, Some("npy")) => Ok(Format::Npy),
            (Self::Depth, Some("pfm")) => Ok(Format::Pfm),
            (Self::Object | Self::Triangle, Some("png")) => Ok(Format::Png),
            (Self::Depth, _) => refuse("depths are written as .pfm or .npy"),
            (Self::Object, _) => refuse("object ids are written as .npy or .png"),
            (Self::Triangle, _) => refuse("triangle numbers are written as .npy or .png"),
            _ => refuse("normals, positions and barycentrics are written as .npy"),
        }
    }

    pub fn save(self, frame: &Frame, path: &Path) -> Result<()> {
        let (width, height) = (frame.width(), frame.height());
        // As signed numbers, `Frame::NO_OBJECT` and `Frame::NO_TRIANGLE` are -1.
        let (words, numpy_type, last_axis): (&[u32], _, _) = match self {
            Self::Depth => (cast_slice(&frame.depths), "<f4", ""),
            Self::Object => (&frame.objects, "<i4", ""),
            Self::Triangle => (&frame.numbers, "<i4", ""),
            Self::Normal => (cast_slice(&frame.normals), "<f4", ", 3"),
            Self::Position => (cast_slice(&frame.positions), "<f4", ", 3"),
            Self::Barycentric => (cast_slice(&frame.barycentrics), "<f4", ", 3"),
        };
        let rows = words.chunks(words.len() / height as usize);
        match self.format_of(path)? {
            Format::Png => {
                picture_file::save(path, width, height, &as_colours(words, width, height)?)
            }
            Format::Npy => atomic_file::write(path, |file| {
                let header = npy_header(numpy_type, &format!("{height}, {width}{last_axis}"));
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
    mut rows: impl Iterator<Item = &'a [u32]>,
) -> io::Result<()> {
    file.write_all(header)?;
    rows.try_for_each(|row| {
        let words: Vec<_> = row.iter().map(|word| word.to_le_bytes()).collect();
        file.write_all(words.as_flattened())
    })
}

/// Version 1.0 of the format, padded so that the data starts at byte 128.
fn npy_header(numpy_type: &str, shape: &str) -> Vec<u8> {
    let fields =
        format!("{{'descr': '{numpy_type}', 'fortran_order': False, 'shape': ({shape}), }}");
    let fields = format!("{fields:117}\n");
    let length = (fields.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\x00", &length[..], fields.as_bytes()].concat()
}

/// Each number plus one as `#rrggbb`, which makes the background black.
fn as_colours(numbers: &[u32], width: u32, height: u32) -> Result<Vec<[u8; 4]>> {
    let mut colours = picture_file::filled([0; 4], width, height)?;
    for (colour, number) in colours.iter_mut().zip(numbers) {
        let [0, r, g, b] = number.wrapping_add(1).to_be_bytes() else {
            return Err(Error::Data(format!(
                "the number {number} does not fit in a PNG's 24 bits; write a .npy file instead"
            )));
        };
        *colour = [r, g, b, u8::MAX];
    }
    Ok(colours)
}
