//! Draws a plot's shapes, clipped to its frame by the clippers that the plots are about.

use std::collections::HashSet;

use super::frame::{Bounds, Frame};
use super::{Ink, Mark, Shape, closed};
use crate::course::textbook::clip_line::liang_barsky;
use crate::course::textbook::clip_polygon::sutherland_hodgman;
use crate::course::textbook::{Pixel, Point, Untraced};
use crate::report::chart::{Surface, text_width};
use crate::report::sheet::{Anchor, Rgba};

const WHITE: Rgba = [u8::MAX; 4];

pub(super) fn draw(
    surface: &mut dyn Surface,
    frame: &Frame,
    marks: &[&Mark],
    shown: Option<usize>,
) {
    let mut pen = Pen { surface, frame };
    // A million cells can share far fewer pixels of the page.
    let mut covered = HashSet::new();
    for mark in marks {
        if let Shape::Cell(pixel) = mark.shape {
            let ink = if mark.appears_at(shown) {
                Ink::Current
            } else {
                mark.ink
            };
            let place = frame
                .to_page(pixel.map(f64::from))
                .map(|at| (at / 2.0) as i32);
            if covered.insert((place, ink.colour())) || frame.scale().x > 2.0 {
                pen.cell(pixel, ink);
            }
        }
    }
    let (under, over): (Vec<&Mark>, _) = marks.iter().partition(|mark| mark.ink == Ink::Faint);
    for Mark { shape, ink, .. } in under.into_iter().chain(over) {
        let colour = ink.colour();
        match shape {
            Shape::Line(points) => pen.line(points, *ink, None),
            Shape::Dashes(points) => pen.line(points, *ink, Some(0.4 * frame.em)),
            Shape::Rule([a, b]) => {
                let far = (frame.world.centre() - *a).length() + frame.world.size().length();
                let reach = (*b - *a).unit().unwrap_or_default() * far;
                pen.line(&[*a - reach, *a + reach], *ink, Some(0.4 * frame.em));
            }
            Shape::Text(at, text) if frame.world.contains(*at) => {
                let Point { x, y } = frame.to_page(*at);
                let size = frame
                    .em
                    .min(0.9 * frame.page.size().x / text_width(text, 1.0));
                (pen.surface).write([x, y + 0.35 * size], text, size, Anchor::Middle, colour);
            }
            Shape::Arrow(ends) => pen.arrow(*ends, *ink),
            Shape::Area(outlines) => {
                // Joined there and back, the outlines fill as one by the even-odd rule.
                let loops: Vec<_> = outlines.iter().cloned().map(closed).collect();
                let [r, g, b, _] = colour;
                pen.fill(
                    &loops.concat(),
                    [r, g, b, if *ink == Ink::Output { 80 } else { 40 }],
                );
                loops
                    .iter()
                    .for_each(|outline| pen.line(outline, *ink, None));
            }
            Shape::Solid(corners) => {
                pen.fill(corners, tint(colour, 0.5));
                pen.line(&closed(corners.clone()), *ink, None);
            }
            Shape::Shade(corners, level) => pen.shade(*corners, *level),
            Shape::Cell(_)
            | Shape::CellText(..)
            | Shape::Dot(_)
            | Shape::Label(..)
            | Shape::Text(..) => {}
        }
    }
    for mark in marks {
        if let Shape::CellText(pixel, text) = &mark.shape {
            pen.cell_text(*pixel, text);
        } else if let Shape::Dot(at) = mark.shape
            && frame.world.contains(at)
        {
            let at = frame.to_page(at).to_array();
            pen.surface.disc(at, 0.36 * frame.em, WHITE);
            pen.surface.disc(at, 0.28 * frame.em, mark.ink.colour());
        }
    }
}

/// The colour mixed with white, keeping a `share` of it.
fn tint(colour: Rgba, share: f64) -> Rgba {
    colour.map(|level| u8::MAX - (f64::from(u8::MAX - level) * share) as u8)
}

struct Pen<'a> {
    surface: &'a mut dyn Surface,
    frame: &'a Frame,
}

