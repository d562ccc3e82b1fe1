//! A model file's bytes as a stream: unpacked if they are gzipped, and within the size limit.

use std::io::{self, Cursor, Read};

use flate2::read::MultiGzDecoder;

use super::{Progress, encoding};

const MAX_FILE_BYTES: u64 = 4 << 30;
const TOO_LARGE: &str = "the file is over the limit of 4 GiB; simplify or split the model";

/// Reads from the start, though [`head`](Self::head) has been looked at.
pub(super) struct Input<'a> {
    head: Cursor<Vec<u8>>,
    rest: Box<dyn Read + Send + 'a>,
    /// Known unless the bytes come from a pipe, or are unpacked.
    pub size: Option<u64>,
    bytes_read: u64,
    is_packed: bool,
    /// Why unpacking stopped early, if it did.
    pub damage: Option<io::Error>,
}

impl<'a> Input<'a> {
    pub fn new(
        stream: impl Read + Send + 'a,
        size: Option<u64>,
        progress: Progress<'a>,
    ) -> io::Result<Self> {
        if size > Some(MAX_FILE_BYTES) {
            return Err(too_large());
        }
        let bytes_read = 0;
        let stream = Reporting {
            stream,
            size,
            bytes_read,
            progress,
        };
        let input = Self::start(Box::new(stream), size, false)?;
        if input.head().starts_with(b"\x1f\x8b") {
            return Self::start(Box::new(MultiGzDecoder::new(input)), None, true);
        }
        Ok(input)
    }

    fn start(
        rest: Box<dyn Read + Send + 'a>,
        size: Option<u64>,
        is_packed: bool,
    ) -> io::Result<Self> {
        let mut input = Self {
            head: Cursor::default(),
            rest,
            size,
            bytes_read: 0,
            is_packed,
            damage: None,
        };
        input.head = Cursor::new(read_head(&mut input)?);
        Ok(input)
    }

    /// The first bytes: see [`read_head`].
    pub fn head(&self) -> &[u8] {
        self.head.get_ref()
    }

    /// The stream, as UTF-8 if it is UTF-16.
    pub fn text(&mut self) -> impl Read + Send {
        encoding::narrowed(encoding::utf16_of(self.head()), self)
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
        if let bytes @ 1.. = self.head.read(buffer)? {
            return Ok(bytes);
        }
        let bytes = match self.rest.read(buffer) {
            Err(error)
                if self.is_packed
                    && matches!(error.kind(), InvalidData | InvalidInput | UnexpectedEof) =>
            {
                (self.damage, self.rest) = (Some(error), Box::new(io::empty()));
                0
            }
            outcome => outcome?,
        };
        self.bytes_read += bytes as u64;
        if self.bytes_read > MAX_FILE_BYTES {
            return Err(too_large());
        }
        Ok(bytes)
    }
}

fn too_large() -> io::Error {
    io::Error::new(io::ErrorKind::FileTooLarge, TOO_LARGE)
}

/// A stream that reports how far it has been read.
struct Reporting<'a, R> {
    stream: R,
    size: Option<u64>,
    bytes_read: u64,
    progress: Progress<'a>,
}

impl<R: Read> Read for Reporting<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes = self.stream.read(buffer)?;
        self.bytes_read += bytes as u64;
        (self.progress)(self.bytes_read, self.size);
        Ok(bytes)
    }
}

/// The first bytes of a stream: enough to tell its encoding and its format.
pub(super) fn read_head(source: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    source.take(4096).read_to_end(&mut head)?;
    Ok(head)
}

/// The rest of a stream, which is likely to be `size` bytes. A lack of memory is an error.
pub(super) fn read_all(source: &mut dyn Read, size: Option<u64>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size.unwrap_or(0) as usize + 1)?;
    loop {
        bytes.try_reserve(1)?;
        let room = bytes.capacity() - bytes.len();
        if source.take(room as u64).read_to_end(&mut bytes)? < room {
            return Ok(bytes);
        }
    }
}
