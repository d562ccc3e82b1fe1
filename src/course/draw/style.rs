//! The attributes that decide how a shape looks.

use std::ops::RangeInclusive;

use super::colour::ColourTable;
use super::{Colour, Pattern};
use crate::Result;
use crate::base::error::require;
use crate::base::named::named_enum;
use crate::course::textbook::Point;

/// The largest width, marker or hatch, in pixels.
pub(super) const MAX_SIZE: f64 = 16_384.0;
const MAX_DASHES: usize = 64;

named_enum! {
    /// The dashes of a line. They grow with its width.
    pub enum LineType as "line type" {
        /// Unbroken.
        Solid = "solid",
        /// Dashes of 5 widths, with gaps of 3.
        Dashed = "dashed",
        /// Dots of 1 width, with gaps of 2.
        Dotted = "dotted",
        /// Dashes and dots in turn, with gaps of 2.
        DashDot = "dash-dot",
        /// No line: an area has no outline.
        None = "none",
    }
}

named_enum! {
    /// The end of a wide line.
    pub enum Cap as "cap" {
        /// Cut square at the end point.
        Butt = "butt",
        /// A half disc.
        Round = "round",
        /// Cut square, half a width past the end point.
        Square = "square",
    }
}

named_enum! {
    /// The outside of a wide line's corner.
    pub enum Join as "join" {
        /// The two edges, continued until they meet.
        Miter = "miter",
        /// A slice of a disc.
        Round = "round",
        /// A triangle that closes the gap.
        Bevel = "bevel",
    }
}

named_enum! {
    /// What is drawn along a line. Only the plain pen has caps and joins; the others leave their
    /// own shape.
    pub enum Pen as "pen" {
        /// The same width across the line in every direction.
        Plain = "plain",
        /// A disc.
        Round = "round",
        /// An upright square, which is wider on the diagonals.
        Square = "square",
        /// A calligrapher's flat nib, held at a fixed angle.
        Nib = "nib",
    }
}

named_enum! {
    /// The inside of an area.
    pub enum Fill as "fill" {
        /// Left as it is.
        Hollow = "hollow",
        /// One colour.
        Solid = "solid",
        /// Tiled with a [`Pattern`].
        Pattern = "pattern",
        /// Parallel lines.
        Hatch = "hatch",
        /// Two sets of parallel lines at right angles.
        CrossHatch = "cross-hatch",
    }
}

named_enum! {
    /// A symbol that marks a point.
    pub enum Marker as "marker" {
        /// `*`
        Asterisk = "*",
        /// `.`
        Dot = ".",
        /// `+`
        Plus = "+",
        /// `o`
        Circle = "o",
        /// `x`
        Cross = "x",
    }
}

named_enum! {
    /// Where each character stands, as seen from the one before.
    pub enum TextPath as "text path" {
        /// As in a book.
        Right = "right",
        /// Backward.
        Left = "left",
        /// Above it.
        Up = "up",
        /// Below it, as on a shop sign.
        Down = "down",
    }
}

named_enum! {
    /// Which part of a string's width is put at its position.
    pub enum Align as "alignment" {
        /// The left side.
        Left = "left",
        /// The middle.
        Centre = "centre" | "center",
        /// The right side.
        Right = "right",
    }
}

named_enum! {
    /// Which level of a string is put at its position.
    pub enum VerticalAlign as "vertical alignment" {
        /// The line that the lowest character stands on.
        Base = "base",
        /// Below the descenders.
        Bottom = "bottom",
        /// Halfway between the base and the cap.
        Half = "half",
        /// The top of the highest capital.
        Cap = "cap",
        /// Above the tallest characters.
        Top = "top",
    }
}

named_enum! {
    /// What becomes of text that crosses the edge of the clip region.
    pub enum TextClip as "text clipping" {
        /// Its strokes are cut like any line.
        Stroke = "stroke",
        /// Each character is drawn whole or not at all.
        Character = "character",
        /// The string is drawn whole or not at all.
        String = "string",
    }
}

