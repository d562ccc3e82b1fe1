//! A comparison as one picture. Each back end has a column: its picture, its stages, and a map of
//! where it differs. The first, which cannot differ, has the frame times there instead.

use glam::UVec2;

use super::thumbnail::Zoom;
use super::{Comparison, Entry, Guest};
use crate::Result;
use crate::base::text::{figure, thousands};
use crate::measure::difference::Difference;
use crate::measure::lineup::Missing;
use crate::measure::{SOFTWARE_CAVEAT, stages};
use crate::report::sheet::{Anchor, Rgba, Sheet, TextStyle};

const PAPER: [u8; 3] = [0x15, 0x17, 0x1a];
const PANEL: Rgba = [0x1e, 0x21, 0x25, 0xff];
const INK: Rgba = [0xf0, 0xf2, 0xf5, 0xff];
const FAINT: Rgba = [0xa4, 0xab, 0xb6, 0xff];
const UNTIMED: Rgba = [0x4a, 0x50, 0x59, 0xff];

const TITLE: TextStyle = bold(40.0);
const HEADING: TextStyle = bold(32.0);
const LABEL: TextStyle = bold(22.0);
const NOTE: TextStyle = TextStyle::new(20.0, FAINT);
const STAGE: TextStyle = TextStyle::new(18.0, FAINT);

const MARGIN: f32 = 32.0;
const GAP: f32 = 28.0;
const LINE: f32 = 27.0;
/// A panel has room for its text however small the picture is.
const LEAST_PANEL: UVec2 = UVec2::new(512, 300);
/// The heights of the bands that lie above the pictures, and between them and the maps.
const ABOVE: f32 = 184.0;
const BETWEEN: f32 = 176.0;
/// Room for the key at the foot, were it on one line; the caveat needs half of that.
const KEY_WIDTH: f32 = 1580.0;
/// A map with no more marks than this has a halo round each, so that lone pixels are seen.
const MOST_HALOS: usize = 150;

const fn bold(size: f32) -> TextStyle {
    TextStyle {
        is_bold: true,
        ..TextStyle::new(size, INK)
    }
}

const fn to_the_right(style: TextStyle) -> TextStyle {
    TextStyle {
        anchor: Anchor::End,
        ..style
    }
}

impl Comparison {
    /// The sheet, under a title and a line that describes the view.
    pub fn sheet(&self, title: &str, subtitle: &str) -> Result<Sheet> {
        let standard = &self.standard().frame;
        let zoom = Zoom::to_fit(UVec2::new(standard.width(), standard.height()));
        let panel = zoom.size().max(LEAST_PANEL).as_vec2().to_array();
        let guests = usize::from(self.guest.is_some());
        let absentees: Vec<_> = self.missing.chunk_by(|a, b| a.reason == b.reason).collect();
        let columns = (self.entries.len() + guests + absentees.len()) as f32;
        let width = columns * (panel[0] + GAP) - GAP;
        let foot = ABOVE + BETWEEN + 2.0 * panel[1] + 42.0;
        let has_caveat = (self.entries.iter()).any(|entry| entry.is_on_software_adapter);
        let mut notes = vec![(self.key(zoom), (KEY_WIDTH / width).ceil())];
        if has_caveat {
            notes.insert(
                0,
                (SOFTWARE_CAVEAT.into(), (KEY_WIDTH / 2.0 / width).ceil()),
            );
        }
        let height = foot + LINE * notes.iter().map(|(_, lines)| lines).sum::<f32>();
        let mut page = Page {
            sheet: Sheet::new((width + 2.0 * MARGIN) as u32, height as u32, PAPER)?,
            comparison: self,
            zoom,
            panel,
            left: MARGIN,
        };

        let title_width = page.line([MARGIN, 66.0], title, TITLE, width / 2.0) + GAP;
        let subtitle_style = TextStyle::new(24.0, FAINT);
        let beside = [MARGIN + title_width, 66.0];
        page.line(beside, subtitle, subtitle_style, width - title_width);
        for (index, entry) in self.entries.iter().enumerate() {
            page.entry(entry, index == 0);
        }
        self.guest.iter().for_each(|guest| page.guest(guest));
        absentees.iter().for_each(|alike| page.missing(alike));
        let mut y = foot;
        for (note, lines) in notes {
            page.paragraph([MARGIN, y], &note, width, lines as usize);
            y += LINE * lines;
        }
        Ok(page.sheet)
    }

