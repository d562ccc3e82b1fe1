//! Text to statements, for OBJ and MTL alike: any line ending, continuations joined, comments cut.

use std::io::{self, BufRead};

use super::words::{is_space, split_word, trim_end, trim_start};

/// More of a statement than this is not kept. The largest face allowed needs a fifth of it.
const LONGEST_STATEMENT: usize = 16 << 20;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A keyword and its arguments.
#[derive(Clone, Copy)]
pub(super) struct Statement<'a> {
    /// The line on which it starts, from 1.
    pub line: u64,
    /// In lower case.
    pub keyword: &'a [u8],
    pub arguments: &'a [u8],
    /// All of it, as written, for messages.
    pub text: &'a [u8],
    /// Whether the file ends here with no newline, perhaps because it was cut off.
    pub ends_file: bool,
    /// Whether its end was dropped for being too long.
    pub is_too_long: bool,
}

pub(super) struct Statements<R> {
    source: R,
    lines_read: u64,
    /// Whether the last line ended in a carriage return, so that a line feed may still follow.
    after_return: bool,
    text: Vec<u8>,
    keyword: Vec<u8>,
}

impl<R: BufRead> Statements<R> {
    pub fn new(source: R) -> Self {
        Self {
            source,
            lines_read: 0,
            after_return: false,
            text: Vec::new(),
            keyword: Vec::new(),
        }
    }

    /// The next statement that is not blank.
    pub fn read(&mut self) -> io::Result<Option<Statement<'_>>> {
        self.text.clear();
        let (mut line, mut ends_file, mut is_too_long) = (0, false, false);
        while !ends_file {
            let start = self.text.len();
            ends_file = !self.append_line()?;
            is_too_long = self.text.len() >= LONGEST_STATEMENT;
            if start == 0 {
                line = self.lines_read;
            }
            self.tidy_from(start);
            if is_continued(&self.text[start..]) {
                self.text.pop();
                self.text.push(b' ');
            } else if trim_start(&self.text).is_empty() {
                self.text.clear();
            } else {
                break;
            }
        }
        let text = trim_end(trim_start(&self.text));
        let (keyword, arguments) = split_word(text);
        self.keyword.clear();
        self.keyword
            .extend(keyword.iter().take(32).map(u8::to_ascii_lowercase));
        Ok((!text.is_empty()).then_some(Statement {
            line,
            keyword: &self.keyword,
            arguments,
            text,
            ends_file,
            is_too_long,
        }))
    }

    /// Adds one line to `text`, and says whether a line ending closed it.
    fn append_line(&mut self) -> io::Result<bool> {
        self.lines_read += 1;
        loop {
            let buffer = match self.source.fill_buf() {
                Ok([]) => return Ok(false),
                Ok(buffer) => buffer,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(error),
            };
            if std::mem::take(&mut self.after_return) && buffer[0] == b'\n' {
                self.source.consume(1);
                continue;
            }
            let ending = memchr::memchr2(b'\n', b'\r', buffer);
            let length = ending.unwrap_or(buffer.len());
            let kept = length.min(LONGEST_STATEMENT.saturating_sub(self.text.len()));
            self.text.try_reserve(kept)?;
            self.text.extend_from_slice(&buffer[..kept]);
            self.after_return = ending.is_some_and(|at| buffer[at] == b'\r');
            self.source.consume(length + usize::from(ending.is_some()));
            if ending.is_some() {
                return Ok(true);
            }
        }
    }

    /// Removes the mark, the comment and the trailing space of the line that begins at `start`.
    fn tidy_from(&mut self, start: usize) {
        if self.text[start..].starts_with(BYTE_ORDER_MARK) {
            self.text.drain(start..start + BYTE_ORDER_MARK.len());
        }
        if let Some(comment) = comment_start(&self.text, start) {
            self.text.truncate(comment);
        }
        if !self.text[start..].is_ascii() && !holds_name(&self.text) {
            let line = without_typography(&self.text[start..]);
            self.text.splice(start.., line);
        }
        let length = trim_end(&self.text[start..]).len();
        self.text.truncate(start + length);
    }
}

/// Whether the statement's arguments are a name or a path, where `#` can be a letter.
fn holds_name(statement: &[u8]) -> bool {
    let start = |keyword: &[u8]| {
        let head = statement[..statement.len().min(256)].trim_ascii_start();
        (head.get(..keyword.len())).is_some_and(|head| head.eq_ignore_ascii_case(keyword))
    };
    start(b"usemtl") || start(b"newmtl") || start(b"mtllib") || start(b"map_")
}

/// Where a comment starts, at or after `from`.
fn comment_start(statement: &[u8], from: usize) -> Option<usize> {
    let mut hashes = memchr::memchr_iter(b'#', &statement[from..]).peekable();
    let is_name = hashes.peek().is_some() && holds_name(statement);
    hashes.map(|at| from + at).find(|&at| {
        let (before, after) = (&statement[..at], &statement[at + 1..]);
        if is_name {
            [before.last(), after.first()]
                .iter()
                .all(|side| side.is_none_or(|&byte| is_space(byte)))
        } else {
            // Microsoft's C library writes `1.#IND`, `1.#INF` and `1.#QNAN`, or rounds them to `1.#J`.
            let follows_one = before.ends_with(b"1.") || before.ends_with(b"1,");
            !(follows_one && matches!(after, [b'I' | b'Q' | b'S' | b'J' | b'R', ..]))
        }
    })
}

/// Text pasted from a web page or a document has no-break spaces and true minus signs.
fn without_typography(line: &[u8]) -> Vec<u8> {
    match str::from_utf8(line) {
        Ok(text) => (text.replace(char::is_whitespace, " "))
            .replace('\u{2212}', "-")
            .into_bytes(),
        Err(_) => (line.iter())
            .map(|&byte| if byte == 0xa0 { b' ' } else { byte })
            .collect(),
    }
}

/// Whether the line ends in a backslash that joins it to the next.
fn is_continued(line: &[u8]) -> bool {
    let Some(before) = line.strip_suffix(b"\\") else {
        return false;
    };
    let word = before
        .rsplit(|&byte| is_space(byte))
        .next()
        .unwrap_or(before);
    let ends_folder = word.contains(&b'\\') || word.ends_with(b":");
    // In Shift JIS, GBK and Big5, the second byte of a character can be that of a backslash.
    let ends_character = word.last() >= Some(&0x80) && str::from_utf8(word).is_err();
    !ends_folder && !ends_character
}
