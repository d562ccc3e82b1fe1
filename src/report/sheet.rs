//! A picture with labels: shapes, text and other pictures on a plain background. Coordinates are
//! in pixels from the top left.

use std::path::Path;

use ab_glyph::{Font, FontRef, Glyph, ScaleFont};
use tiny_skia::{FillRule, Paint, PathBuilder, Pixmap, Rect, Stroke, StrokeDash, Transform};

use crate::base::error::require;
use crate::base::size::MAX_PICTURE_SIDE;
use crate::base::{memory, picture_file};
use crate::{Error, Result};

/// sRGB with straight alpha.
pub(crate) type Rgba = [u8; 4];

/// Which part of a line of text is at its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

/// How text looks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TextStyle {
    /// The height of an em in pixels, like SVG's `font-size`.
    pub size: f32,
    pub colour: Rgba,
    pub anchor: Anchor,
    pub is_bold: bool,
}

impl TextStyle {
    /// Plain text that starts at its position.
    pub const fn new(size: f32, colour: Rgba) -> Self {
        Self {
            size,
            colour,
            anchor: Anchor::Start,
            is_bold: false,
        }
    }
}

/// An opaque picture being drawn. Whatever falls outside it, or is not finite, is left out.
pub(crate) struct Sheet {
    pixmap: Pixmap,
    /// A letter comes from the first font that has it.
    fonts: Vec<FontRef<'static>>,
}

impl Sheet {
    pub fn new(width: u32, height: u32, [r, g, b]: [u8; 3]) -> Result<Self> {
        require!(
            width.max(height) <= MAX_PICTURE_SIDE,
            "a sheet of {width}x{height} is over the limit of 16,384 pixels a side"
        );
        let empty = || Error::Invalid(format!("a sheet of {width}x{height} is empty"));
        let size = tiny_skia::IntSize::from_wh(width, height).ok_or_else(empty)?;
        let pixels = picture_file::filled([r, g, b, u8::MAX], width, height)?;
        // Drawing takes a little more: a glyph's coverage, and a path's edges.
        memory::check_room(8 << 20).map_err(|_| picture_file::no_room(width, height))?;
        let pixmap = Pixmap::from_vec(pixels.into_flattened(), size).ok_or_else(empty)?;
        let files = [
            epaint_default_fonts::UBUNTU_LIGHT,
            epaint_default_fonts::HACK_REGULAR,
        ];
        let fonts = files
            .into_iter()
            .flat_map(FontRef::try_from_slice)
            .collect();
        Ok(Self { pixmap, fonts })
    }

    /// Fills a rectangle.
    pub fn rectangle(&mut self, [x, y]: [f32; 2], [width, height]: [f32; 2], colour: Rgba) {
        let outline = Rect::from_xywh(x, y, width, height).map(PathBuilder::from_rect);
        self.fill(outline, colour);
    }

    /// Fills a circle.
    pub fn disc(&mut self, [x, y]: [f32; 2], radius: f32, colour: Rgba) {
        self.fill(PathBuilder::from_circle(x, y, radius), colour);
    }

    /// Fills a polygon by the even-odd rule.
    pub fn polygon(&mut self, corners: &[[f32; 2]], colour: Rgba) {
        self.fill(path_through(corners), colour);
    }

    /// Draws a line through the points; in dashes and gaps of the length `dash`, if there is one.
    pub fn polyline(&mut self, points: &[[f32; 2]], width: f32, dash: Option<f32>, colour: Rgba) {
        let stroke = Stroke {
            width,
            line_join: tiny_skia::LineJoin::Round,
            dash: dash.and_then(|length| StrokeDash::new(vec![length; 2], 0.0)),
            ..Stroke::default()
        };
        if let Some(path) = path_through(points) {
            let still = Transform::identity();
            (self.pixmap).stroke_path(&path, &paint(colour), &stroke, still, None);
        }
    }

    fn fill(&mut self, outline: Option<tiny_skia::Path>, colour: Rgba) {
        if let Some(outline) = outline {
            let (rule, still) = (FillRule::EvenOdd, Transform::identity());
            (self.pixmap).fill_path(&outline, &paint(colour), rule, still, None);
        }
    }

    /// Lays a picture on the sheet, pixel for pixel.
    pub fn picture(&mut self, [left, top]: [u32; 2], width: u32, pixels: &[Rgba]) {
        for (row, y) in pixels.chunks(width.max(1) as usize).zip(i64::from(top)..) {
            for (&pixel, x) in row.iter().zip(i64::from(left)..) {
                self.blend(x, y, pixel, 1.0);
            }
        }
    }

