//! The size of a picture.

use std::fmt::{self, Display};
use std::str::FromStr;

use crate::{Error, Result};

/// The longest side that a picture may have.
pub(crate) const MAX_PICTURE_SIDE: u32 = 16_384;

/// `WIDTHxHEIGHT`, within the limit for a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only flags take one"))]
pub(crate) struct Size {
    pub width: u32,
    pub height: u32,
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let side = |text: &str| {
            let sides = 1..=MAX_PICTURE_SIDE;
            text.trim().parse().ok().filter(|side| sides.contains(side))
        };
        match text
            .split_once(['x', 'X', '×'])
            .map(|(w, h)| (side(w), side(h)))
        {
            Some((Some(width), Some(height))) => Ok(Self { width, height }),
            _ => Err(Error::Invalid(
                "write WIDTHxHEIGHT, such as 1280x720; the limit is 1 to 16,384 pixels a side"
                    .into(),
            )),
        }
    }
}

impl Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}
