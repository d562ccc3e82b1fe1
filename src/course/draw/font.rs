//! The stroke font. `font.txt` describes its characters.

use std::sync::LazyLock;

use super::path::arc;
use crate::course::textbook::Point;
use crate::{Error, Result};

/// The levels of a character, in the font's units above the base line.
pub(super) const TOP: f64 = 16.0;
pub(super) const CAP: f64 = 14.0;
pub(super) const BOTTOM: f64 = -5.0;
/// The room on each side of a character's strokes.
const BEARING: f64 = 1.6;

static GLYPHS: LazyLock<Vec<Glyph>> = LazyLock::new(|| {
    let lines = include_str!("font.txt").lines();
    let described = lines.filter(|line| !line.starts_with("//"));
    described.filter_map(Glyph::parse).collect()
});

pub(super) struct Glyph {
    character: char,
    /// With the room on both sides.
    pub width: f64,
    strokes: Vec<Vec<Part>>,
}

enum Part {
    Point(Point),
    Arc(Point, Point, [f64; 2]),
}

impl Glyph {
    pub fn of(character: char) -> Result<&'static Self> {
        let glyph = GLYPHS.iter().find(|glyph| glyph.character == character);
        glyph.ok_or_else(|| {
            Error::Invalid(format!(
                "the font has only printable ASCII, and no {character:?}"
            ))
        })
    }

    fn parse(line: &str) -> Option<Self> {
        let (width, strokes) = line.get(2..)?.split_once(':')?;
        let stroke = |text: &str| text.split_whitespace().map(Part::parse).collect();
        Some(Self {
            character: line.chars().next()?,
            width: width.parse::<f64>().ok()? + 2.0 * BEARING,
            strokes: strokes.split(';').map(stroke).collect::<Option<_>>()?,
        })
    }

    /// Its strokes, smooth at `scale` samples to the unit.
    pub fn strokes(&self, scale: f64) -> impl Iterator<Item = impl Iterator<Item = Point>> {
        self.strokes.iter().map(move |parts| {
            let points = parts.iter().flat_map(move |part| match *part {
                Part::Point(point) => vec![point],
                Part::Arc(centre, radii, angles) => arc(centre, radii, angles, scale).collect(),
            });
            points.map(|point| point + Point::new(BEARING, 0.0))
        })
    }
}

impl Part {
    fn parse(word: &str) -> Option<Self> {
        let numbers: Option<Vec<f64>> = word.split(',').map(|n| n.parse().ok()).collect();
        match numbers?[..] {
            [x, y] => Some(Self::Point(Point::new(x, y))),
            [x, y, a, b, from, to] => Some(Self::Arc([x, y].into(), [a, b].into(), [from, to])),
            _ => None,
        }
    }
}
