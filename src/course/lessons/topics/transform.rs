//! `trace transform`.

use std::fmt::Display;

use super::Topic;
use super::operations::{self, Operation};
use crate::Result;
use crate::course::lessons::input::{self, letter};
use crate::course::lessons::plot::{self, Ink, Paper, Plot, Shape, caption, sketch};
use crate::course::lessons::run::Run;
use crate::course::textbook::transform::{Matrix, Transform, Transform3};
use crate::course::textbook::{Cell, Number, Point, Steps, Trace, step, table};

/// Compose transforms of the plane or of space, and apply them to points
#[derive(clap::Args, Clone, Debug)]
#[command(after_help = operations::help())]
pub(crate) struct Args {
    /// Such as "rotate 90 about 5,4" "scale 2"
    #[arg(value_name = "OPERATION", required = true)]
    operations: Vec<String>,
    /// The points to transform; with three numbers each, the transform is of space
    #[arg(long, value_name = "X,Y X,Y ...")]
    points: Option<String>,
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let operations = operations::parse(&self.operations.join(" "))?;
        let has_three =
            |group: &String| input::numbers(group).is_ok_and(|numbers| numbers.len() == 3);
        let points_are_in_space = self
            .points
            .iter()
            .any(|text| input::groups(text).iter().any(has_three));
        let run = if points_are_in_space || operations.iter().any(Operation::is_in_space) {
            self.in_space(&operations)?
        } else {
            self.in_plane(&operations)?
        };
        Ok(vec![run])
    }

    #[cfg(feature = "viewer")]
    fn drag(&mut self, handle: usize, to: input::Exact) -> Result<()> {
        let mut points = input::list(self.points.as_deref().unwrap_or_default(), input::point)?;
        points[handle] = to;
        self.points = Some(points.value().to_string());
        Ok(())
    }
}

impl Args {
    fn in_plane(&self, operations: &[Operation]) -> Result<Run> {
        let points = self.read_points("0,0 1,0 1,1 0,1", input::point)?;
        let (mut run, stages) =
            self.work(operations, &points, Operation::in_plane, Transform::apply)?;
        let mut plot = Plot::new(Paper::Plane);
        for operation in operations {
            if let Some(ends) = operation.mirror_line()? {
                let [a, b] = ends.map(plot::at);
                let corners = stages.iter().flat_map(|(_, points)| points);
                let farthest = corners
                    .map(|&corner| (plot::at(corner) - a).length())
                    .fold(1.0, f64::max);
                let reach = 4.0 * farthest / (b - a).length();
                plot.add(
                    Ink::Reference,
                    Shape::Dashes(vec![a.lerp(b, -reach), a.lerp(b, reach)]),
                )
                .unframed();
                plot.key(Ink::Reference, "mirror");
            }
            if let Some(pivot) = operation.pivot() {
                plot.point(Ink::Reference, plot::at(pivot), caption(pivot), 0);
            }
        }
        if self.points.is_some() {
            plot.handles = plot::outline(&points);
        }
        mark_stages(&mut plot, &stages, plot::at);
        run.plots.push(plot);
        Ok(run)
    }

    fn in_space(&self, operations: &[Operation]) -> Result<Run> {
        let points = self.read_points("1,0,0 0,1,0 0,0,1", input::point3)?;
        let (mut run, stages) =
            self.work(operations, &points, Operation::in_space, Transform3::apply)?;
        let all: Vec<_> = stages
            .iter()
            .flat_map(|(_, points)| points)
            .copied()
            .collect();
        let mut plot = sketch::with_axes(&all);
        mark_stages(&mut plot, &stages, sketch::at);
        run.plots.push(plot);
        Ok(run)
    }

    /// With no points, the plot still needs a shape to show the transform by.
    fn read_points<P>(&self, sample: &str, read: fn(&str) -> Result<P>) -> Result<Vec<P>> {
        input::list(self.points.as_deref().unwrap_or(sample), read)
    }

    fn work<P: Copy + Cell, const N: usize>(
        &self,
        operations: &[Operation],
        points: &[P],
        matrix_of: fn(&Operation, &mut Steps) -> Result<Matrix<Number, N>>,
        apply: fn(&Matrix<Number, N>, P) -> P,
    ) -> Result<(Run, Vec<Stage<P>>)> {
        let mut steps = Steps::new();
        let mut composite = Matrix::identity();
        let moved = |by: &Matrix<Number, N>| {
            points
                .iter()
                .map(|&point| apply(by, point))
                .collect::<Vec<_>>()
        };
        let mut stages = vec![(0, points.to_vec())];
        for operation in operations {
            table!(steps, "{operation}");
            composite = composite.then(matrix_of(operation, &mut steps)?);
            stages.push((steps.count(), moved(&composite)));
        }
        let images = moved(&composite);
        if self.points.is_some() {
            table!(steps, "Points");
            for (index, (point, image)) in points.iter().zip(&images).enumerate() {
                step!(steps, "name" => letter(index), "before" => *point, "after" => *image);
            }
        }

        let names: Vec<_> = operations.iter().map(Operation::to_string).collect();
        let mut run = Run::new(
            "transform",
            format!("Transform: {}", names.join(", then ")),
            steps,
        );
        run.answer("matrix", composite);
        run.answer("inverse", composite.inverse());
        if self.points.is_some() {
            run.answer("points", images);
        }
        Ok((run, stages))
    }
}

/// Where the points are once so many steps are done.
type Stage<P> = (usize, Vec<P>);

fn mark_stages<P: Copy + Display>(plot: &mut Plot, stages: &[Stage<P>], place: fn(P) -> Point) {
    for (stage, (step, points)) in stages.iter().enumerate() {
        let outline: Vec<_> = points.iter().copied().map(place).collect();
        let (ink, prime, meaning) = match stage {
            0 => (Ink::Input, "", "before"),
            _ if stage + 1 == stages.len() => (Ink::Output, "'", "after"),
            _ => {
                plot.add(Ink::Faint, Shape::Dashes(plot::closed(outline)))
                    .from(*step);
                plot.key(Ink::Faint, "on the way");
                continue;
            }
        };
        plot.add(ink, Shape::Area(vec![outline])).from(*step);
        plot.key(ink, meaning);
        for (index, &point) in points.iter().enumerate() {
            plot.point(
                ink,
                place(point),
                format!("{}{prime} {}", letter(index), caption(point)),
                *step,
            );
        }
    }
}
