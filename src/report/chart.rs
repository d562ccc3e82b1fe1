//! What every chart is drawn with: a surface that is SVG or a sheet of pixels, and axes.

use std::fmt::Write;

use super::sheet::{Anchor, Rgba, Sheet, TextStyle};

/// Pixels from the top left.
pub(crate) type Place = [f64; 2];

/// For the things of one kind in a chart. They stay apart for colour-blind readers.
const SERIES: [u32; 6] = [0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x86c9f0, 0x8c6d31];
pub(crate) const INK: Rgba = [0x22, 0x26, 0x2b, 0xff];
pub(crate) const FAINT: Rgba = [0x8a, 0x92, 0x9b, 0xff];
pub(crate) const GRID: Rgba = [0xdd, 0xe1, 0xe6, 0xff];
const NUMBERS: Rgba = [0x4d, 0x55, 0x5e, 0xff];

/// The colour of a series, and from the seventh on the length of the dashes that tell it apart.
pub(crate) fn series(index: usize) -> (Rgba, Option<f64>) {
    let round = index / SERIES.len();
    let colour = (SERIES[index % SERIES.len()] << 8 | 0xff).to_be_bytes();
    (colour, (round > 0).then(|| 8.0 / round as f64))
}

pub(crate) trait Surface {
    fn fill(&mut self, corners: &[Place], colour: Rgba);
    fn disc(&mut self, centre: Place, radius: f64, colour: Rgba);
    fn stroke(&mut self, points: &[Place], width: f64, dash: Option<f64>, colour: Rgba);
    /// `at` is on the baseline.
    fn write(&mut self, at: Place, text: &str, size: f64, anchor: Anchor, colour: Rgba);
}

/// About how wide text is. An SVG file's font is the reader's, so no measure would be exact.
pub(crate) fn text_width(text: &str, size: f64) -> f64 {
    let width = |letter| {
        if " ,.():;il'".contains(letter) {
            0.3
        } else {
            0.58
        }
    };
    text.chars().map(width).sum::<f64>() * size
}

/// Rules and numbers around a rectangle of a surface. Axis 0 runs across, and axis 1 down.
pub(crate) struct Axes<'a> {
    pub surface: &'a mut dyn Surface,
    /// The top left and the bottom right.
    pub corners: [Place; 2],
    /// The size of ordinary text.
    pub em: f64,
}

impl Axes<'_> {
    pub fn rule(&mut self, axis: usize, at: f64, dash: Option<f64>, colour: Rgba) {
        let [[left, top], [right, bottom]] = self.corners;
        let ends = [[[at, bottom], [at, top]], [[left, at], [right, at]]];
        self.surface
            .stroke(&ends[axis], self.em / 18.0, dash, colour);
    }

    pub fn number(&mut self, axis: usize, at: f64, text: &str) {
        let ([[left, _], [_, bottom]], em) = (self.corners, self.em);
        let (place, anchor) = match axis {
            0 => ([at, bottom + 1.15 * em], Anchor::Middle),
            _ => ([left - 0.4 * em, at + 0.3 * em], Anchor::End),
        };
        self.surface.write(place, text, 0.85 * em, anchor, NUMBERS);
    }

    pub fn name(&mut self, axis: usize, text: &str) {
        let ([[left, top], [right, bottom]], em) = (self.corners, self.em);
        let (place, anchor) = match axis {
            0 => ([left.midpoint(right), bottom + 2.3 * em], Anchor::Middle),
            _ => ([left - 2.0 * em, top - 0.4 * em], Anchor::Start),
        };
        self.surface.write(place, text, em, anchor, NUMBERS);
    }
}

fn narrow(points: &[Place]) -> Vec<[f32; 2]> {
    points.iter().map(|at| at.map(|at| at as f32)).collect()
}

impl Surface for Sheet {
    fn fill(&mut self, corners: &[Place], colour: Rgba) {
        self.polygon(&narrow(corners), colour);
    }

    fn disc(&mut self, [x, y]: Place, radius: f64, colour: Rgba) {
        Sheet::disc(self, [x as f32, y as f32], radius as f32, colour);
    }

    fn stroke(&mut self, points: &[Place], width: f64, dash: Option<f64>, colour: Rgba) {
        let dash = dash.map(|length| length as f32);
        self.polyline(&narrow(points), width as f32, dash, colour);
    }

    fn write(&mut self, [x, y]: Place, text: &str, size: f64, anchor: Anchor, colour: Rgba) {
        let mut style = TextStyle::new(size as f32, colour);
        (style.anchor, style.is_bold) = (anchor, true);
        self.text([x as f32, y as f32], text, style);
    }
}

/// An `svg` element, to stand alone as a file or within a page.
pub(crate) struct Svg(String);

impl Svg {
    pub fn new([width, height]: [u32; 2]) -> Self {
        Self(
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Ubuntu, Helvetica, Arial, sans-serif" fill-rule="evenodd" stroke-linejoin="round">"#
            ) + "\n",
        )
    }

    pub fn element(&mut self, markup: std::fmt::Arguments) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.0, "{markup}");
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}

/// Text that is safe between the tags of SVG or HTML, and in an attribute in double quotes.
pub(crate) fn escape(text: &str) -> String {
    (text.replace('&', "&amp;").replace('"', "&quot;"))
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

fn paint(kind: &str, [r, g, b, a]: Rgba) -> String {
    let colour = format!(r##"{kind}="#{r:02x}{g:02x}{b:02x}""##);
    match a {
        u8::MAX => colour,
        _ => format!(r#"{colour} {kind}-opacity="{:.2}""#, f32::from(a) / 255.0),
    }
}

fn coordinates(points: &[Place]) -> String {
    let pairs = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}"));
    pairs.collect::<Vec<_>>().join(" ")
}

impl Surface for Svg {
    fn fill(&mut self, corners: &[Place], colour: Rgba) {
        let (points, fill) = (coordinates(corners), paint("fill", colour));
        self.element(format_args!(r#"<polygon points="{points}" {fill}/>"#));
    }

    fn disc(&mut self, [x, y]: Place, radius: f64, colour: Rgba) {
        let fill = paint("fill", colour);
        self.element(format_args!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {fill}/>"#
        ));
    }

    fn stroke(&mut self, points: &[Place], width: f64, dash: Option<f64>, colour: Rgba) {
        let (points, stroke) = (coordinates(points), paint("stroke", colour));
        let dashes = dash.map(|dash| format!(r#" stroke-dasharray="{dash:.1}""#));
        let dashes = dashes.unwrap_or_default();
        self.element(format_args!(
            r#"<polyline points="{points}" fill="none" {stroke} stroke-width="{width:.1}"{dashes}/>"#
        ));
    }

    fn write(&mut self, [x, y]: Place, text: &str, size: f64, anchor: Anchor, colour: Rgba) {
        let anchor = ["start", "middle", "end"][anchor as usize];
        let (text, fill) = (escape(text), paint("fill", colour));
        self.element(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{size:.1}" text-anchor="{anchor}" {fill}>{text}</text>"#
        ));
    }
}
