//! How the canvas's types are written in a file.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::de::{self, DeserializeOwned, IntoDeserializer};
use serde::{Deserialize, Deserializer};
use toml::Spanned;

use super::keys::Table;
use super::shapes::Spacing;
use crate::base::error::require;
use crate::course::draw::{self, Colour, Pattern};
use crate::course::textbook::fill::Connect;
use crate::course::textbook::{Point, Window};
use crate::{Error, Result};

/// An error, and the place of the innermost value that has been blamed for it.
pub(super) struct Fault(pub Error, pub Option<Range<usize>>);
pub(super) type Placed<T> = Result<T, Fault>;

impl From<Error> for Fault {
    fn from(cause: Error) -> Self {
        Self(cause, None)
    }
}

/// A value, and its place in the file.
#[derive(Clone)]
pub(super) struct Key<T> {
    pub value: T,
    pub span: Range<usize>,
}

impl<T> Key<T> {
    pub fn blame<U>(&self, outcome: Result<U, impl Into<Fault>>) -> Placed<U> {
        let place = |Fault(cause, span)| Fault(cause, span.or(Some(self.span.clone())));
        outcome.map_err(|fault| place(fault.into()))
    }

    pub fn refuse<U>(&self, message: impl Into<String>) -> Placed<U> {
        self.blame(Err(Error::Data(message.into())))
    }
}

impl<'de, T: Stored> Deserialize<'de> for Key<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let raw = Spanned::<T::Raw>::deserialize(from)?;
        let span = raw.span();
        let value = T::from_raw(raw.into_inner()).map_err(de::Error::custom)?;
        Ok(Self { value, span })
    }
}

/// A type that is made from what serde reads, as serde's own traits on it would be public.
pub(super) trait Stored: Sized {
    type Raw: DeserializeOwned;
    fn from_raw(raw: Self::Raw) -> Result<Self>;
}

/// Implements [`Stored`]: `stored!(impl for Type = |raw: Raw| conversion;)`.
macro_rules! stored {
    ($(impl$([$($generics:tt)+])? for $type:ty = |$raw:ident: $from:ty| $convert:expr;)+) => {$(
        impl$(<$($generics)+>)? Stored for $type {
            type Raw = $from;
            fn from_raw($raw: $from) -> Result<Self> {
                $convert
            }
        }
    )+};
    (as they are: $($type:ty),+) => {$(
        impl Stored for $type {
            type Raw = Self;
            fn from_raw(raw: Self) -> Result<Self> {
                Ok(raw)
            }
        }
    )+};
}
pub(super) use stored;

stored!(as they are: bool, u32, usize, String, Table, BTreeMap<String, Key<Table>>, Spacing,
    draw::Align, draw::Cap, draw::Closure, draw::Fill, draw::Join, draw::LineType, draw::Marker,
    draw::Mask, draw::Pen, draw::TextClip, draw::TextPath, draw::VerticalAlign);

/// `[x, y]`, or one number for both.
#[derive(Clone, Copy)]
pub(super) struct Pair(pub Point);

stored! {
    impl[T: Stored] for Key<T> = |raw: Self| Ok(raw);
    impl[T: Stored] for Vec<T> = |raw: Vec<Key<T>>| Ok(raw.into_iter().map(|key| key.value).collect());
    impl[A: Stored, B: Stored] for OneOrList<A, B> = |raw: OneOrList<A::Raw, Key<B>>| match raw {
        OneOrList::One(one) => A::from_raw(one).map(Self::One),
        OneOrList::List(items) => Vec::from_raw(items).map(Self::List),
    };
    impl for f64 = |raw: f64| {
        require!(raw.is_finite(), "expected a finite number");
        Ok(raw)
    };
    impl for Point = |raw: Vec<Key<f64>>| <[f64; 2]>::from_raw(raw).map(Point::from);
    impl for Pair = |raw: OneOrList<f64, Key<f64>>| match raw {
        OneOrList::One(both) => f64::from_raw(both).map(|both| Pair(Point::new(both, both))),
        OneOrList::List(each) => Point::from_raw(each).map(Pair),
    };
    impl for Window = |raw: Vec<Key<Point>>| <[Point; 2]>::from_raw(raw).and_then(|[a, b]| Window::new(a, b));
    impl for Pattern = |raw: Vec<String>| Pattern::new(&raw);
    impl for Connect = |raw: i64| raw.to_string().parse();
    impl for Colour = |raw: toml::Value| colour(&raw);
    impl[T: Stored, const N: usize] for [T; N] = |raw: Vec<Key<T>>| {
        let wrong = |all: Vec<T>| format!("expected {N} values, but found {}", all.len());
        Vec::from_raw(raw)?.try_into().map_err(wrong).map_err(Error::Data)
    };
}

fn colour(raw: &toml::Value) -> Result<Colour> {
    let grey = raw
        .as_table()
        .filter(|table| table.len() == 1)
        .and_then(|table| table.get("grey"));
    match (raw, grey) {
        (toml::Value::String(name), _) => named_colour(name),
        (&toml::Value::Integer(index), _) => (index.try_into().map(Colour::Index)).map_err(|_| {
            Error::Data("the colour table's entries are numbered from 0 to 255".into())
        }),
        (_, Some(&toml::Value::Float(level))) => Colour::grey(level),
        (_, Some(&toml::Value::Integer(level))) => Colour::grey(level as f64),
        _ => Err(Error::Data(
            "expected \"#rrggbb\", a name, a table entry or { grey = 0.5 }".into(),
        )),
    }
}

/// A colour as CSS writes it, but for `green`, which was the primary before CSS's names were taken.
fn named_colour(name: &str) -> Result<Colour> {
    let parsed =
        color::parse_color(name).map(|colour| colour.to_alpha_color::<color::Srgb>().to_rgba8());
    match parsed.map(color::Rgba8::to_u8_array) {
        _ if name.eq_ignore_ascii_case("green") => Ok(Colour::Rgb([0, 255, 0])),
        Ok([r, g, b, u8::MAX]) => Ok(Colour::Rgb([r, g, b])),
        Ok([.., 0]) => Ok(Colour::Transparent),
        Ok(_) => Err(Error::Data(format!(
            "{name:?} is partly transparent, but paint is opaque"
        ))),
        Err(_) => Err(Error::Data(format!(
            "{name:?} is not a colour; write #rrggbb, or a CSS name such as \"steelblue\""
        ))),
    }
}

/// Like an untagged enum, but that would lose the places and the messages of errors.
#[derive(Clone)]
pub(super) enum OneOrList<One, Item> {
    One(One),
    List(Vec<Item>),
}

impl<'de, A: Deserialize<'de>, B: Deserialize<'de>> Deserialize<'de> for OneOrList<A, B> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(Self::List(Vec::new()))
    }
}

impl<'de, A: Deserialize<'de>, B: Deserialize<'de>> de::Visitor<'de> for OneOrList<A, B> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("one value or an array")
    }

    fn visit_seq<S: de::SeqAccess<'de>>(self, items: S) -> Result<Self, S::Error> {
        Vec::deserialize(de::value::SeqAccessDeserializer::new(items)).map(Self::List)
    }

    fn visit_map<M: de::MapAccess<'de>>(self, table: M) -> Result<Self, M::Error> {
        A::deserialize(de::value::MapAccessDeserializer::new(table)).map(Self::One)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self, E> {
        A::deserialize(text.into_deserializer()).map(Self::One)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Self, E> {
        A::deserialize(number.into_deserializer()).map(Self::One)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Self, E> {
        A::deserialize(number.into_deserializer()).map(Self::One)
    }
}
