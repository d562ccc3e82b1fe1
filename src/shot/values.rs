//! The values that options take, from text and back. Flags and saved views spell them alike.

use std::fmt::Write;

use super::section::Section;
use super::stereo::StereoChoice;
use crate::base::size::Size;
use crate::base::{pool, srgb};
use crate::geometry::Highlight;
use crate::{
    AaFilter, Antialiasing, Backend, CameraAxes, Cull, Error, Intrinsics, Light, LightSource, Look,
    Projection, Result, Shading, Specular, ToneMap, Visibility,
};

/// How an option is written as a flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Word,
    /// The value may start with a minus sign.
    Numbers,
    /// The flag may stand alone, and then has this value.
    Switch(&'static str),
    /// Each time that the flag is given adds to a list.
    Repeated,
}

/// The type of an option.
pub(super) trait Value: Clone + 'static {
    const FORM: Form = Form::Word;

    fn parse(text: &str) -> Result<Self>;

    /// The value in a saved view, or `None` to leave its key out.
    fn store(&self) -> Option<toml::Value>;

    fn choices() -> Vec<&'static str> {
        Vec::new()
    }

    /// The result of giving an option twice.
    fn followed_by(self, later: Self) -> Self {
        later
    }
}

/// A stored value as its flag takes it. A number gets just the digits that bring back the same f64.
pub(super) fn spell(value: &toml::Value) -> String {
    match value {
        toml::Value::String(text) => text.clone(),
        toml::Value::Array(parts) => parts.iter().map(spell).collect::<Vec<_>>().join(","),
        toml::Value::Float(number) => format!("{number:?}").trim_end_matches(".0").to_owned(),
        other => other.to_string(),
    }
}

/// Reads `N` finite numbers with commas between them.
pub(crate) fn numbers<const N: usize>(text: &str) -> Result<[f64; N]> {
    let number = |part: &str| part.trim().parse().ok().filter(|n: &f64| n.is_finite());
    let found: Option<Vec<f64>> = text.split(',').map(number).collect();
    found.and_then(|all| all.try_into().ok()).ok_or_else(|| {
        let example = ["1", "-2", "0.5", "4"][..N.min(4)].join(",");
        Error::Invalid(match N {
            1 => format!("{text:?} is not a finite number"),
            _ => format!("{text:?} is not {N} finite numbers, such as {example}"),
        })
    })
}

/// Reads one finite number.
pub(crate) fn number(text: &str) -> Result<f64> {
    numbers(text).map(|[number]| number)
}

/// Implements [`Value`] from its form, how it is parsed and how it is stored.
macro_rules! value {
    ($type:ty, $form:expr, $parse:expr, $store:expr) => {
        impl Value for $type {
            const FORM: Form = $form;

            fn parse(text: &str) -> Result<Self> {
                let parse: fn(&str) -> Result<Self> = $parse;
                parse(text)
            }

            fn store(&self) -> Option<toml::Value> {
                let store: fn(&Self) -> _ = $store;
                Some(store(self).into())
            }
        }
    };
}

/// Implements [`Value`] for enums that `named_enum!` declares.
macro_rules! named_values {
    ($($type:ty),+) => {$(
        impl Value for $type {
            fn parse(text: &str) -> Result<Self> {
                text.parse()
            }

            fn store(&self) -> Option<toml::Value> {
                Some(self.name().into())
            }

            fn choices() -> Vec<&'static str> {
                Self::ALL.iter().map(|value| value.name()).collect()
            }
        }
    )+};
}

named_values!(Backend, Visibility, Shading, Cull, Antialiasing, AaFilter);
named_values!(
    Projection,
    Specular,
    StereoChoice,
    CameraAxes,
    Highlight,
    ToneMap,
    Look
);
value!(String, Form::Word, |text| Ok(text.into()), String::clone);
value!(Section, Form::Numbers, str::parse, Section::to_string);
value!(Size, Form::Word, str::parse, Size::to_string);
value!(bool, Form::Switch("true"), truth, bool::clone);
value!(f64, Form::Numbers, number, f64::clone);
value!(f32, Form::Numbers, |text| Ok(number(text)? as f32), widen);
value!(Direction, Form::Numbers, direction, |up| up.0.to_vec());
value!(Factors, Form::Numbers, factors, |by| by.0.to_vec());
value!(Threads, Form::Word, threads, |count| count.0 as u32);
value!(Option<[u8; 3]>, Form::Word, colour, spell_colour);

