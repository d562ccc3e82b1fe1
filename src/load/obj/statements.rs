//! Text to statements, for OBJ and MTL alike: any line ending, continuations joined, comments cut.

use crate::base::memory::{self, OutOfMemory};
use crate::load::slices::LONGEST_LINE;
use crate::load::words::{is_space, split_line, split_word, trim_end, trim_start};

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

pub(super) struct Statements<'a> {
    rest: &'a [u8],
    pub lines_read: u64,
    /// Whether the text has nothing to cut, join or respell, so that each line is a statement.
    is_plain: bool,
    text: Vec<u8>,
    keyword: [u8; 32],
}

impl<'a> Statements<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self {
            rest: text,
            lines_read: 0,
            is_plain: text.len() < LONGEST_LINE
                && text.is_ascii()
                && memchr::memchr2(b'#', b'\\', text).is_none(),
            text: Vec::new(),
            keyword: [0; 32],
        }
    }

    /// The next statement that is not blank.
    #[inline]
    pub fn read(&mut self) -> Result<Option<Statement<'_>>, OutOfMemory> {
        self.text.clear();
        let (mut plain, mut line, mut ends_file, mut is_too_long) = (&[][..], 0, false, false);
        while !self.rest.is_empty() {
            let start = self.text.len();
            if start == 0 {
                line = self.lines_read + 1;
            }
            let text;
            (text, ends_file) = self.next_line();
            if self.is_plain {
                plain = trim_start(text);
                if plain.is_empty() {
                    continue;
                }
                break;
            }
            let kept = text.len().min(LONGEST_LINE.saturating_sub(start));
            memory::extend(&mut self.text, &text[..kept])?;
            is_too_long = self.text.len() >= LONGEST_LINE;
            self.tidy_from(start)?;
            if is_continued(&self.text[start..]) {
                self.text.pop();
                self.text.push(b' ');
                ends_file = self.rest.is_empty();
            } else if trim_start(&self.text).is_empty() {
                self.text.clear();
            } else {
                break;
            }
        }
        let text = trim_end(if self.is_plain {
            plain
        } else {
            trim_start(&self.text)
        });
        let (word, arguments) = split_word(text);
        let keyword = &mut self.keyword[..word.len().min(32)];
        for (lower, letter) in keyword.iter_mut().zip(word) {
            *lower = letter.to_ascii_lowercase();
        }
        Ok((!text.is_empty()).then_some(Statement {
            line,
            keyword,
            arguments,
            text,
            ends_file,
            is_too_long,
        }))
    }

    /// The next line, and whether the text ends before a line ending closes it.
    fn next_line(&mut self) -> (&'a [u8], bool) {
        self.lines_read += 1;
        let (line, rest) = split_line(self.rest);
        let is_open = line.len() == self.rest.len();
        self.rest = rest;
        (line, is_open)
    }

    /// Removes the mark, the comment and the trailing space of the line that begins at `start`.
    fn tidy_from(&mut self, start: usize) -> Result<(), OutOfMemory> {
        if self.text[start..].starts_with(BYTE_ORDER_MARK) {
            self.text.drain(start..start + BYTE_ORDER_MARK.len());
        }
        // ZBrush keeps vertex colours in comments.
        let is_polypaint = trim_start(&self.text).starts_with(b"#MRGB ");
        if let Some(comment) = comment_start(&self.text, start).filter(|_| !is_polypaint) {
            self.text.truncate(comment);
        }
        if !self.text[start..].is_ascii() && !holds_name(&self.text) {
            memory::check_room(4 * (self.text.len() - start))?;
            let line = without_typography(&self.text[start..]);
            self.text.splice(start.., line);
        }
        let length = trim_end(&self.text[start..]).len();
        self.text.truncate(start + length);
        Ok(())
    }
}

/// Whether the statement's arguments are a name or a path, where `#` can be a letter.
fn holds_name(statement: &[u8]) -> bool {
    let start = |keyword: &[u8]| {
        let head = statement[..statement.len().min(256)].trim_ascii_start();
        (head.get(..keyword.len())).is_some_and(|head| head.eq_ignore_ascii_case(keyword))
    };
    let keywords = [
        "usemtl", "newmtl", "mtllib", "map_", "bump", "norm", "disp", "decal", "refl", "o ", "g ",
        "o\t", "g\t",
    ];
    keywords.iter().any(|keyword| start(keyword.as_bytes()))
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
