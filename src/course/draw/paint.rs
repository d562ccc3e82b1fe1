//! From spans to samples: the last step of every shape.

use std::ops::Range;

use super::clip::Clip;
use super::path::direction;
use super::raster::Raster;
use super::{Colour, Fill, Pattern, Style};
use crate::course::textbook::{Pixel, Point, Untraced, fill};

/// What an area is covered with. Patterns and hatches are fixed to the picture, so that those of
/// neighbouring areas line up.
pub(super) enum Paint<'a> {
    Solid(Colour),
    Tiles(&'a Pattern, Colour),
    Hatch(Vec<Ruling>, Colour),
}

impl<'a> Paint<'a> {
    /// The style's fill, unless that is hollow.
    pub fn of(style: &'a Style, scale: i32) -> Option<Self> {
        let colour = style.area_colour();
        let ruling = |turn| Ruling::new(style, style.hatch_angle + turn, f64::from(scale));
        match style.fill {
            Fill::Hollow => None,
            Fill::Solid => Some(Self::Solid(colour)),
            Fill::Pattern => Some(Self::Tiles(&style.pattern, colour)),
            Fill::Hatch => Some(Self::Hatch(vec![ruling(0.0)], colour)),
            Fill::CrossHatch => Some(Self::Hatch(vec![ruling(0.0), ruling(90.0)], colour)),
        }
    }

    fn at(&self, sample: Pixel, scale: i32) -> Option<Colour> {
        match self {
            Self::Solid(colour) => Some(*colour),
            Self::Tiles(pattern, ink) => pattern.at(sample.map(|at| at / scale), *ink),
            Self::Hatch(rulings, colour) => {
                let is_on_a_line = rulings.iter().any(|ruling| ruling.covers(sample));
                is_on_a_line.then_some(*colour)
            }
        }
    }
}

/// Parallel lines, measured along the axis that crosses them more squarely. In whole samples
/// along that axis, all the lines come out alike.
pub(super) struct Ruling {
    across: Point,
    period: f64,
    thickness: f64,
}

impl Ruling {
    fn new(style: &Style, degrees: f64, scale: f64) -> Self {
        let normal = direction(degrees + 90.0);
        let longer = if normal.x.abs() > normal.y.abs() {
            normal.x
        } else {
            normal.y
        };
        let in_samples = |pixels: f64| (pixels * scale / longer.abs()).round().max(1.0);
        Self {
            across: normal / longer,
            period: in_samples(style.hatch_spacing),
            thickness: in_samples(style.hatch_width),
        }
    }

    fn covers(&self, sample: Pixel) -> bool {
        let offset = self.across.dot(sample.map(f64::from)).round();
        offset.rem_euclid(self.period) < self.thickness
    }
}

/// A raster, as far as a clip region leaves it open.
pub(super) struct Surface<'a> {
    pub raster: &'a mut Raster,
    pub clip: &'a Clip,
}

impl Surface<'_> {
    pub fn span(&mut self, y: i32, columns: Range<i32>, paint: &Paint) {
        let scale = self.raster.scale;
        for part in self.clip.cut(y, columns) {
            let samples = self.raster.span_mut(y, part.clone());
            if let Paint::Solid(colour) = paint {
                samples.fill(*colour);
                continue;
            }
            for (x, sample) in part.zip(samples) {
                *sample = paint.at(Pixel::new(x, y), scale).unwrap_or(*sample);
            }
        }
    }

    /// A square of samples, from its bottom left one.
    pub fn block(&mut self, corner: Pixel, side: i32, colour: Colour) {
        for y in corner.y..corner.y.saturating_add(side) {
            let columns = corner.x..corner.x.saturating_add(side);
            self.span(y, columns, &Paint::Solid(colour));
        }
    }

    /// The inside of outlines, by the even-odd rule.
    pub fn fill(&mut self, outlines: &[impl AsRef<[Point]>], paint: &Paint) {
        let rows = 0..self.raster.size.y;
        fill::scanline(outlines, rows, &mut Untraced, |y, columns| {
            self.span(y, columns, paint);
        });
    }
}
