//! `trace depth-sort`.

use super::Topic;
use super::faces::FacesArgs;
use crate::Result;
use crate::base::choice::Choice;
use crate::course::lessons::plot::{self, Bounds, Ink, Paper, Plot, Shape};
use crate::course::lessons::run::{Run, rows};
use crate::course::textbook::clip_polygon::{Keep, weiler_atherton};
use crate::course::textbook::hidden::{Face, Nearer, depth_sort};
use crate::course::textbook::{
    Number, Point, Polygon, Scalar, Steps, Trace, Untraced, note, step, table,
};

/// Order polygons for painting by Newell's tests, looking along z
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    #[command(flatten)]
    faces: FacesArgs,
    /// Which z is nearer
    #[arg(long, default_value_t, value_parser = Choice(Nearer::ALL, Nearer::name))]
    nearer: Nearer,
    /// Begin with the painter's table of what lies behind what
    #[arg(long)]
    behind: bool,
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let (faces, mut steps) = (self.faces.faces()?, Steps::new());
        if self.behind {
            list_what_is_behind(&faces, self.nearer, &mut steps);
        }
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
        run.plots.push(from_above(&faces, &order, &run.steps));
        Ok(vec![run])
    }
}

/// Whether `p` is somewhere in front of `q` where their outlines overlap.
fn hides(p: &Face<Number>, q: &Face<Number>, nearer: Nearer) -> bool {
    let [Ok(first), Ok(second)] = [p, q].map(|face| Polygon::new(face.shadow())) else {
        return false;
    };
    // The difference in depth is linear, so it is greatest at a corner of the overlap.
    let overlap = weiler_atherton(&first, &second, Keep::Inside, &mut Untraced).concat();
    overlap
        .iter()
        .any(|&at| nearer.nearness(p.depth_at(at) - q.depth_at(at)) > Number::ZERO)
}

fn list_what_is_behind(faces: &[Face<Number>], nearer: Nearer, steps: &mut Steps) {
    table!(steps, "What lies behind what");
    note!(
        steps,
        "Paint a polygon once all behind it are painted; two that hide each other must be split"
    );
    for p in faces {
        let [behind, in_front] = [false, true].map(|is_turned| {
            let is_listed = |q: &&Face<Number>| {
                if is_turned {
                    hides(q, p, nearer)
                } else {
                    hides(p, q, nearer)
                }
            };
            Vec::from_iter(faces.iter().filter(is_listed).map(Face::name))
        });
        step!(steps, "polygon" => p.name(), "behind_it" => behind, "count" => behind.len(), "in_front_of_it" => in_front);
    }
}

/// Marks the polygons that each step is about, with the extents that the first tests compare.
fn mark_steps(
    plot: &mut Plot,
    faces: &[Face<Number>],
    steps: &Steps,
    outline: impl Fn(&Face<Number>) -> Vec<Point>,
) {
    for row in rows(steps) {
        for (column, letter, ink) in [
            ("polygon", "", Ink::Current),
            ("p", "P = ", Ink::Current),
            ("q", "Q = ", Ink::Reference),
        ] {
            let Some(face) = faces
                .iter()
                .find(|face| Some(face.name()) == row.text(column))
            else {
                continue;
            };
            let (corners, extent) = (outline(face), Bounds::around(outline(face)));
            plot.at_step(
                row.number,
                ink,
                Shape::Dashes(plot::closed(extent.corners().into())),
            );
            plot.at_step(
                row.number,
                ink,
                Shape::Label(corners[0], format!("{letter}{}", face.name())),
            );
            plot.at_step(row.number, ink, Shape::Line(plot::closed(corners)));
        }
    }
}

/// The polygons in x and z, where their depths show.
fn from_above(faces: &[Face<Number>], order: &[Face<Number>], steps: &Steps) -> Plot {
    let outline = |face: &Face<Number>| {
        Vec::from_iter(
            face.corners()
                .iter()
                .map(|at| Point::new(at.x.to_f64(), at.z.to_f64())),
        )
    };
    let mut plot = Plot::new(Paper::Plane);
    (plot.heading, plot.is_for_steps) = ("x across, z up", true);
    for (index, face) in faces.iter().enumerate() {
        plot.add(Ink::Series(index), Shape::Area(vec![outline(face)]));
    }
    mark_steps(&mut plot, &[faces, order].concat(), steps, outline);
    plot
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
    mark_steps(&mut plot, &[faces, order].concat(), steps, outline);
    plot
}
