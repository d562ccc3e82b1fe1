//! An algorithm's tables as lines of one height, so that only those in sight are laid out.

use egui::{Align2, Color32, FontId, Rect, ScrollArea, Sense, Ui, vec2};

use super::Stepper;
use crate::course::lessons::{Run, heading};
use crate::viewer::theme;

const LINE_HEIGHT: f32 = 20.0;
const FONT: FontId = FontId::monospace(13.0);
/// Points to the left of the text.
const INDENT: f32 = 6.0;
/// Letters between two columns.
const COLUMN_GAP: usize = 2;
/// In a longer table, the columns' widths come from this many rows, evenly spread.
const MEASURED_ROWS: usize = 2000;

enum Line {
    Text(String, Color32),
    /// The names of this table's columns.
    Header(usize),
    /// `step` counts from 1, through all the tables.
    Row {
        table: usize,
        row: usize,
        step: usize,
    },
}

#[derive(Default)]
pub(super) struct Table {
    lines: Vec<Line>,
    /// In letters, for each column of each table.
    widths: Vec<Vec<usize>>,
    /// The algorithm, and the letters in a line, that these were made for.
    laid_out: Option<(usize, usize)>,
    /// The step that was last scrolled into sight.
    followed: Option<usize>,
}

impl Table {
    /// The steps have changed.
    pub fn forget(&mut self) {
        self.laid_out = None;
    }

    fn lay_out(&mut self, run: &Run, letters: usize) {
        *self = Self::default();
        let mut step = 0;
        for (table, steps) in run.steps.tables().iter().enumerate() {
            self.add_text(&steps.title, letters, Color32::WHITE);
            for note in &steps.notes {
                self.add_text(note, letters, theme::FAINT);
            }
            self.lines
                .extend((!steps.rows.is_empty()).then_some(Line::Header(table)));
            for row in 0..steps.rows.len() {
                step += 1;
                self.lines.push(Line::Row { table, row, step });
            }
            self.lines.push(Line::Text(String::new(), theme::TEXT));

            let stride = steps.rows.len() / MEASURED_ROWS + 1;
            let width_of = |(column, name): (usize, &&str)| {
                let cells = (steps.rows.iter().step_by(stride)).map(|row| row[column].to_string());
                let texts = cells.chain([heading(name)]);
                texts.map(|text| text.chars().count()).max().unwrap_or(0)
            };
            (self.widths).push(steps.columns.iter().enumerate().map(width_of).collect());
        }
        for line in run.summary() {
            self.add_text(&line, letters, theme::GOOD);
        }
    }

    /// Breaks it between words.
    fn add_text(&mut self, text: &str, letters: usize, colour: Color32) {
        for paragraph in text.lines() {
            let mut line = String::new();
            for word in paragraph.split_inclusive(' ') {
                let length = line.chars().count() + word.trim_end().chars().count();
                if length > letters && !line.is_empty() {
                    (self.lines).push(Line::Text(std::mem::take(&mut line), colour));
                }
                line.push_str(word);
            }
            self.lines.push(Line::Text(line, colour));
        }
    }

