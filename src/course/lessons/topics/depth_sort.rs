//! `trace depth-sort`.

use super::Topic;
use super::faces::FacesArgs;
use crate::Result;
use crate::base::choice::Choice;
use crate::course::lessons::plot::{self, Ink, Paper, Plot, Shape};
use crate::course::lessons::run::{Run, rows};
use crate::course::textbook::hidden::{Face, Nearer, depth_sort};
use crate::course::textbook::{Number, Point, Steps};

/// Order polygons for painting by Newell's tests, looking along z
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    #[command(flatten)]
    faces: FacesArgs,
    /// Which z is nearer
    #[arg(long, default_value_t, value_parser = Choice(Nearer::ALL, Nearer::name))]
    nearer: Nearer,
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let (faces, mut steps) = (self.faces.faces()?, Steps::new());
        let order = depth_sort(&faces, self.nearer, &mut steps)?;
        let is_split = |action: &str| action.starts_with("split");
        let splits = rows(&steps)
            .filter(|row| row.text("action").is_some_and(is_split))
            .count();

        let mut run = Run::new(
            "depth-sort",
            format!("Depth sort, where the {} z is nearer", self.nearer),
            steps,
        );
        run.answer("order", order.iter().map(Face::name).collect::<Vec<_>>());
        run.answer(
            "polygons",
            order
                .iter()
                .map(|face| face.corners().to_vec())
                .collect::<Vec<_>>(),
        );
        run.answer("splits", splits);
        run.remark_on_rounding();
        run.plots.push(plot(&faces, &order, &run.steps));
        Ok(vec![run])
    }
}

fn plot(faces: &[Face<Number>], order: &[Face<Number>], steps: &Steps) -> Plot {
    let outline = |face: &Face<Number>| plot::outline(&face.shadow());
    let mut plot = Plot::new(Paper::Plane);
    for (index, face) in faces.iter().enumerate() {
        plot.add(Ink::Faint, Shape::Dashes(plot::closed(outline(face))));
        plot.key(Ink::Series(index), face.name());
    }
    let painting = rows(steps).filter(|row| row.text("action") == Some("paint P"));
    for (place, (part, row)) in (1..).zip(order.iter().zip(painting)) {
        let whole = part.name().split('.').next();
        let ink = Ink::Series(
            faces
                .iter()
                .position(|face| Some(face.name()) == whole)
                .unwrap_or(0),
        );
        let corners = outline(part);
        let middle = corners
            .iter()
            .fold(Point::ZERO, |sum, &corner| sum + corner)
            / corners.len() as f64;
        plot.add(ink, Shape::Solid(corners)).from(row.number);
        plot.point(ink, middle, format!("{place}: {}", part.name()), row.number);
    }
    for row in rows(steps) {
        let names = ["polygon", "p", "q"].map(|column| row.text(column));
        for face in names.iter().filter_map(|&name| {
            faces
                .iter()
                .chain(order)
                .find(|face| Some(face.name()) == name)
        }) {
            plot.add(Ink::Current, Shape::Line(plot::closed(outline(face))))
                .during(row.number, row.number);
        }
    }
    plot
}
