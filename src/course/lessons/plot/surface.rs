//! What a figure is drawn on, and the files that are made from that.

use std::fmt::Write;
use std::path::Path;

use super::Figure;
use crate::base::atomic_file;
use crate::course::textbook::Point;
use crate::report::sheet::{Anchor, Rgba, Sheet, TextStyle};
use crate::{Error, Result};

/// Coordinates are pixels from the top left.
pub(super) trait Surface {
    fn fill(&mut self, corners: &[Point], colour: Rgba);
    fn disc(&mut self, centre: Point, radius: f64, colour: Rgba);
    fn stroke(&mut self, points: &[Point], width: f64, dash: Option<f64>, colour: Rgba);
    /// `at` is on the baseline.
    fn write(&mut self, at: Point, text: &str, size: f64, anchor: Anchor, colour: Rgba);
}

/// About how wide text is. An SVG file's font is the reader's, so no measure would be exact.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    let width = |letter| {
        if " ,.():;il'".contains(letter) {
            0.3
        } else {
            0.58
        }
    };
    text.chars().map(width).sum::<f64>() * size
}

pub(super) fn narrow(at: Point) -> [f32; 2] {
    at.map(|coordinate| coordinate as f32).to_array()
}

impl Surface for Sheet {
    fn fill(&mut self, corners: &[Point], colour: Rgba) {
        self.polygon(
            &corners.iter().copied().map(narrow).collect::<Vec<_>>(),
            colour,
        );
    }

    fn disc(&mut self, centre: Point, radius: f64, colour: Rgba) {
        Sheet::disc(self, narrow(centre), radius as f32, colour);
    }

    fn stroke(&mut self, points: &[Point], width: f64, dash: Option<f64>, colour: Rgba) {
        let points: Vec<_> = points.iter().copied().map(narrow).collect();
        self.polyline(
            &points,
            width as f32,
            dash.map(|length| length as f32),
            colour,
        );
    }

    fn write(&mut self, at: Point, text: &str, size: f64, anchor: Anchor, colour: Rgba) {
        let style = TextStyle {
            anchor,
            is_bold: true,
            ..TextStyle::new(size as f32, colour)
        };
        self.text(narrow(at), text, style);
    }
}

/// The elements of an SVG file.
struct Svg(String);

impl Svg {
    fn element(&mut self, markup: std::fmt::Arguments) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.0, "{markup}");
    }
}

fn paint(kind: &str, [r, g, b, a]: Rgba) -> String {
    let colour = format!(r##"{kind}="#{r:02x}{g:02x}{b:02x}""##);
    match a {
        u8::MAX => colour,
        _ => format!(r#"{colour} {kind}-opacity="{:.2}""#, f32::from(a) / 255.0),
    }
}

fn coordinates(points: &[Point]) -> String {
    let pairs = points.iter().map(|at| format!("{:.1},{:.1}", at.x, at.y));
    pairs.collect::<Vec<_>>().join(" ")
}

impl Surface for Svg {
    fn fill(&mut self, corners: &[Point], colour: Rgba) {
        let (points, fill) = (coordinates(corners), paint("fill", colour));
        self.element(format_args!(r#"<polygon points="{points}" {fill}/>"#));
    }

    fn disc(&mut self, Point { x, y }: Point, radius: f64, colour: Rgba) {
        let fill = paint("fill", colour);
        self.element(format_args!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {fill}/>"#
        ));
    }

    fn stroke(&mut self, points: &[Point], width: f64, dash: Option<f64>, colour: Rgba) {
        let (points, stroke) = (coordinates(points), paint("stroke", colour));
        let dashes = dash.map_or_else(String::new, |dash| {
            format!(r#" stroke-dasharray="{dash:.1}""#)
        });
        self.element(format_args!(
            r#"<polyline points="{points}" fill="none" {stroke} stroke-width="{width:.1}"{dashes}/>"#
        ));
    }

    fn write(
        &mut self,
        Point { x, y }: Point,
        text: &str,
        size: f64,
        anchor: Anchor,
        colour: Rgba,
    ) {
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        let text = text
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        let fill = paint("fill", colour);
        self.element(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{size:.1}" text-anchor="{anchor}" {fill}>{text}</text>"#
        ));
    }
}

impl Figure<'_> {
    pub fn to_sheet(&self, size: [u32; 2]) -> Result<Sheet> {
        let mut sheet = Sheet::new(size[0], size[1], [u8::MAX; 3])?;
        self.draw(&mut sheet, size);
        Ok(sheet)
    }

    fn to_svg(&self, [width, height]: [u32; 2]) -> String {
        let mut svg = Svg(String::new());
        svg.element(format_args!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Ubuntu, Helvetica, Arial, sans-serif" fill-rule="evenodd" stroke-linejoin="round">"#
        ));
        svg.element(format_args!(
            r#"<rect width="{width}" height="{height}" fill="white"/>"#
        ));
        self.draw(&mut svg, [width, height]);
        svg.0 + "</svg>\n"
    }
}

/// A plot's file, whose name has been checked before any work is done.
pub(crate) enum File<'a> {
    Svg(&'a Path),
    Png(&'a Path),
}

impl<'a> File<'a> {
    pub fn named(path: &'a Path) -> Result<Self> {
        match path.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("svg") => Ok(Self::Svg(path)),
            Some(extension) if extension.eq_ignore_ascii_case("png") => Ok(Self::Png(path)),
            _ => Err(Error::Invalid(format!(
                "{}: a plot's name must end in .svg or .png",
                path.display()
            ))),
        }
    }

    pub fn write(&self, figure: &Figure, size: [u32; 2]) -> Result<()> {
        match self {
            Self::Svg(path) => atomic_file::write_bytes(path, figure.to_svg(size).as_bytes()),
            Self::Png(path) => figure.to_sheet(size)?.save(path),
        }
    }
}
