//! Anti-aliasing: the canvas is drawn on a finer grid, and a mask weighs the samples of a pixel.

use glam::Vec4;

use super::colour::ColourTable;
use super::raster::Raster;
use crate::Result;
use crate::base::error::require;
use crate::base::named::named_enum;
use crate::base::{pool, srgb};
use crate::course::textbook::Pixel;

const MAX_SAMPLES_A_SIDE: u32 = 8;
const MAX_MASK_SIDE: usize = 24;

named_enum! {
    /// How the samples of a pixel are weighed.
    pub enum Mask as "mask" {
        /// All alike.
        Plain = "plain",
        /// More toward the centre: with three samples a side, 1 2 1 each way.
        Weighted = "weighted",
        /// As `Weighted`, but falling to nothing only at the centres of the neighbouring pixels.
        Tent = "tent",
    }
}

impl Mask {
    /// Its rows, before they are divided by their sum.
    pub(crate) fn weights(self, per_side: u32) -> Vec<Vec<f64>> {
        let side = match self {
            Self::Tent => per_side + per_side / 2 * 2,
            _ => per_side,
        };
        let weight = |k: u32| {
            let from_centre = (f64::from(k) - f64::from(side - 1) / 2.0).abs();
            match self {
                Self::Plain => 1.0,
                Self::Weighted => f64::from(per_side + 1) / 2.0 - from_centre,
                Self::Tent => f64::from(per_side) - from_centre,
            }
        };
        let row = |y| (0..side).map(|x| weight(x) * weight(y)).collect();
        (0..side).map(row).collect()
    }
}

/// How many samples a pixel has, and their weights. The default is one sample: no anti-aliasing.
#[derive(Clone, Debug, PartialEq)]
pub struct Sampling {
    per_side: u32,
    /// Rows from the top; they sum to 1.
    weights: Vec<Vec<f32>>,
}

impl Default for Sampling {
    fn default() -> Self {
        Self {
            per_side: 1,
            weights: vec![vec![1.0]],
        }
    }
}

impl Sampling {
    /// A square of samples in each pixel. Fails unless `per_side` is from 1 to 8.
    pub fn new(per_side: u32, mask: Mask) -> Result<Self> {
        check_samples(per_side)?;
        Self::with_weights(per_side, &mask.weights(per_side))
    }

    /// With a mask of one's own, top row first, centred on the pixel. It must be square, and as
    /// wide as the pixel or wider by an even number of samples. Weights cannot be negative, and
    /// are divided by their sum.
    pub fn with_weights(per_side: u32, rows: &[impl AsRef<[f64]>]) -> Result<Self> {
        check_samples(per_side)?;
        let (side, least) = (rows.len(), per_side as usize);
        require!(
            rows.iter().all(|row| row.as_ref().len() == side),
            "a mask must be square, but not each of its {side} rows has {side} weights"
        );
        require!(
            (least..=MAX_MASK_SIDE).contains(&side) && side % 2 == least % 2,
            "a mask of {side} by {side} cannot be centred on {least} by {least} samples; give it \
             {least} rows, or {}, and so on up to {MAX_MASK_SIDE}",
            least + 2
        );
        let all = || rows.iter().flat_map(AsRef::as_ref);
        let sum: f64 = all().sum();
        require!(
            sum.is_normal() && all().all(|&weight| weight >= 0.0),
            "a mask's weights must be 0 or more, and not all 0"
        );
        let shares = |row: &[f64]| row.iter().map(|weight| (weight / sum) as f32).collect();
        Ok(Self {
            per_side,
            weights: rows.iter().map(|row| shares(row.as_ref())).collect(),
        })
    }

    /// The number of samples along a pixel's side.
    pub fn per_side(&self) -> u32 {
        self.per_side
    }

    /// sRGB pixels, top row first. Samples are averaged in linear light.
    pub(super) fn resolve(&self, raster: &Raster, table: &ColourTable, pixels: &mut [[u8; 4]]) {
        let rows = pixels
            .chunks_mut((raster.size.x / raster.scale) as usize)
            .rev();
        pool::for_each(rows.enumerate(), |(y, row)| {
            for (x, pixel) in (0..).zip(row) {
                *pixel = self.weigh(raster, table, Pixel::new(x, y as i32));
            }
        });
    }

    fn weigh(&self, raster: &Raster, table: &ColourTable, pixel: Pixel) -> [u8; 4] {
        let overhang = (self.weights.len() as i32 - raster.scale) / 2;
        let corner = pixel.map(|at| at * raster.scale - overhang);
        let mut sum = Vec4::ZERO;
        for (y, row) in (corner.y..).zip(self.weights.iter().rev()) {
            for (x, &weight) in (corner.x..).zip(row) {
                if let Some(rgb) = table.look_up(raster.nearest(Pixel::new(x, y))) {
                    sum += srgb::decode_rgb(rgb).extend(1.0) * weight;
                }
            }
        }
        srgb::encode_premultiplied(sum)
    }
}

fn check_samples(per_side: u32) -> Result<()> {
    require!(
        (1..=MAX_SAMPLES_A_SIDE).contains(&per_side),
        "a pixel has from 1 to {MAX_SAMPLES_A_SIDE} samples a side, not {per_side}"
    );
    Ok(())
}
