//! `trace in-between`.

use super::Topic;
use super::curve_join::paper;
use crate::Result;
use crate::course::lessons::algorithms::{Algorithms, name_of};
use crate::course::lessons::input::{self, Exact, Exact3, Rows};
use crate::course::lessons::plot::{Ink, Shape, place};
use crate::course::lessons::run::{Run, check_step_count};
use crate::course::textbook::{Number, Scalar, Steps, Trace, Vector, note, sin_cos, step};

/// The frames between two key frames
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    /// The first key's vertices, in the plane or in space
    #[arg(long, value_name = "X,Y[,Z] ...")]
    from: Rows,
    /// The second key's; if the counts differ, vertices are added along the edges of the lesser
    #[arg(long, value_name = "X,Y[,Z] ...")]
    to: Rows,
    /// How many frames there are between the keys
    #[arg(long, value_name = "N", default_value = "3")]
    frames: u16,
    /// The times of the two keys
    #[arg(long, value_name = "T1,T2", default_value = "0,1", value_parser = input::point)]
    times: Exact,
    #[command(flatten)]
    algorithms: Algorithms<Spacing>,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Spacing {
    /// At one speed (the default)
    Linear,
    /// From rest, by 1 - cos θ
    Accelerate,
    /// To rest, by sin θ
    Decelerate,
    /// From rest to rest, by (1 - cos 2θ)/2
    Both,
}

impl Spacing {
    /// The share of the way that is gone in a share of the time, and its formula.
    fn share(self, u: Number) -> (Number, &'static str) {
        let (sin, cos) = sin_cos(u * 90.into());
        match self {
            Self::Linear => (u, "u"),
            Self::Accelerate => (Number::ONE - cos, "1 - cos(90°·u)"),
            Self::Decelerate => (sin, "sin(90°·u)"),
            Self::Both => (
                (Number::ONE - sin_cos(u * 180.into()).1) / 2.into(),
                "(1 - cos(180°·u))/2",
            ),
        }
    }
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        check_step_count(
            (f64::from(self.frames) + 2.0) * self.from.0.len().max(self.to.0.len()) as f64,
        )?;
        self.algorithms
            .run_each(Spacing::Linear, |spacing| match self.from.0[0].len() {
                3 => self.run::<Exact3>(spacing),
                _ => self.run::<Exact>(spacing),
            })
    }

    #[cfg(feature = "viewer")]
    fn drag(&mut self, handle: usize, to: Exact) -> Result<()> {
        if let Some(vertex) = self.from.0.iter_mut().chain(&mut self.to.0).nth(handle) {
            *vertex = to.to_array().into();
        }
        Ok(())
    }
}

/// The same line with `count` vertices. Its first edges take one more each where that is uneven.
fn with_vertices<P: Vector<Number>>(line: &[P], count: usize) -> Vec<P> {
    let (mut finer, edges) = (Vec::new(), line.len() - 1);
    for (index, ends) in line.windows(2).enumerate() {
        let parts = ((count - 1) / edges + usize::from(index < (count - 1) % edges)) as i128;
        finer
            .extend((0..parts).map(|k| ends[0] + (ends[1] - ends[0]) * Number::fraction(k, parts)));
    }
    finer.resize(count, line[edges]);
    finer
}

impl Args {
    fn run<P: Vector<Number>>(&self, spacing: Spacing) -> Result<Run> {
        let keys = [self.from.points::<P>()?, self.to.points()?];
        let count = keys[0].len().max(keys[1].len());
        let [from, to] = keys.each_ref().map(|key| with_vertices(key, count));
        let (mut steps, last) = (Steps::new(), i128::from(self.frames) + 1);
        if keys[0].len() != keys[1].len() {
            note!(
                steps,
                "Vertices are added along the edges, so that each key has {count}"
            );
        }
        note!(
            steps,
            "Frame j has u = j/{last}, and each vertex has gone the share {} of its way",
            spacing.share(Number::ZERO).1
        );

        let mut plot = paper(&keys.concat());
        let placed = |points: &[P]| Vec::from_iter(points.iter().copied().map(place));
        plot.handles
            .extend(placed(&keys.concat()).into_iter().filter(|_| P::AXES == 2));
        for (&start, &end) in from.iter().zip(&to) {
            plot.add(Ink::Faint, Shape::Dashes(placed(&[start, end])));
        }
        let mut frames = Vec::new();
        for frame in 0..=last {
            let u = Number::fraction(frame, last);
            let (share, time) = (
                spacing.share(u).0,
                self.times.x + (self.times.y - self.times.x) * u,
            );
            let points = Vec::from_iter(
                from.iter()
                    .zip(&to)
                    .map(|(&start, &end)| start + (end - start) * share),
            );
            step!(steps, "frame" => frame, "time" => time, "share" => share, "points" => points);
            let (ink, step) = if frame % last == 0 {
                (Ink::Input, 0)
            } else {
                (Ink::Output, steps.count())
            };
            plot.add(ink, Shape::Line(placed(&points))).from(step);
            placed(&points)
                .into_iter()
                .for_each(|at| _ = plot.add(ink, Shape::Dot(at)).from(step));
            plot.highlight(steps.count(), placed(&points));
            frames.extend((ink == Ink::Output).then_some(points));
        }
        plot.key(Ink::Input, "keys");
        plot.key(Ink::Output, "in-betweens");

        let name = name_of(&spacing);
        let mut run = Run::new(
            &name,
            format!("{} frame(s) between two keys: {name}", self.frames),
            steps,
        );
        run.answer("frames", frames);
        run.plots.push(plot);
        Ok(run)
    }
}