value!(Intrinsics, Form::Numbers, intrinsics, intrinsic_numbers);
value!([[f64; 4]; 4], Form::Numbers, matrix, |rows| rows
    .map(Vec::from)
    .to_vec());

impl<const N: usize> Value for [f64; N] {
    const FORM: Form = Form::Numbers;

    fn parse(text: &str) -> Result<Self> {
        numbers(text)
    }

    fn store(&self) -> Option<toml::Value> {
        Some(self.to_vec().into())
    }
}

/// `None` is an option that was not given.
impl<T: Value> Value for Option<T> {
    const FORM: Form = T::FORM;

    fn parse(text: &str) -> Result<Self> {
        T::parse(text).map(Some)
    }

    fn store(&self) -> Option<toml::Value> {
        self.as_ref()?.store()
    }

    fn choices() -> Vec<&'static str> {
        T::choices()
    }
}

impl Value for Vec<String> {
    const FORM: Form = Form::Repeated;

    fn parse(text: &str) -> Result<Self> {
        Ok(vec![text.into()])
    }

    fn store(&self) -> Option<toml::Value> {
        (!self.is_empty()).then(|| self.clone().into())
    }

    fn followed_by(self, later: Self) -> Self {
        [self, later].concat()
    }
}

impl Value for Vec<Light> {
    const FORM: Form = Form::Repeated;

    fn parse(text: &str) -> Result<Self> {
        match text {
            "none" => Ok(Self::new()),
            _ => Ok(vec![light(text)?]),
        }
    }

    fn store(&self) -> Option<toml::Value> {
        Some(match &self[..] {
            [] => vec!["none"].into(),
            lights => lights.iter().map(spell_light).collect::<Vec<_>>().into(),
        })
    }

    fn followed_by(self, later: Self) -> Self {
        [self, later].concat()
    }
}

/// Finite numbers, with any commas, spaces and brackets between them, as NumPy or JSON has them.
fn number_list(text: &str) -> Result<Vec<f64>> {
    let words = text.split(|letter: char| letter.is_whitespace() || ",;[]".contains(letter));
    words.filter(|word| !word.is_empty()).map(number).collect()
}

fn intrinsics(text: &str) -> Result<Intrinsics> {
    match number_list(text)?[..] {
        [fx, fy, cx, cy] => Ok(Intrinsics::new(fx, fy, cx, cy)),
        [fx, fy, cx, cy, skew] => Ok(Intrinsics {
            skew,
            ..Intrinsics::new(fx, fy, cx, cy)
        }),
        _ => Err(Error::Invalid(
            "write FX,FY,CX,CY and any SKEW, such as 600,600,319.5,239.5".into(),
        )),
    }
}

fn intrinsic_numbers(lens: &Intrinsics) -> Vec<f64> {
    let mut numbers = [lens.focal, lens.principal_point].concat();
    numbers.extend((lens.skew != 0.0).then_some(lens.skew));
    numbers
}

/// Four rows, or the first three.
fn matrix(text: &str) -> Result<[[f64; 4]; 4]> {
    let numbers = number_list(text)?;
    match numbers.as_chunks() {
        (&[x, y, z], []) => Ok([x, y, z, [0.0, 0.0, 0.0, 1.0]]),
        (&[x, y, z, w], []) => Ok([x, y, z, w]),
        _ => Err(Error::Invalid(format!(
            "a matrix is 12 or 16 numbers by rows, not {}",
            numbers.len()
        ))),
    }
}

