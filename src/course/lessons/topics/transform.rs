//! `trace transform`.

use super::Topic;
use super::operations::{self, Operation};
use crate::Result;
use crate::course::lessons::input::{self, Points};
use crate::course::lessons::plot::{self, Ink, Paper, Plot, Shape, caption, place, sketch};
use crate::course::lessons::run::{Run, rows};
use crate::course::textbook::transform::{Matrix, Transform, Transform3};
use crate::course::textbook::{Number, Steps, Trace, Vector, step, table};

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
        self.runs_of(&self.operations()?)
    }

    fn misreadings(&self) -> Vec<(&'static str, Result<Vec<Run>>)> {
        let all = self.operations().unwrap_or_default();
        let each =
            |change: fn(Operation) -> Operation| Vec::from_iter(all.iter().cloned().map(change));
        let ways = [
            (
                "the operations in the opposite order; the first stands on the right of the product",
                all.iter().rev().cloned().collect(),
            ),
            (
                "the rotation the other way; angles are counter-clockwise",
                each(Operation::reversed),
            ),
            (
                "the operation about the origin, and not about the fixed point",
                each(Operation::unpivoted),
            ),
        ];
        ways.map(|(words, operations)| (words, self.runs_of(&operations)))
            .into()
    }

    #[cfg(feature = "viewer")]
    fn drag(&mut self, handle: usize, to: input::Exact) -> Result<()> {
        let mut points = self.read_points("", input::point)?;
        points.0[handle] = to;
        let spell =
            |(index, point)| format!("{}{point} ", points.given_name(index).unwrap_or_default());
        self.points = Some(points.0.iter().enumerate().map(spell).collect());
        Ok(())
    }
}

impl Args {
    fn operations(&self) -> Result<Vec<Operation>> {
        operations::parse(&self.operations.join(" "))
    }

    fn runs_of(&self, operations: &[Operation]) -> Result<Vec<Run>> {
        let has_three =
            |group: &String| input::numbers(group).is_ok_and(|numbers| numbers.len() == 3);
        let points_are_in_space = self
            .points
            .iter()
            .any(|text| input::groups(text).iter().any(has_three));
        let run = if points_are_in_space || operations.iter().any(Operation::is_in_space) {
            self.in_space(operations)?
        } else {
            self.in_plane(operations)?
        };
        Ok(vec![run])
    }

    fn in_plane(&self, operations: &[Operation]) -> Result<Run> {
        let points = self.read_points("0,0 1,0 1,1 0,1", input::point)?;
        let (mut run, stages) =
            self.work(operations, &points, Operation::in_plane, Transform::apply)?;
        let mut plot = Plot::new(Paper::Plane);
        for operation in operations {
            if let Some(ends) = operation.mirror_line()? {
                plot.add(Ink::Reference, Shape::Rule(ends.map(plot::at)));
                plot.key(Ink::Reference, "mirror");
            }
            if let Some(pivot) = operation.pivot() {
                plot.point(Ink::Reference, plot::at(pivot), caption(pivot), 0);
            }
        }
        if self.points.is_some() {
            plot.handles = plot::outline(&points.0);
        }
        mark_stages(&mut plot, &stages, &points);
        mark_factors(&mut plot, &run.steps, &points, Transform::apply);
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
        mark_stages(&mut plot, &stages, &points);
        mark_factors(&mut plot, &run.steps, &points, Transform3::apply);
        run.plots.push(plot);
        Ok(run)
    }

    /// With no points, the plot still needs a shape to show the transform by.
    fn read_points<P>(&self, sample: &str, read: fn(&str) -> Result<P>) -> Result<Points<P>> {
        Points::read(self.points.as_deref().unwrap_or(sample), read)
    }

    fn work<P: Vector<Number>, const N: usize>(
        &self,
        operations: &[Operation],
        named: &Points<P>,
        matrix_of: fn(&Operation, &mut Steps) -> Result<Matrix<Number, N>>,
        apply: fn(&Matrix<Number, N>, P) -> P,
    ) -> Result<(Run, Vec<Stage<P>>)> {
        let (mut steps, points) = (Steps::new(), &named.0);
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
                step!(steps, "name" => named.name(index), "before" => *point, "after" => *image);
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
            run.remarks.extend(named.name_images(&images));
            run.answer("points", images);
        }
        Ok((run, stages))
    }
}

/// Where the points are once so many steps are done.
type Stage<P> = (usize, Vec<P>);

fn mark_stages<P: Vector<Number>>(plot: &mut Plot, stages: &[Stage<P>], named: &Points<P>) {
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
                format!("{}{prime} {}", named.name(index), caption(point)),
                *step,
            );
        }
    }
}

/// The shape after each matrix, with an arrow from where each corner was; then each point's move.
fn mark_factors<P: Vector<Number>, const N: usize>(
    plot: &mut Plot,
    steps: &Steps,
    points: &Points<P>,
    apply: fn(&Matrix<Number, N>, P) -> P,
) {
    let mut now = points.0.clone();
    for row in rows(steps) {
        let step = row.number;
        let moves = match (row.matrix(), row.text("name")) {
            (Some(matrix), _) => {
                let before = Vec::from_iter(now.iter().copied().map(place));
                now.iter_mut()
                    .for_each(|point| *point = apply(&matrix, *point));
                let after = Vec::from_iter(now.iter().copied().map(place));
                plot.at_step(step, Ink::Faint, Shape::Area(vec![before.clone()]));
                plot.add(Ink::Current, Shape::Area(vec![after.clone()]))
                    .during(step, step);
                before.into_iter().zip(after).collect()
            }
            (_, name) => {
                let index = (0..now.len()).find(|&index| Some(&*points.name(index)) == name);
                Vec::from_iter(index.map(|index| (place(points.0[index]), place(now[index]))))
            }
        };
        let ink = if row.get("name").is_some() {
            Ink::Current
        } else {
            Ink::Faint
        };
        moves
            .into_iter()
            .for_each(|(from, to)| plot.at_step(step, ink, Shape::Arrow([from, to])));
    }
}
