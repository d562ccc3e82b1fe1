//! The arguments of `map_Kd` and its like: a file name, with options before or after it.

use std::path::Path;

use crate::load::textures::ImageName;
use crate::load::words::{finite_number, split_word, trim_end, unquoted};
use crate::scene::Encoding;

/// Each option, with how many numbers it can take. Those that take none take one word.
const OPTIONS: &[(&str, usize)] = &[
    ("-s", 3),
    ("-o", 3),
    ("-t", 3),
    ("-mm", 2),
    ("-bm", 1),
    ("-boost", 1),
    ("-texres", 1),
    ("-clamp", 0),
    ("-blendu", 0),
    ("-blendv", 0),
    ("-cc", 0),
    ("-imfchan", 0),
    ("-type", 0),
    ("-colorspace", 0),
];

#[derive(Clone, Debug, PartialEq)]
pub(super) struct MapStatement {
    pub line: u64,
    pub name: Vec<u8>,
    pub scale: [f32; 2],
    pub offset: [f32; 2],
    pub clamp: bool,
    /// `-bm`.
    pub strength: f32,
}

impl MapStatement {
    /// `None` if the statement names no file.
    pub fn read(arguments: &[u8], line: u64) -> Option<Self> {
        let mut map = Self {
            line,
            name: Vec::new(),
            scale: [1.0; 2],
            offset: [0.0; 2],
            clamp: false,
            strength: 1.0,
        };
        let mut rest = arguments;
        while !rest.is_empty() {
            let (word, after) = split_word(rest);
            // A lone word with an extension is a file, even if it starts with a dash.
            rest = if looks_like_option(word) && !word.contains(&b'.') {
                map.read_option(&word.to_ascii_lowercase(), after)
            } else if map.name.is_empty() {
                let (name, after) = split_name(rest);
                map.name = unquoted(name).to_vec();
                after
            } else {
                after
            };
        }
        (!map.name.is_empty()).then_some(map)
    }

    pub fn image<'a>(&'a self, library: &'a Path, encoding: Encoding) -> ImageName<'a> {
        ImageName {
            name: &self.name,
            file: library,
            line: self.line,
            encoding,
        }
    }

    /// Reads an option's values from the start of `rest`, and returns what follows them.
    fn read_option<'a>(&mut self, option: &[u8], mut rest: &'a [u8]) -> &'a [u8] {
        let (word, after) = split_word(rest);
        let is_switch = ["on", "off"]
            .iter()
            .any(|s| word.eq_ignore_ascii_case(s.as_bytes()));
        let most_numbers = numbers_taken_by(option).unwrap_or(if is_switch { 0 } else { 3 });
        if most_numbers == 0 {
            if option == b"-clamp" {
                self.clamp = !word.eq_ignore_ascii_case(b"off") && word != b"0";
            }
            return if word.contains(&b'.') { rest } else { after };
        }
        for axis in 0..most_numbers {
            let (word, after) = split_word(rest);
            let Some(value) = finite_number(word) else {
                break;
            };
            match (option, axis) {
                (b"-s", 0 | 1) => self.scale[axis] = value,
                (b"-o", 0 | 1) => self.offset[axis] = value,
                (b"-bm", _) => self.strength = value,
                _ => {}
            }
            rest = after;
        }
        rest
    }
}

fn looks_like_option(word: &[u8]) -> bool {
    matches!(word, [b'-', letter, ..] if letter.is_ascii_alphabetic())
}

fn numbers_taken_by(option: &[u8]) -> Option<usize> {
    let known = OPTIONS
        .iter()
        .find(|(name, _)| option.eq_ignore_ascii_case(name.as_bytes()));
    known.map(|&(_, numbers)| numbers)
}

/// The name at the start of `text`, spaces and all, and the options after it.
fn split_name(text: &[u8]) -> (&[u8], &[u8]) {
    if let [b'"', inside @ ..] = text
        && let Some(length) = memchr::memchr(b'"', inside)
    {
        return (&inside[..length], split_word(&inside[length..]).1);
    }
    let is_extension = |&[dot, letter]: &[u8; 2]| dot == b'.' && letter.is_ascii_alphabetic();
    let has_extension = text.array_windows().any(is_extension);
    let (mut previous, mut rest) = split_word(text);
    while !rest.is_empty() {
        let (word, after) = split_word(rest);
        // A dash starts an option only after the extension: `wood -s old.png` is all one name.
        let is_option = if has_extension {
            looks_like_option(word) && previous.contains(&b'.') && !word.contains(&b'.')
        } else {
            numbers_taken_by(word).is_some()
        };
        if is_option {
            break;
        }
        (previous, rest) = (word, after);
    }
    (trim_end(&text[..text.len() - rest.len()]), rest)
}
