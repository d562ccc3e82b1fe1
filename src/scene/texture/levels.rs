//! How a texture is kept: once, with no loss, in the form that `cpu` filters fastest.
//!
//! All the levels are in one list. Each has a border of one texel from its opposite sides, so a
//! bilinear sample never has to wrap. Other readers get plain bytes from [`MipLevel::texel`].

use std::array::from_fn;
use std::sync::{Arc, LazyLock};

use super::{Bitmap, Encoding};
use crate::base::memory::{self, OutOfMemory};
use crate::base::{pool, srgb};

/// The high half of the square of white's root. It fits a signed 16-bit number.
pub(crate) const SQUARED_WHITE: f32 = 32_700.0;

pub(crate) struct Texels {
    encoding: Encoding,
    /// Each is two 16-bit numbers: see [`pack_roots`] for sRGB. Plain numbers have red and green as
    /// the low and high byte of the first, and blue as the second.
    pub colours: Vec<[u8; 4]>,
    /// Empty if all are opaque.
    pub alphas: Vec<u8>,
}

/// One size of a texture. Row 0 is the bottom of the image, where v = 0.
pub(crate) struct MipLevel {
    pub width: u32,
    pub height: u32,
    /// The index of its texel (0, 0). Its rows are `width + 2` apart.
    pub start: usize,
    pub(super) all: Arc<Texels>,
}

impl MipLevel {
    /// Largest first, down to one texel.
    pub(super) fn all_of(largest: Bitmap, encoding: Encoding) -> Result<Vec<Self>, OutOfMemory> {
        let mut bitmaps = vec![largest];
        while let Some(last) = bitmaps.last().filter(|last| last.texels.len() > 1) {
            bitmaps.push(last.halved(encoding)?);
        }
        let outer_length = |one: &Bitmap| (one.width as usize + 2) * (one.height as usize + 2);
        let total: usize = bitmaps.iter().map(outer_length).sum();

        // The largest level grows into the whole list, so that it is never in memory twice.
        let mut colours = std::mem::take(&mut bitmaps[0].texels);
        colours.try_reserve_exact(total - colours.len())?;
        let mut places = Vec::new();
        for bitmap in bitmaps {
            let first = colours.len() * usize::from(!bitmap.texels.is_empty());
            colours.extend(&bitmap.texels);
            colours.resize(first + outer_length(&bitmap), [0; 4]);
            add_border(
                &mut colours[first..],
                bitmap.width as usize,
                bitmap.height as usize,
            );
            places.push((
                bitmap.width,
                bitmap.height,
                first + bitmap.width as usize + 3,
            ));
        }

        let alphas = match colours.iter().any(|texel| texel[3] < u8::MAX) {
            true => memory::collect(colours.iter().map(|texel| texel[3]))?,
            false => Vec::new(),
        };
        let roots = &*ROOTS;
        pool::for_each(colours.chunks_mut(1 << 16), |chunk| {
            for texel @ &mut [r, g, b, _] in chunk {
                *texel = bytemuck::cast(match encoding {
                    Encoding::Srgb => pack_roots([r, g, b].map(|byte| roots[usize::from(byte)])),
                    Encoding::Linear => [u16::from_le_bytes([r, g]), b.into()],
                });
            }
        });
        let all = Arc::new(Texels {
            encoding,
            colours,
            alphas,
        });
        let level = |(width, height, start)| Self {
            width,
            height,
            start,
            all: all.clone(),
        };
        Ok(places.into_iter().map(level).collect())
    }

    /// How many texels it has.
    pub fn len(&self) -> usize {
        self.width as usize * self.height as usize
    }

    /// As the image had it, with straight alpha.
    pub fn texel(&self, x: u32, y: u32) -> [u8; 4] {
        let index = self.start + y as usize * (self.width as usize + 2) + x as usize;
        let [first, second]: [u16; 2] = bytemuck::cast(self.all.colours[index]);
        let [r, g, b] = match self.all.encoding {
            Encoding::Srgb => [first, second, (first << 11).wrapping_add(second << 6)]
                .map(|root| BYTES[usize::from(root >> 5)]),
            Encoding::Linear => [first, first >> 8, second].map(|number| number as u8),
        };
        [
            r,
            g,
            b,
            self.all.alphas.get(index).copied().unwrap_or(u8::MAX),
        ]
    }

    pub fn row(&self, y: u32) -> impl Iterator<Item = [u8; 4]> {
        (0..self.width).map(move |x| self.texel(x, y))
    }
}

/// Spreads out the image at the start of `texels`, and surrounds it with its opposite sides.
fn add_border(texels: &mut [[u8; 4]], width: usize, height: usize) {
    let stride = width + 2;
    for y in (0..height).rev() {
        let left = (y + 1) * stride;
        texels.copy_within(y * width..(y + 1) * width, left + 1);
        (texels[left], texels[left + width + 1]) = (texels[left + width], texels[left + 1]);
    }
    texels.copy_within(height * stride..(height + 1) * stride, 0);
    texels.copy_within(stride..2 * stride, (height + 1) * stride);
}

/// For each sRGB byte, the number whose square's high half is its light. The half makes up for the
/// low bits, which are dropped.
static ROOTS: LazyLock<[u16; 256]> = LazyLock::new(|| {
    from_fn(|byte| ((srgb::decode_byte(byte as u8) * SQUARED_WHITE + 0.5).sqrt() * 256.0) as u16)
});

/// For each root's high eleven bits, the nearest byte.
static BYTES: LazyLock<[u8; 2048]> = LazyLock::new(|| {
    let halfways: [usize; 255] = from_fn(|k| ROOTS[k].midpoint(ROOTS[k + 1]).into());
    from_fn(|high| halfways.partition_point(|&halfway| halfway <= 32 * high + 16) as u8)
});

/// Packs a colour's square roots into two numbers. Ten bits of root keep every sRGB byte apart, and
/// squaring takes one instruction where sRGB's curve takes nine.
///
/// Red and green are the numbers themselves, whose low five bits are chosen to make up blue: that
/// is `(first << 11) + (second << 6)`.
fn pack_roots([red, green, blue]: [u16; 3]) -> [u16; 2] {
    let nearest_ending_in = |low: u16, wanted: u16| (wanted + 16).saturating_sub(low) & !31 | low;
    let blue = (blue + 32) >> 6;
    let second = nearest_ending_in(blue & 31, green);
    let first = nearest_ending_in(blue.wrapping_sub(second) >> 5 & 31, red);
    [first, second]
}
