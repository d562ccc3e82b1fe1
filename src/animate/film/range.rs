//! Part of an animation.

use std::ops::Range;
use std::str::FromStr;

use crate::base::error::require;
use crate::{Error, Result};

/// `A..B` (without B), `A..=B`, `A..`, `..B`, or one frame. The default is every frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct FrameRange {
    start: u32,
    end: Option<u32>,
}

impl FrameRange {
    pub fn within(self, frames: u32) -> Result<Range<u32>> {
        let end = self.end.unwrap_or(frames);
        require!(
            self.start < frames && end <= frames,
            "the frame range reaches past the last frame; the {frames} frames are 0..{frames}"
        );
        Ok(self.start..end)
    }
}

impl FromStr for FrameRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |digits: &str| {
            digits.trim().parse::<u32>().map_err(|_| {
                Error::Invalid("write A..B for frames A to B - 1, or one frame's number".into())
            })
        };
        let after = |digits| number(digits).map(|last| Some(last.saturating_add(1)));
        let (start, end) = match text.split_once("..") {
            None => (text, after(text)?),
            Some((start, "")) => (start, None),
            Some((start, end)) => match end.strip_prefix('=') {
                Some(last) => (start, after(last)?),
                None => (start, Some(number(end)?)),
            },
        };
        let start = if start.is_empty() { 0 } else { number(start)? };
        require!(
            end.is_none_or(|end| start < end),
            "the range holds no frames; A..B stops before B"
        );
        Ok(Self { start, end })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_names_its_frames() {
        let frames = |text: &str| text.parse::<FrameRange>()?.within(10);
        let forms = [
            ("2..5", 2..5),
            ("2..=5", 2..6),
            ("7..", 7..10),
            ("..3", 0..3),
            ("9", 9..10),
        ];
        for (text, expected) in forms {
            assert_eq!(frames(text).unwrap(), expected);
        }
        for text in [
            "",
            "3..3",
            "5..2",
            "10",
            "10..",
            "0..11",
            "-1..2",
            "1-4",
            "4294967295",
        ] {
            assert!(frames(text).is_err(), "{text}");
        }
    }
}
