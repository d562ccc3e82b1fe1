//! The values that flags take, from text and back. Saved views spell them the same way.

use std::fmt::{self, Display};
use std::str::FromStr;

use crate::base::size::Size;

use crate::base::srgb;
use crate::{Error, Light, LightSource, Result};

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

/// Reads `x,y,z`, or an axis such as `z`, `+z` or `-y`.
pub(super) fn direction(text: &str) -> Result<[f64; 3]> {
    let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
    match text.strip_prefix(['+', '-']).unwrap_or(text) {
        "x" | "X" => Ok([sign, 0.0, 0.0]),
        "y" | "Y" => Ok([0.0, sign, 0.0]),
        "z" | "Z" => Ok([0.0, 0.0, sign]),
        _ => {
            numbers(text).map_err(|_| Error::Invalid("write an axis, such as +z, or x,y,z".into()))
        }
    }
}

/// Reads `x,y,z`, or one number for all three.
pub(super) fn factors(text: &str) -> Result<[f64; 3]> {
    number(text).map(|all| [all; 3]).or_else(|_| numbers(text))
}

/// The f64 that is written like this f32: 0.15, not 0.15000000596.
pub(super) fn widen(number: f32) -> f64 {
    number.to_string().parse().unwrap_or(number.into())
}

/// Implements serde's traits through `Display` and `FromStr`.
macro_rules! stored_as_text {
    ($($type:ty),+) => {$(
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
            }
        }
    )+};
}
stored_as_text!(Size, OptionalColour, OptionalLight);

/// `#rrggbb`, or `transparent` or `none` for no colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OptionalColour(pub Option<[u8; 3]>);

impl FromStr for OptionalColour {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "transparent" | "none" => Ok(Self(None)),
            _ => srgb::parse_hex(text).map(|colour| Self(Some(colour))),
        }
    }
}

impl Display for OptionalColour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some([r, g, b]) => write!(f, "#{r:02x}{g:02x}{b:02x}"),
            None => f.write_str("none"),
        }
    }
}

/// `direction=x,y,z` or `position=x,y,z` with its options, or `none` for no light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct OptionalLight(pub Option<Light>);

impl FromStr for OptionalLight {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut parts = (text.split(':')).map(|part| part.split_once('=').unwrap_or((part, "")));
        let mut light = Light::new(match parts.next() {
            _ if text == "none" => return Ok(Self(None)),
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
        light.validate().map(|()| Self(Some(light)))
    }
}

impl Display for OptionalLight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(light) = self.0 else {
            return f.write_str("none");
        };
        match light.source {
            LightSource::Direction([x, y, z]) => write!(f, "direction={x},{y},{z}")?,
            LightSource::Position([x, y, z]) => write!(f, "position={x},{y},{z}")?,
        }
        let plain = Light::new(light.source);
        if light.colour != plain.colour {
            write!(f, ":colour={}", OptionalColour(Some(light.colour)))?;
        }
        if light.intensity != plain.intensity {
            write!(f, ":intensity={}", light.intensity)?;
        }
        if light.attenuation != plain.attenuation {
            let [a0, a1, a2] = light.attenuation;
            write!(f, ":attenuation={a0},{a1},{a2}")?;
        }
        f.write_str(if light.follows_camera { ":camera" } else { "" })
    }
}
