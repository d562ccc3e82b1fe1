//! Stroke text: characters are lines, so they follow any transform.

use std::borrow::Cow;

use super::font::{BOTTOM, CAP, Glyph, TOP};
use super::path::{Path, check_room_for, stretch};
use super::style::MAX_SIZE;
use super::{Align, Canvas, Style, TextClip, TextPath, VerticalAlign, lines};
use crate::Result;
use crate::course::textbook::transform::Transform;
use crate::course::textbook::{Point, Untraced, fill};

/// In the font's units: from one line to the next, and what bold adds to a stroke's width.
const LINE_PITCH: f64 = 24.0;
const BOLDNESS: f64 = 1.0;
/// The tangent of an italic's lean.
const LEAN: f64 = 0.2126;

impl Canvas {
    /// Text of one line or several. Fails on a character that the font lacks: it has printable
    /// ASCII and the Latin letters with their accents.
    pub fn text(&mut self, at: Point, text: &str) -> Result<()> {
        let mut style = self.style().for_symbols();
        let layout = Layout::new(text, &style)?;
        let to_raster = layout.placement(at, &style).then(self.to_raster());
        if style.text_bold {
            let up = Point::new(to_raster.rows[0][1], to_raster.rows[1][1]);
            let unit = up.length() / f64::from(self.raster.scale);
            style.width = (style.width + BOLDNESS * unit).min(MAX_SIZE);
        }
        let is_whole = |cell: &Cell| Ok(self.spares(&Path::open(cell.corners(), &to_raster)?));
        if style.text_clip == TextClip::String && !is_whole(&layout.reach())? {
            return Ok(());
        }
        let (mut paths, mut points) = (Vec::new(), 0_usize);
        for (glyph, cell) in &layout.characters {
            if style.text_clip == TextClip::Character && !is_whole(&layout.reach_of(glyph, *cell))?
            {
                continue;
            }
            let origin = cell.min - Point::new(0.0, BOTTOM);
            let place =
                |point: Point| origin + Point::new(point.x + layout.lean * point.y, point.y);
            let before = points;
            for stroke in glyph.strokes(stretch(&to_raster)) {
                points += paths
                    .push_mut(Path::open(stroke.map(place), &to_raster)?)
                    .points
                    .len();
            }
            if points.next_power_of_two() > before.next_power_of_two() {
                check_room_for(points)?;
            }
        }
        let (mut surface, _) = self.surface();
        (paths.iter()).try_for_each(|path| lines::draw(&mut surface, path, &style))
    }

    /// The corners of the box that [`text`](Self::text) would fill, in the current coordinates,
    /// counter-clockwise from the text's own bottom left.
    pub fn text_extent(&self, at: Point, text: &str) -> Result<[Point; 4]> {
        let layout = Layout::new(text, self.style())?;
        let placement = layout.placement(at, self.style());
        Ok(layout
            .reach()
            .corners()
            .map(|corner| placement.apply(corner)))
    }

    /// Whether the clip region takes nothing from an area.
    fn spares(&self, area: &Path) -> bool {
        let mut is_whole = true;
        fill::scanline(&[area], 0..self.raster.size.y, &mut Untraced, |y, span| {
            is_whole &= self.state.clip.spares(y, span);
        });
        is_whole
    }
}

/// A box in the font's units.
#[derive(Clone, Copy)]
struct Cell {
    min: Point,
    max: Point,
}

impl Cell {
    fn corners(&self) -> [Point; 4] {
        let Self { min, max } = *self;
        [min, Point::new(max.x, min.y), max, Point::new(min.x, max.y)]
    }

    fn moved(self, by: Point) -> Self {
        Self {
            min: self.min + by,
            max: self.max + by,
        }
    }

    /// The x that is put at the text's position.
    fn anchor(&self, align: Align) -> f64 {
        match align {
            Align::Left => self.min.x,
            Align::Centre => (self.min.x + self.max.x) / 2.0,
            Align::Right => self.max.x,
        }
    }

