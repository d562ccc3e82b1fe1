//! Images with their mipmaps.

mod bitmap;
mod levels;

use std::sync::{Arc, OnceLock};

use glam::Vec4;

use crate::Result;
use crate::base::error::require;
use crate::base::memory::{self, OutOfMemory};
use crate::base::{pool, srgb};
pub(crate) use bitmap::Bitmap;
pub(crate) use levels::{MipLevel, SQUARED_WHITE, Texels};

/// The longest side that a texture may have.
pub(crate) const MAX_TEXTURE_SIDE: u32 = 16_384;

/// What a texel's red, green and blue bytes stand for. Alpha is always linear.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Encoding {
    /// A colour.
    Srgb,
    /// Plain numbers from 0 to 1, such as a roughness.
    Linear,
}

impl Encoding {
    pub fn decode(self, texel: [u8; 4]) -> Vec4 {
        match self {
            Self::Srgb => srgb::decode_rgba(texel),
            Self::Linear => Vec4::from(texel.map(f32::from)) / 255.0,
        }
    }

    pub fn encode(self, value: Vec4) -> [u8; 4] {
        let [r, g, b, a] = value.to_array();
        let [r, g, b] = match self {
            Self::Srgb => [r, g, b].map(srgb::encode_byte),
            Self::Linear => [r, g, b].map(srgb::to_byte),
        };
        [r, g, b, srgb::to_byte(a)]
    }
}

/// An image and its mipmaps. Clones share their texels, and only clones are equal.
#[derive(Clone)]
pub struct Texture(Arc<Image>);

struct Image {
    levels: Vec<MipLevel>,
    encoding: Encoding,
    /// The same bytes in the other encoding, if a slot has needed that.
    twin: OnceLock<Texture>,
}

impl Texture {
    /// Makes a texture from bytes with straight alpha, top row first. They are read as sRGB or as
    /// plain numbers, as its [`MapSlot`](super::MapSlot) says.
    ///
    /// # Errors
    /// If a side is 0 or over 16,384, or `rgba` is not `4 * width * height` bytes long, or there is
    /// not enough memory.
    pub fn from_rgba(width: u32, height: u32, rgba: &[u8]) -> Result<Self> {
        let sides = 1..=MAX_TEXTURE_SIDE;
        require!(
            sides.contains(&width) && sides.contains(&height),
            "a texture of {width}x{height} is outside the limit of 1 to 16,384 texels a side"
        );
        let needed = 4 * width as usize * height as usize;
        require!(
            rgba.len() == needed,
            "a texture of {width}x{height} needs {needed} bytes, not {}",
            rgba.len()
        );
        let no_room = |OutOfMemory| {
            crate::Error::Unavailable(format!(
                "there is not enough memory for a texture of {width}x{height}"
            ))
        };
        let mut texels = memory::with_capacity(needed / 4).map_err(no_room)?;
        for row in rgba.as_chunks().0.chunks(width as usize).rev() {
            texels.extend_from_slice(row);
        }
        let largest = Bitmap {
            width,
            height,
            texels,
        };
        Self::of_bitmap(largest, Encoding::Srgb).map_err(no_room)
    }

    /// Adds the mipmaps to an image whose sides are within the limit.
    pub(crate) fn of_bitmap(largest: Bitmap, encoding: Encoding) -> Result<Self, OutOfMemory> {
        Ok(Self(Arc::new(Image {
            levels: MipLevel::all_of(largest, encoding)?,
            encoding,
            twin: OnceLock::new(),
        })))
    }

    /// A texture of the same size, made from each of this one's texels and its column and row.
    pub(crate) fn converted(
        &self,
        encoding: Encoding,
        convert: impl Fn([u8; 4], [u32; 2]) -> [u8; 4] + Sync,
    ) -> Result<Self, OutOfMemory> {
        let old = &self.levels()[0];
        let (width, height) = (old.width, old.height);
        let mut texels = memory::filled([0; 4], old.len())?;
        pool::fill(&mut texels, |k| {
            let [x, y] = [k as u32 % width, k as u32 / width];
            convert(old.texel(x, y), [x, y])
        });
        Self::of_bitmap(
            Bitmap {
                width,
                height,
                texels,
            },
            encoding,
        )
    }

