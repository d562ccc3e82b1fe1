//! The plane of `--section`, from text and back.

use std::fmt::{self, Display};
use std::str::FromStr;

use glam::{DVec3, DVec4};

use super::values::{number, numbers};
use crate::{Error, Result, Scene};

const AXES: [&str; 3] = ["x", "y", "z"];

/// Cuts away the points whose dot product with `normal` is over `offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Section {
    /// In the model's own coordinates; never zero.
    pub normal: DVec3,
    /// `None` puts the plane through the middle of the model.
    pub offset: Option<f64>,
}

impl Section {
    /// The plane as [`Scene::cut_by`] takes it.
    pub fn plane(self, scene: &Scene) -> DVec4 {
        let offset = self
            .offset
            .unwrap_or_else(|| self.normal.dot(scene.centre()));
        self.normal.extend(-offset) / self.normal.abs().max_element()
    }

    /// The axis that the normal lies along, if it is a unit vector on one.
    pub fn axis(self) -> Option<usize> {
        DVec3::AXES
            .iter()
            .position(|&axis| axis == self.normal.abs())
    }
}

impl FromStr for Section {
    type Err = Error;

    /// `y`, `-y`, `y=1.5`, `-y=1.5` or `A,B,C,D`.
    fn from_str(text: &str) -> Result<Self> {
        let (side, place) = text
            .split_once('=')
            .map_or((text, None), |(a, b)| (a, Some(b)));
        let sign = if side.starts_with('-') { -1.0 } else { 1.0 };
        let name = side.strip_prefix(['+', '-']).unwrap_or(side).trim();
        if let Some(axis) = AXES.iter().position(|axis| axis.eq_ignore_ascii_case(name)) {
            return Ok(Self {
                normal: DVec3::AXES[axis] * sign,
                offset: place.map(number).transpose()?.map(|place| place * sign),
            });
        }
        match numbers(text) {
            Ok([a, b, c, d]) if [a, b, c].iter().any(|term| term.is_normal()) => Ok(Self {
                normal: DVec3::new(a, b, c),
                offset: Some(d),
            }),
            Ok(_) => Err(Error::Invalid(
                "a plane's A, B and C cannot all be 0".into(),
            )),
            Err(_) => Err(Error::Invalid(
                "write the side to cut away and any coordinate, such as +y or -x=1.5; or A,B,C,D"
                    .into(),
            )),
        }
    }
}

impl Display for Section {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(axis) = self.axis() else {
            let [a, b, c] = self.normal.to_array();
            return write!(f, "{a},{b},{c},{}", self.offset.unwrap_or_default());
        };
        let sign = self.normal[axis];
        write!(f, "{}{}", if sign < 0.0 { '-' } else { '+' }, AXES[axis])?;
        (self.offset).map_or(Ok(()), |offset| write!(f, "={}", offset * sign))
    }
}