    fn union(self, other: Self) -> Self {
        Self {
            min: Point::new(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: Point::new(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }
}

/// A string's characters along its path, before it is scaled, aligned and turned.
struct Layout {
    characters: Vec<(Cow<'static, Glyph>, Cell)>,
    /// Around the characters' cells, and any empty lines.
    extent: Cell,
    lean: f64,
}

impl Layout {
    fn new(text: &str, style: &Style) -> Result<Self> {
        check_room_for(text.len())?;
        let (mut characters, mut extent) = (Vec::new(), None::<Cell>);
        let blank = Cell {
            min: Point::ZERO,
            max: Point::new(0.0, TOP - BOTTOM),
        };
        for (number, line) in (0..).zip(text.lines()) {
            let glyphs = Glyph::of_line(line)?;
            let cells = cells_along_path(&glyphs, style);
            let whole = cells.iter().copied().reduce(Cell::union).unwrap_or(blank);
            // Lines that run up or down stand side by side, from left to right.
            let shift = match style.text_path {
                TextPath::Right | TextPath::Left => Point::new(
                    -whole.anchor(style.text_align),
                    -LINE_PITCH * f64::from(number),
                ),
                TextPath::Up | TextPath::Down => Point::new(LINE_PITCH * f64::from(number), 0.0),
            };
            characters.extend(
                glyphs
                    .into_iter()
                    .zip(cells.iter().map(|cell| cell.moved(shift))),
            );
            extent = extent
                .into_iter()
                .chain([whole.moved(shift)])
                .reduce(Cell::union);
        }
        let lean = if style.text_italic { LEAN } else { 0.0 };
        Ok(Self {
            characters,
            extent: extent.unwrap_or(blank),
            lean,
        })
    }

    /// A character's cell, with the room that its accents and its lean take.
    fn reach_of(&self, glyph: &Glyph, Cell { min, max }: Cell) -> Cell {
        Cell {
            min: min + Point::new(self.lean * BOTTOM, 0.0),
            max: max + Point::new(self.lean * glyph.top, glyph.top - TOP),
        }
    }

    fn reach(&self) -> Cell {
        let each = self
            .characters
            .iter()
            .map(|(glyph, cell)| self.reach_of(glyph, *cell));
        each.fold(self.extent, Cell::union)
    }

    /// The transform to the current coordinates.
    fn placement(&self, at: Point, style: &Style) -> Transform {
        let Cell { min, max } = self.extent;
        let (base, cap) = (min.y - BOTTOM, max.y - (TOP - CAP));
        let x = self.extent.anchor(style.text_align);
        let y = match style.text_vertical_align {
            VerticalAlign::Bottom => min.y,
            VerticalAlign::Base => base,
            VerticalAlign::Half => (base + cap) / 2.0,
            VerticalAlign::Cap => cap,
            VerticalAlign::Top => max.y,
        };
        let up = style.text_up / style.text_up.length() * (style.text_height / CAP);
        let right = Point::new(up.y, -up.x) * style.text_expansion;
        let rows = [
            [right.x, up.x, at.x],
            [right.y, up.y, at.y],
            [0.0, 0.0, 1.0],
        ];
        Transform::translation(-Point::new(x, y)).then(Transform { rows })
    }
}

fn cells_along_path(glyphs: &[Cow<Glyph>], style: &Style) -> Vec<Cell> {
    let gap = style.text_spacing * CAP + if style.text_bold { BOLDNESS } else { 0.0 };
    let mut advance = 0.0;
    let cell = |glyph: &Cow<Glyph>| {
        let size = Point::new(glyph.width, TOP - BOTTOM);
        let min = match style.text_path {
            TextPath::Right => Point::new(advance, 0.0),
            TextPath::Left => Point::new(-advance - size.x, 0.0),
            TextPath::Up => Point::new(-size.x / 2.0, advance),
            TextPath::Down => Point::new(-size.x / 2.0, -advance),
        };
        advance += match style.text_path {
            // Expansion is applied later, and must leave the gaps as they are.
            TextPath::Right | TextPath::Left => size.x + gap / style.text_expansion,
            TextPath::Up | TextPath::Down => size.y + gap,
        };
        Cell {
            min,
            max: min + size,
        }
    };
    glyphs.iter().map(cell).collect()
}
