//! Colours, and the table that gives meaning to indices.

use glam::Vec3;

use crate::Result;
use crate::base::error::require;
use crate::base::srgb;

/// What a sample of the canvas holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Colour {
    /// Direct colour, in sRGB.
    Rgb([u8; 3]),
    /// An entry of the colour table. The canvas stores the index, so changing the entry recolours
    /// what has been drawn.
    Index(u8),
    /// No colour. Drawing with it erases.
    Transparent,
}

impl Colour {
    /// `#000000`.
    pub const BLACK: Self = Self::Rgb([0; 3]);
    /// `#ffffff`.
    pub const WHITE: Self = Self::Rgb([255; 3]);

    /// A shade of the grey scale, from 0 for black to 1 for white. Fails outside that range.
    pub fn grey(level: f64) -> Result<Self> {
        require!(
            (0.0..=1.0).contains(&level),
            "a grey runs from 0 to 1, but this is {level}"
        );
        Ok(Self::Rgb([srgb::to_byte(level as f32); 3]))
    }
}

#[derive(Clone, Debug)]
pub(super) struct ColourTable(pub [Option<[u8; 3]>; 256]);

impl Default for ColourTable {
    fn default() -> Self {
        Self([None; 256])
    }
}

impl ColourTable {
    /// `None` is transparent.
    pub fn look_up(&self, colour: Colour) -> Option<[u8; 3]> {
        match colour {
            Colour::Rgb(rgb) => Some(rgb),
            Colour::Index(index) => self.0[usize::from(index)],
            Colour::Transparent => None,
        }
    }

    pub fn check(&self, colour: Colour) -> Result<()> {
        if let Colour::Index(index) = colour {
            require!(
                self.look_up(colour).is_some(),
                "the colour table has no entry {index}"
            );
        }
        Ok(())
    }
}

/// The nearest in luminance of `levels` evenly spaced greys.
pub(super) fn to_grey([r, g, b, alpha]: [u8; 4], levels: u32) -> [u8; 4] {
    let luminance = srgb::decode_rgb([r, g, b]).dot(Vec3::new(0.2126, 0.7152, 0.0722));
    let steps = (levels - 1) as f32;
    let grey = srgb::to_byte((srgb::encode(luminance) * steps).round() / steps);
    [grey, grey, grey, alpha]
}