    /// Writes one line, with its baseline at `y`.
    pub fn text(&mut self, [x, y]: [f32; 2], text: &str, style: TextStyle) {
        let (glyphs, width) = self.lay_out(text, style.size);
        let left = match style.anchor {
            Anchor::Start => x,
            Anchor::Middle => x - width / 2.0,
            Anchor::End => x - width,
        };
        let is_near = |at: f32| at.abs() < 4.0 * MAX_PICTURE_SIDE as f32;
        if !(is_near(left) && is_near(y)) {
            return;
        }
        // The font is a light one; striking it again, a little to the right, gives it weight.
        let weight = style.size * if style.is_bold { 0.045 } else { 0.0 };
        for shift in [0.0, weight] {
            for (font, mut glyph) in glyphs.iter().cloned() {
                glyph.position = ab_glyph::point(left + glyph.position.x + shift, y.round());
                let Some(outline) = self.fonts[font].outline_glyph(glyph) else {
                    continue;
                };
                let corner = outline.px_bounds().min;
                outline.draw(|column, row, coverage| {
                    let x = corner.x as i64 + i64::from(column);
                    self.blend(x, corner.y as i64 + i64::from(row), style.colour, coverage);
                });
            }
        }
    }

    /// How wide a line of text of this size is.
    pub fn text_width(&self, text: &str, size: f32) -> f32 {
        self.lay_out(text, size).1
    }

    /// Each letter's font and glyph, placed from 0, and the width of them all.
    fn lay_out(&self, text: &str, size: f32) -> (Vec<(usize, Glyph)>, f32) {
        let (mut glyphs, mut pen) = (Vec::new(), 0.0);
        for letter in text.chars() {
            let has_letter = |font: &FontRef| font.glyph_id(letter).0 != 0;
            let index = self.fonts.iter().position(has_letter).unwrap_or(0);
            let Some(font) = self.fonts.get(index) else {
                break;
            };
            let em = font.units_per_em().unwrap_or(1000.0);
            let font = font.as_scaled(size * font.height_unscaled() / em);
            let mut glyph = font.scaled_glyph(letter);
            glyph.position.x = pen;
            pen += font.h_advance(glyph.id);
            glyphs.push((index, glyph));
        }
        (glyphs, pen)
    }

    fn blend(&mut self, x: i64, y: i64, colour: Rgba, coverage: f32) {
        let (width, height) = (self.pixmap.width(), self.pixmap.height());
        if !((0..width.into()).contains(&x) && (0..height.into()).contains(&y)) {
            return;
        }
        let share = coverage.clamp(0.0, 1.0) * f32::from(colour[3]) / 255.0;
        let pixels = self.pixmap.data_mut().as_chunks_mut::<4>().0;
        let pixel = &mut pixels[(y * i64::from(width) + x) as usize];
        for (under, over) in pixel[..3].iter_mut().zip(colour) {
            *under = (f32::from(*under) * (1.0 - share) + f32::from(over) * share + 0.5) as u8;
        }
    }

    /// Rows from the top.
    pub fn pixels(&self) -> &[Rgba] {
        // Every pixel is opaque, so premultiplied and straight alpha agree.
        self.pixmap.data().as_chunks().0
    }

    /// Writes the sheet in the format that the extension names, whole or not at all.
    pub fn save(&self, path: &Path) -> Result<()> {
        let (width, height) = (self.pixmap.width(), self.pixmap.height());
        picture_file::save(path, width, height, self.pixels())
    }
}

fn paint([r, g, b, a]: Rgba) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(r, g, b, a);
    paint
}

fn path_through(points: &[[f32; 2]]) -> Option<tiny_skia::Path> {
    let (&[x, y], rest) = points.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(x, y);
    rest.iter().for_each(|&[x, y]| path.line_to(x, y));
    path.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_ends_at_its_anchor_and_far_text_is_left_out() {
        let mut sheet = Sheet::new(100, 30, [255; 3]).unwrap();
        let style = TextStyle {
            anchor: Anchor::End,
            ..TextStyle::new(20.0, [0, 0, 0, 255])
        };
        sheet.text([60.0, 22.0], "HH", style);
        sheet.text([f32::NAN, 1e30], "HH", style);
        let inked = (sheet.pixels().iter().enumerate()).filter(|(_, pixel)| pixel[0] < 200);
        let columns: Vec<_> = inked.map(|(index, _)| index % 100).collect();
        let left = 60 - sheet.text_width("HH", 20.0) as usize;
        assert!((left..left + 4).contains(columns.iter().min().unwrap()));
        assert!((56..60).contains(columns.iter().max().unwrap()));
    }
}
