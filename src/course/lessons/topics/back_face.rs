//! `trace back-face`.

use super::Topic;
use super::faces::FacesArgs;
use crate::Result;
use crate::base::error::require;
use crate::course::lessons::input::{self, Exact3};
use crate::course::lessons::plot::{self, Bounds, Ink, Paper, Plot, Shape};
use crate::course::lessons::run::Run;
use crate::course::textbook::hidden::{Face, points_to_the_eye};
use crate::course::textbook::{Number, Point, Point3, Scalar, Source, Steps, Trace, edges, note};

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
    /// Give each normal the length 1
    #[arg(long)]
    unit_normals: bool,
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
        if self.unit_normals {
            note!(steps, "Each n is divided by its length");
        }
        let warning = winding_fault(&faces).filter(|_| !self.solid);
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
            .map(|face| {
                let normal = face.plane().normal();
                let unit = normal.unit().filter(|_| self.unit_normals);
                points_to_the_eye(face, unit.unwrap_or(normal), eye, &mut steps)
            })
            .collect();

        let title = match self.eye {
            Some(eye) => format!("Back faces, for an eye at {eye}"),
            None => format!("Back faces, for an eye far along {}", self.to_eye),
        };
        let mut run = Run::new("back-face", title, steps);
        run.warnings.extend(warning);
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
            let view = eye
                .seen_from(face.corners()[0])
                .map(Scalar::to_f64)
                .unit()
                .unwrap_or(sight);
            let angle = libm::acos(normal.dot(view).clamp(-1.0, 1.0)).to_degrees();
            let toward_eye = foot + project(view) * (0.3 * size);
            plot.at_step(step, Ink::Series(2), Shape::Arrow([foot, toward_eye]));
            plot.at_step(
                step,
                Ink::Series(2),
                Shape::Label(toward_eye, format!("v, {angle:.0}° from n")),
            );
            plot.add(ink, Shape::Arrow([foot, tip])).from(step);
            plot.add(ink, Shape::Label(tip, face.name().into()))
                .from(step);
        }
        for (name, point) in self.faces.points() {
            plot.point(Ink::Reference, place(point), name, 0);
        }
        let toward = project(sight).unit().unwrap_or(Point::ZERO);
        let [head, tail] = [0.62, 0.9].map(|distance| place(middle) + toward * (distance * size));
        plot.add(Ink::Reference, Shape::Arrow([tail, head]));
        plot.add(Ink::Reference, Shape::Label(tail, "from the eye".into()));
        plot.key(Ink::Output, "faces the eye");
        plot.key(Ink::Alert, "does not");
        plot.key(Ink::Series(2), "to the eye");
        plot
    }
}

/// What is wrong with the winding, if the faces close a solid. Seen from outside, each edge must be
/// run along once each way, and the volume then comes out positive.
fn winding_fault(faces: &[Face<Number>]) -> Option<String> {
    const ADVICE: &str =
        "list each face counter-clockwise from outside, or give --solid for a convex solid";

    let all = Vec::from_iter(
        faces
            .iter()
            .flat_map(|face| edges(face.corners()).map(|edge| (face.name(), edge))),
    );
    let mut clash = None;
    for (index, &(name, [a, b])) in all.iter().enumerate() {
        let is_partner = |&(other, (_, edge)): &(usize, &(_, [Exact3; 2]))| {
            other != index && [[a, b], [b, a]].contains(edge)
        };
        let (_, (other, edge)) = all.iter().enumerate().find(is_partner)?;
        if edge[0] == a {
            clash = clash.or(Some(format!("{name} and {other} both run from {a} to {b}")));
        }
    }
    let volume = faces
        .iter()
        .map(|face| face.plane().normal().dot(face.corners()[0]).to_f64());
    match clash {
        Some(clash) => Some(format!(
            "the faces close a solid, but are wound inconsistently ({clash}), so some normals point inward; {ADVICE}"
        )),
        None => (volume.sum::<f64>() < 0.0)
            .then(|| format!("the faces close a solid, and every normal points inward; {ADVICE}")),
    }
}

fn mean<'a>(points: impl Iterator<Item = &'a Exact3>) -> Exact3 {
    let (sum, count) = points.fold((Point3::ZERO, 0), |(sum, count), &point| {
        (sum + point, count + 1)
    });
    sum / Number::from(count)
}