    /// How to read the sheet.
    fn key(&self, zoom: Zoom) -> String {
        let mut key = String::from(
            "Times are medians in ms; stripes are stages timed together, grey is in none.",
        );
        if self.entries.len() > 1 || self.guest.is_some() {
            let tolerance = self.tolerance;
            key += &format!(" Maps mark pixels over {tolerance} of 255 apart, yellow to red.");
        }
        match (zoom.shrink, zoom.enlarge) {
            (1, 1) => key,
            (1, factor) => format!("{key} Pictures are at {factor} times their size."),
            (factor, _) => format!("{key} Pictures are at 1/{factor} size."),
        }
    }
}

struct Page<'a> {
    sheet: Sheet,
    comparison: &'a Comparison,
    zoom: Zoom,
    panel: [f32; 2],
    /// The left edge of the column being drawn.
    left: f32,
}

impl Page<'_> {
    fn right(&self) -> f32 {
        self.left + self.panel[0]
    }

    fn lower_panel(&self) -> f32 {
        ABOVE + self.panel[1] + BETWEEN
    }

    fn next_column(&mut self) {
        self.left = self.right() + GAP;
    }

    fn entry(&mut self, entry: &Entry, is_standard: bool) {
        let time = format!("{} ms", figure(entry.timing.median_ms));
        self.heading(&entry.label(), &time, &entry.device);
        self.panel(ABOVE, &self.zoom.picture(entry.frame.pixels()));
        let top = ABOVE + self.panel[1] + 14.0;
        self.stage_bar([self.left, top], [self.panel[0], 16.0], entry);
        self.stage_key(top + 44.0, entry);
        if is_standard {
            self.frame_times();
        } else {
            self.difference(entry.frame.pixels(), entry.difference);
        }
        self.next_column();
    }

    fn guest(&mut self, guest: &Guest) {
        self.heading("your picture", "", &guest.picture.name);
        self.panel(ABOVE, &self.zoom.picture(&guest.picture.pixels));
        if let Some(diagnosis) = &guest.diagnosis {
            let slips: Vec<_> = diagnosis.slips.iter().map(|s| s.description()).collect();
            let at = [self.left, ABOVE + self.panel[1] + 32.0];
            let text = format!("Most likely {}.", slips.join("; "));
            self.paragraph(at, &text, self.panel[0], 4);
        }
        self.difference(&guest.picture.pixels, guest.difference);
        self.next_column();
    }

    /// One column for the back ends that are missing for one reason.
    fn missing(&mut self, alike: &[Missing]) {
        let names: Vec<_> = alike.iter().map(|one| one.backend.name()).collect();
        self.heading(&names.join(" and "), "", "not available");
        self.panel(ABOVE, &[]);
        let at = [self.left + GAP, ABOVE + GAP + LINE];
        self.paragraph(at, &alike[0].reason, self.panel[0] - 2.0 * GAP, 9);
        self.next_column();
    }

    fn heading(&mut self, name: &str, time: &str, detail: &str) {
        let y = ABOVE - 46.0;
        let width = self.line([self.left, y], name, HEADING, self.panel[0]);
        let light = TextStyle::new(HEADING.size, INK);
        self.sheet.text([self.left + width + GAP, y], time, light);
        self.line([self.left, ABOVE - 16.0], detail, NOTE, self.panel[0]);
    }

    /// Returns where the thumbnail's first pixel is.
    fn panel(&mut self, top: f32, thumbnail: &[Rgba]) -> [u32; 2] {
        self.sheet.rectangle([self.left, top], self.panel, PANEL);
        let size = self.zoom.size();
        let corner = [
            self.left as u32 + (self.panel[0] as u32 - size.x) / 2,
            top as u32 + (self.panel[1] as u32 - size.y) / 2,
        ];
        self.sheet.picture(corner, size.x, thumbnail);
        corner
    }

    /// The whole bar is the frame's time.
    fn stage_bar(&mut self, [mut x, y]: [f32; 2], [width, height]: [f32; 2], entry: &Entry) {
        self.sheet.rectangle([x, y], [width, height], UNTIMED);
        let stages = &entry.timing.stages;
        let timed: f64 = stages.iter().map(|(_, time)| time).sum();
        for (name, time) in stages {
            let length = width * (time / timed.max(entry.timing.median_ms)) as f32;
            self.stripes([x, y], [length, height], name);
            x += length;
        }
    }

    /// Fills a rectangle with a stripe for each of the stages that were timed together.
    fn stripes(&mut self, [x, y]: [f32; 2], [width, height]: [f32; 2], name: &str) {
        let count = stages::members(name).count() as f32;
        for (place, stage) in stages::members(name).enumerate() {
            let [r, g, b] = stages::COLOURS[stage];
            let down = (height * place as f32 / count).round();
            (self.sheet).rectangle([x, y + down], [width, height - down], [r, g, b, u8::MAX]);
        }
    }

    fn stage_key(&mut self, mut y: f32, entry: &Entry) {
        let mut x = self.left;
        if entry.timing.stages.is_empty() {
            (self.sheet).text([x, y], "This adapter cannot time each stage.", NOTE);
        }
        for (name, time) in &entry.timing.stages {
            let text = format!("{name} {}", figure(*time));
            let width = 20.0 + self.sheet.text_width(&text, STAGE.size);
            if x + width > self.right() && x > self.left {
                (x, y) = (self.left, y + LINE);
            }
            self.stripes([x.round(), y - 14.0], [14.0; 2], name);
            self.sheet.text([x + 20.0, y], &text, STAGE);
            x += width + 14.0;
        }
    }

    /// Every back end's bar, on one scale.
    fn frame_times(&mut self) {
        let top = self.lower_panel();
        (self.sheet).text([self.left, top - 14.0], "Frame times, to one scale", LABEL);
        self.panel(top, &[]);
        let entries = &self.comparison.entries;
        let times = entries.iter().map(|entry| entry.timing.median_ms);
        let slowest = times.fold(f64::MIN_POSITIVE, f64::max);
        let pitch = ((self.panel[1] - GAP) / entries.len() as f32)
            .min(104.0)
            .floor();
        let mut y = (top + (self.panel[1] - pitch * (entries.len() - 1) as f32) / 2.0).round();
        for entry in entries {
            let (left, right) = (self.left + GAP, self.right() - GAP);
            let time = format!("{} ms", figure(entry.timing.median_ms));
            let width = self.line([left, y - 8.0], &entry.label(), LABEL, right - left);
            if entry.backend != entries[0].backend {
                let ratio = entry.timing.median_ms / entries[0].timing.median_ms;
                let ratio = format!("{} × as long", figure(ratio));
                self.sheet
                    .text([left + width + 16.0, y - 8.0], &ratio, NOTE);
            }
            (self.sheet).text([right, y - 8.0], &time, to_the_right(LABEL));
            let length = (right - left) * (entry.timing.median_ms / slowest) as f32;
            self.stage_bar([left, y + 2.0], [length.max(2.0), 24.0], entry);
            y += pitch;
        }
    }

    fn difference(&mut self, pixels: &[Rgba], difference: Difference) {
        let (standard, top) = (self.comparison.standard(), self.lower_panel());
        let title = format!("Difference from {}", standard.backend);
        self.sheet.text([self.left, top - 14.0], &title, LABEL);
        let count = match difference.differing {
            0 => "no pixel differs".to_owned(),
            some => format!(
                "{} of {} pixels",
                thousands(some),
                thousands(difference.pixels)
            ),
        };
        (self.sheet).text([self.right(), top - 14.0], &count, to_the_right(NOTE));
        let tolerance = self.comparison.tolerance;
        let map = self.zoom.map(standard.frame.pixels(), pixels, tolerance);
        let corner = self.panel(top, &map);
        self.halos(corner, &map);
    }

    fn halos(&mut self, [left, top]: [u32; 2], map: &[Rgba]) {
        // All of a map is grey but its marks.
        let marks: Vec<_> = (0..).zip(map).filter(|(_, [r, _, b, _])| r != b).collect();
        if marks.len() > MOST_HALOS {
            return;
        }
        let width = self.zoom.size().x;
        for (index, &[r, g, b, _]) in marks {
            let centre = [left + index % width, top + index / width].map(|at| at as f32 + 0.5);
            self.sheet.disc(centre, 7.0, [r, g, b, 48]);
            self.sheet.disc(centre, 2.0, [r, g, b, u8::MAX]);
        }
    }

    /// Writes a line and returns its width. Without room, it is made smaller and then cut short.
    fn line(&mut self, at: [f32; 2], text: &str, mut style: TextStyle, room: f32) -> f32 {
        style.size *= ((room - 1.0) / self.sheet.text_width(text, style.size)).clamp(0.8, 1.0);
        let mut shown = text.to_owned();
        let mut kept: String = text.chars().take(400).collect();
        while self.sheet.text_width(&shown, style.size) > room && kept.pop().is_some() {
            shown = format!("{kept}…");
        }
        self.sheet.text(at, &shown, style);
        self.sheet.text_width(&shown, style.size)
    }

    /// Wraps text; whatever is beyond the last line is cut short.
    fn paragraph(&mut self, [x, y]: [f32; 2], text: &str, room: f32, most_lines: usize) {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            let is_last = lines.len() == most_lines;
            let fits =
                |line: &str| self.sheet.text_width(&format!("{line} {word}"), NOTE.size) <= room;
            match lines.last_mut() {
                Some(line) if is_last || fits(line) => line.extend([" ", word]),
                _ => lines.push(word.to_owned()),
            }
        }
        for (index, line) in lines.iter().enumerate() {
            self.line([x, y + LINE * index as f32], line, NOTE, room);
        }
    }
}
