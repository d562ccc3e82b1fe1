//! Pictures made to fit a sheet, by whole factors so that no pixel is smeared over its neighbours.

use glam::{UVec2, Vec4};

use crate::base::srgb;
use crate::measure::difference::{self, levels_apart};

/// The longest side of a thumbnail.
const LONGEST: u32 = 640;

/// How a picture of one size is shown.
#[derive(Clone, Copy)]
pub(super) struct Zoom {
    original: UVec2,
    /// At most one of these two is above 1.
    pub shrink: u32,
    pub enlarge: u32,
}

impl Zoom {
    pub fn to_fit(original: UVec2) -> Self {
        Self {
            original,
            shrink: original.max_element().div_ceil(LONGEST),
            enlarge: (LONGEST / original.max_element()).max(1),
        }
    }

    pub fn size(self) -> UVec2 {
        (self.original * self.enlarge).map(|side| side.div_ceil(self.shrink))
    }

    /// Makes each pixel from the indices of the original pixels under it.
    fn resample(self, merge: impl Fn(&[usize]) -> [u8; 4]) -> Vec<[u8; 4]> {
        let under = |at: u32, limit: u32| {
            let start = at / self.enlarge * self.shrink;
            start as usize..(start + self.shrink).min(limit) as usize
        };
        let (mut pixels, mut indices) = (Vec::new(), Vec::new());
        for y in 0..self.size().y {
            for x in 0..self.size().x {
                indices.clear();
                for row in under(y, self.original.y) {
                    let start = row * self.original.x as usize;
                    indices.extend(under(x, self.original.x).map(|column| start + column));
                }
                pixels.push(merge(&indices));
            }
        }
        pixels
    }

    /// The picture, averaged in linear light.
    pub fn picture(self, pixels: &[[u8; 4]]) -> Vec<[u8; 4]> {
        self.resample(|indices| mean(pixels, indices))
    }

    /// The map of where two pictures differ. The worst pixel of each block shows, so none is lost.
    pub fn map(self, a: &[[u8; 4]], b: &[[u8; 4]], tolerance: u8) -> Vec<[u8; 4]> {
        self.resample(
            |indices| match indices.iter().map(|&at| levels_apart(a[at], b[at])).max() {
                Some(levels) if levels > tolerance => difference::mark(levels),
                _ => difference::dimmed(mean(a, indices)),
            },
        )
    }
}

fn mean(pixels: &[[u8; 4]], indices: &[usize]) -> [u8; 4] {
    let premultiplied = |&at: &usize| {
        let colour = srgb::decode_rgba(pixels[at]);
        (colour.truncate() * colour.w).extend(colour.w)
    };
    let sum: Vec4 = indices.iter().map(premultiplied).sum();
    srgb::encode_premultiplied(sum / indices.len() as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_differing_pixel_survives_shrinking() {
        let black = vec![[0, 0, 0, 255]; 2001 * 3];
        let mut speckled = black.clone();
        speckled[2001 * 3 - 1] = [255; 4];
        let zoom = Zoom::to_fit(UVec2::new(2001, 3));
        let map = zoom.map(&black, &speckled, 2);
        assert_eq!((zoom.shrink, map.len()), (4, 501));
        assert_eq!(map[499..], [[0, 0, 0, 255], difference::mark(255)]);
    }
}