impl Pen<'_> {
    fn cell(&mut self, pixel: Pixel, ink: Ink) {
        let (centre, side) = (pixel.map(f64::from), self.frame.scale().x);
        if self.frame.world.contains(centre) {
            let side = if side >= 8.0 {
                side * 0.92
            } else {
                side.max(2.0) + 0.5
            };
            let square = Bounds::centred(self.frame.to_page(centre), Point::new(side, side));
            self.surface
                .fill(&square.outline(), tint(ink.colour(), 0.62));
        }
    }

    fn cell_text(&mut self, pixel: Pixel, text: &str) {
        let (centre, side) = (pixel.map(f64::from), self.frame.scale().x);
        let size = (0.85 * side / text_width(text, 1.0))
            .min(0.55 * side)
            .min(1.2 * self.frame.em);
        if size >= 7.0 && self.frame.world.contains(centre) {
            let backing = Point::new(text_width(text, size) + 0.2 * size, 1.1 * size);
            let backing = Bounds::centred(self.frame.to_page(centre), backing);
            self.surface
                .fill(&backing.outline(), [u8::MAX, u8::MAX, u8::MAX, 200]);
            let at = [backing.centre().x, backing.centre().y + 0.35 * size];
            self.surface
                .write(at, text, size, Anchor::Middle, Ink::Reference.colour());
        }
    }

    fn line(&mut self, points: &[Point], ink: Ink, dash: Option<f64>) {
        let Some(window) = self.frame.world.window() else {
            return;
        };
        let width = self.frame.em
            * match ink {
                Ink::Faint => 0.07,
                Ink::Reference => 0.1,
                Ink::Output | Ink::Current => 0.19,
                _ => 0.14,
            };
        let mut stretches: Vec<Vec<_>> = Vec::new();
        for pair in points.windows(2) {
            if let Some(ends) = liang_barsky([pair[0], pair[1]], &window, &mut Untraced) {
                let [from, to] = ends.map(|end| self.frame.to_page(end).to_array());
                match stretches.last_mut() {
                    Some(stretch) if stretch.last() == Some(&from) => stretch.push(to),
                    _ => stretches.push(vec![from, to]),
                }
            }
        }
        for stretch in stretches {
            self.surface.stroke(&stretch, width, dash, ink.colour());
        }
    }

    fn arrow(&mut self, [from, to]: [Point; 2], ink: Ink) {
        let [tail, tip] = [from, to].map(|end| self.frame.to_page(end));
        let Some(along) = (tip - tail)
            .unit()
            .filter(|_| self.frame.world.contains(to))
        else {
            return self.line(&[from, to], ink, None);
        };
        let length = (0.75 * self.frame.em).min((tip - tail).length());
        let (base, across) = (
            tip - along * length,
            Point::new(-along.y, along.x) * (0.4 * length),
        );
        self.line(
            &[from, to.lerp(from, 0.9 * length / (tip - tail).length())],
            ink,
            None,
        );
        let head = [tip, base + across, base - across].map(Point::to_array);
        self.surface.fill(&head, ink.colour());
    }

    fn fill(&mut self, corners: &[Point], colour: Rgba) {
        let clip = |window: crate::course::textbook::Window| {
            sutherland_hodgman(corners, &window.into(), &mut Untraced).ok()
        };
        let inside = self.frame.world.window().and_then(clip).unwrap_or_default();
        let on_page: Vec<_> = inside
            .iter()
            .map(|&at| self.frame.to_page(at).to_array())
            .collect();
        if !on_page.is_empty() {
            self.surface.fill(&on_page, colour);
        }
    }

    fn shade(&mut self, corners: [Point; 2], level: f64) {
        // On whole pixels, neighbours meet with no seam to be taken for a Mach band.
        let area = Bounds::around(corners.map(|at| self.frame.to_page(at).map(f64::round)));
        let grey = (level.clamp(0.0, 1.0) * 255.0).round() as u8;
        self.surface
            .fill(&area.outline(), [grey, grey, grey, u8::MAX]);
    }
}
