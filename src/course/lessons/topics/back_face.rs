//! `trace back-face`.

use super::Topic;
use super::faces::FacesArgs;
use crate::Result;
use crate::base::error::require;
use crate::course::lessons::input::{self, Exact3, letter};
use crate::course::lessons::plot::{self, Bounds, Ink, Paper, Plot, Shape};
use crate::course::lessons::run::Run;
use crate::course::textbook::hidden::{Face, faces_the_eye};
use crate::course::textbook::{Number, Point, Point3, Scalar, Source, Steps, Trace, note};

/// Which polygons face the eye
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    #[command(flatten)]
    faces: FacesArgs,
    /// Where the eye is
    #[arg(long, value_name = "X,Y,Z", value_parser = input::point3)]
    eye: Option<Exact3>,
    /// The direction to an eye that is infinitely far away
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,1", conflicts_with = "eye", value_parser = input::point3)]
    to_eye: Exact3,
    /// The polygons bound a convex solid: point each normal out of it, whatever the winding
    #[arg(long)]
    solid: bool,
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        require!(
            self.to_eye != Point3::ZERO,
            "the direction to the eye has no length"
        );
        let eye = self.eye.map_or(Source::Toward(self.to_eye), Source::At);
        let mut faces = self.faces.faces()?;
        let middle = mean(faces.iter().flat_map(Face::corners));
        let mut steps = Steps::new();
        note!(
            steps,
            "n = (B - A) × (C - A) for corners A, B, C, and v runs from A to the eye"
        );
        if self.solid {
            note!(
                steps,
                "Each n is turned to point away from {middle}, which is inside"
            );
            let is_solid = faces
                .iter()
                .all(|face| face.plane().height(middle) != Number::ZERO);
            require!(
                is_solid,
                "these polygons bound no convex solid; leave out --solid"
            );
            faces = faces
                .into_iter()
                .map(|face| face.facing_away_from(middle))
                .collect();
        }
        let verdicts: Vec<_> = faces
            .iter()
            .map(|face| faces_the_eye(face, eye, &mut steps))
            .collect();

        let title = match self.eye {
            Some(eye) => format!("Back faces, for an eye at {eye}"),
            None => format!("Back faces, for an eye far along {}", self.to_eye),
        };
        let mut run = Run::new("back-face", title, steps);
        for (name, wanted) in [("front", true), ("back", false)] {
            let chosen = faces
                .iter()
                .zip(&verdicts)
                .filter(|&(_, &verdict)| verdict == wanted);
            run.answer(
                name,
                chosen.map(|(face, _)| face.name()).collect::<Vec<_>>(),
            );
        }
        run.plots.push(self.plot(&faces, &verdicts, eye));
        Ok(vec![run])
    }
}

impl Args {
    fn plot(&self, faces: &[Face<Number>], verdicts: &[bool], eye: Source<Number>) -> Plot {
        let corners = faces.iter().flat_map(Face::corners);
        let middle = mean(corners.clone());
        // From beside the eye, so that it is in the picture, and front faces are still in front.
        let sight = eye
            .seen_from(middle)
            .map(Scalar::to_f64)
            .unit()
            .unwrap_or(Point3::new(0.0, 0.0, 1.0));
        let right = Point3::new(0.0, 1.0, 0.0)
            .cross(sight)
            .unit()
            .unwrap_or(Point3::new(1.0, 0.0, 0.0));
        let (up, right) = (sight.cross(right), right * 0.9 + sight * 0.436);
        let project = |at: Point3| Point::new(at.dot(right), at.dot(up));
        let place = |at: Exact3| project(at.map(Scalar::to_f64));
        let size = Bounds::around(corners.map(|&corner| place(corner)))
            .size()
            .length();

        let mut plot = Plot::new(Paper::Blank);
        for (step, (face, &is_front)) in (1..).zip(faces.iter().zip(verdicts)) {
            let outline: Vec<_> = face.corners().iter().map(|&corner| place(corner)).collect();
            plot.add(Ink::Faint, Shape::Dashes(plot::closed(outline.clone())));
            let ink = if is_front { Ink::Output } else { Ink::Alert };
            if is_front {
                plot.add(ink, Shape::Area(vec![outline.clone()])).from(step);
            }
            plot.highlight(step, plot::closed(outline));
            let foot = place(mean(face.corners().iter()));
            let normal = face
                .plane()
                .normal()
                .map(Scalar::to_f64)
                .unit()
                .unwrap_or(Point3::ZERO);
            let tip = foot + project(normal) * (0.3 * size);
            plot.add(ink, Shape::Arrow([foot, tip])).from(step);
            plot.add(ink, Shape::Label(tip, face.name().into()))
                .from(step);
        }
        for (index, &point) in self.faces.points().iter().enumerate() {
            plot.point(Ink::Reference, place(point), letter(index), 0);
        }
        let toward = project(sight).unit().unwrap_or(Point::ZERO);
        let [head, tail] = [0.62, 0.9].map(|distance| place(middle) + toward * (distance * size));
        plot.add(Ink::Reference, Shape::Arrow([tail, head]));
        plot.add(Ink::Reference, Shape::Label(tail, "from the eye".into()));
        plot.key(Ink::Output, "faces the eye");
        plot.key(Ink::Alert, "does not");
        plot
    }
}

fn mean<'a>(points: impl Iterator<Item = &'a Exact3>) -> Exact3 {
    let (sum, count) = points.fold((Point3::ZERO, 0), |(sum, count), &point| {
        (sum + point, count + 1)
    });
    sum / Number::from(count)
}
