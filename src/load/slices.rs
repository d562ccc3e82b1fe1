//! Cuts a stream of text into slices of whole lines, which can then be read side by side.

use std::io::{self, Read};

/// More of a line than this need not be kept. The largest OBJ face allowed needs a fifth of it.
pub(super) const LONGEST_LINE: usize = 16 << 20;

/// Small enough that a slice, and all that is made of it, stays in a core's cache.
const SLICE_BYTES: usize = 1 << 17;

pub(super) struct Slices<R> {
    /// `None` once it has ended or failed.
    source: Option<R>,
    /// What was read beyond the last slice.
    rest: Vec<u8>,
}

impl<R: Read> Slices<R> {
    pub fn new(source: R) -> Self {
        Self {
            source: Some(source),
            rest: Vec::new(),
        }
    }

    fn read_slice(&mut self, mut source: R) -> io::Result<Vec<u8>> {
        let mut text = std::mem::take(&mut self.rest);
        loop {
            let old = text.len();
            text.try_reserve(SLICE_BYTES + 1)?;
            if (&mut source)
                .take(SLICE_BYTES as u64)
                .read_to_end(&mut text)?
                < SLICE_BYTES
            {
                return Ok(text);
            } else if let Some(end) = last_line_end(&text, old) {
                self.rest.try_reserve(text.len() - end + SLICE_BYTES + 1)?;
                self.rest.extend(text.drain(end..));
                self.source = Some(source);
                return Ok(text);
            } else if old > 2 * LONGEST_LINE
                && memchr::memrchr2(b'\n', b'\r', &text[old - LONGEST_LINE..]).is_none()
            {
                // The line is too long to be read, so there is no need to keep more of it.
                text.truncate(old);
            }
        }
    }
}

impl<R: Read> Iterator for Slices<R> {
    type Item = io::Result<Vec<u8>>;

    fn next(&mut self) -> Option<Self::Item> {
        let source = self.source.take()?;
        Some(self.read_slice(source))
    }
}

/// The last place after `from` where a line ends that no backslash joins to the next.
fn last_line_end(text: &[u8], from: usize) -> Option<usize> {
    // A carriage return at the very end may yet be followed by its line feed.
    let text = text.strip_suffix(b"\r").unwrap_or(text);
    let ending_before = |end: usize| memchr::memrchr2(b'\n', b'\r', &text[..end]);
    let mut end = from + memchr::memrchr2(b'\n', b'\r', &text[from..])? + 1;
    while end > from {
        let ending = if text[..end].ends_with(b"\r\n") { 2 } else { 1 };
        let start = ending_before(end - ending).map_or(0, |at| at + 1);
        if memchr::memchr(b'\\', &text[start..end]).is_none() {
            return Some(end);
        }
        end = start;
    }
    None
}