    /// `shown` steps have been taken; the last of them is marked, and those to come are dim.
    fn paint(&self, ui: &Ui, rect: Rect, line: &Line, run: &Run, shown: usize) {
        let (fill, colour) = match *line {
            Line::Text(_, colour) => (Color32::TRANSPARENT, colour),
            Line::Header(_) => (theme::WELL, theme::BLUE),
            Line::Row { step, .. } if step == shown => (theme::ACCENT, Color32::WHITE),
            Line::Row { step, .. } if step < shown => (Color32::TRANSPARENT, theme::TEXT),
            Line::Row { .. } => (Color32::TRANSPARENT, theme::FAINT.gamma_multiply(0.7)),
        };
        let (painter, tables) = (ui.painter(), run.steps.tables());
        let mut at = rect.left_center() + vec2(INDENT, 0.0);
        painter.rect_filled(rect, 2.0, fill);
        let (table, cells): (usize, Vec<String>) = match *line {
            Line::Text(ref text, _) => {
                painter.text(at, Align2::LEFT_CENTER, text, FONT, colour);
                return;
            }
            Line::Header(table) => {
                let names = tables[table].columns.iter().copied();
                (table, names.map(heading).collect())
            }
            Line::Row { table, row, .. } => {
                let values = tables[table].rows[row].iter();
                (table, values.map(ToString::to_string).collect())
            }
        };
        let letter = letter_width(ui);
        for (cell, &width) in cells.iter().zip(&self.widths[table]) {
            at.x += width as f32 * letter;
            painter.text(at, Align2::RIGHT_CENTER, cell, FONT, colour);
            at.x += COLUMN_GAP as f32 * letter;
        }
    }

    /// Paints what is in sight, and gives the step whose row was clicked.
    fn show(&mut self, ui: &mut Ui, sight: Rect, run: &Run, shown: usize) -> Option<usize> {
        let widest = self
            .widths
            .iter()
            .map(|w| w.iter().sum::<usize>() + COLUMN_GAP * w.len());
        let width = (widest.max().unwrap_or(0) as f32 * letter_width(ui)).max(ui.available_width());
        let size = vec2(width, self.lines.len() as f32 * LINE_HEIGHT);
        let (whole, response) = ui.allocate_exact_size(size, Sense::CLICK);
        let band =
            |top: f32| Rect::from_min_size(whole.min + vec2(0.0, top), vec2(width, LINE_HEIGHT));

        let first = (sight.top() / LINE_HEIGHT) as usize;
        let in_sight = (sight.height() / LINE_HEIGHT) as usize + 2;
        for (index, line) in self.lines.iter().enumerate().skip(first).take(in_sight) {
            self.paint(ui, band(index as f32 * LINE_HEIGHT), line, run, shown);
        }
        // The columns' names stay in sight above their rows.
        if let Some(&(Line::Row { table, .. } | Line::Header(table))) = self.lines.get(first) {
            self.paint(ui, band(sight.top()), &Line::Header(table), run, shown);
        }

        if self.followed.replace(shown) != Some(shown) {
            let is_marked = |line: &Line| matches!(line, Line::Row { step, .. } if *step == shown);
            let index = self.lines.iter().position(is_marked).unwrap_or(0);
            let around = band(index as f32 * LINE_HEIGHT).expand2(vec2(0.0, 4.0 * LINE_HEIGHT));
            let across = sight.translate(whole.min.to_vec2()).shrink(20.0).x_range();
            ui.scroll_to_rect(Rect::from_x_y_ranges(across, around.y_range()), None);
        }
        let at = response
            .interact_pointer_pos()
            .filter(|_| response.clicked())?;
        match self
            .lines
            .get(((at.y - whole.top()) / LINE_HEIGHT) as usize)
        {
            Some(&Line::Row { step, .. }) => Some(step),
            _ => None,
        }
    }
}

fn letter_width(ui: &Ui) -> f32 {
    ui.fonts_mut(|fonts| fonts.glyph_width(&FONT, '0'))
}

impl Stepper {
    pub(super) fn table(&mut self, ui: &mut Ui) {
        let letters = ((ui.available_width() - 3.0 * INDENT) / letter_width(ui)) as usize;
        let (table, run) = (&mut self.table, &self.lesson.runs()[self.run]);
        if table.laid_out != Some((self.run, letters)) {
            table.lay_out(run, letters);
            table.laid_out = Some((self.run, letters));
        }
        let scroll = ScrollArea::both().auto_shrink(false).animated(false);
        let shown = scroll.show_viewport(ui, |ui, sight| table.show(ui, sight, run, self.shown));
        if let Some(step) = shown.inner {
            self.go_to(step);
        }
    }
}
