//! Two pictures, each warped until its features are at their in-between places, and
//! cross-dissolved in linear light.

use glam::{DVec2, IVec2, Vec4};
use image::RgbaImage;
use rayon::prelude::*;

use super::field::Features;
use crate::animate::film::{Layout, Pixels};
use crate::base::named::named_enum;
use crate::base::srgb;
use crate::{Error, Result};

named_enum! {
    /// Which way round a warp is worked out.
    pub(crate) enum Mapping as "mapping" {
        /// Each pixel of the result looks up where it comes from.
        Reverse = "reverse",
        /// Each pixel of the source is sent to where it goes, which leaves holes where the picture
        /// stretches.
        Forward = "forward",
    }
}

pub(crate) struct PictureMorph {
    /// Of one size.
    pictures: [RgbaImage; 2],
    features: Features,
    mapping: Mapping,
    /// What shows through the holes of a forward mapping.
    hole: [u8; 4],
}

impl PictureMorph {
    pub fn new(
        pictures: [RgbaImage; 2],
        features: Features,
        mapping: Mapping,
        background: Option<[u8; 3]>,
    ) -> Result<Self> {
        let [first, second] = pictures.each_ref().map(RgbaImage::dimensions);
        if first != second {
            return Err(Error::Data(format!(
                "the pictures must be of one size, but the first is {}x{} and the second {}x{}",
                first.0, first.1, second.0, second.1
            )));
        }
        Ok(Self {
            pictures,
            features,
            mapping,
            hole: background.map_or([0; 4], |[r, g, b]| [r, g, b, u8::MAX]),
        })
    }

    pub fn layout(&self) -> Layout {
        let (width, height) = self.pictures[0].dimensions();
        let mut pixels = self.pictures.iter().flat_map(RgbaImage::pixels);
        let has_clear_holes = self.mapping == Mapping::Forward && self.hole[3] == 0;
        Layout {
            width,
            height,
            has_alpha: has_clear_holes || pixels.any(|pixel| pixel[3] < u8::MAX),
        }
    }

    pub fn frame(&self, share: f64) -> Pixels {
        let dissolve = |[first, second]: [Vec4; 2]| {
            srgb::encode_premultiplied(first.lerp(second, share as f32))
        };
        match self.mapping {
            Mapping::Reverse => {
                let back = self.features.field(share, [0.0, 1.0]);
                let colours = self.centres().map(|centre| {
                    let sources = back.carry(centre);
                    [0, 1].map(|end| sample(&self.pictures[end], sources[end]))
                });
                colours.map(dissolve).collect()
            }
            Mapping::Forward => {
                let [first, second] = [0, 1].map(|end| self.scattered(end, share));
                let pairs = first.into_par_iter().zip(second);
                let colours = pairs.map(|(a, b)| [a, b].map(srgb::decode_premultiplied));
                colours.map(dissolve).collect()
            }
        }
    }

    /// Every pixel's centre, row by row.
    fn centres(&self) -> impl IndexedParallelIterator<Item = DVec2> {
        let (width, height) = self.pictures[0].dimensions();
        let centre = move |index: u32| DVec2::new((index % width).into(), (index / width).into());
        (0..width * height).into_par_iter().map(centre)
    }

    /// One picture with each pixel put on the nearest to where it goes. Of those that meet, the
    /// last stays.
    fn scattered(&self, end: usize, share: f64) -> Pixels {
        let picture = &self.pictures[end];
        let (forth, size) = (
            self.features.field(end as f64, [share]),
            dimensions(picture),
        );
        let target = |centre| {
            let at = (forth.carry(centre)[0] + 0.5).floor().as_ivec2();
            let is_inside = at.min_element() >= 0 && at.cmplt(size).all();
            is_inside.then(|| (at.y * size.x + at.x) as u32)
        };
        let targets: Vec<Option<u32>> = self.centres().map(target).collect();
        let mut warped = vec![self.hole; targets.len()];
        for (target, pixel) in targets.into_iter().zip(picture.pixels()) {
            if let Some(target) = target {
                warped[target as usize] = pixel.0;
            }
        }
        warped
    }
}

fn dimensions(picture: &RgbaImage) -> IVec2 {
    IVec2::new(picture.width() as i32, picture.height() as i32)
}

/// The bilinear mean of the four nearest pixels. The edge pixels continue outward.
fn sample(picture: &RgbaImage, at: DVec2) -> Vec4 {
    let last = dimensions(picture) - 1;
    let at = at.clamp(DVec2::ZERO, last.as_dvec2());
    let low = at.as_ivec2();
    let (high, fraction) = ((low + 1).min(last), (at - low.as_dvec2()).as_vec2());
    let pixel = |x: i32, y: i32| srgb::decode_premultiplied(picture[(x as u32, y as u32)].0);
    let row = |y| pixel(low.x, y).lerp(pixel(high.x, y), fraction.x);
    row(low.y).lerp(row(high.y), fraction.y)
}
