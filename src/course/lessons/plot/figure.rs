//! A page: a title, plots in rows, and one legend for them all.

use super::frame::{Bounds, Frame};
use super::{Ink, Mark, Paper, Plot, Shape, axes, labels, marks};
use crate::course::textbook::Point;
use crate::report::chart::{Surface, text_width};
use crate::report::sheet::Anchor;

pub(crate) struct Figure<'a> {
    pub title: &'a str,
    pub panels: Vec<Panel<'a>>,
}

/// A plot as it is to be shown.
pub(crate) struct Panel<'a> {
    pub plot: &'a Plot,
    pub heading: &'a str,
    pub bounds: Bounds,
    /// How many steps are done; `None` for the finished plot.
    pub shown: Option<usize>,
}

/// Text is large enough to read from the back of a room.
fn em(size: Point) -> f64 {
    (size.y / 34.0).min(size.x / 46.0).max(1.0)
}

impl Figure<'_> {
    /// Where each panel goes.
    pub fn frames(&self, size: [u32; 2]) -> Vec<Frame> {
        let size = Point::from(size).map(f64::from);
        let (em, count) = (em(size), self.panels.len());
        let columns = if (2..=3).contains(&count) && size.x < 1.2 * size.y {
            count - 1
        } else if count <= 3 {
            count.max(1)
        } else {
            count.div_ceil(2)
        };
        let (top, foot) = (2.9 * em, 2.4 * em);
        let slot = Point::new(
            size.x / columns as f64,
            (size.y - top - foot) / count.div_ceil(columns) as f64,
        );
        let em = if count > 2 { 0.75 * em } else { em };
        let frame = |(index, panel): (usize, &Panel)| {
            let (column, row) = ((index % columns) as f64, (index / columns) as f64);
            let corner = Point::new(column * slot.x, top + row * slot.y);
            let above = if panel.heading.is_empty() { 0.0 } else { 1.7 };
            let [left, below] = match panel.plot.paper {
                Paper::Blank => [1.5, 0.0],
                Paper::Graph(_) => [3.6, 2.7],
                Paper::Pixels | Paper::Plane => [3.2, 1.6],
            };
            let room = Bounds {
                min: corner + Point::new(left, above) * em,
                max: corner + slot - Point::new(1.5, below) * em,
            };
            Frame::fit(panel.bounds, panel.plot.paper, room, em)
        };
        self.panels.iter().enumerate().map(frame).collect()
    }

    pub(super) fn draw(&self, surface: &mut dyn Surface, size: [u32; 2]) {
        let text = Ink::Reference.colour();
        for (panel, frame) in self.panels.iter().zip(self.frames(size)) {
            let visible: Vec<_> = (panel.plot.marks.iter())
                .filter(|mark| mark.is_visible(panel.shown))
                .collect();
            axes::draw(surface, &frame);
            marks::draw(surface, &frame, &visible, panel.shown);
            let ringed = panel.shown.map_or(&[][..], |_| &panel.plot.handles);
            labels::draw(surface, &frame, &visible, ringed);
            if !panel.heading.is_empty() {
                let above = [frame.page.centre().x, frame.page.min.y - 0.5 * frame.em];
                surface.write(above, panel.heading, 1.15 * frame.em, Anchor::Middle, text);
            }
        }
        let size = Point::from(size).map(f64::from);
        let em = em(size);
        let title_size = (1.4 * em).min(0.94 * size.x / text_width(self.title, 1.0));
        surface.write(
            [size.x / 2.0, 1.9 * em],
            self.title,
            title_size,
            Anchor::Middle,
            text,
        );
        self.draw_legend(surface, size, em);
    }

    fn draw_legend(&self, surface: &mut dyn Surface, size: Point, em: f64) {
        let mut keys = Vec::new();
        for key in self
            .panels
            .iter()
            .flat_map(|panel| panel.plot.keys(panel.shown))
        {
            if !keys.contains(&key) {
                keys.push(key);
            }
        }
        let current = (Ink::Current, "this step".to_owned());
        let is_current =
            |mark: &Mark| mark.ink == Ink::Current || matches!(mark.shape, Shape::Cell(_));
        let is_stepping = (self.panels.iter())
            .any(|panel| panel.shown.is_some() && panel.plot.marks.iter().any(is_current));
        if is_stepping && keys.iter().all(|(ink, _)| *ink != Ink::Current) {
            keys.push(&current);
        }
        let width = |meaning: &str| 2.6 + text_width(meaning, 1.0);
        // A legend too long to be read on one line takes two.
        let is_long =
            keys.iter().map(|(_, meaning)| width(meaning)).sum::<f64>() * em > 1.3 * size.x;
        let lines = keys.chunks(keys.len().div_ceil(1 + usize::from(is_long)).max(1));
        let (levels, largest) = if is_long {
            ([1.4, 0.4], 0.8 * em)
        } else {
            ([0.9; 2], em)
        };
        let total =
            |line: &[&(Ink, String)]| line.iter().map(|(_, meaning)| width(meaning)).sum::<f64>();
        let text = (lines.clone().map(|line| 0.96 * size.x / total(line))).fold(largest, f64::min);
        for (line, level) in lines.zip(levels) {
            let (mut x, baseline) = (
                (size.x - (total(line) - 1.4) * text) / 2.0,
                size.y - level * em,
            );
            for (ink, meaning) in line {
                let centre = Point::new(x + 0.4 * text, baseline - 0.35 * text);
                let swatch = Bounds::centred(centre, Point::new(0.8, 0.8) * text);
                surface.fill(&swatch.outline(), ink.colour());
                let start = [x + 1.2 * text, baseline];
                surface.write(start, meaning, text, Anchor::Start, Ink::Reference.colour());
                x += width(meaning) * text;
            }
        }
    }
}
