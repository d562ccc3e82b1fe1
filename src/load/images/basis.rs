//! Basis Universal images in KTX2 files, as glTF has them: ETC1S or UASTC.

use basisu::{DecodeFlags, SourceFormat, TargetFormat, Transcoder};

use super::{Pixels, describe, no_room};
use crate::base::memory::Promise;
use crate::load::input::read_all;
use crate::load::side_files::Stream;

pub(super) const SIGNATURE: &[u8] = b"\xabKTX 20\xbb";

const DAMAGED: &str = "it is damaged, or is a KTX2 image in neither ETC1S nor UASTC";

pub(super) fn decode(stream: &mut dyn Stream, size: usize) -> Result<Pixels, String> {
    let file = read_all(stream, Some(size as u64)).map_err(describe)?;
    let scratch = scratch_bytes(&file).ok_or(DAMAGED)?;
    let transcoder = Transcoder::new(&file).map_err(|_| DAMAGED)?;
    if !matches!(
        transcoder.source_format(),
        SourceFormat::Etc1s | SourceFormat::UastcLdr
    ) {
        return Err(DAMAGED.into());
    }
    let (width, height) = transcoder.base_dimensions();
    let mut pixels = Pixels::blank(width, height)?;
    let _room = Promise::of(scratch + 2 * pixels.rgba.len()).map_err(no_room)?;
    let outcome = transcoder.transcode_into(
        0,
        TargetFormat::Rgba32,
        DecodeFlags::NONE,
        pixels.rgba.as_flattened_mut(),
    );
    outcome.map(|()| pixels).map_err(|_| DAMAGED.into())
}

/// The most that unpacking the largest level can take. The transcoder trusts the header, so this is
/// `None` unless that describes one plain image whose parts lie in the file.
fn scratch_bytes(file: &[u8]) -> Option<usize> {
    const ZSTANDARD: u64 = 2;
    const LARGEST_WINDOW: u64 = 1 << 27;
    let number = |at: u64, size: u64| {
        let bytes = file
            .get(usize::try_from(at).ok()?..)?
            .get(..size as usize)?;
        Some(
            bytes
                .iter()
                .rev()
                .fold(0, |sum, &byte| sum << 8 | u64::from(byte)),
        )
    };
    let is_inside =
        |at: u64| Some(number(at, 8)?.checked_add(number(at + 8, 8)?)? <= file.len() as u64);
    let (width, height, layers, faces) = (
        number(20, 4)?,
        number(24, 4)?,
        number(32, 4)?,
        number(36, 4)?,
    );
    let (global_data, level, unpacked) = (64, 80, number(96, 8)?);
    let blocks = width.div_ceil(4) * height.div_ceil(4);
    if layers > 1
        || faces > 1
        || !is_inside(global_data)?
        || !is_inside(level)?
        || unpacked / 16 > blocks
    {
        return None;
    } else if number(44, 4)? != ZSTANDARD {
        return Some(0);
    }
    // Zstandard keeps a window of what it has unpacked, whose size is in its own header.
    let start = number(level, 8)?;
    let flags = number(start + 4, 1)?;
    let window = if flags & 0x20 == 0 {
        2 << (10 + (number(start + 5, 1)? >> 3))
    } else {
        number(start + 5 + (1 << (flags & 3)) / 2, 1 << (flags >> 6))?
    };
    let total = window.checked_mul(2)?.checked_add(unpacked)?;
    usize::try_from(total)
        .ok()
        .filter(|_| window <= LARGEST_WINDOW.max(unpacked) && unpacked <= 1 << 28)
}
