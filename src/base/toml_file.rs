//! Versioned TOML files, with errors that say where the fault is and what was probably meant.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue, ValueDeserializer};

use super::{memory, text};
use crate::{Error, Result};

/// What parsing takes for each bracket, comma or the like. The parser aborts if it runs short.
const BYTES_A_MARK: usize = 400;

/// A file's text, and the name that messages give it.
pub(crate) struct TomlFile {
    name: String,
    text: String,
}

impl TomlFile {
    pub fn new(name: impl Display, text: &str) -> Self {
        Self {
            name: name.to_string(),
            text: text.trim_start_matches('\u{feff}').to_owned(),
        }
    }

    pub fn open(path: &Path) -> Result<Self> {
        Self::read(path, File::open(path).map_err(Error::io(path))?)
    }

    /// Takes the text from `source`; `path` only names it.
    pub fn read(path: &Path, source: impl Read) -> Result<Self> {
        let (name, text) = (
            path.display().to_string(),
            text::read(path, source, "TOML")?,
        );
        Ok(Self { name, text })
    }

    /// The file, less its `version`, as a `T`. The version is checked first, so that a newer file
    /// is not blamed for its new keys.
    pub fn parse<T: DeserializeOwned>(&self, newest_version: i64) -> Result<T> {
        let Some(version) = self.table()?.get_mut().remove("version") else {
            let advice = format!("no version is given; begin with `version = {newest_version}`");
            return Err(self.error(0..0, advice));
        };
        let span = version.span();
        let fault = match f64::deserialize(ValueDeserializer::from(version)).unwrap_or(0.0) {
            odd if odd < 1.0 || odd.fract() != 0.0 => "versions are whole numbers, from 1".into(),
            newer if newer > newest_version as f64 => format!(
                "version {newer} is newer than this rasterlab, which reads up to version \
                 {newest_version}; update rasterlab"
            ),
            _ => return self.deserialize(),
        };
        Err(self.error(span, fault))
    }

    /// Only the type knows which strings are names, like `"Round"`, and which are text or paths.
    /// So a string that it refuses is offered again in lower case, wherever its key has it.
    fn deserialize<T: DeserializeOwned>(&self) -> Result<T> {
        let mut refused = HashSet::new();
        loop {
            let (mut table, mut with_capitals) = (self.table()?, HashMap::new());
            table.get_mut().remove("version");
            for (key, value) in table.get_mut().iter_mut() {
                each_string(key.get_ref(), value, &mut |key, span, text| {
                    if !text.contains(|letter: char| letter.is_ascii_uppercase()) {
                        return;
                    }
                    let entry = (key.to_owned(), text.to_string());
                    if refused.contains(&entry) {
                        text.to_mut().make_ascii_lowercase();
                    } else {
                        with_capitals.insert(span, entry);
                    }
                });
            }
            let fault = match T::deserialize(toml::Deserializer::from(table)) {
                Ok(value) => return Ok(value),
                Err(fault) => fault,
            };
            let span = fault.span().unwrap_or(0..0);
            match with_capitals.remove(&span) {
                Some(entry) => refused.insert(entry),
                None => return Err(self.error(span, reworded(fault.message()))),
            };
        }
    }

    fn table(&self) -> Result<Spanned<DeTable<'_>>> {
        let marks = self.text.matches([',', '=', '[', '{', '.', '\n']).count();
        memory::check_room(marks * BYTES_A_MARK + 4 * self.text.len()).map_err(|_| {
            Error::Unavailable(format!("{}: not enough memory to read it", self.name))
        })?;
        let (table, faults) = DeTable::parse_recoverable(&self.text);
        // The reader objects to `True` and `FALSE`, but understands them.
        let is_boolean = |word: &str| ["true", "false"].contains(&&*word.to_ascii_lowercase());
        let Some((span, fault)) = (faults.iter())
            .map(|fault| (fault.span().unwrap_or(0..0), fault.message()))
            .filter(|(span, fault)| {
                !(fault.contains("boolean") && self.text.get(span.clone()).is_some_and(is_boolean))
            })
            .min_by_key(|(span, _)| span.start)
        else {
            return Ok(table);
        };
        let before = &self.text[..self.text.floor_char_boundary(span.start)];
        let start = before.rfind('\n').map_or(0, |end| end + 1);
        Err(
            match pasting_fault(self.text[start..].lines().next().unwrap_or_default()) {
                Some((offset, cause)) => self.error(start + offset..span.end, cause),
                None => self.error(span, fault),
            },
        )
    }

    /// `file:line:column: message`, for the text that starts at these bytes.
    pub fn error(&self, span: Range<usize>, message: impl Display) -> Error {
        let before = &self.text[..self.text.floor_char_boundary(span.start)];
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        // The message may quote the file, which must not get to steer a terminal.
        let message = text::printable(&message.to_string());
        Error::Data(format!("{}:{line}:{column}: {message}", self.name))
    }
}

