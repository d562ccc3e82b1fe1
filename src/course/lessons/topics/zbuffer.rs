//! `trace zbuffer`.

use super::Topic;
use super::faces::FacesArgs;
use super::fill::count_pixels;
use crate::Result;
use crate::base::choice::Choice;
use crate::course::lessons::plot::{self, Bounds, Ink, Paper, Plot, Shape};
use crate::course::lessons::run::{Answer, EARLY_ROWS, Run, check_step_count, rows};
use crate::course::textbook::hidden::{DepthBuffer, Face, Nearer};
use crate::course::textbook::{Cell, Number, Pixel, Point, Steps, Value};

/// The depth of each pixel, looking along z
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    #[command(flatten)]
    faces: FacesArgs,
    /// Which z is nearer
    #[arg(long, default_value_t, value_parser = Choice(Nearer::ALL, Nearer::name))]
    nearer: Nearer,
    /// Give a polygon the pixels on all its edges, and not only on its left and bottom ones
    #[arg(long)]
    edges: bool,
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let faces = self.faces.faces()?;
        let counts = faces.iter().map(|face| count_pixels(&face.shadow()));
        check_step_count(counts.sum::<Result<f64>>()?)?;

        let (mut buffer, mut steps) = (DepthBuffer::new(self.nearer), Steps::new());
        buffer.has_all_edges = self.edges;
        let mut last_steps = Vec::new();
        for face in &faces {
            buffer.draw(face, &mut steps);
            last_steps.push(steps.count());
        }
        let area = Bounds::around(buffer.covered().map(|pixel| pixel.map(f64::from)));
        check_step_count((area.size().x + 1.0) * (area.size().y + 1.0))?;
        let [min, max] = [area.min, area.max].map(|corner| corner.map(|at| at as i32));
        let grid = |value: &dyn Fn((Number, usize)) -> Value| {
            let row = |y| {
                (min.x..=max.x)
                    .map(|x| buffer.get(Pixel::new(x, y)).map(value).value())
                    .collect()
            };
            Answer::Grid {
                top_left: Pixel::new(min.x, max.y),
                rows: (min.y..=max.y).rev().map(row).collect(),
            }
        };

        let mut run = Run::new(
            "zbuffer",
            format!("Z-buffer, where the {} z is nearer", self.nearer),
            steps,
        );
        run.result
            .push(("depths", grid(&|(depth, _)| depth.value())));
        run.result
            .push(("polygons", grid(&|(_, face)| faces[face].name().value())));
        run.answer("top_left", Pixel::new(min.x, max.y));
        run.plots.push(plot(&faces, &run.steps, &last_steps));
        Ok(vec![run])
    }
}

fn plot(faces: &[Face<Number>], steps: &Steps, last_steps: &[usize]) -> Plot {
    let mut plot = Plot::new(Paper::Pixels);
    // Where each pixel's text is among the marks, and its step, so that a later depth replaces it.
    let mut texts = std::collections::HashMap::new();
    for row in rows(steps) {
        let (centre, face) = (
            row.flat_points(&["pixel"])[0],
            last_steps.partition_point(|&last| last < row.number),
        );
        let pixel = centre.map(|at| at as i32);
        if row.get("written") == Some(&Value::Flag(true)) {
            plot.add(Ink::Series(face), Shape::Cell(pixel))
                .from(row.number);
            if let Some((mark, step)) = texts.insert(pixel, (plot.marks.len(), row.number)) {
                plot.marks[mark].during(step, row.number - 1);
            }
            let depth = row
                .get("z")
                .map(Value::to_string)
                .filter(|exact| exact.len() <= 5);
            let depth =
                depth.unwrap_or_else(|| format!("{:.2}", row.number("z").unwrap_or_default()));
            plot.add(Ink::Reference, Shape::CellText(pixel, depth))
                .from(row.number);
        }
        if row.number <= EARLY_ROWS {
            let [z, stored] = ["z", "stored"].map(|column| row.printed(column));
            let words = match row.get("written") {
                _ if stored.is_empty() => format!("{z} is the first"),
                Some(Value::Flag(true)) => format!("{z} is nearer than {stored}"),
                _ => format!("{z} is not nearer than {stored}"),
            };
            plot.at_step(row.number, Ink::Current, plot::square(centre));
            plot.at_step(
                row.number,
                Ink::Current,
                Shape::Label(centre + Point::new(0.5, 0.5), words),
            );
        }
    }
    for (index, face) in faces.iter().enumerate() {
        plot.add(
            Ink::Series(index),
            Shape::Dashes(plot::closed(plot::outline(&face.shadow()))),
        );
        plot.key(Ink::Series(index), face.name());
    }
    plot
}
