//! The stroke font. `font.txt` describes its characters.

use std::borrow::Cow;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::path::arc;
use crate::course::textbook::Point;
use crate::{Error, Result};

/// The levels of a character, in the font's units above the base line.
pub(super) const TOP: f64 = 16.0;
pub(super) const CAP: f64 = 14.0;
pub(super) const BOTTOM: f64 = -5.0;
/// The room on each side of a character's strokes.
const BEARING: f64 = 1.6;
const ACCENT_GAP: f64 = 2.0;

static GLYPHS: LazyLock<Vec<Glyph>> = LazyLock::new(|| {
    let lines = include_str!("font.txt").lines();
    let described = lines.filter(|line| !line.starts_with("//"));
    described.filter_map(Glyph::parse).collect()
});

#[derive(Clone)]
pub(super) struct Glyph {
    character: char,
    /// With the room on both sides.
    pub width: f64,
    /// [`TOP`], unless an accent rises above that.
    pub top: f64,
    strokes: Vec<Vec<Part>>,
}

#[derive(Clone, Copy)]
enum Part {
    Point(Point),
    Arc(Point, Point, [f64; 2]),
}

impl Glyph {
    /// A glyph for each letter of a line, with its accents.
    pub fn of_line(line: &str) -> Result<Vec<Cow<'static, Self>>> {
        let find = |character: char| GLYPHS.iter().find(|glyph| glyph.character == character);
        let mut glyphs: Vec<Cow<Self>> = Vec::new();
        for typed in line.chars() {
            let missing = || {
                Error::Invalid(format!(
                    "the font has only Latin letters and signs, and no {typed:?}"
                ))
            };
            for character in std::iter::once(typed).nfkd() {
                let plain = match character {
                    '‘' | '’' | '′' => '\'',
                    '“' | '”' => '"',
                    '‐' | '–' | '—' | '−' => '-',
                    '⁄' => '/',
                    other => other,
                };
                let glyph = find(plain).ok_or_else(missing)?;
                match glyphs.last_mut() {
                    Some(letter) if is_combining_mark(plain) => letter.to_mut().add_accent(glyph),
                    None if is_combining_mark(plain) => return Err(missing()),
                    _ => glyphs.push(Cow::Borrowed(glyph)),
                }
            }
        }
        Ok(glyphs)
    }

    /// An accent that is drawn above the base line is lifted over the letter, or its last accent.
    fn add_accent(&mut self, accent: &Self) {
        let height = |glyph: &Self| {
            glyph
                .strokes(1.0)
                .flatten()
                .map(|at| at.y)
                .fold(0.0, f64::max)
        };
        let mut shift = Point::new(self.width / 2.0 - BEARING, 0.0);
        if height(accent) > 0.0 {
            if ['i', 'j'].contains(&self.character) && self.strokes.len() == 2 {
                // The dot makes way.
                self.strokes[1].clear();
            }
            shift.y = height(self) + ACCENT_GAP;
            self.top = self.top.max(shift.y + height(accent));
        }
        // A narrow letter gets a narrow accent.
        let reach = accent
            .strokes(1.0)
            .flatten()
            .map(|at| (at.x - BEARING).abs())
            .fold(0.0, f64::max);
        let squeeze = (0.45 * self.width / reach).min(1.0);
        let fit = |at: Point| Point::new(at.x * squeeze, at.y);
        let moved = |&part: &Part| match part {
            Part::Point(at) => Part::Point(fit(at) + shift),
            Part::Arc(centre, radii, angles) => Part::Arc(fit(centre) + shift, fit(radii), angles),
        };
        self.strokes.extend(
            accent
                .strokes
                .iter()
                .map(|stroke| stroke.iter().map(moved).collect()),
        );
    }

    fn parse(line: &str) -> Option<Self> {
        let (character, rest) = match line.strip_prefix("U+") {
            Some(rest) => (
                char::from_u32(u32::from_str_radix(&rest[..4], 16).ok()?)?,
                &rest[4..],
            ),
            None => (line.chars().next()?, &line[line.ceil_char_boundary(1)..]),
        };
        let (width, strokes) = rest.split_once(':')?;
        let stroke = |text: &str| text.split_whitespace().map(Part::parse).collect();
        Some(Self {
            character,
            width: width.trim().parse::<f64>().ok()? + 2.0 * BEARING,
            top: TOP,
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
