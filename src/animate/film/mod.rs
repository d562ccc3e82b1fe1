//! Frames to files: a picture for each, a GIF or an APNG. One frame is in memory at a time.

mod palette;
mod range;

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use self::palette::Indexed;
pub(crate) use self::range::FrameRange;
use super::Timing;
use crate::base::error::require;
use crate::base::{atomic_file, memory, picture_file};
use crate::{Error, Result};

/// In a file's name, this stands for the frame's number.
pub(crate) const PLACEHOLDER: &str = "{frame}";
/// Browsers slow a faster GIF down to 10 frames a second.
const MAX_GIF_FPS: f64 = 50.0;

/// sRGB with straight alpha, top row first.
pub(crate) type Pixels = Vec<[u8; 4]>;

/// What all the frames have in common.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub width: u32,
    pub height: u32,
    pub has_alpha: bool,
}

impl Layout {
    pub fn no_room(self) -> Error {
        picture_file::no_room(self.width, self.height)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Format {
    Numbered,
    Gif,
    Apng,
}

/// Where some frames of an animation are to go.
#[derive(Clone, Debug)]
pub(crate) struct Film {
    path: PathBuf,
    format: Format,
    timing: Timing,
    frames: Range<u32>,
}

impl Film {
    pub fn new(path: &Path, timing: Timing, frames: Range<u32>) -> Result<Self> {
        let name = path.to_string_lossy();
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let format = match extension.to_str() {
            _ if name.contains(PLACEHOLDER) => {
                picture_file::format_of(path).map(|_| Format::Numbered)?
            }
            Some("gif") => Format::Gif,
            Some("png" | "apng") if !has_printf_number(&name) => Format::Apng,
            _ => {
                return Err(Error::Invalid(format!(
                    "{name}: name a gif, an animated png or apng, or put {PLACEHOLDER} in the \
                     name for a picture of each frame, as in frames/{PLACEHOLDER}.png"
                )));
            }
        };
        require!(
            format != Format::Gif || timing.fps() <= MAX_GIF_FPS,
            "a GIF plays at most {MAX_GIF_FPS} frames a second, not {}; write a png instead",
            timing.fps()
        );
        Ok(Self {
            path: path.to_owned(),
            format,
            timing,
            frames,
        })
    }

    fn frames(&self) -> Range<u32> {
        self.frames.clone()
    }

    pub fn is_one_file(&self) -> bool {
        self.format != Format::Numbered
    }

    /// The files that will be written.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        let name = |frame| match self.is_one_file() {
            true => self.path.clone(),
            false => numbered(&self.path, frame, self.timing),
        };
        let count = if self.is_one_file() { 1 } else { usize::MAX };
        self.frames().take(count).map(name)
    }

    /// Asks `draw` for each frame in turn. Each file appears whole or not at all.
    pub fn write(&self, layout: Layout, mut draw: impl FnMut(u32) -> Result<Pixels>) -> Result<()> {
        let draw = &mut draw;
        match self.format {
            Format::Numbered => self.write_numbered(layout, draw),
            Format::Gif => {
                atomic_file::write(&self.path, |file| self.write_gif(file, layout, draw))
            }
            Format::Apng => {
                atomic_file::write(&self.path, |file| self.write_apng(file, layout, draw))
            }
        }
    }

    fn write_numbered(&self, layout: Layout, draw: &mut Draw) -> Result<()> {
        for (frame, path) in self.frames().zip(self.files()) {
            let format = picture_file::format_of(&path)?;
            let bytes = picture_file::encode(format, layout.width, layout.height, &draw(frame)?)?;
            atomic_file::create_folder_for(&path)?;
            atomic_file::write_bytes(&path, &bytes)?;
        }
        Ok(())
    }

    fn write_gif(&self, file: impl Write, layout: Layout, draw: &mut Draw) -> Result<()> {
        let failed = |cause: gif::EncodingError| Error::io(&self.path)(io::Error::other(cause));
        let (width, height) = (layout.width as u16, layout.height as u16);
        let mut encoder = gif::Encoder::new(file, width, height, &[]).map_err(failed)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
        // Delays are whole hundredths of a second; rounding the start times keeps the pace.
        let start = |frame: u32| (f64::from(frame) * 100.0 / self.timing.fps()).round();
        for frame in self.frames() {
            let indexed = Indexed::new(draw(frame)?).map_err(|_| layout.no_room())?;
            let picture = gif::Frame {
                width,
                height,
                delay: (start(frame + 1) - start(frame)) as u16,
                dispose: match layout.has_alpha {
                    true => gif::DisposalMethod::Background,
                    false => gif::DisposalMethod::Keep,
                },
                transparent: indexed.transparent,
                palette: Some(indexed.palette.into_flattened()),
                buffer: Cow::Owned(indexed.indices),
                ..gif::Frame::default()
            };
            // The encoder compresses a whole frame in memory.
            memory::check_room(4 * picture.buffer.len()).map_err(|_| layout.no_room())?;
            encoder.write_frame(&picture).map_err(failed)?;
        }
        encoder.into_inner().map(drop).map_err(failed)
    }

    fn write_apng(&self, file: impl Write, layout: Layout, draw: &mut Draw) -> Result<()> {
        let failed = |cause: png::EncodingError| Error::io(&self.path)(cause.into());
        let colour = match layout.has_alpha {
            true => png::ColorType::Rgba,
            false => png::ColorType::Rgb,
        };
        let mut encoder = png::Encoder::new(file, layout.width, layout.height);
        encoder.set_color(colour);
        let count = self.frames.len() as u32;
        encoder.set_animated(count, 0).map_err(failed)?;
        let frames_in_100_seconds = (self.timing.fps() * 100.0).round() as u16;
        (encoder.set_frame_delay(100, frames_in_100_seconds)).map_err(failed)?;
        let mut writer = encoder.write_header().map_err(failed)?;
        for frame in self.frames() {
            let mut bytes = draw(frame)?.into_flattened();
            if !layout.has_alpha {
                let mut channels = [true, true, true, false].into_iter().cycle();
                bytes.retain(|_| channels.next() == Some(true));
            }
            // The encoder compresses a whole frame in memory, and then copies the result.
            memory::check_room(3 * bytes.len()).map_err(|_| layout.no_room())?;
            writer.write_image_data(&bytes).map_err(failed)?;
        }
        writer.finish().map_err(failed)
    }
}

/// The name of one frame's file.
pub(crate) fn numbered(pattern: &Path, frame: u32, timing: Timing) -> PathBuf {
    // The width depends on the whole animation, so that every part of it gets the same names.
    let digits = (timing.frames() - 1).to_string().len().max(4);
    let number = format!("{frame:0digits$}");
    pattern
        .to_string_lossy()
        .replace(PLACEHOLDER, &number)
        .into()
}

type Draw<'a> = dyn FnMut(u32) -> Result<Pixels> + 'a;

/// Whether a name holds `%d` or `%04d`, by which other programs number frames.
fn has_printf_number(name: &str) -> bool {
    let is_digit = |letter: char| letter.is_ascii_digit();
    (name.split('%').skip(1)).any(|rest| rest.trim_start_matches(is_digit).starts_with('d'))
}
