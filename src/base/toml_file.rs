//! Versioned TOML files, with errors that say where the fault is and what was probably meant.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::{Error, Result};

const MAX_MEBIBYTES: u64 = 64;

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
        let (name, limit) = (path.display(), MAX_MEBIBYTES << 20);
        let mut bytes = Vec::new();
        let length = source.take(limit + 1).read_to_end(&mut bytes);
        if length.map_err(Error::io(path))? as u64 > limit {
            return Err(Error::Data(format!(
                "{name}: the file is over the limit of {MAX_MEBIBYTES} MiB"
            )));
        }
        match std::str::from_utf8(&bytes) {
            Ok(text) => Ok(Self::new(name, text)),
            Err(_) => Err(Error::Data(format!(
                "{name}: this is not a TOML file, which is UTF-8 text"
            ))),
        }
    }

    /// The file as a `T`, which needs a `version` field if it denies unknown ones. The version is
    /// checked first, so that a newer file is not blamed for its new keys.
    pub fn parse<T: DeserializeOwned>(&self, newest_version: i64) -> Result<T> {
        #[derive(Deserialize)]
        struct Header {
            version: Option<Spanned<i64>>,
        }
        let Some(version) = self.deserialize::<Header>()?.version else {
            let advice = format!("no version is given; begin with `version = {newest_version}`");
            return Err(self.error(0..0, advice));
        };
        let fault = match *version.get_ref() {
            ..1 => "versions start at 1".to_owned(),
            newer if newer > newest_version => format!(
                "version {newer} is newer than this rasterlab, which reads up to version \
                 {newest_version}; update rasterlab"
            ),
            _ => return self.deserialize(),
        };
        Err(self.error(version.span(), fault))
    }

    /// The whole file as values that know their places, for a format that serde cannot describe.
    pub fn tree(&self) -> Result<Spanned<DeValue<'_>>> {
        let table = DeTable::parse(&self.text).map_err(|fault| self.fault(&fault))?;
        Ok(Spanned::new(0..0, DeValue::Table(table.into_inner())))
    }

    fn deserialize<T: DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(&self.text).map_err(|fault| self.fault(&fault))
    }

    /// One of the TOML reader's errors, in the form of [`error`](Self::error).
    pub fn fault(&self, fault: &toml::de::Error) -> Error {
        self.error(fault.span().unwrap_or(0..0), reworded(fault.message()))
    }

    /// `file:line:column: message`, for the text that starts at these bytes.
    pub fn error(&self, span: Range<usize>, message: impl Display) -> Error {
        let before = &self.text[..self.text.floor_char_boundary(span.start)];
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        let mut text = format!("{}:{line}:{column}: ", self.name);
        // The message may quote the file, which must not get to steer a terminal.
        for character in message.to_string().chars() {
            if character.is_control() {
                text.extend(character.escape_default());
            } else {
                text.push(character);
            }
        }
        Error::Data(text)
    }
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
    ];
    plain.iter().fold(message.to_owned(), |text, (from, to)| {
        text.replace(from, to)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Sample {
        version: i64,
        colour: f64,
    }

    fn parse(text: &str) -> Result<Sample, String> {
        let file = TomlFile::new("a.toml", text);
        file.parse(1).map_err(|error| error.to_string())
    }

    #[test]
    fn errors_give_the_place_and_the_key_that_was_meant() {
        let sample = parse("\u{feff}version = 1\ncolour = 2").unwrap();
        assert_eq!((sample.version, sample.colour), (1, 2.0));
        assert_eq!(
            parse("version = 1\n  color = 2").unwrap_err(),
            "a.toml:2:3: unknown key `color`; did you mean `colour`?"
        );
        assert_eq!(
            parse("version = 1\n\"\\u001b\" = 2").unwrap_err(),
            "a.toml:2:1: unknown key `\\u{1b}`; choose from version, colour"
        );
    }

    #[test]
    fn the_version_is_judged_before_the_keys() {
        let newer = parse("version = 2\nsheen = 1").unwrap_err();
        assert!(newer.starts_with("a.toml:1:11: version 2 is newer"));
        assert!(parse("colour = 1").unwrap_err().contains("`version = 1`"));
    }
}
