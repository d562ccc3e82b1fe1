//! Two pictures, each warped until its features are at their in-between places, and
//! cross-dissolved in linear light.

use glam::{DVec2, IVec2, Vec4};
use image::RgbaImage;

use super::field::Features;
use crate::animate::film::{Layout, Pixels};
use crate::base::named::named_enum;
use crate::base::{picture_file, pool, srgb};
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

    pub fn frame(&self, share: f64) -> Result<Pixels> {
        let dissolve = |[first, second]: [Vec4; 2]| {
            srgb::encode_premultiplied(first.lerp(second, share as f32))
        };
        match self.mapping {
            Mapping::Reverse => {
                let back = self.features.field(share, [0.0, 1.0]);
                self.map_pixels(|_, centre| {
                    let sources = back.carry(centre);
                    dissolve([0, 1].map(|end| sample(&self.pictures[end], sources[end])))
                })
            }
            Mapping::Forward => {
                let (first, second) = (self.scattered(0, share)?, self.scattered(1, share)?);
                self.map_pixels(|k, _| {
                    dissolve([first[k], second[k]].map(srgb::decode_premultiplied))
                })
            }
        }
    }

    /// `value` of each pixel's index and centre, row by row.
    fn map_pixels<T: Clone + Default + Send>(
        &self,
        value: impl Fn(usize, DVec2) -> T + Sync,
    ) -> Result<Vec<T>> {
        let (width, height) = self.pictures[0].dimensions();
        let mut values = picture_file::filled(T::default(), width, height)?;
        let width = width as usize;
        pool::fill(&mut values, |k| {
            value(k, DVec2::new((k % width) as f64, (k / width) as f64))
        });
        Ok(values)
    }

    /// One picture with each pixel put on the nearest to where it goes. Of those that meet, the
    /// last stays.
    fn scattered(&self, end: usize, share: f64) -> Result<Pixels> {
        let picture = &self.pictures[end];
        let (forth, size) = (
            self.features.field(end as f64, [share]),
            dimensions(picture),
        );
        let target = |_, centre| {
            let at = (forth.carry(centre)[0] + 0.5).floor().as_ivec2();
            let is_inside = at.min_element() >= 0 && at.cmplt(size).all();
            is_inside.then(|| (at.y * size.x + at.x) as u32)
        };
        let targets = self.map_pixels(target)?;
        let mut warped = picture_file::filled(self.hole, picture.width(), picture.height())?;
        for (target, pixel) in targets.into_iter().zip(picture.pixels()) {
            if let Some(target) = target {
                warped[target as usize] = pixel.0;
            }
        }
        Ok(warped)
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
