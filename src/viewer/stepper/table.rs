//! An algorithm's tables as lines of one height, so that only those in sight are laid out.

use egui::{Align2, Color32, FontId, Rect, ScrollArea, Sense, Ui, vec2};

use super::Stepper;
use crate::course::lessons::{Run, heading};
use crate::viewer::theme;

const LINE_HEIGHT: f32 = 20.0;
/// A table that is too wide for its panel is set smaller, down to the second size.
const FONT_SIZES: [f32; 2] = [13.0, 8.5];
/// Points to the left of the text.
const INDENT: f32 = 6.0;
/// Letters between two columns.
const COLUMN_GAP: usize = 2;
/// In a longer table, the columns' widths come from this many rows, evenly spread.
const MEASURED_ROWS: usize = 2000;

enum Line {
    /// With the steps that must be done before it gives nothing away.
    Text(String, Color32, usize),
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
    font: FontId,
    /// The algorithm, and the width in points, that these were made for.
    laid_out: Option<(usize, usize)>,
    /// The step that was last scrolled into sight.
    followed: Option<usize>,
}

impl Table {
    /// The steps have changed.
    pub fn forget(&mut self) {
        self.laid_out = None;
    }

    fn lay_out(&mut self, ui: &Ui, run: &Run, room: f32) {
        *self = Self::default();
        self.widths = column_widths(run);
        let [usual, least] = FONT_SIZES;
        let needed = widest(&self.widths) * letter_width(ui, &FontId::monospace(usual));
        self.font = FontId::monospace((usual * room / needed).clamp(least, usual));
        let letters = (room / letter_width(ui, &self.font)) as usize;
        let mut step = 0;
        for (table, steps) in run.steps.tables().iter().enumerate() {
            self.add_text(&steps.title, letters, Color32::WHITE, step);
            for note in &steps.notes {
                self.add_text(note, letters, theme::FAINT, step + steps.rows.len());
            }
            self.lines
                .extend((!steps.rows.is_empty()).then_some(Line::Header(table)));
            for row in 0..steps.rows.len() {
                step += 1;
                self.lines.push(Line::Row { table, row, step });
            }
            self.lines.push(Line::Text(String::new(), theme::TEXT, 0));
        }
        for line in run.summary() {
            self.add_text(&line, letters, theme::GOOD, step);
        }
    }

    /// Breaks it between words.
    fn add_text(&mut self, text: &str, letters: usize, colour: Color32, due: usize) {
        for paragraph in text.lines() {
            let mut line = String::new();
            for word in paragraph.split_inclusive(' ') {
                let length = line.chars().count() + word.trim_end().chars().count();
                if length > letters && !line.is_empty() {
                    (self.lines).push(Line::Text(std::mem::take(&mut line), colour, due));
                }
                line.push_str(word);
            }
            self.lines.push(Line::Text(line, colour, due));
        }
    }

    /// `shown` steps have been taken; the last of them is marked, and those to come are dim.
    fn paint(&self, ui: &Ui, rect: Rect, line: &Line, run: &Run, shown: usize) {
        let (fill, colour) = match *line {
            Line::Text(_, colour, _) => (Color32::TRANSPARENT, colour),
            Line::Header(_) => (theme::WELL, theme::BLUE),
            Line::Row { step, .. } if step == shown => (theme::ACCENT, Color32::WHITE),
            Line::Row { step, .. } if step < shown => (Color32::TRANSPARENT, theme::TEXT),
            Line::Row { .. } => (Color32::TRANSPARENT, theme::FAINT.gamma_multiply(0.7)),
        };
        let (painter, tables) = (ui.painter(), run.steps.tables());
        let mut at = rect.left_center() + vec2(INDENT, 0.0);
        painter.rect_filled(rect, 2.0, fill);
        let (table, cells): (usize, Vec<String>) = match *line {
            Line::Text(ref text, ..) => {
                painter.text(at, Align2::LEFT_CENTER, text, self.font.clone(), colour);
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
        let letter = letter_width(ui, &self.font);
        for (cell, &width) in cells.iter().zip(&self.widths[table]) {
            at.x += width as f32 * letter;
            painter.text(at, Align2::RIGHT_CENTER, cell, self.font.clone(), colour);
            at.x += COLUMN_GAP as f32 * letter;
        }
    }

    /// Paints what is in sight, and gives the step whose row was clicked.
    fn show(
        &mut self,
        ui: &mut Ui,
        sight: Rect,
        run: &Run,
        shown: usize,
        hides_ahead: bool,
    ) -> Option<usize> {
        let width = (widest(&self.widths) * letter_width(ui, &self.font)).max(ui.available_width());
        let size = vec2(width, self.lines.len() as f32 * LINE_HEIGHT);
        let (whole, response) = ui.allocate_exact_size(size, Sense::CLICK);
        let band =
            |top: f32| Rect::from_min_size(whole.min + vec2(0.0, top), vec2(width, LINE_HEIGHT));

        let first = (sight.top() / LINE_HEIGHT) as usize;
        let in_sight = (sight.height() / LINE_HEIGHT) as usize + 2;
        for (index, line) in self.lines.iter().enumerate().skip(first).take(in_sight) {
            let question = Line::Text("?".into(), theme::FAINT, 0);
            let line = match *line {
                Line::Row { step, .. } if hides_ahead && step == shown + 1 => &question,
                Line::Row { step: due, .. } | Line::Text(.., due) if hides_ahead && due > shown => {
                    continue;
                }
                _ => line,
            };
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

/// In letters, for each column of each table.
fn column_widths(run: &Run) -> Vec<Vec<usize>> {
    let widths = |steps: &crate::course::textbook::Table| {
        let stride = steps.rows.len() / MEASURED_ROWS + 1;
        let width_of = |(column, name): (usize, &&str)| {
            let cells = (steps.rows.iter().step_by(stride)).map(|row| row[column].to_string());
            let texts = cells.chain([heading(name)]);
            texts.map(|text| text.chars().count()).max().unwrap_or(0)
        };
        steps.columns.iter().enumerate().map(width_of).collect()
    };
    run.steps.tables().iter().map(widths).collect()
}

/// The letters across the widest table.
fn widest(widths: &[Vec<usize>]) -> f32 {
    let each = widths
        .iter()
        .map(|table| table.iter().sum::<usize>() + COLUMN_GAP * table.len());
    each.max().unwrap_or(0) as f32
}

fn letter_width(ui: &Ui, font: &FontId) -> f32 {
    ui.fonts_mut(|fonts| fonts.glyph_width(font, '0'))
}

impl Stepper {
    /// The width of a panel that holds the table at the usual size.
    pub(super) fn table_width(&mut self, ui: &Ui) -> f32 {
        if self.table.widths.is_empty() {
            self.table.widths = column_widths(self.current());
        }
        widest(&self.table.widths) * letter_width(ui, &FontId::monospace(FONT_SIZES[0]))
            + 7.0 * INDENT
    }

    pub(super) fn table(&mut self, ui: &mut Ui) {
        let room = ui.available_width() - 3.0 * INDENT;
        let (table, run) = (&mut self.table, &self.lesson.runs()[self.run]);
        if table.laid_out != Some((self.run, room as usize)) {
            table.lay_out(ui, run, room);
            table.laid_out = Some((self.run, room as usize));
        }
        let scroll = ScrollArea::both().auto_shrink(false).animated(false);
        let shown = scroll.show_viewport(ui, |ui, sight| {
            table.show(ui, sight, run, self.shown, self.lesson.hides_ahead)
        });
        if let Some(step) = shown.inner {
            self.go_to(step);
        }
    }
}
