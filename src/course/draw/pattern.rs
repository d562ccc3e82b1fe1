//! Small pictures that tile an area or serve as a brush.

use super::Colour;
use crate::base::error::require;
use crate::course::textbook::Pixel;
use crate::{Error, Result};

const MAX_SIDE: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cell {
    Clear,
    Ink,
    Index(u8),
}

/// A grid of pixels: the tile of a pattern fill, or the tip of a brush.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    width: usize,
    /// From the bottom row up.
    cells: Vec<Cell>,
}

impl Default for Pattern {
    /// A chequerboard.
    fn default() -> Self {
        Self {
            width: 2,
            cells: vec![Cell::Ink, Cell::Clear, Cell::Clear, Cell::Ink],
        }
    }
}

impl Pattern {
    /// From rows of text, top first: `#` paints the current colour, a digit paints that entry of
    /// the colour table, and `.` paints nothing. Fails on any other character, on rows of
    /// different lengths, and beyond 256 a side.
    pub fn new(rows: &[impl AsRef<str>]) -> Result<Self> {
        let width = rows.first().map_or(0, |row| row.as_ref().chars().count());
        require!(
            (1..=MAX_SIDE).contains(&width) && rows.len() <= MAX_SIDE,
            "a pattern has from 1 to {MAX_SIDE} pixels a side, but this is {width} by {}",
            rows.len()
        );
        let mut cells = Vec::new();
        for row in rows.iter().rev().map(AsRef::as_ref) {
            let length = row.chars().count();
            require!(
                length == width,
                "a pattern's rows must be equally long, but one has {width} characters and another {length}"
            );
            for character in row.chars() {
                cells.push(match character {
                    '.' => Cell::Clear,
                    '#' => Cell::Ink,
                    '0'..='9' => Cell::Index(character as u8 - b'0'),
                    _ => {
                        return Err(Error::Invalid(format!(
                            "a pattern is made of `#`, `.` and digits, not {character:?}"
                        )));
                    }
                });
            }
        }
        Ok(Self { width, cells })
    }

    pub(super) fn size(&self) -> Pixel {
        Pixel::new(self.width as i32, (self.cells.len() / self.width) as i32)
    }

    /// What it paints at a pixel, when it is repeated from the origin.
    pub(super) fn at(&self, pixel: Pixel, ink: Colour) -> Option<Colour> {
        let size = self.size();
        let index = pixel.y.rem_euclid(size.y) * size.x + pixel.x.rem_euclid(size.x);
        match self.cells[index as usize] {
            Cell::Clear => None,
            Cell::Ink => Some(ink),
            Cell::Index(index) => Some(Colour::Index(index)),
        }
    }

    pub(super) fn table_entries(&self) -> impl Iterator<Item = Colour> {
        self.cells.iter().filter_map(|&cell| match cell {
            Cell::Index(index) => Some(Colour::Index(index)),
            _ => None,
        })
    }
}
