//! A document with its buffers: what every part of the reader works from, on any thread.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use serde::Deserialize;

use super::document::{Document, MESHOPT, extension, item};
use super::uri::{Fetcher, Uri};
use super::{Fault, Outcome, ensure};
use crate::base::{memory, pool};
use crate::load::images::NO_ROOM;
use crate::load::loader::Loader;

/// Compression, sparse accessors and data that is cited many times let a few bytes stand for many
/// numbers. Real files stay far below so many for each of their bytes; small ones get some extra.
const NUMBERS_PER_BYTE: usize = 1024;
const EXTRA_NUMBERS: usize = 1 << 22;

pub(super) struct Data {
    pub document: Document,
    /// Where each buffer's bytes are. There are fewer than it declares if it is cut off or missing.
    buffers: Vec<(Arc<Vec<u8>>, Range<usize>)>,
    /// For each buffer view that is compressed, its bytes, once they are asked for.
    unpacked: Vec<OnceLock<Outcome<Vec<u8>>>>,
    numbers_left: AtomicUsize,
    warnings: Mutex<BTreeSet<&'static str>>,
}

/// A buffer view's `EXT_meshopt_compression`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(
    not(feature = "meshopt"),
    allow(dead_code, reason = "only the decoder reads some")
)]
pub(super) struct Packing {
    buffer: usize,
    #[serde(default)]
    byte_offset: u64,
    byte_length: u64,
    pub byte_stride: usize,
    pub count: usize,
    pub mode: String,
    pub filter: Option<String>,
}

/// A buffer's.
#[derive(Deserialize)]
struct Fallback {
    #[serde(default)]
    fallback: bool,
}

impl Data {
    /// A buffer that cannot be had is a warning, and is empty.
    pub fn new(file: Vec<u8>, fetcher: &mut Fetcher, loader: &mut Loader) -> Outcome<Self> {
        let (mut document, mut binary) = Document::parse(&file)?;
        let file_size = file.len();
        let file = Arc::new(if binary.is_some() { file } else { Vec::new() });
        let (mut buffers, mut faults) =
            (memory::with_capacity(document.buffers.len())?, Vec::new());
        for (index, buffer) in document.buffers.iter_mut().enumerate() {
            let extensions = buffer.extensions.as_ref().map(|all| &all.others);
            let is_fallback = |name| {
                matches!(
                    extension(extensions, name),
                    Ok(Some(Fallback { fallback: true }))
                )
            };
            let text = buffer.uri.take();
            let uri = text.as_deref().map(Uri::new);
            let path = uri.and_then(|uri| uri.find(loader, false));
            let stored = match uri {
                _ if MESHOPT.into_iter().any(is_fallback) => None,
                Some(uri) => Some(
                    fetcher
                        .fetch(uri, path.as_ref(), loader)
                        .map(|bytes| (0..bytes.len(), bytes)),
                ),
                None => binary.take().map(|range| Ok((range, file.clone()))),
            };
            let label = uri.map_or(index.to_string(), |uri| uri.label(index));
            let declared = buffer.byte_length.0;
            match &stored {
                Some(Err(cause)) if cause == NO_ROOM => return Err(Fault::Memory),
                Some(Err(cause)) => faults.push(format!("the buffer {label} is left out, with all that it holds: {cause}")),
                Some(Ok((range, _))) if (range.len() as u64) < declared => faults.push(format!(
                    "the buffer {label} is cut off after {} of its {declared} bytes, so only what is whole is drawn",
                    range.len()
                )),
                _ => {}
            }
            let (range, bytes) = stored.and_then(Result::ok).unwrap_or_default();
            buffers.push((bytes, range));
        }
        super::warn_of_some(loader, faults, "buffers");
        let size = file_size + fetcher.bytes_read();
        Ok(Self {
            buffers,
            unpacked: memory::collect(document.buffer_views.iter().map(|_| OnceLock::new()))?,
            document,
            numbers_left: size
                .saturating_mul(NUMBERS_PER_BYTE)
                .saturating_add(EXTRA_NUMBERS)
                .into(),
            warnings: Mutex::default(),
        })
    }

    /// Call this before making so many numbers out of the file.
    pub fn spend(&self, numbers: usize) -> Outcome<()> {
        let spent = self
            .numbers_left
            .fetch_update(Relaxed, Relaxed, |left| left.checked_sub(numbers));
        ensure!(
            spent.is_ok(),
            "the file's counts are over the limit of 1,024 numbers for each of its bytes"
        );
        Ok(())
    }

    /// Each text is given once, however often it is noted.
    pub fn warn(&self, cause: &'static str) {
        pool::lock(&self.warnings).insert(cause);
    }

    pub fn take_warnings(&self) -> BTreeSet<&'static str> {
        std::mem::take(&mut pool::lock(&self.warnings))
    }

    /// As many of a buffer view's bytes as there are.
    pub fn view(&self, index: usize) -> Outcome<&[u8]> {
        let view = item(&self.document.buffer_views, index, "buffer view")?;
        for name in MESHOPT {
            if let Some(packing) = extension(view.extensions.as_ref().map(|all| &all.others), name)?
            {
                let unpacked = self.unpacked[index].get_or_init(|| self.unpack(index, &packing));
                return unpacked.as_deref().map_err(Fault::clone);
            }
        }
        let offset = view.byte_offset.unwrap_or_default().0;
        self.slice(index, view.buffer.value(), offset, view.byte_length.0)
    }

    fn slice(&self, view: usize, buffer: usize, offset: u64, length: u64) -> Outcome<&[u8]> {
        let (bytes, range) = item(&self.buffers, buffer, "buffer")?;
        let (bytes, end) = (&bytes[range.clone()], offset.saturating_add(length));
        let size = self.document.buffers[buffer]
            .byte_length
            .0
            .max(bytes.len() as u64);
        ensure!(
            end <= size,
            "buffer view {view} ends at byte {end}, past the {size} of its buffer"
        );
        let [start, end] = [offset, end].map(|at| at.min(bytes.len() as u64) as usize);
        Ok(&bytes[start..end])
    }

    fn unpack(&self, view: usize, packing: &Packing) -> Outcome<Vec<u8>> {
        let packed = self.slice(
            view,
            packing.buffer,
            packing.byte_offset,
            packing.byte_length,
        )?;
        if (packed.len() as u64) < packing.byte_length {
            return Ok(Vec::new());
        }
        let size = packing.count.saturating_mul(packing.byte_stride);
        self.spend(size / 4)?;
        #[allow(unused_mut, reason = "only the decoder writes to it")]
        let mut bytes = memory::filled(0, size)?;
        #[cfg(feature = "meshopt")]
        super::meshopt::decode(packed, packing, &mut bytes).map_err(|cause| {
            format!("the meshopt data of buffer view {view} is damaged: {cause}")
        })?;
        Ok(bytes)
    }
}