fn truth(text: &str) -> Result<bool> {
    (text.parse()).map_err(|_| Error::Invalid("write true or false".into()))
}

/// The f64 that is written like this f32: 0.15, not 0.15000000596.
fn widen(number: &f32) -> f64 {
    number.to_string().parse().unwrap_or((*number).into())
}

/// `x,y,z`, or an axis such as `z`, `+z` or `-y`.
#[derive(Clone)]
pub(super) struct Direction(pub [f64; 3]);

fn direction(text: &str) -> Result<Direction> {
    let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
    let advice = |_| Error::Invalid("write an axis, such as +z, or x,y,z".into());
    Ok(Direction(
        match text.strip_prefix(['+', '-']).unwrap_or(text) {
            "x" | "X" => [sign, 0.0, 0.0],
            "y" | "Y" => [0.0, sign, 0.0],
            "z" | "Z" => [0.0, 0.0, sign],
            _ => numbers(text).map_err(advice)?,
        },
    ))
}

/// `x,y,z`, or one number for all three.
#[derive(Clone)]
pub(super) struct Factors(pub [f64; 3]);

fn factors(text: &str) -> Result<Factors> {
    let same = number(text).map(|all| [all; 3]);
    same.or_else(|_| numbers(text)).map(Factors)
}

#[derive(Clone)]
pub(super) struct Threads(pub usize);

fn threads(text: &str) -> Result<Threads> {
    let count = text
        .parse()
        .map_err(|_| Error::Invalid(format!("{text:?} is not a whole number")));
    pool::check_threads(count?).map(Threads)
}

/// `#rrggbb`, or `transparent` or `none` for no colour.
fn colour(text: &str) -> Result<Option<[u8; 3]>> {
    match text {
        "transparent" | "none" => Ok(None),
        _ => srgb::parse_hex(text).map(Some),
    }
}

fn spell_colour(colour: &Option<[u8; 3]>) -> String {
    colour.map_or("none".into(), |[r, g, b]| format!("#{r:02x}{g:02x}{b:02x}"))
}

/// `direction=x,y,z` or `position=x,y,z`, with its options.
fn light(text: &str) -> Result<Light> {
    let mut parts = (text.split(':')).map(|part| part.split_once('=').unwrap_or((part, "")));
    let mut light = Light::new(match parts.next() {
        Some(("direction", toward)) => LightSource::Direction(numbers(toward)?),
        Some(("position", at)) => LightSource::Position(numbers(at)?),
        _ => {
            return Err(Error::Invalid(
                "a light starts with direction=x,y,z or position=x,y,z".into(),
            ));
        }
    });
    for part in parts {
        match part {
            ("colour" | "color", colour) => light.colour = srgb::parse_hex(colour)?,
            ("intensity", amount) => light.intensity = number(amount)? as f32,
            ("attenuation", terms) => light.attenuation = numbers(terms)?.map(|a| a as f32),
            ("camera", "") => light.follows_camera = true,
            (other, _) => {
                return Err(Error::Invalid(format!(
                    "{other:?} does not fit here; after a light's direction or position \
                         come :colour=#rrggbb, :intensity=N, :attenuation=a0,a1,a2 or :camera"
                )));
            }
        }
    }
    light.validate().map(|()| light)
}

fn spell_light(light: &Light) -> String {
    let mut text = match light.source {
        LightSource::Direction([x, y, z]) => format!("direction={x},{y},{z}"),
        LightSource::Position([x, y, z]) => format!("position={x},{y},{z}"),
    };
    let plain = Light::new(light.source);
    if light.colour != plain.colour {
        let _ = write!(text, ":colour={}", spell_colour(&Some(light.colour)));
    }
    if light.intensity != plain.intensity {
        let _ = write!(text, ":intensity={}", light.intensity);
    }
    if light.attenuation != plain.attenuation {
        let [a0, a1, a2] = light.attenuation;
        let _ = write!(text, ":attenuation={a0},{a1},{a2}");
    }
    text + if light.follows_camera { ":camera" } else { "" }
}
