//! Stroke text: characters are lines, so they follow any transform.

use super::font::{BOTTOM, CAP, Glyph, TOP};
use super::path::{Path, stretch};
use super::{Align, Canvas, Style, TextClip, TextPath, VerticalAlign, lines};
use crate::Result;
use crate::course::textbook::transform::Transform;
use crate::course::textbook::{Point, Untraced, fill};

impl Canvas {
    /// A line of text. Fails on a character that is not printable ASCII.
    pub fn text(&mut self, at: Point, text: &str) -> Result<()> {
        let style = self.style().for_symbols();
        let layout = Layout::new(text, &style)?;
        let to_raster = layout.placement(at, &style).then(self.to_raster());
        let is_whole = |cell: &Cell| Ok(self.spares(&Path::open(cell.corners(), &to_raster)?));
        if style.text_clip == TextClip::String && !is_whole(&layout.extent)? {
            return Ok(());
        }
        let mut paths = Vec::new();
        for (glyph, cell) in &layout.characters {
            if style.text_clip == TextClip::Character && !is_whole(cell)? {
                continue;
            }
            let origin = cell.min - Point::new(0.0, BOTTOM);
            for stroke in glyph.strokes(stretch(&to_raster)) {
                paths.push(Path::open(stroke.map(|point| origin + point), &to_raster)?);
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
            .extent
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

    fn union(self, other: Self) -> Self {
        Self {
            min: Point::new(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: Point::new(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }
}

/// A string's characters along its path, before it is scaled, aligned and turned.
struct Layout {
    characters: Vec<(&'static Glyph, Cell)>,
    extent: Cell,
}

impl Layout {
    fn new(text: &str, style: &Style) -> Result<Self> {
        let gap = style.text_spacing * CAP;
        let (mut characters, mut advance) = (Vec::new(), 0.0);
        for character in text.chars() {
            let glyph = Glyph::of(character)?;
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
            let max = min + size;
            characters.push((glyph, Cell { min, max }));
        }
        let extent = characters.iter().map(|&(_, cell)| cell).reduce(Cell::union);
        let extent = extent.unwrap_or(Cell {
            min: Point::ZERO,
            max: Point::new(0.0, TOP - BOTTOM),
        });
        Ok(Self { characters, extent })
    }

    /// The transform to the current coordinates.
    fn placement(&self, at: Point, style: &Style) -> Transform {
        let Cell { min, max } = self.extent;
        let (base, cap) = (min.y - BOTTOM, max.y - (TOP - CAP));
        let x = match style.text_align {
            Align::Left => min.x,
            Align::Centre => (min.x + max.x) / 2.0,
            Align::Right => max.x,
        };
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
