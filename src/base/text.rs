//! Text files, and numbers and names as people read them.

#[cfg(feature = "cli")]
use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use super::memory;
use crate::{Error, Result};

const MAX_MEBIBYTES: u64 = 64;

/// A whole text file, in UTF-8 or in the UTF-16 that PowerShell's `>` writes. `path` only names it.
pub(crate) fn read(path: &Path, source: impl Read, kind: &str) -> Result<String> {
    let refuse = |cause: &str| Error::Data(format!("{}: {cause}", path.display()));
    let (limit, mut bytes) = (MAX_MEBIBYTES << 20, Vec::new());
    let length = source.take(limit + 1).read_to_end(&mut bytes);
    if length.map_err(Error::io(path))? as u64 > limit {
        return Err(refuse(&format!(
            "the file is over the limit of {MAX_MEBIBYTES} MiB"
        )));
    }
    memory::check_room(3 * bytes.len()).map_err(|_| refuse("not enough memory to read it"))?;
    // A byte order mark overrides this guess.
    let encoding = match bytes[..] {
        [1..=255, 0, ..] => encoding_rs::UTF_16LE,
        [0, 1..=255, ..] => encoding_rs::UTF_16BE,
        _ => encoding_rs::UTF_8,
    };
    match encoding.decode(&bytes) {
        (text, _, false) => Ok(text.into_owned()),
        _ => Err(refuse(&format!(
            "this is not a {kind} file, which is text in UTF-8 or UTF-16"
        ))),
    }
}

/// The text with escapes in place of whatever a terminal would obey rather than show.
pub(crate) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if is_command(character) {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

/// Control characters, and the marks that break a line or reverse the text after them.
pub(crate) fn is_command(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A name on one line, with anything that a terminal would obey spelled out, as in `\u{1b}`.
#[cfg(feature = "cli")]
pub(crate) fn safe(name: &str) -> Cow<'_, str> {
    if name.contains(is_command) {
        Cow::Owned(printable(name))
    } else {
        Cow::Borrowed(name)
    }
}

/// A number to about three figures, with no exponent: `0.042`, `3.14`, `27.2`, `1618`.
#[cfg(feature = "cli")]
pub(crate) fn figure(number: f64) -> String {
    let decimals = match number.abs() {
        100.0.. => 0,
        10.0.. => 1,
        1.0.. => 2,
        _ => 3,
    };
    format!("{number:.decimals$}")
}

/// A count with its thousands marked: `1,234,567`.
#[cfg(feature = "cli")]
pub(crate) fn thousands(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}
