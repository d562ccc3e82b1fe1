//! The bytes that a URI stands for: its own, or a file's. The network is never asked.

use std::collections::HashMap;
use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::Arc;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use percent_encoding::percent_decode_str;

use crate::base::memory::{self, OutOfMemory};
use crate::load::images::{NO_ROOM, no_room};
use crate::load::input::read_all;
use crate::load::loader::Loader;
use crate::load::side_files::folder_of;
use crate::load::warning::quoted;

/// Bytes, or why there are none.
pub(super) type Fetched = Result<Arc<Vec<u8>>, String>;

#[derive(Clone, Copy)]
pub(super) enum Uri<'a> {
    /// What follows `data:`.
    Data(&'a str),
    Network(&'a str),
    File(&'a str),
}

impl<'a> Uri<'a> {
    pub fn new(text: &'a str) -> Self {
        match text.split_once(':') {
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("data") => Self::Data(rest),
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("file") => {
                Self::File(rest.strip_prefix("//").unwrap_or(rest))
            }
            // One letter is a drive's.
            Some((scheme, rest)) if scheme.len() > 1 && rest.starts_with("//") => {
                Self::Network(text)
            }
            _ => Self::File(text),
        }
    }

    /// What the file calls it, unless it is data.
    pub fn name(self) -> Option<&'a str> {
        match self {
            Self::Data(_) => None,
            Self::Network(name) | Self::File(name) => Some(name),
        }
    }

    /// For messages: its name, or else `number`.
    pub fn label(self, number: usize) -> String {
        self.name()
            .map_or(number.to_string(), |name| quoted(name.as_bytes()))
    }

    /// Looks for the file that it names, which then counts among the model's.
    pub fn find(self, loader: &mut Loader, is_image: bool) -> Option<PathBuf> {
        let Self::File(name) = self else {
            return None;
        };
        let (files, folders) = (&mut loader.side_files, [folder_of(loader.file)]);
        let mut find = |name: &[u8]| {
            if is_image {
                files.find_image(name, &folders)
            } else {
                files.find(name, &folders)
            }
        };
        let decoded: Vec<u8> = percent_decode_str(name).collect();
        // Some exporters do not escape a name's own percent signs.
        find(&decoded).or_else(|| (decoded != name.as_bytes()).then(|| find(name.as_bytes()))?)
    }
}

/// Reads each file once, however often it is named.
#[derive(Default)]
pub(super) struct Fetcher {
    files: HashMap<PathBuf, Fetched>,
}

impl Fetcher {
    /// `path` is what [`Uri::find`] gave.
    pub fn fetch(&mut self, uri: Uri, path: Option<&PathBuf>, loader: &Loader) -> Fetched {
        let path =
            match uri {
                Uri::Data(data) => return decode_data(data).map(Arc::new),
                Uri::Network(_) => return Err(
                    "it is on the network, and nothing is fetched; download it and name the copy"
                        .into(),
                ),
                Uri::File(_) => path.ok_or("it was not found; put it beside this file")?,
            };
        let read = || {
            let opened = loader.side_files.open(path);
            let bytes = opened.and_then(|(mut stream, size)| read_all(&mut stream, Some(size)));
            bytes.map(Arc::new).map_err(|cause| match cause.kind() {
                ErrorKind::OutOfMemory => NO_ROOM.into(),
                _ => cause.to_string(),
            })
        };
        self.files
            .entry(loader.side_files.identity(path))
            .or_insert_with(read)
            .clone()
    }

    /// The size of all the files read.
    pub fn bytes_read(&self) -> usize {
        self.files.values().flatten().map(|bytes| bytes.len()).sum()
    }
}

fn decode_data(data: &str) -> Result<Vec<u8>, String> {
    const FORGIVING: GeneralPurposeConfig = GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true);
    let (kind, payload) = data.split_once(',').ok_or("its data URI has no comma")?;
    let room = || memory::with_capacity(payload.len() + 4);
    let unescaped = || -> Result<Vec<u8>, OutOfMemory> {
        let mut bytes = room()?;
        bytes.extend(percent_decode_str(payload));
        Ok(bytes)
    };
    if !kind.ends_with("base64") {
        return unescaped().map_err(no_room);
    }
    let (engine, mut bytes) = (
        GeneralPurpose::new(&base64::alphabet::STANDARD, FORGIVING),
        room().map_err(no_room)?,
    );
    if engine.decode_vec(payload, &mut bytes).is_err() {
        // Browsers also take escapes and line breaks.
        let mut text = unescaped().map_err(no_room)?;
        text.retain(|byte| !byte.is_ascii_whitespace());
        bytes.clear();
        engine
            .decode_vec(text, &mut bytes)
            .map_err(|_| "its data URI is not valid base64")?;
    }
    Ok(bytes)
}
