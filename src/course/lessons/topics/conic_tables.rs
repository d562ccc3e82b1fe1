//! What circles and ellipses share: where the walk starts, and the table of symmetric points.

use super::pixels::Pixels;
use crate::course::textbook::{Cell, Number, Pixel, Point, Steps, Trace, Value, note, table};

#[derive(clap::Args, Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Walk {
    /// Where the walk starts
    #[arg(long, value_enum, default_value_t)]
    pub start: Start,
    /// Add the table of each point's mirror images, moved to the centre
    #[arg(long)]
    symmetry: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub(super) enum Start {
    /// At (0, r) or (0, b), going clockwise
    #[default]
    Top,
    /// At (r, 0) or (a, 0), going counter-clockwise
    Right,
}

impl Start {
    /// The walk from the right is that from the top, with x and y exchanged.
    pub fn swap<T>(self, Point { x, y }: Point<T>) -> Point<T> {
        match self {
            Self::Top => Point::new(x, y),
            Self::Right => Point::new(y, x),
        }
    }
}

/// The mirror images of (x, y), clockwise: the name of each, its signs, and whether it is swapped.
pub(super) const IMAGES: [(&str, [i32; 2], Start); 8] = [
    ("(x, y)", [1, 1], Start::Top),
    ("(y, x)", [1, 1], Start::Right),
    ("(y, -x)", [1, -1], Start::Right),
    ("(x, -y)", [1, -1], Start::Top),
    ("(-x, -y)", [-1, -1], Start::Top),
    ("(-y, -x)", [-1, -1], Start::Right),
    ("(-y, x)", [-1, 1], Start::Right),
    ("(-x, y)", [-1, 1], Start::Top),
];

impl Walk {
    pub fn seen_from_top(self, point: Pixel) -> Pixel {
        self.start.swap(point)
    }

    /// Puts a walk from the top after the steps that led to it, as the walk that was asked for.
    /// A point has 4 or 8 `images`.
    pub fn finish(
        self,
        mut pixels: Pixels,
        mut steps: Steps,
        centre: Pixel,
        images: usize,
    ) -> Pixels {
        let before = steps.count();
        if self.start == Start::Right || before > 0 {
            self.copy(&pixels.steps, &mut steps);
            pixels.steps = steps;
            for (pixel, step) in &mut pixels.plotted {
                (*pixel, *step) = (self.start.swap(*pixel), *step + before);
            }
        }
        if self.symmetry {
            // Each step plots its own pixel first, and then the images of that.
            let worked = pixels
                .plotted
                .chunk_by(|a, b| a.1 == b.1)
                .map(|step| step[0].0 - centre);
            table!(pixels.steps, "Symmetric points");
            note!(pixels.steps, "Each has the centre {centre} added");
            for point in worked {
                let mut cells = vec![("point", point.value())];
                for (name, [x, y], order) in IMAGES
                    .into_iter()
                    .filter(|image| images == 8 || image.2 == Start::Top)
                {
                    let image = order.swap(point);
                    cells.push((
                        name,
                        (centre + Pixel::new(x * image.x, y * image.y)).value(),
                    ));
                }
                pixels.steps.step(cells);
            }
        }
        pixels
    }

    fn copy(self, from: &Steps, to: &mut Steps) {
        let is_swapped = self.start == Start::Right;
        for table in from.tables() {
            to.table(table.title.clone());
            for note in &table.notes {
                to.note(if is_swapped {
                    swap_words(note)
                } else {
                    note.clone()
                });
            }
            for row in &table.rows {
                let mut cells =
                    Vec::from_iter(table.columns.iter().copied().zip(row.iter().cloned()));
                if is_swapped {
                    cells = cells.into_iter().map(swap_cell).collect();
                    // x still stands before y.
                    for at in 1..cells.len() {
                        if cells[at].0 == opposite(cells[at - 1].0) && cells[at].0.contains('x') {
                            cells.swap(at - 1, at);
                        }
                    }
                }
                to.step(cells);
            }
        }
    }
}

/// What a word or a column becomes when x and y are exchanged.
fn opposite(word: &str) -> &str {
    #[rustfmt::skip]
    const PAIRS: [[&str; 2]; 14] = [
        ["x", "y"], ["a", "b"], ["E", "N"], ["SE", "NW"], ["S", "W"], ["H", "V"], ["cos", "sin"],
        ["above", "below"], ["2x", "2y"], ["exact_x", "exact_y"], ["2b2x", "2a2y"],
        ["delta_e", "delta_n"], ["delta_se", "delta_nw"], ["delta_s", "delta_w"],
    ];
    let other = |&[a, b]: &[&'static str; 2]| (word == a).then_some(b).or((word == b).then_some(a));
    PAIRS.iter().find_map(other).unwrap_or(word)
}

fn swap_cell((column, value): (&'static str, Value)) -> (&'static str, Value) {
    let value = match value {
        Value::Point(at) => Value::Point(vec![at[1], at[0]]),
        Value::Text(text) => opposite(&text).value(),
        Value::Number(angle) if column == "angle" => (Number::from(90) - angle).value(),
        other => other,
    };
    (opposite(column), value)
}

/// A line of working with x and y exchanged: its letters, and the two parts of each `(…, …)`.
fn swap_words(note: &str) -> String {
    let is_of_word = |letter: char| letter.is_ascii_alphabetic();
    let letters = Vec::from_iter(note.chars());
    let runs = letters.chunk_by(|&a, &b| is_of_word(a) && is_of_word(b));
    let swapped: String = runs
        .map(|run| opposite(&String::from_iter(run)).to_owned())
        .collect();
    let swapped = swapped
        .replace("from 90° to 0°", "from 0° to 90°")
        .replace("from 90° to", "from 0° to");
    let swap_pair = |part: &str| {
        let (inside, after) = part.split_once(')')?;
        let (first, second) = inside.split_once(", ")?;
        Some(format!("{second}, {first}){after}"))
    };
    let parts = swapped
        .split('(')
        .map(|part| swap_pair(part).unwrap_or(part.into()));
    Vec::from_iter(parts).join("(")
}
