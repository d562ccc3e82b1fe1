//! Panoramas in Radiance and OpenEXR files, whose light may be far above 1.

use std::fs::File;
use std::io::{BufReader, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use image::ImageFormat;

use super::{check_size, describe, no_room, rare};
use crate::base::memory;
use crate::load::{input, loader};
use crate::scene::environment::{EnvironmentLight, Panorama};
use crate::{EnvironmentMap, Error, Result};

impl EnvironmentMap {
    /// Reads an equirectangular panorama from a Radiance (`.hdr`) or an OpenEXR file.
    ///
    /// # Errors
    /// If the file cannot be read, is no such image, is over 16,384 pixels a side, or does not fit
    /// in memory.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = File::open(path).map_err(Error::io(path))?;
        let light = read(file).map_err(|cause| loader::refusal(path, &cause))?;
        Ok(Self::new(Some(path.into()), Ok(light)))
    }

    /// [`load`](Self::load), but a file that cannot be used gives a map that lights nothing.
    pub(crate) fn load_or_leave_out(path: &Path) -> Self {
        // Opening a pipe would wait for ever.
        let file = match path.metadata() {
            Ok(found) if !found.is_file() => Err("it is not a file".into()),
            _ => File::open(path).map_err(describe),
        };
        Self::new(Some(path.into()), file.and_then(read))
    }
}

fn read(file: File) -> Result<EnvironmentLight, String> {
    let mut stream = BufReader::new(file);
    let head = input::read_head(&mut stream).map_err(describe)?;
    stream.rewind().map_err(describe)?;
    let decode = || match image::guess_format(&head) {
        Ok(ImageFormat::OpenExr) => exr(&mut stream),
        _ if head.starts_with(b"#?") => radiance(&mut stream),
        _ => Err("it is neither a Radiance (.hdr) nor an OpenEXR image".into()),
    };
    // A fault in a decoder must cost one image, not the process.
    let panorama = catch_unwind(AssertUnwindSafe(decode)).unwrap_or(Err("it is damaged".into()))?;
    EnvironmentLight::of_panorama(panorama).map_err(no_room)
}

fn exr(stream: &mut BufReader<File>) -> Result<Panorama, String> {
    let blank = |width: u32, height: u32| {
        check_size(width, height)?;
        Panorama::blank(width as usize, height as usize).map_err(no_room)
    };
    rare::read_exr(stream, blank, |panorama, pixel, light| {
        panorama.add(pixel, light.truncate());
    })
}

fn radiance(stream: &mut BufReader<File>) -> Result<Panorama, String> {
    let damaged =
        |cause: zune_hdr::HdrDecodeErrors| format!("it is damaged: {}", cause.to_string().trim());
    let mut decoder = zune_hdr::HdrDecoder::new(stream);
    decoder.decode_headers().map_err(damaged)?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    check_size(width as u32, height as u32)?;
    let mut rgb = memory::filled([0.0; 3], width * height).map_err(no_room)?;
    decoder
        .decode_into(rgb.as_flattened_mut())
        .map_err(damaged)?;
    Panorama::of(width, height, &rgb).map_err(no_room)
}
