//! Screenshots: the bare picture, or a figure for a slide with its divider, labels and legend.

use std::path::Path;

use super::differences::{RING_RADIUS, Spot};
use super::{Job, Renderers};
use crate::Result;
use crate::base::picture_file;
use crate::measure::explain::maps::Legend;
use crate::report::sheet::{Anchor, Rgba, Sheet, TextStyle};
use crate::viewer::state::Mode;
use crate::viewer::theme;

const WHITE: Rgba = [u8::MAX; 4];
/// The size of the letters, as a share of the picture's width, and at least in pixels.
const TEXT_SHARE: f32 = 1.0 / 50.0;
const LEAST_TEXT_SIZE: f32 = 13.0;

pub(crate) struct Screenshot {
    pub job: Job,
    /// How far across the picture the divider stands, from 0 to 1.
    pub divider: f32,
    pub has_labels: bool,
}

/// What the picture area shows, as one picture.
#[derive(Default)]
struct Figure {
    pixels: Vec<Rgba>,
    /// The first column of side B, if both sides show.
    split: Option<usize>,
    legend: Option<Legend>,
    spots: Vec<Spot>,
}

impl Screenshot {
    pub fn save(&self, renderers: &mut Renderers, path: &Path) -> Result<()> {
        let job = self.job.framed()?;
        let (figure, [_, height]) = (self.figure(&job, renderers)?, job.size());
        let width = figure.pixels.len() as u32 / height;
        match self.has_labels {
            true => labelled(&figure, [width, height], &job.captions())?.save(path),
            false => picture_file::save(path, width, height, &figure.pixels),
        }
    }

    fn figure(&self, job: &Job, renderers: &mut Renderers) -> Result<Figure> {
        if job.mode.is_false_colour() {
            let (map, spots) = renderers.map(job, &mut Vec::new())?;
            return Ok(Figure {
                pixels: map.pixels,
                split: None,
                legend: Some(map.legend),
                spots,
            });
        }
        let (frames, width) = (
            renderers.frames(job, &mut Vec::new())?,
            job.size()[0] as usize,
        );
        let [a, b] = &frames[..] else {
            return Ok(Figure {
                pixels: frames[0].pixels().to_vec(),
                ..Figure::default()
            });
        };
        let cut = ((self.divider * width as f32).round() as usize).min(width);
        let (end, start) = match job.mode {
            Mode::Divider => (cut, cut),
            _ => (width, 0),
        };
        let [a, b] = [a, b].map(|frame| frame.pixels().chunks(width));
        let rows = a.zip(b).flat_map(|(a, b)| [&a[..end], &b[start..]]);
        Ok(Figure {
            pixels: rows.flatten().copied().collect(),
            split: Some(end),
            ..Figure::default()
        })
    }
}

/// The picture, with its captions in a band above and its legend in one below.
fn labelled(figure: &Figure, [width, height]: [u32; 2], captions: &[String]) -> Result<Sheet> {
    let [r, g, b, _] = theme::WELL.to_array();
    let (ruler, room) = (Sheet::new(1, 1, [0; 3])?, width as f32);
    let summary = figure.legend.as_ref().map_or("", |legend| &legend.summary);
    let usual = (room * TEXT_SHARE).max(LEAST_TEXT_SIZE);
    let widest = [&captions.join("    "), summary].map(|text| ruler.text_width(text, usual));
    let size = usual * ((room - 2.0 * usual) / widest[0].max(widest[1])).clamp(0.3, 1.0);
    let (line, style) = ((2.0 * size).round(), TextStyle::new(size, WHITE));

    // Each key's place across the legend, and its line.
    let (mut keys, mut x, mut lines) = (Vec::new(), size, 2);
    for (colour, text) in figure.legend.iter().flat_map(|legend| &legend.keys) {
        let length = 2.5 * size + ruler.text_width(text, size);
        if x + length > room && x > size {
            (x, lines) = (size, lines + 1);
        }
        keys.push((x, lines - 1, colour, text));
        x += length;
    }
    let lines = figure.legend.as_ref().map_or(0, |_| lines);
    let mut sheet = Sheet::new(width, height + (lines + 1) * line as u32, [r, g, b])?;
    sheet.picture([0, line as u32], width, &figure.pixels);

    let (baseline, bottom) = (0.68 * line, line + height as f32);
    for (caption, (x, anchor)) in captions
        .iter()
        .zip([(size, Anchor::Start), (room - size, Anchor::End)])
    {
        let bold = TextStyle {
            anchor,
            is_bold: true,
            ..style
        };
        sheet.text([x, baseline], caption, bold);
    }
    if let Some(split) = figure.split {
        sheet.rectangle([split as f32 - 1.0, line], [2.0, height as f32], WHITE);
    }
    for spot in &figure.spots {
        let [x, y] = spot.pixel.map(|at| at as f32 + 0.5);
        let on_ring = |step: u8| {
            let (sin, cos) = (f32::from(step) * 10.0).to_radians().sin_cos();
            [x + RING_RADIUS * cos, line + y + RING_RADIUS * sin]
        };
        sheet.polyline(&Vec::from_iter((0..=36).map(on_ring)), 1.5, None, WHITE);
    }
    sheet.text([size, bottom + baseline], summary, style);
    for (x, row, &[r, g, b], text) in keys {
        let y = bottom + row as f32 * line + 0.5 * line;
        sheet.rectangle([x, y - 0.85 * size], [size; 2], [r, g, b, u8::MAX]);
        sheet.text([x + 1.4 * size, y], text, style);
    }
    Ok(sheet)
}
