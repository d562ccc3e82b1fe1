//! `trace clip-polygon`.

use super::window::WindowArgs;
use super::{Topic, clip_marks};
use crate::Result;
use crate::base::error::require;
use crate::course::lessons::algorithms::{Algorithms, name_of};
use crate::course::lessons::input::{Exact, Points};
use crate::course::lessons::plot::{self, Ink, Shape, caption};
use crate::course::lessons::run::{Run, rows};
use crate::course::textbook::clip_polygon::{
    Keep, boundaries, pipeline, split_bridges, sutherland_hodgman, weiler_atherton,
};
use crate::course::textbook::{Number, Point, Polygon, Steps, edges};

/// Clip a polygon to a window
#[derive(clap::Args, Clone, Debug)]
#[command(
    override_usage = "rasterlab trace clip-polygon [OPTIONS] --polygon <X,Y ...> <--window|--window-polygon>"
)]
pub(crate) struct Args {
    /// The corners, in either winding
    #[arg(long, value_name = "X,Y X,Y ...")]
    polygon: Points,
    #[command(flatten)]
    window: WindowArgs,
    #[command(flatten)]
    algorithms: Algorithms<Algorithm>,
    /// Remove the edges by which sutherland-hodgman joins separate pieces
    #[arg(long)]
    split: bool,
    /// Let sutherland-hodgman hand each vertex straight on from clipper to clipper
    #[arg(long)]
    pipeline: bool,
    /// Keep what is outside the window
    #[arg(long)]
    exterior: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Algorithm {
    /// Against each edge of a convex window in turn (the default for one)
    SutherlandHodgman,
    /// Follow both outlines; for any window, and for --exterior
    WeilerAtherton,
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let (subject, window) = (
            Polygon::new(self.polygon.0.clone())?,
            self.window.polygon()?,
        );
        let default = if window.is_convex() && !self.exterior {
            Algorithm::SutherlandHodgman
        } else {
            Algorithm::WeilerAtherton
        };
        self.algorithms
            .run_each(default, |algorithm| self.run(algorithm, &subject, &window))
    }

    #[cfg(feature = "viewer")]
    fn drag(&mut self, handle: usize, to: Exact) -> Result<()> {
        if let Some(corner) = self.window.drag(handle, to) {
            self.polygon.0[corner] = to;
        }
        Ok(())
    }
}

impl Args {
    fn run(
        &self,
        algorithm: Algorithm,
        subject: &Polygon<Number>,
        window: &Polygon<Number>,
    ) -> Result<Run> {
        let mut steps = Steps::new();
        let mut polygons = match algorithm {
            Algorithm::SutherlandHodgman => {
                require!(
                    !self.exterior,
                    "sutherland-hodgman keeps only the inside; weiler-atherton can take --exterior"
                );
                let clip = if self.pipeline {
                    pipeline
                } else {
                    sutherland_hodgman
                };
                let outline = clip(&self.polygon.0, window, &mut steps)?;
                if self.split {
                    split_bridges(&outline)
                } else {
                    vec![outline]
                }
            }
            Algorithm::WeilerAtherton => {
                let keep = if self.exterior {
                    Keep::Outside
                } else {
                    Keep::Inside
                };
                weiler_atherton(subject, window, keep, &mut steps)
            }
        };
        polygons.retain(|polygon| !polygon.is_empty());

        let name = name_of(&algorithm);
        let title = format!(
            "Clip a polygon of {} corners: {name}",
            subject.corners().len()
        );
        let mut run = Run::new(name, title, steps);
        let has_hole = self.exterior && polygons.iter().any(|outline| is_clockwise(outline));
        if has_hole {
            run.remarks.push("The clockwise outline is a hole".into());
        }
        self.plot(&mut run, algorithm, &polygons, has_hole)?;
        run.answer("polygons", polygons);
        run.remark_on_rounding();
        Ok(run)
    }

    fn plot(
        &self,
        run: &mut Run,
        algorithm: Algorithm,
        polygons: &[Vec<Exact>],
        has_hole: bool,
    ) -> Result<()> {
        let (mut plot, done) = (self.window.plot()?, run.step_count());
        let subject = plot::outline(&self.polygon.0);
        plot.handles.extend(&subject);
        let whole = plot.add(Ink::Input, Shape::Area(vec![subject.clone()]));
        let is_in_passes = algorithm == Algorithm::SutherlandHodgman && !self.pipeline;
        if is_in_passes {
            // Between the start and the end, each pass shows the polygon that it is given.
            whole.during(0, 0);
            plot.add(Ink::Input, Shape::Area(vec![subject.clone()]))
                .finished();
            plot.add(Ink::Faint, Shape::Dashes(plot::closed(subject)))
                .during(0, done);
            clip_marks::passes(&mut plot, run, &boundaries(&self.window.polygon()?)?);
        } else if algorithm == Algorithm::SutherlandHodgman {
            clip_marks::pipeline(&mut plot, run, &boundaries(&self.window.polygon()?)?);
        }
        plot.key(Ink::Input, "polygon");

        let outlines: Vec<_> = polygons
            .iter()
            .map(|polygon| plot::outline(polygon))
            .collect();
        let areas = if has_hole {
            vec![outlines]
        } else {
            outlines.into_iter().map(|outline| vec![outline]).collect()
        };
        for area in areas {
            plot.add(Ink::Output, Shape::Area(area)).from(done);
        }
        let mut labelled: Vec<Exact> = Vec::new();
        for &corner in polygons.iter().flatten() {
            if !labelled.contains(&corner) {
                plot.point(Ink::Output, plot::at(corner), caption(corner), done);
                labelled.push(corner);
            }
        }
        plot.key(Ink::Output, "what is kept");

        for row in rows(&run.steps) {
            let points = row.flat_points(&["from", "to", "point"]);
            if row.get("along").is_some() {
                plot.add(Ink::Output, Shape::Line(points.clone()))
                    .during(row.number, done);
            }
            if let Some((words, &at)) = row.text("case").or(row.text("kind")).zip(points.last()) {
                let middle = at.lerp(points[0], 0.5);
                plot.at_step(row.number, Ink::Current, Shape::Label(middle, words.into()));
            }
            let crossing = [("entering", Ink::Series(2)), ("leaving", Ink::Alert)];
            for (kind, ink) in crossing
                .into_iter()
                .filter(|(kind, _)| row.text("kind") == Some(kind))
            {
                if row.title().contains("subject") {
                    plot.add(ink, Shape::Dot(points[0]))
                        .during(row.number, done);
                    plot.key(ink, kind);
                }
            }
            if let [from, to] = points[..] {
                plot.at_step(row.number, Ink::Current, Shape::Arrow([from, to]));
            } else {
                plot.highlight(row.number, points);
            }
        }
        run.plots.push(plot);
        Ok(())
    }
}

fn is_clockwise(outline: &[Exact]) -> bool {
    let corners: Vec<Point> = plot::outline(outline);
    edges(&corners)
        .map(|[a, b]| (a - corners[0]).cross(b - corners[0]))
        .sum::<f64>()
        < 0.0
}
