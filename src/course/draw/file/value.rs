//! TOML values that know where they stand, so that every error can point at its cause.

use std::fmt::Display;
use std::ops::Range;

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use crate::base::srgb;
use crate::base::toml_file::{TomlFile, unknown};
use crate::course::draw::{Colour, Pattern};
use crate::course::textbook::{Point, Window};
use crate::{Error, Result};

const COLOUR_NAMES: [(&str, Colour); 9] = [
    ("black", Colour::BLACK),
    ("white", Colour::WHITE),
    ("red", Colour::Rgb([255, 0, 0])),
    ("green", Colour::Rgb([0, 255, 0])),
    ("blue", Colour::Rgb([0, 0, 255])),
    ("cyan", Colour::Rgb([0, 255, 255])),
    ("magenta", Colour::Rgb([255, 0, 255])),
    ("yellow", Colour::Rgb([255, 255, 0])),
    ("transparent", Colour::Transparent),
];

#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    pub file: &'a TomlFile,
    pub spanned: &'a Spanned<DeValue<'a>>,
}

impl<'a> Value<'a> {
    pub fn error(self, message: impl Display) -> Error {
        self.file.error(self.spanned.span(), message)
    }

    /// Lays a failure of the canvas at this value's door.
    pub fn blame<T>(self, outcome: Result<T>) -> Result<T> {
        outcome.map_err(|cause| self.error(cause))
    }

    fn expected(self, what: &str) -> Error {
        let found = self.spanned.get_ref().type_str();
        self.error(format!("expected {what}, not this {found}"))
    }

    /// A string, a whole number, a boolean or a named choice.
    pub fn plain<T: DeserializeOwned>(self) -> Result<T> {
        let source = ValueDeserializer::from(self.spanned.clone());
        T::deserialize(source).map_err(|fault| self.file.fault(&fault))
    }

    pub fn choice<T: DeserializeOwned>(self) -> Result<T> {
        self.text()
            .ok_or_else(|| self.expected("a name in quotes"))?;
        self.plain()
    }

    pub fn text(self) -> Option<&'a str> {
        self.spanned.get_ref().as_str()
    }

    pub fn is_array(self) -> bool {
        self.spanned.get_ref().is_array()
    }

    pub fn number(self) -> Result<f64> {
        Some(self.plain()?)
            .filter(|number: &f64| number.is_finite())
            .ok_or_else(|| self.error("expected a finite number"))
    }

    pub fn list<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        let array = self.spanned.get_ref().as_array();
        let items = array.ok_or_else(|| self.expected("an array"))?.iter();
        let values = items.map(|spanned| Self { spanned, ..self });
        values.map(read).collect()
    }

    /// An array of just `N` items, which `form` shows.
    pub fn array<T, const N: usize>(
        self,
        form: &str,
        read: impl FnMut(Self) -> Result<T>,
    ) -> Result<[T; N]> {
        if !self.is_array() {
            return Err(self.expected(form));
        }
        let wrong =
            |items: Vec<T>| self.error(format!("expected {form}, but found {}", items.len()));
        self.list(read)?.try_into().map_err(wrong)
    }

    pub fn point(self) -> Result<Point> {
        self.array("2 numbers, as [x, y]", Self::number)
            .map(Point::from)
    }

    pub fn points(self) -> Result<Vec<Point>> {
        self.list(Self::point)
    }

    /// `[x, y]`, or one number for both.
    pub fn pair(self) -> Result<Point> {
        if self.is_array() {
            return self.point();
        }
        self.number().map(|both| Point::new(both, both))
    }

    pub fn two_points(self) -> Result<[Point; 2]> {
        self.array("2 points, as [[x, y], [x, y]]", Self::point)
    }

    pub fn rectangle(self) -> Result<Window> {
        let [min, max] = self.two_points()?;
        self.blame(Window::new(min, max))
    }

    pub fn pattern(self) -> Result<Pattern> {
        self.blame(Pattern::new(&self.list(Self::plain::<String>)?))
    }

    pub fn colour(self) -> Result<Colour> {
        match self.spanned.get_ref() {
            DeValue::String(hex) if hex.starts_with('#') => {
                self.blame(srgb::parse_hex(hex)).map(Colour::Rgb)
            }
            DeValue::String(name) => {
                let named = COLOUR_NAMES.iter().find(|(known, _)| known == name);
                let choices = ["#rrggbb"].into_iter().chain(COLOUR_NAMES.map(|(n, _)| n));
                let missing = || self.error(unknown("colour", name, choices));
                named.map(|&(_, colour)| colour).ok_or_else(missing)
            }
            DeValue::Integer(_) => (self.plain().map(Colour::Index))
                .map_err(|_| self.error("the colour table's entries are numbered from 0 to 255")),
            DeValue::Table(_) => {
                let level = self.table()?.only(&[&["grey"]])?.need("grey")?;
                level.blame(Colour::grey(level.number()?))
            }
            _ => Err(self.expected("\"#rrggbb\", a name, a table entry or { grey = 0.5 }")),
        }
    }

    pub fn table(self) -> Result<Table<'a>> {
        let entries = self.spanned.get_ref().as_table();
        let entries = entries.ok_or_else(|| self.expected("a table"))?;
        Ok(Table {
            whole: self,
            entries,
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    pub whole: Value<'a>,
    entries: &'a DeTable<'a>,
}

impl<'a> Table<'a> {
    /// Each key with its place and its value, in the file's order.
    pub fn entries(self) -> Vec<(&'a str, Range<usize>, Value<'a>)> {
        let file = self.whole.file;
        let mut entries: Vec<_> = (self.entries.iter())
            .map(|(key, spanned)| (key.get_ref().as_ref(), key.span(), Value { file, spanned }))
            .collect();
        entries.sort_by_key(|(_, span, _)| span.start);
        entries
    }

    /// Fails on any key that is in none of the lists.
    pub fn only(self, lists: &[&[&str]]) -> Result<Self> {
        let known = || lists.iter().copied().flatten().copied();
        for (key, span, _) in self.entries() {
            if !known().any(|name| name == key) {
                return Err(self.whole.file.error(span, unknown("key", key, known())));
            }
        }
        Ok(self)
    }

    pub fn get(self, key: &str) -> Option<Value<'a>> {
        let spanned = self.entries.get(key)?;
        Some(Value {
            spanned,
            ..self.whole
        })
    }

    pub fn need(self, key: &str) -> Result<Value<'a>> {
        let missing = || self.whole.error(format!("missing key `{key}`"));
        self.get(key).ok_or_else(missing)
    }

    /// The key's value, read, if it is there.
    pub fn maybe<T>(
        self,
        key: &str,
        read: impl FnOnce(Value<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }
}