/// Visits each string in a value, with the key that it is under and its place.
fn each_string<'a>(
    key: &str,
    value: &mut Spanned<DeValue<'a>>,
    visit: &mut impl FnMut(&str, Range<usize>, &mut DeString<'a>),
) {
    let span = value.span();
    match value.get_mut() {
        DeValue::String(text) => visit(key, span, text),
        DeValue::Array(items) => items
            .iter_mut()
            .for_each(|item| each_string(key, item, visit)),
        DeValue::Table(table) => {
            (table.iter_mut()).for_each(|(key, value)| each_string(key.get_ref(), value, visit));
        }
        _ => {}
    }
}

/// What copying from a web page, a chat or a word processor has left in a line, and where.
fn pasting_fault(line: &str) -> Option<(usize, &'static str)> {
    if ["```", "~~~"]
        .iter()
        .any(|fence| line.trim_start().starts_with(fence))
    {
        return Some((0, "this line is a Markdown fence, not TOML; delete it"));
    }
    let mut quote = None;
    for (offset, letter) in line.char_indices() {
        let cause = match letter {
            '"' | '\'' if quote.is_none_or(|open| open == letter) => {
                quote = quote.xor(Some(letter));
                continue;
            }
            _ if quote.is_some() => continue,
            '#' => break,
            '\u{a0}' | '\u{2007}' | '\u{202f}' => "this is a no-break space; type a plain space",
            '\u{2000}'..='\u{200d}' | '\u{2060}' | '\u{3000}' | '\u{feff}' => {
                "this is a typographic or invisible space; type a plain space"
            }
            '“' | '”' | '‘' | '’' => "this is a curly quote; type a straight one",
            '−' | '–' => "this is a typographic minus; type -",
            _ => continue,
        };
        return Some((offset, cause));
    }
    None
}

/// Says that there is no such key, colour or the like, and suggests the nearest or lists them all.
pub(crate) fn unknown<'a>(
    noun: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let name: String = name.chars().take(60).collect();
    let likeness = |other: &str| strsim::normalized_damerau_levenshtein(&name, other);
    let nearest = known
        .iter()
        .rev()
        .filter(|other| likeness(other) >= 0.55)
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    match nearest {
        Some(meant) => format!("unknown {noun} `{name}`; did you mean `{meant}`?"),
        None if known.is_empty() => format!("unknown {noun} `{name}`"),
        None => format!("unknown {noun} `{name}`; choose from {}", known.join(", ")),
    }
}

/// serde's messages in a file writer's terms. It quotes the name, then the choices, in backticks.
fn reworded(message: &str) -> String {
    for (start, noun) in [("unknown field `", "key"), ("unknown variant `", "value")] {
        let parts = message.strip_prefix(start);
        if let Some((name, choices)) = parts.and_then(|rest| rest.rsplit_once("`, expected ")) {
            return unknown(noun, name, choices.split('`').skip(1).step_by(2));
        }
    }
    let plain = [
        ("missing field", "missing key"),
        ("expected f64", "expected a number"),
        ("expected f32", "expected a number"),
        ("expected i64", "expected a whole number"),
        ("expected u32", "expected a whole number, 0 or more"),
        ("expected usize", "expected a whole number, 0 or more"),
        ("expected a sequence", "expected an array"),
        ("expected a map", "expected a table"),
        ("wanted string or table", "expected a name in quotes"),
    ];
    plain.iter().fold(message.to_owned(), |text, (from, to)| {
        text.replace(from, to)
    })
}