/// Every attribute; a named one is a bundle. Sizes in pixels do not follow the transform.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// Of points, lines, outlines, markers and text.
    pub colour: Colour,
    /// Of lines and outlines.
    pub line: LineType,
    /// Lengths of dash and gap in turn, in widths. If there are any, they replace the line type's.
    pub dashes: Vec<f64>,
    /// Of lines, and of the strokes of markers and text, in pixels.
    pub width: f64,
    /// Of lines and of their dashes.
    pub cap: Cap,
    /// Of lines and outlines.
    pub join: Join,
    /// A miter longer than this many widths becomes a bevel.
    pub miter_limit: f64,
    /// Of lines, markers and text.
    pub pen: Pen,
    /// The angle of [`Pen::Nib`].
    pub pen_angle: f64,
    /// Stamped on each pixel of a line, in place of the pen.
    pub brush: Option<Pattern>,
    /// Of areas and seed fills.
    pub fill: Fill,
    /// `None` fills with [`colour`](Self::colour).
    pub fill_colour: Option<Colour>,
    /// The tile of [`Fill::Pattern`], laid from the picture's bottom left corner.
    pub pattern: Pattern,
    /// The direction of hatch lines.
    pub hatch_angle: f64,
    /// From one hatch line to the next, in pixels.
    pub hatch_spacing: f64,
    /// Of a hatch line, in pixels.
    pub hatch_width: f64,
    /// The symbol of [`Canvas::markers`](super::Canvas::markers).
    pub marker: Marker,
    /// Across a marker, in pixels.
    pub marker_size: f64,
    /// The height of a capital, in the current coordinates.
    pub text_height: f64,
    /// A factor on the width of characters.
    pub text_expansion: f64,
    /// Extra room between characters, as a share of the height.
    pub text_spacing: f64,
    /// The direction from a character's foot to its head.
    pub text_up: Point,
    /// The direction of writing.
    pub text_path: TextPath,
    /// Across the characters.
    pub text_align: Align,
    /// Along the up vector.
    pub text_vertical_align: VerticalAlign,
    /// How finely text is clipped.
    pub text_clip: TextClip,
    /// Widens the strokes of text by a fourteenth of its height.
    pub text_bold: bool,
    /// Leans text by 12 degrees.
    pub text_italic: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            colour: Colour::BLACK,
            line: LineType::Solid,
            dashes: Vec::new(),
            width: 1.0,
            cap: Cap::Butt,
            join: Join::Miter,
            miter_limit: 4.0,
            pen: Pen::Plain,
            pen_angle: 45.0,
            brush: None,
            fill: Fill::Hollow,
            fill_colour: None,
            pattern: Pattern::default(),
            hatch_angle: 45.0,
            hatch_spacing: 8.0,
            hatch_width: 1.0,
            marker: Marker::Asterisk,
            marker_size: 8.0,
            text_height: 14.0,
            text_expansion: 1.0,
            text_spacing: 0.0,
            text_up: Point::new(0.0, 1.0),
            text_path: TextPath::Right,
            text_align: Align::Left,
            text_vertical_align: VerticalAlign::Base,
            text_clip: TextClip::Stroke,
            text_bold: false,
            text_italic: false,
        }
    }
}

impl Style {
    pub(super) fn validate(&self, table: &ColourTable) -> Result<()> {
        within("width", self.width, 0.01..=MAX_SIZE)?;
        within("miter_limit", self.miter_limit, 1.0..=100.0)?;
        within("pen_angle", self.pen_angle, -360.0..=360.0)?;
        within("hatch_angle", self.hatch_angle, -360.0..=360.0)?;
        within("hatch_spacing", self.hatch_spacing, 1.0..=MAX_SIZE)?;
        within("hatch_width", self.hatch_width, 0.01..=MAX_SIZE)?;
        within("marker_size", self.marker_size, 1.0..=MAX_SIZE)?;
        within("text_expansion", self.text_expansion, 0.01..=100.0)?;
        within("text_spacing", self.text_spacing, -100.0..=100.0)?;
        require!(
            self.text_height > 0.0 && self.text_height.is_finite(),
            "`text_height` must be above 0, but it is {}",
            self.text_height
        );
        require!(
            self.text_up.length().is_normal(),
            "`text_up` must be a direction, such as [0, 1]"
        );
        require!(
            self.dashes.len().is_multiple_of(2) && self.dashes.len() <= MAX_DASHES,
            "`dashes` must be pairs of a dash and a gap, at most {MAX_DASHES} numbers, but it has {}",
            self.dashes.len()
        );
        for &length in &self.dashes {
            within("dashes", length, 0.1..=MAX_SIZE)?;
        }
        let patterns = self.brush.iter().chain([&self.pattern]);
        (patterns.flat_map(Pattern::table_entries))
            .chain([self.colour, self.area_colour()])
            .try_for_each(|colour| table.check(colour))
    }

    pub(super) fn area_colour(&self) -> Colour {
        self.fill_colour.unwrap_or(self.colour)
    }

    /// In widths; empty for a solid line.
    pub(super) fn dash_lengths(&self) -> &[f64] {
        match self.line {
            _ if !self.dashes.is_empty() => &self.dashes,
            LineType::Solid | LineType::None => &[],
            LineType::Dashed => &[5.0, 3.0],
            LineType::Dotted => &[1.0, 2.0],
            LineType::DashDot => &[5.0, 2.0, 1.0, 2.0],
        }
    }

    /// For the strokes of text and markers, which are never dashed and have no sharp corners.
    pub(super) fn for_symbols(&self) -> Self {
        Self {
            line: LineType::Solid,
            dashes: Vec::new(),
            cap: Cap::Round,
            join: Join::Round,
            ..self.clone()
        }
    }
}

fn within(name: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
    require!(
        range.contains(&value),
        "`{name}` must be from {} to {}, but it is {value}",
        range.start(),
        range.end()
    );
    Ok(())
}