    /// The same bytes, read this way. Mipmaps differ with the encoding, so it may be a copy.
    pub(crate) fn encoded_as(&self, encoding: Encoding) -> Result<Self, OutOfMemory> {
        if encoding == self.encoding() {
            return Ok(self.clone());
        }
        let twin = match self.0.twin.get() {
            Some(twin) => twin.clone(),
            None => self.converted(encoding, |texel, _| texel)?,
        };
        Ok(self.0.twin.get_or_init(|| twin).clone())
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.0.encoding
    }

    /// The mean of all its texels, decoded.
    pub(crate) fn mean(&self) -> Vec4 {
        let smallest = &self.levels()[self.levels().len() - 1];
        self.encoding().decode(smallest.texel(0, 0))
    }

    /// What [`from_rgba`](Self::from_rgba) takes.
    pub(crate) fn to_rgba(&self) -> Result<(u32, u32, Vec<u8>), OutOfMemory> {
        let largest = &self.levels()[0];
        let mut rgba = memory::with_capacity(4 * largest.len())?;
        for y in (0..largest.height).rev() {
            rgba.extend(largest.row(y).flatten());
        }
        Ok((largest.width, largest.height, rgba))
    }

    /// Largest first, down to one texel.
    pub(crate) fn levels(&self) -> &[MipLevel] {
        &self.0.levels
    }

    /// Whether any texel is less than opaque.
    pub(crate) fn has_alpha(&self) -> bool {
        !self.texels().alphas.is_empty()
    }

    /// Those of all the levels.
    pub(crate) fn texels(&self) -> &Texels {
        &self.0.levels[0].all
    }

    /// The same for clones and different otherwise: a key for preparing each texture once.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl PartialEq for Texture {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "Texture({}x{})",
            self.levels()[0].width,
            self.levels()[0].height
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mipmaps_average_by_area_in_linear_light() {
        let row = [255, 255, 255, 0, 0].map(|grey| [grey, grey, grey, 255]);
        let texture = Texture::from_rgba(5, 1, row.as_flattened()).unwrap();
        let greys = |level: &MipLevel| level.row(0).map(|t| t[0]).collect::<Vec<_>>();
        // The right texel covers half a white texel and two black ones: 0.2 in linear light.
        assert_eq!(greys(&texture.levels()[1]), [255, 124]);
        assert_eq!(texture.levels().len(), 3);
    }

    #[test]
    fn plain_numbers_are_averaged_as_they_are() {
        let texture = Texture::from_rgba(2, 1, &[0, 0, 0, 255, 200, 200, 200, 255]).unwrap();
        let linear = texture.encoded_as(Encoding::Linear).unwrap();
        assert_eq!(linear.levels()[1].texel(0, 0), [100, 100, 100, 255]);
        assert_eq!(texture.encoded_as(Encoding::Linear).unwrap(), linear);
    }

    #[test]
    fn every_byte_comes_back() {
        let mut random = fastrand::Rng::with_seed(1);
        let rgba = Vec::from_iter((0..4 * 301 * 199).map(|_| random.u8(..)));
        let texture = Texture::from_rgba(301, 199, &rgba).unwrap();
        for encoding in [Encoding::Srgb, Encoding::Linear] {
            assert!(texture.encoded_as(encoding).unwrap().to_rgba().unwrap().2 == rgba);
        }
    }

    #[test]
    fn row_zero_is_the_bottom() {
        let texture = Texture::from_rgba(1, 2, &[9, 9, 9, 255, 1, 1, 1, 255]).unwrap();
        assert_eq!(texture.levels()[0].texel(0, 0), [1, 1, 1, 255]);
    }
}
